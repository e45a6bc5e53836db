use std::panic::{AssertUnwindSafe, catch_unwind};

use super::{Bounds, PartBounds, Tolerance};
use crate::Control;

/// The assertion comes last, so what it leaves behind is what a release build goes on with.
fn after_fault(mut bounds: Bounds, fault: impl FnOnce(&mut Bounds) -> bool) -> Bounds {
    let has_panicked = catch_unwind(AssertUnwindSafe(|| fault(&mut bounds))).is_err();
    assert_eq!(has_panicked, cfg!(debug_assertions));
    bounds
}

#[test]
fn a_bound_above_the_incumbent_is_dropped_and_the_run_hears_of_it() {
    for (tolerance, bound) in
        [(Tolerance::Whole, 10.5), (Tolerance::FRACTIONAL, 10.001), (Tolerance::Whole, f64::NAN)]
    {
        let run = Control::new();
        let bounds = Bounds::new(tolerance, &run.child()).with_incumbent(10.0).with_lower(7.0);
        assert!(!run.has_dropped_bound());
        let bounds = after_fault(bounds, |bounds| bounds.raise(bound));
        assert_eq!((bounds.lower(), bounds.is_closed()), (7.0, false));
        assert!(run.has_dropped_bound());
    }
}

#[test]
fn a_later_plan_refutes_a_bound_and_is_not_proved_by_the_one_before() {
    for (plan, left) in [(9.0, 8.0), (8.0, 0.0), (5.0, 0.0)] {
        let run = Control::new();
        let bounds = Bounds::new(Tolerance::Whole, &run).with_lower(8.0).with_lower(10.0);
        let bounds = after_fault(bounds, |bounds| bounds.improve(plan));
        assert_eq!((bounds.incumbent(), bounds.lower()), (plan, left));
        assert!(run.has_dropped_bound());
    }
}

#[test]
fn rounding_neither_hides_a_proof_nor_counts_as_a_fault() {
    let run = Control::new();
    let lower = |tolerance, bound| {
        Bounds::new(tolerance, &run).with_incumbent(10.0).with_lower(bound).lower()
    };
    assert_eq!(lower(Tolerance::Whole, 9.000_000_1), 9.0);
    assert_eq!(lower(Tolerance::Whole, 9.01), 10.0);
    assert_eq!(lower(Tolerance::Whole, 10.000_000_1), 10.0);
    assert_eq!(lower(Tolerance::FRACTIONAL, 9.999_999), 9.999_999);
    assert_eq!(lower(Tolerance::FRACTIONAL, 10.0 - 1e-10), 10.0);
    assert_eq!(lower(Tolerance::FRACTIONAL, 10.0 + 1e-7), 10.0);
    assert!(!run.has_dropped_bound());
}

#[test]
fn a_bound_under_a_cutoff_proves_nothing_beyond_it() {
    let mut bounds = Bounds::new(Tolerance::Whole, &Control::new()).with_incumbent(10.0);
    bounds.raise_under_cutoff(f64::INFINITY, 6.0);
    assert_eq!(bounds.lower(), 7.0);
    // There is a plan within this cutoff, so the claim is false.
    let mut bounds = after_fault(bounds, |bounds| bounds.raise_under_cutoff(f64::INFINITY, 10.0));
    assert_eq!(bounds.lower(), 7.0);
    bounds.raise_under_incumbent(25.0);
    assert_eq!((bounds.lower(), bounds.is_closed()), (10.0, true));
}

#[test]
fn parts_add_up() {
    let part = Bounds::new(Tolerance::FRACTIONAL, &Control::new());
    let mut parts: PartBounds = [part.clone().with_incumbent(1e17), part].into_iter().collect();
    assert!(parts.update(1, |part| part.raise(0.25)));
    assert!(!parts.update(1, |part| part.raise(0.125)));
    assert_eq!((parts.incumbent(), parts.lower()), (f64::INFINITY, 0.25));
    parts.update(1, |part| part.improve(0.5));
    parts.update(0, |part| part.improve(1.0));
    parts.update(0, Bounds::close);
    assert_eq!((parts.incumbent(), parts.lower(), parts.is_closed()), (1.5, 1.25, false));
    parts.update(1, |part| part.improve(0.25));
    assert_eq!((parts.incumbent(), parts.lower(), parts.is_closed()), (1.25, 1.25, true));
}
