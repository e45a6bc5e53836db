//! Connected components.

use std::cmp::Reverse;

use crate::{Graph, Node};

/// The connected components of a graph, numbered in the order of their lowest nodes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Components {
    labels: Vec<u32>,
    offsets: Vec<usize>,
    members: Vec<Node>,
}

impl Components {
    /// Finds the components in near-linear time. An isolated node is one.
    pub fn new(graph: &Graph) -> Self {
        // Union-find reads the lists in order, where a search would miss the cache at every node.
        let mut leaders: Vec<Node> = graph.nodes().collect();
        for node in graph.nodes() {
            let mut own = node;
            for &other in graph.neighbours(node).iter().take_while(|&&other| other < node) {
                let theirs = find(&mut leaders, other);
                leaders[own.max(theirs) as usize] = own.min(theirs);
                own = own.min(theirs);
            }
        }
        Self::from_leaders(&leaders)
    }

    /// From a label below the number of nodes for each node, which is the same within a component.
    #[doc(hidden)]
    pub fn from_labels(mut labels: Vec<u32>) -> Self {
        let mut firsts = vec![None; labels.len()];
        for (node, label) in (0..).zip(&mut labels) {
            *label = *firsts[*label as usize].get_or_insert(node);
        }
        Self::from_leaders(&labels)
    }

    /// Each node's leader is a lower node of its component, or itself if it is the lowest.
    fn from_leaders(leaders: &[Node]) -> Self {
        let mut labels = vec![0; leaders.len()];
        let mut offsets = vec![0];
        for (node, &leader) in leaders.iter().enumerate() {
            if leader as usize == node {
                labels[node] = offsets.len() as u32 - 1;
                offsets.push(0);
            } else {
                labels[node] = labels[leader as usize];
            }
            offsets[labels[node] as usize + 1] += 1;
        }
        for label in 1..offsets.len() {
            offsets[label] += offsets[label - 1];
        }
        let mut members = vec![0; labels.len()];
        let mut next = offsets.clone();
        for (node, &label) in (0..).zip(&labels) {
            members[next[label as usize]] = node;
            next[label as usize] += 1;
        }
        Self { labels, offsets, members }
    }

    /// The number of components.
    pub fn count(&self) -> usize {
        self.offsets.len() - 1
    }

    /// The number of the component that holds `node`.
    #[inline]
    pub fn label(&self, node: Node) -> usize {
        self.labels[node as usize] as usize
    }

    /// The nodes of component `label`, in rising order.
    pub fn members(&self, label: usize) -> &[Node] {
        &self.members[self.offsets[label]..self.offsets[label + 1]]
    }

    /// The nodes of each component in turn.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[Node]> + '_ {
        (0..self.count()).map(|label| self.members(label))
    }

    /// The nodes of the largest component, the first among equals. Empty for an empty graph.
    pub fn largest(&self) -> &[Node] {
        self.iter().min_by_key(|members| Reverse(members.len())).unwrap_or_default()
    }
}

fn find(leaders: &mut [Node], mut node: Node) -> Node {
    while leaders[node as usize] != node {
        leaders[node as usize] = leaders[leaders[node as usize] as usize];
        node = leaders[node as usize];
    }
    node
}
