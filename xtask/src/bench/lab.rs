//! What a table may draw on, with a record of the runs that it asked for.

use std::cell::RefCell;
use std::collections::BTreeSet;

use serde::Deserialize;

use super::inputs::Data;
use super::job::{Job, Measurement, Results};
use super::suites::Section;

/// A row of `udg algorithms`.
#[derive(Deserialize)]
pub struct Algorithm {
    pub command: String,
    pub name: String,
}

pub struct Lab<'a> {
    pub data: Option<&'a Data>,
    pub catalogue: &'a [Algorithm],
    /// Of the random survey.
    pub seed: u64,
    results: &'a Results,
    asked: RefCell<Vec<Job>>,
}

impl<'a> Lab<'a> {
    pub fn new(
        data: Option<&'a Data>,
        catalogue: &'a [Algorithm],
        seed: u64,
        results: &'a Results,
    ) -> Self {
        Self { data, catalogue, seed, results, asked: RefCell::default() }
    }

    /// The result of a run, if it has been made.
    pub fn run(&self, job: Job) -> Option<&'a Measurement> {
        let result = self.results.get(&job);
        self.asked.borrow_mut().push(job);
        result
    }

    /// Closes a section over the runs asked for since the last one, and says how they were made.
    pub fn section(&self, name: &str, text: String) -> Section {
        let jobs = self.asked.take();
        let made: Vec<_> = jobs.iter().filter_map(|job| self.results.get(job)).collect();
        let distinct = |part: fn(&Measurement) -> &str| {
            Vec::from_iter(made.iter().map(|run| part(run)).collect::<BTreeSet<_>>()).join("; ")
        };
        let missing = match jobs.len() - made.len() {
            0 => String::new(),
            count => format!(" {count} of this table's {} runs were not made.", jobs.len()),
        };
        let (machine, manner) = (distinct(|run| &run.machine), distinct(|run| &run.manner));
        let body = format!("{}\n\n*Run on {machine}: {manner}.{missing}*", text.trim_end());
        Section { name: name.into(), body: (!made.is_empty()).then_some(body), chart: None, jobs }
    }
}
