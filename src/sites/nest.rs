//! Finds what lies directly in each snarl, from the top chains down.
//!
//! A snarl is searched from its ends. Where the search meets a chain, it takes the chain's segments,
//! lists its snarls for the next level, and goes on beyond its far end. So each side is looked at
//! once, and the snarls of one level, in all components, can be searched side by side.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rayon::prelude::*;

use super::queue::Queue;
use super::top::Top;
use super::{Kind, SnarlGraph};
use crate::graph::{Bases, Segment, Side};
use crate::support::NONE;

/// A snarl that does not face outward. Those of one chain stand together.
#[derive(Clone, Copy)]
pub struct Node {
    pub ends: [Side; 2],
    pub parent: u32,
    pub starts_chain: bool,
    pub is_in_ring: bool,
    pub is_trivial: bool,
    /// Whether it is no site after all, which shows only once its children are known.
    pub is_left_out: bool,
}

/// What lies directly in a node.
#[derive(Clone, Copy)]
pub struct Content {
    pub bases: Bases,
    pub walks: [Bases; 2],
    pub segments: u32,
    /// Cyclic stands for any site without a tip whose walks are yet to be measured.
    pub kind: Kind,
    /// Whether the exit of the nearest tip set, its own or one around it, lies here.
    pub holds_exit: bool,
}

impl Content {
    const EMPTY: Content = Content {
        bases: Bases(0),
        walks: [Bases::UNKNOWN; 2],
        segments: 0,
        kind: Kind::Cyclic,
        holds_exit: false,
    };
}

/// The nodes, level after level and then in the order of their parents, and their contents.
pub fn nest(graph: SnarlGraph, tops: &[Top], task: usize) -> (Vec<Node>, Vec<Content>) {
    let reached: Vec<AtomicBool> = bytemuck::zeroed_vec(graph.snarls.side_count());
    let search = || Search::new(graph, &reached);
    let (mut nodes, mut contents, mut alone) = (Vec::new(), Vec::new(), search());
    let of_tops = tops.par_iter().fold(search, Search::with_top).map(|search| search.found);
    append(&mut nodes, of_tops.collect());

    while contents.len() < nodes.len() {
        let Range { start, end } = contents.len()..nodes.len();
        if end - start <= task {
            contents.resize(end, Content::EMPTY);
            alone.fill(start, &nodes[start..], &mut contents[start..]);
            append_one(&mut nodes, &mut alone.found, task);
            continue;
        }
        contents.par_extend(rayon::iter::repeat_n(Content::EMPTY, end - start));
        let tasks = nodes[start..].par_chunks(task).zip(contents[start..].par_chunks_mut(task));
        let found = tasks.enumerate().with_max_len(1).map(|(index, (nodes, contents))| {
            let mut search = search();
            search.fill(start + index * task, nodes, contents);
            search.found
        });
        let found = found.collect();
        append(&mut nodes, found);
    }
    (nodes, contents)
}

fn append(nodes: &mut Vec<Node>, found: Vec<Vec<Node>>) {
    nodes.reserve(found.iter().map(Vec::len).sum());
    found.into_iter().for_each(|mut found| append_one(nodes, &mut found, 1 << 16));
}

fn append_one(nodes: &mut Vec<Node>, found: &mut Vec<Node>, task: usize) {
    if found.len() > task {
        nodes.par_extend(std::mem::take(found));
    } else {
        nodes.append(found);
    }
}

struct Search<'a> {
    graph: SnarlGraph<'a>,
    /// The sides of all segments that are taken, but for the exits of tip sets that are yet to be
    /// found from within.
    reached: &'a [AtomicBool],
    waiting: Queue,
    current: u32,
    content: Content,
    /// Nodes of the next level.
    found: Vec<Node>,
}

impl<'a> Search<'a> {
    fn new(graph: SnarlGraph<'a>, reached: &'a [AtomicBool]) -> Self {
        let (waiting, found) = Default::default();
        Search { graph, reached, waiting, current: NONE, content: Content::EMPTY, found }
    }

    fn with_top(mut self, top: &Top) -> Self {
        match *top {
            Top::Path(entry) => self.enter(entry.opposite()),
            Top::Ring(entry) => _ = self.list_chain(entry, entry, true),
        }
        self.spread();
        self
    }

    /// `first` is the index of the first of `nodes`.
    fn fill(&mut self, first: usize, nodes: &[Node], contents: &mut [Content]) {
        for (index, (node, content)) in nodes.iter().zip(contents).enumerate() {
            self.graph.look_ahead(|steps| Some(nodes.get(index + steps)?.ends[0]));
            *content = self.of_simple(node).unwrap_or_else(|| self.of_any(first + index, node));
        }
    }

    /// Nine sites in ten are *simple*: each walk through them is one segment or none.
    #[inline(always)]
    fn of_simple(&self, node: &Node) -> Option<Content> {
        let SnarlGraph { adjacency, lengths, .. } = self.graph;
        let [entry, exit] = node.ends;
        let (mut content, mut walks) = (Content::EMPTY, [Bases::UNKNOWN, Bases(0)]);
        for &far in adjacency.linked(entry) {
            let mut length = Bases(0);
            if far != exit {
                if adjacency.linked(far).len() != 1 || adjacency.linked(far.opposite()) != [exit] {
                    return None;
                }
                length = lengths.of(far.segment());
                content.segments += 1;
            }
            content.bases += length;
            walks = [walks[0].min(length), walks[1].max(length)];
        }
        if !lengths.has_overlaps() {
            content.kind = Kind::Ultrabubble;
            content.walks = content.bases.known().map_or(content.walks, |_| walks);
        }
        (adjacency.linked(exit).len() == adjacency.linked(entry).len()).then_some(content)
    }

    fn of_any(&mut self, index: usize, node: &Node) -> Content {
        (self.current, self.content) = (index as u32, Content::EMPTY);
        self.waiting.push(node.ends[0]);
        if node.is_in_ring {
            self.waiting.push(node.ends[1]);
        }
        self.spread();
        self.content
    }

    fn spread(&mut self) {
        while let Some(side) = self.waiting.pop(self.graph) {
            let linked = self.graph.adjacency.linked(side);
            if linked.is_empty() {
                self.content.kind = Kind::Tipped;
            }
            for &far in linked {
                if self.is_reached(far) {
                    continue;
                }
                if self.is_reached(far.opposite()) {
                    self.content.holds_exit = true;
                    self.reach(far);
                } else {
                    self.enter(far);
                }
            }
        }
    }

    fn is_reached(&self, side: Side) -> bool {
        self.reached[side.index()].load(Relaxed)
    }

    fn mark(&self, side: Side) {
        self.reached[side.index()].store(true, Relaxed);
    }

    fn reach(&mut self, side: Side) {
        self.mark(side);
        self.waiting.push(side);
    }

    fn take(&mut self, segment: Segment) {
        self.content.bases += self.graph.lengths.of(segment);
        self.content.segments += 1;
    }

    /// Takes the segment of this side, and the chain that may start behind it. If the side itself
    /// has a snarl, that is the one of its ring which faces outward.
    fn enter(&mut self, side: Side) {
        self.take(side.segment());
        self.reach(side);
        let outward = self.graph.snarls.mate(side);
        let beyond = self.list_chain(side.opposite(), outward.unwrap_or(side), outward.is_some());
        self.reach(beyond);
    }

    /// Lists the snarls from `entry` up to the one that starts at `stop`, or to the chain's end.
    /// Returns the side that comes after them.
    fn list_chain(&mut self, mut entry: Side, stop: Side, is_in_ring: bool) -> Side {
        let first = self.found.len();
        while let Some(exit) = self.graph.snarls.mate(entry) {
            self.found.push(Node {
                ends: [entry, exit],
                parent: self.current,
                starts_chain: self.found.len() == first,
                is_in_ring,
                is_trivial: self.graph.snarls.is_trivial(entry),
                is_left_out: false,
            });
            self.mark(entry);
            if is_in_ring {
                self.mark(exit);
            }
            self.take(exit.segment());
            entry = exit.opposite();
            if entry == stop {
                break;
            }
        }
        entry
    }
}
