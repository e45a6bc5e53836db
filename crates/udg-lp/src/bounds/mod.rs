//! The incumbent's value and the lower bound of a minimisation, and the check of one by the other.

mod parts;
#[cfg(test)]
mod tests;
mod tolerance;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub use parts::PartBounds;
pub use tolerance::Tolerance;

use crate::Control;

/// The optimum, which is not negative, lies between [`lower`](Self::lower) and
/// [`incumbent`](Self::incumbent). Once they are within the [`Tolerance`], they are equal.
///
/// A bound that exceeds a plan's value by more than rounding explains is a bug. It fails a debug
/// assertion. Otherwise it is dropped, and [`Control::has_dropped_bound`] says so. Never clamp a
/// bound before it comes here: if it holds only under a cutoff, say so with
/// [`raise_under_cutoff`](Self::raise_under_cutoff).
#[derive(Debug, Clone)]
pub struct Bounds {
    incumbent: f64,
    lower: f64,
    /// The bound before the last rise, which stands if a later plan refutes `lower`.
    previous: f64,
    tolerance: Tolerance,
    dropped_bound: Arc<AtomicBool>,
}

impl Bounds {
    /// No plan yet, and a bound of 0, for the run that `control` belongs to.
    pub fn new(tolerance: Tolerance, control: &Control) -> Self {
        let dropped_bound = control.dropped_bound();
        Self { incumbent: f64::INFINITY, lower: 0.0, previous: 0.0, tolerance, dropped_bound }
    }

    /// [`improve`](Self::improve), for a first plan.
    #[must_use]
    pub fn with_incumbent(mut self, value: f64) -> Self {
        self.improve(value);
        self
    }

    /// [`raise`](Self::raise), for a first bound.
    #[must_use]
    pub fn with_lower(mut self, bound: f64) -> Self {
        self.raise(bound);
        self
    }

    /// The value of the best plan, infinite while there is none.
    pub fn incumbent(&self) -> f64 {
        self.incumbent
    }

    /// No plan is better. Never above the incumbent.
    pub fn lower(&self) -> f64 {
        self.lower
    }

    /// How values are compared.
    pub fn tolerance(&self) -> Tolerance {
        self.tolerance
    }

    /// Whether the incumbent is proved optimal or, without one, that there is no plan.
    pub fn is_closed(&self) -> bool {
        self.lower >= self.incumbent
    }

    /// The largest value that would improve on the incumbent.
    pub fn cutoff(&self) -> f64 {
        self.tolerance.below(self.incumbent)
    }

    /// Notes a plan of this `value`. Returns whether it is the new incumbent.
    pub fn improve(&mut self, value: f64) -> bool {
        let is_better = value < self.incumbent;
        if is_better {
            self.incumbent = value;
            if self.tolerance.refutes(value, self.lower) {
                let refuted = self.lower;
                // The earlier bound may come from the same fault, so it must not prove this plan.
                self.lower = if self.previous > self.cutoff() { 0.0 } else { self.previous };
                self.previous = 0.0;
                self.drop_bound(refuted);
            }
            self.close_within_tolerance();
        }
        is_better
    }

    /// Notes a proof that no plan is below `bound`, which is rounded up if values are whole.
    /// Returns whether the lower bound rose.
    pub fn raise(&mut self, bound: f64) -> bool {
        let bound = self.tolerance.round_up(bound);
        if self.tolerance.refutes(self.incumbent, bound) {
            self.drop_bound(bound);
            return false;
        }
        let is_higher = bound > self.lower && !self.is_closed();
        if is_higher {
            (self.previous, self.lower) = (self.lower, bound);
            self.close_within_tolerance();
        }
        is_higher
    }

    /// [`raise`](Self::raise), for a `bound` that holds only for plans of value at most `cutoff`,
    /// as after reduced-cost fixing. It is infinite if there is no such plan.
    pub fn raise_under_cutoff(&mut self, bound: f64, cutoff: f64) -> bool {
        let beyond = self.tolerance.above(cutoff);
        self.raise(if bound > beyond { beyond } else { bound })
    }

    /// [`raise`](Self::raise), for a `bound` that holds only for plans that are better than the
    /// incumbent. Nothing can check it now, so prefer the cutoff that the proof really used.
    pub fn raise_under_incumbent(&mut self, bound: f64) -> bool {
        self.raise(if bound > self.incumbent { self.incumbent } else { bound })
    }

    /// Notes a proof that nothing is better than the incumbent.
    pub fn close(&mut self) {
        if !self.is_closed() {
            (self.previous, self.lower) = (self.lower, self.incumbent);
        }
    }

    /// Tells the listener of `control`.
    pub fn report(&self, control: &Control) {
        control.report(self.incumbent.is_finite().then_some(self.incumbent), Some(self.lower));
    }

    fn close_within_tolerance(&mut self) {
        if self.lower > self.cutoff() {
            self.lower = self.incumbent;
        }
    }

    fn drop_bound(&self, bound: f64) {
        self.dropped_bound.store(true, Ordering::Relaxed);
        debug_assert!(false, "a false bound: {bound} is above a plan of {}", self.incumbent);
    }
}
