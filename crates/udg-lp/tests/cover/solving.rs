use fastrand::Rng;
use udg_lp::cover::{self, Effort, Instance, Options, SwapSearch};
use udg_lp::{Control, Error};

use crate::cases::{Case, assert_close};

/// Tiny instances, then ones too large for the bit sets, each with its optimum.
fn solved_cases(tiny: u64, larger: u64) -> impl Iterator<Item = (u64, Case, f64)> {
    (0..tiny + larger).filter_map(move |seed| {
        let rng = &mut Rng::with_seed(seed);
        let rows = if seed < tiny { rng.u32(1..12) } else { rng.u32(50..90) };
        let case = Case::random(rng, rows, 3 * rows, 6);
        case.optimum().map(|optimum| (seed, case, optimum))
    })
}

fn control(seed: u64) -> Control {
    Control::new().with_seed(seed).with_threads(1 + seed as usize % 2)
}

#[test]
fn solve_proves_the_optimum() {
    for (seed, case, optimum) in solved_cases(300, 40) {
        let outcome = cover::solve(&case.instance(), &Options::new(), &control(seed)).unwrap();
        assert_close(case.judge(&outcome.columns), optimum);
        assert_close(outcome.cost, optimum);
        assert_eq!(outcome.lower_bound, outcome.cost, "seed {seed}");
    }
}

#[test]
fn a_target_is_decided_rightly() {
    for (seed, case, optimum) in solved_cases(30, 25) {
        for target in [0.9, 0.999, 1.000_001, 1.05].map(|factor| factor * optimum) {
            let options = Options::new().with_target(target);
            let outcome = cover::solve(&case.instance(), &options, &control(seed)).unwrap();
            assert_close(case.judge(&outcome.columns), outcome.cost);
            assert!(outcome.lower_bound <= optimum * (1.0 + 1e-8), "seed {seed}");
            assert!(outcome.cost <= target || outcome.lower_bound > target, "seed {seed}");
        }
    }
}

#[test]
fn less_effort_still_gives_a_cover_and_a_true_bound() {
    for (seed, case, optimum) in solved_cases(30, 25) {
        let (instance, stopped) = (case.instance(), control(seed));
        stopped.cancel();
        let start: Vec<u32> = (0..case.columns.len() as u32).step_by(5).collect();
        let options = |effort| Options::new().with_effort(effort).with_start(&start);
        for outcome in [
            cover::greedy(&instance),
            cover::solve(&instance, &options(Effort::Search { steps: 300 }), &control(seed)),
            cover::solve(&instance, &options(Effort::Bound { steps: 300 }), &control(seed)),
            cover::solve(&instance, &options(Effort::Exact), &stopped),
        ] {
            let outcome = outcome.unwrap();
            assert_close(case.judge(&outcome.columns), outcome.cost);
            assert!(outcome.lower_bound <= optimum * (1.0 + 1e-8), "seed {seed}");
        }
    }
}

#[test]
fn the_swap_search_finds_the_smallest_cover_and_no_smaller() {
    for (seed, mut case, _) in solved_cases(60, 15) {
        case.columns.iter_mut().for_each(|column| column.cost = 1.0);
        let size = case.optimum().unwrap() as usize;
        let mut search = SwapSearch::new(&case.instance(), size, &[], None, seed).unwrap();
        assert!(search.run(200_000, &Control::new()), "seed {seed}");
        assert_eq!(case.judge(&search.columns()), size as f64);
        if size > 0 && search.set_size(size - 1).is_ok() {
            assert!(!search.run(300, &Control::new()));
            let mut uncovered: Vec<u32> = search.uncovered().collect();
            uncovered.sort_unstable();
            assert_eq!(uncovered, case.short_rows(&search.columns()));
            assert_eq!(search.fewest_uncovered(), case.short_rows(&search.best_columns()).len());
        }
    }
}

#[test]
fn a_work_limit_ends_a_hard_run_at_the_same_point_every_time() {
    let (mut rng, mut instance) = (Rng::with_seed(2), Instance::new(800));
    for own in 0..800 {
        instance.add_column(1.0, (0..8).map(|_| rng.u32(..800)).chain([own])).unwrap();
    }
    let options = Options::new().with_work_limit(20_000_000);
    let run = || cover::solve(&instance, &options, &Control::new().with_threads(1)).unwrap();
    assert!(!run().is_optimal());
    assert_eq!(run(), run());
}

#[test]
fn costs_may_differ_by_any_factor() {
    for (seed, mut case, _) in solved_cases(20, 12) {
        let scales = [1.0, 1.0, 1e-200, 1e-9, 1e12, 1e200];
        let rng = &mut Rng::with_seed(seed);
        case.columns
            .iter_mut()
            .for_each(|column| column.cost *= scales[rng.usize(..2 + seed as usize % 5)]);
        let outcome = cover::solve(&case.instance(), &Options::new(), &control(seed)).unwrap();
        assert_close(case.judge(&outcome.columns), case.optimum().unwrap());
        assert!(outcome.is_optimal(), "seed {seed}");
    }
}

#[test]
fn mistakes_are_named() {
    let solve = |instance: &Instance| cover::solve(instance, &Options::new(), &Control::new());
    let mut instance = Instance::new(3);
    assert!(matches!(instance.add_column(f64::NAN, [0]), Err(Error::BadCost { .. })));
    assert!(matches!(instance.add_column(1.0, [3, 0]), Err(Error::NoSuchRow { row: 3, .. })));
    assert_eq!(instance.add_column(1.0, [1, 0, 1]), Ok(0));
    instance.set_demand(1, 2);
    assert!(matches!(solve(&instance), Err(Error::Uncoverable { rows, .. }) if rows == [1, 2]));
    instance.fix(9);
    assert!(matches!(solve(&instance), Err(Error::NoSuchColumn { column: 9, .. })));
}
