use serde_json::{Value, json};

use crate::sandbox::{Sandbox, line_of};

fn column(report: &Value, field: &str) -> Value {
    report["points"].as_array().unwrap().iter().map(|point| point[field].clone()).collect()
}

#[test]
fn each_point_is_what_a_run_of_its_own_gives() {
    let sandbox = Sandbox::with("nodes.csv", line_of(15));
    for (swept, options) in
        [("--max-hops", ""), ("-k", "--sites nodes"), ("--max-hops", "--capacity 6 --leave-out 1")]
    {
        let report = sandbox.json(&format!("sweep nodes.csv --range 1 {swept} 1..4 {options}"));
        let alone = |value| {
            sandbox.json(&format!("gateways nodes.csv --range 1 {swept} {value} {options}"))
        };
        let objectives: Value = (1..=4).map(|value| alone(value)["objective"].clone()).collect();
        assert_eq!(column(&report, "objective"), objectives);
        assert_eq!(column(&report, "lower_bound"), objectives);
    }
}

#[test]
fn a_point_without_a_plan_spoils_no_other() {
    let sandbox = Sandbox::with("nodes.csv", line_of(5) + "far,50,0\n");
    let report = sandbox.json("sweep nodes.csv --range 1 -k 1..3");
    assert_eq!(column(&report, "status"), json!(["infeasible", "optimal", "optimal"]));
    assert_eq!(column(&report, "objective"), json!([null, 2, 1]));
    sandbox.run("sweep nodes.csv --range 1 -k 1").fails(3, &["far"]);
}

#[test]
fn it_writes_tables_and_charts() {
    let sandbox = Sandbox::with("a&b.csv", line_of(9));
    let line = "sweep a&b.csv --range 1 --max-hops 1..2 -o t.csv -o t.json -o c.svg -o c.html";
    let table = sandbox.run(line).succeeds();
    assert!(table.starts_with("2 points for 9 nodes, 2 proved optimal"), "{table}");
    assert!(sandbox.read("t.csv").lines().nth(2).unwrap().starts_with("2,optimal,2,2,2,2,"));
    assert!(sandbox.read("t.json").contains("udg-sweep/1"));
    assert!(sandbox.read("c.svg").contains("<title>hop limit 1: gateways 3</title>"));
    assert!(sandbox.read("c.html").contains("<caption>a&amp;b.csv</caption>"));
}

#[test]
fn bad_ranges_and_formats_are_refused() {
    let sandbox = Sandbox::with("nodes.csv", line_of(4));
    let refusals = [
        ("--max-hops 5..2", "2..5"),
        ("--max-hops two", "6..20"),
        ("-k 1..99999", "1000 points"),
        ("-k 0..2", "-k"),
        ("-k 1..2 -o map.kml", ".csv"),
        ("-k 1..2 --algorithm sectors", "sectors"),
    ];
    for (options, words) in refusals {
        sandbox.run(&format!("sweep nodes.csv --range 1 {options}")).fails(2, &[words]);
    }
}
