//! From one locus to its record.

use std::io;

use super::{Calls, Cohort, Locus, Record, RecordAllele, Rules, VcfError};
use crate::graph::{Bases, Segment, Side};
use crate::haplotypes::{self, AlleleNumbering, GenotypeReader};
use crate::support::Quoted;

/// Makes records, on one thread.
pub struct Caller<'a> {
    cohort: &'a Cohort<'a>,
    genotypes: GenotypeReader<'a>,
    numbering: AlleleNumbering<'a>,
}

/// What comes of a locus.
pub enum Outcome {
    /// With stars, or if it is to be decomposed, it may have one allele.
    Record(Record),
    /// A length limit leaves it out. This is its longest allele.
    TooLong(u64),
    Nothing,
}

impl<'a> Caller<'a> {
    pub fn new(cohort: &'a Cohort<'a>) -> Self {
        let numbering = AlleleNumbering::new(&cohort.traversals, cohort.sequences, cohort.lengths);
        Caller { cohort, genotypes: cohort.genotypes.reader(), numbering }
    }

    pub fn call(&mut self, locus: &Locus) -> Result<Outcome, VcfError> {
        let Cohort { rules, sequences, .. } = self.cohort;
        let (crossing, least) =
            (locus.crossing, if rules.has_stars || rules.decomposes { 1 } else { 2 });
        if let Some(outcome) = self.gather(locus, least)? {
            return Ok(outcome);
        }
        self.numbering.number(crossing.entry)?;
        let walks = &self.numbering.alleles;
        if walks.len() < least || self.reference_jumps(locus) {
            return Ok(Outcome::Nothing);
        }
        self.require_sequences(walks)?;
        let anchor = match !rules.decomposes && needs_anchor(walks.iter().map(|walk| walk.length)) {
            true => {
                let base = sequences.last_base(crossing.entry);
                Some(base.ok_or_else(|| self.no_sequence(crossing.entry.segment()))?)
            }
            false => None,
        };
        let genotypes = self.genotypes.row(locus.genotype_row)?;
        let calls = Calls::new(genotypes, &self.numbering, rules.in_conflict);
        let walks = self.numbering.alleles.drain(..);
        Ok(Outcome::Record(Record {
            contig: locus.contig,
            start: crossing.start.0.saturating_sub(anchor.is_some().into()),
            row: crossing.row,
            ends: self.cohort.ends_of(locus),
            alleles: walks.map(|walk| RecordAllele::Walk { anchor, walk }).collect(),
            calls,
            nesting: None,
            edit: None,
        }))
    }

    /// Whether [`Caller::call`] would give a record of two alleles or more.
    pub fn has_record(&mut self, locus: &Locus) -> io::Result<bool> {
        Ok(self.gather(locus, 2)?.is_none()
            && self.numbering.has_alternative(locus.crossing.entry)?)
    }

    /// Finds the traversals that are taken. Returns the outcome, if their count or their lengths settle it.
    #[inline(always)]
    fn gather(&mut self, locus: &Locus, least: usize) -> io::Result<Option<Outcome>> {
        let Cohort { traversals, lengths, traversal_lengths, rules, .. } = self.cohort;
        let row = locus.crossing.row;
        if locus.traversal.is_none() || (traversals.count(row) as usize) < least {
            return Ok(Some(Outcome::Nothing));
        }
        self.numbering.gather(row, locus.traversal, self.genotypes.row(locus.genotype_row)?);
        if self.numbering.taken().len() < least {
            return Ok(Some(Outcome::Nothing));
        }
        let Some(measured) = traversal_lengths else { return Ok(None) };
        let mut all = self.numbering.taken().map(|own| measured.of(traversals, lengths, row, own));
        let Some(Some(reference)) = all.next() else { return Ok(Some(Outcome::Nothing)) };
        // One whose length is unknown lacks a sequence, which is an error later on.
        let all = all.flatten().chain([reference]).filter(|bases| bases.known().is_some());
        let anchor = u64::from(needs_anchor(all.clone()));
        let longest = all.clone().max().map_or(0, |bases| bases.0 + anchor);
        let Rules { longest_allele, longest_reference, .. } = *rules;
        let is_too_long = longest > longest_allele
            || reference.known().is_some_and(|bases| bases + anchor > longest_reference);
        Ok(is_too_long.then(|| match all.count() {
            1 => Outcome::Nothing,
            _ => Outcome::TooLong(longest),
        }))
    }

    fn reference_jumps(&self, locus: &Locus) -> bool {
        locus.traversal.and_then(|own| self.numbering.allele_of(own)).is_none()
    }

    fn require_sequences(&self, walks: &[haplotypes::Allele]) -> Result<(), VcfError> {
        let Cohort { sequences, lengths, .. } = self.cohort;
        let incomplete = walks.iter().filter(|walk| !walk.has_sequence);
        let segments =
            incomplete.flat_map(haplotypes::Allele::inner_steps).copied().map(Side::segment);
        let lacks = |&own: &Segment| sequences.of(own).is_empty() && lengths.of(own) != Bases(0);
        segments.filter(lacks).min().map_or(Ok(()), |segment| Err(self.no_sequence(segment)))
    }

    fn no_sequence(&self, segment: Segment) -> VcfError {
        VcfError::NoSequence(Quoted::new(&self.cohort.graph.name(segment)))
    }
}

/// VCF has no empty allele, and vg gives all the base before them if any two differ in length.
fn needs_anchor(mut lengths: impl Iterator<Item = Bases>) -> bool {
    let first = lengths.next().unwrap_or_default();
    first == Bases(0) || lengths.any(|other| other != first)
}
