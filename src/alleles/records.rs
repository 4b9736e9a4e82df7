//! All records, in order, a wave at a time. Each wave is made on all threads, and then nested on one.

use std::ops::Range;
use std::sync::Mutex;

use hashbrown::HashMap;
use rayon::prelude::*;

use super::block::Block;
use super::maker::RecordMaker;
use super::speller::Scratch;
use super::{Contigs, Crossing, Genotypes, Loci, Record, Refusal, Rules, Speller, Table};
use crate::graph::{Bases, Graph, Lengths, Sequences, Side};
use crate::paths::{Reference, Region, Walks};
use crate::support::{NONE, Observer, Quoted, locked};

const TASKS_FOR_THREAD: usize = 8;
/// A task keeps so many blocks, for where the reference crosses sites again.
const KEPT_BLOCKS: usize = 8;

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
        self.contigs.of_piece[self.crossing(crossing).piece as usize] as usize
    }

    /// Where `REF` lies, counted as BED does.
    pub fn span(&self, record: &Record) -> Range<u64> {
        let Crossing { start, end, .. } = self.crossing(record.crossing);
        start.0.saturating_sub(record.anchor.is_some().into())..end.0
    }

    /// Makes all records and drops them, if any might be refused. So no error comes after output.
    pub fn check(&self, observer: &dyn Observer) -> Result<(), Refusal> {
        let is_placed = |&index: &u32| self.crossing(index).end != Bases::UNKNOWN;
        if !self.sequences.are_complete() || !self.loci.order.iter().all(is_placed) {
            return Records::new(self, observer).try_for_each(|wave| wave.map(drop));
        }
        Ok(())
    }
}

pub struct Records<'a> {
    cohort: &'a Cohort<'a>,
    observer: &'a dyn Observer,
    /// How many of the loci are done.
    done: usize,
    /// For each crossing that is done, the nearest record that it is or lies in, and that one's level.
    nearest: Vec<[u32; 2]>,
    /// With stars: for the records that later ones may lie in, which haplotypes cross their sites.
    crossers: HashMap<u32, Vec<bool>>,
}

impl Iterator for Records<'_> {
    type Item = Result<Vec<Record>, Refusal>;

    fn next(&mut self) -> Option<Self::Item> {
        (self.done < self.cohort.loci.order.len()).then(|| self.wave())
    }
}

impl<'a> Records<'a> {
    pub fn new(cohort: &'a Cohort<'a>, observer: &'a dyn Observer) -> Self {
        observer.expect_items(cohort.loci.order.len() as u64);
        let nearest = vec![[NONE, 0]; cohort.table.crossings.len()];
        Records { cohort, observer, done: 0, nearest, crossers: HashMap::new() }
    }

    fn wave(&mut self) -> Result<Vec<Record>, Refusal> {
        let (cohort, start) = (self.cohort, self.done);
        let count = TASKS_FOR_THREAD * rayon::current_num_threads();
        let tasks: Vec<&[u32]> = (0..count).map(|_| self.next_task()).collect();
        let made: Vec<_> = tasks.par_iter().with_max_len(1).map(|task| self.make(task)).collect();
        let mut records = Vec::with_capacity(made.iter().map(Vec::len).sum());
        for (task, made) in tasks.into_iter().zip(made) {
            let mut made = made.into_iter().peekable();
            for &crossing in task {
                let own = made.next_if(|(other, _)| *other == crossing).map(|(_, own)| own);
                records.extend(self.nest(crossing, own)?);
            }
        }
        records.sort_by_key(|record| (cohort.contig(record.crossing), cohort.span(record).start));
        if let Some(Region { start, end, .. }) = cohort.region {
            records.retain(|record| {
                cohort.span(record).start < end && cohort.span(record).end > start
            });
        }
        if let Some(&next) = cohort.loci.order.get(self.done) {
            let place = (cohort.contig(next), cohort.crossing(next).start);
            self.crossers
                .retain(|&outer, _| (cohort.contig(outer), cohort.crossing(outer).end) >= place);
        }
        self.observer.advance((self.done - start) as u64);
        Ok(records)
    }

    /// About the loci of one block. It ends only where no later record can sort before one of its own.
    fn next_task(&mut self) -> &'a [u32] {
        let cohort = self.cohort;
        let rest = &cohort.loci.order[self.done..];
        let (size, place) =
            (cohort.genotypes.block_size(), |at| cohort.genotypes.place(cohort.crossing(at).row));
        let starts_block = |&at: &usize| at >= 2 * size || matches!(place(rest[at]), Some((_, 0)));
        let is_apart = |&at: &usize| {
            let [a, b] = [at - 1, at].map(|at| cohort.crossing(rest[at]));
            a.start != b.start && (a.piece == b.piece || a.start + Bases(1) != b.start)
        };
        let end = (size / 2..rest.len()).find(starts_block).unwrap_or(rest.len());
        let end = (end..rest.len()).find(is_apart).unwrap_or(rest.len());
        self.done += end;
        &rest[..end]
    }

    /// Without nested records, it skips the loci that are known by now to lie in a record. An error
    /// counts only if that turns out not to be so.
    fn make(&self, task: &[u32]) -> Vec<(u32, Result<Record, Refusal>)> {
        let cohort = self.cohort;
        let mut maker = RecordMaker::new(cohort.rules, cohort.graph, cohort.speller());
        let (mut blocks, mut made) = (Vec::<(usize, Block)>::new(), Vec::new());
        let mut covered = 0..0;
        for &index in task {
            let Crossing { row, entry, holds, .. } = *cohort.crossing(index);
            if !cohort.rules.nested && !covered.contains(&index) {
                covered = self
                    .around(index)
                    .map_or(0..0, |[outer, _]| outer - cohort.crossing(outer).holds..outer);
            }
            let own = cohort.reference_walks[index as usize];
            if covered.contains(&index) || own == NONE {
                continue;
            }
            let (block, site) = cohort.genotypes.place(row).expect("the site of a locus is kept");
            let mut make = || {
                if !blocks.iter().any(|(number, _)| *number == block) {
                    blocks.truncate(KEPT_BLOCKS - 1);
                    blocks.insert(0, (block, cohort.genotypes.block(block)?));
                }
                let (_, block) =
                    blocks.iter().find(|(number, _)| *number == block).expect("it is read");
                maker.make(index, (entry, own), block.site(site))
            };
            let Some(record) = make().transpose() else { continue };
            if !cohort.rules.nested {
                covered = index - holds..index;
            }
            made.push((index, record));
        }
        made
    }

    /// The nearest record that a crossing lies in, and its level.
    fn around(&self, crossing: u32) -> Option<[u32; 2]> {
        let nearest = self.nearest.get(self.cohort.loci.parents[crossing as usize] as usize);
        nearest.copied().filter(|&[record, _]| record != NONE)
    }

    /// Returns the crossing's record, if it is to be written.
    fn nest(
        &mut self,
        crossing: u32,
        own: Option<Result<Record, Refusal>>,
    ) -> Result<Option<Record>, Refusal> {
        let (cohort, around) = (self.cohort, self.around(crossing));
        self.nearest[crossing as usize] = around.unwrap_or([NONE, 0]);
        let Some(own) = own.filter(|_| cohort.rules.nested || around.is_none()) else {
            return Ok(None);
        };
        let mut record = own?;
        [record.parent, record.level] =
            around.map_or([NONE, 0], |[outer, level]| [outer, level + 1]);
        if cohort.rules.has_stars {
            let own = record.crossers();
            self.crossers.get(&record.parent).inspect(|outer| record.add_star(outer, &own));
            if record.alleles.len() == 1 {
                return Ok(None);
            } else if cohort.crossing(crossing).holds > 0 {
                self.crossers.insert(crossing, own);
            }
        }
        let Crossing { piece, end, .. } = *cohort.crossing(crossing);
        if end == Bases::UNKNOWN {
            return Err(Refusal::NoPlace(Quoted::new(
                &cohort.reference.pieces[piece as usize].name,
            )));
        }
        self.nearest[crossing as usize] = [crossing, record.level];
        Ok(Some(record))
    }
}
