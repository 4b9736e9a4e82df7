//! All records, in order, as tasks that need nothing of one another.
//!
//! A task has about the loci of one block. Most end between two outermost loci. A locus that reaches into
//! a later task is *wide*. The records of those are made and nested beforehand, for a *wave* of tasks at a time.

use std::mem::replace;

use rayon::prelude::*;

use super::block::Block;
use super::maker::RecordMaker;
use super::nesting::{Nesting, Outcome};
use super::{Cohort, Crossing, Record, VcfError};
use crate::graph::Bases;
use crate::graph::paths::Region;
use crate::support::{NONE, Observer};

/// How many tasks a wave has, and how many are done at once for a reader of single records.
const WAVE_FOR_THREAD: usize = 32;
const AT_ONCE_FOR_THREAD: usize = 8;
/// A task keeps so many blocks, for where the reference crosses sites again.
const KEPT_BLOCKS: usize = 8;

pub struct Tasks<'a> {
    cohort: &'a Cohort<'a>,
    observer: &'a dyn Observer,
    /// The loci that are in no task yet.
    rest: &'a [u32],
    /// Of the wide loci.
    nesting: Nesting<'a>,
    wave: std::vec::IntoIter<Task<'a>>,
}

pub struct Task<'a> {
    cohort: &'a Cohort<'a>,
    loci: &'a [u32],
    wide: Vec<Wide>,
    nesting: Nesting<'a>,
}

struct Wide {
    locus: u32,
    outcome: Outcome,
}

impl<'a> Iterator for Tasks<'a> {
    type Item = Task<'a>;

    fn next(&mut self) -> Option<Task<'a>> {
        if self.wave.as_slice().is_empty() {
            self.wave = self.next_wave().into_iter();
        }
        self.wave.next().inspect(|task| self.observer.advance(task.loci.len() as u64))
    }
}

impl<'a> Tasks<'a> {
    pub fn new(cohort: &'a Cohort<'a>, observer: &'a dyn Observer) -> Self {
        let (rest, nesting) = (&cohort.loci.order[..], Nesting::new(cohort));
        observer.expect_items(rest.len() as u64);
        Tasks { cohort, observer, rest, nesting, wave: Default::default() }
    }

    /// The records one by one. A few thousand are made at a time, on all threads.
    pub fn records(mut self) -> impl Iterator<Item = Result<Record, VcfError>> {
        let next = move || {
            let count = AT_ONCE_FOR_THREAD * rayon::current_num_threads();
            let tasks = Vec::from_iter(self.by_ref().take(count));
            let done: Vec<_> = tasks.into_par_iter().with_max_len(1).map(Task::records).collect();
            Some(done).filter(|done| !done.is_empty())
        };
        std::iter::from_fn(next).flatten().flat_map(|done| {
            let (records, failure) = match done {
                Ok(records) => (records, None),
                Err(refusal) => (Vec::new(), Some(Err(refusal))),
            };
            records.into_iter().map(Ok).chain(failure)
        })
    }

    fn next_wave(&mut self) -> Vec<Task<'a>> {
        let count = WAVE_FOR_THREAD * rayon::current_num_threads();
        let mut tasks: Vec<_> = (0..count).map_while(|_| self.next_task()).collect();
        // The outermost go first, since their records may leave nothing to do for the others.
        for is_outermost in [true, false] {
            self.settle(&mut tasks, is_outermost);
        }
        tasks.iter_mut().for_each(|task| task.nesting = self.nesting.part_for(task.loci));
        self.rest.first().inspect(|&&next| self.nesting.move_on_to(next));
        tasks
    }

    /// It ends only where no later record can sort before one of its own.
    fn next_task(&mut self) -> Option<Task<'a>> {
        let Tasks { cohort, rest, .. } = *self;
        let (size, place) =
            (cohort.genotypes.block_size(), |at| cohort.genotypes.place(cohort.crossing(at).row));
        let starts_block = |&at: &usize| at >= 2 * size || matches!(place(rest[at]), Some((_, 0)));
        let is_outermost = |&at: &usize| cohort.loci.parents[rest[at] as usize] == NONE;
        let is_apart = |&at: &usize| {
            let [a, b] = [at - 1, at].map(|at| cohort.crossing(rest[at]));
            a.start != b.start && (a.subpath == b.subpath || a.start + Bases(1) != b.start)
        };
        let end = (size / 2..rest.len()).find(starts_block).unwrap_or(rest.len());
        let end = (end..rest.len()).take(size / 2).find(is_outermost).unwrap_or(end);
        let end = (end..rest.len()).find(is_apart).unwrap_or(rest.len());
        let loci = self.rest.split_off(..end).filter(|loci| !loci.is_empty())?;
        let is_wide = |&&locus: &&u32| {
            cohort.crossing(locus).holds > 0
                && self.rest.first().is_some_and(|&next| cohort.reaches(locus, next))
        };
        let wide = loci.iter().filter(is_wide).map(|&locus| Wide { locus, outcome: Ok(None) });
        Some(Task { cohort, loci, wide: wide.collect(), nesting: Nesting::new(cohort) })
    }

    /// Makes and nests the records of those wide loci that are outermost, or else of the others.
    fn settle(&mut self, tasks: &mut [Task], is_outermost: bool) {
        let Tasks { cohort, nesting, .. } = self;
        let mut is_due = |wide: &&mut Wide| {
            (cohort.loci.parents[wide.locus as usize] == NONE) == is_outermost
                && nesting.enter(wide.locus)
        };
        let due = tasks.iter_mut().map(|task| task.wide.iter_mut().filter(&mut is_due).collect());
        let mut due: Vec<Vec<&mut Wide>> = due.filter(|all: &Vec<_>| !all.is_empty()).collect();
        due.par_iter_mut().with_max_len(1).for_each(|all| Source::new(cohort).make_ahead(all));
        for Wide { locus, outcome } in due.into_iter().flatten() {
            let made = replace(outcome, Ok(None));
            if nesting.enter(*locus) {
                *outcome = nesting.place(made);
            }
        }
    }
}

impl Task<'_> {
    /// It calls no parallel code.
    pub fn records(self) -> Result<Vec<Record>, VcfError> {
        let Task { cohort, loci, wide, mut nesting } = self;
        let (mut source, mut wide) = (Source::new(cohort), wide.into_iter().peekable());
        let mut records = Vec::with_capacity(loci.len());
        for &locus in loci {
            if let Some(Wide { outcome, .. }) = wide.next_if(|wide| wide.locus == locus) {
                records.extend(outcome?);
            } else if nesting.enter(locus)
                && let Some(record) = nesting.place(source.make(locus))?
            {
                records.push(record);
            }
        }
        records.sort_by_key(|record| (cohort.contig(record.crossing), cohort.span(record).start));
        if let Some(Region { start, end, .. }) = cohort.region {
            records.retain(|record| {
                cohort.span(record).start < end && cohort.span(record).end > start
            });
        }
        Ok(records)
    }
}

/// Reads blocks, and makes the records of their loci.
struct Source<'a> {
    cohort: &'a Cohort<'a>,
    maker: RecordMaker<'a>,
    /// With their numbers, the latest first.
    blocks: Vec<(usize, Block)>,
}

impl<'a> Source<'a> {
    fn new(cohort: &'a Cohort<'a>) -> Self {
        let maker = RecordMaker::new(cohort.rules, cohort.graph, cohort.speller());
        Source { cohort, maker, blocks: Vec::new() }
    }

    #[inline(always)]
    fn make(&mut self, locus: u32) -> Outcome {
        let Source { cohort, maker, blocks } = self;
        let Crossing { row, entry, .. } = *cohort.crossing(locus);
        let own = cohort.reference_walks[locus as usize];
        if own == NONE {
            return Ok(None);
        }
        let (block, site) = cohort.genotypes.place(row).expect("the site of a locus is kept");
        let kept = blocks.iter().position(|(number, _)| *number == block);
        if kept.is_none() {
            blocks.truncate(KEPT_BLOCKS - 1);
            blocks.insert(0, (block, cohort.genotypes.block(block)?));
        }
        maker.make(locus, (entry, own), blocks[kept.unwrap_or(0)].1.site(site))
    }

    /// Without nested records, it skips the loci that lie in one which it has made.
    fn make_ahead(&mut self, all: &mut [&mut Wide]) {
        let mut covered = 0..0;
        for Wide { locus, outcome } in all {
            if !covered.contains(locus) {
                *outcome = self.make(*locus);
                if !self.cohort.rules.nested && !matches!(outcome, Ok(None)) {
                    covered = *locus - self.cohort.crossing(*locus).holds..*locus;
                }
            }
        }
    }
}
