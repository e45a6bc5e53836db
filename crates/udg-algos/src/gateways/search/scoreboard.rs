//! Progress reports for a plan that is made in parts.

use std::sync::{Arc, Mutex, PoisonError};

use crate::Control;

/// A cost and its lower bound.
pub(super) type Standing = (f64, f64);

/// Adds up the standings of all parts, and reports the total whenever it changes.
#[derive(Clone)]
pub(super) struct Scoreboard {
    control: Control,
    /// The total, and each part's share.
    state: Arc<Mutex<(Standing, Vec<Standing>)>>,
}

impl Scoreboard {
    pub(super) fn new(parts: Vec<Standing>, control: &Control) -> Self {
        let total = sum(parts.iter().copied());
        control.report(Some(total.0), Some(total.1));
        Self { control: control.clone(), state: Arc::new(Mutex::new((total, parts))) }
    }

    pub(super) fn post(&self, part: usize, cost: f64, bound: f64) {
        let (total, parts) = &mut *self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let before = parts[part];
        let cost = cost.min(before.0);
        parts[part] = (cost, before.1.max(bound.min(cost)));
        if parts[part] != before {
            *total = (total.0 + (cost - before.0), total.1 + (parts[part].1 - before.1));
            self.control.report(Some(total.0), Some(total.1));
        }
    }
}

pub(super) fn sum(standings: impl Iterator<Item = Standing>) -> Standing {
    standings.fold((0.0, 0.0), |sum, part| (sum.0 + part.0, sum.1 + part.1))
}
