//! All that records are made from, once the paths are read.

use super::{Columns, InConflict, Loci, Locus, VcfError};
use crate::graph::paths::Region;
use crate::graph::{Graph, Lengths, Sequences, Side};
use crate::haplotypes::{Genotypes, SiteTable, TraversalLengths, Traversals};
use crate::support::Quoted;

/// What decides which records there are.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    pub nested: bool,
    pub longest_allele: u64,
    pub longest_reference: u64,
    pub in_conflict: InConflict,
    pub has_stars: bool,
    pub off_reference: bool,
    /// Whether the records are edits, and not sites.
    pub decomposes: bool,
}

impl Default for Rules {
    fn default() -> Self {
        Rules {
            nested: false,
            longest_allele: u64::MAX,
            longest_reference: u64::MAX,
            in_conflict: InConflict::Missing,
            has_stars: false,
            off_reference: false,
            decomposes: false,
        }
    }
}

impl Rules {
    /// With what one rule implies for another.
    pub fn settled(self, follows_vg: bool) -> Rules {
        let nested = self.nested || self.off_reference;
        let in_conflict = match self.in_conflict {
            InConflict::Commonest if follows_vg => InConflict::CommonestAsInVg,
            other => other,
        };
        Rules { nested, in_conflict, has_stars: self.has_stars && nested, ..self }
    }

    /// Whether it asks for edits, and for something that only records of sites have.
    pub fn is_contradictory(&self) -> bool {
        let keeps_conflicted = !matches!(self.in_conflict, InConflict::Missing);
        self.decomposes && (self.nested || self.off_reference || self.has_stars || keeps_conflicted)
    }

    /// Whether it leaves out long sites.
    pub fn limits_lengths(&self) -> bool {
        !self.decomposes && self.longest_allele.min(self.longest_reference) < u64::MAX
    }
}

pub struct Cohort<'a> {
    pub graph: &'a Graph,
    pub lengths: &'a Lengths,
    pub sequences: &'a Sequences,
    pub table: &'a SiteTable,
    pub columns: Columns,
    pub loci: Loci<'a>,
    pub traversals: Traversals,
    /// Only if the rules limit lengths.
    pub traversal_lengths: Option<TraversalLengths>,
    pub genotypes: Genotypes,
    pub rules: Rules,
    pub region: Option<Region>,
}

impl Cohort<'_> {
    /// The site's entry and exit, as the locus crosses it.
    pub(super) fn ends_of(&self, locus: &Locus) -> [Side; 2] {
        let entry = locus.crossing.entry;
        [entry, self.traversals.ends.at(entry).expect("a crossing enters a site").other]
    }

    /// A locus can give a record only if its position is known.
    pub(super) fn require_place(&self, locus: &Locus) -> Result<(), VcfError> {
        let contig = || Quoted::new(&self.loci.contigs.names[locus.contig as usize].0);
        locus.crossing.end.known().map(drop).ok_or_else(|| VcfError::NoPlace(contig()))
    }
}
