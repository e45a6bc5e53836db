//! The papers' algorithms for facility location, against brute force.

mod heads;
mod paths;

use udg_algos::facilities::{Plan, Problem, check};
use udg_algos::{Control, Coords, Error, LinkRule, Network, Point, Solution};
use udg_geom::TangentPlane;

type Algorithm = fn(&Problem, &Control) -> Result<Solution<Plan>, Error>;

fn unit_network(points: Vec<Point>) -> Network {
    Network::from_points(points, LinkRule::new(Coords::Planar, 1.0).unwrap()).unwrap()
}

/// A few nodes, scattered or on a lattice with ties and repeats: at range 1, at another range, or
/// in degrees, in the south, the far north or across the date line.
struct Case {
    network: Network,
    rule: LinkRule,
    plane: TangentPlane,
    rng: fastrand::Rng,
    is_lattice: bool,
}

impl Case {
    fn new(seed: u64) -> Self {
        let (coords, range, origin) = match seed % 5 {
            0 => (Coords::Planar, 1.0, [0.0, 0.0]),
            1 => (Coords::Planar, 0.01, [-7.0, 3.0]),
            2 => (Coords::LonLat, 150.0, [144.96, -37.81]),
            3 => (Coords::LonLat, 2000.0, [179.98, 78.0]),
            _ => (Coords::Planar, 40.0, [5e5, 4e6]),
        };
        let rule = LinkRule::new(coords, range).unwrap();
        let mut case = Self {
            network: unit_network(Vec::new()),
            rule,
            plane: TangentPlane::new(coords, origin.into()),
            rng: fastrand::Rng::with_seed(seed),
            is_lattice: seed.is_multiple_of(3),
        };
        let count = case.rng.usize(1..11);
        case.network = Network::from_points(case.points(count), rule).unwrap();
        case
    }

    fn points(&mut self, count: usize) -> Vec<Point> {
        let mut along = || match self.is_lattice {
            true => 0.5 * f64::from(self.rng.u8(0..5)),
            false => 2.3 * self.rng.f64(),
        };
        let flat = (0..count).map(|_| Point::new(along(), along()) * self.rule.range());
        flat.map(|point| self.plane.lift(point)).collect()
    }

    fn costs(&mut self, count: usize, unit: f64) -> Vec<f64> {
        let unit = unit * [0.1, 1.0, 5.0][self.rng.usize(0..3)];
        (0..count).map(|_| unit * f64::from(self.rng.u8(0..7))).collect()
    }

    fn link(&self, a: Point, b: Point) -> Option<f64> {
        self.rule.links(a, b).then(|| self.rule.coords().distance(a, b))
    }
}

/// The optimum over the sets of sites that `admits`, where `costs[client][site]` may be infinite.
fn optimum(opening: &[f64], costs: &[Vec<f64>], admits: impl Fn(&[usize]) -> bool) -> f64 {
    let subsets = (1..1_u32 << opening.len()).map(|mask| {
        let open: Vec<usize> = (0..opening.len()).filter(|bit| mask >> bit & 1 == 1).collect();
        let nearest = |row: &Vec<f64>| open.iter().map(|&at| row[at]).fold(f64::INFINITY, f64::min);
        let total: f64 = open.iter().map(|&at| opening[at]).chain(costs.iter().map(nearest)).sum();
        if total.is_finite() && admits(&open) { total } else { f64::INFINITY }
    });
    subsets.fold(f64::INFINITY, f64::min)
}

/// Checks the plan, and whatever the solution claims.
fn assert_honest(problem: &Problem, solution: &Solution<Plan>, optimum: f64) {
    let (cost, noise) = (check(problem, &solution.plan).unwrap(), 1e-9 * optimum);
    assert!((cost - solution.objective).abs() <= 1e-9 * cost && cost >= optimum - noise);
    assert!(solution.lower_bound.is_none_or(|bound| bound <= optimum + noise));
    let allowed = solution.guarantee.as_ref().and_then(|promise| promise.worst_allowed(optimum));
    assert!(allowed.is_none_or(|allowed| cost <= allowed + noise));
}

fn factor(solution: &Solution<Plan>) -> Option<f64> {
    solution.guarantee.as_ref()?.factor
}
