//! `udg dominate`.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, line_of};

const PRICED: &str = "id,x,y,cost\na,0,0,1.5\nb,1,0,9\nc,2,0,1\nd,3,0,9\nfar,50,0,2\n";

fn site_ids(plan: &Value) -> Vec<&str> {
    plan["sites"].as_array().unwrap().iter().map(|site| site["id"].as_str().unwrap()).collect()
}

#[test]
fn a_line_is_dominated_plainly_or_by_a_backbone() {
    let sandbox = Sandbox::with("line.csv", line_of(6));
    let plan = sandbox.plan("dominate line.csv --range 1");
    assert_eq!((site_ids(&plan), &plan["status"]), (vec!["n1", "n4"], &json!("optimal")));
    assert_eq!((&plan["nodes"][0]["hops"], &plan["nodes"][1]["hops"]), (&json!(1), &json!(0)));
    let plan = sandbox.plan("dominate line.csv --range 1 --connected");
    assert_eq!((site_ids(&plan), &plan["lower_bound"]), (vec!["n1", "n2", "n3", "n4"], &json!(4)));
}

#[test]
fn weights_change_the_choice_in_each_component() {
    let sandbox = Sandbox::with("nodes.csv", PRICED);
    let plan = sandbox.plan("dominate nodes.csv --range 1 --weight cost");
    assert_eq!((site_ids(&plan), &plan["objective"]), (vec!["a", "c", "far"], &json!(4.5)));
    let plan = sandbox.plan("dominate nodes.csv --range 1 --weight cost --connected");
    assert_eq!((site_ids(&plan), &plan["objective"]), (vec!["b", "c", "far"], &json!(12)));
}

#[test]
fn every_algorithm_states_its_guarantee() {
    let sandbox = Sandbox::with("nodes.csv", PRICED);
    for (options, factor) in [
        ("greedy", "1.83"),
        ("squares", "32"),
        ("blocks", "2"),
        ("blocks --shifts 1", "4"),
        ("blocks -t 1 --connected", "13"),
    ] {
        let plan = sandbox
            .plan(&format!("dominate nodes.csv --range 1 --weight cost --algorithm {options}"));
        assert!(plan["guarantee"].as_str().unwrap().contains(factor), "{plan}");
    }
    sandbox.run("dominate nodes.csv --range 1 --shifts 2").fails(2, &["--shifts", "blocks"]);
}

#[test]
fn graphs_and_measured_links_need_no_range() {
    let sandbox = Sandbox::with("star.gr", "c a star and a loner\np ds 5 3\n1 2\n2 3\n2 4\n");
    assert_eq!(site_ids(&sandbox.plan("dominate star.gr")), ["2", "5"]);
    sandbox.run("dominate star.gr --algorithm squares").fails(2, &["squares"]);
    sandbox.write("line.csv", line_of(3));
    sandbox.write("links.csv", "source,target\nn0,n1\nn0,n2\n");
    assert_eq!(site_ids(&sandbox.plan("dominate line.csv --links links.csv")), ["n0"]);
}

#[test]
fn verify_rejects_tampered_plans() {
    let sandbox = Sandbox::with("line.csv", line_of(6));
    let plan = sandbox.plan("dominate line.csv --range 1");
    for (pointer, value, phrase) in [
        ("/nodes/0/site", json!(1), "not linked"),
        ("/nodes/0/site", Value::Null, "no dominator"),
        ("/nodes/0/hops", json!(0), "hops"),
        ("/sites/0/node", Value::Null, "no node"),
        ("/settings/connected", json!(true), "cut off"),
        ("/objective", json!(1), "objective"),
    ] {
        let mut plan = plan.clone();
        *plan.pointer_mut(pointer).unwrap() = value;
        sandbox.verify("line.csv", &plan).fails(1, &[phrase]);
    }
}
