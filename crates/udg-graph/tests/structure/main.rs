//! The simulator, independent sets, chopping, nets and separators, on unit disc graphs.

mod decompositions;
mod distributed;

use udg_graph::{Components, Node, WeightedGraph};

/// A unit disc graph that knows its positions.
struct Discs {
    points: Vec<[f64; 2]>,
    weighted: WeightedGraph,
}

impl Discs {
    fn new(mut points: Vec<[f64; 2]>, rng: &mut fastrand::Rng) -> Self {
        rng.shuffle(&mut points);
        let mut by_x: Vec<usize> = (0..points.len()).collect();
        by_x.sort_by(|&a, &b| points[a][0].total_cmp(&points[b][0]));
        let mut edges = Vec::new();
        for (rank, &a) in by_x.iter().enumerate() {
            let column =
                by_x[rank + 1..].iter().take_while(|&&b| points[b][0] - points[a][0] <= 1.0);
            for &b in column.filter(|&&b| (points[b][1] - points[a][1]).abs() <= 1.0) {
                edges.push((a as Node, b as Node, apart(points[a], points[b])));
            }
        }
        edges.retain(|edge| edge.2 <= 1.0);
        Self { weighted: WeightedGraph::from_edges(points.len(), edges).unwrap(), points }
    }

    fn uniform(count: usize, width: f64, height: f64, rng: &mut fastrand::Rng) -> Self {
        Self::new((0..count).map(|_| [rng.f64() * width, rng.f64() * height]).collect(), rng)
    }

    /// The largest component of a square, a strip, a lattice with repeats or a ring.
    fn connected(seed: u64) -> Self {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let count = rng.usize(20..120);
        let whole = match seed % 4 {
            0 => Self::uniform(count, 5.0, 5.0, rng),
            1 => Self::uniform(count, count as f64 / 6.0, 1.0, rng),
            2 => {
                let mut step = || f64::from(rng.u8(0..8)) * 0.875;
                Self::new((0..count).map(|_| [step(), step()]).collect(), rng)
            }
            _ => {
                let radius = count as f64 / 12.0;
                let turn = |at: usize| (at as f64 * std::f64::consts::TAU / count as f64).sin_cos();
                Self::new(
                    (0..count).map(turn).map(|(y, x)| [radius * x, radius * y]).collect(),
                    rng,
                )
            }
        };
        let components = Components::new(whole.weighted.graph());
        Self::new(components.largest().iter().map(|&at| whole.points[at as usize]).collect(), rng)
    }

    fn apart(&self, a: Node, b: Node) -> f64 {
        apart(self.points[a as usize], self.points[b as usize])
    }
}

fn apart(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}
