//! Every algorithm of the catalogue beside `auto`, on each case that it takes.

use std::collections::BTreeSet;

use super::Section;
use crate::bench::inputs::Input;
use crate::bench::job::{Job, Measurement, Threads};
use crate::bench::lab::Lab;
use crate::bench::text::{Table, code, seconds};
use crate::datasets::{Dataset, Kind};

const SEEDS: [u64; 3] = [1, 2, 3];
const AUTO_LIMIT: f64 = 5.0;
const PAPER_LIMIT: f64 = 10.0;

#[derive(Clone, Copy)]
enum Points {
    /// So many uniform nodes of this mean degree, at range 1.
    Linked(usize, u32),
    /// So many uniform points, with no range.
    Bare(usize),
    /// The same, with a quarter as many sites elsewhere.
    Supplied(usize),
    /// So many points above a line, and as many sites below it.
    Separated(usize),
    Intervals(usize),
}

const CASES: &[(&str, Points)] = &[
    ("gateways --largest-component -k 1", Points::Linked(300, 8)),
    ("gateways --largest-component -k 2", Points::Linked(100, 8)),
    ("gateways --largest-component -k 10", Points::Linked(2000, 10)),
    ("gateways --largest-component -k 1 --objective sum", Points::Linked(300, 8)),
    ("intervals -k 20", Points::Intervals(10_000)),
    ("centres -k 10", Points::Bare(400)),
    ("centres -k 10 --neighbours 2", Points::Bare(400)),
    ("centres -k 10 --reliable 2", Points::Bare(400)),
    ("centres -k 10", Points::Supplied(400)),
    ("relays", Points::Linked(1000, 20)),
    ("cover --sites nodes", Points::Linked(300, 10)),
    ("cover", Points::Separated(300)),
    ("dominate", Points::Linked(300, 10)),
    ("dominate --connected", Points::Linked(100, 10)),
    ("facilities --open-cost 3", Points::Linked(300, 10)),
    ("facilities --open-cost 3 --connected", Points::Linked(100, 10)),
    ("facilities --open-cost 3 --reach path", Points::Linked(100, 10)),
];

impl Points {
    fn job(self, line: &str, seed: u64, limit: f64) -> Job {
        let uniform = |nodes, degree, seed| {
            Input::generated(Dataset { kind: Kind::Uniform, nodes, degree, seed }, 1.0)
        };
        let bare = |nodes| Job::rangeless(&uniform(nodes, 12, seed), line, limit);
        let job = match self {
            Self::Linked(nodes, degree) => Job::udg(&uniform(nodes, degree, seed), line, limit),
            Self::Bare(nodes) => bare(nodes),
            Self::Supplied(nodes) => {
                Job { sites: Some(uniform(nodes / 4, 3, seed + 100)), ..bare(nodes) }
            }
            Self::Separated(count) => {
                let sites = Some(Input::strip(count, false, seed));
                Job { sites, ..Job::udg(&Input::strip(count, true, seed), line, limit) }
            }
            Self::Intervals(count) => Job::udg(&Input::intervals(count), line, limit),
        };
        job.on(Threads::One)
    }

    fn describe(self) -> String {
        match self {
            Self::Linked(nodes, degree) => format!("{nodes} nodes, degree {degree}"),
            Self::Bare(nodes) => format!("{nodes} points"),
            Self::Supplied(nodes) => format!("{nodes} points, {} sites", nodes / 4),
            Self::Separated(count) => format!("{count} points and sites, either side of a line"),
            Self::Intervals(count) => format!("{count} intervals"),
        }
    }
}

/// The ratios to the optimum, and the mean time. Without a proof the ratios are to `auto`'s bound.
fn figures(runs: &[Option<&Measurement>], autos: &[Option<&Measurement>]) -> Option<[String; 4]> {
    let pairs = runs.iter().zip(autos).filter_map(|(run, auto)| run.zip(*auto));
    let pairs: Vec<_> = pairs.filter(|(run, _)| run.value.is_some()).collect();
    let ratio = |(run, auto): &(&Measurement, &Measurement)| Some(run.value? / auto.bound?);
    let ratios: Vec<f64> = pairs.iter().filter_map(ratio).collect();
    let worst = ratios.iter().copied().reduce(f64::max)?;
    let at_most = if pairs.iter().all(|(_, auto)| auto.is_proved) { "" } else { "≤ " };
    Some([
        format!("{} of {}", pairs.len(), runs.iter().flatten().count()),
        format!("{at_most}{:.3}", ratios.iter().sum::<f64>() / ratios.len() as f64),
        format!("{at_most}{worst:.3}"),
        seconds(pairs.iter().map(|(run, _)| run.seconds).sum::<f64>() / pairs.len() as f64),
    ])
}

pub fn sections(lab: &Lab) -> Vec<Section> {
    let mut table = Table::new("Problem|Input|Algorithm|Plans:|Mean ratio:|Worst ratio:|Mean s:");
    let mut measured = BTreeSet::new();
    for &(line, points) in CASES {
        let seeds = if matches!(points, Points::Intervals(_)) { &SEEDS[..1] } else { &SEEDS };
        let runs = |line: &str, limit| {
            seeds.iter().map(|&seed| lab.run(points.job(line, seed, limit))).collect::<Vec<_>>()
        };
        let autos = runs(line, AUTO_LIMIT);
        let mut heading = [code(line), points.describe()];
        for algorithm in
            lab.catalogue.iter().filter(|algorithm| line.starts_with(&algorithm.command))
        {
            let own = match algorithm.name.as_str() {
                "auto" => autos.clone(),
                name => runs(&format!("{line} --algorithm {name}"), PAPER_LIMIT),
            };
            let Some(figures) = figures(&own, &autos) else { continue };
            table.row(
                std::mem::take(&mut heading)
                    .into_iter()
                    .chain([code(&algorithm.name)])
                    .chain(figures),
            );
            measured.insert((&algorithm.command, &algorithm.name));
        }
    }
    let rest = lab
        .catalogue
        .iter()
        .filter(|algorithm| !measured.contains(&(&algorithm.command, &algorithm.name)));
    let rest: Vec<_> =
        rest.map(|algorithm| code(&format!("{} {}", algorithm.command, algorithm.name))).collect();
    let note = (!rest.is_empty())
        .then(|| format!("- Without a plan on any of these inputs: {}.", rest.join(", ")));
    vec![lab.section("papers", table.with(note))]
}
