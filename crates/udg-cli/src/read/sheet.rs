//! Spreadsheets. A sheet is written out as a text table, a line a row, and read as one.

use std::io::Cursor;

use calamine::{Data, Ods, OdsError, Reader, Sheets};

use super::{Content, Request, limits, table};
use crate::error::Error;
use crate::terminal::{quoted, some_of};

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;

/// Reads the sheet of `--layer`, or else the first that has nodes.
pub fn read(bytes: &[u8], request: Request) -> Result<Content, Error> {
    let mut workbook = open(bytes)?;
    let all = workbook.sheet_names();
    let list = |names: &[String]| some_of(names.iter().map(|name| quoted(name)), 10);
    let mut names = all.clone();
    if let Some(layer) = &request.options.layer {
        names.retain(|name| name.to_lowercase() == layer.to_lowercase());
        if names.is_empty() {
            return Err(Error::usage(format!(
                "has no sheet {}, only {}",
                quoted(layer),
                list(&all)
            )));
        }
    }
    // The sheet must be the same whether or not a column of numbers is asked for.
    let plain = Request { column: None, ..request };
    let (mut chosen, mut others, mut first_error) = (None, Vec::new(), None);
    for name in names {
        let text = as_text(&mut workbook, &name)?;
        match table::read(&text, Some(b'\t'), plain) {
            Ok(_) if chosen.is_some() => others.push(name),
            Ok(content) => chosen = Some((name, text, content)),
            Err(error @ Error::Limit(_)) => return Err(error),
            Err(_) if text.trim().is_empty() => {}
            Err(error) => {
                first_error = first_error.or(Some(error.at(format!("sheet {}", quoted(&name)))))
            }
        }
    }
    let Some((name, text, mut content)) = chosen else {
        return Err(first_error.unwrap_or_else(|| Error::usage("has no rows")));
    };
    if request.column.is_some() {
        content = table::read(&text, Some(b'\t'), request)?;
    }
    if !others.is_empty() {
        content.warnings.push(format!(
            "only the sheet {} was read, and not {}; choose with --layer",
            quoted(&name),
            list(&others)
        ));
    }
    let columns = content.columns_used.take().unwrap_or_default();
    Ok(Content { columns_used: Some(format!("{columns}; sheet {name}")), ..content })
}

/// The first sheet as a text table.
pub fn first_as_text(bytes: &[u8]) -> Result<String, Error> {
    let mut workbook = open(bytes)?;
    let name = workbook.sheet_names().into_iter().next().unwrap_or_default();
    as_text(&mut workbook, &name)
}

fn open(bytes: &[u8]) -> Result<Workbook<'_>, Error> {
    match Ods::new(Cursor::new(bytes)) {
        Ok(workbook) => Ok(Sheets::Ods(workbook)),
        Err(error @ OdsError::CellLimitExceeded { .. }) => Err(Error::limit(error.to_string())),
        Err(_) => calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged),
    }
}

fn damaged(error: impl std::fmt::Display) -> Error {
    Error::usage(format!("is not a readable spreadsheet: {error}"))
}

fn as_text(workbook: &mut Workbook, name: &str) -> Result<String, Error> {
    let mut table = TextTable::default();
    if let Sheets::Xlsx(workbook) = workbook {
        // Cell by cell, since one stray cell far out would make a whole range enormous.
        let mut cells = match workbook.worksheet_cells_reader(name) {
            Err(calamine::XlsxError::NotAWorksheet(_)) => return Ok(String::new()),
            cells => cells.map_err(damaged)?,
        };
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            let (row, column) = cell.get_position();
            table.put(row as usize, column as usize, &cell.get_value().clone().into())?;
        }
    } else {
        let range = workbook.worksheet_range(name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            table.put(top as usize + row, left as usize + column, value)?;
        }
    }
    Ok(table.finish())
}

/// Takes cells in reading order.
#[derive(Default)]
struct TextTable {
    text: String,
    row: usize,
    column: usize,
}

impl TextTable {
    fn put(&mut self, row: usize, column: usize, value: &Data) -> Result<(), Error> {
        if *value == Data::Empty {
            return Ok(());
        }
        limits::check(row, limits::ROWS, "rows")?;
        limits::check(column, limits::COLUMNS, "columns")?;
        if self.text.len() as u64 > limits::BYTES {
            return Err(limits::too_many_bytes("unpacks to"));
        }
        if (row, column) < (self.row, self.column) {
            return Err(damaged("its cells are out of order"));
        }
        if row > self.row {
            self.text.extend(std::iter::repeat_n('\n', row - self.row));
            self.column = 0;
        }
        self.text.extend(std::iter::repeat_n('\t', column - self.column));
        (self.row, self.column) = (row, column);
        let text = match value {
            // A fourth decimal keeps 1.234 from being read as thousands beside text with commas.
            Data::Float(number) if format!("{number:.3}") == number.to_string() => {
                format!("{number}0")
            }
            other => other.to_string(),
        };
        table::append_cell(&mut self.text, &text);
        Ok(())
    }

    fn finish(self) -> String {
        self.text + "\n"
    }
}
