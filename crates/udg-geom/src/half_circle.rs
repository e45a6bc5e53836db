//! The sweep along the eastern half of one circle, from south to north, through its neighbours'
//! discs. It runs once for every node of a city, so its loops are free of branches.

use std::hint::select_unpredictable;
use std::ops::Range;

use crate::coords::Spatial;

/// Where the sweep enters or leaves a disc: the place on the half circle, then a flag for leaving,
/// then the neighbour. As one integer it sorts fast, and entries come first on a tie.
type Event = u64;
const NEIGHBOUR_BITS: u32 = 23;
const LEAVES: Event = 1 << NEIGHBOUR_BITS;
const TOP: u64 = (1 << (63 - NEIGHBOUR_BITS)) - 1;
/// The start of a run that the sweep has not entered, and the end of one that it has not left.
const OPEN: u32 = u32::MAX;

/// The neighbours of one pivot, each with an entry in every list.
#[derive(Debug, Default)]
pub(crate) struct HalfCircle {
    points: Vec<u32>,
    /// East, north and up from the pivot.
    offsets: [Vec<f64>; 3],
    /// Where the disc is entered and left, from 0 to [`TOP`]; negative if not on this half.
    entries: Vec<f64>,
    exits: Vec<f64>,
    /// Not negative where the entry is the southmost point of the two discs' lens.
    corners: Vec<f64>,
    /// The first set that holds the neighbour, and the first after that which does not.
    runs: Vec<[u32; 2]>,
    events: Vec<Event>,
}

impl HalfCircle {
    /// Takes the `nearby` points, as seen from `origin` along its `axes`.
    #[inline]
    pub(crate) fn look_around<'a>(
        &mut self,
        nearby: impl Iterator<Item = (u32, &'a Spatial)>,
        origin: &Spatial,
        axes: &[Spatial; 3],
    ) {
        self.points.clear();
        self.offsets.iter_mut().for_each(Vec::clear);
        for (point, position) in nearby {
            let (x, y, z) =
                (position[0] - origin[0], position[1] - origin[1], position[2] - origin[2]);
            self.points.push(point);
            for (offsets, axis) in self.offsets.iter_mut().zip(axes) {
                offsets.push(axis[0] * x + axis[1] * y + axis[2] * z);
            }
        }
    }

    fn is_twin(&self, neighbour: usize) -> bool {
        self.offsets[0][neighbour].powi(2) + self.offsets[1][neighbour].powi(2) == 0.0
    }

    /// Whether a point with a lower index has the pivot's position.
    pub(crate) fn has_twin_below(&self, pivot: u32) -> bool {
        (0..self.points.partition_point(|&point| point < pivot))
            .any(|neighbour| self.is_twin(neighbour))
    }

    /// Crosses the circle, of `radius` and `sag` below the tangent plane, with each neighbour's.
    /// An entry counts as a southmost corner up to `leeway` east of the neighbour.
    pub(crate) fn cross(&mut self, radius: f64, sag: f64, leeway: f64) {
        let count = self.points.len();
        for list in [&mut self.entries, &mut self.exits, &mut self.corners] {
            list.resize(count, 0.0);
        }
        let [xs, ys, zs] = self.offsets.each_ref().map(|list| &list[..count]);
        let (entries, exits, corners) =
            (&mut self.entries[..count], &mut self.exits[..count], &mut self.corners[..count]);
        let scale = 0.5 / radius;
        for neighbour in 0..count {
            let (x, y, z) = (xs[neighbour], ys[neighbour], zs[neighbour]);
            let flat = x * x + y * y;
            // The circle's point in direction u is in this disc iff u . (x, y) >= along.
            let along = (flat + z * z + 2.0 * sag * z) * scale;
            let across = (flat - along * along).sqrt();
            // Directions are scaled by `flat`. The tangent of half the angle orders them without
            // trigonometry. Discs that do not meet, and twins, give NaN.
            let place = |east: f64, north: f64| {
                let place = (north / (flat + east) + 1.0).abs() * (TOP / 2 - 1) as f64;
                if east >= 0.0 { place } else { -1.0 }
            };
            let entry_east = along * x + across * y;
            entries[neighbour] = place(entry_east, along * y - across * x);
            exits[neighbour] = place(along * x - across * y, along * y + across * x);
            corners[neighbour] = (x + leeway) * flat - entry_east * radius;
        }
    }

    /// Numbers, from `first`, the arcs that may follow a cell's southmost point and end by leaving
    /// a disc; returns the next number. Places within the share `sliver` of the half circle may be
    /// in the wrong order, so a shorter arc counts only if `confirm` accepts its points.
    pub(crate) fn number_peaks(
        &mut self,
        first: u32,
        sliver: f64,
        mut confirm: impl FnMut(Vec<u32>) -> bool,
    ) -> u32 {
        self.list_events(first);
        let (sliver, mut next) = ((sliver * TOP as f64) as u64, first);
        // The bottom of the circle is a southmost point too.
        let (mut is_rising, mut last_entry, mut last_corner) = (true, 0, 0);
        for &event in &self.events {
            let (place, leaves) = (event >> (NEIGHBOUR_BITS + 1), event & LEAVES != 0);
            if leaves & is_rising & (last_entry - last_corner <= sliver) {
                let inside = self
                    .points
                    .iter()
                    .zip(&self.runs)
                    .filter(|(_, run)| run[0] != OPEN && run[1] == OPEN);
                next += u32::from(
                    place - last_entry > sliver
                        || confirm(inside.map(|(&point, _)| point).collect()),
                );
            }
            let neighbour = (event & (LEAVES - 1)) as usize;
            let Some(run) = self.runs.get_mut(neighbour) else { break };
            run[usize::from(leaves)] = next;
            is_rising = !leaves;
            last_entry = select_unpredictable(leaves, last_entry, place);
            last_corner = select_unpredictable(
                is_rising & (self.corners[neighbour] >= 0.0),
                place,
                last_corner,
            );
        }
        next
    }

    /// In order, and closed by an exit of nobody at the top.
    fn list_events(&mut self, first: u32) {
        self.events.resize(2 * self.points.len() + 1, 0);
        self.runs.clear();
        let mut count = 0;
        for (neighbour, (&entry, &exit)) in self.entries.iter().zip(&self.exits).enumerate() {
            let (enters, leaves) = (entry >= 0.0, exit >= 0.0);
            let start = (entry as i64).max(0) as u64;
            self.events[count] = start << (NEIGHBOUR_BITS + 1) | neighbour as Event;
            count += usize::from(enters);
            let end = (exit as i64).max(start as i64) as u64;
            self.events[count] = end << (NEIGHBOUR_BITS + 1) | LEAVES | neighbour as Event;
            count += usize::from(leaves);
            let starts_inside = (leaves & !enters) | self.is_twin(neighbour);
            self.runs.push([select_unpredictable(starts_inside, first, OPEN), OPEN]);
        }
        self.events.truncate(count);
        self.events.sort_unstable();
        self.events.push(Event::MAX);
    }

    /// Adds each neighbour that is in some set below `end`, with its run of sets.
    pub(crate) fn append_runs(&self, end: u32, members: &mut Vec<(u32, Range<u32>)>) {
        let mut count = members.len();
        members.resize(count + self.points.len(), (0, 0..0));
        for (&point, run) in self.points.iter().zip(&self.runs) {
            members[count] = (point, run[0]..run[1].min(end));
            count += usize::from(run[0] < run[1].min(end));
        }
        members.truncate(count);
    }
}
