//! Text tables, streamed row by row.

use super::collect::Problem;
use super::columns::{self, Columns};
use super::delimited::{self, Head, Row, SPACES, is_comment};
use super::header::Layout;
use super::number::{self, Decimal};
use super::sample::Sample;
use super::{Content, Request, Want, edge_table, limits};
use crate::error::Error;
use crate::terminal::some_of;

/// Reads `text` with `delimiter`, or else with the one that fits.
pub fn read(text: &str, delimiter: Option<u8>, request: Request) -> Result<Content, Error> {
    let heads = Head::candidates(text, delimiter)?;
    if let Some(layout) = Layout::find(&heads, request)? {
        return read_rows(text, &layout, request);
    }
    let layout = Layout::plain(&heads[0]);
    match request.want {
        Want::NodesOrIds => {
            // Spaces are part of the ids in a list of one column.
            let head = heads.iter().find(|head| head.delimiter != SPACES).unwrap_or(&heads[0]);
            read_rows(text, &Layout::of_ids(head, request), request)
        }
        _ if layout.sample().rows.is_empty() => Err(Error::usage("has no rows below its header")),
        Want::Nodes if edge_table::is_one(layout.sample()) => {
            edge_table::read(text, &layout, request)
        }
        want => Err(columns::none_found(layout.sample(), want)),
    }
}

fn read_rows(text: &str, layout: &Layout, request: Request) -> Result<Content, Error> {
    let (delimiter, width) = (layout.head.delimiter, layout.width());
    limits::check(width, limits::COLUMNS, "columns")?;
    let uncommented: Vec<_> =
        layout.sample().rows.iter().filter(|row| !is_remark(&row[0])).cloned().collect();
    let sample = Sample { names: &layout.names, rows: &uncommented };
    let usual_decimal = (delimiter == b';').then_some(Decimal::Comma);
    let mut columns = Columns::new(sample, request, layout.locator.clone(), usual_decimal)?;
    let last_coordinate = columns.locator.as_ref().and_then(|at| at.columns().into_iter().max());
    if last_coordinate.is_none() {
        columns.id.get_or_insert(0);
    }

    let mut collector = columns.collector(request, None);
    let mut hashed = Vec::new();
    delimited::for_each_row(text, delimiter, layout.first_line(), width, |row| {
        let mut record = columns.record(row.line(), |column| row.cell(column));
        if is_comment(row.cell(0)) {
            let is_whole_row = row.cells().count() == width && last_coordinate.is_some();
            match (is_whole_row, is_remark(row.cell(0)), record.position.is_ok()) {
                (true, false, true) => hashed.push(row.line()),
                (true, false, false) => {}
                (true, true, true) if delimiter != SPACES => {
                    record.position = Err(Problem::Comment.because("the row is commented out"));
                }
                _ => return Ok(()),
            }
        }
        if let Some(count) = last_coordinate.and_then(|last| shifted(row, width, last)) {
            record.position = Err(Problem::Misaligned.because(format!(
                "there are {count} cells in place of {width} (quote the cells that hold the \
                 separator, such as decimal commas)"
            )));
        }
        collector.push(record)
    })?;

    let mut content = collector.finish()?;
    if !hashed.is_empty() && hashed.len() < content.ids.len() {
        content.warnings.push(format!(
            "rows that start like a comment but hold a position were read as nodes (row {}); \
             put a space after the # to leave one out",
            some_of(hashed.iter().map(usize::to_string), 5)
        ));
    }
    let titles = &layout.head.rows[..layout.start];
    let may_be_header = |row: &Vec<String>| row.len() > 1 && !is_comment(&row[0]);
    let is_guess = layout.names.is_empty() && request.options.position_option().is_none();
    if let Some(place) = titles.iter().rposition(may_be_header).filter(|_| is_guess) {
        content.warnings.push(format!(
            "row {} does not fit the table and was taken for a title, so the columns used are {}",
            layout.head.lines[place],
            content.columns_used.as_deref().unwrap_or("the first")
        ));
    }
    Ok(content)
}

/// The number of cells of a row in which a stray delimiter may have moved the coordinates: it has
/// too many, and a number follows the column of the `last` coordinate.
fn shifted(row: &Row, width: usize, last: usize) -> Option<usize> {
    let count = row.overflow(width)?;
    row.cells().skip(last + 1).take(count - width).any(number::is_number).then_some(count)
}

/// A comment beyond doubt, unlike an id such as `#12`.
fn is_remark(first_cell: &str) -> bool {
    let rest = first_cell.trim_start_matches(['#', '%', '/']);
    is_comment(first_cell) && rest.chars().next().is_none_or(char::is_whitespace)
}

/// Adds a cell to a table that is being written for [`read`], with tabs and a line a row.
pub fn append_cell(table: &mut String, cell: &str) {
    if cell.contains(['\t', '\n', '\r', '"']) {
        let cell = cell.replace(['\n', '\r'], " ").replace('"', "\"\"");
        table.extend(["\"", &cell, "\""]);
    } else {
        table.push_str(cell);
    }
}
