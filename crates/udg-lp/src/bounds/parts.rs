//! Bounds of independent parts, whose values add up.

use std::ops::Index;

use super::Bounds;
use crate::Control;

/// The [`Bounds`] of each part of a problem, and their sums. Index it to read a part.
///
/// Each bound is checked against its own part's incumbent, so the gap of one part cannot hide a
/// false bound of another. The parts must be independent, or the sum is no bound.
#[derive(Debug, Clone, Default)]
pub struct PartBounds {
    parts: Vec<Bounds>,
    /// Running sums of the finite incumbents, and of the finite bounds.
    incumbent: f64,
    lower: f64,
    without_plan: usize,
    infeasible: usize,
    open: usize,
}

impl PartBounds {
    /// Adds a part, whose index is the number of parts before it.
    pub fn push(&mut self, part: Bounds) {
        self.count(&part, 1);
        self.parts.push(part);
    }

    /// Lets `change` improve or raise one part, in constant time. Returns whether it did.
    pub fn update<T>(&mut self, part: usize, change: impl FnOnce(&mut Bounds) -> T) -> bool {
        let (before, mut after) = (self.parts[part].clone(), self.parts[part].clone());
        change(&mut after);
        let has_changed = (before.incumbent, before.lower) != (after.incumbent, after.lower);
        if has_changed {
            self.count(&before, -1);
            self.count(&after, 1);
            self.parts[part] = after;
        }
        // A large value that has left a running sum leaves its rounding error behind.
        if before.incumbent.is_finite() && before.incumbent > CANCELLATION * self.incumbent {
            *self = std::mem::take(&mut self.parts).into_iter().collect();
        }
        has_changed
    }

    fn count(&mut self, part: &Bounds, sign: i8) {
        let add = |sum: &mut f64, infinite: &mut usize, value: f64| match value.is_finite() {
            true => *sum += f64::from(sign) * value,
            false => *infinite = infinite.wrapping_add_signed(sign.into()),
        };
        add(&mut self.incumbent, &mut self.without_plan, part.incumbent);
        add(&mut self.lower, &mut self.infeasible, part.lower);
        if !part.is_closed() {
            self.open = self.open.wrapping_add_signed(sign.into());
        }
    }

    /// The sum of the incumbents, infinite while a part has none.
    pub fn incumbent(&self) -> f64 {
        if self.without_plan > 0 { f64::INFINITY } else { self.incumbent }
    }

    /// The sum of the lower bounds. It equals [`incumbent`](Self::incumbent) once all are closed.
    pub fn lower(&self) -> f64 {
        match self.open == 0 || self.infeasible > 0 {
            true => self.incumbent(),
            // No part's bound is above its incumbent, so this takes off only the sums' rounding.
            false => self.lower.min(self.incumbent()),
        }
    }

    /// Whether every part is closed.
    pub fn is_closed(&self) -> bool {
        self.open == 0
    }

    /// The parts, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Bounds> {
        self.parts.iter()
    }

    /// Tells the listener of `control` the sums.
    pub fn report(&self, control: &Control) {
        control.report((self.without_plan == 0).then_some(self.incumbent), Some(self.lower()));
    }
}

/// Taking out a term this many times the rest costs three of a sum's sixteen digits.
const CANCELLATION: f64 = 1e3;

impl Index<usize> for PartBounds {
    type Output = Bounds;

    fn index(&self, part: usize) -> &Bounds {
        &self.parts[part]
    }
}

impl FromIterator<Bounds> for PartBounds {
    fn from_iter<I: IntoIterator<Item = Bounds>>(parts: I) -> Self {
        let mut all = Self::default();
        parts.into_iter().for_each(|part| all.push(part));
        all
    }
}
