//! Finds one level's nodes and edges, by a search that steps over the sites in it.

use std::collections::VecDeque;

use hashbrown::{HashMap, HashSet};

use super::level::{Level, LevelEdge, LevelNode, NodeContent, Port, Stretch, port};
use super::{Haplotypes, Scope};
use crate::graph::{Link, Segment, Side, Sign};
use crate::sites::SiteKind;
use crate::view::GraphWithSites;

/// What all levels of one picture are found from.
#[derive(Clone, Copy)]
pub struct Picture<'a> {
    pub source: GraphWithSites<'a>,
    pub scope: &'a Scope<'a>,
    /// If only some sites are open.
    pub open: Option<&'a HashSet<u32>>,
}

/// A level, and how it stands for the graph.
#[derive(Default)]
pub struct Traced {
    pub level: Level,
    /// The edges that are single links, each with the side at its first port.
    pub links: HashMap<Link, (usize, Side)>,
    /// The edges that stand for all links of a side, which is at their first port.
    pub into_sites: HashMap<Side, usize>,
    /// The same for those links of a side that have no edge of their own.
    pub into_rest: HashMap<Side, usize>,
    pub folded_sites: Vec<u32>,
}

struct Tracer<'a> {
    picture: Picture<'a>,
    most_nodes: usize,
    anchors: HashSet<Segment>,
    traced: Traced,
    ports: HashMap<Side, Port>,
    /// Sides whose links are yet to be followed, each with the port of the rest that is nearest.
    waiting: VecDeque<(Side, Sign)>,
    nearest: Sign,
}

/// The level inside a site, or the one that is in no frame.
pub fn trace(picture: Picture, site: Option<u32>, most_nodes: usize) -> Traced {
    let (anchors, traced, ports, waiting) = Default::default();
    let nearest = Sign::Minus;
    let mut tracer = Tracer { picture, most_nodes, anchors, traced, ports, waiting, nearest };
    tracer.traced.level.site = site;
    match site {
        Some(row) => tracer.start_inside(picture.source.site(row).ends),
        None => tracer.start_at_anchors(),
    }
    while let Some((side, nearest)) = tracer.waiting.pop_front() {
        tracer.nearest = nearest;
        match tracer.site_at(side) {
            Some(row) => tracer.enter_site(side, row),
            None => tracer.follow_links(side),
        }
    }
    tracer.count_rest();
    tracer.traced
}

impl Tracer<'_> {
    fn start_inside(&mut self, ends: [Side; 2]) {
        for (end, sign) in ends.into_iter().zip(Sign::BOTH) {
            let border = self.add_node(NodeContent::Border);
            self.nearest = sign.opposite();
            self.add_port(end, port(border, sign));
            self.traced.level.anchors.push(port(border, Sign::Plus));
        }
    }

    fn start_at_anchors(&mut self) {
        let anchors = self.picture.scope.anchors;
        self.anchors.extend(anchors.iter().map(|anchor| anchor.segment()));
        for (index, &anchor) in anchors.iter().enumerate().take(self.most_nodes / 2) {
            self.nearest = if 2 * index < anchors.len() { Sign::Minus } else { Sign::Plus };
            let right = self.port_at(anchor);
            self.traced.level.anchors.push(right);
        }
    }

    fn site_at(&self, side: Side) -> Option<u32> {
        let is_child = |&row: &u32| match self.traced.level.site {
            Some(own) => row != own,
            None => (self.picture.scope.is_whole)(row),
        };
        self.picture.source.site_at(side).filter(is_child)
    }

    fn has_link(&self, a: Side, b: Side) -> bool {
        self.traced.level.site.is_some() || (self.picture.scope.has_link)(a, b)
    }

    /// Whether a segment is a node by itself.
    fn stays(&self, segment: Segment) -> bool {
        let Some(open) = self.picture.open else { return true };
        let ends_frame = |side| {
            let row = self.picture.source.site_at(side);
            row.is_some_and(|row| open.contains(&row) || Some(row) == self.traced.level.site)
        };
        segment.sides().into_iter().any(ends_frame) || self.anchors.contains(&segment)
    }

    fn is_full(&self) -> bool {
        self.traced.level.nodes.len() >= self.most_nodes
    }

    fn add_node(&mut self, content: NodeContent) -> usize {
        self.traced.level.nodes.push(LevelNode { content, arrival: None });
        self.traced.level.nodes.len() - 1
    }

    fn add_edge(&mut self, ports: [Port; 2]) -> usize {
        let edges = &mut self.traced.level.edges;
        edges.push(LevelEdge { ports, haplotypes: Haplotypes::default(), in_reference: 0 });
        edges.len() - 1
    }

    fn add_port(&mut self, side: Side, port: Port) {
        self.ports.insert(side, port);
        self.waiting.push_back((side, self.nearest));
    }

    fn lead_into_site(&mut self, end: Side, inner: Port) {
        let outer = self.port_at(end);
        let edge = self.add_edge([outer, inner]);
        self.traced.into_sites.insert(end, edge);
    }

    fn rest_node(&mut self) -> usize {
        self.traced.level.rest().unwrap_or_else(|| self.add_node(NodeContent::Rest { segments: 0 }))
    }

    fn follow_links(&mut self, side: Side) {
        for &far in self.picture.source.linked(side) {
            if !self.has_link(side, far) {
                continue;
            }
            if self.is_full() && !self.ports.contains_key(&far) {
                if !self.traced.into_rest.contains_key(&side) {
                    let rest = port(self.rest_node(), self.nearest);
                    let edge = self.add_edge([self.ports[&side], rest]);
                    self.traced.into_rest.insert(side, edge);
                }
            } else if !self.traced.links.contains_key(&Link::new(side, far)) {
                let ports = [self.ports[&side], self.port_at(far)];
                let edge = self.add_edge(ports);
                self.traced.links.insert(Link::new(side, far), (edge, side));
            }
        }
    }

    fn enter_site(&mut self, end: Side, row: u32) {
        if self.traced.into_sites.contains_key(&end) {
            return;
        }
        if self.is_full() {
            let rest = port(self.rest_node(), self.nearest);
            self.lead_into_site(end, rest);
        } else if self.picture.open.is_none_or(|open| open.contains(&row)) {
            let frame = self.add_node(NodeContent::Frame(row));
            let [entry, exit] = self.picture.source.site(row).ends;
            self.lead_into_site(entry, port(frame, Sign::Minus));
            self.lead_into_site(exit, port(frame, Sign::Plus));
        } else {
            let node = self.fold(Stretch::default(), end);
            self.lead_into_site(end, port(node, Sign::Minus));
        }
    }

    /// Makes the side's node if it has none.
    fn port_at(&mut self, side: Side) -> Port {
        let segment = side.segment();
        if !self.ports.contains_key(&side) {
            if self.stays(segment) || self.next_in_chain(side.opposite()).is_none() {
                let node = self.add_node(NodeContent::Segment(segment));
                segment.sides().into_iter().for_each(|s| self.add_port(s, port(node, s.sign())));
            } else {
                let bases = self.picture.source.lengths.of(segment);
                let first = Stretch { segments: 1, bases, ..Stretch::default() };
                let node = self.fold(first, side.opposite());
                self.add_port(side, port(node, Sign::Minus));
            }
        }
        self.ports[&side]
    }

    /// The side at which a chain goes on, and the site before it, if any. With no site, the next
    /// segment is one that may be folded.
    fn next_in_chain(&self, side: Side) -> Option<(Side, Option<u32>)> {
        if let Some(row) = self.site_at(side) {
            let ends = self.picture.source.site(row).ends;
            return Some((ends[usize::from(ends[0] == side)], Some(row)));
        }
        let &[far] = self.picture.source.linked(side) else { return None };
        let is_alone = far.segment() != side.segment()
            && self.picture.source.linked(far).len() == 1
            && self.has_link(side, far);
        (is_alone && !self.stays(far.segment())).then_some((far, None))
    }

    /// Makes one node of a stretch and the chain that follows it from `side`. Its minus port is
    /// left to the caller.
    fn fold(&mut self, mut stretch: Stretch, mut side: Side) -> usize {
        let node = self.add_node(NodeContent::Border);
        loop {
            let Some((far, row)) = self.next_in_chain(side) else {
                self.add_port(side, port(node, Sign::Plus));
                break;
            };
            if let Some(row) = row {
                let site = self.picture.source.site(row);
                stretch.sites += 1;
                stretch.tangled += u32::from(site.kind != SiteKind::Ultrabubble);
                stretch.segments += site.segments;
                stretch.bases += site.bases;
                stretch.first_site.get_or_insert(row);
                self.traced.folded_sites.push(row);
                if self.stays(far.segment()) {
                    self.lead_into_site(far, port(node, Sign::Plus));
                    break;
                }
            }
            stretch.segments += 1;
            stretch.bases += self.picture.source.lengths.of(far.segment());
            side = far.opposite();
        }
        self.traced.level.nodes[node].content = NodeContent::Folded(stretch);
        node
    }

    fn count_rest(&mut self) {
        let inside = |row: u32| self.picture.source.site(row).segments;
        let level = &self.traced.level;
        let sizes = level.nodes.iter().map(|node| match node.content {
            NodeContent::Segment(_) => 1,
            NodeContent::Folded(stretch) => stretch.segments,
            NodeContent::Frame(row) => inside(row),
            NodeContent::Rest { .. } | NodeContent::Border => 0,
        });
        let segments = level.site.map_or(self.picture.scope.segments, inside) - sizes.sum::<u32>();
        if segments > 0 {
            let rest = self.rest_node();
            self.traced.level.nodes[rest].content = NodeContent::Rest { segments };
        }
    }
}
