//! Gonzalez's greedy 2-approximation.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::distances::{Distances, Scratch, Space};
use super::earned::with_earned_factor;
use super::{Metric, Plan, Problem, Sites};
use crate::{Control, Error, Node, Solution};

const NAME: &str = "farthest-first";

/// Makes the first node a centre, and then again and again the node that is farthest from all.
///
/// The plain k-centre to within twice the optimum, or twice plus one for rounded distances. The
/// centres and the farthest node are k + 1 nodes of which two share a centre in any plan, and that
/// gives the lower bound. For a matrix the factor is claimed only if the bound confirms it.
///
/// Each step searches only as far as the current radius: O(kn) distances at worst, about n log k
/// in the plane, and O(n) space. Ties go to the lowest node. A run that is stopped returns the
/// centres so far, without a bound.
///
/// Source: Gonzalez, *Clustering to minimize the maximum intercluster distance* (1985), as told by
/// Durocher, Jampani, Lubiw and Narayanan.
///
/// ```
/// use udg_algos::centres::{self, Metric, Problem};
/// use udg_algos::{Control, Coords, Point};
///
/// let row = [0.0, 1.0, 2.0, 10.0].map(|x| Point::new(x, 0.0));
/// let problem = Problem::new(Metric::Euclid(&row, Coords::Planar), 2);
/// let solution = centres::farthest_first(&problem, &Control::new())?;
/// assert_eq!((solution.objective, solution.lower_bound), (2.0, Some(1.0)));
/// # Ok::<(), udg_algos::Error>(())
/// ```
///
/// # Errors
/// [`Error::Unsupported`] for anything but the plain k-centre, and [`Error::Infeasible`] for a
/// network in more than k parts.
pub fn farthest_first(problem: &Problem, control: &Control) -> Result<Solution<Plan>, Error> {
    if problem.demand() > 1 {
        return Err(Error::unsupported(NAME, "several centres for each node"));
    }
    if problem.sites != Sites::Nodes {
        return Err(Error::unsupported(NAME, "a list of sites"));
    }
    problem.validate_max(NAME)?;
    let distances = Distances::new(problem);
    distances.floor()?;
    let (mut centres, farthest) = add_greedily(&distances, Vec::new(), control);
    let served = distances.serve(&centres);
    let radius = served.value();
    if radius.is_infinite() {
        return Err(Error::Stopped);
    }
    if centres.len() < problem.k && radius > 0.0 {
        return Ok(served.into_solution());
    }
    centres.push(farthest);
    let bound = match &distances.space {
        _ if radius == 0.0 => 0.0,
        Space::Matrix(rows) => {
            let to_reach_two = |row: &&[f64]| {
                let mut reach: Vec<f64> = centres.iter().map(|&node| row[node as usize]).collect();
                *reach.select_nth_unstable_by(1, f64::total_cmp).1
            };
            rows.iter().map(to_reach_two).fold(radius, f64::min)
        }
        _ if matches!(problem.metric, Metric::Rounded(..)) => (radius / 2.0).floor(),
        _ if distances.are_whole() => (radius / 2.0).ceil(),
        _ => radius / 2.0,
    };
    Ok(with_earned_factor(served.into_solution().with_bound(bound), problem, 2.0))
}

/// Adds to `centres`, for any form of the problem, the vacant site nearest to the worst served
/// node: until there are k, that node cannot be helped, or the run is stopped. Returns that node.
pub(super) fn add_greedily(
    distances: &Distances,
    mut centres: Vec<u32>,
    control: &Control,
) -> (Vec<u32>, Node) {
    let problem = &distances.problem;
    let (node_count, demand) = (problem.node_count(), problem.demand().min(problem.site_count()));
    let mut nearest = vec![f64::INFINITY; node_count * demand];
    let mut is_open = vec![false; problem.site_count()];
    if !centres.is_empty() {
        let served = distances.serve(&centres);
        for (node, list) in nearest.chunks_mut(demand).enumerate() {
            list.iter_mut().zip(served.nearest_to(node)).for_each(|(entry, hit)| *entry = hit.1);
        }
        centres.iter().for_each(|&site| is_open[site as usize] = true);
    }
    // Costs only fall, so an entry that is out of date is put right when it comes to the top.
    let mut queue: BinaryHeap<_> =
        (0..node_count as Node).map(|node| (f64::INFINITY.to_bits(), Reverse(node))).collect();
    let mut scratch = Scratch::default();
    loop {
        let cost = |node: Node| match problem.exempts_centres() && is_open[node as usize] {
            true => 0.0,
            false => nearest[(node as usize + 1) * demand - 1].abs(),
        };
        let (worst, radius) = farthest(&mut queue, cost);
        let is_done = centres.len() >= problem.k || radius == 0.0;
        if is_done || (radius.is_finite() || centres.len() > demand) && control.should_stop() {
            return (centres, worst);
        }
        let mut best =
            (problem.sites == Sites::Nodes && !is_open[worst as usize]).then_some((0.0, worst));
        if best.is_none() {
            distances.sites_near(worst, radius.next_down(), &mut scratch, |site, distance| {
                if !is_open[site as usize] && best.is_none_or(|best| (distance, site) < best) {
                    best = Some((distance, site));
                }
            });
        }
        let Some((_, site)) = best else { return (centres, worst) };
        centres.push(site);
        is_open[site as usize] = true;
        distances.nodes_near(site, radius, &mut scratch, |node, distance| {
            let list = &mut nearest[node as usize * demand..][..demand];
            let at = list.partition_point(|&other| other <= distance);
            if at < demand {
                list[at..].rotate_right(1);
                list[at] = distance;
            }
        });
    }
}

/// The node of the highest `cost`, the lowest among equals.
fn farthest(
    queue: &mut BinaryHeap<(u64, Reverse<Node>)>,
    cost: impl Fn(Node) -> f64,
) -> (Node, f64) {
    for stale in 0.. {
        // The first centres outdate nearly every entry, and then starting afresh is quicker.
        if stale == 64 + queue.len() / 32 {
            *queue = queue.iter().map(|&(_, node)| (cost(node.0).to_bits(), node)).collect();
        }
        let Some(mut top) = queue.peek_mut() else { break };
        let (node, current) = (top.1.0, cost(top.1.0));
        if top.0 == current.to_bits() {
            return (node, current);
        }
        top.0 = current.to_bits();
    }
    (0, 0.0)
}
