//! What `verify` checks for every problem.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, line_of};

#[test]
fn each_tampered_field_is_a_fault() {
    let sandbox = Sandbox::with("nodes.csv", line_of(6) + "far,50,0\n");
    let plan = sandbox.plan("cover nodes.csv --range 1 --sites nodes --largest-component");
    for (field, value, phrase) in [
        ("/objective", json!(3), "objective is given as 3"),
        ("/lower_bound", json!(3), "above the objective"),
        ("/lower_bound", json!(1), "called optimal"),
        ("/lower_bound", Value::Null, "called optimal"),
        ("/problem", json!("sudoku"), "no problem"),
        ("/network/links", json!(9), "the plan's network"),
        ("/settings/largest_component", json!(false), "6 nodes"),
        ("/settings/range", json!("far"), "malformed"),
        ("/nodes", json!([]), "0 nodes"),
        ("/nodes/2/id", json!("other"), "\"n2\" (row 4)"),
        ("/nodes/2/x", json!(2.5), "position"),
        ("/nodes/2/site", json!(7), "no site 7"),
        ("/nodes/2/site", json!(-1), "malformed"),
        ("/nodes/2/via", json!(6), "no node 6"),
        ("/sites/0/node", json!(99), "no node 99"),
        ("/sites/0/x", json!(0.5), "not at the position"),
        ("/sites/0/load", json!(4), "load is given as 4"),
    ] {
        let mut tampered = plan.clone();
        *tampered.pointer_mut(field).unwrap() = value;
        sandbox.verify("nodes.csv", &tampered).fails(1, &[phrase]);
    }
}

#[test]
fn the_reading_options_come_from_the_plan() {
    let sandbox = Sandbox::with("nodes.txt", "p\tq\tr\n47,125\t8,125\tone\n47,126\t8,125\ttwo\n");
    let plan = sandbox.plan("cover nodes.txt --range 1km --lon p --lat q --swap-axes --id r");
    assert_eq!((&plan["nodes"][1]["id"], &plan["nodes"][1]["x"]), (&json!("two"), &json!(8.125)));
    assert_eq!(plan["settings"]["range"], 1000.0);
}

#[test]
fn what_is_no_plan_is_bad_input() {
    let sandbox = Sandbox::with("nodes.csv", line_of(2));
    sandbox.run("verify nodes.csv nodes.csv").fails(2, &["not a plan"]);
    sandbox.verify("nodes.csv", &json!({"format": "udg-plan/9"})).fails(2, &["udg-plan/9"]);
    sandbox.run("verify nodes.csv absent.json").fails(2, &["absent.json"]);
}
