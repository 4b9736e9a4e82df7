//! One depth-first search, which gives each vertex its slot. It runs on one thread, and so leaves the
//! edges for all threads to gather afterwards.

use std::ops::Range;

use prefetch_index::prefetch_index;

use super::{Start, Undirected};
use crate::support::{NONE, reserved};

/// A range of vertices that no edge leaves. It gets the same range of slots.
pub struct BlockSearch<'a> {
    pub range: Range<u32>,
    /// For each of its vertices. This starts as [`NONE`], and is the number of the visit for a while.
    pub slots: &'a mut [u32],
    /// For each of its slots.
    pub vertices: &'a mut [u32],
}

/// A vertex's place in the search tree.
#[derive(Clone, Copy)]
struct Visit {
    vertex: u32,
    /// [`NONE`] for a root.
    parent: u32,
    /// The earliest visit that this one or a descendant has an edge to.
    low: u32,
    /// This vertex and its descendants in the same block.
    size: u32,
}

impl Visit {
    /// Whether the edge from the parent is the first of a block. A root counts as a block too.
    fn starts_block(&self) -> bool {
        self.parent == NONE || self.low >= self.parent
    }
}

impl BlockSearch<'_> {
    /// Returns where its blocks start.
    pub fn run(self, graph: &impl Undirected) -> Vec<Start> {
        let mut tree = visit_all(graph, self.range.clone(), self.slots);
        pass_up_lows_and_sizes(&mut tree);
        self.assign_slots(&tree)
    }

    /// Gives each block a range of slots, and each vertex one, in a preorder of the block's search tree.
    ///
    /// A child with more than half of its parent's descendants comes after its siblings. A small side
    /// branch then lies beside the vertex it hangs from, not beyond the rest of the block, so that a
    /// range of slots has few edges to the outside and can be decomposed on its own.
    fn assign_slots(self, tree: &[Visit]) -> Vec<Start> {
        let first = self.range.start;
        // For each visit, the slots that its children have not taken yet.
        let mut free: Vec<Range<u32>> = reserved(tree.len());
        let (mut starts, mut used) = (Vec::new(), first);
        for visit in tree {
            let parent = visit.parent as usize;
            let slot = if visit.starts_block() {
                let head = tree
                    .get(parent)
                    .map_or(NONE, |head| self.slots[(head.vertex - first) as usize]);
                starts.push(Start { slot: used, head });
                used += visit.size;
                used - visit.size
            } else if 2 * visit.size > tree[parent].size {
                free[parent].end - visit.size
            } else {
                free[parent].start += visit.size;
                free[parent].start - visit.size
            };
            free.push(slot + 1..slot + visit.size);
            self.slots[(visit.vertex - first) as usize] = slot;
            self.vertices[(slot - first) as usize] = visit.vertex;
        }
        starts
    }
}

/// Each vertex's edges are read once, when it is reached. Those that lead to visited vertices lead to
/// ancestors, and the others go on the stack. The least of them is taken first, so that the search keeps to
/// the order of the vertices where it can, and neighbours in memory stay neighbours in their slots.
fn visit_all(graph: &impl Undirected, range: Range<u32>, numbers: &mut [u32]) -> Vec<Visit> {
    let (first, is_scattered) = (range.start, graph.is_scattered());
    let place = move |vertex: u32| (vertex - first) as usize;
    let mut tree: Vec<Visit> = reserved(range.len());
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
                tree.push(Visit { vertex, parent, low, size: 1 });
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

fn pass_up_lows_and_sizes(tree: &mut [Visit]) {
    for number in (0..tree.len()).rev() {
        let visit = tree[number];
        if !visit.starts_block() {
            let parent = &mut tree[visit.parent as usize];
            parent.low = parent.low.min(visit.low);
            parent.size += visit.size;
        }
    }
}
