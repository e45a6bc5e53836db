//! Cases that can be checked by eye.

use udg_algos::gateways::{self, Goal, Plan, Problem, Sites};
use udg_algos::{Control, Error, Infeasible, Point, Solution};

use crate::cases::{line, network};

#[track_caller]
fn optimal(problem: Problem) -> Solution<Plan> {
    let solution = gateways::auto(&problem, &Control::new().with_threads(1)).unwrap();
    assert_eq!(gateways::check(&problem, &solution.plan), Ok(solution.objective));
    assert!(solution.is_optimal(), "{} and {:?}", solution.objective, solution.lower_bound);
    solution
}

fn lattice(side: u32) -> Vec<Point> {
    (0..side * side)
        .map(|node| Point::new((node % side).into(), (node / side).into()) * 0.7)
        .collect()
}

#[test]
fn a_new_gateway_makes_up_for_a_kept_one() {
    let (network, kept) = (network(&line(8)), line(1));
    let problem = Problem::new(&network, Goal::WorstHops { k: 1 }).with_sites(Sites::Nodes);
    let solution = optimal(problem.with_kept(&kept));
    let placed: Vec<_> =
        solution.plan.gateways.iter().map(|gateway| (gateway.node, gateway.kept)).collect();
    assert_eq!((solution.objective, placed), (2.0, vec![(Some(0), true), (Some(5), false)]));
}

#[test]
fn too_few_places_are_refused_at_once() {
    let network = network(&line(5));
    let problem = Problem::new(&network, Goal::WorstHops { k: 2 }).with_capacity(2);
    let error = gateways::auto(&problem, &Control::new()).unwrap_err();
    assert_eq!(error.to_string(), "no plan exists: there are 4 places for 5 nodes");
}

#[test]
fn a_tree_cannot_borrow_another_gateways_relay() {
    // A hub with four spokes: counting allows two gateways, but only one of them can use the hub.
    let points = [(0.0, 0.0), (1.0, 0.0), (-1.0, 0.0), (0.0, 1.0), (0.0, -1.0)]
        .map(|(x, y)| Point::new(x, y));
    let network = network(&points);
    let on_nodes = |goal| Problem::new(&network, goal).with_sites(Sites::Nodes).with_capacity(3);
    assert_eq!(optimal(on_nodes(Goal::FewestGateways { max_hops: 2 })).objective, 3.0);
    let error = gateways::auto(&on_nodes(Goal::WorstHops { k: 2 }), &Control::new());
    assert!(matches!(error, Err(Error::Infeasible { reason: Infeasible::Overloaded, .. })));
}

#[test]
fn a_lattice_is_shared_out_with_little_to_spare() {
    let network = network(&lattice(30));
    let problem = Problem::new(&network, Goal::FewestGateways { max_hops: 8 }).with_capacity(61);
    assert_eq!(optimal(problem).objective, 15.0);
}

#[test]
fn the_bound_adds_a_crowded_region_to_a_sparse_one() {
    // Counting gives 5 gateways and the hop limit 7, but the crowd needs 4 and its tail 7 more.
    let crowd = (0..200).map(|node| Point::new(-0.001 * f64::from(node + 1), 0.0));
    let points: Vec<Point> = crowd.chain(line(45)).collect();
    let network = network(&points);
    let problem =
        Problem::new(&network, Goal::FewestGateways { max_hops: 3 }).with_sites(Sites::Nodes);
    assert_eq!(optimal(problem).objective, 7.0);
    assert_eq!(optimal(problem.with_capacity(50)).objective, 11.0);
}

#[test]
fn one_thread_repeats_its_plan() {
    let network = network(&lattice(16));
    let problem = Problem::new(&network, Goal::FewestGateways { max_hops: 6 }).with_capacity(40);
    assert_eq!(optimal(problem), optimal(problem));
}

#[test]
fn a_cancelled_run_still_has_a_plan_within_capacity() {
    let network = network(&lattice(30));
    let problem = Problem::new(&network, Goal::FewestGateways { max_hops: 9 }).with_capacity(50);
    let control = Control::new();
    control.cancel();
    let solution = gateways::auto(&problem, &control).unwrap();
    assert_eq!(gateways::check(&problem, &solution.plan), Ok(solution.objective));
    assert_eq!(solution.lower_bound, Some(18.0));
}

#[test]
fn equal_plans_are_ranked_by_hops_and_then_by_loads() {
    let network = network(&line(9));
    let problem =
        Problem::new(&network, Goal::FewestGateways { max_hops: 8 }).with_sites(Sites::Nodes);
    assert_eq!(optimal(problem).plan.gateways[0].node, Some(4));

    let kept = [Point::new(0.0, 0.5), Point::new(0.0, -0.5)];
    let network = crate::cases::network(&[Point::origin(); 6]);
    let problem = Problem::new(&network, Goal::WorstHops { k: 0 }).with_kept(&kept);
    assert_eq!(optimal(problem).plan.loads(), [3, 3]);
}

#[test]
fn of_two_offers_for_one_pole_the_cheaper_counts() {
    let (network, given) = (network(&line(3)), [Point::new(1.0, 0.0); 2]);
    let problem = Problem::new(&network, Goal::FewestGateways { max_hops: 0 }).with_leave_out(2);
    let problem = problem.with_sites(Sites::Given(&given)).with_site_costs(&[5.0, 2.0]);
    assert_eq!(optimal(problem).objective, 2.0);
}

#[test]
fn nodes_are_not_left_out_while_there_is_room_for_them() {
    let network = network(&lattice(16));
    let problem = Problem::new(&network, Goal::FewestGateways { max_hops: 12 });
    let solution = optimal(problem.with_capacity(66).with_leave_out(40));
    assert_eq!((solution.objective, solution.plan.loads().iter().sum()), (4.0, 256));
}
