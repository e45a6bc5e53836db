//! Which points each given disc covers.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use udg_geom::{NeighbourLists, PointIndex};
use udg_lp::cover::Instance;

use super::Problem;
use crate::{Control, Error, Infeasible, Node, Point};

/// The points of each site's disc, by the link rule and in rising order. Every point is in one.
pub(super) struct Incidence<'a> {
    problem: Problem<'a>,
    pub(super) covered: Vec<Vec<u32>>,
}

impl<'a> Incidence<'a> {
    pub(super) fn new(
        problem: &Problem<'a>,
        sites: &[Point],
        control: &Control,
    ) -> Result<Self, Error> {
        let (points, rule) = (problem.points, problem.rule);
        let index = PointIndex::new(rule.coords(), points)?;
        let pairs = AtomicUsize::new(0);
        let within = |&site: &Point| {
            let covered = index.within(site, rule.reach());
            let limit = NeighbourLists::MAX_LINKS;
            if pairs.fetch_add(covered.len(), Ordering::Relaxed) > limit {
                return Err(Error::too_large("cover", format!("{limit} points within discs")));
            }
            if control.should_stop() { Err(Error::Stopped) } else { Ok(covered) }
        };
        let covered = sites.par_iter().map(within).collect::<Result<_, _>>()?;
        let incidence = Self { problem: *problem, covered };
        let is_covered = incidence.covered_by(0..sites.len());
        let nodes: Vec<Node> =
            (0..).zip(is_covered).filter(|&(_, is)| !is).map(|(at, _)| at).collect();
        if nodes.is_empty() {
            return Ok(incidence);
        }
        let index = PointIndex::new(rule.coords(), sites)?;
        let gaps = nodes.iter().filter_map(|&node| index.nearest(points[node as usize]));
        let range_needed = gaps.map(|(_, distance)| distance).reduce(f64::max);
        Err(Error::Infeasible { reason: Infeasible::Unreachable { range_needed }, nodes })
    }

    /// For each point, whether one of `sites` covers it.
    fn covered_by(&self, sites: impl Iterator<Item = usize>) -> Vec<bool> {
        let mut is_covered = vec![false; self.problem.points.len()];
        sites.flat_map(|site| &self.covered[site]).for_each(|&at| is_covered[at as usize] = true);
        is_covered
    }

    /// The set cover with a row for each point and a column for each site.
    pub(super) fn instance(&self) -> Result<Instance, Error> {
        let mut instance = Instance::new(self.problem.points.len());
        for (site, points) in self.covered.iter().enumerate() {
            instance.add_column(self.problem.weight(site), points.iter().copied())?;
        }
        Ok(instance)
    }

    /// Adds sites until `chosen` covers every point, and says how many that took. A cover that was
    /// found in a tangent plane can miss a point that is a hair out of range on the Earth.
    pub(super) fn complete(&self, chosen: &mut Vec<usize>) -> usize {
        let (mut is_covered, before) = (self.covered_by(chosen.iter().copied()), chosen.len());
        for (site, points) in self.covered.iter().enumerate() {
            if points.iter().any(|&at| !is_covered[at as usize]) {
                points.iter().for_each(|&at| is_covered[at as usize] = true);
                chosen.push(site);
            }
        }
        chosen.len() - before
    }
}
