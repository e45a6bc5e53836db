//! The columns that are read from a table: positions, ids and the numbers asked for.

use udg_algos::{Coords, Point};

use super::collect::{Collector, Record};
use super::locator::Locator;
use super::number::{self, Decimal};
use super::sample::Sample;
use super::{Request, Want};
use crate::error::Error;

pub struct Columns {
    /// `None` where the format itself gives the positions, or ids will do.
    pub locator: Option<Locator>,
    pub id: Option<usize>,
    id_name: Option<String>,
    value: Option<usize>,
    value_decimal: Option<Decimal>,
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

        let id_name = id.map(|id| sample.name(id));
        Ok(Self { locator, id, id_name, value, value_decimal })
    }

    /// Every column that [`record`](Self::record) asks for.
    pub fn all(&self) -> Vec<usize> {
        self.locator.iter().flat_map(Locator::columns).chain(self.id).chain(self.value).collect()
    }

    /// A collector for the locator's positions, or else for the `geometry` of this kind and name.
    pub fn collector<'a>(
        &self,
        request: Request<'a>,
        geometry: Option<(Coords, &str)>,
    ) -> Collector<'a> {
        let located = self.locator.as_ref().map(|at| (at.coords, at.names.join(", ")));
        let (coords, name) =
            located.or(geometry.map(|(coords, name)| (coords, name.into()))).unzip();
        let ids = self.id_name.as_ref().map(|name| format!("ids from {name}"));
        let description = name.into_iter().chain(ids).collect::<Vec<_>>().join("; ");
        let mut collector = Collector::new(request, coords, description);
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

/// The error for a table in which no positions were found.
pub fn none_found(sample: Sample, want: Want) -> Error {
    let advice = match want {
        Want::Intervals => "has no columns called start and end; name them with --x and --y",
        _ => {
            "has no pair of columns called x and y, or lon and lat; name them with --x and --y, \
             or --lon and --lat, or --position for one column with both"
        }
    };
    Error::usage(format!("{advice}\n{}", sample.list_columns()))
}
