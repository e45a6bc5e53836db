//! Plans that put the written formats to the test.

use std::fs;
use std::path::Path;

use anyhow::Result;

use crate::shell::Run;
use crate::udg::Udg;

/// An id that would do harm if it were ever taken for markup.
pub const HOSTILE_ID: &str = "</script><img src=x onerror=console.error(1)>&amp;'灯";

/// Plans the built-in town in several ways, and returns each plan's name. A plan is written to
/// `folder` as JSON and with each of the `extensions`.
pub fn write(udg: &Udg, folder: &Path, extensions: &[&str]) -> Result<Vec<&'static str>> {
    udg.at(folder, "demo --first-plan --save-town town.csv -o demo.json").read()?;
    let town = fs::read_to_string(folder.join("town.csv"))?;
    let renamed = town.replacen("L2000,", &format!("{HOSTILE_ID},"), 1);
    fs::write(folder.join("town.csv"), renamed + "stray,-29.97,45.012\n")?;
    fs::write(folder.join("kept.csv"), "id,lon,lat\nDepot,-30.008,45.002\nSchool,-29.99,44.994\n")?;
    let across =
        "id,lon,lat\na,179.9985,-16.8\nb,179.9995,-16.8\nc,-179.9995,-16.8\nd,-179.9985,-16.8\n";
    fs::write(folder.join("fiji.csv"), across)?;

    let plans = [
        ("gateways", "gateways town.csv --range 100 --max-hops 10"),
        (
            "constraints",
            "gateways town.csv --range 100 --max-hops 12 --keep kept.csv --redundancy 2 --leave-out 1%",
        ),
        ("date-line", "gateways fiji.csv --range 150 -k 1"),
        ("centres", "centres town.csv -k 12"),
        ("cover", "cover town.csv --range 300"),
        ("dominate", "dominate town.csv --range 150"),
        ("facilities", "facilities town.csv --range 100 --reach path --open-cost 20000"),
        ("relays", "relays town.csv --range 100"),
    ];
    for (name, line) in plans {
        let files =
            ["json"].iter().chain(extensions).map(|extension| format!("-o{name}.{extension}"));
        udg.at(folder, line).args(["--time-limit", "5"]).args(files).read()?;
    }
    Ok(plans.map(|(name, _)| name).into())
}
