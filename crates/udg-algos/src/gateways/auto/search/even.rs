//! Centres that are spread evenly over the area where the nodes are, whatever their links.

use rustc_hash::FxHashMap;
use udg_geom::PointIndex;

use crate::{Control, Coords, Node, Point};

/// The area is sampled by about this many nodes for each centre.
const SAMPLES: usize = 200;
/// Each step looks at all samples, so many centres get fewer steps.
const MOST_VISITS: usize = 6_000_000;
const MOST_STEPS: usize = 240;

/// At most `k` nodes: Lloyd's method on the map, from a staggered lattice.
pub(super) fn even_centres(places: &[[f64; 2]], k: usize, control: &Control) -> Vec<Node> {
    let (nodes, spacing) = sample(places, k.saturating_mul(SAMPLES));
    let samples: Vec<Point> = nodes.iter().map(|&node| places[node as usize].into()).collect();
    let mut centres = lattice(&samples, spacing * (samples.len() as f64 / k as f64).sqrt(), k);
    let nearest = |points: &[Point], queries: &[Point]| -> Option<Vec<(u32, f64)>> {
        let index = PointIndex::new(Coords::Planar, points).ok()?;
        queries.iter().map(|&query| index.nearest(query)).collect()
    };
    let steps = (MOST_VISITS / samples.len()).min(MOST_STEPS);
    let mut rivals = Vec::new();
    for step in (0..steps).take_while(|_| !control.should_stop()) {
        if step % 40 == 0 {
            let Some(found) = near_centres(&centres, &samples) else { return Vec::new() };
            rivals = found;
        }
        // Rising powers of the distance turn even cells into cells of even radius.
        let power = 1 + (6 * step / steps) as i32;
        let mut pulls = vec![(Point::origin().coords, 0.0); centres.len()];
        for (sample, rivals) in samples.iter().zip(&rivals) {
            let gaps = rivals
                .iter()
                .map(|&centre| ((sample - centres[centre as usize]) / spacing, centre as usize));
            if let Some((gap, centre)) =
                gaps.min_by(|a, b| a.0.norm_squared().total_cmp(&b.0.norm_squared()))
            {
                let weight = gap.norm_squared().powi(power - 1);
                pulls[centre] = (pulls[centre].0 + gap * weight, pulls[centre].1 + weight);
            }
        }
        for (centre, (pull, weight)) in
            centres.iter_mut().zip(pulls).filter(|(_, pull)| pull.1 > 0.0)
        {
            *centre += pull * (1.5 * spacing / (weight * f64::from(power)));
        }
    }
    nearest(&samples, &centres)
        .into_iter()
        .flatten()
        .map(|(sample, _)| nodes[sample as usize])
        .collect()
}

/// For each sample, the centres that are nearest or may become so within a few steps.
fn near_centres(centres: &[Point], samples: &[Point]) -> Option<Vec<Vec<u32>>> {
    let index = PointIndex::new(Coords::Planar, centres).ok()?;
    let reach = samples
        .iter()
        .step_by(7)
        .filter_map(|&sample| index.nearest(sample))
        .map(|hit| hit.1)
        .fold(0.0, f64::max);
    Some(samples.iter().map(|&sample| index.within(sample, 1.5 * reach)).collect())
}

/// One node from each square of a grid that has about `count` squares with nodes, and its pitch.
fn sample(places: &[[f64; 2]], count: usize) -> (Vec<Node>, f64) {
    let extent = |axis: usize| {
        let values = places.iter().map(|place| place[axis]);
        values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
    };
    let count = count.min(places.len() / 4).max(1);
    let mut pitch = (extent(0).max(extent(1)) / (count as f64).sqrt()).max(f64::MIN_POSITIVE);
    let mut tries = 0;
    loop {
        let mut squares: FxHashMap<[i64; 2], (f64, Node)> = FxHashMap::default();
        for (node, place) in (0..).zip(places).step_by((places.len() / (16 * count)).max(1)) {
            let [x, y] = place.map(|value| value / pitch);
            let off_centre = (x - x.floor() - 0.5).abs() + (y - y.floor() - 0.5).abs();
            let best =
                squares.entry([x.floor() as i64, y.floor() as i64]).or_insert((off_centre, node));
            *best = if off_centre < best.0 { (off_centre, node) } else { *best };
        }
        tries += 1;
        if 2 * squares.len() >= count || tries == 4 {
            let mut nodes: Vec<Node> = squares.into_values().map(|best| best.1).collect();
            nodes.sort_unstable();
            return (nodes, pitch);
        }
        pitch *= (squares.len() as f64 / count as f64).sqrt();
    }
}

/// `k` of the samples, taken at even steps along rows, so that cells are about `side` wide.
fn lattice(samples: &[Point], side: f64, k: usize) -> Vec<Point> {
    let low = samples.iter().map(|sample| sample.y).fold(f64::MAX, f64::min);
    let height = samples.iter().map(|sample| sample.y).fold(f64::MIN, f64::max) - low;
    // The rows of a hexagonal lattice are this much closer than those of a square one.
    let rows = (height / (0.93 * side)).round().max(1.0);
    let row = |sample: &Point| (((sample.y - low) / height * rows) as usize).min(rows as usize - 1);
    let mut order = samples.to_vec();
    order.sort_by(|a, b| row(a).cmp(&row(b)).then(a.x.total_cmp(&b.x)));
    let middle = |cell: &[Point]| {
        Point::from(
            cell.iter()
                .map(|sample| sample.coords)
                .fold(Point::origin().coords, |sum, next| sum + next)
                / cell.len() as f64,
        )
    };
    let count = k.min(order.len());
    let cells =
        (0..count).map(|cell| &order[cell * order.len() / count..(cell + 1) * order.len() / count]);
    // A cell that wraps round the end of a row keeps its larger piece.
    cells
        .filter_map(|cell| cell.chunk_by(|a, b| row(a) == row(b)).max_by_key(|piece| piece.len()))
        .map(middle)
        .collect()
}
