//! The depth-first search that finds the blocks, and puts their vertices in order.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use prefetch_index::prefetch_index;
use rayon::prelude::*;

use super::{Start, Undirected};
use crate::support::{NONE, concatenated, filled, reserved, split};

const VERTICES_IN_TASK: usize = 1 << 12;
/// Counts in the size of a subtree that must come last. No other is half as large.
const COMES_LAST: u32 = 1 << 31;

/// What a search finds.
pub struct BlockOrder {
    /// For each slot.
    pub vertices: Vec<u32>,
    /// For each block, and each component's root.
    pub entrances: Vec<Entrance>,
}

/// The two vertices of the edge by which the search entered a block. A root's head is [`NONE`].
#[derive(Clone, Copy)]
pub struct Entrance {
    pub head: u32,
    pub first: u32,
}

impl Entrance {
    pub const BLANK: Entrance = Entrance { head: NONE, first: NONE };
}

impl BlockOrder {
    /// Searches the parts of a graph that no edge joins side by side, and each on one thread.
    pub fn new(graph: &impl Undirected, stretch: usize) -> BlockOrder {
        let ranges = separate_ranges(graph, stretch);
        let mut vertices = filled(NONE, graph.vertex_count());
        let parts = (&ranges, split(&mut vertices, ranges.iter().map(Range::len)));
        let entrances = parts
            .into_par_iter()
            .with_max_len(1)
            .map(|(range, vertices)| search_range(graph, range.clone(), None, vertices));
        let entrances = concatenated(&entrances.collect::<Vec<_>>(), Entrance::BLANK);
        BlockOrder { vertices, entrances }
    }

    /// Each vertex's slot.
    pub fn slots(&self) -> Vec<u32> {
        let slots: Vec<AtomicU32> = bytemuck::zeroed_vec(self.vertices.len());
        let vertices = self.vertices.par_iter().enumerate().with_min_len(VERTICES_IN_TASK);
        vertices.for_each(|(slot, &vertex)| slots[vertex as usize].store(slot as u32, Relaxed));
        slots.into_iter().map(AtomicU32::into_inner).collect()
    }

    /// Where each block starts, and the last one ends.
    pub fn starts(&self, slots: &[u32]) -> Vec<Start> {
        let slot = |vertex: u32| slots.get(vertex as usize).copied().unwrap_or(NONE);
        let entrances = self.entrances.par_iter().with_min_len(VERTICES_IN_TASK);
        let starts = entrances
            .map(|entrance| Start { slot: slot(entrance.first), head: slot(entrance.head) });
        starts.chain([Start { slot: slots.len() as u32, head: NONE }]).collect()
    }
}

/// Ranges of vertices that no edge leaves, such as a file's chromosomes. They follow one another from 0,
/// and at most one starts in each `stretch` of vertices.
fn separate_ranges(graph: &impl Undirected, stretch: usize) -> Vec<Range<u32>> {
    let count = graph.vertex_count();
    // For each stretch: the last vertex that none of its edges passes, and one more than all reach.
    let stretches = (0..count).into_par_iter().step_by(stretch).map(|first| {
        let (mut gap, mut reach) = (first as u32, 0);
        for vertex in first as u32..count.min(first + stretch) as u32 {
            gap = if reach <= vertex { vertex } else { gap };
            graph.for_each_edge(vertex, |far, _| reach = reach.max(far + 1));
        }
        (gap, reach)
    });
    let (mut bounds, mut reach_so_far) = (vec![0], 0);
    for (gap, reach) in stretches.collect::<Vec<_>>() {
        if gap >= reach_so_far.max(1) {
            bounds.push(gap);
        }
        reach_so_far = reach.max(reach_so_far);
    }
    bounds.push(count as u32);
    bounds.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

/// Searches a range that no edge leaves, and writes its vertices in order to `vertices`, which must be
/// all [`NONE`]. The subtree of the vertex `last` ends its block.
pub fn search_range(
    graph: &impl Undirected,
    range: Range<u32>,
    last: Option<u32>,
    vertices: &mut [u32],
) -> Vec<Entrance> {
    // Until the order is known, each vertex's cell holds the number of its visit.
    let mut tree = visit_all(graph, range.clone(), vertices);
    if let Some(last) = last {
        tree[vertices[(last - range.start) as usize] as usize].size += COMES_LAST;
    }
    pass_up_lows_and_sizes(&mut tree);
    assign_slots(&tree, vertices)
}

/// A vertex's place in the search tree.
#[derive(Clone, Copy)]
struct TreePlace {
    vertex: u32,
    /// [`NONE`] for a root.
    parent: u32,
    /// The earliest visit that this one or a descendant has an edge to.
    low: u32,
    /// This vertex and its descendants in the same block.
    size: u32,
}

impl TreePlace {
    /// Whether the edge from the parent is the first of a block. A root counts as a block too.
    fn starts_block(&self) -> bool {
        self.parent == NONE || self.low >= self.parent
    }
}

/// Each vertex's edges are read once, when it is reached. Those that lead to visited vertices lead to
/// ancestors, and the others go on the stack. The least of them is taken first, so that the search keeps to
/// the order of the vertices where it can, and neighbours in memory stay neighbours in their slots.
fn visit_all(graph: &impl Undirected, range: Range<u32>, numbers: &mut [u32]) -> Vec<TreePlace> {
    let (first, is_scattered) = (range.start, graph.is_scattered());
    let place = move |vertex: u32| (vertex - first) as usize;
    let mut tree: Vec<TreePlace> = reserved(range.len());
    let (mut stack, mut height) = (vec![[0; 2]; graph.degrees(range.clone()) / 2 + 1], 0);
    for root in range {
        let mut next = [root, NONE];
        loop {
            let [vertex, parent] = next;
            if numbers[place(vertex)] == NONE {
                let (number, mut low) = (tree.len() as u32, NONE);
                numbers[place(vertex)] = number;
                if is_scattered {
                    graph.for_each_edge(vertex, |far, _| {
                        prefetch_index(&*numbers, place(far));
                        graph.prefetch(far);
                    });
                }
                let mut least = u64::MAX;
                graph.for_each_edge(vertex, |far, _| {
                    let is_new = numbers[place(far)] == NONE;
                    low = low.min(numbers[place(far)]);
                    stack[height] = [far, number];
                    let far_and_place = u64::from(far) << 32 | height as u64;
                    least = least.min(if is_new { far_and_place } else { u64::MAX });
                    height += usize::from(is_new);
                });
                tree.push(TreePlace { vertex, parent, low, size: 1 });
                if least != u64::MAX {
                    height -= 1;
                    stack[least as u32 as usize] = stack[height];
                    next = [(least >> 32) as u32, number];
                    continue;
                }
            }
            if height == 0 {
                break;
            }
            height -= 1;
            next = stack[height];
        }
    }
    tree
}

fn pass_up_lows_and_sizes(tree: &mut [TreePlace]) {
    for number in (0..tree.len()).rev() {
        let visit = tree[number];
        if !visit.starts_block() {
            let parent = &mut tree[visit.parent as usize];
            parent.low = parent.low.min(visit.low);
            parent.size += visit.size;
        }
    }
}

/// Gives each block a range of slots, and each vertex one, in a preorder of the block's search tree.
///
/// A child with more than half of its parent's descendants comes after its siblings. A small side
/// branch then lies beside the vertex it hangs from, not beyond the rest of the block, so that a
/// range of slots has few edges to the outside and can be decomposed on its own.
fn assign_slots(tree: &[TreePlace], vertices: &mut [u32]) -> Vec<Entrance> {
    // For each visit, the slots that its children have not taken yet.
    let mut free: Vec<Range<u32>> = reserved(tree.len());
    let (mut entrances, mut used) = (Vec::new(), 0);
    for visit in tree {
        let (parent, size) = (visit.parent as usize, visit.size % COMES_LAST);
        let slot = if visit.starts_block() {
            let head = tree.get(parent).map_or(NONE, |head| head.vertex);
            entrances.push(Entrance { head, first: visit.vertex });
            used += size;
            used - size
        } else if visit.size > tree[parent].size / 2 {
            free[parent].end - size
        } else {
            free[parent].start += size;
            free[parent].start - size
        };
        free.push(slot + 1..slot + size);
        vertices[slot as usize] = visit.vertex;
    }
    entrances
}
