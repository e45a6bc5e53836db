//! All that the searches of one problem share.

use std::sync::Arc;

use udg_graph::{NodeSet, Word};

use super::task::Task;
use crate::blocks::Blocks;
use crate::gateways::Problem;
use crate::gateways::auto::Thresholds;
use crate::gateways::auto::candidates::{Candidates, Site, Tiles};
use crate::{Control, Error, Point};

/// The ways that a plan with redundancy stores take 12 bytes each.
const MOST_ROUTES: usize = 100_000_000;

pub(super) struct Context<'a> {
    pub(super) blocks: &'a Blocks,
    pub(super) candidates: &'a Candidates<'a>,
    /// `None` where nodes have too many links for the sweep.
    pub(super) tiles: Option<Tiles<'a>>,
    /// What each kept gateway hears.
    pub(super) kept: Vec<NodeSet>,
    pub(super) redundancy: u32,
    pub(super) leave_out: usize,
    pub(super) thresholds: Thresholds,
    /// Each node's hops from one node of its component.
    pub(super) depths: Vec<u32>,
}

/// A site, and the nodes of a task that it serves.
#[derive(Debug)]
pub(super) struct ServiceArea {
    pub(super) site: Site,
    pub(super) nodes: NodeSet,
    pub(super) cost: f64,
    pub(super) position: Point,
    /// The position in space.
    pub(super) place: [f64; 3],
}

impl<'a> Context<'a> {
    pub(super) fn new(
        problem: &Problem,
        candidates: &'a Candidates<'a>,
        thresholds: Thresholds,
    ) -> Result<Self, Error> {
        let blocks = candidates.blocks;
        if problem.redundancy > 1
            && problem.redundancy.saturating_mul(blocks.node_count()) > MOST_ROUTES
        {
            let limit = format!("{MOST_ROUTES} routes, nodes times redundancy");
            return Err(Error::too_large("auto", limit));
        }
        // Subdivision needs a range, and links that were given one by one are few enough.
        let is_swept = candidates.reception.range().is_none()
            || blocks.root_mean_square_degree() <= thresholds.swept_degree;
        let tiles = || is_swept.then(|| Tiles::new(candidates)).transpose();
        let (tiles, depths) = rayon::join(tiles, || depths(blocks));
        Ok(Self {
            blocks,
            candidates,
            tiles: tiles?,
            kept: candidates.heard_by_kept(),
            redundancy: problem.redundancy as u32,
            leave_out: problem.leave_out,
            thresholds,
            depths,
        })
    }

    pub(super) fn area(&self, site: Site, task: &Task) -> Arc<ServiceArea> {
        let position = self.candidates.position(&site);
        Arc::new(ServiceArea {
            nodes: task.served(self.blocks, &self.candidates.heard(&site)),
            cost: self.candidates.cost(&site),
            place: self.candidates.reception.coords().embed(position),
            position,
            site,
        })
    }

    /// Runs `work`, which is for one thread, while any idle ones sweep for sites.
    pub(super) fn sweeping_meanwhile<R: Send>(
        &self,
        control: &Control,
        work: impl FnOnce() -> R + Send,
    ) -> R {
        match &self.tiles {
            Some(tiles) if self.leave_out == 0 => tiles.sweeping_meanwhile(control, work),
            _ => work(),
        }
    }
}

fn depths(blocks: &Blocks) -> Vec<u32> {
    let mut depths = vec![0; blocks.node_count()];
    Blocks::with_search(|search| {
        let roots = blocks.components().iter().filter_map(NodeSet::first);
        search.start(&blocks.graph, roots.map(Word::of));
        let mut depth = 0;
        while search.advance(&blocks.graph) {
            depth += 1;
            search
                .layer()
                .iter()
                .flat_map(|word| word.nodes())
                .for_each(|node| depths[node as usize] = depth);
        }
    });
    depths
}
