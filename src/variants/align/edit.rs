//! One difference from the reference, and what it costs.

use std::cmp::Ordering;

/// What a SNP costs. The costs are those of vcfwave, and of minimap2's `asm5`.
pub const SNP_COST: usize = 19;
/// What it costs to open a gap, and what each of its bases costs. A gap takes the cheaper of the two.
pub const GAP_COSTS: [(usize, usize); 2] = [(39, 3), (81, 1)];
/// An inversion costs as much as opening two long gaps.
pub const INVERSION_COST: usize = 2 * GAP_COSTS[1].0;

pub fn gap_cost(bases: usize) -> usize {
    let [short, long] = GAP_COSTS.map(|(open, extend)| open + extend * bases);
    if bases == 0 { 0 } else { short.min(long) }
}

/// What it costs to replace some bases by others, with no match between them.
pub fn change_cost(lost: usize, gained: usize) -> usize {
    if (lost, gained) == (1, 1) { SNP_COST } else { gap_cost(lost) + gap_cost(gained) }
}

/// A record's `TYPE`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum EditKind {
    /// One base for another.
    Snp,
    /// Bases gained.
    Insertion,
    /// Bases lost.
    Deletion,
    /// A stretch replaced by one that is not worth aligning to it.
    Complex,
    /// Fifty bases or more turned round.
    Inversion,
}

impl EditKind {
    pub(crate) const ALL: [EditKind; 5] = {
        use EditKind::{Complex, Deletion, Insertion, Inversion, Snp};
        [Snp, Insertion, Deletion, Complex, Inversion]
    };

    /// As `TYPE` has it: `snp`, `ins`, `del`, `complex` or `inv`.
    pub fn name(self) -> &'static str {
        ["snp", "ins", "del", "complex", "inv"][self as usize]
    }
}

/// The reference's bases from `start` to `end`, counted from 0, become `bases` or are turned round.
///
/// Edits are ordered as a haplotype has them: an insertion before what starts at its place, and an
/// inversion before the edits inside it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub kind: EditKind,
    pub start: usize,
    pub end: usize,
    /// On the reference's strand, also inside an inversion. An inversion itself has none.
    pub bases: Vec<u8>,
}

impl Ord for Edit {
    fn cmp(&self, other: &Edit) -> Ordering {
        let key = |edit: &Edit| {
            (edit.start, edit.end > edit.start, edit.kind != EditKind::Inversion, edit.end)
        };
        (key(self), &self.bases).cmp(&(key(other), &other.bases))
    }
}

impl PartialOrd for Edit {
    fn partial_cmp(&self, other: &Edit) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Edit {
    pub fn replacing(start: usize, end: usize, bases: &[u8]) -> Edit {
        let kind = match (end - start, bases.len()) {
            (1, 1) => EditKind::Snp,
            (0, _) => EditKind::Insertion,
            (_, 0) => EditKind::Deletion,
            _ => EditKind::Complex,
        };
        Edit { kind, start, end, bases: bases.to_vec() }
    }

    pub fn cost(&self) -> usize {
        match self.kind {
            EditKind::Inversion => INVERSION_COST,
            _ => change_cost(self.end - self.start, self.bases.len()),
        }
    }
}
