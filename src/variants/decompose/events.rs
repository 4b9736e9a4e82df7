//! What some haplotypes have in one stretch of the reference, in flat arrays that can be put aside.

use std::io;
use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use crate::support::Spill;
use crate::variants::align::EditKind;

/// A contig, and a position on it that is counted from 0.
pub type ContigPosition = (u32, u64);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum EventKind {
    Edit(EditKind),
    /// The haplotypes are missing here, and none of their indels moves past.
    Missing,
    /// They are missing here, since they are not compared. Their indels may move past.
    Uncompared,
}

impl EventKind {
    const ALL: [EventKind; 7] = [
        EventKind::Edit(EditKind::Snp),
        EventKind::Edit(EditKind::Insertion),
        EventKind::Edit(EditKind::Deletion),
        EventKind::Edit(EditKind::Complex),
        EventKind::Edit(EditKind::Inversion),
        EventKind::Missing,
        EventKind::Uncompared,
    ];
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Event {
    pub start: u64,
    pub end: u64,
    /// Where it would start if it moved left as far as the reference allows.
    pub leftmost: u64,
    pub contig: u32,
    /// The locus that it comes from.
    pub locus: u32,
    kind: usize,
    /// Where its haplotypes and its gained bases are in their arrays.
    haplotypes: [usize; 2],
    bases: [usize; 2],
}

impl Event {
    pub fn new(
        kind: EventKind,
        contig: u32,
        locus: u32,
        Range { start, end }: Range<u64>,
    ) -> Event {
        let kind = EventKind::ALL.iter().position(|&own| own == kind).expect("all are listed");
        Event { start, end, leftmost: start, contig, locus, kind, ..Event::zeroed() }
    }

    pub fn kind(&self) -> EventKind {
        EventKind::ALL[self.kind]
    }

    /// Whether its record has the base before it in front.
    pub fn is_anchored(&self) -> bool {
        use EditKind::{Deletion, Insertion, Inversion};
        matches!(self.kind(), EventKind::Edit(Insertion | Deletion | Inversion))
    }
}

/// The events of any one haplotype are in the order of the reference.
#[derive(Default)]
pub struct Events {
    pub list: Vec<Event>,
    haplotypes: Vec<u32>,
    bases: Vec<u8>,
}

/// Where some events were put aside.
pub struct StoredEvents {
    /// All that their records and missing calls may touch.
    pub extent: Range<ContigPosition>,
    arrays: [Range<u64>; 3],
}

/// Appends to an array, and returns where.
fn append<T>(array: &mut Vec<T>, values: impl IntoIterator<Item = T>) -> [usize; 2] {
    let start = array.len();
    array.extend(values);
    [start, array.len()]
}

impl Events {
    pub fn push(&mut self, event: Event, bases: &[u8], haplotypes: impl IntoIterator<Item = u32>) {
        let haplotypes = append(&mut self.haplotypes, haplotypes);
        let bases = append(&mut self.bases, bases.iter().copied());
        self.list.push(Event { haplotypes, bases, ..event });
    }

    pub fn haplotypes(&self, event: &Event) -> &[u32] {
        &self.haplotypes[event.haplotypes[0]..event.haplotypes[1]]
    }

    pub fn bases(&self, event: &Event) -> &[u8] {
        &self.bases[event.bases[0]..event.bases[1]]
    }

    /// Puts them aside, unless there are none.
    pub fn store(&self, spill: &Spill) -> Option<StoredEvents> {
        let first = |event: &Event| event.leftmost - u64::from(event.is_anchored());
        let start = self.list.iter().map(|event| (event.contig, first(event))).min()?;
        let end = self.list.iter().map(|event| (event.contig, event.end)).max()?;
        let arrays = [
            bytemuck::cast_slice(&self.list),
            bytemuck::cast_slice(&self.haplotypes),
            &self.bases[..],
        ];
        Some(StoredEvents { extent: start..end, arrays: arrays.map(|bytes| spill.put(bytes)) })
    }

    /// Appends those that were put aside.
    pub fn load(&mut self, stored: &StoredEvents, spill: &Spill) -> io::Result<()> {
        let [list, haplotypes, bases] = &stored.arrays;
        let [first, haplotypes_before, bases_before] =
            [self.list.len(), self.haplotypes.len(), self.bases.len()];
        spill.append_to(list, &mut self.list)?;
        spill.append_to(haplotypes, &mut self.haplotypes)?;
        spill.append_to(bases, &mut self.bases)?;
        for event in &mut self.list[first..] {
            event.haplotypes = event.haplotypes.map(|index| index + haplotypes_before);
            event.bases = event.bases.map(|index| index + bases_before);
        }
        Ok(())
    }
}
