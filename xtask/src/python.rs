//! The virtual environments of the peers and of their linters.

use std::fs;
use std::path::PathBuf;

use anyhow::Result;

use crate::shell::{self, Run};
use crate::tools;

pub fn peers() -> PathBuf {
    shell::root().join("benches/peers")
}

/// The interpreter of an environment that has the packages of `benches/peers/{list}`.
pub fn environment(name: &str, list: &str) -> Result<PathBuf> {
    let folder = shell::work_folder(&format!("python-{name}"))?;
    let (python, installed) = (folder.join("bin/python"), folder.join("installed.txt"));
    let wanted = fs::read_to_string(peers().join(list))?;
    if !python.exists() || fs::read_to_string(&installed).ok().as_ref() != Some(&wanted) {
        shell::command(tools::PYTHON.path()?, "-m venv").arg(&folder).run()?;
        shell::command(&python, "-m pip install --quiet -r").arg(peers().join(list)).run()?;
        fs::write(installed, wanted)?;
    }
    Ok(python)
}

pub fn lint() -> Result<()> {
    let python = environment("lint", "requirements-lint.txt")?;
    let checks = ["-m ruff format --check .", "-m ruff check .", "-m mypy ."];
    checks.into_iter().try_for_each(|line| shell::command(&python, line).current_dir(peers()).run())
}
