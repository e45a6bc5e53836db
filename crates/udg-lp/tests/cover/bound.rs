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
