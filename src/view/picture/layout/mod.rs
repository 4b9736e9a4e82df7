//! Places one level: its backbone, then each node's `x`, then each row's and edge's `y`.

mod backbone;
mod columns;
mod curve;
mod lanes;

use hashbrown::HashSet;
use itertools::Itertools;

use self::columns::NodeColumns;
pub use self::curve::Curve;
use super::geometry::Rect;
use super::level::{Course, Level, NodeContent, Port, node_of, port};
use crate::graph::{Link, Side, Sign};

/// The room between two nodes, in which links bend.
const GAP: i32 = 30;

/// The backbone lies on `y = 0`. A site's entry is on the left, at `x = 0`.
pub struct Layout {
    pub nodes: Vec<Placement>,
    pub curves: Vec<Curve>,
    pub bounds: Rect,
}

#[derive(Clone, Copy)]
pub struct Placement {
    pub rect: Rect,
    /// The height of its ports.
    pub y: i32,
    /// Whether its plus port is on the left.
    pub is_reversed: bool,
    pub on_backbone: bool,
}

/// A level whose nodes are turned.
struct OrientedLevel<'a> {
    level: &'a Level,
    /// Each node's extent, from its left port.
    shapes: &'a [Rect],
    rights: Vec<Port>,
    backbone: Vec<usize>,
}

/// An edge from left to right; one that leads back, from its right port.
#[derive(Clone, Copy)]
struct DirectedEdge {
    ports: [Port; 2],
    course: Course,
}

impl Layout {
    pub fn new(level: &Level, shapes: &[Rect]) -> Layout {
        let oriented = OrientedLevel::new(level, shapes);
        let columns = NodeColumns::new(&oriented);
        let (heights, curves) = lanes::place(&oriented, &columns);
        let place = |node: usize| Placement {
            rect: shapes[node].moved(columns.lefts[node], heights[node]),
            y: heights[node],
            is_reversed: oriented.rights[node].sign() == Sign::Minus,
            on_backbone: oriented.backbone.contains(&node),
        };
        let nodes: Vec<Placement> = (0..shapes.len()).map(place).collect();
        let rects = nodes.iter().map(|place| place.rect).chain(curves.iter().map(Curve::bounds));
        Layout { bounds: rects.reduce(Rect::union).unwrap_or_default(), nodes, curves }
    }
}

impl<'a> OrientedLevel<'a> {
    fn new(level: &'a Level, shapes: &'a [Rect]) -> Self {
        let backbone = backbone::find(level);
        // Nothing is known of the strands in the rest, so it turns no other node.
        let rest = level.rest();
        let ports = level.edges.iter().map(|edge| edge.ports);
        let links = ports.filter(|&[_, b]| Some(node_of(b)) != rest).map(|[a, b]| Link::new(a, b));
        let mut rights: Vec<Port> = (0..shapes.len()).map(|node| port(node, Sign::Plus)).collect();
        for right in orient([&backbone[..], &level.anchors].concat(), &links.collect_vec()) {
            if level.nodes[node_of(right)].content != NodeContent::Border {
                rights[node_of(right)] = right;
            }
        }
        OrientedLevel {
            level,
            shapes,
            rights,
            backbone: backbone.into_iter().map(node_of).collect(),
        }
    }

    fn faces_right(&self, port: Port) -> bool {
        self.rights[node_of(port)] == port
    }

    /// By which edges compete: for a straight line, and for leading forward.
    fn weight(&self, edge: usize) -> (bool, u32) {
        let edge = &self.level.edges[edge];
        (edge.in_reference > 0, edge.haplotypes.count())
    }
}

/// The side of each segment that is drawn on the right, roughly from left to right. The first that
/// is `given` for a segment holds, and the others follow from the links.
pub fn orient(mut given: Vec<Side>, links: &[Link]) -> Vec<Side> {
    let mut placed = HashSet::new();
    given.retain(|right| placed.insert(right.segment()));
    let (mut rights, mut next) = (given, 0);
    while let Some(&right) = rights.get(next) {
        let both_ways = links.iter().map(|link| link.sides()).flat_map(|[a, b]| [[a, b], [b, a]]);
        let from_here = both_ways.filter(|[here, _]| here.segment() == right.segment());
        let around = from_here.map(|[here, far]| if here == right { far.opposite() } else { far });
        let around = around.sorted_by_key(|side| side.sign() != right.sign());
        rights.extend(around.filter(|side| placed.insert(side.segment())));
        next += 1;
    }
    rights
}
