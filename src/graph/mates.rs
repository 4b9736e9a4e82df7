//! A finder's results, as one array from each side to its mate.
//!
//! A side is in at most one result. So the array removes repeats, and gives the results in the
//! same order whatever the threads did.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use prefetch_index::prefetch_index;
use rayon::prelude::*;

use super::Side;

const TASK: usize = 1 << 15;

const TRIVIAL: u32 = 1;
/// Marks a result of three or more sides, which saves a look at the mate's cell, far away.
const BRANCHES: u32 = 2;
const FLAG_BITS: u32 = 2;

/// A cell is 0 for no result, else the mate plus one, above the flags.
///
/// A tip set is a ring that leads from its smallest side to its largest, and then downward. So, as
/// in a pair, only a result's smallest side has a mate that is not below it.
pub struct Mates(Vec<AtomicU32>);

impl Mates {
    pub fn new(segments: usize) -> Self {
        Mates(bytemuck::zeroed_vec(2 * segments))
    }

    pub fn side_count(&self) -> usize {
        self.0.len()
    }

    pub fn mate(&self, side: Side) -> Option<Side> {
        (self.0[side.index()].load(Relaxed) >> FLAG_BITS).checked_sub(1).map(Side)
    }

    pub fn prefetch(&self, side: Side) {
        prefetch_index(&self.0, side.index());
    }

    pub fn is_trivial(&self, side: Side) -> bool {
        self.0[side.index()].load(Relaxed) & TRIVIAL != 0
    }

    /// Whether the side's result has three or more sides.
    pub fn branches(&self, side: Side) -> bool {
        self.0[side.index()].load(Relaxed) & BRANCHES != 0
    }

    pub fn pair(&self, a: Side, b: Side, trivial: bool) {
        let flags = if trivial { TRIVIAL } else { 0 };
        self.point(a, b, flags);
        self.point(b, a, flags);
    }

    /// Records a pair unless an earlier stage, which knew more about these sides, has settled them.
    pub fn pair_if_free(&self, a: Side, b: Side, trivial: bool) {
        if self.mate(a).is_none() {
            self.pair(a, b, trivial);
        }
    }

    /// Records a tip set of increasing sides.
    pub fn join(&self, sides: &[Side]) {
        match *sides {
            [] | [_] => {}
            [a, b] => self.pair_if_free(a, b, false),
            [smallest, .., largest] => {
                self.point(smallest, largest, BRANCHES);
                sides.windows(2).for_each(|pair| self.point(pair[1], pair[0], BRANCHES));
            }
        }
    }

    pub fn unpair(&self, a: Side, b: Side) {
        self.0[a.index()].store(0, Relaxed);
        self.0[b.index()].store(0, Relaxed);
    }

    fn point(&self, from: Side, to: Side, flags: u32) {
        self.0[from.index()].store((to.0 + 1) << FLAG_BITS | flags, Relaxed);
    }

    /// The other sides of the result that `side` is in.
    pub fn others(&self, side: Side) -> impl Iterator<Item = Side> {
        std::iter::successors(self.mate(side), |&at| self.mate(at))
            .take_while(move |&at| at != side)
    }

    /// The sides of the result whose smallest side is `first`, in order. `sides` is overwritten.
    pub fn collect(&self, first: Side, sides: &mut Vec<Side>) {
        sides.clear();
        sides.extend(self.others(first));
        // A superbubble that is its own mirror has the same side twice.
        sides.extend(std::iter::repeat_n(first, if sides.is_empty() { 2 } else { 1 }));
        sides.reverse();
    }

    /// The smallest side of each result that starts in a range of sides, with its mate.
    pub fn starts(&self, sides: Range<usize>, trivial: bool) -> impl Iterator<Item = [Side; 2]> {
        let hidden = if trivial { 0 } else { TRIVIAL };
        let cells = self.0[sides.clone()].iter().zip(sides.start as u32..);
        cells.filter_map(move |(cell, side)| {
            let cell = cell.load(Relaxed);
            let after_mate = cell >> FLAG_BITS;
            ((after_mate > side) & (cell & hidden == 0)).then(|| [Side(side), Side(after_mate - 1)])
        })
    }

    /// The sides are cut into ranges that are each a fair task.
    pub fn range_count(&self) -> usize {
        self.side_count().div_ceil(TASK)
    }

    pub fn range(&self, task: usize) -> Range<usize> {
        task * TASK..self.side_count().min((task + 1) * TASK)
    }

    pub fn count(&self, trivial: bool) -> usize {
        let tasks = (0..self.range_count()).into_par_iter();
        tasks.map(|task| self.starts(self.range(task), trivial).count()).sum()
    }
}
