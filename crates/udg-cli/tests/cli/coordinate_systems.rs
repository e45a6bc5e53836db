//! Files in projected systems, alone and together.

use std::fs;

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

/// The first node of `feet-arcgis.json`, by pyproj.
const FIRST: [f64; 2] = [-71.0789386, 42.3421797];

fn is_near(position: [f64; 2], expected: [f64; 2], tolerance: f64) -> bool {
    (position[0] - expected[0]).hypot(position[1] - expected[1]) < tolerance
}

fn position(item: &Value) -> [f64; 2] {
    ["x", "y"].map(|axis| item[axis].as_f64().unwrap())
}

#[test]
fn a_bare_range_is_in_the_file_s_unit_and_any_other_on_the_ground() {
    let sandbox = Sandbox::with_inputs();
    for (range, links) in [("100", 0), ("296", 2), ("89m", 0), ("328ft", 2), ("0.12mi", 3)] {
        let plan = sandbox.plan(&format!("dominate feet-arcgis.json --range {range}"));
        assert_eq!(plan["network"]["links"], links, "{range}");
        let is_bare = range.parse::<f64>().is_ok();
        assert_eq!(plan["format"], if is_bare { "udg-plan/1" } else { "udg-plan/2" });
        assert!(is_near(
            position(&plan["nodes"][0]),
            if is_bare { [770e3, 295e4] } else { FIRST },
            1e-6
        ));
    }
    assert_eq!(sandbox.plan("dominate web-mercator.geojson --range 100")["network"]["links"], 2);
    assert_eq!(sandbox.plan("cover feet-arcgis.json --range 91m")["objective"], 1);
    let longest = sandbox.plan("centres web-mercator.geojson -k 1")["objective"].as_f64().unwrap();
    assert!((longest - 90.2).abs() < 0.1, "{longest}");
    assert_eq!(
        sandbox.json("sweep feet-arcgis.json --range 100m --max-hops 1..2")["network"]["links"],
        2
    );

    sandbox.run("inspect web-mercator.csv --crs 3395 --range 100").warns(&["not true to scale"]);
    sandbox.run("inspect truth.csv --crs 4230").warns(&["only roughly"]);
    sandbox.run("inspect truth.csv --crs 2056").warns(&["only to second files"]);
}

#[test]
fn the_range_that_is_advised_has_the_unit_that_it_needs() {
    let sandbox = Sandbox::with_inputs();
    let line = "gateways feet-arcgis.json -k 1 --sites nodes --range";
    sandbox.run(&format!("{line} 50m")).fails(3, &["--range 89.92m"]);
    sandbox.run(&format!("{line} 89.92m")).succeeds();
}

#[test]
fn a_planar_plan_in_a_known_system_has_its_place_on_the_earth() {
    let sandbox = Sandbox::with_inputs();
    sandbox.run("dominate feet-arcgis.json --range 300 -o p.kml -o p.html -o p.geojson").succeeds();
    let report = sandbox.json("centres p.kml -k 1 --where kind=node");
    assert!(is_near(position(&report["nodes"][0]), FIRST, 1e-6));
    assert!(sandbox.read("p.html").contains(r#""world":{"#));
    assert_eq!(sandbox.json("inspect p.geojson")["crs"], "EPSG:2249");
    sandbox.run("dominate feet-arcgis.json --range 100m -o p.csv").succeeds();
    assert!(sandbox.read("p.csv").contains(",770000,2950000\n"));
}

#[test]
fn nodes_sites_and_kept_gateways_may_each_have_their_own_system() {
    let sandbox = Sandbox::with_inputs();
    sandbox.write("kept.csv", format!("id,lon,lat\nk,{},{}\n", FIRST[0], FIRST[1]));
    sandbox.write("sites.csv", "id,geom\ns,SRID=32619;POINT(328928.93 4689857.03)\n");
    sandbox.write("unnamed.csv", "id,x,y\nu,770590,2950000\n");
    for range in ["100", "30m"] {
        let line = format!(
            "gateways feet-arcgis.json --range {range} --max-hops 0 --leave-out 1 --keep kept.csv"
        );
        for sites in ["sites.csv", "unnamed.csv"] {
            let plan = sandbox.plan(&format!("{line} --sites {sites}"));
            assert_eq!(
                json!([plan["sites"][0]["node"], plan["sites"][1]["node"]]),
                json!([0, 2]),
                "{sites}"
            );
        }
    }
    for (first, second) in [("300", "100m"), ("100m", "300")] {
        sandbox
            .run(&format!(
                "gateways feet-arcgis.json --range {first} -k 1 --sites nodes -o old.json"
            ))
            .succeeds();
        assert_eq!(
            sandbox
                .plan(&format!("gateways feet-arcgis.json --range {second} -k 0 --keep old.json"))
                ["objective"],
            1
        );
    }
    sandbox.run("gateways kept.csv --range 200 -k 1 --sites unnamed.csv").fails(2, &["--crs"]);
    assert_eq!(
        sandbox.plan("gateways kept.csv --range 200 -k 1 --sites unnamed.csv --crs 2249")["objective"],
        1
    );
}

#[test]
fn a_system_that_cannot_be_converted_is_refused_by_name_when_it_matters() {
    let sandbox = Sandbox::with_inputs();
    sandbox.write("old.geojson", sandbox.read("web-mercator.geojson").replace("3857", "26717"));
    sandbox.run("dominate old.geojson --range 200m").fails(2, &["EPSG:26717", "NAD27"]);
    sandbox.run("dominate old.geojson --range 200 -o p.kml").fails(2, &["NAD27"]);
    sandbox.run("gateways old.geojson --range 200 -k 1 --keep truth.csv").fails(2, &["NAD27"]);
    sandbox.run("dominate old.geojson --range 200").warns(&["NAD27"]);
    sandbox.run("inspect web-mercator.csv --crs EPSG:999999").fails(2, &["EPSG:999999"]);
}

#[test]
fn any_part_of_a_loose_shapefile_will_do() {
    let sandbox = Sandbox::with_inputs();
    let archive = fs::File::open(sandbox.path("poles-shapefile.zip")).unwrap();
    zip::ZipArchive::new(archive).unwrap().extract(sandbox.path("")).unwrap();
    for file in ["poles.shp", "poles.dbf"] {
        assert_eq!(sandbox.plan(&format!("dominate {file} --range 100m"))["network"]["links"], 2);
    }
}

#[test]
fn verify_refuses_a_requirement_that_it_does_not_know() {
    let sandbox = Sandbox::with_inputs();
    let plan = sandbox.plan("dominate web-mercator.csv --crs EPSG:3857 --range 100");
    assert_eq!(plan["requires"], json!(["crs", "on_ground"]));
    for (field, value, status, phrase) in [
        ("requires", json!(["crs", "on_ground", "tides"]), 2, "\"tides\""),
        ("requires", json!(["crs"]), 1, "on_ground"),
        ("format", json!("udg-plan/1"), 1, "udg-plan/2"),
        ("crs", json!("EPSG:2056"), 1, "EPSG:2056"),
    ] {
        let mut changed = plan.clone();
        changed[field] = value;
        sandbox.verify("web-mercator.csv", &changed).fails(status, &[phrase]);
    }
}

/// `tests/inputs/first-release/` has that release's plans for files that are now read differently.
#[test]
fn plans_of_the_first_release_verify_as_it_read_their_files() {
    let sandbox = Sandbox::with_inputs();
    let plans: Vec<_> = fs::read_dir(Sandbox::inputs().join("first-release")).unwrap().collect();
    assert!(plans.len() >= 10);
    for path in plans.into_iter().map(|file| file.unwrap().path()) {
        let input = path.file_stem().unwrap().to_str().unwrap();
        let mut plan: Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
        sandbox.verify(input, &plan).warns(&["plan again"]);
        plan["nodes"][0]["id"] = json!("other");
        sandbox.verify(input, &plan).fails(1, &[]);
    }
}
