//! The readers: from the bytes of a file to its nodes, a file for each format.
//!
//! [`Source`] unpacks and decodes. Tables, spreadsheets and JSON records share the choice of
//! `columns`, and every format with positions hands them to one `Collector`, which decides what is
//! usable and what deserves a warning.

mod benchmark;
mod collect;
mod columns;
mod content;
mod degrees;
mod delimited;
mod edge_table;
mod format;
mod geojson;
mod header;
mod json;
mod json_records;
mod json_text;
mod limits;
mod links;
mod locate;
mod locator;
mod names;
mod number;
mod options;
mod plausible;
mod sample;
mod sheet;
mod source;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod tsplib;
mod xml;

use content::Costs;
pub use content::{Content, Data};
pub use links::{links, match_ids};
pub use options::ReadOptions;
pub use source::Source;

use crate::error::Error;
use format::Format;

/// What a command needs of each row.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Want {
    /// Positions, or a graph or cost matrix if the file is one.
    Nodes,
    /// Positions if there are any, but ids will do.
    NodesOrIds,
    Intervals,
}

/// What a reader is asked for.
#[derive(Clone, Copy)]
struct Request<'a> {
    options: &'a ReadOptions,
    want: Want,
    /// A column of numbers to read beside the positions.
    column: Option<&'a str>,
}

/// Reads at least one node from `source`, with its value in `column`.
pub fn nodes(
    source: &Source,
    options: &ReadOptions,
    want: Want,
    column: Option<&str>,
) -> Result<Content, Error> {
    let mut content = parse(source, Request { options, want, column })
        .map_err(|error| error.at(source.name()))?;
    let has_odd_ids = || content.ids.iter().any(|id| !id.is_ascii());
    if let Some(encoding) = source.guessed_encoding().filter(|_| has_odd_ids()) {
        content.warnings.push(format!(
            "the file is not valid UTF-8, so {encoding} was guessed; if ids look wrong, save it again"
        ));
    }
    Ok(content)
}

fn parse(source: &Source, request: Request) -> Result<Content, Error> {
    let format = Format::of(source, request)?;
    format.refuse_idle_options(request)?;
    if format == Format::Sheet {
        return sheet::read(source.bytes(), request);
    }
    let text = source.text()?;
    match format {
        Format::Csv | Format::Sheet => table::read(text, None, request),
        Format::Json => json::read(text, request),
        Format::Kml => xml::read(text, &xml::KML, request),
        Format::Gpx => xml::read(text, &xml::GPX, request),
        Format::Tsplib => tsplib::read(text, request),
        Format::Pmed => benchmark::pmed(text),
        Format::Pace => benchmark::pace(text),
        Format::Edges => benchmark::edges(text),
        Format::OrlibUfl => benchmark::orlib_ufl(text),
        Format::Ufllib => benchmark::ufllib(text),
    }
}

/// An error about one row of the file.
fn row_error(row: usize, cause: impl std::fmt::Display) -> Error {
    Error::usage(format!("row {row}: {cause}"))
}
