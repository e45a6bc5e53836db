//! Single runs, each held to a stated target.

use std::fmt;

use super::Section;
use crate::bench::inputs::Input;
use crate::bench::job::{Job, Measurement};
use crate::bench::lab::Lab;
use crate::bench::text::{self, Table, code, number, percent, seconds, verdict};

#[derive(Clone, Copy)]
enum Aim {
    Plan,
    Proved,
    /// The value is at most this share above the bound.
    Gap(f64),
    /// The value is at most this much above the bound.
    Difference(f64),
    Value(f64),
    Megabytes(f64),
    Seconds(f64),
}

impl Aim {
    fn is_met(self, run: &Measurement) -> bool {
        match self {
            Self::Plan => run.value.is_some(),
            Self::Proved => run.is_proved,
            Self::Gap(share) => run.gap().is_some_and(|gap| gap <= share + 1e-12),
            Self::Difference(most) => {
                run.value.zip(run.bound).is_some_and(|(value, bound)| value - bound <= most)
            }
            Self::Value(most) => run.value.is_some_and(|value| value <= most),
            Self::Megabytes(most) => run.megabytes <= most,
            Self::Seconds(most) => run.seconds <= most,
        }
    }
}

impl fmt::Display for Aim {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Plan => write!(out, "a plan"),
            Self::Proved => write!(out, "proved"),
            Self::Gap(share) => write!(out, "gap {}", percent(share)),
            Self::Difference(most) => write!(out, "within {most} of the bound"),
            Self::Value(most) => write!(out, "at most {most}"),
            Self::Megabytes(most) => write!(out, "{} GB", most / 1000.0),
            Self::Seconds(most) => write!(out, "{most} s"),
        }
    }
}

type Target = (Job, Vec<Aim>);

fn target(input: &Input, line: &str, limit: f64, aims: &[Aim]) -> Target {
    (Job::udg(input, line, limit), aims.into())
}

fn section(lab: &Lab, name: &str, targets: impl IntoIterator<Item = Target>) -> Section {
    let mut table = Table::new("Input|Command|Limit, s:|Result:|s:|MB:|Gap:|Target|");
    for (job, aims) in targets {
        let names =
            [job.input.name.clone(), code(job.line.split(" --range").next().unwrap_or_default())];
        // A first plan comes before any work on the bound, so its gap says nothing.
        let has_gap = !job.line.contains("--first-plan");
        let Some(run) = lab.run(job) else { continue };
        // A run may end 1 s or a tenth after its limit.
        let is_in_time = run.seconds <= run.limit + (0.1 * run.limit).max(1.0);
        let judgement = [
            run.gap().filter(|_| has_gap).map_or(String::new(), percent),
            aims.iter().map(Aim::to_string).collect::<Vec<_>>().join(", "),
            verdict(is_in_time && aims.iter().all(|aim| aim.is_met(run))),
        ];
        table.row(
            names
                .into_iter()
                .chain([number(run.limit)])
                .chain(text::cells(Some(run)))
                .chain(judgement),
        );
    }
    lab.section(name, table.with([]))
}

/// Real rows that the peers do not settle.
pub fn hard(lab: &Lab) -> Vec<Section> {
    const FIVE_HOPS: &str = "gateways --max-hops 5 --sites anywhere";
    const DIRECT: &str = "facilities --open-cost 500 --reach direct";
    let rows: [(&str, &str, f64, &[Aim]); 10] = [
        ("cambridge", FIVE_HOPS, 10.0, &[Aim::Difference(1.0)]),
        ("cambridge", FIVE_HOPS, 60.0, &[Aim::Proved]),
        (
            "batonrouge",
            "gateways --max-hops 15 --sites anywhere",
            60.0,
            &[Aim::Proved, Aim::Megabytes(1000.0)],
        ),
        ("cambridge", "gateways -k 10 --objective sum", 10.0, &[Aim::Plan]),
        ("cambridge", "dominate", 10.0, &[Aim::Value(446.0), Aim::Gap(0.06)]),
        ("southbend", "dominate", 10.0, &[Aim::Value(1092.0), Aim::Gap(0.06)]),
        ("batonrouge", "dominate", 10.0, &[Aim::Value(4715.0), Aim::Gap(0.06)]),
        ("batonrouge", "relays", 10.0, &[Aim::Proved, Aim::Seconds(2.0)]),
        ("cambridge", DIRECT, 10.0, &[Aim::Gap(0.01)]),
        ("batonrouge", DIRECT, 30.0, &[Aim::Gap(0.02), Aim::Megabytes(2000.0)]),
    ];
    let Some(data) = lab.data else { return Vec::new() };
    let targets = rows.iter().filter_map(|&(name, line, limit, aims)| {
        Some(target(&data.real(name)?, line, limit, aims))
    });
    vec![section(lab, "hard", targets)]
}

pub fn constraints(lab: &Lab) -> Vec<Section> {
    let sections = |name: &str, inputs: &[Input]| {
        let capacity = "gateways --largest-component --max-hops 15 --capacity 250";
        let capacities = inputs.iter().map(|input| target(input, capacity, 20.0, &[Aim::Gap(0.1)]));
        let others = ["--redundancy 2", "--leave-out 2%"].map(|option| {
            target(&inputs[0], &format!("gateways --max-hops 8 {option}"), 10.0, &[Aim::Gap(0.05)])
        });
        let table = section(lab, &format!("constraints-{name}"), capacities.chain(others));
        [table, sweep(lab, &format!("sweep-{name}"), &inputs[0])]
    };
    let real = lab.data.and_then(|data| {
        ["cambridge", "southbend", "batonrouge"]
            .into_iter()
            .map(|name| data.real(name))
            .collect::<Option<Vec<_>>>()
    });
    let real = real.map(|inputs| sections("real", &inputs));
    real.into_iter().flatten().chain(sections("generated", &[Input::town(3000, 100.0)])).collect()
}

fn sweep(lab: &Lab, name: &str, input: &Input) -> Section {
    let swept = lab.run(Job::udg(input, "sweep --max-hops 6..20", 150.0));
    let separate: Vec<_> = (6..=20)
        .map(|hops| {
            lab.run(Job::udg(input, &format!("gateways --max-hops {hops} --sites anywhere"), 10.0))
        })
        .collect();
    let mut table = Table::new("Input|6 to 20 hops|Gateways, summed:|s:|MB:");
    table.row([input.name.clone(), "one `sweep`".into()].into_iter().chain(text::cells(swept)));
    let mut note = None;
    if let Some(runs) = separate.into_iter().collect::<Option<Vec<_>>>() {
        let total = Measurement {
            value: runs.iter().map(|run| run.value).sum(),
            bound: runs.iter().map(|run| run.bound).sum(),
            is_proved: runs.iter().all(|run| run.is_proved),
            seconds: runs.iter().map(|run| run.seconds).sum(),
            megabytes: runs.iter().map(|run| run.megabytes).fold(0.0, f64::max),
            ..runs[0].clone()
        };
        table.row(
            [input.name.clone(), "15 runs of `gateways`".into()]
                .into_iter()
                .chain(text::cells(Some(&total))),
        );
        note = swept.map(|swept| {
            let is_as_good = swept.value.is_some() && swept.value <= total.value;
            let share = swept.seconds / total.seconds;
            format!(
                "- The sweep takes {} of the time. Target, under half: {}.",
                seconds(share),
                verdict(is_as_good && share < 0.5)
            )
        });
    }
    lab.section(name, table.with(note))
}

pub fn scale(lab: &Lab) -> Vec<Section> {
    let (town, million) = (Input::town(50_000, 150.0), Input::uniform(1_000_000, 20));
    let large = [Aim::Gap(0.35), Aim::Megabytes(4000.0)];
    let targets = [
        target(&town, "gateways --largest-component -k 1", 15.0, &[Aim::Proved]),
        target(&town, "gateways --largest-component -k 8", 15.0, &[Aim::Proved]),
        target(
            &Input::uniform(20_000, 500),
            "gateways --max-hops 2",
            10.0,
            &[Aim::Plan, Aim::Megabytes(4000.0)],
        ),
        target(&million, "gateways -k 100", 25.0, &large),
        target(&million, "gateways --max-hops 5", 25.0, &large),
        target(
            &Input::intervals(1_000_000),
            "intervals -k 100",
            10.0,
            &[Aim::Proved, Aim::Seconds(1.0)],
        ),
    ];
    vec![section(lab, "scale", targets)]
}

pub fn ten_million(lab: &Lab) -> Vec<Section> {
    let input = Input::uniform(10_000_000, 20);
    vec![section(
        lab,
        "ten-million",
        [target(&input, "gateways --max-hops 5 --first-plan", 300.0, &[Aim::Plan])],
    )]
}
