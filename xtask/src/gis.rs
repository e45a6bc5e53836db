//! Checks that GDAL, and so QGIS, reads the GeoJSON and KML as they are meant.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::samples::{self, HOSTILE_ID};
use crate::udg::{Profile, Udg};
use crate::{shell, tools};

pub fn run() -> Result<()> {
    let ogrinfo = tools::OGRINFO.path()?;
    let (udg, folder) = (Udg::build(Profile::Debug)?, shell::work_folder("gis")?);
    for name in samples::write(&udg, &folder, &["geojson", "kml"])? {
        let plan: Value = serde_json::from_slice(&fs::read(folder.join(format!("{name}.json")))?)?;
        for file in ["geojson", "kml"].map(|extension| format!("{name}.{extension}")) {
            check(&ogrinfo, &folder.join(&file), &plan).with_context(|| file.clone())?;
            println!("ok  {file}");
        }
    }
    Ok(())
}

fn check(ogrinfo: &Path, file: &Path, plan: &Value) -> Result<()> {
    let output = shell::command(ogrinfo, "-ro -al").arg(file).output()?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success() && complaint.is_empty(), "ogrinfo complains: {complaint}");
    let report = String::from_utf8(output.stdout)?;
    ensure!(report.contains("WGS 84"), "it is not read as WGS 84");

    let list = |name: &str| plan[name].as_array().into_iter().flatten();
    let items: Vec<_> = list("sites").chain(list("nodes")).collect();
    let after = |start: &'static str| {
        report.lines().filter_map(move |line| line.trim().strip_prefix(start))
    };
    let points: Vec<_> = after("POINT").collect();
    ensure!(points.len() == items.len(), "{} points for {} in the plan", points.len(), items.len());
    for (point, item) in points.into_iter().zip(&items) {
        let mut numbers = point.split(['(', ' ', ')']).filter_map(|word| word.parse::<f64>().ok());
        for axis in ["x", "y"] {
            let error = numbers.next().zip(item[axis].as_f64()).map(|(read, meant)| read - meant);
            ensure!(error.is_some_and(|error| error.abs() < 1e-9), "{item} is read at{point}");
        }
    }
    let loads = after("load (Integer) = ").take(list("sites").count());
    ensure!(loads.eq(list("sites").map(|site| site["load"].to_string())), "the loads differ");
    ensure!(after("role (String) = ").count() == items.len(), "roles are missing");
    ensure!(after("LINESTRING").chain(after("MULTILINESTRING")).count() > 0, "there are no routes");
    let has_hostile_id = items.iter().any(|item| item["id"] == HOSTILE_ID);
    ensure!(
        after("id (String) = ").any(|id| id == HOSTILE_ID) == has_hostile_id,
        "an id has changed"
    );
    Ok(())
}
