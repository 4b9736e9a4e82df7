//! Folds the series-parallel part of a graph away, leaving a small core for the SPQR trees.
//!
//! Two rules are repeated:
//!
//! - **Chain.** A segment with one link on each side, to two other, distinct segments, is spliced
//!   out. Neighbours in a chain are a snarl, a superbubble and an ultrabubble.
//! - **Bundle.** Links that join the same two sides become one.
//!
//! The fold need not be complete, since the SPQR trees find whatever it misses. So it runs on
//! ranges of segments in parallel, and leaves alone every link that crosses between ranges. A graph
//! in no order is first given one.

mod core;
mod order;
mod range;
mod twins;

use std::borrow::Cow;

use rayon::prelude::*;

use self::core::Remains;
pub use self::core::{Core, Originals};
use self::order::FoldOrder;
use self::range::{FoldScratch, Shared};
pub use self::twins::{TwinList, Twins};
use crate::graph::{Adjacency, Graph, Link, Mates, starting_in};
use crate::support::{AtomicBits, Context};

/// The smallest range, whose working set fits in a core's own cache.
const MIN_RANGE_BITS: u32 = 12;
/// Each task takes some ranges in a row, and makes one part of the core.
const MAX_TASKS: usize = 512;

/// Folds `graph`, and records in `found` the results that this settles.
///
/// With `twins`, snarls are wanted: the outward sides of the chains in a bundle pair too.
pub fn fold(
    graph: &Graph,
    lists: Option<&Adjacency>,
    found: &Mates,
    twins: Option<&Twins>,
    context: Context,
) -> Core {
    context.stage("fold");
    let (segments, (order, bits, links)) =
        (graph.segment_count(), in_ranges(graph, lists, context));
    let pinned = pinned_sides(&links, segments, bits);
    let remains = fold_ranges(
        &links,
        segments,
        bits,
        Shared { pinned: &pinned, order: &order, found, twins },
    );
    drop(links);
    Core::new(remains, order, found)
}

/// An order of the segments, a number of bits such that few links cross between ranges of that size,
/// and the links in that order's numbers, by the range that they start in.
///
/// To find an order takes the graph's adjacency `lists`, which the caller may have at hand.
pub fn in_ranges<'a>(
    graph: &'a Graph,
    lists: Option<&Adjacency>,
    context: Context,
) -> (FoldOrder, u32, Cow<'a, [Link]>) {
    let links = graph.sorted_links();
    if order::is_lacking(links, context.cached_segments) {
        let bits = context.fold_range_bits.unwrap_or(order::RANGE_BITS);
        let order =
            lists.map_or_else(|| FoldOrder::by_balls(&graph.adjacency()), FoldOrder::by_balls);
        let links = order.links(graph, bits);
        (order, bits, links.into())
    } else {
        let bits = context.fold_range_bits.unwrap_or_else(|| range_bits(links));
        (FoldOrder::default(), bits, links.into())
    }
}

/// The sides with a link that crosses between ranges.
fn pinned_sides(links: &[Link], segments: usize, bits: u32) -> AtomicBits {
    let pinned = AtomicBits::new(2 * segments);
    links.par_chunks(1 << 14).for_each(|links| {
        for side in links.iter().filter(|link| span(link) >> bits > 0).flat_map(|link| link.sides())
        {
            pinned.insert(side.index());
        }
    });
    pinned
}

fn fold_ranges(links: &[Link], segments: usize, bits: u32, shared: Shared) -> Vec<Remains> {
    let in_task = segments.div_ceil(MAX_TASKS).max(1).next_multiple_of(1 << bits);
    let tasks = (0..segments).into_par_iter().step_by(in_task).with_max_len(4);
    let fold_task = |scratch: &mut FoldScratch, first: usize| {
        let mut remains = Remains::default();
        for start in (first..segments.min(first + in_task)).step_by(1 << bits) {
            let end = segments.min(start + (1 << bits));
            let links = starting_in(links, start..end);
            scratch.fold(start as u32..end as u32, links, shared, &mut remains);
        }
        remains
    };
    tasks.map_init(FoldScratch::default, fold_task).collect()
}

/// The bits in which the numbers of a link's segments differ.
fn span(link: &Link) -> u32 {
    let [a, b] = link.segments();
    a.0 ^ b.0
}

/// The smallest range size that few links cross. Around a hub, that is all of the graph.
fn range_bits(links: &[Link]) -> u32 {
    let sample: Vec<u32> = links.iter().step_by((links.len() >> 12) | 1).map(span).collect();
    let crossing = |bits: u32| sample.iter().filter(|&span| span >> bits > 0).count();
    (MIN_RANGE_BITS..30).find(|&bits| crossing(bits) <= sample.len() / 16).unwrap_or(30)
}
