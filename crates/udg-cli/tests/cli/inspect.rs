use serde_json::json;

use crate::sandbox::{Sandbox, line_of};

#[test]
fn counts_links_and_components_and_finds_the_connecting_range() {
    let sandbox = Sandbox::with("nodes.csv", line_of(4) + "far,5.5,0\ntwin,0,0\n");
    let report = sandbox.json("inspect nodes.csv --range 1");
    assert_eq!(
        report["network"],
        json!({"nodes": 6, "links": 5, "components": 2, "coords": "planar"})
    );
    assert_eq!(report["connecting_range"], 2.5);
    assert_eq!((&report["isolated"], &report["repeated_positions"]), (&json!(1), &json!(1)));
    assert!(sandbox.run("inspect nodes.csv").succeeds().contains("from range 2.5"));
}

#[test]
fn the_largest_component_is_taken_alone_with_a_warning() {
    let sandbox = Sandbox::with("nodes.csv", line_of(4) + "far,9,0\n");
    let report = sandbox.json("inspect nodes.csv --range 1 --largest-component");
    assert_eq!(report["network"]["nodes"], 4);
    assert!(report["warnings"][0].as_str().unwrap().contains("keeps 4 of 5 nodes"));
}

#[test]
fn a_range_must_be_positive() {
    let sandbox = Sandbox::with("nodes.csv", line_of(2));
    for range in ["0", "-1", "NaN", "inf", "3miles"] {
        sandbox.run(&format!("inspect nodes.csv --range {range}")).fails(2, &["positive"]);
    }
}
