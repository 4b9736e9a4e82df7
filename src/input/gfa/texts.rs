//! The records of some segments and of the links among them.

use fixedbitset::FixedBitSet;

use super::record::{GfaRecord, SegmentBody, overlap};
use crate::graph::{Link, NameIndex, Overlap, Segment};
use crate::input::error::Failure;
use crate::input::format::{LinkText, SegmentText, Texts};
use crate::input::path_source::Reading;
use crate::input::text::{Line, Need, Tags, scan};

/// What one chunk holds.
#[derive(Default)]
struct Found {
    segments: Vec<(Segment, SegmentText)>,
    links: Vec<(Link, LinkText)>,
}

struct Wanted<'a> {
    is_gfa1: bool,
    index: NameIndex<'a>,
    members: FixedBitSet,
}

pub fn read(is_gfa1: bool, reading: Reading, segments: &[Segment]) -> Result<Texts, Failure> {
    let mut members = FixedBitSet::with_capacity(reading.graph.segment_count());
    segments.iter().for_each(|segment| members.insert(segment.index()));
    let wanted = Wanted { is_gfa1, index: reading.graph.index(), members };
    let need = |start: &[u8]| match GfaRecord::parse(start, is_gfa1) {
        Ok(GfaRecord::Path(_)) => Need::Nothing,
        _ => Need::Whole,
    };
    let scanned = reading.read(|content| {
        scan(content.body, &need, reading.context, |lines, _| {
            let mut found = Found::default();
            lines.try_for_each(|line| wanted.read(line, &mut found)).map(|()| found)
        })
    })?;
    // Of two records for one segment or link the first stays, unless only a later one has an overlap.
    let is_stated = |text: &LinkText| overlap(&text.overlap) != Overlap::UNSTATED;
    let mut texts = Texts::default();
    for (_, Found { segments, links }) in scanned.chunks.into_iter().rev() {
        texts.segments.extend(segments.into_iter().rev());
        for (link, text) in links.into_iter().rev() {
            if is_stated(&text) || !texts.links.get(&link).is_some_and(is_stated) {
                texts.links.insert(link, text);
            }
        }
    }
    Ok(texts)
}

impl Wanted<'_> {
    fn member(&self, name: &[u8]) -> Option<Segment> {
        self.index.find(name).filter(|segment| self.members.contains(segment.index()))
    }

    fn read(&self, line: Line, found: &mut Found) -> Result<(), Failure> {
        if let [b'S' | b'L', b'\t', rest @ ..] = line.onward
            && let Some((segment, [b'\t', ..])) = self.index.scan(rest)
            && !self.members.contains(segment.index())
        {
            return Ok(());
        }
        let copy = |tags: Tags| tags.map(<[u8]>::to_vec).collect();
        match GfaRecord::parse(line.text(), self.is_gfa1)? {
            GfaRecord::Segment(name, rest) => {
                found.segments.extend(self.member(name).map(|segment| {
                    let body = SegmentBody::parse(rest);
                    let sequence = body.sequence.map(<[u8]>::to_vec);
                    (segment, SegmentText { sequence, tags: copy(body.tags) })
                }))
            }
            GfaRecord::Link(link) => {
                let sides = link.sides.map(|(name, sign)| Some(self.member(name)?.side(sign)));
                if let [Some(a), Some(b)] = sides {
                    let overlap = match link.overlap.0 {
                        // Only a GFA 2 edge has an overlap that no CIGAR string states.
                        [from, to] if link.cigar == b"*" && link.overlap.entered() > Some(0) => {
                            cigar(from, to).into_bytes()
                        }
                        _ => link.cigar.to_vec(),
                    };
                    let text = LinkText { sides: [a, b], overlap, tags: copy(link.tags) };
                    found.links.push((Link::new(a, b), text));
                }
            }
            _ => {}
        }
        Ok(())
    }
}

/// A CIGAR string that covers so many bases of its two segments.
fn cigar(from: u32, to: u32) -> String {
    match from.abs_diff(to) {
        0 => format!("{from}M"),
        more => format!("{}M{more}{}", from.min(to), if from > to { 'D' } else { 'I' }),
    }
}
