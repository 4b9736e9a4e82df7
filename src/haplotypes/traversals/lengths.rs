//! The length of every traversal, from those of its children. No long one is unfolded for it.

use std::io;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use super::{Pending, Symbol, Traversals};
use crate::graph::{Bases, Lengths};

/// Stands for a traversal with a jump, whose bases no file gives.
const JUMPS: u64 = Bases::UNKNOWN.0 - 1;

/// The bases of each traversal's inner segments, with no regard to overlaps.
pub struct TraversalLengths {
    /// By the store's index. Those in slots are quicker to add up again.
    stored: Vec<AtomicU64>,
}

impl TraversalLengths {
    pub fn new(traversals: &Traversals, lengths: &Lengths) -> io::Result<Self> {
        let all =
            TraversalLengths { stored: bytemuck::zeroed_vec(traversals.store().index_bound()) };
        let sites = traversals.ends.by_row();
        let tops =
            (0..sites.len() as u32).into_par_iter().filter(|&row| sites[row as usize].1.is_top());
        tops.try_for_each_init(Default::default, |scratch, top| {
            // Backward, a site comes after those inside it.
            let mut rows = (top..=top + traversals.ends.descendants(top)).rev();
            rows.try_for_each(|row| all.measure_site(traversals, lengths, row, scratch))
        })?;
        Ok(all)
    }

    fn measure_site(
        &self,
        traversals: &Traversals,
        lengths: &Lengths,
        row: u32,
        (pending, walk): &mut (Pending, Vec<Symbol>),
    ) -> io::Result<()> {
        let ([entry, _], _) = traversals.ends.by_row()[row as usize];
        for traversal in 0..traversals.count(row) {
            if traversals.in_slot(row, traversal).is_some() {
                continue;
            }
            traversals.unfold((entry, traversal), |_| false, pending, walk)?;
            let bases = |&[before, symbol]: &[Symbol; 2]| match symbol.as_child() {
                Some(own) => {
                    self.of(traversals, lengths, traversals.site(before.as_step()?).row, own)
                }
                None => Some(lengths.of(symbol.as_step()?.segment())),
            };
            let sum: Option<Bases> = walk[..walk.len() - 1].array_windows().map(bases).sum();
            let cell = &self.stored[traversals.store().index(row, traversal)];
            cell.store(sum.map_or(JUMPS, |sum| sum.0), Relaxed);
        }
        Ok(())
    }

    /// There is none if it holds a jump.
    pub fn of(
        &self,
        traversals: &Traversals,
        lengths: &Lengths,
        row: u32,
        traversal: u32,
    ) -> Option<Bases> {
        if let Some((steps, count)) = traversals.in_slot(row, traversal) {
            return Some(steps[..count].iter().map(|step| lengths.of(step.segment())).sum());
        }
        let bases = self.stored[traversals.store().index(row, traversal)].load(Relaxed);
        (bases != JUMPS).then_some(Bases(bases))
    }
}
