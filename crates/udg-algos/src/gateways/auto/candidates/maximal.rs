//! The sites of a region that hear the most, at any density.
//!
//! A region is halved until some site that has been found hears all that the region may. Where
//! discs only just meet, halving would not end, and enclosing circles finish the region exactly.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;
use udg_graph::NodeSet;

use super::{Candidates, Region, Site};
use crate::gateways::reception::Hearing;
use crate::{Control, Coords, Node};

/// A region is finished exactly once so few nodes are undecided in it, and its radius in ranges is
/// below the first in the plane or the second on the Earth, where circles cost a hundred times more.
const FINISHED_NODES: usize = 6;
const FINISHED_RADIUS: [f64; 2] = [1e-3, 1e-6];
/// With more nodes it is halved on to here, where the link rule's slack has long since parted them.
const LEAST_RADIUS: f64 = 1e-11;
/// A node this near the rim of an enclosing circle, in ranges, may be on it but for rounding.
const RIM_WIDTH: f64 = 1e-7;

/// A site, and the groups of which it hears a node.
pub(crate) struct Found {
    pub(crate) site: Site,
    cost: f64,
    pub(crate) served: FixedBitSet,
}

impl Candidates<'_> {
    /// Sites such that each of `region` has `rivals` among them that are no dearer and hear a node of
    /// every group that it does, or is among them itself. `None` if `control` stops first.
    ///
    /// The nodes of the groups are `undecided`, by rising number of their group. All of `region` hears
    /// the `anchors`, and so do the sites that are found.
    pub(crate) fn maximal_sites(
        &self,
        region: &Region,
        anchors: Vec<Node>,
        undecided: Vec<(u32, Node)>,
        rivals: usize,
        control: &Control,
    ) -> Option<Vec<Found>> {
        let sure =
            FixedBitSet::with_capacity(undecided.last().map_or(0, |last| last.0 as usize + 1));
        let mut search = Search {
            candidates: self,
            control,
            rivals,
            anchors,
            later_anchors: Vec::new(),
            found: Vec::new(),
        };
        let whole = Piece { region: region.clone(), sure, undecided, last_anchor: None };
        // Breadth first. A dive could follow the outside of a circle for long, and find no site inside.
        let mut waiting = VecDeque::from_iter(search.examine(region.clone(), &whole));
        for visits in 1.. {
            let Some(piece) = waiting.pop_front() else { break };
            if visits % 1024 == 0 && control.should_stop() {
                return None;
            }
            if search.is_dominated(&piece.possible(), self.cost(&piece.region.site())) {
                continue;
            }
            match self.halves(&piece.region).filter(|_| !search.is_small(&piece)) {
                Some(halves) => waiting
                    .extend(halves.into_iter().filter_map(|half| search.examine(half, &piece))),
                None => search.finish(&piece.sure, &search.anchors_of(&piece), &piece.undecided)?,
            }
        }
        Some(search.found)
    }
}

struct Search<'a> {
    candidates: &'a Candidates<'a>,
    control: &'a Control,
    rivals: usize,
    anchors: Vec<Node>,
    /// For each group that a piece was found to hear for sure, a node that shows it, and the place
    /// here of the one before it.
    later_anchors: Vec<(Node, Option<usize>)>,
    found: Vec<Found>,
}

/// A piece of the region, the groups that all of it hears, and the others' nodes that it may hear.
struct Piece {
    region: Region,
    sure: FixedBitSet,
    undecided: Vec<(u32, Node)>,
    last_anchor: Option<usize>,
}

impl Piece {
    fn possible(&self) -> FixedBitSet {
        let mut possible = self.sure.clone();
        self.undecided.iter().for_each(|entry| possible.insert(entry.0 as usize));
        possible
    }
}

impl Search<'_> {
    /// Records the centre of `region`, which lies in `outer`. Returns it if it may hold better sites.
    fn examine(&mut self, region: Region, outer: &Piece) -> Option<Piece> {
        let vicinity = self.candidates.reception.vicinity(region.centre, region.radius);
        let (mut sure, mut served, mut last_anchor) =
            (outer.sure.clone(), outer.sure.clone(), outer.last_anchor);
        let mut undecided = Vec::with_capacity(outer.undecided.len());
        for group in outer.undecided.chunk_by(|a, b| a.0 == b.0) {
            let start = undecided.len();
            for &(bit, node) in group {
                let hearing = vicinity.hearing(node);
                served.set(bit as usize, served[bit as usize] || hearing <= Hearing::Centre);
                if hearing == Hearing::All {
                    self.later_anchors.push((node, last_anchor.replace(self.later_anchors.len())));
                    sure.insert(bit as usize);
                    undecided.truncate(start);
                    break;
                }
                undecided.extend((hearing != Hearing::None).then_some((bit, node)));
            }
        }
        let (site, is_single) = (region.site(), region.site_count() == Some(1));
        // Where one site is no stand-in for another, each is recorded once: when it is alone.
        if self.rivals == 1 || is_single {
            self.record(Found { cost: self.candidates.cost(&site), site, served });
        }
        let is_settled = is_single || (self.rivals == 1 && undecided.is_empty());
        (!is_settled).then_some(Piece { region, sure, undecided, last_anchor })
    }

    /// Whether `piece` has free sites, and is due to be finished exactly.
    fn is_small(&self, piece: &Piece) -> bool {
        let least = match self.candidates.reception.coords() {
            _ if piece.undecided.len() > FINISHED_NODES => LEAST_RADIUS,
            Coords::Planar => FINISHED_RADIUS[0],
            _ => FINISHED_RADIUS[1],
        };
        piece.region.site_count().is_none()
            && piece.region.radius < least * self.candidates.hop_length
    }

    fn anchors_of(&self, piece: &Piece) -> Vec<Node> {
        let places = std::iter::successors(piece.last_anchor, |&place| self.later_anchors[place].1);
        places
            .map(|place| self.later_anchors[place].0)
            .chain(self.anchors.iter().copied())
            .collect()
    }

    /// Finds a site for each largest subset of `undecided` that one hears along with the `anchors`.
    fn finish(
        &mut self,
        sure: &FixedBitSet,
        anchors: &[Node],
        undecided: &[(u32, Node)],
    ) -> Option<()> {
        let (reception, mut served) = (self.candidates.reception, sure.clone());
        undecided.iter().for_each(|entry| served.insert(entry.0 as usize));
        if self.is_dominated(&served, 1.0) {
            return Some(());
        }
        let all: NodeSet =
            undecided.iter().map(|entry| entry.1).chain(anchors.iter().copied()).collect();
        let centre = reception.centre_for(&all).filter(|_| !self.control.should_stop())?;
        if all.is_subset(&reception.at(centre)) {
            self.record(Found { site: Site::At(centre), cost: 1.0, served });
            return Some(());
        }
        // The nodes on the rim hold the circle open, so one of them must go.
        let margin = |nodes: &NodeSet| reception.margin(centre, nodes).unwrap_or(0.0);
        let rim = margin(&all) + RIM_WIDTH * self.candidates.hop_length;
        let mut dropped = Vec::new();
        for &(_, node) in undecided {
            let position = reception.position(node);
            if !dropped.contains(&position) && margin(&NodeSet::from_iter([node])) <= rim {
                dropped.push(position);
                let rest = undecided
                    .iter()
                    .copied()
                    .filter(|entry| reception.position(entry.1) != position);
                self.finish(sure, anchors, &Vec::from_iter(rest))?;
            }
        }
        Some(())
    }

    fn is_dominated(&self, served: &FixedBitSet, cost: f64) -> bool {
        let rivals = self
            .found
            .iter()
            .rev()
            .filter(|other| other.cost <= cost && served.is_subset(&other.served));
        rivals.take(self.rivals).count() == self.rivals
    }

    fn record(&mut self, new: Found) {
        if !self.is_dominated(&new.served, new.cost) {
            if self.rivals == 1 {
                self.found
                    .retain(|old| !(new.cost <= old.cost && old.served.is_subset(&new.served)));
            }
            self.found.push(new);
        }
    }
}
