//! Shares the search of one connected graph among threads.
//!
//! In a sorted graph, most vertices lie in an *interval*: a connected range that only two edges leave,
//! to the vertex just before it and to the one just after. Far edges may pass over it.
//!
//! ```text
//!         ,-------------------------------------.
//!         |        ,-- 5 --.                    |
//!     2 - 3 --- [ 4         7 -- 8 -- 9 ] --- 10 - 11
//!                  `-- 6 --'
//! ```
//!
//! Each interval is contracted to one vertex, and that much smaller graph is searched first. This
//! tells from which end a search enters each interval, and whether a cycle leads through it. Nothing
//! else of the outside matters, so the intervals are then searched in parallel.
//!
//! On a graph with one giant block, that takes away about a third of the serial work of `snarls`.

use std::ops::Range;
use std::slice;

use rayon::prelude::*;

use super::Undirected;
use super::search::{BlockOrder, Entrance, search_range};
use crate::support::{NONE, SortedSet, concatenated};

/// An interval is at least this share of a stretch, and none of its edges is longer than that.
const PARTS_OF_STRETCH: usize = 256;
const LEAST_LENGTH: usize = 3;
const SLOTS_IN_TASK: usize = 1 << 8;

/// Each `stretch` of vertices is a task. A graph with few intervals is searched as it is.
pub fn search(graph: &impl Undirected, stretch: usize) -> BlockOrder {
    let Some(contracted) = Contracted::new(graph, stretch) else {
        return BlockOrder::new(graph, stretch);
    };
    let order = BlockOrder::new(&contracted, stretch);
    let slots = order.slots();
    let starts = order.starts(&slots);
    let search_interval = |(slot, &vertex): (u32, &u32)| {
        let range = Some(contracted.range(vertex)).filter(|range| range.len() > 1)?;
        // A vertex's parent is its latest earlier neighbour.
        let distance = |neighbour: u32| slot.wrapping_sub(slots[neighbour as usize]);
        let mut ends = [range.start, range.end - 1];
        if distance(vertex + 1) < distance(vertex - 1) {
            ends.reverse();
        }
        // With no cycle through it, the edge from its parent is a block by itself.
        let next = starts.partition_point(|start| start.slot <= slot);
        let is_on_cycle = starts[next].slot - starts[next - 1].slot > 1;
        Some(Box::new(Interval { graph, range, ends, is_on_cycle }.search()))
    };
    let vertices = (0..slots.len() as u32).into_par_iter().zip(&order.vertices);
    let intervals: Vec<Option<Box<Searched>>> =
        vertices.with_max_len(SLOTS_IN_TASK).map(search_interval).collect();

    // What stands in each slot of the contracted graph, and the vertex by which the search leaves it.
    let members = |slot: u32| match &intervals[slot as usize] {
        Some(interval) => (&interval.through[..], interval.exit),
        None => {
            let vertex = &contracted.firsts.numbers()[order.vertices[slot as usize] as usize];
            (slice::from_ref(vertex), *vertex)
        }
    };
    let entrances = Vec::from_iter(starts[..starts.len() - 1].iter().map(|start| Entrance {
        head: if start.head == NONE { NONE } else { members(start.head).1 },
        first: members(start.slot).0[0],
    }));
    let (mut vertex_parts, mut entrance_parts) = (Vec::new(), Vec::new());
    for (entrance, bounds) in entrances.iter().zip(starts.windows(2)) {
        let block = bounds[0].slot..bounds[1].slot;
        entrance_parts.push(slice::from_ref(entrance));
        vertex_parts.extend(block.clone().map(|slot| members(slot).0));
        for interval in block.filter_map(|slot| intervals[slot as usize].as_ref()) {
            entrance_parts.push(&interval.others.entrances);
            vertex_parts.push(&interval.others.vertices);
        }
    }
    BlockOrder {
        vertices: concatenated(&vertex_parts, NONE),
        entrances: concatenated(&entrance_parts, Entrance::BLANK),
    }
}

/// A graph with one vertex for each interval, and for each vertex that is in none.
struct Contracted<'a, G> {
    graph: &'a G,
    /// The first of the graph's vertices that each stands for, and then their count.
    firsts: SortedSet,
}

impl<'a, G: Undirected> Contracted<'a, G> {
    /// If intervals hold most of the graph.
    fn new(graph: &'a G, stretch: usize) -> Option<Self> {
        let count = graph.vertex_count();
        let length = (stretch / PARTS_OF_STRETCH).max(LEAST_LENGTH);
        let firsts =
            (0..count).into_par_iter().step_by(stretch).with_max_len(1).map(|start| {
                firsts_in(graph, start as u32..count.min(start + stretch) as u32, length)
            });
        let mut firsts: Vec<Vec<u32>> = firsts.collect();
        firsts.push(vec![count as u32]);
        (firsts.iter().map(Vec::len).sum::<usize>() <= count / 2)
            .then(|| Contracted { graph, firsts: SortedSet::new(concatenated(&firsts, 0)) })
    }

    fn range(&self, vertex: u32) -> Range<u32> {
        self.firsts.numbers()[vertex as usize]..self.firsts.numbers()[vertex as usize + 1]
    }
}

/// The vertices of a stretch, but of each interval only the first.
///
/// An edge is *near* if it stays in the stretch and spans at most `length`. An interval lies between two
/// gaps that just one near edge crosses, from neighbour to neighbour. All its edges are near, and each of
/// its vertices has an earlier neighbour, which makes it connected.
fn firsts_in(graph: &impl Undirected, stretch: Range<u32>, length: usize) -> Vec<u32> {
    let (mut firsts, mut next) = (Vec::new(), stretch.start);
    let mut close = |interval: Option<Range<u32>>| {
        if let Some(interval) = interval.filter(|interval| interval.len() >= length) {
            firsts.extend(next..=interval.start);
            next = interval.end;
        }
    };
    let (mut crossing, mut open) = (0, None::<Range<u32>>);
    for vertex in stretch.clone() {
        let (mut earlier, mut later, mut follows, mut all_near) = (0u32, 0u32, false, true);
        graph.for_each_edge(vertex, |far, _| {
            let is_near = stretch.contains(&far) & (far.abs_diff(vertex) as usize <= length);
            earlier += u32::from(is_near & (far < vertex));
            later += u32::from(is_near & (far > vertex));
            follows |= far + 1 == vertex;
            all_near &= is_near;
        });
        if crossing == 1 && follows {
            open = Some(open.map_or(vertex, |open| open.start)..vertex);
        }
        if earlier == 0 || !all_near {
            close(open.take());
        }
        crossing = crossing + later - earlier;
    }
    close(open);
    firsts.extend(next..stretch.end);
    firsts
}

impl<G: Undirected> Undirected for Contracted<'_, G> {
    fn vertex_count(&self) -> usize {
        self.firsts.numbers().len() - 1
    }

    fn degrees(&self, vertices: Range<u32>) -> usize {
        let first = |vertex: u32| self.firsts.numbers()[vertex as usize];
        self.graph.degrees(first(vertices.start)..first(vertices.end))
    }

    fn for_each_edge(&self, vertex: u32, mut visit: impl FnMut(u32, u32)) {
        let range = self.range(vertex);
        if range.len() > 1 {
            visit(vertex - 1, 0);
            visit(vertex + 1, 0);
        } else {
            // The only far end that is no first is the last of the interval just before.
            self.graph.for_each_edge(range.start, |far, label| {
                visit(self.firsts.place(far).unwrap_or_else(|| vertex - 1), label);
            });
        }
    }
}

/// An interval as a graph of its own, in which the vertex before it stands for all the outside.
struct Interval<'a, G> {
    graph: &'a G,
    range: Range<u32>,
    /// The vertices by which the search enters and leaves.
    ends: [u32; 2],
    is_on_cycle: bool,
}

struct Searched {
    /// The vertices that take the place of the contracted one, in its block. On a cycle they end with
    /// the exit's subtree, so that what lies beyond the exit can follow.
    through: Vec<u32>,
    exit: u32,
    /// The blocks that hang from those.
    others: BlockOrder,
}

impl<G: Undirected> Interval<'_, G> {
    fn outside(&self) -> u32 {
        self.range.start - 1
    }

    fn search(&self) -> Searched {
        let (range, exit) = (self.outside()..self.range.end, self.ends[1]);
        let mut vertices = vec![NONE; range.len()];
        let mut entrances =
            search_range(self, range, self.is_on_cycle.then_some(exit), &mut vertices);
        // The outside is the root, and heads one block.
        let entrances = entrances.split_off(2);
        let next_block = entrances.first().map(|entrance| entrance.first);
        let end = vertices.iter().position(|&vertex| Some(vertex) == next_block);
        let others =
            BlockOrder { vertices: vertices.split_off(end.unwrap_or(vertices.len())), entrances };
        vertices.remove(0);
        Searched { through: vertices, exit, others }
    }
}

impl<G: Undirected> Undirected for Interval<'_, G> {
    fn vertex_count(&self) -> usize {
        self.range.end as usize
    }

    fn degrees(&self, vertices: Range<u32>) -> usize {
        self.graph.degrees(vertices)
    }

    #[inline(always)]
    fn for_each_edge(&self, vertex: u32, mut visit: impl FnMut(u32, u32)) {
        if vertex == self.outside() {
            return visit(self.ends[0], 0);
        }
        self.graph.for_each_edge(vertex, |far, label| {
            if self.range.contains(&far) {
                visit(far, label);
            } else if self.is_on_cycle {
                visit(self.outside(), label);
            }
        });
    }
}
