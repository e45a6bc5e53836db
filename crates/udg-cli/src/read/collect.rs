//! Gathers the rows of any format into nodes, and accounts for those that are none.

use std::collections::BTreeMap;

use udg_algos::{Coords, Point};

use super::{Content, Data, Request, Want, limits, number, plausible, row_error};
use crate::error::Error;
use crate::plan::Skipped;
use crate::terminal::{counted, grouped, harmless, quoted};

/// One row or feature.
pub struct Record<'a> {
    pub row: usize,
    /// `None` if the file has no ids at all.
    pub id: Option<&'a str>,
    pub position: Result<Point, Unusable>,
    pub value: Option<Result<f64, String>>,
}

/// Why a row is no node.
#[derive(Debug, Clone)]
pub struct Unusable {
    pub problem: Problem,
    reason: String,
}

/// Skipped rows get one warning for each of these.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Problem {
    Swapped,
    OutOfRange,
    Misaligned,
    Unreadable,
    NullIsland,
    Missing,
    NotAPoint,
    Comment,
    Totals,
    /// Never skipped: the user must say how to read it.
    Doubtful,
}

impl Problem {
    pub fn because(self, reason: impl Into<String>) -> Unusable {
        Unusable { problem: self, reason: reason.into() }
    }
}

pub struct Collector<'a> {
    request: Request<'a>,
    /// `None` when only ids are read.
    coords: Option<Coords>,
    points: Vec<Point>,
    sum: Point,
    content: Content,
    problems: Vec<Problem>,
    pub warnings: Vec<String>,
}

impl<'a> Collector<'a> {
    pub fn new(request: Request<'a>, coords: Option<Coords>, columns_used: String) -> Self {
        let columns_used = Some(columns_used).filter(|text| !text.is_empty());
        Self {
            request,
            coords,
            points: Vec::new(),
            sum: Point::origin(),
            content: Content { columns_used, ..Content::new(Data::Ids, Vec::new()) },
            problems: Vec::new(),
            warnings: Vec::new(),
        }
    }

    pub fn push(&mut self, record: Record) -> Result<(), Error> {
        let number = self.content.ids.len() + self.content.skipped.len() + 1;
        limits::check(number, limits::ROWS, "nodes")?;
        let id = record.id.filter(|id| !id.is_empty() && !matches!(*id, "NA" | "null" | "NULL"));
        let point = match record.position.and_then(|point| self.admit(point, id)) {
            Ok(point) => point,
            Err(unusable) => return self.skip(record.row, id.map(str::to_owned), unusable),
        };
        if self.request.want == Want::Intervals && point.x > point.y {
            let cause =
                format!("the interval ends at {}, before its start at {}", point.y, point.x);
            return Err(row_error(record.row, cause));
        }
        self.points.push(point);
        self.sum += point.coords;
        self.content.rows.push(record.row);
        self.content.values.extend(record.value);
        self.content.ids.push(match (id, record.id) {
            (Some(id), _) if id.starts_with("=\"") => number::unwrapped(id).to_owned(),
            (Some(id), _) => id.to_owned(),
            (None, Some(_)) => format!("row-{}", record.row),
            (None, None) => number.to_string(),
        });
        Ok(())
    }

    fn admit(&self, point: Point, id: Option<&str>) -> Result<Point, Unusable> {
        let point = if self.request.options.swap_axes { point.yx() } else { point };
        let (x, y) = (point.x, point.y);
        match self.coords {
            Some(_) if id.is_some_and(|id| self.is_row_of_totals(id, point)) => {
                Err(Problem::Totals.because("the columns are added up"))
            }
            Some(Coords::LonLat) if !Coords::LonLat.admits(point) => {
                Err(if Coords::LonLat.admits(point.yx()) {
                    Problem::Swapped.because(format!(
                        "latitude {y} is out of range, so latitude and longitude seem swapped"
                    ))
                } else {
                    Problem::OutOfRange
                        .because(format!("longitude {x:?}, latitude {y:?} is out of range"))
                })
            }
            Some(Coords::Planar) if !Coords::Planar.admits(point) => {
                Err(Problem::OutOfRange.because(format!("{x:?}, {y:?} is out of range")))
            }
            _ => Ok(point),
        }
    }

    /// The name is not enough: a filling station may be called Total.
    fn is_row_of_totals(&self, id: &str, point: Point) -> bool {
        const NAMES: [&str; 7] =
            ["total", "totals", "grand total", "sum", "summe", "gesamt", "totaal"];
        self.points.len() > 1
            && NAMES.iter().any(|name| name.eq_ignore_ascii_case(id.trim_end_matches(':')))
            && (self.sum - point).norm() <= 1e-3 * point.coords.norm()
    }

    fn skip(&mut self, row: usize, id: Option<String>, unusable: Unusable) -> Result<(), Error> {
        let Unusable { problem, reason } = unusable;
        let reason = harmless(&reason);
        if problem == Problem::Doubtful {
            return Err(row_error(row, reason));
        }
        if self.request.options.strict && !matches!(problem, Problem::Comment | Problem::Totals) {
            let id = id.map(|id| format!(" for {}", quoted(&id))).unwrap_or_default();
            return Err(row_error(row, format!("no usable position{id}: {reason}")));
        }
        self.problems.push(problem);
        self.content.skipped.push(Skipped { row, id, reason });
        Ok(())
    }

    pub fn finish(mut self) -> Result<Content, Error> {
        if self.coords == Some(Coords::LonLat) {
            self.skip_placeholders()?;
        }
        let groups = self.skipped_by_problem();
        self.refuse_if_misread(&groups)?;
        let skips = groups.values().map(|group| describe(group));
        let mut warnings: Vec<_> = self.warnings.iter().cloned().chain(skips).collect();
        let mut content = self.content;
        content.skipped.sort_by_key(|skipped| skipped.row);
        content.data = match self.coords {
            None => Data::Ids,
            Some(_) if self.request.want == Want::Intervals => {
                Data::Intervals(self.points.iter().map(|point| (point.x, point.y)).collect())
            }
            Some(coords) => {
                warnings.extend(plausible::warnings(&self.points, coords, |n| content.label(n)));
                Data::Positions(self.points, coords)
            }
        };
        Ok(Content { warnings, ..content })
    }

    /// Exactly 0, 0 stands for "unknown", unless the network really lies there.
    fn skip_placeholders(&mut self) -> Result<(), Error> {
        let is_zero = |point: &Point| *point == Point::origin();
        if !self.points.iter().any(is_zero) || plausible::lies_around_origin(&self.points) {
            return Ok(());
        }
        let mut kept = Vec::new();
        for node in 0..self.points.len() {
            if is_zero(&self.points[node]) {
                let unusable = Problem::NullIsland.because("0,0 stands for an unknown position");
                self.skip(self.content.rows[node], Some(self.content.ids[node].clone()), unusable)?;
            } else {
                kept.push(node as u32);
            }
        }
        self.points.retain(|point| !is_zero(point));
        self.content.keep(&kept);
        Ok(())
    }

    fn skipped_by_problem(&self) -> BTreeMap<Problem, Vec<&Skipped>> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for (&problem, skipped) in self.problems.iter().zip(&self.content.skipped) {
            groups.entry(problem).or_default().push(skipped);
        }
        groups
    }

    /// When most positions are out of range, those in range are no more to be trusted.
    fn refuse_if_misread(&self, groups: &BTreeMap<Problem, Vec<&Skipped>>) -> Result<(), Error> {
        let Some((problem, group)) = groups.iter().rev().max_by_key(|(_, group)| group.len())
        else {
            return if self.points.is_empty() { Err(Error::usage("has no rows")) } else { Ok(()) };
        };
        let advice = match problem {
            Problem::Swapped => "; add --swap-axes",
            Problem::OutOfRange if self.coords == Some(Coords::LonLat) => {
                "; if these are not degrees, add --coords planar"
            }
            _ => "",
        };
        let extent = match self.points.len() {
            0 => "no row has a usable position",
            usable if !advice.is_empty() && group.len() > 2 * usable => "most rows are like this",
            _ => return Ok(()),
        };
        Err(row_error(group[0].row, format!("{}; {extent}{advice}", group[0].reason)))
    }
}

/// Names the first few rows of a group; the plan lists them all.
fn describe(group: &[&Skipped]) -> String {
    const NAMED: usize = 5;
    let name = |skipped: &&Skipped| match &skipped.id {
        Some(id) => format!("{} (row {})", quoted(id), skipped.row),
        None => format!("row {}", skipped.row),
    };
    let others = match &group[1..] {
        [] => String::new(),
        rest => {
            let named: Vec<_> = rest.iter().take(NAMED - 1).map(name).collect();
            let more = match rest.len() - named.len() {
                0 => String::new(),
                more => format!(" and {} more", grouped(more)),
            };
            format!("; likewise {}{more}", named.join(", "))
        }
    };
    let (count, first) = (counted(group.len(), "row"), name(&group[0]));
    format!("skipped {count}: {first}, where {}{others}", group[0].reason)
}
