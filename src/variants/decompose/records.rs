//! Makes one record of all events that are the same edit, and finds who lacks the base at its `POS`.

use hashbrown::HashMap;

use super::bases::ReferenceBases;
use super::events::{ContigPosition, Event, EventKind, Events};
use crate::haplotypes::{HaplotypeRanges, ranges};
use crate::variants::align::EditKind;
use crate::variants::{Calls, Cohort, EditTags, Record, RecordAllele};

fn first_base(event: &Event) -> ContigPosition {
    (event.contig, event.start - u64::from(event.is_anchored()))
}

/// `copies` has, for a locus whose site has several, which it is and of how many.
pub fn of_events(
    events: &Events,
    cohort: &Cohort,
    reference: &ReferenceBases,
    copies: &HashMap<u32, (u64, u64)>,
) -> Vec<Record> {
    let edits = events.list.iter().filter_map(|event| match event.kind() {
        EventKind::Edit(kind) => Some((kind, event)),
        _ => None,
    });
    let mut edits: Vec<(EditKind, &Event)> = edits.collect();
    let key = |&(kind, event): &(EditKind, &Event)| {
        (first_base(event), kind, event.end, events.bases(event))
    };
    edits.sort_by_key(key);
    let mut absences = Absences::new(events, cohort.columns.place_count());
    let mut counts: HashMap<u32, u64> = HashMap::new();
    let records = edits.chunk_by(|a, b| key(a) == key(b)).map(|alike| {
        let (kind, event) = alike[0];
        let (contig, start) = first_base(event);
        let carriers = alike.iter().flat_map(|(_, event)| events.haplotypes(event));
        let mut alternatives = Vec::from_iter(carriers.map(|&haplotype| (haplotype, 1)));
        if alike.len() > 1 {
            // Sites with no base between them may each give a haplotype the same edit.
            alternatives.sort_unstable();
            alternatives.dedup();
        }
        let called = absences.called((contig, start), &alternatives);

        // The copies of a site take turns at its numbers, so that no two share an ID.
        let (copy, turn) = copies.get(&event.locus).copied().unwrap_or((0, 1));
        let count = counts.entry(event.locus).or_default();
        let number = *count * turn + copy + 1;
        *count += 1;
        let locus = cohort.loci.get(event.locus);
        Record {
            contig,
            start,
            row: locus.crossing.row,
            ends: cohort.ends_of(&locus),
            alleles: alleles(event, events.bases(event), reference),
            calls: Calls { called, alternatives, conflicts: Vec::new() },
            nesting: None,
            edit: Some(EditTags { kind, number, end: event.end }),
        }
    });
    records.collect()
}

fn alleles(event: &Event, gained: &[u8], reference: &ReferenceBases) -> Vec<RecordAllele> {
    let (contig, start) = first_base(event);
    let mut reader = reference.reader(contig);
    if event.kind() == EventKind::Edit(EditKind::Inversion) {
        return vec![RecordAllele::Bases(vec![reader.get(start)]), RecordAllele::Inversion];
    }
    let lost: Vec<u8> = (start..event.end).map(|position| reader.get(position)).collect();
    let gained = [&lost[..usize::from(event.is_anchored())], gained].concat();
    vec![RecordAllele::Bases(lost), RecordAllele::Bases(gained)]
}

/// Knows who has no base at a place, for places that ascend.
struct Absences<'a> {
    /// Where haplotypes start or stop lacking bases. The next is the last.
    changes: Vec<(ContigPosition, i32, &'a [u32])>,
    /// For each haplotype, the events that take its base here.
    depths: Vec<i32>,
    /// Those for which there is none.
    present: HaplotypeRanges,
}

impl<'a> Absences<'a> {
    fn new(events: &'a Events, haplotypes: usize) -> Self {
        let mut changes = Vec::new();
        for event in &events.list {
            let keeps_bases =
                matches!(event.kind(), EventKind::Edit(EditKind::Snp | EditKind::Inversion));
            if !keeps_bases && event.start < event.end {
                changes.push(((event.contig, event.start), 1, events.haplotypes(event)));
                changes.push(((event.contig, event.end), -1, events.haplotypes(event)));
            }
        }
        changes.sort_unstable_by_key(|&(place, ..)| std::cmp::Reverse(place));
        Absences { changes, depths: vec![0; haplotypes], present: ranges(0..haplotypes as u32) }
    }

    /// The haplotypes that have a base at a place, and the carriers of an edit there.
    fn called(&mut self, place: ContigPosition, carriers: &[(u32, u32)]) -> HaplotypeRanges {
        let mut has_changed = false;
        while let Some((_, change, haplotypes)) = self.changes.pop_if(|next| next.0 <= place) {
            haplotypes.iter().for_each(|&haplotype| self.depths[haplotype as usize] += change);
            has_changed = true;
        }
        if has_changed {
            self.present = zeros(&self.depths);
        }
        if carriers.iter().all(|&(haplotype, _)| self.depths[haplotype as usize] == 0) {
            return self.present.clone();
        }
        let mut depths = self.depths.clone();
        carriers.iter().for_each(|&(haplotype, _)| depths[haplotype as usize] = 0);
        zeros(&depths)
    }
}

fn zeros(depths: &[i32]) -> HaplotypeRanges {
    ranges((0..).zip(depths).filter(|&(_, &depth)| depth == 0).map(|(haplotype, _)| haplotype))
}
