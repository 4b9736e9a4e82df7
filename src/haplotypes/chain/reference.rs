//! The reference's walks, and where each step occurs in them.

use std::hash::Hash;
use std::ops::Range;
use std::sync::OnceLock;

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::band::seeds;
use crate::graph::{Lengths, Side};

/// Walks of the reference, indexed once for any number of queries and threads.
///
/// A **column** is a step's place when the walks are laid end to end.
pub struct ReferenceSteps {
    pub(super) steps: Vec<Side>,
    /// The bases before each column, and in all.
    pub(super) offsets: Vec<i64>,
    /// Each walk's first column, and the number of columns.
    walk_starts: Vec<usize>,
    by_step: Occurrences<Side>,
    /// Only repeats of very many copies need this.
    by_seed: OnceLock<Occurrences<u64>>,
}

impl ReferenceSteps {
    /// The walks are numbered in their order. They have fewer than 2^32 steps in all.
    pub fn new(walks: impl IntoIterator<Item = impl AsRef<[Side]>>, lengths: &Lengths) -> Self {
        let (mut steps, mut walk_starts) = (Vec::new(), vec![0]);
        for walk in walks {
            steps.extend_from_slice(walk.as_ref());
            walk_starts.push(steps.len());
        }
        ReferenceSteps {
            offsets: offsets(&steps, lengths),
            by_step: occurrences(steps.iter().copied()),
            by_seed: OnceLock::new(),
            steps,
            walk_starts,
        }
    }

    pub fn walk(&self, walk: usize) -> &[Side] {
        &self.steps[self.columns_of_walk(walk)]
    }

    pub(super) fn columns_of_walk(&self, walk: usize) -> Range<usize> {
        self.walk_starts[walk]..self.walk_starts[walk + 1]
    }

    pub(super) fn walk_at(&self, column: usize) -> usize {
        self.walk_starts.partition_point(|&start| start <= column) - 1
    }

    /// Where the reference takes this step in this direction, in order.
    pub(super) fn columns_of_step(&self, step: Side) -> &[u32] {
        self.by_step.get(&step).map_or(&[], |columns| columns)
    }

    /// Where a seed ends, in order.
    pub(super) fn columns_of_seed(&self, seed: u64) -> &[u32] {
        self.by_seed
            .get_or_init(|| occurrences(seeds(&self.steps)))
            .get(&seed)
            .map_or(&[], |columns| columns)
    }
}

/// The bases before each step, and in all. A segment that is empty or of unknown length counts as one.
pub(super) fn offsets(steps: &[Side], lengths: &Lengths) -> Vec<i64> {
    // With this bound, no score overflows.
    const LONGEST: u64 = 1 << 24;
    let mut offsets = Vec::with_capacity(steps.len() + 1);
    let mut total = 0;
    for step in steps {
        offsets.push(total);
        total += lengths.of(step.segment()).known().unwrap_or(1).clamp(1, LONGEST) as i64;
    }
    offsets.push(total);
    offsets
}

/// Those of some sorted columns that lie in a range.
pub(super) fn within<'c>(columns: &'c [u32], range: &Range<usize>) -> &'c [u32] {
    let count_below = |bound: usize| match columns {
        [first, ..] if *first as usize >= bound => 0,
        [.., last] if (*last as usize) < bound => columns.len(),
        _ => columns.partition_point(|&column| (column as usize) < bound),
    };
    &columns[count_below(range.start)..count_below(range.end)]
}

/// For each key, the columns that have it.
type Occurrences<K> = HashMap<K, SmallVec<[u32; 4]>>;

fn occurrences<K: Eq + Hash>(keys: impl Iterator<Item = K>) -> Occurrences<K> {
    let mut all = Occurrences::new();
    keys.zip(0..).for_each(|(key, column)| all.entry(key).or_default().push(column));
    all
}
