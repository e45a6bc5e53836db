//! `--links`, and second files of positions.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, line_of};

fn counts(report: &Value) -> [u64; 3] {
    ["nodes", "links", "components"].map(|key| report["network"][key].as_u64().unwrap())
}

#[test]
fn a_table_of_links_replaces_the_range() {
    let sandbox = Sandbox::with("nodes.csv", line_of(4));
    for table in [
        "n0,n3\nn3,n0\nn1,n3\nn1,n1\n",
        "# survey\nn0 n3 0.9\nn3 n1 0.5\n",
        "Survey of May\nrssi;Source;Target\n-70;n0;n3\n-80;n3;n1\n",
        "here,there\nn0,n3\nn1,n3\n",
        r#"[["n0","n3"],["n1","n3"]]"#,
    ] {
        sandbox.write("links", table);
        assert_eq!(counts(&sandbox.json("inspect nodes.csv --links links")), [4, 2, 2], "{table}");
    }
    sandbox.run("inspect nodes.csv --links links --range 1").fails(2, &["--range", "--links"]);
}

#[test]
fn a_link_to_an_unknown_or_repeated_id_names_its_row() {
    let sandbox = Sandbox::with("nodes.csv", line_of(3) + "n2,9,9\n");
    let run = |table: &str| {
        sandbox.write("links.csv", table);
        sandbox.run("inspect nodes.csv --links links.csv")
    };
    run("from,to\nn0,n1\nn1,n7\n").fails(2, &["links.csv, row 3", "\"n7\""]);
    run("n7,n1\nn0,n1\n").fails(2, &["links.csv, row 1", "\"n7\""]);
    run("from,to\nn0,n2\n").fails(2, &["links.csv, row 2", "(row 4)", "(row 5)", "--id"]);
    run("n0\nn1\n").fails(2, &["two columns"]);
}

#[test]
fn a_mesh_map_is_its_own_file_of_links() {
    let node = |id: &str, lat: f64| {
        json!({"node_id": id, "hostname": format!("host-{id}"),
               "location": {"latitude": lat, "longitude": 8.8}})
    };
    let link = |source: &str, target: &str| json!({"source": source, "target": target});
    let map = json!({
        "nodes": [node("a", 53.0), node("b", 53.01), node("c", 53.02), {"node_id": "server"}],
        "links": [link("a", "c"), link("a", "server"), link("b", "gone")],
    });
    let sandbox = Sandbox::with("map.json", map.to_string());
    for ids in ["", "--id hostname"] {
        let plan = sandbox.plan(&format!("relays map.json --links map.json {ids}"));
        assert_eq!(counts(&plan), [3, 1, 2]);
        let warnings = plan["warnings"].to_string();
        assert!(warnings.contains("1 link to nodes without") && warnings.contains("gone"));
    }
}

#[test]
fn with_links_nodes_need_no_positions_and_verify_needs_no_second_file() {
    let sandbox = Sandbox::with("nodes.csv", "name,will\nlone,0\nMain St,3\nb,3\nc,3\n");
    sandbox.write("links.csv", "a,b\nMain St,b\nb,c\n");
    let plan =
        sandbox.json("relays nodes.csv --links links.csv --largest-component --willingness will");
    assert_eq!(plan["nodes"][0]["id"], "Main St");
    assert_eq!((&plan["nodes"][0]["relays"], plan["nodes"][0].get("x")), (&json!([1]), None));
    std::fs::remove_file(sandbox.path("links.csv")).unwrap();
    sandbox.verify("nodes.csv", &plan).succeeds();
}

#[test]
fn sites_may_be_positions_ids_or_the_sites_of_a_plan() {
    let sandbox = Sandbox::with("nodes.csv", line_of(3));
    sandbox.write("roofs.csv", "name,x,y\nnowhere,,\nroof,1,0\n");
    sandbox.write("ids.txt", "n1\n");
    sandbox.run("cover nodes.csv --range 1 --sites roofs.csv -o plan.json").succeeds();
    for (file, id) in [("roofs.csv", "roof"), ("ids.txt", "n1"), ("plan.json", "roof")] {
        let plan = sandbox.plan(&format!("cover nodes.csv --range 1 --sites {file}"));
        assert_eq!((&plan["sites"][0]["id"], &plan["sites"][0]["x"]), (&json!(id), &json!(1.0)));
        let names_skipped_row = plan["warnings"].to_string().contains("roofs.csv: skipped 1 row");
        assert_eq!(names_skipped_row, file == "roofs.csv");
    }
    sandbox.write("degrees.csv", "lon,lat\n1,2\n");
    sandbox.run("cover nodes.csv --range 1 --sites degrees.csv").fails(2, &["--coords"]);
    sandbox.run("cover nodes.csv --range 1 --sites roofs.csv -o roofs.csv").fails(2, &["input"]);
}
