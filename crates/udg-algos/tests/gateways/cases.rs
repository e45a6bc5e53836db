//! Inputs that are small enough to check by eye, and the terms of a run.

use std::sync::{Arc, Mutex};

use udg_algos::gateways::{self, Goal, Problem, Sites};
use udg_algos::{Control, Coords, Error, Graph, Infeasible, LinkRule, Network, Point};

use crate::oracle::{network, solve};

fn on_a_line(xs: &[f64]) -> Vec<Point> {
    xs.iter().map(|&x| Point::new(x, 0.0)).collect()
}

fn scattered(count: usize) -> Network {
    let mut rng = fastrand::Rng::with_seed(1);
    let side = (count as f64 / 4.0).sqrt();
    network(&(0..count).map(|_| Point::new(rng.f64() * side, rng.f64() * side)).collect::<Vec<_>>())
}

#[test]
fn closed_discs_that_share_one_point_share_a_gateway() {
    let triple_point = vec![Point::new(0.0, 1.0), Point::new(-0.8, -0.6), Point::new(0.8, -0.6)];
    for points in [on_a_line(&[0.0, 1.0, 2.0]), on_a_line(&[0.0, 2.0]), triple_point] {
        let solution = solve(&network(&points), Goal::WorstHops { k: 1 }, Sites::Anywhere).unwrap();
        assert_eq!((solution.objective, solution.is_optimal()), (1.0, true));
    }
}

#[test]
fn no_hops_take_a_gateway_on_every_node() {
    let network = network(&on_a_line(&[0.0, 0.0, 5.0]));
    let objective = |goal| solve(&network, goal, Sites::Anywhere).unwrap().objective;
    assert_eq!(objective(Goal::WorstHops { k: 3 }), 0.0);
    assert_eq!(objective(Goal::WorstHops { k: 2 }), 1.0);
    assert_eq!(objective(Goal::FewestGateways { max_hops: 0 }), 3.0);
    assert_eq!(objective(Goal::FewestGateways { max_hops: u32::MAX }), 2.0);
    assert_eq!(objective(Goal::WorstHops { k: usize::MAX }), 0.0);
}

#[test]
fn too_few_gateways_blame_the_small_parts() {
    let network = network(&on_a_line(&[0.0, 1.0, 2.0, 10.0, 12.0, 20.0]));
    let Err(Error::Infeasible { reason, nodes, .. }) =
        solve(&network, Goal::WorstHops { k: 2 }, Sites::Anywhere)
    else {
        panic!("three parts need three gateways");
    };
    assert!(matches!(reason, Infeasible::TooFewSites { needed: 3, enough: 3, .. }));
    assert_eq!(nodes, [5]);
}

#[test]
fn an_unreached_node_gets_the_range_that_would_help() {
    let (network, sites) = (network(&on_a_line(&[0.0, 1.0, 2.5])), on_a_line(&[-0.5]));
    let answer = solve(&network, Goal::FewestGateways { max_hops: 3 }, Sites::Given(&sites));
    let Err(Error::Infeasible {
        reason: Infeasible::Unreachable { range_needed: Some(range), .. },
        nodes,
        ..
    }) = answer
    else {
        panic!("{answer:?}");
    };
    assert_eq!(nodes, [2]);
    assert!((1.5..1.502).contains(&range), "{range}");
}

#[test]
fn a_gateway_across_the_date_line_lies_beside_its_nodes() {
    let points = vec![Point::new(179.999, -16.8), Point::new(-179.999, -16.8)];
    let network =
        Network::from_points(points, LinkRule::new(Coords::LonLat, 150.0).unwrap()).unwrap();
    let solution = solve(&network, Goal::WorstHops { k: 1 }, Sites::Anywhere).unwrap();
    assert!(solution.plan.gateways[0].position.unwrap().x.abs() > 179.9999);
}

#[test]
fn a_graph_without_positions_is_planned_on_its_nodes() {
    let ring = Network::from_graph(
        Graph::from_edges(700, (0..700).map(|node| (node, (node + 1) % 700))).unwrap(),
    );
    let solution = solve(&ring, Goal::FewestGateways { max_hops: 50 }, Sites::Nodes).unwrap();
    assert_eq!((solution.objective, solution.is_optimal()), (7.0, true));
}

#[test]
fn a_sweep_gives_what_separate_runs_give() {
    let network = scattered(700);
    let by_hops = [7, 4, 5].map(|max_hops| Goal::FewestGateways { max_hops });
    let goals = [by_hops, [700, 2, 4].map(|k| Goal::WorstHops { k })].concat();
    let points =
        gateways::sweep(&Problem::new(&network, goals[0]), &goals, &Control::new()).unwrap();
    for (goal, point) in goals.into_iter().zip(points) {
        let (point, alone) = (point.unwrap(), solve(&network, goal, Sites::Anywhere).unwrap());
        assert_eq!(
            gateways::check(&Problem::new(&network, goal), &point.plan),
            Ok(alone.objective)
        );
        assert!(point.is_optimal());
    }
}

#[test]
fn a_cancelled_run_still_gives_a_valid_plan() {
    let (network, control) = (scattered(2000), Control::new());
    control.cancel();
    for goal in [Goal::WorstHops { k: 9 }, Goal::FewestGateways { max_hops: 4 }] {
        let problem = Problem::new(&network, goal);
        let solution = gateways::auto(&problem, &control).unwrap();
        assert_eq!(gateways::check(&problem, &solution.plan), Ok(solution.objective));
        assert!(!solution.is_optimal());
    }
}

#[test]
fn one_thread_repeats_itself_and_its_reports_close_in() {
    let network = scattered(900);
    for goal in [Goal::WorstHops { k: 5 }, Goal::FewestGateways { max_hops: 6 }] {
        let reports = Arc::new(Mutex::new(Vec::new()));
        let heard = Arc::clone(&reports);
        let control = Control::new()
            .with_threads(1)
            .with_progress(move |report| heard.lock().unwrap().push(report));
        let solution = gateways::auto(&Problem::new(&network, goal), &control).unwrap();
        assert_eq!(solution, solve(&network, goal, Sites::Anywhere).unwrap());

        let reports = reports.lock().unwrap();
        assert!(reports.len() > 2);
        assert!(
            reports
                .is_sorted_by(|a, b| a.objective >= b.objective && a.lower_bound <= b.lower_bound)
        );
    }
}
