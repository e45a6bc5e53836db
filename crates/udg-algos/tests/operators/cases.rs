//! Small seeded instances.

use fastrand::Rng;
use udg_algos::gateways::{Goal, Problem, Sites};
use udg_algos::{Coords, LinkRule, Network, Point};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Constraint {
    Keep,
    Redundancy,
    LeaveOut,
    Capacity,
    RelayLoad,
    SiteCost,
}

pub const CONSTRAINTS: [Constraint; 6] = {
    use Constraint::*;
    [Keep, Redundancy, LeaveOut, Capacity, RelayLoad, SiteCost]
};

#[derive(Debug, Clone, PartialEq)]
pub enum Allowed {
    Anywhere,
    Nodes,
    Given(Vec<Point>),
}

/// A problem at range 1, as plain data.
#[derive(Debug, Clone)]
pub struct Case {
    pub points: Vec<Point>,
    pub goal: Goal,
    pub allowed: Allowed,
    pub costs: Option<Vec<f64>>,
    pub kept: Vec<Point>,
    pub redundancy: usize,
    pub leave_out: usize,
    pub capacity: Option<usize>,
    pub relay_load: Option<usize>,
}

pub fn network(points: &[Point]) -> Network {
    Network::from_points(points.to_vec(), LinkRule::new(Coords::Planar, 1.0).unwrap()).unwrap()
}

pub fn line(count: u32) -> Vec<Point> {
    (0..count).map(|x| Point::new(x.into(), 0.0)).collect()
}

impl Case {
    /// `count` nodes, scattered or on a lattice, with repeats and often in several components.
    pub fn draw(rng: &mut Rng, count: usize, constraints: &[Constraint]) -> Self {
        let has = |constraint| constraints.contains(&constraint);
        let pitch = [None, None, Some(0.5), Some(1.0)][rng.usize(..4)];
        let area = count as f64 * (0.3 + rng.f64() * 0.6);
        let height = area.sqrt() * (0.3 + rng.f64() * 0.7);
        let spot = |rng: &mut Rng| {
            let place = [area / height, height].map(|side| side * rng.f64());
            Point::from(
                place.map(|value| pitch.map_or(value, |pitch| (value / pitch).round() * pitch)),
            )
        };
        let points: Vec<Point> = (0..count).map(|_| spot(rng)).collect();
        let spots = |rng: &mut Rng, how_many: usize| -> Vec<Point> {
            (0..how_many)
                .map(|_| if rng.u8(..3) == 0 { points[rng.usize(..count)] } else { spot(rng) })
                .collect()
        };
        let site_count = rng.usize(count / 2..=count);
        let (allowed, entries) = match rng.u8(u8::from(has(Constraint::SiteCost))..3) {
            0 => (Allowed::Anywhere, 0),
            1 => (Allowed::Nodes, count),
            _ => (Allowed::Given(spots(rng, site_count)), site_count),
        };
        let kept_count = if has(Constraint::Keep) { rng.usize(1..=2) } else { 0 };
        let scale = count.div_ceil(8);
        let goal = if has(Constraint::SiteCost) || rng.bool() {
            Goal::FewestGateways { max_hops: [0, 1, 1, 2, 2, 2, 3, 3, 4][rng.usize(..9)] }
        } else {
            Goal::WorstHops { k: rng.usize(usize::from(kept_count == 0)..=4) * scale }
        };
        let unit = if rng.bool() { 1.0 } else { 0.37 };
        Self {
            goal,
            allowed,
            costs: has(Constraint::SiteCost)
                .then(|| (0..entries).map(|_| f64::from(rng.u8(..9)) * unit).collect()),
            kept: spots(rng, kept_count),
            redundancy: if has(Constraint::Redundancy) { [2, 2, 2, 3][rng.usize(..4)] } else { 1 },
            leave_out: if has(Constraint::LeaveOut) { rng.usize(1..=3) } else { 0 },
            capacity: has(Constraint::Capacity).then(|| rng.usize(2..=4 + scale / 2)),
            relay_load: has(Constraint::RelayLoad).then(|| rng.usize(0..=2)),
            points,
        }
    }

    pub fn problem<'a>(&'a self, network: &'a Network) -> Problem<'a> {
        let sites = match &self.allowed {
            Allowed::Anywhere => Sites::Anywhere,
            Allowed::Nodes => Sites::Nodes,
            Allowed::Given(given) => Sites::Given(given),
        };
        let mut problem = Problem::new(network, self.goal)
            .with_sites(sites)
            .with_kept(&self.kept)
            .with_redundancy(self.redundancy)
            .with_leave_out(self.leave_out);
        problem = self.costs.as_ref().map_or(problem, |costs| problem.with_site_costs(costs));
        problem = self.capacity.map_or(problem, |capacity| problem.with_capacity(capacity));
        self.relay_load.map_or(problem, |load| problem.with_relay_load(load))
    }
}
