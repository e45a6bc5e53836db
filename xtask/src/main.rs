//! Repository chores: `cargo xtask --help` lists them.

mod datasets;
mod shell;
mod tools;
mod udg;

use std::path::Path;

use anyhow::Result;
use clap::Parser;

use crate::shell::{Run, cargo};
use crate::udg::{Profile, Udg};

/// Chores of the udg repository. Each installs the system packages that it needs.
#[derive(Parser)]
#[command(bin_name = "cargo xtask", after_help = "Set UDG_BIN to use a udg that is already built.")]
enum Task {
    /// Build udg, and plan the built-in town
    Demo {
        /// Options for `udg demo`
        #[arg(allow_hyphen_values = true)]
        options: Vec<String>,
    },
    /// Run every test, the snapshots included
    Test,
    /// Install what the build needs, and build nothing
    Setup,
    /// Regenerate datasets/, or write one large file
    Datasets(datasets::Args),
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Demo { options } => {
            let udg = Udg::build(Profile::Release)?;
            udg.at(Path::new("."), "demo").args(options).run()?;
            eprintln!("\nThe program is {}", udg.path.display());
            Ok(())
        }
        Task::Test => {
            udg::prepare_build(Profile::Debug)?;
            cargo("test --locked --workspace --no-fail-fast").run()
        }
        Task::Setup => tools::provide(&tools::BUILD),
        Task::Datasets(args) => datasets::run(args),
    }
}
