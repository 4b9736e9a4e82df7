//! Each haplotype's allele in one record. Most have the reference's, so only the others are listed.

use std::cmp::Reverse;

use smallvec::{SmallVec, smallvec};

use super::Columns;
use crate::haplotypes::{AlleleNumbering, HaplotypeRanges, SiteGenotypes, ranges};

/// A haplotype is known by its place among all samples' genotypes.
#[derive(Clone, Default)]
pub struct Calls {
    /// In order, the haplotypes that have an allele. The rest are missing.
    pub called: HaplotypeRanges,
    /// In no order, each of those whose allele is not 0, and that allele.
    pub alternatives: Vec<(u32, u32)>,
    /// In order, the haplotypes whose crossings differ.
    pub conflicts: Vec<u32>,
}

/// What a haplotype gets if its crossings differ.
#[derive(Clone, Copy, Debug)]
pub enum InConflict {
    Missing,
    /// Of equals, the lowest.
    Commonest,
    /// As in vg, the reference's counts once, and of equals the highest wins.
    CommonestAsInVg,
}

impl Calls {
    /// `numbering` has just numbered the site's alleles.
    pub fn new(genotypes: SiteGenotypes, numbering: &AlleleNumbering, rule: InConflict) -> Calls {
        // Then each difference is one haplotype's only crossing, and has an allele other than 0.
        let is_usual = genotypes.repeated.is_empty()
            && numbering.taken().next() == Some(0)
            && numbering.allele_of(0) == Some(0)
            && numbering.taken().skip(1).all(|own| numbering.allele_of(own) > Some(0));
        if !is_usual {
            return Calls::of_crossings(&genotypes.crossings(), numbering, rule);
        }
        let allele_of = |traversal| numbering.allele_of(traversal).unwrap_or_default();
        let differences = genotypes.differences.iter();
        let alternatives = Vec::from_iter(differences.map(|&(at, own)| (at, allele_of(own))));
        Calls { called: genotypes.crossers.into(), alternatives, conflicts: Vec::new() }
    }

    fn of_crossings(all: &[(u32, u32)], numbering: &AlleleNumbering, rule: InConflict) -> Calls {
        let (mut calls, mut called, mut alleles) = (Calls::default(), Vec::new(), Vec::new());
        for own in all.chunk_by(|a, b| a.0 == b.0) {
            let haplotype = own[0].0;
            alleles.clear();
            alleles.extend(own.iter().filter_map(|&(_, traversal)| numbering.allele_of(traversal)));
            alleles.sort_unstable();
            let mut allele = alleles.first().copied();
            if alleles.first() != alleles.last() {
                calls.conflicts.push(haplotype);
                allele = rule.choose(&alleles);
            }
            called.extend(allele.map(|_| haplotype));
            calls.alternatives.extend(allele.filter(|&own| own > 0).map(|own| (haplotype, own)));
        }
        Calls { called: ranges(called.into_iter()), ..calls }
    }

    pub fn is_called(&self, haplotype: u32) -> bool {
        let after = self.called.partition_point(|range| range.end <= haplotype);
        self.called.get(after).is_some_and(|range| range.start <= haplotype)
    }

    /// In order, the haplotypes that cross the site, whether or not they are called.
    pub fn crossers(&self) -> Vec<u32> {
        let mut all = Vec::from_iter(self.called.iter().cloned().flatten());
        all.extend(&self.conflicts);
        all.sort();
        all.dedup();
        all
    }

    /// Gives an allele to some haplotypes that have none.
    pub fn add(&mut self, haplotypes: &[u32], allele: u32) {
        let mut all = Vec::from_iter(self.called.iter().cloned().flatten());
        all.extend(haplotypes);
        all.sort();
        self.called = ranges(all.into_iter());
        self.alternatives.extend(haplotypes.iter().map(|&haplotype| (haplotype, allele)));
    }

    /// The allele of each of so many haplotypes.
    pub fn by_haplotype(&self, count: usize) -> Vec<Option<u32>> {
        let mut all = vec![None; count];
        for range in &self.called {
            all[range.start as usize..range.end as usize].fill(Some(0));
        }
        for &(haplotype, allele) in &self.alternatives {
            all[haplotype as usize] = Some(allele);
        }
        all
    }

    /// `AC`: for each of so many alleles but the first, the haplotypes that have it.
    pub fn allele_counts(&self, alleles: usize) -> SmallVec<[u32; 4]> {
        if alleles == 2 {
            return smallvec![self.alternatives.len() as u32];
        }
        let mut counts = smallvec![0; alleles - 1];
        self.alternatives.iter().for_each(|&(_, allele)| counts[allele as usize - 1] += 1);
        counts
    }

    /// `AN`.
    pub fn called_count(&self) -> u32 {
        self.called.iter().map(|range| range.end - range.start).sum()
    }

    /// `CONFLICT`.
    pub fn samples_in_conflict(&self, columns: &Columns) -> Vec<usize> {
        let mut samples = Vec::from_iter(self.conflicts.iter().map(|&own| columns.sample_of(own)));
        samples.dedup();
        samples
    }

    /// `NS`.
    pub fn sample_count(&self, columns: &Columns) -> usize {
        let (mut count, mut next) = (0, 0);
        for range in &self.called {
            let end = columns.sample_of(range.end - 1) + 1;
            count += end - columns.sample_of(range.start).max(next);
            next = end;
        }
        count
    }
}

impl InConflict {
    /// The alleles are sorted.
    fn choose(self, alleles: &[u32]) -> Option<u32> {
        let runs = alleles.chunk_by(|a, b| a == b);
        let run = match self {
            InConflict::Missing => None,
            InConflict::Commonest => runs.min_by_key(|run| Reverse(run.len())),
            InConflict::CommonestAsInVg => {
                runs.max_by_key(|run| if run[0] == 0 { 1 } else { run.len() })
            }
        };
        run.map(|run| run[0])
    }
}
