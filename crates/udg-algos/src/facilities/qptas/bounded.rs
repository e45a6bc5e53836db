//! Stage 7: the scheme for bounded regions. Guess an ε-net of the optimum, and let each cell of a
//! shifted grid open what it needs on top of it.

use std::collections::BTreeMap;

use udg_geom::TangentPlane;
use udg_graph::Dijkstra;

use super::meter::{Meter, Stage};
use super::net_search::{Found, NetSearch};
use super::options::Options;
use super::region::{Piece, place_of};
use super::table::Table;
use crate::{Error, Node};

/// A cell with more useful facilities than this is searched with a bound, not subset by subset.
const FEW: usize = 8;

type Cell = [i64; 2];

/// A solution that costs at most the piece's optimum plus ε ranges for each client, whatever the
/// `shift` of the grid, which is given in sides of a cell.
pub(super) fn solve(
    piece: &Piece<'_>,
    options: &Options,
    shift: [f64; 2],
    dijkstra: &mut Dijkstra,
    meter: &Meter,
) -> Result<Found, Error> {
    let radius = options.epsilon * piece.region.rule.range();
    let table = piece.table(radius, dijkstra, meter)?;
    let grid = Grid::new(piece, &table, shift);
    NetSearch {
        table: &table,
        near: &near_lists(piece, radius),
        complete: &|net| grid.complete(net, meter),
        leeway: &|bound| (options.epsilon * bound).min(radius * piece.clients.len() as f64),
        prune: options.prune,
        meter,
    }
    .run()
}

/// For each facility, the others within `radius`, which is less than the range.
pub(super) fn near_lists(piece: &Piece<'_>, radius: f64) -> Vec<Vec<u32>> {
    let near = |&(node, _): &(Node, f64)| {
        let close = piece.region.graph.arcs(node).filter(|arc| arc.1 <= radius);
        close.filter_map(|arc| place_of(&piece.facilities, arc.0)).map(|at| at as u32).collect()
    };
    piece.facilities.iter().map(near).collect()
}

/// Cells half a range wide, so that each is a clique.
struct Grid<'a> {
    table: &'a Table,
    /// The clients and the facilities of each cell.
    cells: Vec<(Vec<u32>, Vec<u32>)>,
}

impl<'a> Grid<'a> {
    fn new(piece: &Piece<'_>, table: &'a Table, shift: [f64; 2]) -> Self {
        let (points, rule) = (&piece.region.points, piece.region.rule);
        let plane = TangentPlane::new(rule.coords(), points[piece.nodes[0] as usize]);
        let cell = |node: Node| -> Cell {
            let flat = plane.flatten(points[node as usize]);
            [0, 1].map(|axis| (2.0 * flat[axis] / rule.range() + shift[axis]).floor() as i64)
        };
        let mut cells: BTreeMap<Cell, (Vec<u32>, Vec<u32>)> = BTreeMap::new();
        for (client, &node) in (0..).zip(&piece.clients) {
            cells.entry(cell(node)).or_default().0.push(client);
        }
        for (facility, &(node, _)) in (0..).zip(&piece.facilities) {
            cells.entry(cell(node)).and_modify(|members| members.1.push(facility));
        }
        Self { table, cells: cells.into_values().collect() }
    }

    /// The net and each cell's best choice, given that a client may always go to the net instead.
    fn complete(&self, net: &[u32], meter: &Meter) -> Result<Vec<u32>, Error> {
        let penalties = self.table.nearest(net);
        let mut open = net.to_vec();
        for (clients, facilities) in &self.cells {
            meter.spend(Stage::Nets)?;
            let price = |client: usize| match clients.binary_search(&(client as u32)) {
                Ok(_) => penalties[client].1,
                Err(_) => 0.0,
            };
            let pays = |&at: &u32| self.table.saving(at, price) > self.table.opening[at as usize];
            let useful: Vec<u32> = facilities.iter().copied().filter(pays).collect();
            if useful.is_empty() {
                continue;
            }
            // The penalty is one more facility, which is last and costs nothing.
            let opening = useful.iter().map(|&at| self.table.opening[at as usize]);
            let mut cell = Table::new(opening.chain([0.0]).collect());
            for &client in clients {
                let local = self.table.rows[client as usize].iter().filter_map(|&(at, cost)| {
                    useful.binary_search(&at).ok().map(|place| (place as u32, cost))
                });
                let penalty = (useful.len() as u32, penalties[client as usize].1);
                cell.push_client(local.chain([penalty]).collect())?;
            }
            open.extend(exactly(&cell, meter)?.iter().filter_map(|&at| useful.get(at as usize)));
        }
        Ok(open)
    }
}

/// An optimum of a cell whose last facility is free.
pub(super) fn exactly(cell: &Table, meter: &Meter) -> Result<Vec<u32>, Error> {
    let free = cell.opening.len() - 1;
    if free > FEW {
        let search = NetSearch {
            table: cell,
            near: &vec![Vec::new(); cell.opening.len()],
            complete: &|open| Ok(open.to_vec()),
            leeway: &|_| 0.0,
            prune: true,
            meter,
        };
        return Ok(search.run()?.open);
    }
    let mut best = (f64::INFINITY, Vec::new());
    for mask in 1_u32 << free..2 << free {
        meter.spend(Stage::Nets)?;
        let open: Vec<u32> = (0..=free as u32).filter(|bit| mask >> bit & 1 == 1).collect();
        let cost = cell.cost(&open);
        if cost < best.0 {
            best = (cost, open);
        }
    }
    Ok(best.1)
}
