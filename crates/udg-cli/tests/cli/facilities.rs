use serde_json::json;

use crate::sandbox::{Sandbox, line_of};

const BATTERIES: &str = "id,x,y,drain\na,0,0,2\nb,1,0,9\nc,2,0,2\n";

#[test]
fn each_option_changes_the_optimum_as_it_should() {
    let sandbox = Sandbox::with("n.csv", BATTERIES);
    sandbox.write("depots.csv", "id,x,y,rent\nwest,-1,0,1\nmid,1,0,7\n");
    sandbox.write("links.csv", "from,to\na,c\nb,c\n");
    for (options, cost) in [
        ("--range 1 --open-cost 3", 5),
        ("--range 1 --open-cost drain", 5),
        ("--range 1 --open-cost drain --connected", 11),
        ("--range 2 --open-cost drain --link-cost 2,3", 6),
        ("--range 1 --open-cost 10 --reach path", 12),
        ("--range 1 --open-cost rent --reach path --sites depots.csv", 7),
        ("--range 1 --open-cost rent --sites depots.csv", 9),
        ("--links links.csv --open-cost 10", 13),
    ] {
        let plan = sandbox.plan(&format!("facilities n.csv {options}"));
        assert_eq!(
            (&plan["objective"], &plan["status"]),
            (&json!(cost), &json!("optimal")),
            "{options}"
        );
    }
}

#[test]
fn both_matrix_formats_are_solved() {
    let sandbox = Sandbox::with("a.txt", "2 3\n0 3.\n0 3.\n1 0 5\n1 1 1\n1 6 0\n");
    sandbox.write("b.txt", "FILE: b\n2 3 0\n1 3 0 1 6\n2 3 5 1 0\n");
    for line in ["a.txt --input-format orlib-ufl", "b.txt --input-format ufllib"] {
        let plan = sandbox.plan(&format!("facilities {line}"));
        assert_eq!((&plan["objective"], &plan["lower_bound"]), (&json!(7), &json!(7)));
        sandbox.run(&format!("facilities {line} --open-cost 1")).fails(2, &["--open-cost"]);
    }
}

#[test]
fn bad_costs_name_their_row() {
    for bad in ["-1", "", "NaN", "inf", "low"] {
        let sandbox = Sandbox::with("n.csv", BATTERIES.replace(",9", &format!(",{bad}")));
        sandbox.run("facilities n.csv --range 1 --open-cost drain").fails(2, &["row 3", "drain"]);
    }
}

#[test]
fn options_that_make_no_sense_are_refused() {
    let sandbox = Sandbox::with("n.csv", BATTERIES);
    for (options, phrase) in [
        ("", "--open-cost"),
        ("--open-cost -4", "negative"),
        ("--open-cost 1 --link-cost 2", "two finite numbers"),
        ("--open-cost 1 --reach path --link-cost 1,2", "--reach direct"),
        ("--open-cost 1 --reach path --connected", "--reach direct"),
        ("--open-cost 1 --sites anywhere", "--sites"),
    ] {
        sandbox.run(&format!("facilities n.csv --range 1 {options}")).fails(2, &[phrase]);
    }
    sandbox.write("far.csv", "x,y\n-1,0\n");
    sandbox.run("facilities n.csv --range 1 --open-cost 1 --sites far.csv").fails(3, &["row 4"]);
}

#[test]
fn verify_finds_a_changed_plan() {
    let sandbox = Sandbox::with("n.csv", line_of(5));
    let plan = sandbox.plan("facilities n.csv --range 1 --open-cost 10 --reach path");
    for (pointer, value) in [
        ("/nodes/0/cost", json!(1)),
        ("/nodes/0/via", json!(null)),
        ("/sites/0/cost", json!(1)),
        ("/settings/open_cost", json!(11)),
        ("/settings/reach", json!("direct")),
    ] {
        let mut changed = plan.clone();
        *changed.pointer_mut(pointer).unwrap() = value;
        sandbox.verify("n.csv", &changed).fails(1, &[]);
    }
}
