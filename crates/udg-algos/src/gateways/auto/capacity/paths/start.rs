//! A first assignment, from gateways that were placed without a capacity.

use udg_graph::{NodeSet, Word};

use super::assignment::Assignment;
use super::cluster::{Limits, Stand};
use crate::blocks::{nearest, squared_gap};
use crate::gateways::auto::candidates::Site;
use crate::gateways::nearest::Nearest;
use crate::gateways::{Gateway, Problem};
use crate::{Control, Node};

/// Cuts each gateway's cell into as few even pieces as its capacity allows, and gives each piece a
/// gateway. Then opens more for the nodes that are still without one, as far as there are sites.
/// `gateways` has the kept ones first. It ends soon once `control` stops.
pub(super) fn assignment<'a>(
    problem: &Problem,
    limits: Limits<'a>,
    gateways: &[Gateway],
    control: &Control,
) -> Assignment<'a> {
    let (candidates, blocks) = (limits.candidates, limits.candidates.blocks);
    let routes = Nearest::new(problem.network, gateways, problem.redundancy, limits.max_hops);
    let mut cells = vec![Vec::new(); gateways.len()];
    let has_all = |&node: &Node| routes.renumbered_of(node).len() >= problem.redundancy;
    let everyone = 0..blocks.node_count() as Node;
    everyone
        .clone()
        .filter(has_all)
        .for_each(|node| cells[routes.renumbered_of(node)[0].gateway as usize].push(node));
    // Those that may be left out and lack backups stay out.
    let eligible: NodeSet = everyone
        .filter(|node| problem.redundancy == 1 || problem.leave_out == 0 || has_all(node))
        .collect();

    let mut assignment = Assignment::new(limits, &eligible, problem.redundancy);
    let stand = |(index, gateway): (usize, &Gateway)| match gateway.kept {
        true => Stand::Kept(index),
        false => Stand::New(candidates.site_of(gateway)),
    };
    let stands: Vec<Stand> = gateways.iter().enumerate().map(stand).collect();
    for (slot, stand) in stands.iter().enumerate() {
        assignment.assign(slot, stand.clone(), std::iter::empty());
    }
    for (slot, (stand, mut cell)) in stands.into_iter().zip(cells).enumerate() {
        let mut pieces = Vec::new();
        cut(&limits, &mut cell, &mut pieces);
        let place = assignment.clusters[slot].as_ref().map_or([0.0; 3], |cluster| cluster.place);
        let gap = |piece: &NodeSet| squared_gap(&middle(&limits, piece), &place).to_bits();
        if let Some(own) = (0..pieces.len()).min_by_key(|&piece| gap(&pieces[piece])) {
            let nodes = assignment.still_unserved(&pieces.swap_remove(own));
            assignment.assign(slot, stand, nodes.words().iter().copied());
        }
        pieces.iter().for_each(|piece| open(&mut assignment, piece));
    }
    for hole in assignment.unserved().words() {
        assignment.fill(&[*hole], problem.leave_out, || control.should_stop());
        for node in hole.nodes() {
            if assignment.unserved_count > problem.leave_out && assignment.owner(node).is_none() {
                open_at(&mut assignment, node);
            }
        }
    }
    assignment.commit();
    assignment
}

/// Opens a gateway in the middle of `nodes`.
fn open(assignment: &mut Assignment, nodes: &NodeSet) {
    let (candidates, nodes) = (assignment.limits.candidates, assignment.still_unserved(nodes));
    let centre = middle(&assignment.limits, &nodes);
    let site = match candidates.is_free() {
        true => candidates.reception.centre_for(&nodes).map(Site::At),
        false => {
            let site_at = |node| candidates.site_at(node, |site| assignment.is_vacant(site));
            nearest(&candidates.blocks.positions, &nodes, &centre, |node| site_at(node).is_some())
                .and_then(site_at)
        }
    };
    if let Some(site) = site {
        assignment.assign(
            assignment.clusters.len(),
            Stand::New(site),
            nodes.words().iter().copied(),
        );
    }
}

/// Opens a gateway for `node` and the unserved nodes around it, if a vacant site is near enough.
pub(super) fn open_at(assignment: &mut Assignment, node: Node) {
    let Limits { candidates, max_hops, .. } = assignment.limits;
    let hops = max_hops - candidates.hops_to_own_site();
    let site_at = |node| candidates.site_at(node, |site| assignment.is_vacant(site));
    let farther = || {
        let around = candidates.blocks.ball(&[Word::of(node)], hops);
        let place = candidates.blocks.positions.embedded(node);
        nearest(&candidates.blocks.positions, &around, &place, |other| site_at(other).is_some())
            .and_then(site_at)
    };
    if let Some(site) = site_at(node).or_else(farther) {
        let unserved = assignment.unserved();
        let (slot, stand) = (assignment.clusters.len(), Stand::New(site));
        // The node itself comes first, if the gateway hears it.
        assignment.assign(slot, stand.clone(), unserved.words().iter().copied());
        if assignment.owner(node).is_none() {
            let members = assignment.clusters[slot]
                .as_ref()
                .map(|cluster| cluster.members.clone())
                .unwrap_or_default();
            let fewer: NodeSet = members.iter().skip(1).chain([node]).collect();
            assignment.assign(slot, stand, fewer.words().iter().copied());
        }
    }
}

/// Halves `nodes` across their longest side, into the fewest even pieces that fit the capacity.
fn cut(limits: &Limits, nodes: &mut [Node], pieces: &mut Vec<NodeSet>) {
    let count = nodes.len().div_ceil(limits.capacity);
    if count <= 1 {
        nodes.sort_unstable();
        return pieces.push(nodes.iter().copied().collect());
    }
    let positions = &limits.candidates.blocks.positions;
    let middle = nodes.len() * (count / 2) / count;
    crate::blocks::halve(nodes, middle, |&node| positions.embedded(node));
    let (lower, upper) = nodes.split_at_mut(middle);
    cut(limits, lower, pieces);
    cut(limits, upper, pieces);
}

/// The mean of the places of `nodes`.
fn middle(limits: &Limits, nodes: &NodeSet) -> [f64; 3] {
    let places = nodes.iter().map(|node| limits.candidates.blocks.positions.embedded(node));
    let sum = places.fold([0.0; 3], |sum, place| [0, 1, 2].map(|axis| sum[axis] + place[axis]));
    sum.map(|sum| sum / nodes.len().max(1) as f64)
}
