//! The commands of the walkthrough, as they stand in the docs.

use serde_json::Value;

use crate::sandbox::Sandbox;

const PAGE: &str = include_str!("../../../../docs/walkthrough.md");
const TOWN: &str = include_str!("../../../../datasets/town.csv");

#[test]
fn its_commands_lead_to_a_verified_plan_and_a_map() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("datasets")).unwrap();
    sandbox.write("datasets/town.csv", TOWN);
    for line in PAGE.lines().filter_map(|line| line.strip_prefix("udg ")) {
        let hurry = if line.contains("--max-hops") { "--time-limit 1" } else { "" };
        sandbox.run(&format!("{line} {hurry}")).succeeds();
    }

    let plan: Value = serde_json::from_str(&sandbox.read("plan.json")).unwrap();
    assert_eq!(
        (&plan["network"]["nodes"], &plan["network"]["components"]),
        (&3000.into(), &2.into())
    );
    for site in plan["sites"].as_array().unwrap() {
        assert!(site["load"].as_u64().unwrap() <= 250);
        assert_eq!([&site["if_lost"]["cut_off"], &site["if_lost"]["over_limit"]], [0, 0]);
    }
    for (map, end) in [("hops.svg", "</svg>"), ("plan.html", "</html>"), ("poles.svg", "</svg>")] {
        assert!(sandbox.read(map).contains(end), "{map}");
    }
}
