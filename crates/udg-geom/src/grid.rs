//! Points sorted into cubes, for searches that ask about every point with one radius.

use rayon::prelude::*;

use crate::coords::{Spatial, squared_chord};
use crate::link::ChordFilter;
use crate::{Coords, Point};

/// A cube of space, as three coordinates of [`AXIS_BITS`] each with x the least significant.
type Cell = u128;
const AXIS_BITS: u32 = 42;

/// The points sorted into cubes as wide as the radius. This beats a tree, since the candidates of
/// a whole cube are a few runs of one array. A point's place in that array is its *slot*.
#[derive(Debug)]
pub(crate) struct Grid<'a> {
    pub(crate) points: &'a [Point],
    pub(crate) filter: ChordFilter,
    pub(crate) indices: Vec<u32>,
    pub(crate) positions: Vec<Spatial>,
    is_flat: bool,
    cells: Vec<Cell>,
}

impl<'a> Grid<'a> {
    pub(crate) fn new(points: &'a [Point], coords: Coords, radius: f64) -> Self {
        const BATCH: usize = 4096;
        let filter = ChordFilter::new(coords, radius);
        let spatial: Vec<Spatial> =
            points.par_iter().with_min_len(BATCH).map(|&point| coords.embed(point)).collect();
        // The margin covers the rounding of the division. Cubes too far out to number are merged.
        let side = filter.widest.sqrt() * 1.001;
        let middle = (1_u64 << (AXIS_BITS - 1)) as f64;
        let origin = spatial.get(spatial.len() / 2).copied().unwrap_or_default();
        let cell_of = |position: &Spatial| {
            (0..3).rev().fold(0, |cell: Cell, axis| {
                let step = ((position[axis] - origin[axis]) / side)
                    .floor()
                    .clamp(1.0 - middle, middle - 2.0);
                cell << AXIS_BITS | Cell::from((step + middle) as u64)
            })
        };
        let numbered = spatial.par_iter().with_min_len(BATCH).enumerate();
        let mut sorted: Vec<(Cell, u32)> =
            numbered.map(|(index, position)| (cell_of(position), index as u32)).collect();
        sorted.par_sort_unstable();
        let positions = sorted
            .par_iter()
            .with_min_len(BATCH)
            .map(|&(_, index)| spatial[index as usize])
            .collect();
        let (cells, indices) = sorted.into_iter().unzip();
        Self { points, filter, is_flat: coords == Coords::Planar, cells, indices, positions }
    }

    /// A quick count of pairs that are surely within the radius: those inside the eighths of one
    /// cube. Merged cubes are left out, as their points need not be close.
    pub(crate) fn fewest_links(&self) -> usize {
        let mut start = 0;
        let cubes = self.cells.chunk_by(|a, b| a == b).map(|cube| {
            let (first, last) = (&self.positions[start], &self.positions[start + cube.len() - 1]);
            start += cube.len();
            let share = cube.len() / 8;
            let is_small = squared_chord(first, last) <= 4.0 * self.filter.widest;
            if is_small { 4 * share * share.saturating_sub(1) } else { 0 }
        });
        cubes.sum()
    }

    /// Visits the points within the radius of any of `slots`, which must be in rising order. It may
    /// visit one several times, and a few that are a little farther.
    pub(crate) fn for_each_around(&self, slots: &[usize], mut visit: impl FnMut(u32)) {
        for cube in slots.chunk_by(|&a, &b| self.cells[a] == self.cells[b]) {
            let corner = |pick: fn(f64, f64) -> f64| -> Spatial {
                let along = |axis: usize| cube.iter().map(move |&slot| self.positions[slot][axis]);
                [0, 1, 2].map(|axis| along(axis).reduce(pick).unwrap_or_default())
            };
            let (low, high) = (corner(f64::min), corner(f64::max));
            for slot in self.slots_around(self.cells[cube[0]]) {
                let at = &self.positions[slot];
                let nearest = [0, 1, 2].map(|axis| at[axis].max(low[axis]).min(high[axis]));
                if squared_chord(&nearest, at) <= self.filter.widest {
                    visit(self.indices[slot]);
                }
            }
        }
    }

    /// The slots in `cell` and in the cubes around it.
    fn slots_around(&self, cell: Cell) -> impl Iterator<Item = usize> {
        let layers: &[i128] = if self.is_flat { &[0] } else { &[-1, 0, 1] };
        layers.iter().flat_map(|layer| [-1, 0, 1].map(|row| (layer << AXIS_BITS) + row)).flat_map(
            move |row| {
                let centre = cell.wrapping_add_signed(row << AXIS_BITS);
                let start = self.cells.partition_point(|&other| other < centre - 1);
                start
                    ..start
                        + self.cells[start..]
                            .iter()
                            .take_while(|&&other| other <= centre + 1)
                            .count()
            },
        )
    }
}

/// The points around one cube of one grid, kept for as long as the queries stay in that cube.
#[derive(Debug, Clone, Default)]
pub(crate) struct Block {
    cell: Option<Cell>,
    keys: Vec<u64>,
    candidates: Vec<(u32, Spatial)>,
    close: Vec<u32>,
}

impl Block {
    /// The points whose chord to `slot` may be within the radius, itself included, by rising index.
    #[inline]
    pub(crate) fn close_to(
        &mut self,
        grid: &Grid,
        slot: usize,
    ) -> impl Iterator<Item = (u32, &Spatial)> {
        if self.cell != Some(grid.cells[slot]) {
            self.load(grid, grid.cells[slot]);
        }
        // No branch on the distance here: it would be mispredicted a third of the time.
        let (position, mut count) = (grid.positions[slot], 0);
        for (rank, (_, other)) in self.candidates.iter().enumerate() {
            self.close[count] = rank as u32;
            count += usize::from(squared_chord(&position, other) <= grid.filter.widest);
        }
        self.close[..count]
            .iter()
            .map(|&rank| &self.candidates[rank as usize])
            .map(|(index, at)| (*index, at))
    }

    /// Sorting a cube's candidates once leaves the answers for all its points sorted.
    fn load(&mut self, grid: &Grid, cell: Cell) {
        self.cell = Some(cell);
        self.keys.clear();
        grid.slots_around(cell)
            .for_each(|slot| self.keys.push(u64::from(grid.indices[slot]) << 32 | slot as u64));
        self.keys.sort_unstable();
        self.candidates.clear();
        self.candidates.extend(
            self.keys.iter().map(|&key| ((key >> 32) as u32, grid.positions[key as u32 as usize])),
        );
        self.close.resize(self.candidates.len(), 0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate;

    #[test]
    fn nothing_near_some_slots_is_missed_and_nothing_far_is_visited() {
        let flat = generate::uniform(900, 30.0, 1);
        let round: Vec<_> =
            flat.iter().map(|at| Point::new(at.x / 1e5 + 8.0, at.y / 1e5 + 47.0)).collect();
        for (points, coords) in [(flat, Coords::Planar), (round, Coords::LonLat)] {
            let grid = Grid::new(&points, coords, 2.0);
            let slots: Vec<usize> = (300..420).step_by(2).collect();
            let mut is_visited = vec![false; points.len()];
            grid.for_each_around(&slots, |index| is_visited[index as usize] = true);
            for (&point, is_visited) in points.iter().zip(is_visited) {
                let away =
                    |&slot: &usize| coords.distance(point, points[grid.indices[slot] as usize]);
                let least = slots.iter().map(away).fold(f64::INFINITY, f64::min);
                assert!(if is_visited { least < 5.0 } else { least > 2.0 }, "{least}");
            }
        }
    }
}
