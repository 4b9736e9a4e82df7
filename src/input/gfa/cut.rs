//! The records of some segments and the paths' stretches among them, in one reading.

use std::hash::Hash;

use fixedbitset::FixedBitSet;
use hashbrown::HashMap;

use super::Gfa;
use super::record::{Record, SegmentBody};
use crate::graph::{Link, Segment, Side};
use crate::input::error::{Failure, Problem};
use crate::input::format::{Cut, CutPath, LinkText, Reading, SegmentText, Texts};
use crate::input::text::{Line, Need, Place, Scan, Tags};

/// One thread's findings.
#[derive(Default)]
struct Found {
    segments: Vec<(Place, Segment, SegmentText)>,
    links: Vec<(Place, Link, LinkText)>,
    paths: Vec<CutPath>,
    broken: Vec<u32>,
}

struct Cutter<'a> {
    gfa: &'a Gfa,
    reading: Reading<'a>,
    paths: &'a [u32],
    members: FixedBitSet,
}

pub fn cut(
    gfa: &Gfa,
    reading: Reading,
    paths: &[u32],
    segments: &[Segment],
) -> Result<Cut, Failure> {
    let mut members = FixedBitSet::with_capacity(reading.graph.segment_count());
    segments.iter().for_each(|segment| members.insert(segment.index()));
    let cutter = Cutter { gfa, reading, paths, members };
    let need = |start: &[u8]| match Record::parse(start, gfa.is_gfa1) {
        Ok(Record::Path(_)) if paths.is_empty() => Need::Nothing,
        _ => Need::Whole,
    };
    let (all, _) = reading.read(|content| {
        Scan::all(&need, reading.context).run(content.body, |found, lines| {
            let extent = lines.extent;
            lines.try_for_each(|line| cutter.read(line, extent.of(line).start, found))
        })
    })?;
    let (mut cut, mut segments, mut links) = (Cut::default(), Vec::new(), Vec::new());
    for found in all {
        segments.extend(found.segments);
        links.extend(found.links);
        cut.paths.extend(found.paths);
        cut.broken.extend(found.broken);
    }
    Ok(Cut { texts: Texts { segments: keep_first(segments), links: keep_first(links) }, ..cut })
}

impl Cutter<'_> {
    fn member(&self, name: &[u8]) -> Option<Segment> {
        self.reading
            .graph
            .index()
            .find(name)
            .filter(|segment| self.members.contains(segment.index()))
    }

    fn read(&self, line: Line, start: u64, found: &mut Found) -> Result<(), Problem> {
        if let [b'S' | b'L', b'\t', rest @ ..] = line.onward
            && let Some((segment, [b'\t', ..])) = self.reading.graph.index().scan(rest)
            && !self.members.contains(segment.index())
        {
            return Ok(());
        }
        let copy = |tags: Tags| tags.map(<[u8]>::to_vec).collect();
        match Record::parse(line.text(), self.gfa.is_gfa1)? {
            Record::Segment(name, rest) => {
                found.segments.extend(self.member(name).map(|segment| {
                    let body = SegmentBody::parse(rest);
                    let sequence = body.sequence.map(<[u8]>::to_vec);
                    (line.place, segment, SegmentText { sequence, tags: copy(body.tags) })
                }))
            }
            Record::Link(link) => {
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
                    found.links.push((line.place, Link::new(a, b), text));
                }
            }
            Record::Path(_) => {
                let path = self.gfa.path_at(start).ok_or(Problem::Changed)?;
                if self.paths.binary_search(&path).is_ok() {
                    match self.cut_path(path, line.text()) {
                        Some(cut) => found.paths.push(cut),
                        None => found.broken.push(path),
                    }
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn cut_path(&self, path: u32, line: &[u8]) -> Option<CutPath> {
        let (whole, lengths) = (self.gfa.parse_path(line, self.reading)?, self.reading.lengths);
        let is_member = |step: Side| self.members.contains(step.segment().index());
        let ends = [whole.steps[0], whole.steps[whole.steps.len() - 1]];
        Some(CutPath {
            path,
            length: whole.end(lengths),
            subpaths: whole.stretches(lengths, is_member, |_, _| true),
            wraps: whole.is_circular && ends.into_iter().all(is_member),
        })
    }
}

/// A CIGAR string that covers so many bases of its two segments.
fn cigar(from: u32, to: u32) -> String {
    match from.abs_diff(to) {
        0 => format!("{from}M"),
        more => format!("{}M{more}{}", from.min(to), if from > to { 'D' } else { 'I' }),
    }
}

fn keep_first<K: Hash + Eq, V>(mut all: Vec<(Place, K, V)>) -> HashMap<K, V> {
    all.sort_by_key(|&(place, ..)| place);
    all.into_iter().rev().map(|(_, key, value)| (key, value)).collect()
}
