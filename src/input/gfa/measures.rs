//! What the first reading notes of `S` and `L` lines: lengths, sequences, rGFA tags and overlaps.

use std::collections::BTreeMap;
use std::ops::Range;

use hashbrown::HashMap;
use rayon::prelude::*;

use super::GfaNotes;
use super::record::{self, SegmentBody};
use crate::graph::paths::StableSegment;
use crate::graph::{Lengths, NameList, Overlap, Overlaps, Segment, Sequences};
use crate::input::depths::Depth;
use crate::input::format::Plan;
use crate::input::naming::Named;
use crate::input::text::{Fields, Line, is_tag};
use crate::support::{NONE, number};

/// A segment of an rGFA sequence, its offset, and whether its rank is 0.
type Tagged = (usize, u64, bool);

/// One chunk's notes. Segments and links are known by their places among the chunk's.
#[derive(Default)]
pub struct Measures {
    /// [`NONE`] where it is unknown, or is among the long ones.
    lengths: Vec<u32>,
    long: Vec<(usize, u64)>,
    /// The sequences, if they are wanted.
    bases: NameList,
    /// For each segment, if they are wanted.
    pub depths: Vec<Option<Depth>>,
    /// Runs of segments of one rGFA sequence.
    stable: Vec<(Vec<u8>, Vec<Tagged>)>,
    /// Runs of links with one overlap.
    overlaps: Vec<(Overlap, Range<u32>)>,
}

impl Measures {
    /// Takes what follows the name of a usual `S` line, unless that needs a closer look.
    #[inline(always)]
    pub fn add_usual_segment(&mut self, rest: Line, plan: Plan) -> Option<()> {
        const STATED: &[u8] = b"*\tLN:i:";
        let (length, bases) = match rest.text() {
            _ if plan.depths => return None,
            [b'A'..=u8::MAX, ..] => {
                before_plain_tags(rest).map(|bases| (bases.len() as u64, bases))?
            }
            text if text.starts_with(STATED) => {
                (number(before_plain_tags(rest.after(STATED.len()))?)?, &[][..])
            }
            _ => return None,
        };
        self.add_bases(Some(length), bases, plan.sequences);
        Some(())
    }

    /// The same for what follows the signs of an `L` line.
    #[inline(always)]
    pub fn add_usual_link(&mut self, rest: &[u8]) -> Option<()> {
        self.add_overlap(match rest {
            b"0M" | [b'0', b'M', b'\t', ..] => Overlap::default(),
            [tens @ b'0'..=b'9', ones @ b'0'..=b'9', b'M'] => {
                Overlap([u32::from(10 * (tens - b'0') + (ones - b'0')); 2])
            }
            b"" | b"*" => Overlap::UNSTATED,
            [b'0'..=b'9', ..] => record::overlap(Fields::new(rest).next()?),
            _ => return None,
        });
        Some(())
    }

    pub fn add_segment(&mut self, rest: Fields, plan: Plan) {
        let body = SegmentBody::parse(rest);
        if let Some(name) = body.tags.get(b"SN:Z:")
            && let Some(offset) = body.tags.number(b"SO:i:")
        {
            let entry = (self.lengths.len(), offset, body.tags.number(b"SR:i:") == Some(0));
            match self.stable.last_mut() {
                Some((last, run)) if last == name => run.push(entry),
                _ => self.stable.push((name.to_vec(), vec![entry])),
            }
        }
        if plan.depths {
            self.depths.push(Depth::of_tags(body.tags));
        }
        self.add_bases(body.bases(), body.sequence.unwrap_or_default(), plan.sequences);
    }

    #[inline(always)]
    fn add_bases(&mut self, length: Option<u64>, bases: &[u8], keeps_bases: bool) {
        if let Some(long) = length.filter(|&length| length >= u64::from(NONE)) {
            self.long.push((self.lengths.len(), long));
        }
        self.lengths.push(length.and_then(|length| length.try_into().ok()).unwrap_or(NONE));
        if keeps_bases {
            self.bases.push_with(|all| all.extend_from_slice(bases));
        }
    }

    #[inline(always)]
    pub fn add_overlap(&mut self, overlap: Overlap) {
        match self.overlaps.last_mut() {
            Some((last, run)) if *last == overlap => run.end += 1,
            last => {
                let link = last.map_or(0, |(_, run)| run.end);
                self.overlaps.push((overlap, link..link + 1));
            }
        }
    }
}

/// The first word, if it is no tag and only tags follow, of which none may be a text such as rGFA's `SN`.
#[inline(always)]
fn before_plain_tags(line: Line<'_>) -> Option<&[u8]> {
    let (word, tags) = line.text().split_at(line.first_blank());
    let are_plain = tags.is_empty() || is_tag(&tags[1..]) && memchr::memchr(b'Z', tags).is_none();
    (are_plain && line.onward.get(2) != Some(&b':')).then_some(word)
}

/// Of two lengths for one segment, the greater stays. If there are such, one thread sees to that.
pub fn lengths(named: &Named<GfaNotes>) -> Lengths {
    let (mut lengths, repeats) = (Lengths::unknown(named.names.len()), named.has_repeats());
    let set = |segment, bases| {
        if !repeats || lengths.of(segment).known() < Some(bases) {
            lengths.set(segment, bases);
        }
    };
    let in_task = if repeats { usize::MAX } else { 1 };
    named.chunks.par_iter().with_min_len(in_task).with_max_len(in_task).for_each(|chunk| {
        let (notes, mut index) = (&chunk.notes.measures, 0);
        let mut long = notes.long.iter().peekable();
        named.segments(chunk).for_each(|segment| {
            if notes.lengths[index] != NONE {
                set(segment, notes.lengths[index].into());
            } else if let Some(&(_, bases)) = long.next_if(|&&(at, _)| at == index) {
                set(segment, bases);
            }
            index += 1;
        });
    });
    lengths.overlaps = overlaps(named);
    lengths
}

/// The commonest overlap is kept once, and the others link by link. A link that is written several times
/// has the first overlap that is stated.
fn overlaps(named: &Named<GfaNotes>) -> Overlaps {
    let runs = named.chunks.iter().flat_map(|chunk| {
        chunk.notes.measures.overlaps.iter().map(move |(overlap, links)| (*overlap, chunk, links))
    });
    let mut counts: HashMap<Overlap, usize> = HashMap::new();
    for (overlap, _, links) in runs.clone() {
        *counts.entry(overlap).or_default() += links.len();
    }
    let even = counts.into_iter().filter(|(overlap, _)| *overlap == overlap.reversed());
    let (usual, _) = even.max_by_key(|&(overlap, count)| (count, overlap)).unwrap_or_default();
    let mut overlaps = Overlaps::new(usual);
    let unstated = runs.clone().filter(|&(overlap, ..)| overlap == Overlap::UNSTATED);
    let stated = runs.filter(|&(overlap, ..)| overlap != Overlap::UNSTATED);
    for (overlap, chunk, links) in unstated.chain(stated.rev()) {
        if overlap != usual || !overlaps.are_all_usual() {
            links.clone().for_each(|link| overlaps.set(named.link(chunk, link as usize), overlap));
        }
    }
    overlaps
}

/// A segment that is defined again with a greater length has no sequence but one of that length.
pub fn sequences(named: &Named<GfaNotes>, lengths: &Lengths) -> Sequences {
    if named.defines_in_order() {
        let lists = named.chunks.iter().map(|chunk| &chunk.notes.measures.bases);
        return Sequences(NameList::concatenated(lists));
    }
    let all = named.segments_with(|notes| notes.measures.bases.iter());
    let fitting = all.filter(|&(segment, bases)| lengths.of(segment).0 == bases.len() as u64);
    Sequences::gather(named.names.len(), fitting)
}

pub fn stable(named: &Named<GfaNotes>) -> BTreeMap<Vec<u8>, Vec<StableSegment>> {
    let mut all: BTreeMap<Vec<u8>, Vec<StableSegment>> = BTreeMap::new();
    for chunk in named.chunks.iter().filter(|chunk| !chunk.notes.measures.stable.is_empty()) {
        let segments: Vec<Segment> = named.segments(chunk).collect();
        for (name, run) in &chunk.notes.measures.stable {
            let run = run.iter().map(|&(index, offset, has_rank_zero)| StableSegment {
                offset,
                segment: segments[index],
                has_rank_zero,
            });
            all.entry(name.clone()).or_default().extend(run);
        }
    }
    for segments in all.values_mut() {
        segments.sort_unstable();
        segments.dedup();
    }
    all
}
