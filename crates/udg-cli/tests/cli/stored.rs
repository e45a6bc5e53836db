//! Plans that earlier releases stored must open in this one. Add to `tests/stored/`; never edit it.

use std::fs;
use std::path::Path;

use crate::sandbox::Sandbox;

#[test]
fn every_stored_plan_still_verifies() {
    let mut problems = std::collections::BTreeSet::new();
    for format in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored")).unwrap()
    {
        for file in fs::read_dir(format.unwrap().path()).unwrap().map(|file| file.unwrap().path()) {
            // A plan is named INPUT.QUESTION.json, after the INPUT.csv beside it.
            let name = file.file_name().unwrap().to_str().unwrap();
            let Some((input, _)) = name.strip_suffix(".json").and_then(|stem| stem.split_once('.'))
            else {
                continue;
            };
            let sandbox = Sandbox::with(
                "input.csv",
                fs::read(file.with_file_name(format!("{input}.csv"))).unwrap(),
            );
            sandbox.write("plan.json", fs::read(&file).unwrap());
            problems.insert(sandbox.json("verify input.csv plan.json")["problem"].to_string());
        }
    }
    assert_eq!(problems.len(), 7, "{problems:?}");
}
