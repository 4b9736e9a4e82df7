//! The sweep for a range that does not fit in the cache, as when a graph is in no order.
//!
//! A splice makes three reads, each at a place that the one before gives. Fetching each of the three
//! for a whole batch of segments lets the waits overlap, which halves the time.

use std::hint::select_unpredictable;
use std::ops::Range;

use prefetch_index::prefetch_index;

use super::Folder;
use crate::graph::{Segment, Side};

const BATCH: usize = 64;
/// A deep nest frees one segment at a time, and then no waits can overlap.
const FEWEST_TO_PREFETCH: usize = 4;

impl Folder<'_> {
    #[inline(never)]
    pub(super) fn sweep_in_batches(&mut self, mut ahead: Range<u32>) {
        let mut batch = [Segment(0); BATCH];
        while !ahead.is_empty() || !self.again.is_empty() {
            let mut count = 0;
            while count < BATCH
                && let Some(segment) = self.again.pop().or_else(|| ahead.next().map(Segment))
            {
                batch[count] = segment;
                count += usize::from(self.has_lone_sides(segment));
            }
            if count >= FEWEST_TO_PREFETCH {
                self.prefetch_batch(&batch[..count]);
            }
            for &segment in &batch[..count] {
                if let Some(strand) = self.splice(segment) {
                    self.bundle_all(strand, Segment(ahead.start - 1));
                }
            }
        }
    }

    /// The segments' strands, then the sides at their far ends, then the strands beside them there.
    fn prefetch_batch(&self, batch: &[Segment]) {
        let mut leads = [(Side(0), 0); 2 * BATCH];
        let leads = &mut leads[..2 * batch.len()];
        for (pair, segment) in leads.chunks_exact_mut(2).zip(batch) {
            pair.copy_from_slice(&segment.sides().map(|side| (side, self.at(side).xor)));
            pair.iter().for_each(|&(_, strand)| self.prefetch_strand(strand));
        }
        for (side, strand) in &mut *leads {
            let strand = &self.strands[*strand as usize];
            *side = strand.seen_from(*side)[1].side;
            self.prefetch(*side);
            self.shared.twins.inspect(|all| all.prefetch(strand.twins));
        }
        for &mut (far, strand) in leads {
            let at = self.at(far);
            self.prefetch_strand(select_unpredictable(at.degree == 2, at.xor ^ strand, at.latest));
        }
    }

    pub(super) fn prefetch(&self, side: Side) {
        prefetch_index(&self.sides, side.0.wrapping_sub(self.first_side) as usize);
    }

    /// A strand may run into the next line of the cache.
    fn prefetch_strand(&self, strand: u32) {
        prefetch_index(&self.strands, strand as usize);
        prefetch_index(&self.strands, strand as usize + 1);
    }
}
