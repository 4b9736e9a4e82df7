//! From sites to single variants: one left-aligned record for each distinct edit.
//!
//! ```text
//! blocks of loci ─→ differences: align each allele once ─→ Events, outside memory
//! tasks of blocks ─→ left_align ─→ records: merge, and genotype ─→ Records
//! ```
//!
//! An indel may move left over any number of sites. So all are aligned before the first record is made,
//! and blocks whose events overlap are then one task.

mod bases;
mod differences;
mod events;
mod left_align;
mod records;

use std::ops::Range;
use std::sync::Mutex;

use hashbrown::HashMap;
use rayon::prelude::*;

use self::bases::ReferenceBases;
use self::events::{ContigPosition, Events, StoredEvents};
use super::{Cohort, Record, Summary, Task, Tasks, VcfError};
use crate::graph::paths::Reference;
use crate::support::{Context, Spill, locked, unlocked};

/// All haplotypes' differences from the reference, ready to be made into records.
pub struct Decomposition<'a> {
    bases: ReferenceBases<'a>,
    spill: Spill,
    blocks: Vec<StoredEvents>,
    /// The conflicts in the sites that were aligned.
    conflicts: Summary,
    /// For a locus whose site the reference crosses several times, which crossing it is and of how many.
    copies: HashMap<u32, (u64, u64)>,
}

impl<'a> Decomposition<'a> {
    pub fn new(
        cohort: &Cohort<'a>,
        reference: &'a Reference,
        context: Context,
    ) -> Result<Self, VcfError> {
        context.stage("align");
        let Cohort { loci, lengths, sequences, table, .. } = cohort;
        let bases = ReferenceBases::new(reference, &loci.contigs, lengths, sequences);
        let order = &loci.order;
        context.observer.expect_items(order.len() as u64);
        let (spill, size) = (Spill::new(context.held_bytes), context.sites_in_block.max(1));
        let conflicts = Mutex::new(Summary::new(cohort.columns.place_count()));
        // A block first goes through the loci around its start, so it is at least as long as those are many.
        let depth = |at: usize| table.sites[loci.get(order[at]).crossing.row as usize].depth;
        let after = |before: &Range<usize>| {
            let length = size.max(depth(before.end.checked_sub(1)?) as usize);
            Some(before.end..order.len().min(before.end + length)).filter(|next| !next.is_empty())
        };
        let blocks = Vec::from_iter(std::iter::successors(Some(0..order.len().min(size)), after));
        let blocks = blocks.into_par_iter().with_max_len(1).map(|block| {
            let (events, calls) = differences::of_block(cohort, &bases, order, block.clone())?;
            let stored = events.store(&spill);
            let mut conflicts = locked(&conflicts);
            calls.iter().for_each(|calls| conflicts.add_conflicts(calls));
            context.observer.advance(block.len() as u64);
            Ok(stored)
        });
        // The first error is the same on any number of threads.
        let blocks: Vec<Result<_, VcfError>> = blocks.collect();
        let blocks: Vec<Option<_>> = blocks.into_iter().collect::<Result<_, _>>()?;
        spill.check()?;
        let blocks = blocks.into_iter().flatten().collect();
        Ok(Decomposition {
            bases,
            spill,
            blocks,
            conflicts: unlocked(conflicts),
            copies: copies(cohort),
        })
    }

    /// The summary starts anew, and each task adds its records.
    pub fn tasks<'t>(
        &'t self,
        cohort: &'t Cohort,
        summary: &'t Mutex<Summary>,
        context: Context<'t>,
    ) -> Tasks<'t> {
        *locked(summary) = self.conflicts.clone();
        context.observer.expect_items(self.blocks.len() as u64);
        let runs = separate_runs(self.blocks.iter().map(|block| block.extent.clone()));
        Box::new(runs.into_iter().map(move |run| -> Task<'t> {
            context.observer.advance(run.len() as u64);
            Box::new(move || {
                let (records, too_long) = self.records(cohort, &self.blocks[run])?;
                locked(summary).add(&records, &too_long, 0);
                Ok(records)
            })
        }))
    }

    /// Also returns the length of each edit that a limit leaves out.
    fn records(
        &self,
        cohort: &Cohort,
        blocks: &[StoredEvents],
    ) -> Result<(Vec<Record>, Vec<u64>), VcfError> {
        let mut events = Events::default();
        blocks.iter().try_for_each(|block| events.load(block, &self.spill))?;
        let events = left_align::shifted(events, cohort.columns.place_count());
        let mut records = records::of_events(&events, cohort, &self.bases, &self.copies);
        if let Some(region) = &cohort.region {
            records.retain(|record| record.start < region.end && record.span().end > region.start);
        }
        let mut too_long = Vec::new();
        records.retain(|record| {
            let [reference, other] = match record.structural_variant() {
                Some(("INV", stretch)) => [stretch as u64; 2],
                _ => [0, 1].map(|allele| record.alleles[allele].length()),
            };
            let longest = reference.max(other);
            let Cohort { rules, .. } = cohort;
            let fits = longest <= rules.longest_allele && reference <= rules.longest_reference;
            too_long.extend((!fits).then_some(longest));
            fits
        });
        Ok((records, too_long))
    }
}

/// Cuts a list of extents into the most runs such that each lies wholly before the next.
fn separate_runs(extents: impl Iterator<Item = Range<ContigPosition>>) -> Vec<Range<usize>> {
    let mut runs: Vec<(Range<usize>, ContigPosition)> = Vec::new();
    for (index, extent) in extents.enumerate() {
        let (mut first, mut end) = (index, extent.end);
        while let Some((earlier, earlier_end)) = runs.pop_if(|(_, end)| *end > extent.start) {
            (first, end) = (earlier.start, end.max(earlier_end));
        }
        runs.push((first..index + 1, end));
    }
    runs.into_iter().map(|(run, _)| run).collect()
}

fn copies(Cohort { table, .. }: &Cohort) -> HashMap<u32, (u64, u64)> {
    let mut by_row: HashMap<u32, Vec<usize>> = HashMap::new();
    for (index, crossing) in table.crossings.iter().enumerate() {
        if let Some(first) = table.first_index(crossing.row).filter(|&first| first != index) {
            by_row.entry(crossing.row).or_insert_with(|| vec![first]).push(index);
        }
    }
    let numbered = by_row.values().flat_map(|loci| {
        loci.iter().zip(0..).map(|(&locus, copy)| (locus as u32, (copy, loci.len() as u64)))
    });
    numbered.collect()
}
