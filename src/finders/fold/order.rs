//! Numbers the segments of a graph in no order afresh, so that most links stay within a range.
//!
//! The new order is one *ball* after another: the segments that a short breadth-first search reaches.
//! Threads grow balls side by side, so the order differs from run to run. No result depends on it.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use crate::graph::{Adjacency, Graph, Link, Segment, Side, Sign, into_buckets};
use crate::support::{AtomicBits, concatenated};

/// Smaller balls cut more links. In larger ones, neighbours lie too far apart for the cache.
const BALL_SIZE: usize = 1 << 9;
/// The size of the fold's ranges, of which few balls then straddle two.
pub const RANGE_BITS: u32 = 14;
const SEEDS_IN_TASK: usize = 1 << 12;
/// A link is compared with so many before it.
const WINDOW: usize = 8;

/// For each new number, the segment that has it. It is empty if the numbers are the graph's own.
#[derive(Default)]
pub struct FoldOrder(Vec<Segment>);

impl FoldOrder {
    pub fn by_balls(adjacency: &Adjacency) -> FoldOrder {
        let count = adjacency.segment_count();
        let taken = AtomicBits::new(count);
        let tasks = (0..count).into_par_iter().step_by(SEEDS_IN_TASK).with_max_len(1);
        let balls = tasks.map(|first| {
            let seeds = first as u32..count.min(first + SEEDS_IN_TASK) as u32;
            grow_balls(seeds, adjacency, &taken)
        });
        FoldOrder(concatenated(&balls.collect::<Vec<_>>(), Segment(0)))
    }

    /// The graph's links in the new numbers, by the range of 2^`bits` segments that they start in.
    pub fn links(&self, graph: &Graph, bits: u32) -> Vec<Link> {
        let numbers: Vec<AtomicU32> = bytemuck::zeroed_vec(self.0.len());
        self.0.par_iter().enumerate().with_min_len(SEEDS_IN_TASK).for_each(|(number, segment)| {
            numbers[segment.index()].store(number as u32, Relaxed);
        });
        let renumber = |link: &Link| {
            let number = |side: Side| Segment(numbers[side.segment().index()].load(Relaxed));
            let [a, b] = link.sides().map(|side| number(side).side(side.sign()));
            Link::new(a, b)
        };
        let links: Vec<Link> = graph.sorted_links().par_iter().map(renumber).collect();
        let range_of = |link: Link| link.segments()[0].0 >> bits;
        into_buckets(&[links], |&link| link, (self.0.len() >> bits) + 1, range_of).0
    }

    /// Turns new numbers of segments into the graph's own.
    pub fn restore(&self, numbers: &mut [u32]) {
        if !self.0.is_empty() {
            numbers.par_iter_mut().for_each(|number| *number = self.0[*number as usize].0);
        }
    }

    /// A side by its new number, in the graph's own.
    #[inline(always)]
    pub fn original(&self, side: Side) -> Side {
        self.0.get(side.segment().index()).map_or(side, |segment| segment.side(side.sign()))
    }
}

fn grow_balls(seeds: Range<u32>, adjacency: &Adjacency, taken: &AtomicBits) -> Vec<Segment> {
    let mut balls = Vec::new();
    for seed in seeds.map(Segment).filter(|seed| taken.claim(seed.index())) {
        let start = balls.len();
        balls.push(seed);
        for next in start.. {
            let Some(&segment) = balls.get(next).filter(|_| balls.len() < start + BALL_SIZE) else {
                break;
            };
            for far in adjacency.around(segment).0.iter().map(|side| side.segment()) {
                if taken.claim(far.index()) {
                    adjacency.prefetch(far.side(Sign::Plus));
                    balls.push(far);
                }
            }
        }
    }
    balls
}

/// Whether many links lead more than `near` segments away from all that those before them touch. A hub
/// or a deep nest has long links too, but they follow one another, and the cache copes with that.
pub fn is_lacking(links: &[Link], near: usize) -> bool {
    let sample = links.windows(WINDOW).step_by((links.len() >> 10) | 1);
    let far = sample.clone().filter(|window| {
        let mut ends = window.iter().flat_map(|link| link.segments());
        let last = ends.next_back().expect("a window has links");
        ends.all(|end| end.index().abs_diff(last.index()) >= near)
    });
    far.count() > sample.len() / 16
}
