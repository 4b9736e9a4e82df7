//! Bundles of exactly two chains, whose snarls depend on the rest of the graph.
//!
//! ```text
//!        ┌─ a ─ … ─ b ─┐
//!    ── x               y ──
//!        └─ c ─ … ─ d ─┘
//! ```
//!
//! If there is another way from `x` to `y`, the outward sides of each chain pair: `a- b+` and
//! `c- d+`. The fold assumes so. If the bundle turns out to be a bridge, the pairs are `a- c-` and
//! `b+ d+` instead. So each edge keeps a list of the twins that lie directly in it.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use bytemuck::Zeroable;

use super::order::FoldOrder;
use crate::graph::{Mates, Side};

/// Circular lists of sides, two for each bundle: `a-` then `c-`. A segment is in one chain only, so
/// one cell for each segment holds them all.
pub struct Twins(Vec<AtomicU32>);

/// The last side of a list, plus one.
#[derive(Clone, Copy, PartialEq, Eq, Zeroable)]
pub struct TwinList(u32);

impl TwinList {
    pub const EMPTY: TwinList = TwinList(0);

    fn last(self) -> Side {
        Side(self.0 - 1)
    }
}

impl Twins {
    pub fn new(segments: usize) -> Self {
        Twins(bytemuck::zeroed_vec(segments))
    }

    fn next(&self, side: Side) -> Side {
        Side(self.0[side.segment().index()].load(Relaxed))
    }

    fn set_next(&self, side: Side, next: Side) {
        self.0[side.segment().index()].store(next.0, Relaxed);
    }

    pub(super) fn list_of(&self, first: Side, second: Side) -> TwinList {
        self.set_next(first, second);
        self.set_next(second, first);
        TwinList(second.0 + 1)
    }

    #[inline]
    pub(super) fn join(&self, a: TwinList, b: TwinList) -> TwinList {
        if a == TwinList::EMPTY {
            return b;
        }
        if b == TwinList::EMPTY {
            return a;
        }
        let (a_first, b_first) = (self.next(a.last()), self.next(b.last()));
        self.set_next(a.last(), b_first);
        self.set_next(b.last(), a_first);
        b
    }

    /// Corrects the pairs of every bundle in a list that lies in a bridge.
    pub fn pair_across(&self, list: TwinList, order: &FoldOrder, found: &Mates) {
        let mut second = list.last();
        loop {
            let first = self.next(second);
            second = self.next(first);
            let near = [first, second].map(|side| order.original(side));
            let far = near.map(|side| found.mate(side).unwrap_or(side.opposite()));
            found.pair(near[0], near[1], false);
            found.pair(far[0], far[1], false);
            if second == list.last() {
                return;
            }
        }
    }
}
