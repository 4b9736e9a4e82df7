//! What the first reading notes of `H`, `P`, `W` and `J` lines.

use std::io;
use std::ops::Range;

use super::PathPlace;
use super::path_line::{Jumps, PathLine};
use super::record::LinkLine;
use crate::graph::paths::{PathEntry, PathIndex, PathName};
use crate::graph::{Bases, Link, NameIndex, Side, Sign};
use crate::input::format::Plan;
use crate::input::text::{Fields, Line, LineNumbers, Need, Place, Tags};
use crate::support::{Context, Spill, number};

/// One thread's notes.
#[derive(Default)]
pub struct Headings {
    /// Each with the text of its first step.
    paths: Vec<(Place, PathName, Vec<u8>, PathPlace)>,
    /// The header's tags that say something of the paths.
    tags: Vec<(Place, Vec<u8>)>,
    /// Each with its distance.
    jumps: Vec<(Place, [NamedSide; 2], i64)>,
}

type NamedSide = (Vec<u8>, Sign);

impl Headings {
    pub fn add_header(&mut self, tags: Tags, place: Place) {
        self.tags.extend(tags.map(|tag| (place, tag.to_vec())));
    }

    pub fn add_path(&mut self, path: PathLine, line: Line, span: Range<u64>, keeper: &Keeper) {
        let (name, steps) = path.heading().unwrap_or_default();
        let kept = keeper.is_needed.then(|| keeper.lines.put(line.text()).start);
        let (notation, text) = (path.notation(), line.text().trim_ascii_end());
        let steps_start = span.start + text.len().saturating_sub(steps.len()) as u64;
        let first = notation.first_step(steps).unwrap_or(steps).to_vec();
        let place = PathPlace { line: span, steps: steps_start, first: None, notation, kept };
        self.paths.push((line.place, name, first, place));
    }

    pub fn add_jump(&mut self, jump: &LinkLine, place: Place) {
        if let Some(distance) = str::from_utf8(jump.cigar).ok().and_then(|text| text.parse().ok()) {
            self.jumps.push((
                place,
                jump.sides.map(|(name, sign)| (name.to_vec(), sign)),
                distance,
            ));
        }
    }

    pub fn join(
        all: Vec<Headings>,
        index: NameIndex,
        lines: &LineNumbers,
    ) -> (PathIndex, Vec<PathPlace>, Jumps) {
        let mut joined = Headings::default();
        for Headings { paths, tags, jumps } in all {
            joined.paths.extend(paths);
            joined.tags.extend(tags);
            joined.jumps.extend(jumps);
        }
        joined.paths.sort_by_key(|path| path.0);
        joined.tags.sort_by_key(|tag| tag.0);
        joined.jumps.sort_by_key(|jump| jump.0);

        let headings = joined.paths.into_iter().map(|(at, name, text, mut place)| {
            place.first = place.notation.parse_first(&text, index);
            let first = place.first.map(Side::segment);
            (PathEntry { name, first, line: Some(lines.of(at)), ..PathEntry::default() }, place)
        });
        let (paths, places) = headings.unzip();
        let mut path_index = PathIndex { paths, ..PathIndex::default() };
        read_tags(joined.tags.iter().map(|(_, tag)| &tag[..]), &mut path_index);
        let jumps = joined.jumps.into_iter().rev().filter_map(|(_, sides, distance)| {
            let [a, b] = sides.map(|(name, sign)| Some(index.find(&name)?.side(sign)));
            Some((Link::new(a?, b?), distance))
        });
        (path_index, places, jumps.collect())
    }
}

/// `RS` lists samples. An excerpt may also have `rp:Z:PATH` for each path of its reference, and
/// `pl:Z:PATH START NAME` for a path whose name does not tell its place.
fn read_tags<'a>(tags: impl Iterator<Item = &'a [u8]>, path_index: &mut PathIndex) {
    let mut places = hashbrown::HashMap::new();
    for (key, value) in tags.filter_map(|tag| tag.split_first_chunk()) {
        match key {
            b"RS:Z:" => path_index.reference_samples.extend(Fields::new(value).map(<[u8]>::to_vec)),
            b"rp:Z:" => path_index.marked.get_or_insert_default().push(value.to_vec()),
            b"pl:Z:" => {
                places.extend(memchr::memchr_iter(b' ', value).find_map(|end| {
                    let mut rest = value[end + 1..].splitn(2, |&byte| byte == b' ');
                    let start = match rest.next()? {
                        b"*" => Bases::UNKNOWN,
                        digits => Bases(number(digits)?),
                    };
                    Some((&value[..end], (rest.next()?.to_vec(), start)))
                }));
            }
            _ => {}
        }
    }
    for path in &mut path_index.paths {
        path.place = places.get(path.name.written()).cloned();
    }
}

/// Puts aside the path lines of an archive.
pub struct Keeper {
    pub plan: Plan,
    is_needed: bool,
    lines: Spill,
}

impl Keeper {
    pub fn new(plan: Plan, is_needed: bool, context: Context) -> Self {
        Keeper { plan, is_needed, lines: Spill::new(context.held_bytes) }
    }

    /// From the start of a long line.
    pub fn need(&self, path: PathLine) -> Need {
        match path.heading() {
            _ if self.is_needed => Need::Whole,
            Some((_, steps)) if path.notation().first_step(steps).is_some() => Need::Nothing,
            _ => Need::Names,
        }
    }

    pub fn finish(self) -> io::Result<Spill> {
        self.lines.check().map(|()| self.lines)
    }
}
