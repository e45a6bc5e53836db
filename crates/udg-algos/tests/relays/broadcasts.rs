//! A broadcast through the relays.

use udg_graph::Components;

use super::*;

#[test]
fn everyone_still_receives_a_broadcast() {
    let mut rng = Rng::with_seed(7);
    let control = Control::new();
    for round in 0..12 {
        let side = [3.0, 5.0, 8.0][round % 3];
        let network =
            planar((0..150).map(|_| Point::new(rng.f64(), rng.f64()) * side).collect(), 1.0);
        let (problem, components) = (Problem::new(&network), Components::new(network.graph()));
        let (origin, everyone) = (components.largest()[0], components.largest().len());
        for algorithm in ALGORITHMS {
            let plan = solve(algorithm, &problem).plan;
            let count = relays::broadcast(&problem, &plan, origin, algorithm, &control).unwrap();
            assert_eq!((count.reached, count.flooding_transmissions), (everyone, everyone));
            assert!(count.transmissions < everyone);
            let no_sets = Plan::new(Vec::new());
            assert_eq!(
                relays::broadcast(&problem, &no_sets, origin, algorithm, &control),
                Ok(count)
            );
        }
    }
}

#[test]
fn unwilling_nodes_cut_off_no_more_than_they_do_in_a_flood() {
    let mut rng = Rng::with_seed(8);
    for _ in 0..200 {
        let network = random_graph(&mut rng, 25, 0.13);
        let will: Vec<u8> = (0..25).map(|_| [0, 3, 3, 7][rng.usize(..4)]).collect();
        let problem = Problem::new(&network).with_willingness(&will);
        let plan = solve(relays::olsr, &problem).plan;
        let count = relays::broadcast(&problem, &plan, 0, relays::olsr, &Control::new()).unwrap();
        assert_eq!(count.reached, count.flooding_reached);
        assert!(count.transmissions <= count.flooding_transmissions);
    }
}

#[test]
fn a_plan_with_a_gap_loses_nodes() {
    let network = linked(4, &[(0, 1), (1, 2), (2, 3)]);
    let (problem, control) = (Problem::new(&network), Control::new());
    let mut plan = solve(relays::auto, &problem).plan;
    let count = |plan: &Plan, origin| {
        let count = relays::broadcast(&problem, plan, origin, relays::auto, &control).ok()?;
        Some((count.transmissions, count.reached))
    };
    assert_eq!((count(&plan, 0), count(&plan, 4)), (Some((3, 4)), None));
    plan.sets[1].relays.clear();
    assert_eq!(count(&plan, 0), Some((2, 3)));
}
