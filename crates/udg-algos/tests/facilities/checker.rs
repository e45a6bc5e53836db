use udg_algos::Point;
use udg_algos::facilities::{Assignment, Plan, Problem, Reach, check};

use crate::brute::network;

type Row = (usize, f64, Option<u32>);

fn plan(facilities: &[usize], rows: [Row; 4]) -> Plan {
    Plan::new(
        facilities.to_vec(),
        rows.map(|(at, cost, via)| Assignment::new(at, cost, via)).into(),
    )
}

#[test]
fn each_kind_of_fault_is_found() {
    // 0 - 1 - 2, and node 3 at the same place as node 2.
    let network = network(&[0.0, 1.0, 2.0, 2.0].map(|x| Point::new(x, 0.0)));
    let direct = Problem::new(&network, &[5.0; 4]);
    let path = direct.with_reach(Reach::Path);
    let (own, next, far) = ((0, 0.0, None), (0, 1.0, None), (0, 2.0, Some(1)));
    let ends = plan(&[0, 2], [own, next, (1, 0.0, None), (1, 0.0, None)]);
    assert_eq!(check(&path, &plan(&[0], [own, next, far, far])), Ok(10.0));
    assert_eq!(check(&direct, &ends), Ok(11.0));

    let faults = [
        (direct, plan(&[0], [own, next, far, far]), "may not use a relay"),
        (path, plan(&[0], [own, next, far, (0, 2.0, None)]), "not linked to its facility"),
        (path, plan(&[0], [own, next, far, (0, 2.0, Some(0))]), "not linked to node 0"),
        (path, plan(&[0], [own, next, far, (0, 1.5, Some(1))]), "pays 2, not 1.5"),
        (path, plan(&[0], [own, next, (0, 0.0, Some(3)), (0, 0.0, Some(2))]), "circle"),
        (path, plan(&[0, 2], [own, next, far, (1, 2.0, Some(1))]), "another facility"),
        (path, plan(&[0], [own, next, far, (1, 2.0, None)]), "not open"),
        (path, plan(&[0, 0], [own, next, far, far]), "twice"),
        (path, plan(&[0, 4], [own, next, far, far]), "no site 4"),
        (direct.with_connected(true), ends, "cut off"),
    ];
    for (problem, plan, phrase) in faults {
        let fault = check(&problem, &plan).unwrap_err();
        assert!(fault.reason.contains(phrase), "{fault} is not about {phrase}");
    }
}
