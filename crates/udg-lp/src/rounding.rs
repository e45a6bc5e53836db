//! Set covers in which the columns of each row form a few intervals.
//!
//! With one interval to a row the matrix is totally unimodular, and a greedy pass is exact. With k
//! intervals, the linear relaxation is rounded within a factor of k (Călinescu, Măndoiu, Wan and
//! Zelikovsky, *Selecting Forwarding Neighbors in Wireless Ad Hoc Networks*, section 6.1).
//! Every column costs 1.
//!
//! ```
//! use udg_lp::Control;
//! use udg_lp::rounding::{relaxed_bound, round_intervals};
//!
//! // Each row has two of three columns.
//! let rows = [vec![0..=1], vec![1..=2], vec![0..=0, 2..=2]];
//! assert!((relaxed_bound(&rows, &Control::new())? - 1.5).abs() < 1e-6);
//! assert_eq!(round_intervals(&rows, &Control::new())?.len(), 2);
//! # Ok::<(), udg_lp::Error>(())
//! ```

use std::ops::RangeInclusive;

use crate::highs::{LpSolution, Model};
use crate::{Control, Error};

/// The columns of one row. Intervals may overlap.
pub type Row = Vec<RangeInclusive<usize>>;

/// The fewest columns such that each interval holds one, in rising order. O(n log n).
///
/// It takes the end of the interval that ends first, drops the intervals hit, and repeats. Empty
/// intervals cannot be hit, and are passed over.
///
/// ```
/// assert_eq!(udg_lp::rounding::hit_intervals([0..=3, 2..=5, 4..=6, 6..=9]), [3, 6]);
/// ```
pub fn hit_intervals(intervals: impl IntoIterator<Item = RangeInclusive<usize>>) -> Vec<usize> {
    let mut intervals: Vec<_> = intervals.into_iter().filter(|run| !run.is_empty()).collect();
    intervals.sort_unstable_by_key(|run| *run.end());
    let mut hits = Vec::new();
    for run in intervals {
        if hits.last() < Some(run.start()) {
            hits.push(*run.end());
        }
    }
    hits
}

/// A cover at most k times the linear relaxation, where no row has more than k intervals.
///
/// HiGHS solves the relaxation, each row keeps its heaviest interval, and those are hit. The
/// heaviest weighs at least 1/k, but testing for that weight would be at the mercy of rounding.
///
/// # Errors
/// [`Error::Uncoverable`] for rows without columns, [`Error::TooLarge`], [`Error::Solver`] and
/// [`Error::Stopped`].
pub fn round_intervals(rows: &[Row], control: &Control) -> Result<Vec<usize>, Error> {
    let Relaxation { solution, .. } = Relaxation::solve(rows, control)?;
    let weight = |run: &RangeInclusive<usize>| solution.values[run.clone()].iter().sum::<f64>();
    let heaviest = |row: &Row| {
        let runs = row.iter().filter(|run| !run.is_empty());
        runs.max_by(|a, b| weight(a).total_cmp(&weight(b))).cloned()
    };
    Ok(hit_intervals(rows.iter().filter_map(heaviest)))
}

/// The value of the linear relaxation, from below: no cover has fewer columns.
///
/// The bound is worked out from the duals, so it holds whatever HiGHS's tolerances let pass.
///
/// # Errors
/// As for [`round_intervals`].
pub fn relaxed_bound(rows: &[Row], control: &Control) -> Result<f64, Error> {
    let Relaxation { rows, solution } = Relaxation::solve(rows, control)?;
    let mut loads = vec![0.0; solution.values.len()];
    let mut total = 0.0;
    for (columns, dual) in rows.iter().zip(solution.duals).filter(|&(_, dual)| dual > 0.0) {
        columns.iter().for_each(|&column| loads[column as usize] += dual);
        total += dual;
    }
    Ok(total / loads.into_iter().fold(1.0, f64::max))
}

/// The most entries of a model, which takes about a gigabyte.
const MOST_ENTRIES: usize = 20_000_000;

struct Relaxation {
    /// The distinct rows, in the order of the duals.
    rows: Vec<Vec<u32>>,
    solution: LpSolution,
}

impl Relaxation {
    fn solve(rows: &[Row], control: &Control) -> Result<Self, Error> {
        let is_bare = |&(_, row): &(u32, &Row)| row.iter().all(RangeInclusive::is_empty);
        let bare: Vec<u32> = (0..).zip(rows).filter(is_bare).map(|(index, _)| index).collect();
        if !bare.is_empty() {
            return Err(Error::Uncoverable { rows: bare });
        }
        let ends = |row: &Row| -> Vec<(usize, usize)> {
            row.iter().filter(|run| !run.is_empty()).map(|run| (*run.start(), *run.end())).collect()
        };
        let mut distinct: Vec<_> = rows.iter().map(ends).collect();
        distinct.sort_unstable();
        distinct.dedup();
        let runs = distinct.iter().flatten();
        let last = runs.clone().map(|&(_, end)| end).max().unwrap_or(0);
        if last >= MOST_ENTRIES
            || runs.map(|(start, end)| end - start + 1).sum::<usize>() > MOST_ENTRIES
        {
            return Err(Error::TooLarge);
        }
        let mut model = Model::new();
        for _ in 0..=last {
            model.add_column(1.0, 0.0..=f64::INFINITY);
        }
        let add_row = |runs: Vec<(usize, usize)>| {
            let mut columns: Vec<u32> =
                runs.iter().flat_map(|&(a, b)| a as u32..=b as u32).collect();
            columns.sort_unstable();
            columns.dedup();
            model.add_row(1.0..=f64::INFINITY, columns.iter().map(|&column| (column, 1.0)));
            columns
        };
        let rows = distinct.into_iter().map(add_row).collect();
        let refused = || Error::Solver("a cover that exists was called infeasible".into());
        Ok(Self { rows, solution: model.solve_lp(control)?.ok_or_else(refused)? })
    }
}
