//! The files of `--keep` and `--sites`, which need not look like the input.

use serde_json::json;

use crate::sandbox::{Sandbox, line_of};

const LIGHTS: &str = "id,lat,lon\na,47.1,8.5\nb,47.101,8.5\nc,47.102,8.5\n";

#[test]
fn a_drawn_plan_is_not_taken_for_a_list_of_sites() {
    let sandbox = Sandbox::with("lights.csv", LIGHTS);
    let command = "gateways lights.csv --range 150";
    sandbox.run(&format!("{command} -k 1 -o p.json -o p.csv -o p.geojson -o p.kml")).succeeds();
    for file in ["p.csv", "p.geojson", "p.kml"] {
        sandbox.run(&format!("{command} -k 0 --keep {file}")).fails(2, &[file, ".json"]);
    }
    let plan = sandbox.plan(&format!("{command} -k 0 --keep p.json"));
    assert_eq!(plan["sites"].as_array().unwrap().len(), 1);
}

#[test]
fn a_second_file_s_own_header_beats_the_input_s_column_numbers() {
    let sandbox = Sandbox::with("lights.csv", LIGHTS);
    sandbox.write("old.csv", "id,lon,lat\ng,8.5,47.1011\n");
    let plan = sandbox.plan("gateways lights.csv --lat 2 --lon 3 --range 150 -k 0 --keep old.csv");
    assert_eq!((&plan["sites"][0]["x"], &plan["sites"][0]["y"]), (&json!(8.5), &json!(47.1011)));
}

#[test]
fn a_lone_feature_is_numbered_and_keeps_its_axes() {
    let sandbox = Sandbox::with("lights.csv", LIGHTS.replace("lat,lon", "lon,lat"));
    let feature =
        json!({"type": "Feature", "geometry": {"type": "Point", "coordinates": [8.5, 47.1011]}});
    sandbox.write(
        "old.geojson",
        json!({"type": "FeatureCollection", "features": [feature]}).to_string(),
    );
    let plan = sandbox.plan("gateways lights.csv --swap-axes --range 150 -k 0 --keep old.geojson");
    assert_eq!((&plan["sites"][0]["id"], &plan["sites"][0]["x"]), (&json!("1"), &json!(8.5)));
}

#[test]
fn a_planar_geojson_plan_reads_back_as_planar() {
    let sandbox = Sandbox::with("nodes.csv", line_of(8));
    sandbox.run("gateways nodes.csv --range 1 -k 2 -o p.geojson").succeeds();
    assert_eq!(sandbox.json("inspect p.geojson --range 1")["network"]["coords"], "planar");
}

#[test]
fn sites_on_nodes_that_share_a_position_each_get_their_own() {
    let nodes = "id,x,y\na,0,0\nb,0,0\nc,1,0\n";
    let sandbox = Sandbox::with("nodes.csv", nodes);
    sandbox.write("sites.csv", nodes);
    sandbox.write("links.csv", "from,to\na,b\nb,c\n");
    for question in [
        "centres nodes.csv -k 3 --range 1 --metric hops",
        "centres nodes.csv -k 1 --links links.csv --metric hops",
        "facilities nodes.csv --range 1 --open-cost 1 --link-cost 5,0",
    ] {
        let listed = sandbox.plan(&format!("{question} --sites sites.csv"));
        assert_eq!(listed["objective"], sandbox.plan(question)["objective"], "{question}");
    }
    sandbox.write("twice.csv", "id\na\na\n");
    sandbox
        .run("centres nodes.csv -k 1 --sites twice.csv")
        .fails(2, &["twice.csv", "listed twice"]);
}

#[test]
fn so_do_they_in_a_file_that_also_has_places_off_the_nodes() {
    let sandbox = Sandbox::with("nodes.csv", "id,x,y\na,1,0\nb,0,0\nc,0,0\n");
    sandbox.write("sites.csv", "id,x,y\ns,0,0\nt,9,9\nu,-0,0\nv,1,0\n");
    for (question, objective) in [
        ("centres nodes.csv -k 3 --metric hops", 0),
        ("centres nodes.csv -k 3 --metric hops --objective sum", 0),
        ("facilities nodes.csv --open-cost 1 --link-cost 5,0", 3),
        ("gateways nodes.csv --max-hops 0", 3),
    ] {
        let plan = sandbox.plan(&format!("{question} --range 1 --sites sites.csv"));
        let sites = plan["sites"].as_array().unwrap().iter();
        let mut hosts: Vec<_> = sites.map(|site| json!([site["id"], site["node"]])).collect();
        hosts.sort_by_key(ToString::to_string);
        assert_eq!(json!(hosts), json!([["s", 1], ["u", 2], ["v", 0]]), "{question}");
        assert_eq!(plan["objective"], objective, "{question}");
    }
}

#[test]
fn a_second_file_s_layer_follows_a_colon() {
    let city = json!({"lamps": [{"x": 0, "y": 0}, {"x": 2, "y": 0}], "roofs": [{"id": "r", "x": 1, "y": 0}]});
    let sandbox = Sandbox::with("city.json", city.to_string());
    sandbox.write("lamps.csv", "x,y\n0,0\n2,0\n");
    sandbox.run("gateways lamps.csv --range 1 -k 1 --sites city.json").fails(2, &["FILE:NAME"]);
    for input in ["lamps.csv", "city.json --layer lamps"] {
        let plan =
            sandbox.plan(&format!("gateways {input} --range 1 -k 1 --sites city.json:roofs"));
        assert_eq!(plan["sites"][0]["id"], "r");
    }
}

#[test]
fn where_chooses_nodes_but_not_sites() {
    let sandbox = Sandbox::with("all.csv", "id,x,y,kind\na,0,0,meter\nb,1,0,pole\nc,2,0,meter\n");
    let plan = sandbox.plan("gateways all.csv --where kind=meter --range 1 -k 1 --sites all.csv");
    assert_eq!((&plan["network"]["nodes"], &plan["sites"][0]["id"]), (&json!(2), &json!("b")));
}
