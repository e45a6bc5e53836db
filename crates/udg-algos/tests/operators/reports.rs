//! Routes, margins and losses of plans, against searches from one gateway at a time.

use fastrand::Rng;
use udg_algos::gateways::{self, Goal, Plan};
use udg_algos::{Control, Point};

use crate::brute::{UNREACHED, hops_to, linked};
use crate::cases::{Case, Constraint, network};

/// Calls `judge` with plans of up to 40 nodes, and each gateway's hops to every node.
fn for_each_plan(seed: u64, judge: impl Fn(&Case, &gateways::Problem, &Plan, &[Vec<u32>])) {
    let mut rng = Rng::with_seed(seed);
    let mut judged = 0;
    while judged < 60 {
        let constraints = [Constraint::Keep, Constraint::Redundancy, Constraint::LeaveOut];
        let constraints: Vec<_> = constraints.into_iter().filter(|_| rng.u8(..3) == 0).collect();
        let count = rng.usize(5..40);
        let mut case = Case::draw(&mut rng, count, &constraints);
        case.goal = Goal::FewestGateways { max_hops: rng.u32(1..5) };
        let network = network(&case.points);
        let problem = case.problem(&network);
        let Ok(solution) = gateways::auto(&problem, &Control::new().with_threads(1)) else {
            continue;
        };
        let gateways = solution.plan.gateways.iter();
        let hops = gateways.map(|gateway| {
            hops_to(&case.points, gateway.position.unwrap(), gateway.node.map(|node| node as usize))
        });
        judge(&case, &problem, &solution.plan, &hops.collect::<Vec<_>>());
        judged += 1;
    }
}

#[test]
fn routes_lead_to_a_nearest_gateway() {
    for_each_plan(1, |case, _, plan, hops| {
        for (node, route) in plan.routes.iter().enumerate() {
            let nearest = hops.iter().map(|hops| hops[node]).min();
            assert!(route.is_none_or(|route| Some(route.hops) == nearest), "node {node}: {case:?}");
        }
    });
}

#[test]
fn losses_are_those_of_removing_each_gateway() {
    for_each_plan(2, |case, problem, plan, hops| {
        let Goal::FewestGateways { max_hops } = case.goal else { unreachable!() };
        for (lost, loss) in gateways::losses(problem, plan).unwrap().into_iter().enumerate() {
            let served = (0..case.points.len()).filter(|&node| plan.routes[node].is_some());
            let left = || (0..hops.len()).filter(|&gateway| gateway != lost);
            let after = served
                .map(|node| left().map(|gateway| hops[gateway][node]).fold(UNREACHED, u32::min));
            let (reached, cut_off): (Vec<u32>, Vec<u32>) =
                after.partition(|&hops| hops < UNREACHED);
            let over_limit = reached.iter().filter(|&&hops| hops > max_hops).count();
            let expected = (cut_off.len(), over_limit, reached.into_iter().max());
            assert_eq!((loss.cut_off, loss.over_limit, loss.worst_hops), expected, "{case:?}");
        }
    });
}

#[test]
fn a_gateway_may_move_by_its_margin_and_no_further() {
    for_each_plan(3, |case, problem, plan, _| {
        for (index, margin) in gateways::margins(problem, plan).unwrap().into_iter().enumerate() {
            let Some(margin) = margin else { continue };
            let position = plan.gateways[index].position.unwrap();
            let is_valid_at = |length: f64, from: Point| {
                let away =
                    (position - from).try_normalize(0.0).unwrap_or(Point::new(1.0, 0.0).coords);
                let mut moved = plan.clone();
                moved.gateways[index].position = Some(position + away * length);
                gateways::check(problem, &moved).is_ok()
            };
            let heard = || case.points.iter().copied().filter(|&point| linked(point, position));
            assert!(heard().all(|point| is_valid_at(margin, point)), "{case:?}");
            let breaks = heard().any(|point| !is_valid_at(margin + 1e-6, point));
            assert!(breaks || case.redundancy > 1, "{case:?}");
        }
    });
}
