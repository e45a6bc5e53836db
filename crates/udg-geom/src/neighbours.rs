//! All links of a point set at once.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use crate::coords::{Spatial, squared_chord};
use crate::link::ChordFilter;
use crate::{Coords, Error, LinkRule, Point};

/// For each point, the other points that it is linked to, in rising order.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct NeighbourLists {
    offsets: Vec<usize>,
    targets: Vec<u32>,
}

/// Points per parallel task.
const BATCH: usize = 2048;

impl NeighbourLists {
    /// The most links that are built. They take 2 GB.
    pub const MAX_LINKS: usize = 250_000_000;

    /// Applies `rule` to every pair of `points`, in O(n log n + m log d) for m links and degree d.
    ///
    /// # Errors
    /// Those of [`Coords::validate`], and [`Error::TooManyLinks`] past [`Self::MAX_LINKS`].
    pub fn new(points: &[Point], rule: LinkRule) -> Result<Self, Error> {
        Self::at_most(points, rule, Self::MAX_LINKS)
    }

    fn at_most(points: &[Point], rule: LinkRule, limit: usize) -> Result<Self, Error> {
        rule.coords().validate(points)?;
        let grid = Grid::new(points, rule);
        if grid.fewest_links() > limit {
            return Err(Error::TooManyLinks { limit });
        }
        let arcs = AtomicUsize::new(0);
        let batches = (0..points.len().div_ceil(BATCH))
            .into_par_iter()
            .map(|batch| {
                let slots = batch * BATCH..points.len().min((batch + 1) * BATCH);
                grid.link(slots, |more| arcs.fetch_add(more, Ordering::Relaxed) + more <= 2 * limit)
            })
            .collect::<Option<Vec<Self>>>()
            .ok_or(Error::TooManyLinks { limit })?;
        Ok(Self::in_input_order(&batches, &grid.indices))
    }

    fn in_input_order(batches: &[Self], indices: &[u32]) -> Self {
        let mut lists: Vec<&[u32]> = vec![&[]; indices.len()];
        for (slot, &index) in indices.iter().enumerate() {
            lists[index as usize] = batches[slot / BATCH].of((slot % BATCH) as u32);
        }
        let mut offsets = vec![0; lists.len() + 1];
        for (index, list) in lists.iter().enumerate() {
            offsets[index + 1] = offsets[index] + list.len();
        }
        let mut targets = vec![0; offsets[lists.len()]];
        let mut rest = targets.as_mut_slice();
        let tasks: Vec<_> = lists
            .chunks(BATCH)
            .map(|lists| {
                (lists, rest.split_off_mut(..lists.iter().map(|list| list.len()).sum::<usize>()))
            })
            .collect();
        tasks.into_par_iter().for_each(|(lists, room)| {
            let room = room.unwrap_or_default();
            let mut start = 0;
            for list in lists {
                room[start..start + list.len()].copy_from_slice(list);
                start += list.len();
            }
        });
        Self { offsets, targets }
    }

    /// The neighbours of point `index`.
    ///
    /// # Panics
    /// If there is no such point.
    pub fn of(&self, index: u32) -> &[u32] {
        &self.targets[self.offsets[index as usize]..self.offsets[index as usize + 1]]
    }

    /// The compressed form `(offsets, targets)`: list i is `targets[offsets[i]..offsets[i + 1]]`.
    pub fn into_parts(self) -> (Vec<usize>, Vec<u32>) {
        (self.offsets, self.targets)
    }
}

/// A cube of space, as three coordinates of [`AXIS_BITS`] each with x the least significant.
type Cell = u128;
const AXIS_BITS: u32 = 42;

/// The points sorted into cubes as wide as the range. For all pairs this beats a tree, since the
/// candidates of a whole cube are a few runs of one array.
struct Grid<'a> {
    points: &'a [Point],
    filter: ChordFilter,
    is_flat: bool,
    cells: Vec<Cell>,
    indices: Vec<u32>,
    positions: Vec<Spatial>,
}

impl<'a> Grid<'a> {
    fn new(points: &'a [Point], rule: LinkRule) -> Self {
        let filter = ChordFilter::new(rule.coords(), rule.reach());
        let spatial: Vec<Spatial> =
            points.par_iter().map(|&point| rule.coords().embed(point)).collect();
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
        let mut sorted: Vec<(Cell, u32)> = spatial
            .par_iter()
            .enumerate()
            .map(|(index, position)| (cell_of(position), index as u32))
            .collect();
        sorted.par_sort_unstable();
        let positions = sorted.par_iter().map(|&(_, index)| spatial[index as usize]).collect();
        let (cells, indices) = sorted.into_iter().unzip();
        Self { points, filter, is_flat: rule.coords() == Coords::Planar, cells, indices, positions }
    }

    /// A quick count of links that surely exist: those inside the eighths of one cube. Merged
    /// cubes are left out, as their first and last points need not be close.
    fn fewest_links(&self) -> usize {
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

    /// The slots of the cubes around `cell`, one run for each row of three.
    fn runs_around(&self, cell: Cell, runs: &mut Vec<Range<usize>>) {
        runs.clear();
        let layers: &[i128] = if self.is_flat { &[0] } else { &[-1, 0, 1] };
        for layer in layers {
            for row in [-1, 0, 1] {
                let centre = cell.wrapping_add_signed(((layer << AXIS_BITS) + row) << AXIS_BITS);
                let start = self.cells.partition_point(|&other| other < centre - 1);
                let length =
                    self.cells[start..].iter().take_while(|&&other| other <= centre + 1).count();
                runs.push(start..start + length);
            }
        }
    }

    /// The lists of the points in `slots`, or `None` once `may_add` refuses more arcs.
    fn link(&self, slots: Range<usize>, may_add: impl Fn(usize) -> bool) -> Option<NeighbourLists> {
        let mut lists = NeighbourLists { offsets: vec![0], targets: Vec::new() };
        let mut runs = Vec::new();
        // Sorting a cube's candidates once leaves the lists of all its points sorted.
        let mut candidates: Vec<(u32, Spatial)> = Vec::new();
        let mut close: Vec<u32> = Vec::new();
        let mut keys: Vec<u64> = Vec::new();
        let mut counted = 0;
        for slot in slots.clone() {
            if slot == slots.start || self.cells[slot] != self.cells[slot - 1] {
                self.runs_around(self.cells[slot], &mut runs);
                keys.clear();
                for run in &runs {
                    keys.extend(
                        run.clone()
                            .map(|other| u64::from(self.indices[other]) << 32 | other as u64),
                    );
                }
                keys.sort_unstable();
                candidates.clear();
                candidates.extend(
                    keys.iter()
                        .map(|&key| ((key >> 32) as u32, self.positions[key as u32 as usize])),
                );
                close.resize(candidates.len(), 0);
            }
            let (index, position) = (self.indices[slot], self.positions[slot]);
            // No branch on the distance here: it would be mispredicted a third of the time.
            let mut count = 0;
            for (rank, (_, other)) in candidates.iter().enumerate() {
                close[count] = rank as u32;
                count += usize::from(squared_chord(&position, other) <= self.filter.widest);
            }
            for &rank in &close[..count] {
                let (other, there) = &candidates[rank as usize];
                let ends = || (self.points[index as usize], self.points[*other as usize]);
                if *other != index && self.filter.accepts(squared_chord(&position, there), ends) {
                    lists.targets.push(*other);
                }
            }
            lists.offsets.push(lists.targets.len());
            if lists.targets.len() - counted > 1 << 16 || slot + 1 == slots.end {
                may_add(lists.targets.len() - counted).then_some(())?;
                counted = lists.targets.len();
            }
        }
        lists.targets.shrink_to_fit();
        Some(lists)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limit_is_exact() {
        let rule = LinkRule::new(Coords::Planar, 1.0).unwrap();
        let clique = vec![Point::new(3.0, 4.0); 100];
        assert!(NeighbourLists::at_most(&clique, rule, 4950).is_ok());
        for limit in [4949, 10] {
            assert_eq!(
                NeighbourLists::at_most(&clique, rule, limit),
                Err(Error::TooManyLinks { limit })
            );
        }
    }
}
