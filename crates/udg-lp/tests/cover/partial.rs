//! Covers that may leave rows out, against the best choice of rows to leave.

use fastrand::Rng;
use udg_lp::cover::{self, Effort, Options};
use udg_lp::{Control, Error};

use crate::cases::{Case, assert_close};

fn without(case: &Case, rows: impl IntoIterator<Item = u32>) -> Case {
    let mut rest = case.clone();
    rows.into_iter().for_each(|row| rest.demands[row as usize] = 0);
    rest
}

#[test]
fn the_optimum_is_that_of_the_best_rows_to_leave_out() {
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        let (case, spare) = (Case::random(&mut rng, 8, 10, 4), rng.u32(1..=3));
        let choices = (0_u32..1 << 8).filter(|rows| rows.count_ones() == spare);
        let optima = choices
            .filter_map(|rows| without(&case, (0..8).filter(|row| rows >> row & 1 == 1)).optimum());
        let solve = |effort| {
            let options = Options::new().with_effort(effort);
            cover::solve_partial(&case.instance(), spare as usize, &options, &Control::new())
        };
        let Some(optimum) = optima.min_by(f64::total_cmp) else {
            assert!(matches!(solve(Effort::Exact), Err(Error::Uncoverable { .. })), "seed {seed}");
            continue;
        };
        for effort in [Effort::Search { steps: 20 }, Effort::Bound { steps: 0 }, Effort::Exact] {
            let outcome = solve(effort).unwrap();
            let short = case.short_rows(&outcome.columns);
            assert!(short.len() <= spare as usize, "seed {seed}");
            assert_close(without(&case, short).judge(&outcome.columns), outcome.cost);
            assert!(outcome.lower_bound <= optimum * (1.0 + 1e-8), "seed {seed}");
            if effort == Effort::Exact {
                assert_close(outcome.lower_bound, optimum);
                assert!(outcome.is_optimal(), "seed {seed}");
            }
        }
    }
}
