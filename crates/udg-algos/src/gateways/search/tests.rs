//! The stages that only hard or vast networks reach, run on small ones.

use udg_geom::generate;

use super::greedy::Greedy;
use super::polish::polish;
use super::pursuit::Pursuit;
use super::recentre::recentre;
use super::supply::{Pick, Supply};
use super::task::Task;
use crate::gateways::{self, Goal, Problem, Sites, finish};
use crate::{Control, Coords, LinkRule, Network};

fn uniform(count: usize, degree: f64) -> Network {
    let points = generate::uniform(count, generate::side_for_degree(count, degree), 3);
    Network::from_points(points, LinkRule::new(Coords::Planar, 1.0).unwrap()).unwrap()
}

/// The objective that the checker gives to `picks`.
fn checked(problem: &Problem, supply: &Supply, picks: &[Pick], max_hops: u32) -> f64 {
    let plan = finish::plan(problem, supply.gateways(picks), max_hops, &Control::new());
    gateways::check(problem, &plan).unwrap()
}

#[test]
fn polishing_in_patches_keeps_a_plan_valid_and_shrinks_it() {
    let network = uniform(6000, 12.0);
    let kept = [network.points().unwrap()[7]];
    for (sites, redundancy, threads) in
        [(Sites::Anywhere, 1, 1), (Sites::Nodes, 2, 2), (Sites::Anywhere, 2, 3)]
    {
        let problem = Problem::new(&network, Goal::FewestGateways { max_hops: 2 });
        let problem = problem.with_sites(sites).with_redundancy(redundancy).with_kept(&kept);
        let (supply, control) =
            (Supply::new(&problem).unwrap(), Control::new().with_threads(threads));
        let task = Task::whole(&supply, 2);
        let first = Greedy::new(&supply).complete(&task, Vec::new());
        assert!(first.picks.len() > 200 && first.hopeless.is_empty(), "more than one patch");

        let mut pursuit = Pursuit::new(&supply, task, first.causes, Vec::new());
        pursuit.model.is_final = threads > 1;
        pursuit.prepare(&control).unwrap();
        let polished = polish(&pursuit.model, &first.picks, 5, &control);
        assert!(checked(&problem, &supply, &polished, 2) < 0.95 * first.picks.len() as f64);
    }
}

#[test]
fn the_relaxation_with_witnesses_all_over_is_a_close_bound() {
    let (network, control) = (uniform(900, 12.0), Control::new());
    let problem = Problem::new(&network, Goal::FewestGateways { max_hops: 5 });
    let optimum = gateways::auto(&problem, &control).unwrap().objective;
    let supply = Supply::new(&problem).unwrap();
    let mut pursuit = Pursuit::new(&supply, Task::whole(&supply, 5), Vec::new(), Vec::new());
    pursuit.saturate(optimum as usize);
    pursuit.prepare(&control).unwrap();
    let (bound, rows) = (pursuit.relax(&control).unwrap(), pursuit.model.witnesses().len());
    assert!((0.7 * optimum..=optimum).contains(&bound));

    pursuit.watch_hardest(200);
    pursuit.prepare(&control).unwrap();
    assert!((200..=rows + 200).contains(&pursuit.model.witnesses().len()));
    assert!((bound..=optimum).contains(&pursuit.relax(&control).unwrap()));
}

#[test]
fn recentring_comes_near_the_optimum_from_one_gateway() {
    let (network, control) = (uniform(3000, 16.0), Control::new());
    for sites in [Sites::Anywhere, Sites::Nodes] {
        let problem = Problem::new(&network, Goal::WorstHops { k: 4 }).with_sites(sites);
        let optimum = gateways::auto(&problem, &control).unwrap().objective;
        let supply = Supply::new(&problem).unwrap();
        let first = Greedy::new(&supply).complete(&Task::whole(&supply, 3000), Vec::new()).picks;
        let spread = recentre(&supply, first, 4, &control);
        assert!(checked(&problem, &supply, &spread, 3000) <= optimum + 3.0);
    }
}
