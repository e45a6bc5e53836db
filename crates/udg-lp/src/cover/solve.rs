//! From an instance to a cover with a bound.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::matrix::Residue;
use super::mip::{self, News};
use super::search::Search;
use super::{Effort, Instance, Options, Outcome, greedy, tiny};
use crate::{Control, Error};

/// The cheapest cover that can be found with the effort and time given, and a proved lower bound.
///
/// There is always a cover, even if `control` has stopped already.
///
/// # Errors
/// [`Error::Uncoverable`], and a row or column that does not exist.
pub fn solve(instance: &Instance, options: &Options, control: &Control) -> Result<Outcome, Error> {
    instance.validate(&options.start)?;
    let Residue { matrix, origin } = Residue::of(instance)?;
    let (grain, paid) = (matrix.grain, instance.cost_of(&origin.fixed));
    let finish = |cover: Vec<u32>, is_proved: bool, bound: f64| {
        let columns = origin.lift(cover);
        let cost = instance.cost_of(&columns);
        let lower_bound = if is_proved { cost } else { cost.min(paid + bound * origin.unit) };
        control.report(Some(cost), Some(lower_bound));
        Ok(Outcome { columns, cost, lower_bound })
    };
    if let Some(cover) = tiny::solve(&matrix) {
        return finish(cover, true, 0.0);
    }
    let matrix = Arc::new(matrix);
    let mut bound = grain.round_up((options.lower_bound - paid) / origin.unit).max(0.0);
    let target = options.target.map(|target| grain.round_down((target - paid) / origin.unit));
    let mut best = greedy::repair(&matrix, &origin.lower(&options.start));
    let is_done = |cost: f64, bound: f64| {
        bound > grain.below(cost) || target.is_some_and(|target| cost <= target || bound > target)
    };
    let mut search = Search::new(matrix.clone(), &best, std::iter::repeat(1), control.seed());
    let mut cost = matrix.cost_of(&best);
    search.set_budget(grain.below(cost));
    let steps = match options.effort {
        Effort::Search { steps } | Effort::Bound { steps } => steps,
        Effort::Exact => 20 * matrix.row_count() as u64,
    };
    for _ in 0..steps {
        if is_done(cost, bound) || (search.work() % 64 == 0 && control.should_stop()) {
            break;
        }
        if search.uncovered().is_empty() {
            best = search.columns().collect();
            cost = matrix.cost_of(&best);
            search.set_budget(grain.below(cost));
        } else {
            search.step();
        }
    }
    if options.effort == Effort::Exact && !is_done(cost, bound) {
        let limit = target.unwrap_or(grain.below(cost));
        mip::solve(&matrix, limit, false, control, |news| {
            match news {
                News::Cover(cover) => {
                    let cover = greedy::repair(&matrix, &cover);
                    if matrix.cost_of(&cover) < cost {
                        cost = matrix.cost_of(&cover);
                        best = cover;
                    }
                }
                News::Bound(proved) => bound = bound.max(proved),
                News::Turn(_iterations) => {}
            }
            if is_done(cost, bound) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
    }
    finish(best, bound > grain.below(cost), bound)
}
