use serde_json::json;

use crate::sandbox::Sandbox;

const CHAIN: &str = "id,start,end\na,0,1\nb,1,3\nc,3,4\n";

#[test]
fn a_longer_gateway_saves_a_hop() {
    let sandbox = Sandbox::with("line.csv", CHAIN);
    for (options, hops) in [("", 2), ("--algorithm greedy", 2), ("--range 2", 1)] {
        let plan = sandbox.plan(&format!("intervals line.csv -k 1 {options}"));
        assert_eq!((&plan["objective"], &plan["status"]), (&json!(hops), &json!("optimal")));
    }
    assert!(sandbox.run("intervals line.csv -k 1").succeeds().contains("within 2 hops"));
}

#[test]
fn gateways_on_the_intervals_are_no_hops_away() {
    let sandbox = Sandbox::with("line.csv", "start,end\n0,1\n5,6\n");
    let plan = sandbox.plan("intervals line.csv -k 2");
    assert_eq!((&plan["objective"], &plan["sites"][1]["node"]), (&json!(0), &json!(1)));
}

#[test]
fn a_gap_too_wide_names_the_intervals_beyond_it() {
    let sandbox = Sandbox::with("line.csv", format!("{CHAIN}far,9,10\n"));
    sandbox.run("intervals line.csv -k 1").fails(3, &["far", "-k 2"]);
}

#[test]
fn verify_finds_a_stretched_gateway() {
    let sandbox = Sandbox::with("line.csv", CHAIN);
    let mut plan = sandbox.plan("intervals line.csv -k 1");
    plan["sites"][0]["start"] = json!(0);
    sandbox.verify("line.csv", &plan).fails(1, &["not 1 long"]);
}
