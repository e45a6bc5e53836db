//! `udg inspect`: what is in a file, before any planning.

use serde::Serialize;
use udg_algos::{Coords, Network};

use crate::args::{InputArgs, LinkArgs, SharedArgs};
use crate::error::Error;
use crate::input::{self, Data, Input, Order};
use crate::plan::{NetworkFacts, Skipped};
use crate::terminal::{self, counted, grouped, harmless, rounded_up, some_of};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  udg inspect lights.csv                  the columns found, and the range that would connect all
  udg inspect lights.csv --range 150      also links, components and degrees
  udg inspect meshviewer.json --links meshviewer.json --json")]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    links: LinkArgs,
    #[command(flatten)]
    shared: SharedArgs,
}

#[derive(Serialize)]
struct Report<'a> {
    network: NetworkFacts,
    columns: Option<&'a str>,
    range: Option<f64>,
    connecting_range: Option<f64>,
    /// Nodes less distinct positions.
    repeated_positions: Option<usize>,
    #[serde(flatten)]
    shape: Option<Shape>,
    skipped: &'a [Skipped],
    warnings: &'a [String],
}

#[derive(Serialize)]
struct Shape {
    largest_component: usize,
    /// Largest first.
    component_sizes: Vec<usize>,
    isolated: usize,
    degree: Degrees,
}

#[derive(Serialize)]
struct Degrees {
    min: usize,
    median: usize,
    mean: f64,
    max: usize,
}

pub fn run(args: Args) -> Result<(), Error> {
    args.shared.apply()?;
    let (input, network) = if args.links.given().is_some() {
        input::load(&args.input, &args.links, Order::File)
            .map(|(input, network)| (input, Some(network)))?
    } else {
        let mut input = Input::read(&args.input, Order::File)?;
        let has_links = matches!(input.data(), Data::Graph(_) | Data::Weighted(_));
        let network = has_links.then(|| input.network(&args.links)).transpose()?;
        (input, network)
    };
    let report = Report {
        network: input.facts(),
        columns: input.columns_used(),
        range: input.settings().range,
        connecting_range: input.connecting_range(),
        repeated_positions: repeated_positions(&input),
        shape: network.as_ref().map(Shape::of),
        skipped: input.skipped(),
        warnings: input.warnings(),
    };
    args.shared.warn(input.warnings());
    if args.shared.json {
        terminal::print_json(&report)
    } else {
        terminal::print(&describe(&input, &report))
    }
}

fn repeated_positions(input: &Input) -> Option<usize> {
    let (points, _) = input.positions().ok()?;
    // Adding zero turns -0 into 0.
    let mut keys: Vec<_> = points.iter().map(|p| [p.x, p.y].map(|v| (v + 0.0).to_bits())).collect();
    keys.sort_unstable();
    keys.dedup();
    Some(points.len() - keys.len())
}

impl Shape {
    /// An input has at least one node.
    fn of(network: &Network) -> Self {
        let mut sizes: Vec<usize> = network.components().iter().map(<[_]>::len).collect();
        sizes.sort_unstable_by(|a, b| b.cmp(a));
        let mut degrees = network.degrees();
        degrees.sort_unstable();
        Self {
            largest_component: sizes[0],
            component_sizes: sizes,
            isolated: degrees.partition_point(|&degree| degree == 0),
            degree: Degrees {
                min: degrees[0],
                median: degrees[degrees.len() / 2],
                mean: 2.0 * network.link_count() as f64 / degrees.len() as f64,
                max: degrees[degrees.len() - 1],
            },
        }
    }
}

fn describe(input: &Input, report: &Report) -> String {
    let mut text = format!("{}: {}\n", harmless(input.name()), input.data().describe());
    let mut line = |label: &str, value: String| text += &format!("  {label:<12}{value}\n");
    let unit = if input.coords() == Some(Coords::LonLat) { " m" } else { "" };
    if let Some(columns) = report.columns {
        line("Columns", harmless(columns));
    }
    let repeats = report.repeated_positions.filter(|&count| count > 0);
    let repeats = repeats.map(|count| format!(" ({} at the position of another)", grouped(count)));
    line("Nodes", grouped(report.network.nodes) + &repeats.unwrap_or_default());
    if !report.skipped.is_empty() {
        line("Skipped", format!("{} (--json lists them)", counted(report.skipped.len(), "row")));
    }
    if let Data::Costs(costs) = input.data() {
        line("Facilities", grouped(costs.opening.len()));
    }
    if let Some((shape, links)) = report.shape.as_ref().zip(report.network.links) {
        let range = report.range.map(|range| format!(" at range {range}{unit}"));
        line("Links", grouped(links) + &range.unwrap_or_default());
        let sizes = shape.component_sizes.iter().map(|&size| size.to_string());
        let count = grouped(sizes.len());
        line("Components", format!("{count} (nodes in each: {})", some_of(sizes, 5)));
        line("Isolated", grouped(shape.isolated));
        let Degrees { min, median, mean, max } = shape.degree;
        line("Degree", format!("least {min}, median {median}, mean {mean:.1}, most {max}"));
    }
    match report.connecting_range {
        Some(0.0) => line("Connected", "at any range".into()),
        Some(range) => line("Connected", format!("from range {}{unit}", rounded_up(range))),
        None => {}
    }
    text
}
