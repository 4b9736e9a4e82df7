//! All records in order, each with its place among those around it, as tasks that need nothing of one another.
//!
//! What comes of a locus depends on the nearest record around it. Nearly always, the loci around it are
//! earlier in its own task. The others are *settled* before any task starts.

use std::sync::{Arc, Mutex};

use hashbrown::{HashMap, HashSet};
use rayon::prelude::*;

use super::caller::{Caller, Outcome};
use super::record::Nesting;
use super::{Cohort, Locus, Record, RecordAllele, Summary, VcfError};
use crate::graph::Side;
use crate::support::{AtomicBits, Context, locked};

/// Makes some records that follow one another.
pub type Task<'a> = Box<dyn FnOnce() -> Result<Vec<Record>, VcfError> + Send + 'a>;

pub type Tasks<'a> = Box<dyn Iterator<Item = Task<'a>> + Send + 'a>;

/// What the loci inside a record need to know of it.
#[derive(Clone)]
struct Outer {
    contig: u32,
    ends: [Side; 2],
    nesting: Nesting,
    /// Only with stars.
    crossers: Option<Arc<[u32]>>,
}

/// For loci that hold others, the nearest record that each is or lies in.
type Nearest = HashMap<u32, Option<Outer>>;

impl<'a> Cohort<'a> {
    /// Each task adds its records to the summary.
    pub fn site_tasks(&'a self, summary: &'a Mutex<Summary>, context: Context<'a>) -> Tasks<'a> {
        let tasks = self.loci.tasks(context.sites_in_block.max(1));
        context.observer.expect_items(self.loci.order.len() as u64);
        let settled = match self.settle(&tasks) {
            Ok(settled) => Arc::new(settled),
            Err(error) => return Box::new(std::iter::once(Box::new(|| Err(error)) as Task)),
        };
        let counted = Arc::new(AtomicBits::new(self.table.sites.len()));
        Box::new(tasks.into_iter().map(move |loci| -> Task<'a> {
            let (settled, counted) = (settled.clone(), counted.clone());
            context.observer.advance(loci.len() as u64);
            Box::new(move || {
                let (records, too_long) = self.records(loci, &settled)?;
                let hidden = if self.rules.nested { 0 } else { self.sites_in(&records, &counted) };
                locked(summary).add(&records, &too_long, hidden);
                Ok(records)
            })
        }))
    }

    /// How many sites lie inside the records. Those in a site that is `counted` already are not.
    fn sites_in(&self, records: &[Record], counted: &AtomicBits) -> u64 {
        let (ends, rows) = (self.table.ends(), records.iter().map(|record| record.row));
        let new = rows.filter(|&row| ends.has_children(row) && counted.claim(row as usize));
        new.map(|row| u64::from(ends.descendants(row))).sum()
    }

    /// Also returns the longest allele of each that a length limit leaves out.
    fn records(
        &self,
        loci: &[u32],
        settled: &Nearest,
    ) -> Result<(Vec<Record>, Vec<u64>), VcfError> {
        let (mut caller, mut nearest) = (Caller::new(self), Nearest::new());
        let (mut records, mut too_long) = (Vec::with_capacity(loci.len()), Vec::new());
        for locus in loci.iter().map(|&index| self.loci.get(index)) {
            let around = |parent| nearest.get(&parent).or_else(|| settled.get(&parent))?.clone();
            let mut outer = locus.parent.and_then(around);
            let has_children = self.table.ends().has_children(locus.crossing.row);
            match self.call_in(outer.as_ref(), &locus, &mut caller)? {
                Outcome::Record(record) => {
                    outer = has_children.then(|| self.as_outer(&record, outer.as_ref()));
                    records.push(record);
                }
                Outcome::TooLong(length) => too_long.push(length),
                Outcome::Nothing => {}
            }
            if has_children {
                nearest.insert(locus.index, outer);
            }
        }
        records.sort_by_key(|record| (record.contig, record.start));
        if let Some(region) = &self.region {
            records.retain(|record| record.start < region.end && record.span().end > region.start);
        }
        Ok((records, too_long))
    }

    /// The record of a locus that lies in an `outer` one, or in none.
    #[inline(always)]
    fn call_in(
        &self,
        outer: Option<&Outer>,
        locus: &Locus,
        caller: &mut Caller,
    ) -> Result<Outcome, VcfError> {
        if outer.is_some() && !self.rules.nested {
            return Ok(Outcome::Nothing);
        }
        let mut record = match caller.call(locus)? {
            Outcome::Record(record) => record,
            other => return Ok(other),
        };
        if let Some(crossers) = outer.and_then(|outer| outer.crossers.as_deref()) {
            add_star(&mut record, crossers);
        }
        if record.alleles.len() == 1 {
            return Ok(Outcome::Nothing);
        }
        self.require_place(locus)?;
        let span = [record.start, record.span().end];
        record.nesting = self.rules.nested.then(|| nesting_in(outer, record.contig, span));
        Ok(Outcome::Record(record))
    }

    /// `around` is the record that it lies in itself.
    fn as_outer(&self, record: &Record, around: Option<&Outer>) -> Outer {
        // A haplotype with a star crosses the outer site, and not this one.
        let star = record.alleles.len() as u32 - 1;
        let crossers = self.rules.has_stars.then(|| {
            let stars = record.calls.alternatives.iter().filter(|&&(_, allele)| {
                allele == star && matches!(record.alleles[star as usize], RecordAllele::Star)
            });
            let stars: HashSet<u32> = stars.map(|&(haplotype, _)| haplotype).collect();
            record.calls.crossers().into_iter().filter(|own| !stars.contains(own)).collect()
        });
        let nesting = nesting_in(around, record.contig, [record.start, record.span().end]);
        Outer { contig: record.contig, ends: record.ends, nesting, crossers }
    }

    /// Settles the loci that hold one of another task, outer ones first.
    fn settle(&self, tasks: &[&[u32]]) -> Result<Nearest, VcfError> {
        let mut wanted = HashSet::new();
        let foreign = tasks.par_iter().flat_map_iter(|loci| self.foreign_parents(loci));
        for parent in foreign.collect::<Vec<u32>>() {
            let ancestors = std::iter::successors(Some(parent), |&own| self.loci.get(own).parent);
            ancestors.take_while(|&ancestor| wanted.insert(ancestor)).for_each(drop);
        }
        let row = |index: u32| self.loci.get(index).crossing.row;
        let mut wanted = Vec::from_iter(wanted);
        wanted.sort_unstable_by_key(|&index| (row(index), index));
        // A site of the top chain starts a part of the tree that needs nothing of the others.
        let is_top = |index| self.table.sites[row(index) as usize].depth == 0;
        let parts = wanted.par_chunk_by(|&a, &b| row(a) == row(b) || !is_top(b));
        let parts =
            parts.map_init(|| Caller::new(self), |caller, loci| self.settle_part(loci, caller));
        parts.collect::<Vec<_>>().into_iter().try_fold(Nearest::new(), |mut all, part| {
            all.extend(part?);
            Ok(all)
        })
    }

    /// The parents of a task's loci that do not come earlier in it.
    fn foreign_parents(&self, loci: &[u32]) -> Vec<u32> {
        let (mut known, mut foreign) = (HashSet::new(), Vec::new());
        for locus in loci.iter().map(|&index| self.loci.get(index)) {
            foreign.extend(locus.parent.filter(|&parent| known.insert(parent)));
            if self.table.ends().has_children(locus.crossing.row) {
                known.insert(locus.index);
            }
        }
        foreign
    }

    fn settle_part(&self, loci: &[u32], caller: &mut Caller) -> Result<Nearest, VcfError> {
        let mut nearest = Nearest::new();
        for locus in loci.iter().map(|&index| self.loci.get(index)) {
            let mut outer = locus.parent.and_then(|parent| nearest[&parent].clone());
            // Only stars and the tags of the outermost record need all alleles.
            // If those cannot be made, its own task says so in its turn.
            if (self.rules.has_stars || self.rules.off_reference)
                && let Ok(outcome) = self.call_in(outer.as_ref(), &locus, caller)
            {
                if let Outcome::Record(record) = outcome {
                    outer = Some(self.as_outer(&record, outer.as_ref()));
                }
            } else if (outer.is_none() || self.rules.nested) && caller.has_record(&locus)? {
                let (contig, ends) = (locus.contig, self.ends_of(&locus));
                let nesting = nesting_in(outer.as_ref(), contig, [0; 2]);
                outer = Some(Outer { contig, ends, nesting, crossers: None });
            }
            nearest.insert(locus.index, outer);
        }
        Ok(nearest)
    }
}

/// Of a record on this contig and span.
fn nesting_in(outer: Option<&Outer>, contig: u32, span: [u64; 2]) -> Nesting {
    let Some(Outer { nesting, ends, contig: outer_contig, .. }) = outer else {
        return Nesting { level: 0, parent: None, contig_changes: 0, outermost: (contig, span) };
    };
    let is_same = contig == *outer_contig;
    Nesting {
        level: if is_same { nesting.level + 1 } else { 0 },
        parent: Some(*ends),
        contig_changes: nesting.contig_changes + u32::from(!is_same),
        outermost: nesting.outermost,
    }
}

/// Gives the star allele to those that cross the outer site and not this one.
fn add_star(record: &mut Record, outer: &[u32]) {
    let own = record.calls.crossers();
    let lacking = Vec::from_iter(outer.iter().copied().filter(|at| own.binary_search(at).is_err()));
    if !lacking.is_empty() {
        record.calls.add(&lacking, record.alleles.len() as u32);
        record.alleles.push(RecordAllele::Star);
    }
}
