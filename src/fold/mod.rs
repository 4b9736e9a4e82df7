//! Folds the series-parallel part of a graph away, leaving a small core for the SPQR trees.
//!
//! Two rules are repeated:
//!
//! - **Chain.** A segment with one link on each side, to two other, distinct segments, is spliced
//!   out. Neighbours in a chain are a snarl, a superbubble and an ultrabubble.
//! - **Bundle.** Links that join the same two sides become one.
//!
//! The fold need not be complete, since the SPQR trees find whatever it misses. So it runs on
//! ranges of segments in parallel, and leaves alone every link that crosses between ranges.

mod core;
mod range;
mod twins;

use rayon::prelude::*;

pub use self::core::Core;
use self::range::{Folder, Shared};
pub use self::twins::Twins;
use crate::graph::{Graph, Link, Mates};
use crate::support::{AtomicBits, Context};

/// The smallest range, whose working set fits in a core's own cache.
const MIN_RANGE_BITS: u32 = 12;
/// Left to itself, rayon makes tasks so long that the last keeps the other threads waiting.
const RANGES_IN_TASK: usize = 64;

/// Folds `graph`, and records in `found` the results that this settles.
///
/// With `twins`, snarls are wanted: the outward sides of the chains in a bundle pair too.
pub fn fold(graph: &Graph, found: &Mates, twins: Option<&Twins>, context: Context) -> Core {
    context.stage("fold");
    let (links, segments) = (graph.sorted_links(), graph.segment_count());
    let bits = context.fold_range_bits.unwrap_or_else(|| range_bits(links));
    let pinned = AtomicBits::new(2 * segments);
    links.par_chunks(1 << 14).for_each(|links| {
        for link in links.iter().filter(|link| span_bits(link) > bits) {
            link.sides().into_iter().for_each(|side| pinned.insert(side.index()));
        }
    });

    let shared = Shared { pinned: &pinned, found, twins, cached_segments: context.cached_segments };
    let first_link =
        |segment| links.partition_point(|link| link.sides()[0].segment().index() < segment);
    let remains = (0..segments.div_ceil(1 << bits))
        .into_par_iter()
        .with_max_len(RANGES_IN_TASK)
        .map_init(
            || Folder::new(shared),
            |folder, i| {
                let (start, end) = (i << bits, segments.min((i + 1) << bits));
                folder.fold(start as u32..end as u32, &links[first_link(start)..first_link(end)])
            },
        )
        .collect();
    Core::new(remains, found)
}

/// The size, in bits, of the smallest aligned range that holds both of a link's segments.
fn span_bits(link: &Link) -> u32 {
    let [a, b] = link.sides();
    u32::BITS - (a.segment().0 ^ b.segment().0).leading_zeros()
}

/// The smallest range size that few links cross. For a graph in random order, that is all of it.
fn range_bits(links: &[Link]) -> u32 {
    let sample = links.iter().step_by((links.len() >> 12) | 1);
    let mut by_span = [0; 32];
    sample.clone().for_each(|link| by_span[span_bits(link) as usize] += 1);
    let crossing = |bits: u32| by_span[bits as usize + 1..].iter().sum::<usize>();
    (MIN_RANGE_BITS..30).find(|&bits| crossing(bits) <= sample.len() / 16).unwrap_or(30)
}
