//! What lies directly in one frame, as a small bidirected graph.

use super::Haplotypes;
use crate::graph::{Bases, Segment, Side, Sign};

/// One end of a node. Nodes are numbered as segments are, so that a port is a side.
pub type Port = Side;

pub fn port(node: usize, sign: Sign) -> Port {
    Segment(node as u32).side(sign)
}

pub fn node_of(port: Port) -> usize {
    port.segment().index()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeContent {
    Segment(Segment),
    Folded(Stretch),
    /// All that a level has no room for, even with its sites folded.
    Rest {
        segments: u32,
    },
    /// An open site, by its row.
    Frame(u32),
    /// Where links leave the frame around the level: nodes 0 and 1, for its entry and its exit.
    Border,
}

/// A stretch of a chain.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stretch {
    pub sites: u32,
    /// How many of those have a cycle or a dead end.
    pub tangled: u32,
    pub segments: u32,
    pub bases: Bases,
    pub first_site: Option<u32>,
}

/// How a link runs, once its nodes are turned and ordered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Course {
    Forward,
    /// It closes a cycle.
    Back,
    /// It joins two left ends or two right ends, so a walk changes strand.
    Turn,
}

pub struct LevelNode {
    pub content: NodeContent,
    /// Where the reference first comes to it.
    pub arrival: Option<Arrival>,
}

#[derive(Clone, Copy)]
pub struct Arrival {
    pub from: Port,
    pub to: Port,
    /// An index into the reference's subpaths, and the coordinate of the node's start.
    pub subpath: usize,
    pub at: Bases,
}

/// One link, or all that lead from a side into a site or into the rest.
pub struct LevelEdge {
    pub ports: [Port; 2],
    pub haplotypes: Haplotypes,
    /// How often the reference takes it.
    pub in_reference: u32,
}

#[derive(Default)]
pub struct Level {
    /// The row of the site whose inside it is.
    pub site: Option<u32>,
    pub nodes: Vec<LevelNode>,
    pub edges: Vec<LevelEdge>,
    /// The right ports of the nodes from which the others were found, from left to right.
    pub anchors: Vec<Port>,
    /// The unbroken stretches of the reference, each as the edges that it takes.
    pub passages: Vec<Vec<Arrival>>,
}

impl Level {
    pub fn rest(&self) -> Option<usize> {
        self.nodes.iter().position(|node| matches!(node.content, NodeContent::Rest { .. }))
    }

    /// Whether it is only the frame of one site, between its two ends.
    pub fn is_one_site(&self) -> bool {
        self.site.is_none()
            && self.nodes.len() == 3
            && self.edges.len() == 2
            && self.frames().count() == 1
    }

    /// How many edges each port has.
    pub fn degrees(&self) -> Vec<u32> {
        let mut degrees = vec![0; 2 * self.nodes.len()];
        self.edges.iter().flat_map(|edge| edge.ports).for_each(|port| degrees[port.index()] += 1);
        degrees
    }

    pub fn frames(&self) -> impl Iterator<Item = u32> {
        self.nodes.iter().filter_map(|node| match node.content {
            NodeContent::Frame(row) => Some(row),
            _ => None,
        })
    }
}
