//! The reasons why no plan exists, as far as they can be seen without a search.

use udg_graph::Components;

use super::Sites;
use super::distances::{Distances, Space};
use crate::{Error, Infeasible, Node};

impl Distances<'_> {
    /// The longest distance if every site were a centre: a lower bound.
    ///
    /// # Errors
    /// [`Error::Infeasible`] if even that leaves a node short, or if the network has more parts
    /// than k centres on nodes can serve. Otherwise a plan exists, unless sites join parts.
    pub(super) fn floor(&self) -> Result<f64, Error> {
        let (problem, demand) = (&self.problem, self.problem.demand());
        let mut floor = 0.0;
        if problem.sites != Sites::Nodes || (demand > 1 && !problem.exempts_centres()) {
            let served = self.serve(&(0..problem.site_count() as u32).collect::<Vec<_>>());
            let short = (0..).zip(&served.costs).filter(|entry| entry.1.is_infinite());
            let nodes: Vec<Node> = short.map(|entry| entry.0).collect();
            if !nodes.is_empty() {
                let reason = match demand {
                    1 => Infeasible::Unreachable { range_needed: None },
                    _ => Infeasible::TooLittleChoice { demand },
                };
                return Err(Error::Infeasible { reason, nodes });
            }
            floor = served.value();
        }
        if let Space::Network(routes) = &self.space
            && self.obeys_triangles()
        {
            let parts = Components::new(routes.network.graph());
            let cap = |size: usize| if problem.exempts_centres() { size } else { demand };
            let needed = parts.iter().map(|part| demand.min(cap(part.len()))).sum();
            if needed > problem.k {
                return Err(Error::too_many_parts(&parts, problem.k, demand, needed..=needed));
            }
        }
        Ok(floor)
    }

    /// Whether the triangle inequality is known to hold, but for rounding. A matrix may break it,
    /// and so does a site off the nodes of a network, since no route runs through it.
    pub(super) fn obeys_triangles(&self) -> bool {
        match self.space {
            Space::Points(_) => true,
            Space::Network(_) => {
                (0..self.problem.site_count() as u32).all(|site| self.host(site).is_some())
            }
            Space::Matrix(_) => false,
        }
    }
}
