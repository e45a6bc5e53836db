//! [`Graph`] as petgraph sees it, and conversions to and from petgraph's own graphs.

use std::iter::Copied;
use std::ops::Range;
use std::slice;

use fixedbitset::FixedBitSet;
use petgraph::graph::{IndexType, UnGraph};
use petgraph::visit::{self, EdgeRef};
use petgraph::{Direction, Undirected};

use crate::{Error, Graph, Node, WeightedGraph};

/// An edge of a [`Graph`], as petgraph's traits hand it out. Its id is its ends, the lower first.
///
/// ```
/// use udg_graph::Graph;
///
/// let path = Graph::from_edges(3, [(0, 1), (1, 2)])?;
/// assert_eq!(petgraph::algo::dijkstra(&path, 0, None, |_| 1)[&2], 2);
///
/// let theirs = petgraph::graph::UnGraph::from(&path);
/// assert_eq!(Graph::try_from(&theirs)?, path);
/// # Ok::<(), udg_graph::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct EdgeReference {
    source: Node,
    target: Node,
}

impl EdgeRef for EdgeReference {
    type NodeId = Node;
    type EdgeId = (Node, Node);
    type Weight = ();

    fn source(&self) -> Node {
        self.source
    }

    fn target(&self) -> Node {
        self.target
    }

    fn weight(&self) -> &() {
        &()
    }

    fn id(&self) -> (Node, Node) {
        (self.source.min(self.target), self.source.max(self.target))
    }
}

impl visit::GraphBase for Graph {
    type NodeId = Node;
    type EdgeId = (Node, Node);
}

impl visit::GraphProp for Graph {
    type EdgeType = Undirected;
}

impl visit::Data for Graph {
    type NodeWeight = ();
    type EdgeWeight = ();
}

impl visit::NodeCount for Graph {
    fn node_count(&self) -> usize {
        self.node_count()
    }
}

impl visit::EdgeCount for Graph {
    fn edge_count(&self) -> usize {
        self.edge_count()
    }
}

impl visit::NodeIndexable for Graph {
    fn node_bound(&self) -> usize {
        self.node_count()
    }

    fn to_index(&self, node: Node) -> usize {
        node as usize
    }

    fn from_index(&self, index: usize) -> Node {
        index as Node
    }
}

impl visit::NodeCompactIndexable for Graph {}

impl visit::Visitable for Graph {
    type Map = FixedBitSet;

    fn visit_map(&self) -> FixedBitSet {
        FixedBitSet::with_capacity(self.node_count())
    }

    fn reset_map(&self, map: &mut FixedBitSet) {
        map.clear();
        map.grow(self.node_count());
    }
}

/// The sorted lists answer in O(log degree), so no matrix is built.
impl visit::GetAdjacencyMatrix for Graph {
    type AdjMatrix = ();

    fn adjacency_matrix(&self) {}

    fn is_adjacent(&self, (): &(), a: Node, b: Node) -> bool {
        self.has_edge(a, b)
    }
}

impl visit::IntoNodeIdentifiers for &Graph {
    type NodeIdentifiers = Range<Node>;

    fn node_identifiers(self) -> Range<Node> {
        self.nodes()
    }
}

impl visit::IntoNodeReferences for &Graph {
    type NodeRef = (Node, ());
    type NodeReferences = std::iter::Zip<Range<Node>, std::iter::Repeat<()>>;

    fn node_references(self) -> Self::NodeReferences {
        self.nodes().zip(std::iter::repeat(()))
    }
}

impl<'a> visit::IntoNeighbors for &'a Graph {
    type Neighbors = Copied<slice::Iter<'a, Node>>;

    fn neighbors(self, node: Node) -> Self::Neighbors {
        self.neighbours(node).iter().copied()
    }
}

impl<'a> visit::IntoNeighborsDirected for &'a Graph {
    type NeighborsDirected = Copied<slice::Iter<'a, Node>>;

    fn neighbors_directed(self, node: Node, _: Direction) -> Self::NeighborsDirected {
        self.neighbours(node).iter().copied()
    }
}

impl<'a> visit::IntoEdgeReferences for &'a Graph {
    type EdgeRef = EdgeReference;
    type EdgeReferences = Box<dyn Iterator<Item = EdgeReference> + 'a>;

    fn edge_references(self) -> Self::EdgeReferences {
        Box::new(Graph::edges(self).map(|(source, target)| EdgeReference { source, target }))
    }
}

/// The edges at one node.
#[derive(Debug, Clone)]
pub struct EdgesAt<'a> {
    node: Node,
    others: slice::Iter<'a, Node>,
    direction: Direction,
}

impl Iterator for EdgesAt<'_> {
    type Item = EdgeReference;

    fn next(&mut self) -> Option<EdgeReference> {
        let other = *self.others.next()?;
        Some(match self.direction {
            Direction::Outgoing => EdgeReference { source: self.node, target: other },
            Direction::Incoming => EdgeReference { source: other, target: self.node },
        })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.others.size_hint()
    }
}

impl<'a> visit::IntoEdges for &'a Graph {
    type Edges = EdgesAt<'a>;

    fn edges(self, node: Node) -> EdgesAt<'a> {
        visit::IntoEdgesDirected::edges_directed(self, node, Direction::Outgoing)
    }
}

impl<'a> visit::IntoEdgesDirected for &'a Graph {
    type EdgesDirected = EdgesAt<'a>;

    fn edges_directed(self, node: Node, direction: Direction) -> EdgesAt<'a> {
        EdgesAt { node, others: self.neighbours(node).iter(), direction }
    }
}

/// Node i keeps index i.
impl From<&Graph> for UnGraph<(), ()> {
    fn from(graph: &Graph) -> Self {
        export(graph, |_, _| ())
    }
}

/// Node i keeps index i, and each edge's weight is its length.
impl From<&WeightedGraph> for UnGraph<(), f64> {
    fn from(weighted: &WeightedGraph) -> Self {
        export(weighted.graph(), |a, b| weighted.length(a, b).unwrap_or_default())
    }
}

fn export<E>(graph: &Graph, weight: impl Fn(Node, Node) -> E) -> UnGraph<(), E> {
    let mut theirs = UnGraph::with_capacity(graph.node_count(), graph.edge_count());
    for _ in graph.nodes() {
        theirs.add_node(());
    }
    theirs.extend_with_edges(graph.edges().map(|(a, b)| (a, b, weight(a, b))));
    theirs
}

/// Node i keeps index i. Weights, loops and repeated edges are left behind.
impl<N, E, Ix: IndexType> TryFrom<&UnGraph<N, E, Ix>> for Graph {
    type Error = Error;

    fn try_from(theirs: &UnGraph<N, E, Ix>) -> Result<Self, Error> {
        Self::from_edges(theirs.node_count(), theirs.edge_references().map(ends))
    }
}

/// Node i keeps index i, and weights become lengths. Of parallel edges the shortest counts, so that
/// every distance stays the same.
impl<N, E: Copy + Into<f64>, Ix: IndexType> TryFrom<&UnGraph<N, E, Ix>> for WeightedGraph {
    type Error = Error;

    fn try_from(theirs: &UnGraph<N, E, Ix>) -> Result<Self, Error> {
        let mut edges = Vec::with_capacity(theirs.edge_count());
        for edge in theirs.edge_references() {
            let ((from, to), length): (_, f64) = (ends(edge), (*edge.weight()).into());
            if !(length.is_finite() && length >= 0.0) {
                return Err(Error::BadLength { from, to, length });
            }
            edges.push((from, to, length));
        }
        edges.sort_by(|a, b| b.2.total_cmp(&a.2));
        Self::from_edges(theirs.node_count(), edges)
    }
}

fn ends<E, Ix: IndexType>(edge: petgraph::graph::EdgeReference<E, Ix>) -> (Node, Node) {
    (edge.source().index() as Node, edge.target().index() as Node)
}
