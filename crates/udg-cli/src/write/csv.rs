//! CSV: a row for each site, and then for each node.

use std::io::{self, Write};

use super::fields::{self, Cell};
use super::routes::{Item, Routes};
use crate::plan::{CoordsName, Plan};

/// The position's columns come after kind and id.
const BEFORE_POSITION: usize = 2;

pub fn write(plan: &Plan, out: &mut impl Write) -> io::Result<()> {
    let routes = Routes::of(plan);
    let fields: Vec<_> = fields::used(&routes).map(|(field, _)| field).collect();
    let (before, after) = fields.split_at(BEFORE_POSITION.min(fields.len()));
    let axes: &[&str] = match plan.network.coords {
        Some(CoordsName::LonLat) => &["lon", "lat"],
        Some(CoordsName::Planar) => &["x", "y"],
        None => &[],
    };
    // Without a byte-order mark, Excel reads UTF-8 as a legacy code page.
    if !Item::all(plan).all(|item| item.id(plan).is_ascii()) {
        out.write_all("\u{feff}".as_bytes())?;
    }
    let mut table = csv::Writer::from_writer(out);
    let names = before.iter().map(|field| field.name).chain(axes.iter().copied());
    table.write_record(names.chain(after.iter().map(|field| field.name)))?;
    let mut bytes = Vec::new();
    for item in Item::all(plan) {
        let cell = |field: &fields::Field| field.cell(&routes, item);
        let position = (0..axes.len()).map(|axis| Some(Cell::Real(item.position(plan)?[axis])));
        for cell in before.iter().map(cell).chain(position).chain(after.iter().map(cell)) {
            bytes.clear();
            match cell {
                Some(Cell::Text(text)) if is_formula(&text) => write!(bytes, "'{text}")?,
                Some(cell) => write!(bytes, "{cell}")?,
                None => {}
            }
            table.write_field(&bytes)?;
        }
        table.write_record(None::<&[u8]>)?;
    }
    table.flush()
}

/// Whether a spreadsheet might evaluate this text. An apostrophe in front keeps it text, and one
/// that is already there is doubled, so that dropping the first always restores the id.
fn is_formula(text: &str) -> bool {
    text.starts_with(['\'', '\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@'])
}
