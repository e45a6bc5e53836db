//! Text tables: finds the delimiter and the header, then streams the rows.

use super::collect::Problem;
use super::columns::{self, Columns, Locator};
use super::delimited::{self, Head, Rows, SPACES, is_comment};
use super::number::{self, Decimal};
use super::sample::{Sample, cell};
use super::{Content, Request, Want, limits, links, names};
use crate::error::Error;
use crate::terminal::some_of;

/// How many title and comment rows may stand above the header.
const MOST_TITLE_ROWS: usize = 200;

/// Where the table starts in a [`Head`], and its columns.
struct Layout<'a> {
    head: &'a Head,
    /// Empty without a header.
    names: Vec<String>,
    /// The first row of data.
    start: usize,
    locator: Option<Locator>,
}

pub fn read(text: &str, delimiter: Option<u8>, request: Request) -> Result<Content, Error> {
    let heads = Head::candidates(text, delimiter)?;
    limits::check(heads[0].width, limits::COLUMNS, "columns")?;
    if heads[0].rows.is_empty() {
        return Err(Error::usage("has no rows"));
    }
    if let Some(layout) = Layout::find(&heads, request)? {
        return layout.read(text, request);
    }
    let layout = Layout::plain(&heads[0]);
    let sample = layout.sample();
    match request.want {
        Want::NodesOrIds => Layout::of_ids(&heads[0], request).read(text, request),
        Want::Nodes if links::is_edge_table(sample) => {
            let header_line = heads[0].lines[layout.start - 1];
            links::graph_from_table(text, heads[0].delimiter, header_line, sample, request)
        }
        want => Err(columns::none_found(sample, want)),
    }
}

/// Adds a cell to a table that is being written for [`read`], with tabs and a line a row.
pub fn append_cell(table: &mut String, follows_another: bool, cell: &str) {
    if follows_another {
        table.push('\t');
    }
    if cell.contains(['\t', '\n', '\r', '"']) {
        let cell = cell.replace(['\n', '\r'], " ").replace('"', "\"\"");
        table.extend(["\"", &cell, "\""]);
    } else {
        table.push_str(cell);
    }
}

impl<'a> Layout<'a> {
    fn find(heads: &'a [Head], request: Request) -> Result<Option<Self>, Error> {
        let mut unconfirmed = None;
        for head in heads {
            match Self::under_header(head, request) {
                Some(layout) if layout.has_positions() => return Ok(Some(layout)),
                layout => unconfirmed = unconfirmed.or(layout),
            }
        }
        if unconfirmed.is_some() {
            return Ok(unconfirmed);
        }
        // The likeliest delimiter gives the error, if it is a column that is missing or in doubt.
        for (place, head) in heads.iter().enumerate() {
            let mut layout = Self::plain(head);
            if !layout.names.is_empty() {
                if place == 0 {
                    return Locator::find(layout.sample(), request).map(|_| None);
                }
                continue;
            }
            layout.locator = Locator::find(layout.sample(), request)?;
            if layout.has_positions() {
                return Ok(Some(layout));
            }
        }
        Ok(None)
    }

    /// The last row above the data that names columns of positions.
    fn under_header(head: &'a Head, request: Request) -> Option<Self> {
        let mut found: Option<Self> = None;
        for (place, row) in head.rows.iter().enumerate().take(MOST_TITLE_ROWS) {
            if found
                .as_ref()
                .and_then(|layout| layout.locator.as_ref())
                .is_some_and(|at| at.reads(row))
            {
                break;
            }
            let numbers = row.iter().filter(|cell| number::is_number(cell)).count();
            let names = header_names(row, head.delimiter);
            // Prose splits into words that may be anything, so it must at least fit the table.
            let may_be_prose = head.delimiter == SPACES || is_comment(&row[0]);
            let is_alone = place + 1 == head.rows.len();
            if 2 * numbers > row.len() || (may_be_prose && names.len() != head.width && !is_alone) {
                continue;
            }
            let mut layout = Self { head, names, start: place + 1, locator: None };
            layout.locator = Locator::find(layout.sample(), request).ok().flatten();
            let is_header = |locator: &Locator| {
                !locator.reads(row)
                    && locator
                        .columns()
                        .iter()
                        .all(|&column| !number::is_missing(cell(&layout.names, column)))
            };
            if layout.locator.as_ref().is_some_and(is_header) {
                found = Some(layout);
            } else if numbers > 1 && found.is_none() && row.len() == head.width && place > 20 {
                break;
            }
        }
        found
    }

    /// Without regard to names: the header is the first row that fits the table and is no data.
    fn plain(head: &'a Head) -> Self {
        let fits = |row: &Vec<String>| {
            let filled = row.iter().filter(|cell| !cell.is_empty()).count();
            row.len() == head.width && filled >= head.width.min(2) && !is_comment(&row[0])
        };
        let is_data = |row: &Vec<String>| {
            let is_coordinate = |cell: &&String| super::degrees::angle(cell).is_ok();
            !is_comment(&row[0])
                && (row.iter().filter(is_coordinate).count() >= 2
                    || row.iter().any(|cell| super::degrees::pair(cell).is_some()))
        };
        let first = head.rows.iter().position(|row| fits(row) || is_data(row)).unwrap_or(0);
        match head.rows.get(first).filter(|row| !is_data(row)) {
            Some(row) => Self { head, names: row.clone(), start: first + 1, locator: None },
            None => Self { head, names: Vec::new(), start: first, locator: None },
        }
    }

    /// A list of ids has a header only if that says what they are.
    fn of_ids(head: &'a Head, request: Request) -> Self {
        let layout = Self::plain(head);
        let is_header = layout.names.len() != 1
            || request.options.id.is_some()
            || names::id_rank(&layout.names[0]).is_some();
        if is_header {
            layout
        } else {
            Self { names: Vec::new(), start: layout.start - 1, ..layout }
        }
    }

    fn sample(&self) -> Sample<'_> {
        Sample { names: &self.names, rows: &self.head.rows[self.start..] }
    }

    fn has_positions(&self) -> bool {
        let rows = self.sample().rows;
        self.locator.as_ref().is_some_and(|locator| rows.iter().any(|row| locator.reads(row)))
    }

    fn read(self, text: &str, request: Request) -> Result<Content, Error> {
        let Head { delimiter, ref lines, .. } = *self.head;
        let uncommented: Vec<_> =
            self.sample().rows.iter().filter(|row| !is_remark(&row[0])).cloned().collect();
        let sample = Sample { names: &self.names, rows: &uncommented };
        let usual_decimal = (delimiter == b';').then_some(Decimal::Comma);
        let mut columns = Columns::new(sample, request, self.locator.clone(), usual_decimal)?;
        if columns.locator.is_none() {
            columns.id.get_or_insert(0);
        }
        let width = if self.names.is_empty() { self.head.width } else { self.names.len() };
        let last_coordinate =
            columns.locator.as_ref().and_then(|at| at.columns().into_iter().max());
        let first_line = match self.names.is_empty() {
            true => lines[self.start],
            false => lines[self.start - 1] + 1,
        };

        let mut collector = columns.collector(request, None);
        let mut hashed = Vec::new();
        let text = delimited::prepare(text, delimiter);
        let mut rows = Rows::new(&text, delimiter);
        while rows.advance()? {
            rows.check_quotes(width)?;
            if rows.line() < first_line {
                continue;
            }
            let mut record = columns.record(rows.line(), |column| rows.cell(column));
            if is_comment(rows.cell(0)) {
                let is_whole_row = rows.cells().count() >= width && last_coordinate.is_some();
                match record.position {
                    Ok(_) if is_whole_row && !is_remark(rows.cell(0)) => hashed.push(rows.line()),
                    Ok(_) if is_whole_row && delimiter != SPACES => {
                        record.position = Err(Problem::Comment.because("the row is commented out"));
                    }
                    Err(_) if is_whole_row && is_error_value(rows.cell(0)) => {}
                    _ => continue,
                }
            }
            // A stray delimiter shifts the coordinates, so that a number follows where they belong.
            if let Some((count, last)) = rows.overflow(width).zip(last_coordinate)
                && rows.cells().skip(last + 1).take(count - width).any(number::is_number)
            {
                record.position = Err(Problem::Misaligned.because(format!(
                    "there are {count} cells in place of {width} (quote cells that hold the \
                     separator, such as decimal commas)"
                )));
            }
            collector.push(record)?;
        }
        let mut content = collector.finish()?;
        if !hashed.is_empty() && hashed.len() < content.ids.len() {
            content.warnings.push(format!(
                "rows that start like a comment but hold a position were read as nodes (row {}); \
                 put a space after the # to leave one out",
                some_of(hashed.iter().map(usize::to_string), 5)
            ));
        }
        Ok(content)
    }
}

/// A comment beyond doubt, unlike an id such as `#12`.
fn is_remark(first_cell: &str) -> bool {
    let rest = first_cell.trim_start_matches(['#', '%', '/']);
    is_comment(first_cell) && rest.chars().next().is_none_or(char::is_whitespace)
}

/// A spreadsheet's `#N/A`, `#REF!` or `#NAME?`.
fn is_error_value(cell: &str) -> bool {
    cell == "#N/A" || (cell.ends_with(['!', '?']) && !cell.contains(char::is_lowercase))
}

/// The cells of a header, which may be written as a comment.
fn header_names(row: &[String], delimiter: u8) -> Vec<String> {
    let mut names = row.to_vec();
    if is_comment(&row[0]) {
        match row[0].trim_start_matches(['#', '%', '/', ' ']) {
            "" if delimiter == SPACES => drop(names.remove(0)),
            // A column called `#` holds the nodes' numbers.
            "" => names[0] = "no".into(),
            name => names[0] = name.into(),
        }
    }
    names
}
