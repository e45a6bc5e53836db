//! The checker finds every kind of fault.

use udg_algos::relays::ForwardingSet;

use super::*;

#[test]
fn each_fault_is_named() {
    let network = linked(7, &[(0, 1), (0, 2), (0, 3), (0, 4), (1, 5), (2, 5), (3, 6)]);
    let problem =
        Problem::new(&network).with_sources(&[0]).with_willingness(&[3, 3, 3, 0, 7, 3, 3]);
    let check = |problem: &Problem, source, relays: &[Node], unreached: &[Node]| {
        let set = ForwardingSet::new(source, relays.to_vec(), unreached.to_vec());
        relays::check(problem, &Plan::new(vec![set])).map_err(|fault| fault.reason)
    };
    assert_eq!(check(&problem, 0, &[1, 4], &[6]), Ok(2.0));
    for (verdict, words) in [
        (check(&problem, 1, &[1, 4], &[6]), "one set for each source"),
        (check(&problem, 0, &[1, 1, 4], &[6]), "repeated"),
        (check(&problem, 0, &[1, 4, 99], &[6]), "not a neighbour"),
        (check(&problem, 0, &[1, 3, 4], &[6]), "never willing"),
        (check(&problem, 0, &[1], &[6]), "always willing"),
        (check(&problem, 0, &[4], &[6]), "node 5 hears 0"),
        (check(&problem.with_coverage(3), 0, &[1, 4], &[6]), "hears 1 of its relays, not 2"),
        (check(&problem, 0, &[1, 4], &[]), "no willing neighbour"),
    ] {
        assert!(verdict.as_ref().is_err_and(|reason| reason.contains(words)), "{verdict:?}");
    }
}
