//! Which columns hold the positions, the ids and the numbers asked for.

use udg_algos::{Coords, Point};

use super::collect::{Collector, Problem, Record, Unusable};
use super::degrees::{self, Axis, Notation};
use super::names::{self, Vocabulary};
use super::number::{self, Decimal, Flaw};
use super::sample::{Sample, cell};
use super::{Request, Want};
use crate::error::Error;
use crate::terminal::quoted;

/// Where a row's position is, and how it is written.
#[derive(Debug, Clone)]
pub struct Locator {
    layout: Layout,
    coords: Coords,
    decimal: Option<Decimal>,
    names: Vec<String>,
    /// What had to be assumed.
    note: Option<String>,
}

#[derive(Debug, Clone, Copy)]
enum Layout {
    Two([usize; 2]),
    /// Each is followed by a column of hemisphere letters.
    TwoWithLetters([usize; 2]),
    One {
        column: usize,
        y_first: bool,
    },
}

impl Locator {
    /// The columns that the options name, or else that the header suggests. `Ok(None)` if there are
    /// none, and an error if there are several.
    pub fn find(sample: Sample, request: Request) -> Result<Option<Self>, Error> {
        let options = request.options;
        let two = |x: &str, y: &str, coords| {
            let columns = [sample.find(x)?, sample.find(y)?];
            if columns[0] == columns[1] {
                let message = "both coordinates are in one column, so name it with --position";
                return Err(Error::usage(message));
            }
            Ok(Some(Self::two(sample, request, columns, coords)))
        };
        match (
            options.x.as_ref().zip(options.y.as_ref()),
            options.lon.as_ref().zip(options.lat.as_ref()),
        ) {
            (Some((x, y)), _) => two(x, y, Coords::Planar),
            (_, Some((lon, lat))) => two(lon, lat, Coords::LonLat),
            _ => match &options.position {
                Some(name) => Ok(Some(Self::one(sample, request, sample.find(name)?))),
                None if sample.names.is_empty() => Self::without_header(sample, request),
                None => Self::by_name(sample, request),
            },
        }
    }

    fn by_name(sample: Sample, request: Request) -> Result<Option<Self>, Error> {
        let twos = |vocabulary: &Vocabulary, coords| -> Vec<(Self, bool)> {
            let pairs = sample.pairs(vocabulary).into_iter();
            pairs.map(|(pair, plain)| (Self::two(sample, request, pair, coords), plain)).collect()
        };
        if request.want == Want::Intervals {
            return Self::best(sample, request, vec![twos(&names::INTERVAL, Coords::Planar)]);
        }
        let ones = (0..sample.width()).filter(|&column| holds_pairs(sample, column));
        let (sure_ones, other_ones): (Vec<_>, Vec<_>) = ones
            .map(|column| {
                (Self::one(sample, request, column), is_named_pair(&sample.names[column]))
            })
            .partition(|(locator, is_named)| *is_named && locator.coords == Coords::LonLat);
        let mut tiers = vec![
            twos(&names::DEGREES, Coords::LonLat),
            sure_ones,
            twos(&names::PLANAR, Coords::Planar),
            twos(&names::DEGREES_OR_SIZES, Coords::LonLat),
            twos(&names::COMPASS, Coords::Planar),
            other_ones,
        ];
        if request.options.coords_or(Coords::LonLat) == Coords::Planar {
            tiers.swap(0, 2);
        }
        Self::best(sample, request, tiers)
    }

    /// From the first tier that has positions in the sample, or failing that, that has names.
    fn best(
        sample: Sample,
        request: Request,
        tiers: Vec<Vec<(Self, bool)>>,
    ) -> Result<Option<Self>, Error> {
        let positions = |locator: &Self| -> Vec<_> {
            let read = |row: &Vec<String>| locator.position(|column| cell(row, column)).ok();
            let is_usable =
                |&point: &Point| locator.coords.admits(point) || locator.coords.admits(point.yx());
            sample.rows.iter().map(|row| read(row).filter(is_usable)).collect()
        };
        for tier in &tiers {
            let mut live: Vec<_> =
                tier.iter().map(|(locator, plain)| (locator, *plain, positions(locator))).collect();
            live.retain(|candidate| candidate.2.iter().any(Option::is_some));
            if live.iter().any(|candidate| candidate.1) {
                live.retain(|candidate| candidate.1);
            }
            let Some((first, others)) = live.split_first() else { continue };
            return match others.iter().find(|other| other.2 != first.2) {
                None => Ok(Some(first.0.clone())),
                Some(other) => Err(Error::usage(format!(
                    "has more than one set of {}; choose with {} or with {}",
                    if request.want == Want::Intervals { "intervals" } else { "positions" },
                    first.0.as_options(sample),
                    other.0.as_options(sample),
                ))),
            };
        }
        Ok(tiers.into_iter().flatten().next().map(|(locator, _)| locator))
    }

    /// `x y`, `id x y`, or either with one more column, such as a height.
    fn without_header(sample: Sample, request: Request) -> Result<Option<Self>, Error> {
        let all = || 0..sample.width();
        let with_letters = |axis| {
            let has_letter =
                |cell: &str| degrees::angle(cell).is_ok_and(|angle| angle.1 == Some(axis));
            all().find(|&column| sample.mostly(column, has_letter))
        };
        if let Some((lon, lat)) = with_letters(Axis::Longitude).zip(with_letters(Axis::Latitude)) {
            return Ok(Some(Self::two(sample, request, [lon, lat], Coords::LonLat)));
        }
        let mut numeric: Vec<_> = all().filter(|&c| sample.mostly(c, number::is_number)).collect();
        let is_whole = |column| sample.values(column).all(|cell| cell.parse::<u64>().is_ok());
        let may_start_with_ids = numeric.len() > 2 && numeric[0] == 0 && is_whole(0);
        let starts_with_ids =
            may_start_with_ids && (sample.distinct(0) == sample.values(0).count() || !is_whole(1));
        if starts_with_ids {
            numeric.remove(0);
        }
        let mut locator = match numeric[..] {
            [] | [_] => {
                let column = all().find(|&column| holds_pairs(sample, column));
                return Ok(column.map(|column| Self::one(sample, request, column)));
            }
            [x, y] | [x, y, _] if starts_with_ids || !may_start_with_ids => {
                Self::two(sample, request, [x, y], Coords::Planar)
            }
            _ => {
                return Err(Error::usage(
                    "has no header and several columns of numbers; say which hold the positions, \
                     as in --x 2 --y 3 or --lat 1 --lon 2, or name its --input-format",
                ));
            }
        };
        if numeric.len() > 2 || locator.coords == Coords::LonLat {
            let options = locator.as_options(sample);
            locator.note = Some(format!("the file has no header and was read as with {options}"));
        }
        Ok(Some(locator))
    }

    fn two(sample: Sample, request: Request, columns: [usize; 2], suggested: Coords) -> Self {
        let coords = request.options.coords_or(suggested);
        let letters_follow = |column: usize, letters: [&str; 2]| {
            let mut cells = sample.values(column + 1).peekable();
            cells.peek().is_some() && cells.all(|cell| letters.contains(&cell))
        };
        let has_letters = coords == Coords::LonLat
            && letters_follow(columns[0], ["E", "W"])
            && letters_follow(columns[1], ["N", "S"]);
        let cells = columns.iter().flat_map(|&column| sample.values(column));
        Self {
            layout: if has_letters {
                Layout::TwoWithLetters(columns)
            } else {
                Layout::Two(columns)
            },
            coords,
            decimal: request.options.decimal.or_else(|| number::decimal_of(cells)),
            names: columns.map(|column| sample.name(column)).into(),
            note: None,
        }
    }

    fn one(sample: Sample, request: Request, column: usize) -> Self {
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
            layout: Layout::One { column, y_first },
            coords,
            decimal: None,
            note: note.map(|note| format!("in {}, the {note}", quoted(&name))),
            names: vec![name],
        }
    }

    /// The columns that hold coordinates.
    pub fn columns(&self) -> Vec<usize> {
        match self.layout {
            Layout::Two([x, y]) => vec![x, y],
            Layout::TwoWithLetters([x, y]) => vec![x, y, x + 1, y + 1],
            Layout::One { column, .. } => vec![column],
        }
    }

    /// The options that choose these columns.
    fn as_options(&self, sample: Sample) -> String {
        let flags: &[&str] = match (self.layout, self.coords) {
            (Layout::One { .. }, _) => &["--position"],
            (_, Coords::Planar) => &["--x", "--y"],
            (_, Coords::LonLat) => &["--lon", "--lat"],
        };
        let option = |(flag, column): (&&str, usize)| match sample.names.get(column) {
            Some(name) if sample.find(name) == Ok(column) => format!("{flag} {}", quoted(name)),
            _ => format!("{flag} {}", column + 1),
        };
        flags.iter().zip(self.columns()).map(option).collect::<Vec<_>>().join(" ")
    }

    pub fn position<'a>(&self, cell: impl Fn(usize) -> &'a str) -> Result<Point, Unusable> {
        match self.layout {
            Layout::Two([x, y]) => {
                Ok(Point::new(self.coordinate(0, cell(x))?, self.coordinate(1, cell(y))?))
            }
            Layout::TwoWithLetters([x, y]) => {
                let signed = |axis, column: usize| {
                    let value = self.coordinate(axis, cell(column))?;
                    Ok(if matches!(cell(column + 1), "S" | "W") { -value.abs() } else { value })
                };
                Ok(Point::new(signed(0, x)?, signed(1, y)?))
            }
            Layout::One { column, y_first } => match degrees::pair(cell(column)) {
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
            Coords::LonLat => degrees::angle(cell),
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

fn is_named_pair(name: &str) -> bool {
    names::is_position(name)
        || [names::DEGREES, names::PLANAR].iter().any(|both| both.is_reversed_in(name).is_some())
}

fn holds_pairs(sample: Sample, column: usize) -> bool {
    let is_named = is_named_pair(cell(sample.names, column));
    // Without a telling name, "12 14" is more likely a house number than a position.
    let is_pair = |cell: &str| {
        let is_telling = |(numbers, notation): ([f64; 2], Notation)| {
            is_named
                || matches!(notation, Notation::Wkt(_))
                || numbers.iter().all(|n| n.fract() != 0.0)
        };
        !number::is_number(cell) && degrees::pair(cell).is_some_and(is_telling)
    };
    // A column of shapes may hold more lines than points.
    let first_few = Sample { rows: &sample.rows[..sample.rows.len().min(50)], ..sample };
    if is_named {
        sample.values(column).any(is_pair)
            && (sample.mostly(column, is_pair)
                || sample.values(column).any(|cell| cell.contains("POINT")))
    } else {
        first_few.mostly(column, is_pair)
    }
}

/// All the columns that are read from a table.
pub struct Columns {
    /// `None` where the format itself gives the positions, or ids will do.
    pub locator: Option<Locator>,
    pub id: Option<usize>,
    pub value: Option<usize>,
    value_decimal: Option<Decimal>,
    description: String,
}

impl Columns {
    /// `usual_decimal` is the mark to go by if no number shows it.
    pub fn new(
        sample: Sample,
        request: Request,
        mut locator: Option<Locator>,
        usual_decimal: Option<Decimal>,
    ) -> Result<Self, Error> {
        let taken = locator.as_ref().map(Locator::columns).unwrap_or_default();
        let id = sample.id_column(request.options.id.as_deref(), &taken)?;
        let value = request.column.map(|name| sample.find(name)).transpose()?;
        // Semicolons suggest decimal commas, but not against a column of `1.234` and `2.345`.
        let usual_in = |columns: &[usize]| {
            let mut cells = columns.iter().flat_map(|&column| sample.values(column));
            usual_decimal.filter(|_| !cells.any(|cell| cell.contains('.')))
        };
        let value_decimal = (request.options.decimal)
            .or_else(|| number::decimal_of(sample.values(value?)))
            .or_else(|| locator.as_ref()?.decimal)
            .or_else(|| usual_in(&[value?]));
        if let Some(locator) = &mut locator {
            locator.decimal = locator.decimal.or_else(|| usual_in(&taken));
        }
        let positions = locator.as_ref().map(|locator| locator.names.join(", "));
        let ids = id.map(|id| format!("ids from {}", sample.name(id)));
        let description = positions.into_iter().chain(ids).collect::<Vec<_>>().join("; ");
        Ok(Self { locator, id, value, value_decimal, description })
    }

    /// Every column that [`record`](Self::record) asks for.
    pub fn all(&self) -> Vec<usize> {
        self.locator.iter().flat_map(Locator::columns).chain(self.id).chain(self.value).collect()
    }

    /// A collector for positions of the locator's kind, or else of `coords`.
    pub fn collector<'a>(&self, request: Request<'a>, coords: Option<Coords>) -> Collector<'a> {
        let coords = self.locator.as_ref().map(|locator| locator.coords).or(coords);
        let mut collector = Collector::new(request, coords, self.description.clone());
        collector.warnings.extend(self.locator.as_ref().and_then(|locator| locator.note.clone()));
        collector
    }

    /// Without a locator, its position is the origin.
    pub fn record<'a>(&self, row: usize, cell: impl Fn(usize) -> &'a str) -> Record<'a> {
        Record {
            row,
            id: self.id.map(&cell),
            position: self.locator.as_ref().map_or(Ok(Point::origin()), |at| at.position(&cell)),
            value: self.value.map(|column| number::amount(cell(column), self.value_decimal)),
        }
    }
}

/// The error for a table in which [`Locator::find`] finds nothing.
pub fn none_found(sample: Sample, want: Want) -> Error {
    let advice = match want {
        Want::Intervals => "has no columns called start and end; name them with --x and --y",
        _ => {
            "has no pair of columns called x and y, or lon and lat; name them with --x and --y, \
             or --lon and --lat"
        }
    };
    Error::usage(format!("{advice}\n{}", sample.list_columns()))
}
