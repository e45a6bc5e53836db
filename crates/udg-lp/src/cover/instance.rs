//! The question.

use super::lists::Lists;
use crate::Error;

/// Rows that must be covered, and columns that cover them at a cost.
///
/// Unless it is told otherwise, each row needs one column and each column may be taken once.
/// The setters accept anything: a row or column that does not exist is reported by the solver that
/// is given the instance.
#[derive(Debug, Clone)]
pub struct Instance {
    pub(super) demands: Vec<u32>,
    pub(super) columns: Lists,
    pub(super) costs: Vec<f64>,
    /// How often each column may be taken.
    pub(super) copies: Vec<u32>,
    pub(super) is_fixed: Vec<bool>,
    mistake: Option<Error>,
}

impl Instance {
    /// An instance with rows `0..row_count` and no columns yet.
    pub fn new(row_count: usize) -> Self {
        Self {
            demands: vec![1; row_count],
            columns: Lists::new(),
            costs: Vec::new(),
            copies: Vec::new(),
            is_fixed: Vec::new(),
            mistake: None,
        }
    }

    /// The number of rows.
    pub fn row_count(&self) -> usize {
        self.demands.len()
    }

    /// The number of columns.
    pub fn column_count(&self) -> usize {
        self.costs.len()
    }

    /// The number of entries of all columns.
    #[doc(hidden)]
    pub fn size(&self) -> usize {
        self.columns.size()
    }

    /// Adds a column and returns its index. `rows` may come in any order; repeats change nothing.
    ///
    /// # Errors
    /// [`Error::BadCost`] or [`Error::NoSuchRow`]; the instance then stays as it was.
    pub fn add_column(
        &mut self,
        cost: f64,
        rows: impl IntoIterator<Item = u32>,
    ) -> Result<u32, Error> {
        self.columns.push_set(rows);
        self.admit(cost)
    }

    /// Adds a column from `(row, times)` pairs: it meets `times` units of that row's demand. Pairs
    /// for one row add up.
    ///
    /// # Errors
    /// As for [`add_column`](Self::add_column).
    pub fn add_counted_column(
        &mut self,
        cost: f64,
        entries: impl IntoIterator<Item = (u32, u32)>,
    ) -> Result<u32, Error> {
        let mut entries: Vec<_> = entries.into_iter().filter(|entry| entry.1 > 0).collect();
        entries.sort_unstable();
        let total = |same: &[(u32, u32)]| same.iter().fold(0, |sum, e| e.1.saturating_add(sum));
        self.columns.push(entries.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, total(same))));
        self.admit(cost)
    }

    /// The same from pairs in rising order of row, of which none counts 0 times.
    #[doc(hidden)]
    pub fn add_sorted_column(&mut self, cost: f64, entries: &[(u32, u32)]) -> Result<u32, Error> {
        debug_assert!(entries.is_sorted_by(|a, b| a.0 < b.0));
        self.columns.push(entries.iter().copied());
        self.admit(cost)
    }

    /// Keeps the list pushed last as a column, or takes it back.
    fn admit(&mut self, cost: f64) -> Result<u32, Error> {
        let (column, row_count) = (self.costs.len() as u32, self.row_count());
        let error = match self.columns.get(column).last() {
            _ if !(cost.is_finite() && cost >= 0.0) => Error::BadCost { column, cost },
            Some(&row) if row as usize >= row_count => Error::NoSuchRow { row, row_count },
            _ => {
                self.costs.push(cost + 0.0);
                self.copies.push(1);
                self.is_fixed.push(false);
                return Ok(column);
            }
        };
        self.columns.pop();
        Err(error)
    }

    /// Makes `row` need `demand` columns; 0 frees it.
    pub fn set_demand(&mut self, row: u32, demand: u32) {
        let row_count = self.row_count();
        match self.demands.get_mut(row as usize) {
            Some(entry) => *entry = demand,
            None => self.mistake = Some(Error::NoSuchRow { row, row_count }),
        }
    }

    /// Lets `column` be taken up to `copies` times. It then repeats in the answer.
    pub fn set_copies(&mut self, column: u32, copies: u32) {
        if self.note(column) {
            self.copies[column as usize] = copies;
            self.is_fixed[column as usize] &= copies > 0;
        }
    }

    /// Puts `column` into every answer, at its cost. Undoes an earlier ban.
    pub fn fix(&mut self, column: u32) {
        if self.note(column) {
            self.copies[column as usize] = self.copies[column as usize].max(1);
            self.is_fixed[column as usize] = true;
        }
    }

    /// Keeps `column` out of every answer. Undoes an earlier [`fix`](Self::fix).
    pub fn ban(&mut self, column: u32) {
        self.set_copies(column, 0);
    }

    fn note(&mut self, column: u32) -> bool {
        self.check_columns(&[column]).map_err(|error| self.mistake = Some(error)).is_ok()
    }

    fn check_columns(&self, columns: &[u32]) -> Result<(), Error> {
        let column_count = self.column_count();
        match columns.iter().find(|&&column| column as usize >= column_count) {
            Some(&column) => Err(Error::NoSuchColumn { column, column_count }),
            None => Ok(()),
        }
    }

    /// Reports what the setters were wrongly given, and columns of `start` that do not exist.
    pub(super) fn validate(&self, start: &[u32]) -> Result<(), Error> {
        self.mistake.clone().map_or_else(|| self.check_columns(start), Err)
    }

    pub(super) fn fixed(&self) -> impl Iterator<Item = u32> + '_ {
        (0..).zip(&self.is_fixed).filter(|(_, is_fixed)| **is_fixed).map(|(column, _)| column)
    }

    pub(super) fn cost_of(&self, columns: &[u32]) -> f64 {
        columns.iter().fold(0.0, |sum, &column| sum + self.costs[column as usize])
    }
}
