//! Finds what lies directly in each snarl, from the top chains down.
//!
//! A snarl is flooded from its ends. Where the flood meets a chain, it takes the chain's segments,
//! lists its snarls for later, and goes on beyond its far end. So each side is looked at once.

use super::Ground;
use super::frontier::Frontier;
use super::top::Top;
use crate::graph::{Bases, Segment, Side};
use crate::support::{Bits, NONE, reserved};

/// A snarl that does not face outward. Those of one chain stand together, after their parent.
pub struct Node {
    pub ends: [Side; 2],
    pub parent: u32,
    /// The segments directly inside.
    pub content: Content,
    pub starts_chain: bool,
    pub is_trivial: bool,
    /// It encloses the exit of the tip set around it, and so is no site.
    pub is_dissolved: bool,
}

#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
pub struct Content {
    pub bases: Bases,
    pub segments: u32,
    /// Sides with no link.
    pub tips: u32,
}

impl Content {
    pub fn add(&mut self, other: Content) {
        *self = Content {
            bases: self.bases + other.bases,
            segments: self.segments + other.segments,
            tips: self.tips + other.tips,
        };
    }
}

pub fn nest(ground: Ground, tops: &[Top]) -> Vec<Node> {
    // Not every snarl becomes a node, so this is room for most of them.
    let mut flood = Flood {
        ground,
        nodes: reserved(ground.snarls.count(true) / 2),
        reached: Bits::new(ground.snarls.side_count()),
        waiting: Frontier::new(ground),
        current: NONE,
        content: Content::default(),
    };
    for &top in tops {
        let mut next = flood.nodes.len();
        flood.current = NONE;
        match top {
            Top::Path(entry) => flood.enter(entry.opposite()),
            Top::Ring(entry) => _ = flood.list_chain(entry, entry, true),
        }
        flood.spread();
        while next < flood.nodes.len() {
            for end in 0..2 {
                ground.look_ahead(|steps| Some(flood.nodes.get(next + steps)?.ends[end]));
            }
            flood.fill(next);
            next += 1;
        }
    }
    flood.nodes
}

struct Flood<'a> {
    ground: Ground<'a>,
    nodes: Vec<Node>,
    /// The sides of all segments that are taken, but for the exits of tip sets that are yet to be
    /// found from within.
    reached: Bits,
    waiting: Frontier<'a>,
    current: u32,
    content: Content,
}

impl Flood<'_> {
    fn fill(&mut self, node: usize) {
        let Node { ends: [entry, exit], is_trivial, .. } = self.nodes[node];
        if is_trivial {
            return;
        }
        (self.current, self.content) = (node as u32, Content::default());
        self.waiting.push(entry);
        if self.reached.contains(exit.index()) {
            self.waiting.push(exit);
        }
        self.spread();
        self.nodes[node].content = self.content;
    }

    fn spread(&mut self) {
        while let Some(linked) = self.waiting.next_linked() {
            self.content.tips += u32::from(linked.is_empty());
            for &far in linked {
                if self.reached.contains(far.index()) {
                    continue;
                }
                if self.reached.contains(far.opposite().index()) {
                    self.dissolve_around(far);
                } else {
                    self.enter(far);
                }
            }
        }
    }

    fn reach(&mut self, side: Side) {
        self.reached.insert(side.index());
        self.waiting.push(side);
    }

    fn take(&mut self, segment: Segment) {
        self.content.add(Content { bases: self.ground.lengths.of(segment), segments: 1, tips: 0 });
    }

    /// Takes the segment of this side, and the chain that may start behind it. If the side itself
    /// has a snarl, that is the one of its ring which faces outward.
    fn enter(&mut self, side: Side) {
        self.take(side.segment());
        self.reach(side);
        let outward = self.ground.snarls.mate(side);
        let beyond = self.list_chain(side.opposite(), outward.unwrap_or(side), outward.is_some());
        self.reach(beyond);
    }

    /// Lists the snarls from `entry` up to the one that starts at `stop`, or to the chain's end.
    /// Returns the side that comes after them.
    fn list_chain(&mut self, mut entry: Side, stop: Side, is_ring: bool) -> Side {
        let first = self.nodes.len();
        while let Some(exit) = self.ground.snarls.mate(entry) {
            self.nodes.push(Node {
                ends: [entry, exit],
                parent: self.current,
                content: Content::default(),
                starts_chain: self.nodes.len() == first,
                is_trivial: self.ground.snarls.is_trivial(entry),
                is_dissolved: false,
            });
            self.reached.insert(entry.index());
            if is_ring {
                self.reached.insert(exit.index());
            }
            self.take(exit.segment());
            entry = exit.opposite();
            if entry == stop {
                break;
            }
        }
        entry
    }

    fn dissolve_around(&mut self, exit: Side) {
        let mut node = self.current as usize;
        while self.nodes[node].ends[1] != exit {
            self.nodes[node].is_dissolved = true;
            node = self.nodes[node].parent as usize;
        }
        self.reach(exit);
    }
}
