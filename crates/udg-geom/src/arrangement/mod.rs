//! The arrangement of equal discs in the plane.

mod faces;
mod rims;
#[cfg(test)]
mod tests;

use faces::Faces;
use rims::Rims;

use crate::{Coords, Error, LinkRule, Point};

/// The cells into which the circles of equal discs cut the plane.
///
/// Its structure is exact for the numbers given: circles may touch, any number may pass through
/// one point, and discs may repeat. Only the positions that it reports are rounded. Building it
/// takes O((n + c) log n) time and O(n + c) space for n discs of which c pairs meet, and a test of
/// each separate group of discs against each hole in the union.
///
/// Source: Durocher, Jampani, Lubiw and Narayanan, *Modelling Gateway Placement in Wireless
/// Networks*, sections 2 and 4. The paper looks only at the open cells, and so misses the points at
/// which closed discs merely touch; those are the [`pinches`](Self::pinches).
///
/// ```
/// use udg_geom::{Arrangement, Point};
///
/// // The first two discs overlap in a lens, and the third touches the second.
/// let centres = [Point::new(0.0, 0.0), Point::new(1.0, 0.0), Point::new(3.0, 0.0)];
/// let arrangement = Arrangement::new(&centres, 1.0)?;
/// assert_eq!(arrangement.cells().len(), 5);
///
/// let sinks: Vec<_> = arrangement.sinks().map(|cell| arrangement.discs(cell)).collect();
/// assert_eq!(sinks, [vec![0, 1], vec![2]]);
/// let pinches: Vec<_> = arrangement.pinches().map(|at| arrangement.discs_at(at)).collect();
/// assert_eq!(pinches, [vec![1, 2]]);
/// # Ok::<(), udg_geom::Error>(())
/// ```
///
/// Methods that take a [`Cell`] or a [`Vertex`] may panic on one of another arrangement.
#[derive(Debug)]
pub struct Arrangement {
    rims: Rims,
    faces: Faces,
}

/// A connected part of the plane without the circles.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cell(u32);

/// A point on two or more different circles.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Vertex(u32);

impl Cell {
    /// The unbounded cell.
    pub const EXTERIOR: Self = Self(0);

    /// Its place in [`Arrangement::cells`].
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Arrangement {
    /// The most pairs of circles that may meet. They take about 2 GB.
    pub const MAX_PAIRS: usize = 12_000_000;

    /// Arranges the discs of `radius` around the planar `centres`.
    ///
    /// # Errors
    /// [`Error::BadPoint`], [`Error::BadRange`], or [`Error::TooManyCrossings`] past
    /// [`Self::MAX_PAIRS`].
    pub fn new(centres: &[Point], radius: f64) -> Result<Self, Error> {
        Self::with_limit(centres, radius, Self::MAX_PAIRS)
    }

    /// Like [`new`](Self::new), but gives up early if more than `max_pairs` pairs of circles meet.
    ///
    /// # Errors
    /// Those of [`new`](Self::new).
    pub fn with_limit(centres: &[Point], radius: f64, max_pairs: usize) -> Result<Self, Error> {
        LinkRule::new(Coords::Planar, radius)?;
        let rims = Rims::new(centres, radius, max_pairs.min(Self::MAX_PAIRS))?;
        Ok(Self { faces: Faces::new(&rims), rims })
    }

    /// Every cell, the exterior first.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = Cell> + use<> {
        (0..self.faces.cell_sides.len() as u32).map(Cell)
    }

    /// Every vertex.
    pub fn vertices(&self) -> impl ExactSizeIterator<Item = Vertex> + use<> {
        (0..self.faces.vertices.len() as u32).map(Vertex)
    }

    /// The number of arcs from a vertex to a vertex. A circle that meets no other has none.
    pub fn arc_count(&self) -> usize {
        self.rims.rims.iter().map(|rim| rim.angles.len()).sum()
    }

    /// The number of connected parts of the union of the closed discs.
    pub fn component_count(&self) -> usize {
        self.faces.component_count
    }

    /// The discs that contain `cell`, in rising order. Takes time in the number of discs nearby.
    pub fn discs(&self, cell: Cell) -> Vec<u32> {
        if cell == Cell::EXTERIOR {
            return Vec::new();
        }
        let side = self.faces.cell_sides[cell.index()];
        let (circle, arc) = self.faces.locate(side);
        let others = self.rims.rims[circle].meetings.iter().filter(|other| other.holds_arc(arc));
        let own = side.is_multiple_of(2).then_some(circle as u32);
        self.discs_of(others.map(|other| other.circle).chain(own))
    }

    /// The closed discs that hold `vertex`, in rising order.
    pub fn discs_at(&self, vertex: Vertex) -> Vec<u32> {
        let (circle, stop) = self.faces.vertices[vertex.0 as usize];
        let others = (self.rims.rims[circle as usize].meetings.iter())
            .filter(|other| other.holds_arc(stop) || other.leaves == stop);
        self.discs_of(others.map(|other| other.circle).chain([circle]))
    }

    fn discs_of(&self, circles: impl Iterator<Item = u32>) -> Vec<u32> {
        let mut discs: Vec<u32> =
            circles.flat_map(|circle| &self.rims.discs[circle as usize]).copied().collect();
        discs.sort_unstable();
        discs
    }

    /// A point well inside `cell`, or `None` if the cell is too thin to be sure of one in floating
    /// point.
    pub fn point(&self, cell: Cell) -> Option<Point> {
        let Rims { radius, centres, index, rims, .. } = &self.rims;
        if centres.is_empty() {
            return Some(Point::origin());
        }
        // From the middle of an arc, a step shorter than the way to any other circle stays inside.
        let step_in = |side: u32| {
            let (circle, arc) = self.faces.locate(side);
            let (sin, cos) = rims[circle].middle(arc as usize).sin_cos();
            let outward = nalgebra::Vector2::new(cos, sin);
            let middle = centres[circle] + outward * *radius;
            let others =
                index.within(middle, 2.0 * radius).into_iter().filter(|&o| o as usize != circle);
            let room = others
                .map(|other| ((middle - centres[other as usize]).norm() - radius).abs())
                .fold(*radius, f64::min);
            let step = if side.is_multiple_of(2) { -room } else { room } / 2.0;
            let holds =
                |other: &rims::Meeting| (middle - centres[other.circle as usize]).norm() < *radius;
            let is_sure = room > 1e-14 * (radius + middle.coords.amax())
                && rims[circle].meetings.iter().all(|other| other.holds_arc(arc) == holds(other));
            is_sure.then(|| (room, middle + outward * step))
        };
        let sides = self.faces.boundary(self.faces.cell_sides[cell.index()]);
        sides.filter_map(step_in).max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
    }

    /// Where `vertex` is, rounded.
    pub fn position(&self, vertex: Vertex) -> Point {
        let (circle, stop) = self.faces.vertices[vertex.0 as usize];
        let (sin, cos) = self.rims.rims[circle as usize].angles[stop as usize].sin_cos();
        self.rims.centres[circle as usize] + nalgebra::Vector2::new(cos, sin) * self.rims.radius
    }

    /// The directed dual graph: a pair for any two cells that share an arc, from the one outside
    /// the arc's disc to the one inside. In rising order, each once, with the exterior included.
    pub fn dual_edges(&self) -> Vec<(Cell, Cell)> {
        let mut edges: Vec<_> =
            self.faces.cell_of.chunks(2).map(|sides| (Cell(sides[1]), Cell(sides[0]))).collect();
        edges.sort_unstable();
        edges.dedup();
        edges
    }

    /// The cells that no dual edge leaves. They are the convex ones, and no other cell lies in all
    /// the discs of one. The exterior is never among them.
    pub fn sinks(&self) -> impl Iterator<Item = Cell> + '_ {
        self.cells().skip(1).filter(|cell| {
            let mut sides = self.faces.boundary(self.faces.cell_sides[cell.index()]);
            sides.all(|side| side.is_multiple_of(2))
        })
    }

    /// The vertices that are the only point common to their closed discs: tangencies, and points
    /// that three or more circles surround. Every largest set of closed discs with a common point
    /// belongs to a sink or to one of these.
    pub fn pinches(&self) -> impl ExactSizeIterator<Item = Vertex> + '_ {
        self.faces.pinches.iter().map(|&vertex| Vertex(vertex))
    }
}
