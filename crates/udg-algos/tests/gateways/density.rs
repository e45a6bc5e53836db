//! Networks whose links are never listed.

use udg_algos::gateways::{self, Goal, Problem, Sites};
use udg_algos::{Control, Coords, Error, LinkRule, Network, Point, cover, dominate};
use udg_geom::generate;

fn dense(count: usize, range: f64) -> (Vec<Point>, LinkRule, Network) {
    let (points, rule) =
        (generate::uniform(count, 10.0, 1), LinkRule::new(Coords::Planar, range).unwrap());
    (points.clone(), rule, Network::from_points_lazily(points, rule).unwrap())
}

fn stopped() -> Control {
    let control = Control::new();
    control.cancel();
    control
}

#[test]
fn the_counts_are_those_of_the_list() {
    for range in [0.15, 0.4, 3.0, 20.0] {
        let (points, rule, lazy) = dense(1500, range);
        let listed = Network::from_points(points, rule).unwrap();
        assert_eq!(
            (lazy.link_count(), lazy.degrees()),
            (listed.graph().edge_count(), listed.degrees())
        );
        assert_eq!(lazy.components(), listed.components());
        assert_eq!(lazy.graph(), listed.graph());
    }
}

#[test]
fn a_run_that_is_stopped_at_once_has_a_plan_under_every_constraint() {
    let given = generate::uniform(400, 10.0, 2);
    for range in [3.0, 20.0] {
        let (_, _, network) = dense(3000, range);
        let fewest = Problem::new(&network, Goal::FewestGateways { max_hops: 2 });
        for problem in [
            fewest,
            fewest.with_sites(Sites::Given(&given)).with_redundancy(2).with_leave_out(30),
            fewest.with_kept(&given[..2]).with_capacity(70),
            fewest
                .with_sites(Sites::Nodes)
                .with_capacity(300)
                .with_redundancy(2)
                .with_relay_load(1),
            Problem::new(&network, Goal::WorstHops { k: 3 }).with_sites(Sites::Nodes),
            Problem::new(&network, Goal::TotalHops { k: 4 }),
        ] {
            let solution = gateways::auto(&problem, &stopped()).unwrap();
            assert_eq!(gateways::check(&problem, &solution.plan), Ok(solution.objective));
        }
    }
}

#[test]
fn where_all_hear_all_the_optimum_is_a_matter_of_counting() {
    let (_, _, network) = dense(4000, 20.0);
    let solve = |problem: Problem| {
        let solution = gateways::auto(&problem, &Control::new())?;
        assert_eq!(gateways::check(&problem, &solution.plan), Ok(solution.objective));
        assert!(solution.is_optimal());
        Ok::<_, Error>(solution.objective)
    };
    let fewest = Problem::new(&network, Goal::FewestGateways { max_hops: 1 });
    assert_eq!(solve(fewest.with_redundancy(3)), Ok(3.0));
    assert_eq!(solve(fewest.with_capacity(7)), Ok(572.0));
    assert_eq!(solve(Problem::new(&network, Goal::TotalHops { k: 25 })), Ok(3975.0));
    let few = [Point::new(1.0, 1.0); 3];
    let found = solve(fewest.with_sites(Sites::Given(&few)).with_capacity(1000));
    assert!(matches!(found, Err(Error::Infeasible { .. })), "{found:?}");
}

#[test]
fn losses_and_margins_are_those_of_the_definitions() {
    let (points, rule, network) = dense(900, 1.6);
    let problem = Problem::new(&network, Goal::FewestGateways { max_hops: 2 });
    let plan = gateways::auto(&problem, &stopped()).unwrap().plan;
    let hops_from = |spots: Vec<Point>| {
        let (mut hops, mut layer) = (vec![None; points.len()], spots);
        for depth in 1..20 {
            let is_new = |&node: &usize| {
                hops[node].is_none() && layer.iter().any(|&at| rule.links(at, points[node]))
            };
            let new: Vec<usize> = (0..points.len()).filter(is_new).collect();
            new.iter().for_each(|&node| hops[node] = Some(depth));
            layer = new.into_iter().map(|node| points[node]).collect();
        }
        hops
    };
    let spots: Vec<Point> = plan.gateways.iter().map(|gateway| gateway.position.unwrap()).collect();
    let (losses, margins) =
        (gateways::losses(&problem, &plan).unwrap(), gateways::margins(&problem, &plan).unwrap());
    assert!(spots.len() > 3);
    for (index, &spot) in spots.iter().enumerate() {
        let hops = hops_from([&spots[..index], &spots[index + 1..]].concat());
        assert_eq!(losses[index].over_limit, hops.iter().filter(|hops| **hops > Some(2)).count());
        assert_eq!(losses[index].worst_hops, hops.into_iter().max().flatten());
        let direct = plan.routes.iter().zip(&points).filter(|(route, _)| {
            route.is_some_and(|route| route.gateway == index && route.via.is_none())
        });
        let farthest = direct.map(|(_, at)| (at - spot).norm()).fold(0.0, f64::max);
        assert!(margins[index].is_none_or(|margin| (margin - (1.6 - farthest)).abs() < 1e-8));
    }
}

#[test]
fn discs_and_dominators_are_placed_as_gateways() {
    let (points, rule, network) = dense(4000, 4.0);
    assert!(network.link_count() > 1_500_000);
    let weights: Vec<f64> = (0..points.len()).map(|node| 1.0 + (node * 7 % 10) as f64).collect();
    let problem = dominate::Problem::new(&network).with_weights(&weights);
    let dominators = dominate::auto(&problem, &Control::new()).unwrap();
    assert_eq!(dominate::check(&problem, &dominators.plan), Ok(dominators.objective));

    let free = cover::Problem::new(&points, rule);
    let on_nodes = free.with_sites(cover::Sites::Given(&points)).with_weights(&weights);
    let [free, on_nodes] = [free, on_nodes].map(|problem| {
        let solution = cover::auto(&problem, &Control::new()).unwrap();
        assert_eq!(cover::check(&problem, &solution.plan), Ok(solution.objective));
        solution.lower_bound
    });
    // Three discs cover a square only with a radius of over half its side, and four with 0.354 of it.
    assert_eq!((free, on_nodes, dominators.lower_bound), (Some(4.0), Some(4.0), Some(4.0)));
}
