//! A log-log chart of seconds against nodes.

use std::fmt::{self, Write};

const WIDTH: f64 = 900.0;
const HEIGHT: f64 = 480.0;
const LEFT: f64 = 70.0;
const RIGHT: f64 = 590.0;
const TOP: f64 = 50.0;
const BOTTOM: f64 = 425.0;
/// Paul Tol's muted scheme.
const COLOURS: [&str; 9] = [
    "#332288", "#cc6677", "#117733", "#66b7e3", "#882255", "#44aa99", "#999933", "#aa4499",
    "#d4b94e",
];

pub struct Series {
    pub name: String,
    /// Nodes and seconds.
    pub points: Vec<(f64, f64)>,
}

/// Whole powers of ten that enclose the values, laid between two pixels.
struct Axis {
    powers: std::ops::RangeInclusive<i32>,
    pixels: (f64, f64),
}

impl Axis {
    fn new(values: impl Iterator<Item = f64> + Clone, pixels: (f64, f64)) -> Self {
        let low = values.clone().map(|value| value.log10().floor() as i32).min().unwrap_or(0);
        let high = values.map(|value| value.log10().ceil() as i32).max().unwrap_or(0);
        Self { powers: low..=high.max(low + 1), pixels }
    }

    fn pixel(&self, value: f64) -> f64 {
        let (low, high) = (f64::from(*self.powers.start()), f64::from(*self.powers.end()));
        self.pixels.0 + (self.pixels.1 - self.pixels.0) * (value.log10() - low) / (high - low)
    }

    fn ticks(&self) -> impl Iterator<Item = (f64, f64)> {
        self.powers.clone().map(|power| 10_f64.powi(power)).map(|value| (value, self.pixel(value)))
    }
}

pub fn draw(title: &str, series: &[Series]) -> Result<String, fmt::Error> {
    let points = series.iter().flat_map(|series| &series.points);
    let across = Axis::new(points.clone().map(|point| point.0), (LEFT, RIGHT));
    let up = Axis::new(points.map(|point| point.1), (BOTTOM, TOP));
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {WIDTH} {HEIGHT}\" \
         font-family=\"sans-serif\" font-size=\"13\" fill=\"#1c2430\">\n\
         <rect width=\"{WIDTH}\" height=\"{HEIGHT}\" fill=\"#fff\"/>\n\
         <text x=\"{LEFT}\" y=\"28\" font-size=\"16\" font-weight=\"700\">{title}</text>\n"
    );
    for (nodes, x) in across.ticks() {
        writeln!(svg, r##"<path d="M{x:.1} {TOP}V{BOTTOM}" stroke="#dde1e7"/>"##)?;
        writeln!(
            svg,
            r#"<text x="{x:.1}" y="{}" text-anchor="middle">{nodes} nodes</text>"#,
            BOTTOM + 22.0
        )?;
    }
    for (seconds, y) in up.ticks() {
        writeln!(svg, r##"<path d="M{LEFT} {y:.1}H{RIGHT}" stroke="#dde1e7"/>"##)?;
        writeln!(
            svg,
            r#"<text x="{}" y="{:.1}" text-anchor="end">{seconds} s</text>"#,
            LEFT - 8.0,
            y + 4.0
        )?;
    }
    // The names stand in the order of the lines' ends, so that colour is not the only clue.
    let mut ends: Vec<_> =
        series.iter().filter_map(|line| Some((line, *line.points.last()?))).collect();
    ends.sort_by(|a, b| b.1.1.total_cmp(&a.1.1));
    for (place, (line, _)) in ends.into_iter().enumerate() {
        let colour = COLOURS[place % COLOURS.len()];
        let spots =
            line.points.iter().map(|&(nodes, seconds)| (across.pixel(nodes), up.pixel(seconds)));
        let path: Vec<_> = spots.clone().map(|(x, y)| format!("{x:.1} {y:.1}")).collect();
        let row = TOP + 12.0 + 24.0 * place as f64;
        let path = format!("M{} M{} {row}h18", path.join(" "), RIGHT + 24.0);
        writeln!(svg, r#"<path d="{path}" fill="none" stroke="{colour}" stroke-width="2"/>"#)?;
        for (x, y) in spots {
            writeln!(svg, r#"<circle cx="{x:.1}" cy="{y:.1}" r="3" fill="{colour}"/>"#)?;
        }
        writeln!(svg, r#"<text x="{}" y="{}">{}</text>"#, RIGHT + 50.0, row + 4.0, line.name)?;
    }
    Ok(svg + "</svg>\n")
}
