//! One record: the alleles of a crossing by the reference, and which of them each haplotype has.

use super::Columns;
use super::strip::LISTED;
use crate::support::NONE;

/// What decides which records there are.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    pub nested: bool,
    pub longest_allele: u64,
    pub longest_reference: u64,
    pub keeps_conflicted: bool,
    pub has_stars: bool,
}

impl Default for Rules {
    fn default() -> Self {
        let (nested, keeps_conflicted, has_stars) = Default::default();
        let [longest_allele, longest_reference] = [u64::MAX; 2];
        Rules { nested, longest_allele, longest_reference, keeps_conflicted, has_stars }
    }
}

pub struct Record {
    /// An index into the table's crossings, as is `parent`.
    pub crossing: u32,
    /// The base in front of every allele, if they need one.
    pub anchor: Option<u8>,
    /// The reference's comes first.
    pub alleles: Vec<Allele>,
    /// The haplotypes whose crossings differ, in order.
    pub conflicts: Vec<u32>,
    pub level: u32,
    pub parent: u32,
    /// For each haplotype, an index into `of_cell`, unless it is among the `others`.
    pub cells: Vec<u8>,
    /// Each is an allele, or [`NONE`].
    pub of_cell: [u32; 16],
    /// In order, each haplotype whose cell does not tell its allele, and that allele or [`NONE`].
    pub others: Vec<[u32; 2]>,
}

#[derive(Clone, Copy)]
pub struct Allele {
    /// The walk that stands for it. The star allele has [`NONE`].
    pub walk: u32,
    pub bases: u64,
    pub steps: u64,
    /// The haplotypes that have it.
    pub count: u32,
}

impl Allele {
    pub fn is_star(&self) -> bool {
        self.walk == NONE
    }
}

impl Record {
    /// One in which no haplotype is called yet.
    pub(super) fn new(alleles: Vec<Allele>, cells: Vec<u8>) -> Record {
        let (crossing, anchor, conflicts, level, others) = Default::default();
        let (parent, of_cell) = (NONE, [NONE; 16]);
        Record { crossing, anchor, alleles, conflicts, level, parent, cells, of_cell, others }
    }

    /// Each haplotype's allele, or [`NONE`].
    pub fn genotypes(&self) -> impl Iterator<Item = u32> {
        let mut others = self.others.iter();
        self.cells.iter().map(move |&cell| match cell {
            LISTED => others.next().map_or(NONE, |&[_, allele]| allele),
            _ => self.of_cell[usize::from(cell)],
        })
    }

    pub fn called_haplotypes(&self) -> u32 {
        self.alleles.iter().map(|allele| allele.count).sum()
    }

    pub fn called_samples(&self, columns: &Columns) -> usize {
        if self.called_haplotypes() as usize == self.cells.len() {
            return columns.samples.len();
        }
        let mut genotypes = self.genotypes();
        let is_called = |count| genotypes.by_ref().take(count).filter(|&at| at != NONE).count() > 0;
        columns.samples.iter().map(|(_, all)| all.len()).map(is_called).filter(|&is| is).count()
    }

    /// For each haplotype, whether it crosses the site.
    pub(super) fn crossers(&self) -> Vec<bool> {
        let mut all: Vec<bool> = self.genotypes().map(|allele| allele != NONE).collect();
        self.conflicts.iter().for_each(|&haplotype| all[haplotype as usize] = true);
        all
    }

    /// Gives the star allele to those that cross the outer site and not this one.
    pub(super) fn add_star(&mut self, outer: &[bool], own: &[bool]) {
        let star = self.alleles.len() as u32;
        let starred = (0..).zip(outer.iter().zip(own)).filter(|&(_, (&outer, &own))| outer && !own);
        let starred: Vec<[u32; 2]> = starred.map(|(haplotype, _)| [haplotype, star]).collect();
        if !starred.is_empty() {
            self.alleles.push(Allele {
                walk: NONE,
                bases: 1,
                steps: 0,
                count: starred.len() as u32,
            });
            starred.iter().for_each(|&[haplotype, _]| self.cells[haplotype as usize] = LISTED);
            self.others
                .retain(|&[haplotype, _]| own[haplotype as usize] || !outer[haplotype as usize]);
            self.others.extend(starred);
            self.others.sort_unstable();
        }
    }
}
