//! Moves each indel as far left as it goes.
//!
//! How far that is depends on the reference alone, unless a carrier has another event within reach. The
//! indel then stops a base short of it, and so becomes several events.

use super::bases::ReferenceBases;
use super::events::{Event, EventKind, Events};
use crate::variants::align::EditKind;

/// Where an edit would start if nothing stopped it. It keeps a base before it.
pub fn leftmost(event: &Event, gained: &[u8], reference: &ReferenceBases) -> u64 {
    let Event { contig, start, end, .. } = *event;
    match event.kind() {
        EventKind::Edit(EditKind::Insertion) => {
            let (mut reader, length) = (reference.reader(contig), gained.len() as u64);
            let passed = (1..start).rev().map(|position| reader.get(position));
            match passed.zip(gained.iter().rev()).take_while(|(a, b)| a == *b).count() as u64 {
                shift if shift < length => start - shift,
                _ => reference.repeat_start(contig, start - length, length),
            }
        }
        EventKind::Edit(EditKind::Deletion) => reference.repeat_start(contig, start, end - start),
        _ => start,
    }
}

/// What stops one haplotype's next indel.
#[derive(Clone, Copy, Default)]
struct Stops {
    /// The furthest end of its events, or the start of the inversion that it is in.
    last: u64,
    inversion_end: u64,
}

impl Stops {
    fn start_of(self, event: &Event) -> u64 {
        let is_past_inversion = event.start >= self.inversion_end;
        let stop = self.last.max(if is_past_inversion { self.inversion_end } else { 0 });
        event.leftmost.max(stop.saturating_add(1)).min(event.start)
    }
}

/// The events with their indels moved. Some may then be alike.
pub fn shifted(events: Events, haplotypes: usize) -> Events {
    let (mut shifted, mut stops) = (Events::default(), vec![Stops::default(); haplotypes]);
    let (mut by_start, mut rotated) = (Vec::new(), Vec::new());
    for on_contig in events.list.chunk_by(|a, b| a.contig == b.contig) {
        stops.fill(Stops::default());
        for event in on_contig {
            let (carriers, bases) = (events.haplotypes(event), events.bases(event));
            if event.leftmost == event.start {
                shifted.push(*event, bases, carriers.iter().copied());
                note(event, carriers.iter().copied(), &mut stops);
                continue;
            }
            by_start.clear();
            by_start.extend(carriers.iter().map(|&own| (stops[own as usize].start_of(event), own)));
            by_start.sort_by_key(|&(start, _)| start);
            for alike in by_start.chunk_by(|a, b| a.0 == b.0) {
                let (mut moved, shift) = (*event, event.start - alike[0].0);
                moved.start -= shift;
                moved.end -= shift;
                bases.clone_into(&mut rotated);
                rotated.rotate_right((shift as usize).checked_rem(bases.len()).unwrap_or(0));
                let carriers = alike.iter().map(|&(_, haplotype)| haplotype);
                shifted.push(moved, &rotated, carriers.clone());
                note(&moved, carriers, &mut stops);
            }
        }
    }
    shifted
}

fn note(event: &Event, haplotypes: impl Iterator<Item = u32>, stops: &mut [Stops]) {
    match event.kind() {
        EventKind::Uncompared => {}
        EventKind::Edit(EditKind::Inversion) => {
            let inside = Stops { last: event.start, inversion_end: event.end };
            haplotypes.for_each(|haplotype| stops[haplotype as usize] = inside);
        }
        _ => haplotypes.for_each(|haplotype| {
            let last = &mut stops[haplotype as usize].last;
            *last = event.end.max(*last);
        }),
    }
}
