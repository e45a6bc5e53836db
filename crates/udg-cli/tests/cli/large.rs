//! Inputs so large that `auto` renumbers their nodes, which must not show in the plan.

use std::fmt::Write;

use serde_json::Value;

use crate::sandbox::Sandbox;

const PATHS: usize = 1001;
const LENGTH: usize = 50;

/// Equal paths side by side, in rows of random order. Each node's id is its place in the file.
fn shuffled_paths() -> (Sandbox, Vec<(usize, usize)>) {
    let mut places: Vec<_> = (0..PATHS * LENGTH).map(|at| (at % LENGTH, at / LENGTH * 3)).collect();
    fastrand::Rng::with_seed(1).shuffle(&mut places);
    let mut text = String::from("id,x,y,cost\n");
    for (id, (x, y)) in places.iter().enumerate() {
        writeln!(text, "{id},{x},{y},{}", 1 + id % 3).unwrap();
    }
    (Sandbox::with("paths.csv", text), places)
}

/// The plan of `line`, once it is verified and seen to have the file's order.
#[track_caller]
fn plan(sandbox: &Sandbox, line: &str) -> Value {
    let plan = sandbox.plan(&format!("{line} --first-plan --time-limit 600"));
    let id = |node: &Value| node["id"].as_str().unwrap().parse::<usize>().unwrap();
    assert!(plan["nodes"].as_array().unwrap().iter().map(id).is_sorted());
    plan
}

#[test]
fn gateways_name_their_nodes_and_routes_in_the_files_order() {
    let (sandbox, places) = shuffled_paths();
    sandbox.write("kept.csv", format!("x,y\n{},{}\n", places[7].0, places[7].1));
    let options = "--range 1 --max-hops 9 --sites nodes --site-cost cost --keep kept.csv";
    let plan = plan(&sandbox, &format!("gateways paths.csv {options}"));
    assert_eq!(plan["sites"][0]["node"], 7);
    assert_eq!(plan["settings"]["keep"]["nodes"][0], 7);
}

#[test]
fn relays_are_listed_in_the_files_order() {
    let plan = plan(&shuffled_paths().0, "relays paths.csv --range 1 --broadcast 12345");
    assert_eq!(plan["details"]["broadcast"]["origin"], 12345);
}

#[test]
fn of_equal_parts_the_first_in_the_file_is_the_largest() {
    let (sandbox, places) = shuffled_paths();
    sandbox.write("sites.csv", format!("x,y\n3,{0}\n40,{0}\n", places[0].1));
    for question in [
        "dominate paths.csv --weight cost",
        "cover paths.csv --sites nodes",
        "centres paths.csv -k 2 --metric path --sites sites.csv",
        "facilities paths.csv --open-cost cost --reach path",
    ] {
        let plan = plan(&sandbox, &format!("{question} --range 1 --largest-component"));
        assert_eq!(plan["nodes"].as_array().unwrap().len(), LENGTH);
        assert_eq!(plan["nodes"][0]["id"], "0");
    }
}

#[test]
fn messages_begin_with_the_first_row_at_fault() {
    let (sandbox, _) = shuffled_paths();
    sandbox.write("bad.csv", sandbox.read("paths.csv").replace(",3\n", ",dear\n"));
    let message = sandbox.run("dominate bad.csv --range 1 --weight cost").stderr;
    assert!(message.contains("row 4: column"), "{message}");

    sandbox.write("far.csv", "x,y\n-9,-9\n");
    let message = sandbox.run("cover paths.csv --range 1 --sites far.csv").stderr;
    assert!(message.contains(r#"to blame: "0" (row 2), "1" (row 3)"#), "{message}");
}
