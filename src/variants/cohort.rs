//! The graph, the reference and the haplotypes, once all paths are followed.

use std::ops::Range;
use std::sync::Mutex;

use super::speller::Scratch;
use super::{Contigs, Crossing, Genotypes, Loci, Record, Rules, Speller, Table, Tasks, VcfError};
use crate::graph::paths::{Reference, Region};
use crate::graph::{Bases, Graph, Lengths, Sequences, Side};
use crate::haplotypes::Walks;
use crate::support::{Observer, locked};

/// All that records are made from.
pub struct Cohort<'a> {
    pub graph: &'a Graph,
    pub lengths: &'a Lengths,
    pub sequences: &'a Sequences,
    pub table: &'a Table,
    pub reference: &'a Reference,
    pub contigs: Contigs,
    pub loci: Loci,
    pub walks: Walks,
    /// One for each thread.
    pub scratch: Vec<Mutex<Scratch>>,
    /// For each crossing.
    pub reference_walks: Vec<u32>,
    pub genotypes: Genotypes,
    pub rules: Rules,
    pub region: Option<Region>,
}

impl Cohort<'_> {
    /// A thread can have one at a time.
    pub fn speller(&self) -> Speller<'_> {
        let thread = rayon::current_thread_index().unwrap_or(0) % self.scratch.len();
        Speller::new(&self.walks, self.sequences, self.lengths, locked(&self.scratch[thread]))
    }

    pub fn crossing(&self, index: u32) -> &Crossing {
        &self.table.crossings[index as usize]
    }

    /// A crossing's entry and exit, each facing inward.
    pub fn ends(&self, crossing: u32) -> [Side; 2] {
        let Crossing { row, entry, .. } = *self.crossing(crossing);
        let [a, b] = self.table.sites[row as usize].ends;
        if a == entry { [a, b] } else { [b, a] }
    }

    pub fn contig(&self, crossing: u32) -> usize {
        self.contigs.of_subpath[self.crossing(crossing).subpath as usize] as usize
    }

    /// Whether a crossing goes on to where another starts, or further.
    pub fn reaches(&self, crossing: u32, other: u32) -> bool {
        (self.contig(crossing), self.crossing(crossing).end)
            >= (self.contig(other), self.crossing(other).start)
    }

    /// Where `REF` lies, counted as BED does.
    pub fn span(&self, record: &Record) -> Range<u64> {
        let Crossing { start, end, .. } = self.crossing(record.crossing);
        start.0.saturating_sub(record.anchor.is_some().into())..end.0
    }

    /// Makes all records and drops them, if any might be refused. So no error comes after output.
    pub fn check(&self, observer: &dyn Observer) -> Result<(), VcfError> {
        let is_placed = |&index: &u32| self.crossing(index).end != Bases::UNKNOWN;
        if !self.sequences.are_complete() || !self.loci.order.iter().all(is_placed) {
            return Tasks::new(self, observer).records().try_for_each(|record| record.map(drop));
        }
        Ok(())
    }
}
