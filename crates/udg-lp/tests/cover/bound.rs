//! The bound that comes without a cover.

use fastrand::Rng;
use udg_lp::{Control, cover};

use crate::cases::Case;

#[test]
fn it_is_true_and_close_even_when_stopped() {
    let (mut optima, mut bounds, stopped) = (0.0, 0.0, Control::new());
    stopped.cancel();
    for seed in 0..150 {
        let case = Case::random(&mut Rng::with_seed(seed), 16, 24, 4);
        let Some(optimum) = case.optimum() else { continue };
        let bound = |control: &Control| cover::lower_bound(&case.instance(), control).unwrap();
        let (early, late) = (bound(&stopped), bound(&Control::new()));
        assert!(early <= late && late <= optimum * (1.0 + 1e-8), "seed {seed}");
        (optima, bounds) = (optima + optimum, bounds + late);
    }
    assert!(bounds > 0.9 * optima, "{bounds} of {optima}");
}

/// Stretches of a ring, whose relaxation takes an equal share of each of the longest.
#[test]
fn it_meets_the_relaxation_of_a_ring() {
    for (cost, demand) in [(1.0, 1), (2.5, 2)] {
        let mut instance = cover::Instance::new(600);
        for first in 0..600 {
            instance.set_demand(first, demand);
            for length in [4, 7] {
                instance.add_column(cost, (first..first + length).map(|row| row % 600)).unwrap();
            }
        }
        let relaxed = (f64::from(600 * demand) / 7.0).ceil() * cost;
        assert_eq!(cover::lower_bound(&instance, &Control::new()), Ok(relaxed));
    }
}
