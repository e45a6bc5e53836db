//! A cover problem as an integer program for HiGHS.

use std::ops::ControlFlow;

use super::grain::Grain;
use super::matrix::Matrix;
use crate::highs::{Event, MipOptions, Model};
use crate::{Control, Error};

/// HiGHS's tolerances are absolute, so fine costs are scaled to make the limit this large.
const FINE_LIMIT: f64 = 1e6;

/// What HiGHS has to tell.
pub(super) enum News {
    /// Columns that cover the rows, as far as HiGHS's tolerances go.
    Cover(Vec<u32>),
    /// No cover costs less.
    Bound(f64),
    /// HiGHS has done this many simplex iterations, and waits.
    Turn(u64),
}

/// Looks for the cheapest cover among those that cost at most `limit`.
pub(super) fn solve(
    matrix: &Matrix,
    limit: f64,
    take_turns: bool,
    control: &Control,
    mut listener: impl FnMut(News) -> ControlFlow<()>,
) -> Result<(), Error> {
    let grain = matrix.grain;
    let (scale, cutoff) = match grain {
        Grain::Whole => (1.0, limit + 0.01),
        Grain::Fine => (FINE_LIMIT / limit.max(1e-290), FINE_LIMIT),
    };
    let mut model = Model::new();
    for &cost in &matrix.costs {
        model.add_integer_column((cost * scale).min(2.0 * cutoff), 0.0..=1.0);
    }
    for (row, &demand) in (0..).zip(&matrix.demands) {
        let entries = matrix.rows().entries(row).map(|(column, amount)| (column, amount.into()));
        model.add_row(f64::from(demand)..=f64::INFINITY, entries);
    }
    let taken = |values: &[f64]| -> Vec<u32> {
        matrix.column_ids().filter(|&column| values[column as usize] > 0.5).collect()
    };
    let bound = |bound: f64| News::Bound(grain.round_up((bound / scale).min(limit)));
    let options =
        MipOptions { cutoff: Some(cutoff), proof_only: true, take_turns, ..MipOptions::default() };
    let outcome = model.solve_mip(&options, control, |event| {
        listener(match event {
            Event::Incumbent { values, .. } => News::Cover(taken(values)),
            Event::Bound(value) => bound(*value),
            Event::Turn { iterations } => News::Turn(*iterations),
        })
    })?;
    let mut least = grain.above(limit);
    if let Some((_, values)) = &outcome.best {
        let cover = taken(values);
        least = least.min(matrix.cost_of(&cover));
        let _ = listener(News::Cover(cover));
    }
    let _ =
        listener(if outcome.finished { News::Bound(least) } else { bound(outcome.lower_bound) });
    Ok(())
}
