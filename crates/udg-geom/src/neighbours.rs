//! All links of a point set at once.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use crate::coords::squared_chord;
use crate::grid::{Block, Grid};
use crate::{Error, LinkRule, Point};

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
    /// Those of [`Coords::validate`](crate::Coords::validate), and [`Error::TooManyLinks`] past [`Self::MAX_LINKS`].
    pub fn new(points: &[Point], rule: LinkRule) -> Result<Self, Error> {
        Self::at_most(points, rule, Self::MAX_LINKS)
    }

    /// The same with another `limit` on the links.
    #[doc(hidden)]
    pub fn at_most(points: &[Point], rule: LinkRule, limit: usize) -> Result<Self, Error> {
        Self::unless_stopped(points, rule, limit, || false)?.ok_or(Error::TooManyLinks { limit })
    }

    /// The same, but `None` soon after `should_stop` says so.
    #[doc(hidden)]
    pub fn unless_stopped(
        points: &[Point],
        rule: LinkRule,
        limit: usize,
        should_stop: impl Fn() -> bool + Sync,
    ) -> Result<Option<Self>, Error> {
        rule.coords().validate(points)?;
        let grid = Grid::new(points, rule.coords(), rule.reach());
        if grid.fewest_links() > limit {
            return Err(Error::TooManyLinks { limit });
        }
        let arcs = AtomicUsize::new(0);
        let batches = (0..points.len().div_ceil(BATCH))
            .into_par_iter()
            .map(|batch| {
                let slots = batch * BATCH..points.len().min((batch + 1) * BATCH);
                link(&grid, slots, |more| {
                    arcs.fetch_add(more, Ordering::Relaxed) + more <= limit.saturating_mul(2)
                        && !should_stop()
                })
            })
            .collect::<Option<Vec<Self>>>();
        match batches {
            Some(batches) => Ok(Self::in_input_order(&batches, &grid.indices, should_stop)),
            None if should_stop() => Ok(None),
            None => Err(Error::TooManyLinks { limit }),
        }
    }

    fn in_input_order(
        batches: &[Self],
        indices: &[u32],
        should_stop: impl Fn() -> bool + Sync,
    ) -> Option<Self> {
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
        tasks.into_par_iter().try_for_each(|(lists, room)| {
            let room = room.unwrap_or_default();
            let mut start = 0;
            for list in lists {
                room[start..start + list.len()].copy_from_slice(list);
                start += list.len();
            }
            (!should_stop()).then_some(())
        })?;
        Some(Self { offsets, targets })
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

/// The lists of the points in `slots`, or `None` once `may_add` refuses more arcs.
fn link(
    grid: &Grid,
    slots: Range<usize>,
    may_add: impl Fn(usize) -> bool,
) -> Option<NeighbourLists> {
    let mut lists = NeighbourLists { offsets: vec![0], targets: Vec::new() };
    let mut block = Block::default();
    let mut counted = 0;
    for slot in slots.clone() {
        let (index, position) = (grid.indices[slot], grid.positions[slot]);
        for (other, there) in block.close_to(grid, slot) {
            let ends = || (grid.points[index as usize], grid.points[other as usize]);
            if other != index && grid.filter.accepts(squared_chord(&position, there), ends) {
                lists.targets.push(other);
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Coords;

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
