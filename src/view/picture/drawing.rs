//! All levels in one plane, in pixels. The backbone is at `y = 0`.

use hashbrown::HashMap;

use super::Haplotypes;
use super::geometry::{Point, Rect};
use super::layout::Layout;
use super::level::{Arrival, Course, Level, NodeContent, node_of};

const HALF_HEIGHT: i32 = 13;
/// The room above a node for its number of haplotypes, and above a frame for its title.
const CAPTION: i32 = 11;
const PADDING: i32 = 5;

/// A node in its place.
pub struct Figure {
    pub content: NodeContent,
    /// Without its caption.
    pub rect: Rect,
    pub is_reversed: bool,
    pub on_reference: bool,
    pub haplotypes: u32,
    /// Whether a neighbour has another way to go.
    pub is_branch: bool,
    /// Where the reference comes to its left end, if it is on the straight line.
    pub arrival: Option<Arrival>,
}

/// An edge in its place.
pub struct DrawnEdge {
    /// Two cubic Bézier curves, each from one of its ends. A level line joins them.
    pub bends: [[Point; 4]; 2],
    pub course: Course,
    /// How often the reference takes it.
    pub in_reference: u32,
    pub haplotypes: u32,
    /// Whether the number of a node at one of its ends is its own too.
    pub is_counted_at_node: bool,
}

#[derive(Default)]
pub struct Drawing {
    /// A frame comes before what is in it.
    pub figures: Vec<Figure>,
    pub lines: Vec<DrawnEdge>,
    pub bounds: Rect,
}

/// Where a level's own plane lies in the drawing.
#[derive(Clone, Copy)]
struct Plane {
    origin: Point,
    /// -1 if it is mirrored, and else 1.
    direction: i32,
    on_backbone: bool,
}

impl Plane {
    fn point(self, Point { x, y }: Point) -> Point {
        Point { x: self.origin.x + self.direction * x, y: self.origin.y + y }
    }

    fn rect(self, rect: Rect) -> Rect {
        let [a, b] = [rect.left, rect.right].map(|x| self.point(Point { x, y: 0 }).x);
        Rect { left: a.min(b), right: a.max(b), ..rect.moved(0, self.origin.y) }
    }
}

impl Drawing {
    /// Each level comes before those inside it.
    pub(super) fn new(levels: &[Level], width_of: &dyn Fn(NodeContent) -> i32) -> Drawing {
        let mut layouts: HashMap<Option<u32>, Layout> = HashMap::new();
        for level in levels.iter().rev() {
            let shape = |content| match content {
                NodeContent::Border => Rect::default(),
                NodeContent::Frame(row) => {
                    let inside = &layouts[&Some(row)];
                    let Rect { top, bottom, .. } = inside.bounds;
                    let right = inside.nodes[1].rect.right;
                    Rect { left: 0, top: top - PADDING - CAPTION, right, bottom: bottom + PADDING }
                }
                NodeContent::Rest { .. } => box_of(width_of(content), 2 * HALF_HEIGHT),
                _ => box_of(width_of(content), HALF_HEIGHT),
            };
            let shapes: Vec<Rect> = level.nodes.iter().map(|node| shape(node.content)).collect();
            layouts.insert(level.site, Layout::new(level, &shapes));
        }
        let mut drawing = Drawing { bounds: layouts[&None].bounds, ..Drawing::default() };
        let whole = Plane { origin: Point { x: 0, y: 0 }, direction: 1, on_backbone: true };
        let mut planes = HashMap::from([(None, whole)]);
        for level in levels {
            drawing.add(level, &layouts[&level.site], &mut planes);
        }
        drawing
    }

    fn add(&mut self, level: &Level, layout: &Layout, planes: &mut HashMap<Option<u32>, Plane>) {
        let (plane, uses) = (planes[&level.site], NodeUse::of_nodes(level));
        for ((node, place), own) in level.nodes.iter().zip(&layout.nodes).zip(&uses) {
            let on_backbone = plane.on_backbone && place.on_backbone;
            let is_reversed = place.is_reversed != (plane.direction < 0);
            if let NodeContent::Frame(row) = node.content {
                let x = if place.is_reversed { place.rect.right } else { place.rect.left };
                let origin = plane.point(Point { x, y: place.y });
                let direction = if is_reversed { -1 } else { 1 };
                planes.insert(Some(row), Plane { origin, direction, on_backbone });
            }
            match node.content {
                NodeContent::Border => {}
                NodeContent::Frame(_) if level.is_one_site() => {}
                content => self.figures.push(Figure {
                    content,
                    rect: plane.rect(Rect { top: place.rect.top + CAPTION, ..place.rect }),
                    is_reversed,
                    on_reference: own.on_reference,
                    haplotypes: own.haplotypes.count(),
                    is_branch: own.is_branch,
                    arrival: node.arrival.filter(|_| on_backbone),
                }),
            }
        }
        for (edge, curve) in level.edges.iter().zip(&layout.curves).filter(|_| !level.is_one_site())
        {
            let (nodes, haplotypes) = (edge.ports.map(node_of), edge.haplotypes.count());
            let content = |node: usize| level.nodes[node].content;
            let has_as_many = |&node: &usize| {
                content(node) != NodeContent::Border && uses[node].haplotypes.count() == haplotypes
            };
            let meets_rest = matches!(content(nodes[1]), NodeContent::Rest { .. });
            self.lines.push(DrawnEdge {
                bends: curve.bends.map(|bend| bend.map(|point| plane.point(point))),
                course: if meets_rest { Course::Forward } else { curve.course },
                in_reference: edge.in_reference,
                haplotypes,
                is_counted_at_node: nodes.iter().any(has_as_many),
            });
        }
    }
}

/// What a node's edges say of it.
#[derive(Clone, Default)]
struct NodeUse {
    haplotypes: Haplotypes,
    on_reference: bool,
    is_branch: bool,
}

impl NodeUse {
    fn of_nodes(level: &Level) -> Vec<NodeUse> {
        let (mut all, degrees) = (vec![NodeUse::default(); level.nodes.len()], level.degrees());
        for edge in &level.edges {
            for (near, far) in [(0, 1), (1, 0)] {
                let own = &mut all[node_of(edge.ports[near])];
                own.haplotypes.add(&edge.haplotypes);
                own.on_reference |= edge.in_reference > 0;
                own.is_branch |= degrees[edge.ports[far].index()] > 1;
            }
        }
        all
    }
}

fn box_of(width: i32, half_height: i32) -> Rect {
    Rect { left: 0, top: -half_height - CAPTION, right: width, bottom: half_height }
}
