//! The question.

use crate::{Coords, Error, LinkRule, Node};

/// A closed interval of the line. It may be a single point.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Interval {
    /// Its left end.
    pub start: f64,
    /// Its right end.
    pub end: f64,
}

impl Interval {
    /// The interval from `start` to `end`.
    pub fn new(start: f64, end: f64) -> Self {
        Self { start, end }
    }
}

/// Intervals of any lengths, and the most gateways.
#[derive(Debug, Clone, Copy)]
pub struct Problem<'a> {
    pub(super) intervals: &'a [Interval],
    pub(super) k: usize,
    pub(super) length: f64,
}

impl<'a> Problem<'a> {
    /// At most `k` gateways of length 1, with the least worst hops.
    pub fn new(intervals: &'a [Interval], k: usize) -> Self {
        Self { intervals, k, length: 1.0 }
    }

    /// Sets the gateways' length. Like every range it stretches by a billionth where that is
    /// needed, so that a length of 0.7 spans the gap from 0.1 to 0.8.
    #[must_use]
    pub fn with_length(self, length: f64) -> Self {
        Self { length, ..self }
    }

    /// Refuses what makes no sense, and returns the most that a gateway spans.
    pub(super) fn validate(&self) -> Result<f64, Error> {
        if !(1..Node::MAX as usize).contains(&self.intervals.len()) {
            return Err(Error::invalid("the intervals", "must number from 1 to 4 billion"));
        }
        if self.k == 0 {
            return Err(Error::invalid("k", "must be at least 1"));
        }
        let is_sound = |at: &Interval| -1e100 <= at.start && at.start <= at.end && at.end <= 1e100;
        if let Some(index) = self.intervals.iter().position(|interval| !is_sound(interval)) {
            let Interval { start, end } = self.intervals[index];
            let reason =
                format!("{index} must be finite with its start first, not {start} to {end}");
            return Err(Error::invalid("interval", reason));
        }
        Ok(LinkRule::new(Coords::Planar, self.length)?.reach())
    }

    /// Whether `interval` has the length of a gateway, give or take the slack of `reach`.
    pub(super) fn fits(&self, interval: Interval, reach: f64) -> bool {
        let ends = interval.start + (2.0 * self.length - reach)..=interval.start + reach;
        ends.contains(&interval.end)
    }
}
