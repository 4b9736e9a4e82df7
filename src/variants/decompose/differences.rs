//! The events of a block of loci: each haplotype's edits, and where it is missing.
//!
//! A haplotype is aligned in the outermost sites that it crosses. So a nested locus matters only to those
//! that cross none of the loci around it, such as a contig that ends inside them.

use std::collections::BTreeMap;
use std::ops::Range;

use fixedbitset::FixedBitSet;
use rayon::prelude::*;

use super::bases::ReferenceBases;
use super::events::{Event, EventKind, Events};
use super::left_align;
use crate::graph::Side;
use crate::haplotypes::{GenotypeReader, ranges};
use crate::variants::align::{Aligner, Edit, EditKind};
use crate::variants::caller::{Caller, Outcome};
use crate::variants::{Calls, Cohort, Locus, Record, RecordAllele, VcfError};

/// The alleles of a site with so many bases in all are shared among threads.
const SHARED_BASES: u64 = 1 << 14;
/// So many alleles are aligned before their edits are merged, which bounds the memory.
const ALLELES_FOR_THREAD: usize = 16;

/// `order` has each locus just before those inside it. Also returns who is called, and who is in conflict,
/// at each locus that is aligned.
pub fn of_block(
    cohort: &Cohort,
    bases: &ReferenceBases,
    order: &[u32],
    block: Range<usize>,
) -> Result<(Events, Vec<Calls>), VcfError> {
    let mut everyone = FixedBitSet::with_capacity(cohort.columns.place_count());
    everyone.insert_range(..);
    let mut scan = LocusScan {
        cohort,
        bases,
        caller: Caller::new(cohort),
        genotypes: cohort.genotypes.reader(),
        everyone,
        open: Vec::new(),
        closed: None,
        events: Events::default(),
        calls: Vec::new(),
        last_missing: None,
    };
    let locus_at = |at: usize| order.get(at).map(|&index| cohort.loci.get(index));
    if let Some(before) = block.start.checked_sub(1).and_then(locus_at) {
        scan.resume_after(before, locus_at(block.start))?;
    }
    for at in block {
        let next = locus_at(at + 1);
        scan.enter(cohort.loci.get(order[at]), next)?;
        scan.close_before(next);
    }
    Ok((scan.events, scan.calls))
}

struct OpenLocus {
    locus: Locus,
    /// The haplotypes that cross neither it nor any locus around it.
    uncrossed: FixedBitSet,
}

struct LocusScan<'a> {
    cohort: &'a Cohort<'a>,
    bases: &'a ReferenceBases<'a>,
    caller: Caller<'a>,
    genotypes: GenotypeReader<'a>,
    everyone: FixedBitSet,
    /// The loci around the present place, the outermost first.
    open: Vec<OpenLocus>,
    /// The last locus directly inside the innermost of those.
    closed: Option<OpenLocus>,
    events: Events,
    calls: Vec<Calls>,
    /// The index of the last event that is no edit.
    last_missing: Option<usize>,
}

impl LocusScan<'_> {
    /// Takes up the state in which the block before this one ended.
    fn resume_after(&mut self, last: Locus, next: Option<Locus>) -> Result<(), VcfError> {
        let parent = |locus: &Locus| locus.parent.map(|index| self.cohort.loci.get(index));
        let inside_out: Vec<Locus> = std::iter::successors(Some(last), parent).collect();
        for locus in inside_out.into_iter().rev() {
            let uncrossed = self.without_crossers(self.wanted().clone(), &locus)?;
            self.open.push(OpenLocus { locus, uncrossed });
        }
        self.close_before(next);
        (self.events, self.last_missing) = Default::default();
        Ok(())
    }

    /// The haplotypes that no open locus has settled.
    fn wanted(&self) -> &FixedBitSet {
        self.open.last().map_or(&self.everyone, |outer| &outer.uncrossed)
    }

    /// Nobody counts as crossing a locus for which the reference has no allele.
    fn without_crossers(
        &mut self,
        mut haplotypes: FixedBitSet,
        locus: &Locus,
    ) -> Result<FixedBitSet, VcfError> {
        let inside = locus.crossing.start.0..locus.crossing.end.0;
        if !haplotypes.is_clear()
            && locus.traversal.is_some()
            && !self.bases.has_jump(locus.contig, inside)
        {
            for range in self.genotypes.row(locus.genotype_row)?.crossers {
                haplotypes.remove_range(range.start as usize..range.end as usize);
            }
        }
        Ok(haplotypes)
    }

    fn enter(&mut self, locus: Locus, next: Option<Locus>) -> Result<(), VcfError> {
        let mut crossers = self.wanted().clone();
        let uncrossed = self.without_crossers(crossers.clone(), &locus)?;
        if !crossers.is_clear() {
            let first_child = next.filter(|next| next.parent == Some(locus.index));
            self.note_approach(&locus, &uncrossed, first_child)?;
            crossers.difference_with(&uncrossed);
        }
        if !crossers.is_clear() {
            self.compare(&locus, crossers)?;
        }
        self.open.push(OpenLocus { locus, uncrossed });
        self.closed = None;
        Ok(())
    }

    /// Closes the loci that do not hold the next.
    fn close_before(&mut self, next: Option<Locus>) {
        let parent = next.and_then(|next| next.parent);
        while let Some(left) = self.open.pop_if(|outer| Some(outer.locus.index) != parent) {
            let crossing = left.locus.crossing;
            let start = self.closed.as_ref().map_or(crossing.start, |last| last.locus.crossing.end);
            self.note(EventKind::Missing, &left.locus, start.0..crossing.end.0, &left.uncrossed);
            self.closed = Some(left);
        }
    }

    fn entry_start(&self, locus: &Locus) -> u64 {
        let entry = self.cohort.lengths.of(locus.crossing.entry.segment());
        locus.crossing.start.0.saturating_sub(entry.0)
    }

    /// Notes who is missing between the last locus and this one. A haplotype has the segment at which this
    /// one starts if it crosses a locus that adjoins that segment.
    fn note_approach(
        &mut self,
        locus: &Locus,
        uncrossed: &FixedBitSet,
        first_child: Option<Locus>,
    ) -> Result<(), VcfError> {
        let (entry_start, start) = (self.entry_start(locus), locus.crossing.start.0);
        let last = self.closed.as_ref().filter(|last| last.locus.contig == locus.contig);
        let outer_start = self.open.last().map_or(0, |outer| outer.locus.crossing.start.0);
        let reached = last.map_or(outer_start, |last| last.locus.crossing.end.0);
        let mut lacking = uncrossed.clone();
        if let Some(last) = last.filter(|_| reached == entry_start) {
            lacking.intersect_with(&last.uncrossed);
        }
        if let Some(child) = first_child.filter(|child| self.entry_start(child) == start) {
            lacking = self.without_crossers(lacking, &child)?;
        }
        if reached < entry_start {
            // Others' edits of the locus around may lie here.
            if self.open.last().is_some_and(|outer| !outer.uncrossed.is_full()) {
                let wanted = self.wanted().clone();
                self.note(EventKind::Uncompared, locus, reached..entry_start, &wanted);
            }
            self.note(EventKind::Missing, locus, reached..entry_start, uncrossed);
        }
        self.note(EventKind::Missing, locus, entry_start..start, &lacking);
        if first_child.is_some() {
            self.note(EventKind::Missing, locus, start..start, uncrossed);
        }
        Ok(())
    }

    /// Adds an event that is no edit, or lengthens the last such.
    fn note(
        &mut self,
        kind: EventKind,
        locus: &Locus,
        bases: Range<u64>,
        haplotypes: &FixedBitSet,
    ) {
        if haplotypes.is_clear() {
            return;
        }
        let haplotypes = || haplotypes.ones().map(|haplotype| haplotype as u32);
        let bases = bases.start.min(bases.end)..bases.end;
        if let Some(index) = self.last_missing
            && let last = &self.events.list[index]
            && (last.kind(), last.contig, last.end) == (kind, locus.contig, bases.start)
            && self.events.haplotypes(last).iter().copied().eq(haplotypes())
        {
            self.events.list[index].end = bases.end;
        } else {
            self.last_missing = Some(self.events.list.len());
            self.events.push(Event::new(kind, locus.contig, locus.index, bases), &[], haplotypes());
        }
    }

    /// Adds the events of some haplotypes that cross a locus.
    fn compare(&mut self, locus: &Locus, mut crossers: FixedBitSet) -> Result<(), VcfError> {
        let Outcome::Record(Record { alleles, mut calls, .. }) = self.caller.call(locus)? else {
            return Ok(());
        };
        self.cohort.require_place(locus)?;
        if locus.parent.is_some() {
            let is_wanted = |haplotype: &u32| crossers.contains(*haplotype as usize);
            calls.called = ranges(calls.called.iter().cloned().flatten().filter(is_wanted));
            calls.alternatives.retain(|(haplotype, _)| is_wanted(haplotype));
            calls.conflicts.retain(is_wanted);
        }
        calls.alternatives.sort_unstable_by_key(|&(_, allele)| allele);
        for range in &calls.called {
            crossers.remove_range(range.start as usize..range.end as usize);
        }
        // Those that are left are in conflict, or jump.
        let inside = locus.crossing.start.0..locus.crossing.end.0;
        self.note(EventKind::Missing, locus, inside.clone(), &crossers);

        let Differences { edits, with_gaps } = self.align(&alleles, &calls.alternatives);
        // Beside a gap in an assembly, an indel's place is in doubt. None moves into or out of its site.
        self.note(EventKind::Missing, locus, inside.start..inside.start, &with_gaps);
        for (edit, carriers) in edits {
            self.add_edit(locus, &edit, carriers, !with_gaps.is_clear());
        }
        self.note(EventKind::Missing, locus, inside.end..inside.end, &with_gaps);
        if alleles.len() > 1 {
            self.calls.push(calls);
        }
        Ok(())
    }

    /// `carried` has haplotypes with their alleles, by allele.
    fn align(&self, alleles: &[RecordAllele], carried: &[(u32, u32)]) -> Differences {
        let Cohort { sequences, lengths, .. } = self.cohort;
        let aligner = Aligner::new(inner_steps(&alleles[0]), sequences, lengths);
        let has_gap = |allele: &RecordAllele| {
            inner_steps(allele).iter().any(|step| sequences.of(step.segment()).contains(&b'N'))
        };
        let reference_has_gap = has_gap(&alleles[0]);
        let align = |carriers: &&[(u32, u32)]| {
            let allele = &alleles[carriers[0].1 as usize];
            (aligner.edits(inner_steps(allele)), reference_has_gap || has_gap(allele))
        };
        let is_shared = alleles.iter().map(RecordAllele::length).sum::<u64>() >= SHARED_BASES;
        let by_allele: Vec<&[(u32, u32)]> = carried.chunk_by(|a, b| a.1 == b.1).collect();
        let mut found = Differences::default();
        for batch in by_allele.chunks(ALLELES_FOR_THREAD * rayon::current_num_threads()) {
            let aligned: Vec<_> = if is_shared {
                batch.par_iter().with_max_len(1).map(align).collect()
            } else {
                batch.iter().map(align).collect()
            };
            for (carriers, (edits, has_gap)) in batch.iter().zip(aligned) {
                let carriers = carriers.iter().map(|&(haplotype, _)| haplotype);
                for edit in edits {
                    found.edits.entry(edit).or_default().extend(carriers.clone());
                }
                if has_gap {
                    found.with_gaps.extend(carriers.map(|haplotype| haplotype as usize));
                }
            }
        }
        found
    }

    fn add_edit(&mut self, locus: &Locus, edit: &Edit, carriers: Vec<u32>, site_has_n: bool) {
        let offset = locus.crossing.start.0;
        let lost = offset + edit.start as u64..offset + edit.end as u64;
        let mut event =
            Event::new(EventKind::Edit(edit.kind), locus.contig, locus.index, lost.clone());
        let mut reader = self.bases.reader(locus.contig);
        let has_n = site_has_n
            && edit.kind != EditKind::Inversion
            && (edit.bases.contains(&b'N') || lost.clone().any(|at| reader.get(at) == b'N'));
        // Only an empty first segment leaves an edit with no base before it.
        if has_n || (event.is_anchored() && lost.start == 0) {
            let missing = Event::new(EventKind::Missing, locus.contig, locus.index, lost);
            return self.events.push(missing, &[], carriers);
        }
        event.leftmost = left_align::leftmost(&event, &edit.bases, self.bases);
        self.events.push(event, &edit.bases, carriers);
    }
}

#[derive(Default)]
struct Differences {
    /// Each with its carriers.
    edits: BTreeMap<Edit, Vec<u32>>,
    /// The haplotypes that differ from the reference, where either has an `N`.
    with_gaps: FixedBitSet,
}

fn inner_steps(allele: &RecordAllele) -> &[Side] {
    allele.steps().map_or(&[], |steps| &steps[1..steps.len() - 1])
}
