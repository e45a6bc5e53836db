//! Rechecks a plan, sharing no code with the solvers.

use super::{ForwardingSet, Plan, Problem, WILL_ALWAYS, WILL_NEVER};
use crate::checking::Links;
use crate::{Fault, Node};

/// The total size of the forwarding sets, if they answer the problem.
///
/// # Errors
/// The first [`Fault`]: a source without a set, a relay that is no willing neighbour, an always
/// willing neighbour left out, a two-hop node that hears too few relays, or a wrong list of
/// unreached nodes.
pub fn check(problem: &Problem, plan: &Plan) -> Result<f64, Fault> {
    problem.validate().map_err(|error| Fault::new(error.to_string()))?;
    if !plan.sets.iter().map(|set| set.source).eq(problem.sources().iter().copied()) {
        return Err(Fault::new("the plan does not have exactly one set for each source"));
    }
    let links = Links::of(problem.network);
    let mut table = vec![None; problem.network.node_count()];
    for set in &plan.sets {
        let source = set.source as usize;
        for node in table[source].get_or_insert_with(|| links.around(source)).clone() {
            table[node].get_or_insert_with(|| links.around(node));
        }
    }
    let table: Vec<Vec<usize>> = table.into_iter().map(Option::unwrap_or_default).collect();
    let mut tallies = vec![None; table.len()];
    for set in &plan.sets {
        check_set(problem, set, &table, &mut tallies)
            .map_err(|reason| Fault::at(set.source as usize, reason))?;
    }
    Ok(plan.sets.iter().map(|set| set.relays.len()).sum::<usize>() as f64)
}

/// The willing neighbours and the relays that one node hears.
#[derive(Clone, Copy, Default)]
struct Tally {
    willing: u32,
    relays: u32,
}

/// Leaves `tallies` empty, as it found them, unless there is a fault.
fn check_set(
    problem: &Problem,
    set: &ForwardingSet,
    table: &[Vec<usize>],
    tallies: &mut [Option<Tally>],
) -> Result<(), String> {
    let near = &table[set.source as usize];
    let is_near = |node: usize| near.binary_search(&node).is_ok();
    if !set.relays.is_sorted_by(|a, b| a < b) {
        return Err("its relays are repeated or out of order".into());
    }
    if let Some(relay) = set.relays.iter().find(|&&relay| !is_near(relay as usize)) {
        return Err(format!("its relay {relay} is not a neighbour"));
    }
    let mut heard = Vec::new();
    for &neighbour in near {
        let is_relay = set.relays.binary_search(&(neighbour as Node)).is_ok();
        let will = problem.will(neighbour as Node);
        match (will, is_relay) {
            (WILL_NEVER, true) => return Err(format!("its relay {neighbour} is never willing")),
            (WILL_ALWAYS, false) => {
                return Err(format!("its neighbour {neighbour} is always willing, but no relay"));
            }
            _ => {}
        }
        for &node in &table[neighbour] {
            let tally = tallies[node].get_or_insert_with(|| {
                heard.push(node);
                Tally::default()
            });
            tally.willing += u32::from(will != WILL_NEVER);
            tally.relays += u32::from(is_relay);
        }
    }
    heard.sort_unstable();
    let mut unreached = Vec::new();
    for node in heard {
        let Tally { willing, relays } = tallies[node].take().unwrap_or_default();
        let needed = willing.min(problem.coverage);
        if node == set.source as usize || is_near(node) {
            continue;
        } else if relays < needed {
            return Err(format!("two-hop node {node} hears {relays} of its relays, not {needed}"));
        } else if willing == 0 {
            unreached.push(node as Node);
        }
    }
    if unreached == set.unreached {
        Ok(())
    } else {
        Err(format!("the two-hop nodes that no willing neighbour reaches are {unreached:?}"))
    }
}
