//! Small random problems in every metric, full of ties and repeats, and their optima.

use udg_algos::centres::{Metric, Problem, Service, Sites};
use udg_algos::{Coords, LinkRule, Network, Node, Point, WeightedGraph};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Kind {
    Euclid,
    Rounded,
    Degrees,
    Path,
    Hops,
    Graph,
    /// A matrix that need not obey the triangle inequality.
    Matrix,
}

#[derive(Debug)]
pub struct Case {
    pub kind: Kind,
    pub k: usize,
    pub service: Service,
    points: Vec<Point>,
    network: Network,
    matrix: Vec<Vec<f64>>,
    among: Option<Vec<Node>>,
    given: Option<Vec<Point>>,
    /// For each site, its distance to each node.
    table: Vec<Vec<f64>>,
}

const RANGE: f64 = 2.0;

impl Case {
    pub fn random(seed: u64, most_nodes: usize) -> Self {
        use Kind::*;
        let mut rng = fastrand::Rng::with_seed(seed);
        let kind = [Euclid, Rounded, Degrees, Path, Hops, Graph, Matrix][seed as usize % 7];
        let (n, side) = (rng.usize(1..=most_nodes), rng.u8(3..9));
        let point = |rng: &mut fastrand::Rng| {
            let [x, y] = [side, side / 2].map(|size| f64::from(rng.u8(..size)));
            match kind {
                Degrees => Point::new(179.999 - x / 1000.0, 60.0 + y / 1000.0),
                Rounded => Point::new(x, y) * 0.7,
                _ => Point::new(x, y),
            }
        };
        let points: Vec<Point> = (0..n).map(|_| point(&mut rng)).collect();
        let coords = if kind == Degrees { Coords::LonLat } else { Coords::Planar };
        let direct = |a: Point, b: Point| match (kind, coords.distance(a, b)) {
            (Rounded, distance) => (distance + 0.5).floor(),
            (Path | Hops, distance) if distance > RANGE => f64::INFINITY,
            (Hops, _) => 1.0,
            (_, distance) => distance,
        };
        let (mut matrix, mut edges) = (vec![vec![0.0; n]; n], Vec::new());
        for (a, b) in (0..n).flat_map(|a| (0..a).map(move |b| (a, b))) {
            matrix[a][b] = match kind {
                Graph if rng.usize(..n) > 2 => f64::INFINITY,
                Graph | Matrix => f64::from(rng.u8(..9)),
                _ => direct(points[a], points[b]),
            };
            matrix[b][a] = matrix[a][b];
            edges.extend(matrix[a][b].is_finite().then_some((a as Node, b as Node, matrix[a][b])));
        }
        if matches!(kind, Path | Hops | Graph) {
            for (via, a, b) in (0..n * n * n).map(|at| (at / (n * n), at / n % n, at % n)) {
                matrix[a][b] = matrix[a][b].min(matrix[a][via] + matrix[via][b]);
            }
        }
        let network = match kind {
            Path | Hops => {
                Network::from_points(points.clone(), LinkRule::new(coords, RANGE).unwrap()).unwrap()
            }
            _ => Network::from_weighted_graph(WeightedGraph::from_edges(n, edges).unwrap()),
        };
        let (mut among, mut given, mut table) = (None, None, matrix.clone());
        match rng.u8(..5) {
            0 => {
                let hosts: Vec<Node> =
                    (0..n as Node).rev().filter(|&node| node == 0 || rng.bool()).collect();
                table = hosts.iter().map(|&host| matrix[host as usize].clone()).collect();
                among = Some(hosts);
            }
            1 if !matches!(kind, Graph | Matrix) => {
                let sites: Vec<Point> =
                    (0..rng.usize(1..=most_nodes)).map(|_| point(&mut rng)).collect();
                // The n-th site at a position is on the n-th node there, or else on the first.
                let host = |site: usize| {
                    let mut there = (0..n).filter(|&node| points[node] == sites[site]);
                    let earlier = sites[..site].iter().filter(|&&at| at == sites[site]).count();
                    there.clone().nth(earlier).or(there.next())
                };
                let distance = |site: usize, node: usize| match host(site) {
                    _ if !matches!(kind, Path | Hops) => direct(sites[site], points[node]),
                    Some(host) => matrix[host][node],
                    None => (0..n)
                        .map(|first| direct(sites[site], points[first]) + matrix[first][node])
                        .fold(f64::INFINITY, f64::min),
                };
                table = (0..sites.len())
                    .map(|site| (0..n).map(|node| distance(site, node)).collect())
                    .collect();
                given = Some(sites);
            }
            _ => {}
        }
        let demand = rng.usize(1..=4);
        let service = [Service::Nearest, Service::Neighbours(demand), Service::Reliable(demand)]
            [rng.usize(..3)];
        Self {
            kind,
            k: rng.usize(1..=n + 1),
            service,
            points,
            network,
            matrix,
            among,
            given,
            table,
        }
    }

    pub fn problem(&self) -> Problem<'_> {
        let metric = match self.kind {
            Kind::Euclid => Metric::Euclid(&self.points, Coords::Planar),
            Kind::Rounded => Metric::Rounded(&self.points, Coords::Planar),
            Kind::Degrees => Metric::Euclid(&self.points, Coords::LonLat),
            Kind::Path | Kind::Graph => Metric::Path(&self.network),
            Kind::Hops => Metric::Hops(&self.network),
            Kind::Matrix => Metric::Matrix(&self.matrix),
        };
        let listed =
            self.among.as_deref().map(Sites::Among).or(self.given.as_deref().map(Sites::Given));
        Problem::new(metric, self.k)
            .with_service(self.service)
            .with_sites(listed.unwrap_or(Sites::Nodes))
    }

    pub fn demand(&self) -> usize {
        match self.service {
            Service::Neighbours(demand) | Service::Reliable(demand) => demand,
            _ => 1,
        }
    }

    pub fn has_suppliers(&self) -> bool {
        self.among.is_some() || self.given.is_some()
    }

    pub fn obeys_triangles(&self) -> bool {
        let is_routed = matches!(self.kind, Kind::Path | Kind::Hops);
        self.kind != Kind::Matrix && !(is_routed && self.given.is_some())
    }

    /// The longest distance that counts, if `centres` are chosen.
    pub fn radius(&self, centres: &[usize]) -> f64 {
        let exempts = matches!(self.service, Service::Neighbours(_)) && !self.has_suppliers();
        let cost = |node: usize| {
            let mut distances: Vec<f64> =
                centres.iter().map(|&site| self.table[site][node]).collect();
            distances.sort_by(f64::total_cmp);
            distances.get(self.demand() - 1).copied().unwrap_or(f64::INFINITY)
        };
        let needy = (0..self.points.len()).filter(|node| !(exempts && centres.contains(node)));
        needy.map(cost).fold(0.0, f64::max)
    }

    /// Infinite if there is no plan.
    pub fn optimum(&self) -> f64 {
        let sites = self.table.len();
        let sets = (0_u32..1 << sites).filter(|set| set.count_ones() as usize == self.k.min(sites));
        let members = |set: u32| (0..sites).filter(|site| set >> site & 1 == 1).collect::<Vec<_>>();
        sets.map(|set| self.radius(&members(set))).fold(f64::INFINITY, f64::min)
    }
}
