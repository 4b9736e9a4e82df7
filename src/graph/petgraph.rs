//! Conversion to and from petgraph's graphs.

use petgraph::graph::{DiGraph, NodeIndex, UnGraph};
use petgraph::visit::EdgeRef;
use petgraph::{EdgeType, graph::Graph as Petgraph};

use super::{BuildError, Graph, GraphBuilder, Side, Sign};

impl Graph {
    /// A petgraph graph with a node for each segment and an edge for each link.
    ///
    /// A node has the segment's index, and its name as weight. An edge's weight is the signs of the
    /// sides at its source and at its target.
    pub fn to_petgraph(&self) -> UnGraph<Vec<u8>, (Sign, Sign)> {
        let mut graph = UnGraph::with_capacity(self.segment_count(), self.links.len());
        for segment in self.segments() {
            graph.add_node(self.name(segment));
        }
        let node = |side: Side| NodeIndex::new(side.segment().index());
        for [a, b] in self.links().map(|link| link.sides()) {
            graph.add_edge(node(a), node(b), (a.sign(), b.sign()));
        }
        graph
    }

    /// The reverse of [`Graph::to_petgraph`]. Nodes with the same name become one segment.
    pub fn from_petgraph<N: AsRef<[u8]>>(
        graph: &UnGraph<N, (Sign, Sign)>,
    ) -> Result<Graph, BuildError> {
        convert(graph, |&signs| signs)
    }

    /// A directed graph, whose node weights are names. An arc `u → v` joins `u+` and `v-`.
    ///
    /// In each of its [`superbubbles`](crate::superbubbles), the `+` side is then the entrance's and
    /// the `-` side is the exit's.
    pub fn from_digraph<N: AsRef<[u8]>, E>(graph: &DiGraph<N, E>) -> Result<Graph, BuildError> {
        convert(graph, |_| (Sign::Plus, Sign::Minus))
    }
}

fn convert<N: AsRef<[u8]>, E, D: EdgeType>(
    graph: &Petgraph<N, E, D>,
    signs: impl Fn(&E) -> (Sign, Sign),
) -> Result<Graph, BuildError> {
    let mut builder = GraphBuilder::new();
    let segments: Vec<_> = graph.node_weights().map(|name| builder.segment(name)).collect();
    for edge in graph.edge_references() {
        let (from, to) = signs(edge.weight());
        let (source, target) = (segments[edge.source().index()], segments[edge.target().index()]);
        builder.link(source.side(from), target.side(to));
    }
    builder.build()
}
