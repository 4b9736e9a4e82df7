//! Orders the nodes from left to right, and gives each its `x`.

use std::cmp::Reverse;

use petgraph::acyclic::Acyclic;
use petgraph::data::Build;
use petgraph::graph::{DiGraph, NodeIndex};

use super::{DirectedEdge, GAP, OrientedLevel};
use crate::view::picture::level::{Course, NodeContent, Port, node_of};

/// The room between a segment and the frame of a site that it is an end of.
const BESIDE_FRAME: i32 = 7;
/// The same between two nodes that only lead to each other.
const IN_CHAIN: i32 = 14;

pub struct NodeColumns {
    pub lefts: Vec<i32>,
    pub spans: Vec<DirectedEdge>,
}

/// Each arc says how far its head lies to the right of its tail, at least.
type Precedence = Acyclic<DiGraph<(), i32>>;

impl NodeColumns {
    pub fn new(oriented: &OrientedLevel) -> NodeColumns {
        let mut order = Precedence::new();
        oriented.shapes.iter().for_each(|_| _ = order.add_node(()));
        let mut precede = |from: usize, to: usize, gap: i32| {
            let distance = oriented.shapes[from].right + gap;
            order.try_add_edge(NodeIndex::new(from), NodeIndex::new(to), distance).is_ok()
        };
        let (edges, degrees) = (&oriented.level.edges, oriented.level.degrees());

        for pair in oriented.backbone.windows(2) {
            let ports = [oriented.rights[pair[0]], oriented.rights[pair[1]].opposite()];
            let is_linked = edges.iter().any(|edge| ports.iter().all(|p| edge.ports.contains(p)));
            precede(pair[0], pair[1], if is_linked { 0 } else { 2 * GAP });
        }
        let mut spans: Vec<DirectedEdge> =
            edges.iter().map(|edge| span(oriented, edge.ports)).collect();
        let mut heaviest_first = Vec::from_iter(0..spans.len());
        heaviest_first.sort_by_cached_key(|&edge| Reverse(oriented.weight(edge)));
        for edge in heaviest_first {
            let DirectedEdge { ports, course } = spans[edge];
            let gap = gap(oriented, ports, ports.map(|port| degrees[port.index()]));
            if course == Course::Forward && !precede(node_of(ports[0]), node_of(ports[1]), gap) {
                spans[edge].course = Course::Back;
            }
        }

        let mut lefts = centred(&order);
        if oriented.level.site.is_some() {
            keep_within_borders(&mut lefts, oriented);
        }
        NodeColumns { lefts, spans }
    }

    pub fn x(&self, oriented: &OrientedLevel, port: Port) -> i32 {
        let node = node_of(port);
        self.lefts[node] + if oriented.faces_right(port) { oriented.shapes[node].right } else { 0 }
    }
}

fn span(oriented: &OrientedLevel, [a, b]: [Port; 2]) -> DirectedEdge {
    match (oriented.faces_right(a), oriented.faces_right(b)) {
        (true, false) => DirectedEdge { ports: [a, b], course: Course::Forward },
        (false, true) => DirectedEdge { ports: [b, a], course: Course::Forward },
        _ => DirectedEdge { ports: [a, b], course: Course::Turn },
    }
}

fn gap(oriented: &OrientedLevel, ports: [Port; 2], degrees: [u32; 2]) -> i32 {
    let contents = ports.map(|port| oriented.level.nodes[node_of(port)].content);
    if oriented.level.is_one_site() {
        0
    } else if contents.iter().any(|content| matches!(content, NodeContent::Frame(_))) {
        BESIDE_FRAME
    } else if degrees == [1, 1] {
        IN_CHAIN
    } else {
        GAP
    }
}

/// Each node halfway between the furthest left and the furthest right that it could be. A dead end
/// stays beside its neighbour.
fn centred(order: &Precedence) -> Vec<i32> {
    let graph = order.inner();
    let mut arcs: Vec<_> = graph.raw_edges().iter().collect();
    arcs.sort_by_key(|arc| order.get_position(arc.source()));
    let arcs = arcs.iter().map(|arc| (arc.source().index(), arc.target().index(), arc.weight));
    let push_right = |mut lefts: Vec<i32>| {
        arcs.clone().for_each(|(from, to, far)| lefts[to] = lefts[to].max(lefts[from] + far));
        lefts
    };
    let mut latest = push_right(vec![0; graph.node_count()]);
    arcs.clone().for_each(|(from, ..)| latest[from] = i32::MAX);
    arcs.clone()
        .rev()
        .for_each(|(from, to, far)| latest[from] = latest[from].min(latest[to] - far));
    let mut earliest = latest.clone();
    arcs.clone().for_each(|(_, to, _)| earliest[to] = 0);
    push_right(earliest).iter().zip(latest).map(|(early, late)| early.midpoint(late)).collect()
}

fn keep_within_borders(lefts: &mut [i32], oriented: &OrientedLevel) {
    let inner = || 2..lefts.len();
    let left = inner().map(|node| lefts[node] - GAP).min().unwrap_or(lefts[0]);
    let right = inner().map(|node| lefts[node] + oriented.shapes[node].right + GAP).max();
    (lefts[0], lefts[1]) = (left, right.unwrap_or(left + 2 * GAP));
    lefts.iter_mut().for_each(|x| *x -= left);
}
