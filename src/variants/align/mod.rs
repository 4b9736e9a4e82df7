//! Aligns the traversals of a site to the reference's, and gives their differences as edits.
//!
//! ```text
//!     reference   GATTC A CCTGATTAGC GGT CATTACGGA
//!     query       GATTC G CCTGATTAGC --- CATTACGGA
//!     edits             snp          del
//! ```
//!
//! The graph has done most of the work. The [`chain`] of shared steps gives matches that are taken as they
//! are. A long gap between two is split further by shared k-mers, and a short one is aligned exactly.
//! Last, each stretch where much is both lost and gained is tried the other way round.

mod edit;
mod exact;
mod gaps;
mod inversions;
mod kmers;
mod pair;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::OnceLock;

pub use self::edit::{Edit, EditKind};
use self::gaps::KnownGaps;
use self::pair::{Match, Pair};
use crate::graph::{Lengths, Sequences, Side};
use crate::haplotypes::chain::{Anchor, QueryEnds, ReferenceSteps, chain};

/// What one site remembers of the gaps that it has aligned.
const MOST_KNOWN_BASES: usize = 1 << 21;

/// The reference's traversal of one site. Threads share it.
pub struct Aligner<'a> {
    sequences: &'a Sequences,
    lengths: &'a Lengths,
    steps: &'a [Side],
    bases: Vec<u8>,
    /// The index, and the bases before each step. Most sites need neither.
    indexed: OnceLock<(ReferenceSteps, Vec<usize>)>,
    known: KnownGaps,
}

impl<'a> Aligner<'a> {
    /// The steps are those between the site's ends.
    pub fn new(steps: &'a [Side], sequences: &'a Sequences, lengths: &'a Lengths) -> Self {
        let bases = spell(steps, sequences);
        Aligner {
            sequences,
            lengths,
            steps,
            bases,
            indexed: OnceLock::new(),
            known: KnownGaps::new(MOST_KNOWN_BASES),
        }
    }

    /// The edits that make the reference into this traversal, in order. An inversion comes before
    /// the edits inside it. Indels are not yet left-aligned.
    pub fn edits(&self, steps: &[Side]) -> Vec<Edit> {
        let bases = spell(steps, self.sequences);
        let pair = Pair { reference: &self.bases, query: &bases };
        let changed = pair.trimmed(pair.whole());
        if changed.is_plain() {
            let (Range { start, end }, gained) = (changed.reference, &bases[changed.query]);
            let differs = start < end || !gained.is_empty();
            return differs.then(|| Edit::replacing(start, end, gained)).into_iter().collect();
        }
        let [along, against] = if gaps::is_tiny(&changed) {
            [Vec::new(), Vec::new()]
        } else {
            self.shared_steps(steps)
        };
        inversions::edits(pair, &along, &against, &self.known)
    }

    /// The chain in bases: its forward matches, and its reversed ones.
    fn shared_steps(&self, steps: &[Side]) -> [Vec<Match>; 2] {
        let (index, reference_offsets) = self.indexed.get_or_init(|| {
            (ReferenceSteps::new([self.steps], self.lengths), offsets(self.steps, self.sequences))
        });
        let query_offsets = offsets(steps, self.sequences);
        let anchors = chain(index, steps, self.lengths, QueryEnds::Fixed);
        let in_bases = |anchor: &Anchor| Match {
            reference: reference_offsets[anchor.reference],
            query: query_offsets[anchor.query],
            length: query_offsets[anchor.query_steps().end] - query_offsets[anchor.query],
        };
        [false, true].map(|is_reversed| {
            anchors
                .iter()
                .filter(|anchor| anchor.is_reversed == is_reversed)
                .map(in_bases)
                .collect()
        })
    }
}

fn spell(steps: &[Side], sequences: &Sequences) -> Vec<u8> {
    let mut bases = Vec::new();
    sequences.spell_walk(steps, &mut bases);
    bases
}

/// The bases before each step, and in all.
fn offsets(steps: &[Side], sequences: &Sequences) -> Vec<usize> {
    let ends = steps.iter().scan(0, |total, step| {
        *total += sequences.of(step.segment()).len();
        Some(*total)
    });
    [0].into_iter().chain(ends).collect()
}
