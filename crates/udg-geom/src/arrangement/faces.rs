//! From the order on each circle to vertices and cells. No step here rounds.
//!
//! Each arc has two sides. Side `2 * arc` is the inner one and runs anticlockwise, side
//! `2 * arc + 1` is the outer one and runs clockwise, so a side always has its cell on the left.

use std::cmp::Ordering;

use robust::{Coord, orient2d};

use super::rims::Rims;
use crate::Point;
use crate::crossing::has_positive_area;

const UNSET: u32 = u32::MAX;

#[derive(Debug)]
pub(super) struct Faces {
    /// Where each circle's arcs begin among all arcs, and their total at the end.
    pub(super) first_arcs: Vec<u32>,
    /// For each side, the next one around its cell.
    pub(super) next: Vec<u32>,
    /// For each side, its cell. Cell 0 is the exterior.
    pub(super) cell_of: Vec<u32>,
    /// For each cell, one of its sides, unless there are no circles.
    pub(super) cell_sides: Vec<u32>,
    /// For each vertex, a circle and its stop there.
    pub(super) vertices: Vec<(u32, u32)>,
    /// The vertices whose circles have no common interior.
    pub(super) pinches: Vec<u32>,
    pub(super) component_count: usize,
}

/// One way out of a vertex.
#[derive(Clone, Copy)]
struct Spoke {
    circle: u32,
    stop: u32,
    side: u32,
    /// Whether it points into the second half turn, counted from the first circle's outer side.
    is_late: bool,
}

impl Faces {
    pub(super) fn new(rims: &Rims) -> Self {
        let mut first_arcs = vec![0];
        for rim in &rims.rims {
            first_arcs.push(first_arcs[first_arcs.len() - 1] + rim.arc_count() as u32);
        }
        let sides = 2 * first_arcs[rims.rims.len()];
        let mut faces = Self {
            first_arcs,
            next: (0..sides).collect(),
            cell_of: vec![UNSET; sides as usize],
            cell_sides: vec![UNSET],
            vertices: Vec::new(),
            pinches: Vec::new(),
            component_count: 0,
        };
        let (mut met, mut spokes) = (Vec::new(), Vec::new());
        for (circle, rim) in (0..).zip(&rims.rims) {
            met.clear();
            for meeting in &rim.meetings {
                met.push((meeting.enters, meeting.circle, false));
                if meeting.leaves != meeting.enters {
                    met.push((meeting.leaves, meeting.circle, true));
                }
            }
            met.sort_unstable();
            // The lowest circle through a vertex sees all the others there.
            for others in met.chunk_by(|a, b| a.0 == b.0).filter(|others| others[0].1 > circle) {
                let theirs = others.iter().filter_map(|&(_, other, is_leaving)| {
                    let back = rims.rims[other as usize].meeting(circle)?;
                    Some((other, if is_leaving { back.enters } else { back.leaves }))
                });
                faces.join(rims, (circle, others[0].0), theirs, &mut spokes);
            }
        }
        faces.trace(rims);
        faces
    }

    /// The circle of a side, and the number of its arc on that circle.
    pub(super) fn locate(&self, side: u32) -> (usize, u32) {
        let circle = self.first_arcs.partition_point(|&first| first <= side / 2) - 1;
        (circle, side / 2 - self.first_arcs[circle])
    }

    /// The sides of one closed boundary, from `first` on.
    pub(super) fn boundary(&self, first: u32) -> impl Iterator<Item = u32> + '_ {
        let next = move |&side: &u32| Some(self.next[side as usize]).filter(|&next| next != first);
        std::iter::successors(Some(first), next)
    }

    /// Sorts the ways out of one vertex anticlockwise, and links each way in to the next way out.
    fn join(
        &mut self,
        rims: &Rims,
        first: (u32, u32),
        others: impl Iterator<Item = (u32, u32)>,
        spokes: &mut Vec<Spoke>,
    ) {
        // Seen from the vertex, b's centre is anticlockwise of a's just where a's rim leaves b.
        let turn = |a: (u32, u32), b: u32| match rims.rims[a.0 as usize].meeting(b) {
            Some(meeting) => (meeting.leaves == a.1).cmp(&(meeting.enters == a.1)),
            None => Ordering::Equal,
        };
        spokes.clear();
        for (circle, stop) in std::iter::once(first).chain(others) {
            let start = self.first_arcs[circle as usize];
            let count = self.first_arcs[circle as usize + 1] - start;
            let is_late = circle != first.0 && turn(first, circle).is_le();
            let outer = 2 * (start + (stop + count - 1) % count) + 1;
            spokes.push(Spoke { circle, stop, side: outer, is_late });
            spokes.push(Spoke { circle, stop, side: 2 * (start + stop), is_late: !is_late });
        }
        spokes.sort_unstable_by(|a, b| {
            let by_centres = turn((a.circle, a.stop), b.circle);
            let by_tangents =
                if a.side % 2 == b.side % 2 { by_centres.reverse() } else { by_centres };
            // Of two that leave along one tangent, the outer side bends right and so comes first.
            a.is_late.cmp(&b.is_late).then(by_tangents).then((b.side % 2).cmp(&(a.side % 2)))
        });
        let mut changes = 0;
        for (before, spoke) in spokes.iter().zip(spokes.iter().cycle().skip(1)) {
            self.next[spoke.side as usize ^ 1] = before.side;
            changes += usize::from(before.side % 2 != spoke.side % 2);
        }
        // The discs share an interior just if all outer sides come together, then all inner ones.
        if changes > 2 {
            self.pinches.push(self.vertices.len() as u32);
        }
        self.vertices.push(first);
    }

    /// Makes each closed boundary a cell, except the coasts of islands: those join the cell around.
    fn trace(&mut self, rims: &Rims) {
        let is_bare: Vec<bool> = rims.rims.iter().flat_map(|rim| rim.bare_arcs()).collect();
        let islands = islands(rims);
        let (mut lakes, mut coasts) = (Vec::new(), Vec::new());
        for side in 0..self.next.len() as u32 {
            if self.cell_of[side as usize] != UNSET {
                continue;
            }
            let cell = self.cell_sides.len() as u32;
            if side % 2 == 1 && is_bare[side as usize / 2] {
                let circles = self.boundary(side).map(|side| self.locate(side).0);
                let corners: Vec<Point> = circles.map(|circle| rims.centres[circle]).collect();
                let island = islands[self.locate(side).0];
                if !has_positive_area(&corners) {
                    coasts.push((side, island, corners[0]));
                    self.label(side, 0);
                    continue;
                }
                lakes.push(Lake::new(cell, island, corners));
            }
            self.label(side, cell);
            self.cell_sides.push(side);
        }
        self.component_count = coasts.len();
        lakes.sort_by(|a, b| (a.high.x - a.low.x).total_cmp(&(b.high.x - b.low.x)));
        for (side, island, centre) in coasts {
            match lakes.iter().find(|lake| lake.island != island && lake.surrounds(centre)) {
                Some(lake) => self.label(side, lake.cell),
                None => self.cell_sides[0] = side,
            }
        }
    }

    fn label(&mut self, first: u32, cell: u32) {
        let mut side = first;
        loop {
            self.cell_of[side as usize] = cell;
            side = self.next[side as usize];
            if side == first {
                return;
            }
        }
    }
}

/// For each circle, the lowest circle that it is connected to.
fn islands(rims: &Rims) -> Vec<u32> {
    let mut islands = vec![UNSET; rims.rims.len()];
    for lowest in 0..rims.rims.len() as u32 {
        let mut open = vec![lowest];
        while let Some(circle) = open.pop() {
            if islands[circle as usize] == UNSET {
                islands[circle as usize] = lowest;
                let met = rims.rims[circle as usize].meetings.iter().map(|meeting| meeting.circle);
                open.extend(met.filter(|&other| islands[other as usize] == UNSET));
            }
        }
    }
    islands
}

/// A bounded cell in no disc: the only kind, beside the exterior, that can hold an island.
///
/// The polygon through the centres along its shore runs inside their discs, so it surrounds the
/// same other islands as the shore does, and its corners are exact.
struct Lake {
    cell: u32,
    island: u32,
    corners: Vec<Point>,
    low: Point,
    high: Point,
}

impl Lake {
    fn new(cell: u32, island: u32, corners: Vec<Point>) -> Self {
        let low = corners.iter().fold(corners[0], |low, corner| low.inf(corner));
        let high = corners.iter().fold(corners[0], |high, corner| high.sup(corner));
        Self { cell, island, corners, low, high }
    }

    fn surrounds(&self, point: Point) -> bool {
        let plain = |point: &Point| Coord { x: point.x, y: point.y };
        let passes_on_the_right = |(a, b): &(&Point, &Point)| {
            (a.y <= point.y) != (b.y <= point.y)
                && (orient2d(plain(a), plain(b), plain(&point)) > 0.0) == (a.y < b.y)
        };
        let edges = self.corners.iter().zip(self.corners.iter().cycle().skip(1));
        self.low < point && point < self.high && edges.filter(passes_on_the_right).count() % 2 == 1
    }
}
