use serde_json::json;

use crate::sandbox::{Sandbox, line_of};

#[test]
fn each_form_and_metric_gives_its_optimum() {
    let sandbox = Sandbox::with("nodes.csv", line_of(9));
    sandbox.write("sites.csv", "id,x,y\nnear,4,3\nfar,4,30\nend,0,0\n");
    for (options, objective) in [
        ("-k 3", 1),
        ("-k 1 --metric hops --range 2", 2),
        ("-k 1 --metric path --range 2", 4),
        ("-k 5 --neighbours 2", 1),
        ("-k 4 --neighbors 2", 2),
        ("-k 5 --reliable 2", 2),
        ("-k 1 --sites sites.csv", 5),
        ("-k 2 --sites sites.csv --neighbours 2", 8),
    ] {
        let plan = sandbox.plan(&format!("centres nodes.csv {options}"));
        assert_eq!(
            (&plan["objective"], &plan["status"]),
            (&json!(objective), &json!("optimal")),
            "{options}"
        );
    }
    let both = sandbox.plan("centres nodes.csv -k 2 --sites sites.csv --reliable 2");
    assert_eq!((&both["sites"][0]["node"], &both["sites"][1]["node"]), (&json!(null), &json!(0)));
    assert!(sandbox.run("centers nodes.csv -k 3").succeeds().contains("3 centres serve 9 nodes"));
}

#[test]
fn the_papers_algorithms_state_their_factor_and_bound() {
    let sandbox = Sandbox::with("nodes.csv", line_of(9));
    for (options, factor) in
        [("farthest-first", 2), ("bottleneck", 2), ("bottleneck --reliable 4", 3)]
    {
        let plan = sandbox.plan(&format!("centres nodes.csv -k 4 --algorithm {options}"));
        assert_eq!(plan["guarantee"], format!("at most {factor} times the optimum"));
        assert!(plan["lower_bound"].is_number());
    }
    sandbox
        .run("centres nodes.csv -k 4 --algorithm farthest-first --reliable 2")
        .fails(2, &["auto"]);
}

#[test]
fn benchmark_files_bring_their_own_k_and_metric() {
    let sandbox = Sandbox::with("pmed.txt", "3 3 1\n1 2 1\n2 3 4\n2 1 7\n");
    let plan = sandbox.plan("centres pmed.txt --input-format pmed");
    assert_eq!((&plan["objective"], &plan["sites"][0]["id"]), (&json!(7), &json!("2")));
    sandbox.write("ids.csv", "id\n3\n");
    assert_eq!(
        sandbox.plan("centres pmed.txt --input-format pmed --sites ids.csv")["objective"],
        11
    );
    sandbox.run("centres pmed.txt --input-format pmed --metric euclid").fails(2, &["positions"]);

    sandbox.write(
        "two.tsp",
        "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 2.5 0\n",
    );
    assert_eq!(sandbox.plan("centres two.tsp -k 1 --metric rounded")["objective"], 3);
}

#[test]
fn impossible_requests_say_why() {
    let sandbox = Sandbox::with("nodes.csv", line_of(3) + "far,9,0\n");
    sandbox.run("centres nodes.csv").fails(2, &["-k"]);
    sandbox.run("centres nodes.csv -k 1 --range 1").fails(2, &["--range", "--metric"]);
    sandbox.run("centres nodes.csv -k 1 --metric hops").fails(2, &["--range"]);
    sandbox.run("centres nodes.csv -k 1 --metric hops --range 1").fails(3, &["far", "-k 2"]);
    sandbox.run("centres nodes.csv -k 1 --reliable 2").fails(3, &["2 different sites"]);
}

#[test]
fn verify_finds_a_changed_plan() {
    let sandbox = Sandbox::with("nodes.csv", line_of(9));
    sandbox.write("sites.csv", "x,y\n4,3\n4,30\n");
    let good = sandbox.plan("centres nodes.csv -k 1 --sites sites.csv");
    for (pointer, value) in [("/sites/0/y", 0), ("/sites/0/candidate", 7), ("/nodes/0/distance", 1)]
    {
        let mut plan = good.clone();
        *plan.pointer_mut(pointer).unwrap() = json!(value);
        sandbox.verify("nodes.csv", &plan).fails(1, &[]);
    }
}
