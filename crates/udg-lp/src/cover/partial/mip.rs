//! What the bound leaves of a partial cover, as an integer program for HiGHS.

use std::ops::ControlFlow;

use super::State;
use super::bound::Relaxation;
use crate::cover::grain::Grain;
use crate::highs::{Event, MipOptions, Model};
use crate::{Control, Error};

/// Finds the cheapest cover within the state's limit, or proves that there is none.
pub(super) fn settle(
    state: &mut State,
    relaxation: &Relaxation,
    control: &Control,
) -> Result<(), Error> {
    let (instance, grain, limit) = (state.instance, state.grain, state.limit());
    let is_possible = |&column: &u32| {
        let least = relaxation.value + relaxation.reduced_costs[column as usize];
        instance.is_fixed[column as usize] || grain.round_up(least) <= limit
    };
    let columns: Vec<u32> = (0..instance.column_count() as u32).filter(is_possible).collect();
    // HiGHS's tolerances are absolute, so fine costs are made large.
    let (scale, cutoff) =
        if grain == Grain::Whole { (1.0, limit + 0.01) } else { (1e6 / limit.max(1e-290), 1e6) };
    let mut model = Model::new();
    let mut rows = vec![Vec::new(); instance.row_count()];
    for &column in &columns {
        let times = f64::from(instance.is_fixed[column as usize])
            ..=f64::from(instance.copies[column as usize]);
        let variable = model
            .add_integer_column((state.costs[column as usize] * scale).min(2.0 * cutoff), times);
        instance
            .columns
            .entries(column)
            .for_each(|(row, amount)| rows[row as usize].push((variable, f64::from(amount))));
    }
    let mut excuses = Vec::new();
    for (mut entries, &demand) in
        rows.into_iter().zip(&instance.demands).filter(|(_, demand)| **demand > 0)
    {
        let excuse = if demand == 1 {
            model.add_column(0.0, 0.0..=1.0)
        } else {
            model.add_integer_column(0.0, 0.0..=1.0)
        };
        entries.push((excuse, f64::from(demand)));
        model.add_row(f64::from(demand)..=f64::INFINITY, entries);
        excuses.push((excuse, 1.0));
    }
    model.add_row(0.0..=state.spare as f64, excuses);

    let taken = |values: &[f64]| -> Vec<u32> {
        columns
            .iter()
            .zip(values)
            .flat_map(|(&column, times)| std::iter::repeat_n(column, times.round() as usize))
            .collect()
    };
    let bound = |bound: f64| grain.round_up((bound / scale).min(limit));
    let options = MipOptions { cutoff: Some(cutoff), ..MipOptions::default() };
    let outcome = model.solve_mip(&options, control, |event| {
        match event {
            Event::Incumbent { values, .. } => state.offer(&taken(values)),
            Event::Bound(value) => state.bound = state.bound.max(bound(*value)),
            _ => {}
        }
        if state.is_done() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })?;
    if let Some((_, values)) = &outcome.best {
        state.offer(&taken(values));
    }
    let proved = if outcome.finished {
        grain.above(limit).min(state.cost)
    } else {
        bound(outcome.lower_bound)
    };
    state.bound = state.bound.max(proved);
    Ok(())
}
