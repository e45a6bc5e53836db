//! Moving each centre to the site that is best for the nodes that rely on it.

use rayon::prelude::*;

use crate::centres::assign::{Precision, Served};
use crate::centres::distances::{Distances, Scratch};
use crate::centres::greedy::{Lengths, add_greedily};
use crate::centres::nearby::End;
use crate::{Control, Node};

/// A cluster's best site is nearly always found with a handful.
const MOST_PROBES: usize = 10;

/// The best plan met in up to `rounds` of moving every centre and serving the nodes anew.
pub(super) fn settle(
    distances: &Distances,
    centres: Vec<u32>,
    rounds: usize,
    control: &Control,
) -> Served {
    let problem = &distances.problem;
    let serve = |mut centres: Vec<u32>| {
        centres.sort_unstable();
        centres.dedup();
        if centres.len() < problem.k {
            centres = add_greedily(distances, centres, Lengths::Rough, control).centres;
        }
        distances.serve_with(&centres, Precision::Longest)
    };
    let mut best = serve(centres);
    let (mut latest, mut idle) = (None, 0);
    for _ in 0..rounds {
        let current: &Served = latest.as_ref().unwrap_or(&best);
        if idle == 3 || control.should_stop() {
            break;
        }
        let mut clusters = vec![(0.0_f64, Vec::new()); current.centres.len()];
        for node in 0..problem.node_count() {
            for (centre, distance) in current.nearest_to(node) {
                let (radius, nodes) = &mut clusters[centre as usize];
                *radius = radius.max(distance);
                nodes.push(node as Node);
            }
        }
        let moved: Vec<u32> = (current.centres.par_iter().zip(&clusters))
            .with_min_len(1 + 20_000 * clusters.len() / problem.node_count())
            .map_init(Scratch::default, |scratch, (&site, (radius, nodes))| {
                if control.should_stop() {
                    site
                } else {
                    middle(distances, site, *radius, nodes, scratch)
                }
            })
            .collect();
        if moved == current.centres || control.should_stop() {
            break;
        }
        let next = serve(moved);
        idle = if next.value() < best.value() { 0 } else { idle + 1 };
        if next.value() <= best.value() {
            (best, latest) = (next, None);
        } else {
            latest = Some(next);
        }
    }
    best
}

/// The site with the least longest distance to `nodes`, or at least none worse than `site`,
/// which has them all within `reach`.
///
/// The distances from a few outlying nodes bound that of every site from below. The site with the
/// least bound is measured, and its farthest node joins the few.
fn middle(
    distances: &Distances,
    site: u32,
    reach: f64,
    nodes: &[Node],
    scratch: &mut Scratch,
) -> u32 {
    let farthest = |site: u32, limit: f64, scratch: &mut Scratch| {
        let lengths = distances.estimates(End::Site(site), nodes, limit, scratch);
        lengths
            .into_iter()
            .zip(nodes)
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(length, &node)| (length, node))
    };
    let Some((mut radius, mut outlier)) = farthest(site, reach, scratch) else { return site };
    let mut best = site;
    let mut rivals = distances.sites_within(outlier, radius, scratch);
    let mut bounds = vec![0.0_f64; rivals.len()];
    for _ in 0..MOST_PROBES {
        let lengths = distances.estimates(End::Node(outlier), &rivals, radius, scratch);
        let raised = bounds.iter().zip(lengths).map(|(bound, length)| bound.max(length));
        (bounds, rivals) = raised.zip(&rivals).filter(|rival| rival.0 < radius).unzip();
        let Some((_, &rival)) = bounds.iter().zip(&rivals).min_by(|a, b| a.0.total_cmp(b.0)) else {
            break;
        };
        let Some((length, node)) = farthest(rival, radius, scratch) else { break };
        if length < radius {
            (radius, best) = (length, rival);
        }
        outlier = node;
    }
    best
}
