//! The checker.

use super::{Plan, Problem};
use crate::Fault;
use crate::checking::{Links, hops_from};

/// The size or weight of `plan`, if every node is chosen or linked to its dominator, and the chosen
/// nodes of each component are connected where that is asked.
///
/// # Errors
/// The first [`Fault`] found.
pub fn check(problem: &Problem, plan: &Plan) -> Result<f64, Fault> {
    problem.validate().map_err(|error| Fault::new(error.to_string()))?;
    let count = problem.network.node_count();
    if plan.dominated_by.len() != count {
        let served = plan.dominated_by.len();
        return Err(Fault::new(format!("the plan serves {served} nodes, but there are {count}")));
    }
    let mut is_chosen = vec![false; count];
    for &node in &plan.dominators {
        match is_chosen.get_mut(node as usize) {
            None => return Err(Fault::new(format!("the chosen node {node} does not exist"))),
            Some(true) => return Err(Fault::at(node as usize, "is chosen twice")),
            Some(mark) => *mark = true,
        }
    }
    let links = Links::of(problem.network);
    for (node, &index) in plan.dominated_by.iter().enumerate() {
        match plan.dominators.get(index).map(|&dominator| dominator as usize) {
            None => return Err(Fault::at(node, "has no dominator")),
            Some(dominator) if dominator == node => {}
            Some(_) if is_chosen[node] => {
                return Err(Fault::at(node, "is chosen, but is served by another node"));
            }
            Some(dominator) if links.joins(node, dominator) => {}
            Some(_) => return Err(Fault::at(node, "is not linked to its dominator")),
        }
    }
    if problem.connected {
        check_backbones(&links.table(), &is_chosen)?;
    }
    let weight = |node: usize| problem.weights.map_or(1.0, |weights| weights[node]);
    Ok(plan.dominators.iter().map(|&node| weight(node as usize)).sum())
}

/// The first chosen node of each component must reach the others through chosen nodes alone.
fn check_backbones(table: &[Vec<usize>], is_chosen: &[bool]) -> Result<(), Fault> {
    let (mut roots, mut is_seen) = (Vec::new(), vec![false; table.len()]);
    for root in (0..table.len()).filter(|&node| is_chosen[node]) {
        if !is_seen[root] {
            roots.push(root);
            let mut stack = vec![root];
            while let Some(node) = stack.pop() {
                if !std::mem::replace(&mut is_seen[node], true) {
                    stack.extend(table[node].iter().filter(|&&other| !is_seen[other]));
                }
            }
        }
    }
    let only_chosen =
        |around: &Vec<usize>| around.iter().copied().filter(|&n| is_chosen[n]).collect();
    let backbone: Vec<Vec<usize>> = table.iter().map(only_chosen).collect();
    let hops = hops_from(&backbone, &roots, u32::MAX);
    match (0..table.len()).find(|&node| is_chosen[node] && hops[node].is_none()) {
        Some(node) => Err(Fault::at(node, "is cut off from other chosen nodes of its component")),
        None => Ok(()),
    }
}
