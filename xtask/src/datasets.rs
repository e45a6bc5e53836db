//! The files of `datasets/`, and large ones of the same kinds.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use udg_geom::{Point, generate};

use crate::shell;

const SEED: u64 = 1;

#[derive(clap::Args)]
pub struct Args {
    /// Write one file of this kind, and leave datasets/ alone
    #[arg(requires_all = ["nodes", "output"])]
    kind: Option<Kind>,
    /// How many nodes it has
    #[arg(long, requires = "kind")]
    nodes: Option<usize>,
    /// The mean degree of uniform points at range 1
    #[arg(long, default_value_t = 20, requires = "kind")]
    degree: u32,
    #[arg(long, default_value_t = SEED, requires = "kind")]
    seed: u64,
    /// The CSV file to write
    #[arg(short, long, requires = "kind")]
    output: Option<PathBuf>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Kind {
    Uniform,
    Clustered,
    Lattice,
    Town,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Dataset {
    pub kind: Kind,
    pub nodes: usize,
    /// Sets the side of the square of uniform and clustered points.
    pub degree: u32,
    pub seed: u64,
}

const COMMITTED: [Dataset; 4] = [
    Dataset::new(Kind::Uniform, 1000, 12),
    Dataset::new(Kind::Clustered, 1000, 8),
    Dataset::new(Kind::Lattice, 400, 4),
    Dataset::new(Kind::Town, 3000, 13),
];

pub fn run(args: Args) -> Result<()> {
    if let (Some(kind), Some(nodes), Some(path)) = (args.kind, args.nodes, args.output) {
        return Dataset { kind, nodes, degree: args.degree, seed: args.seed }.save(&path);
    }
    fs::create_dir_all(shell::root().join("datasets"))?;
    COMMITTED.iter().try_for_each(|dataset| dataset.save(&dataset.committed_path()))
}

impl Dataset {
    pub const fn new(kind: Kind, nodes: usize, degree: u32) -> Self {
        Self { kind, nodes, degree, seed: SEED }
    }

    pub fn kind_name(&self) -> String {
        format!("{:?}", self.kind).to_lowercase()
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        let written = File::create(path).and_then(|file| self.write(BufWriter::new(file)));
        written.with_context(|| format!("cannot write {}", path.display()))
    }

    pub fn points(&self) -> Vec<Point> {
        let side = generate::side_for_degree(self.nodes, self.degree.into());
        match self.kind {
            Kind::Uniform => generate::uniform(self.nodes, side, self.seed),
            Kind::Clustered => generate::clustered(self.nodes, side, self.nodes / 125, self.seed),
            Kind::Lattice => {
                let columns = self.nodes.isqrt().max(1);
                let mut points = generate::lattice(columns, self.nodes.div_ceil(columns), 1.0);
                points.truncate(self.nodes);
                points
            }
            Kind::Town => generate::town(self.nodes, self.seed),
        }
    }

    fn write(&self, mut out: impl Write) -> io::Result<()> {
        let decimals = match self.kind {
            Kind::Uniform | Kind::Clustered => 5,
            Kind::Lattice => 0,
            Kind::Town => 2,
        };
        writeln!(out, "id,x,y")?;
        for (id, point) in (1..).zip(self.points()) {
            writeln!(out, "{id},{:.decimals$},{:.decimals$}", point.x, point.y)?;
        }
        out.flush()
    }

    fn committed_path(&self) -> PathBuf {
        shell::root().join(format!("datasets/{}.csv", self.kind_name()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_committed_files_are_what_the_generators_give() {
        for dataset in COMMITTED {
            let mut bytes = Vec::new();
            dataset.write(&mut bytes).unwrap();
            let is_same = bytes == fs::read(dataset.committed_path()).unwrap();
            assert!(is_same, "{dataset:?} has changed: run `cargo xtask datasets`");
        }
    }
}
