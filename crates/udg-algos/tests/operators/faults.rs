//! The checker finds each way to break a plan.

use udg_algos::gateways::{self, Gateway, Goal, Plan, Problem, Route, Sites};
use udg_algos::{Error, Node, Point};

use crate::cases::{line, network};

fn on(node: Node) -> Gateway {
    Gateway::new(Some(Point::new(node.into(), 0.0)), Some(node))
}

/// For six nodes in a line: gateways on 0 and 3, which serve 0 and 1, and 2 to 5.
fn sound() -> Plan {
    let routes =
        [(0, 0, None), (0, 1, None), (1, 1, None), (1, 0, None), (1, 1, None), (1, 2, Some(4))];
    Plan::new(
        vec![on(0), on(3)],
        routes.map(|(gateway, hops, via)| Some(Route::new(gateway, hops, via))).into(),
    )
}

#[track_caller]
fn refuses(problem: Problem, change: impl FnOnce(&mut Plan), words: &str) {
    let mut plan = sound();
    change(&mut plan);
    let fault = gateways::check(&problem, &plan).unwrap_err().to_string();
    assert!(fault.contains(words), "{fault}");
}

#[test]
fn each_goal_has_its_value() {
    let network = network(&line(6));
    let value = |goal| gateways::check(&Problem::new(&network, goal), &sound());
    assert_eq!(value(Goal::WorstHops { k: 3 }), Ok(2.0));
    assert_eq!(value(Goal::TotalHops { k: 2 }), Ok(5.0));
    assert_eq!(value(Goal::FewestGateways { max_hops: 2 }), Ok(2.0));
    assert!(value(Goal::WorstHops { k: 1 }).is_err());
    assert!(value(Goal::FewestGateways { max_hops: 1 }).is_err());
}

#[test]
fn broken_routes() {
    let network = network(&line(6));
    let problem = Problem::new(&network, Goal::WorstHops { k: 2 });
    let changes = [
        (5, Route::new(1, 1, Some(4)), "claims 1 hops"),
        (5, Route::new(1, 1, None), "out of range"),
        (5, Route::new(1, 1, Some(3)), "not linked"),
        (5, Route::new(1, 1, Some(99)), "not linked"),
        (5, Route::new(0, 2, Some(4)), "another gateway"),
        (5, Route::new(2, 2, Some(4)), "does not exist"),
        (4, Route::new(1, 3, Some(5)), "claims 2 hops"),
        (4, Route::new(1, 0, None), "claims 0 hops"),
        (0, Route::new(0, 2, Some(1)), "its own gateway"),
    ];
    for (node, route, words) in changes {
        refuses(problem, |plan| plan.routes[node] = Some(route), words);
    }
    refuses(problem, |plan| plan.routes[5] = None, "has no gateway");
    refuses(problem, |plan| plan.routes.truncate(5), "5 routes for 6 nodes");
    refuses(problem.with_leave_out(1), |plan| plan.routes[4..].fill(None), "only 1 may be");
}

#[test]
fn misplaced_gateways() {
    let (network, kept, given) = (network(&line(6)), line(1), line(4));
    let problem = Problem::new(&network, Goal::FewestGateways { max_hops: 2 });
    refuses(problem, |plan| plan.gateways.push(on(3)), "hosts two");
    refuses(problem, |plan| plan.gateways.push(on(6)), "does not exist");
    refuses(problem, |plan| plan.gateways.push(Gateway::default()), "neither");
    refuses(problem, |plan| plan.gateways[0].position = on(1).position, "position of its node");
    refuses(problem, |plan| plan.gateways[0].kept = true, "not installed");
    refuses(problem.with_kept(&kept), |_| {}, "missing");
    refuses(problem.with_sites(Sites::Nodes), |plan| plan.gateways[0].node = None, "not on a node");

    let problem = problem.with_sites(Sites::Given(&given));
    refuses(problem, |plan| plan.gateways[0].site = Some(1), "allowed site");
    let twice = |plan: &mut Plan| {
        (plan.gateways[0].site, plan.gateways[0].node) = (Some(0), None);
        plan.gateways[1] = plan.gateways[0];
    };
    refuses(problem, twice, "used already");
}

#[test]
fn overloads() {
    let network = network(&line(6));
    let problem = Problem::new(&network, Goal::FewestGateways { max_hops: 2 });
    assert!(gateways::check(&problem.with_capacity(4).with_relay_load(1), &sound()).is_ok());
    refuses(problem.with_capacity(3), |_| {}, "serves 4 nodes");
    refuses(problem.with_relay_load(0), |_| {}, "node 4: relays for 1");
    refuses(problem.with_capacity(4).with_leave_out(1), |plan| plan.routes[4] = None, "left out");
}

#[test]
fn false_redundancy() {
    let network = network(&line(6));
    let problem = |goal| Problem::new(&network, goal).with_redundancy(2);
    let list_both = |plan: &mut Plan| {
        plan.choices = plan
            .routes
            .iter()
            .flatten()
            .map(|route| vec![route.gateway, 1 - route.gateway])
            .collect();
    };
    let mut plan = sound();
    list_both(&mut plan);
    let by_hops = problem(Goal::WorstHops { k: 2 });
    assert_eq!(gateways::check(&by_hops, &plan), Ok(5.0));
    refuses(problem(Goal::FewestGateways { max_hops: 4 }), list_both, "node 5: does not reach");
    refuses(by_hops, |_| {}, "needs a list");
    refuses(by_hops, |plan| plan.choices = vec![vec![0, 0]; 6], "has 1");
    refuses(by_hops, |plan| plan.choices = vec![vec![0, 1]; 6], "first");
}

#[test]
fn reports_refuse_a_plan_for_another_network() {
    let network = network(&line(6));
    let problem = Problem::new(&network, Goal::WorstHops { k: 2 });
    let changes: [fn(&mut Plan); 3] = [
        |plan| plan.gateways[0] = on(6),
        |plan| plan.gateways[0] = Gateway::new(Some(Point::new(f64::NAN, 0.0)), None),
        |plan| plan.routes.truncate(5),
    ];
    for change in changes {
        let mut plan = sound();
        change(&mut plan);
        assert!(matches!(gateways::losses(&problem, &plan), Err(Error::Invalid { .. })));
        assert!(matches!(gateways::margins(&problem, &plan), Err(Error::Invalid { .. })));
    }
}
