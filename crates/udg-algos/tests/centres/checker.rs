//! The checker finds each way to spoil a plan.

use udg_algos::centres::{self, Metric, Plan, Problem, Service};
use udg_algos::{Control, Network, WeightedGraph};

#[test]
fn spoilt_plans_are_faults() {
    let lengths = [(0, 1, 1.0), (1, 2, 1.0), (2, 3, 0.0), (3, 4, 5.0), (4, 5, 1.0)];
    let network = Network::from_weighted_graph(WeightedGraph::from_edges(6, lengths).unwrap());
    let plain = Problem::new(Metric::Path(&network), 2);
    let good = centres::farthest_first(&plain, &Control::new()).unwrap().plan;
    assert_eq!((&good.centres[..], centres::check(&plain, &good)), (&[0, 5][..], Ok(2.0)));
    type Spoiler = fn(&mut Plan);
    let spoilers: [(Spoiler, &str); 8] = [
        (|plan| plan.centres.push(3), "k is 2"),
        (|plan| plan.centres[1] = 0, "twice"),
        (|plan| plan.centres[1] = 6, "no site"),
        (|plan| plan.assignments.truncate(5), "assigned"),
        (|plan| plan.assignments[1].centre = 2, "does not exist"),
        (|plan| plan.assignments[2].distance = 1.0, "from its centre"),
        (|plan| plan.assignments[2].via = Some(99), "route"),
        (|plan| plan.assignments[2].via = Some(3), "circle"),
    ];
    for (spoil, words) in spoilers {
        let mut plan = good.clone();
        spoil(&mut plan);
        let fault = centres::check(&plain, &plan).unwrap_err();
        assert!(fault.reason.contains(words), "{fault}");
    }

    let exempting = plain.with_service(Service::Neighbours(2));
    let mut plan = centres::bottleneck(&exempting, &Control::new()).unwrap().plan;
    assert!(centres::check(&exempting, &plan).is_ok());
    assert!(centres::check(&plain.with_service(Service::Reliable(2)), &plan).is_err());
    plan.choices.iter_mut().for_each(|list| *list = vec![list[0]; 2]);
    assert!(centres::check(&exempting, &plan).unwrap_err().reason.contains("1 of the 2"));
}
