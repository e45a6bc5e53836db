//! How a row's cells give its position.

use udg_algos::{Coords, Point};

use super::collect::{Problem, Unusable};
use super::degrees::{self, Axis, Notation};
use super::number::{self, Decimal, Flaw};
use super::sample::{Sample, cell};
use super::{Request, names};
use crate::terminal::quoted;

/// Where a row's position is, and how it is written.
#[derive(Debug, Clone)]
pub struct Locator {
    shape: Shape,
    pub coords: Coords,
    pub decimal: Option<Decimal>,
    pub names: Vec<String>,
    /// What had to be assumed.
    pub note: Option<String>,
}

#[derive(Debug, Clone, Copy)]
enum Shape {
    Two([usize; 2]),
    /// Angles that go on in the next columns, with minutes, seconds or a hemisphere.
    Spread {
        starts: [usize; 2],
        width: usize,
    },
    One {
        column: usize,
        y_first: bool,
    },
}

impl Locator {
    /// Columns of x and y, whose names suggest a kind.
    pub fn two(sample: Sample, request: Request, columns: [usize; 2], suggested: Coords) -> Self {
        let coords = request.options.coords_or(suggested);
        let width = spread_width(sample, columns);
        let is_spread = coords == Coords::LonLat && width > 1;
        let cells = columns.iter().flat_map(|&column| sample.values(column));
        Self {
            shape: if is_spread {
                Shape::Spread { starts: columns, width }
            } else {
                Shape::Two(columns)
            },
            coords,
            decimal: request.options.decimal.or_else(|| number::decimal_of(cells)),
            names: columns.map(|column| sample.name(column)).into(),
            note: None,
        }
    }

    /// A column of both coordinates. Their order and kind follow from its name, then from what the
    /// values rule out, then from custom.
    pub fn one(sample: Sample, request: Request, column: usize) -> Self {
        let name = sample.name(column);
        let pairs: Vec<_> = sample.values(column).filter_map(degrees::pair).collect();
        let notation = pairs.first().map_or(Notation::Plain, |pair| pair.1);
        let mostly = |test: fn(f64, f64) -> bool| {
            2 * pairs.iter().filter(|([a, b], _)| test(a.abs(), b.abs())).count() > pairs.len()
        };
        let (as_degrees, as_plane) =
            (names::DEGREES.is_reversed_in(&name), names::PLANAR.is_reversed_in(&name));
        let stated = match notation {
            Notation::Wkt(Some(coords)) => Some(coords),
            Notation::Lettered => Some(Coords::LonLat),
            _ if as_degrees.is_some() => Some(Coords::LonLat),
            _ if as_plane.is_some() || mostly(|a, b| a.max(b) > 180.0) => Some(Coords::Planar),
            _ => None,
        };
        let coords = request.options.coords_or(stated.unwrap_or(Coords::LonLat));
        let is_open = coords == Coords::LonLat && !request.options.swap_axes;
        let (y_first, is_sure) = match as_degrees.or(as_plane) {
            Some(y_first) => (y_first, true),
            None if is_open && mostly(|first, _| first > 90.0) => (false, true),
            None if is_open && mostly(|_, second| second > 90.0) => (true, true),
            None if notation == Notation::Array => {
                (false, !is_open || name.ends_with("coordinates"))
            }
            None => (coords == Coords::LonLat, true),
        };
        let note = match notation {
            Notation::Wkt(None) if stated.is_none() && request.options.coords.is_none() => {
                Some("points are taken to be degrees; add --coords planar if they are not")
            }
            Notation::Array if !is_sure => Some(
                "arrays are taken to be [longitude, latitude]; if not, add --swap-axes or \
                 --coords planar",
            ),
            _ => None,
        };
        Self {
            shape: Shape::One { column, y_first },
            coords,
            decimal: None,
            note: note.map(|note| format!("in {}, the {note}", quoted(&name))),
            names: vec![name],
        }
    }

    /// The columns that hold coordinates.
    pub fn columns(&self) -> Vec<usize> {
        match self.shape {
            Shape::Two([x, y]) => vec![x, y],
            Shape::Spread { starts: [x, y], width } => {
                [x, y].into_iter().chain(x + 1..x + width).chain(y + 1..y + width).collect()
            }
            Shape::One { column, .. } => vec![column],
        }
    }

    /// The options that choose these columns.
    pub fn as_options(&self, sample: Sample) -> String {
        let flags: &[&str] = match (self.shape, self.coords) {
            (Shape::One { .. }, _) => &["--position"],
            (_, Coords::Planar) => &["--x", "--y"],
            _ => &["--lon", "--lat"],
        };
        let option = |(flag, column): (&&str, usize)| match sample.names.get(column) {
            Some(name) if sample.find(name) == Ok(column) => format!("{flag} {}", quoted(name)),
            _ => format!("{flag} {}", column + 1),
        };
        flags.iter().zip(self.columns()).map(option).collect::<Vec<_>>().join(" ")
    }

    pub fn position<'a>(&self, cell: impl Fn(usize) -> &'a str) -> Result<Point, Unusable> {
        match self.shape {
            Shape::Two([x, y]) => {
                Ok(Point::new(self.coordinate(0, cell(x))?, self.coordinate(1, cell(y))?))
            }
            Shape::Spread { starts, width } => {
                let angle = |axis: usize| {
                    let parts: Vec<_> = (starts[axis]..starts[axis] + width).map(&cell).collect();
                    let joined = if parts[0].is_empty() { String::new() } else { parts.join(" ") };
                    self.coordinate(axis, joined.trim())
                };
                Ok(Point::new(angle(0)?, angle(1)?))
            }
            Shape::One { column, y_first } => match degrees::pair(cell(column)) {
                Some(([y, x], Notation::Plain | Notation::Array)) if y_first => {
                    Ok(Point::new(x, y))
                }
                Some(([x, y], _)) => Ok(Point::new(x, y)),
                None if number::is_missing(cell(column)) => {
                    Err(Problem::Missing.because(format!("{} is empty", self.names[0])))
                }
                None => Err(Problem::Unreadable.because(format!(
                    "{} is {}, not a point",
                    self.names[0],
                    quoted(cell(column))
                ))),
            },
        }
    }

    fn coordinate(&self, axis: usize, cell: &str) -> Result<f64, Unusable> {
        let read = match self.coords {
            Coords::Planar => number::parse(cell, self.decimal).map(|value| (value, None)),
            _ => degrees::angle(cell),
        };
        let name = &self.names[axis];
        match read {
            Ok((_, Some(shown))) if shown != [Axis::Longitude, Axis::Latitude][axis] => {
                Err(Problem::Unreadable.because(format!(
                    "{name} is {}, so latitude and longitude seem swapped",
                    quoted(cell)
                )))
            }
            Ok((value, _)) => Ok(value),
            Err(_)
                if self.coords == Coords::LonLat
                    && cell.contains(char::is_numeric)
                    && cell.ends_with('O') =>
            {
                Err(Problem::Unreadable.because(format!(
                    "{name} is {}, but O is east in German and west in Spanish (write E or W)",
                    quoted(cell)
                )))
            }
            Err(flaw) => {
                let problem = match flaw {
                    Flaw::Missing => Problem::Missing,
                    Flaw::Unreadable => Problem::Unreadable,
                    Flaw::Doubtful => Problem::Doubtful,
                };
                Err(problem.because(format!("{name} {}", flaw.explain(cell))))
            }
        }
    }

    /// Whether `row` has coordinates, if perhaps out of range or with a doubtful comma.
    pub fn reads(&self, row: &[String]) -> bool {
        let position = self.position(|column| cell(row, column));
        position.err().is_none_or(|unusable| unusable.problem == Problem::Doubtful)
    }
}

/// How many columns each of the two angles takes. What only one of them has is something else, such
/// as the side of the road.
fn spread_width(sample: Sample, starts: [usize; 2]) -> usize {
    let mut width = 1;
    for units in [["min", "minute", "minutes"], ["sec", "second", "seconds"]] {
        let goes_on = |&start: &usize| {
            let words = names::words(cell(sample.names, start + width));
            words.iter().any(|word| units.contains(&word.as_str()))
                && sample.mostly(start, |cell| cell.parse::<i32>().is_ok())
        };
        width += usize::from(starts.iter().all(goes_on));
    }
    let has_letters = |start: usize, letters: [&str; 2]| {
        sample.mostly(start + width, |cell| letters.contains(&cell))
    };
    width + usize::from(has_letters(starts[0], ["E", "W"]) && has_letters(starts[1], ["N", "S"]))
}
