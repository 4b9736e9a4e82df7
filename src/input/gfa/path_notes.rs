//! What the first reading notes of `H`, `P`, `W`, `Z`, `Q` and `J` lines.

use std::io;
use std::ops::Range;

use super::grammar::{Grammar, RuleLine};
use super::packed::PackedPaths;
use super::paths::{PathSpan, Paths, may_list_overlaps};
use super::record::{LinkLine, PathLine};
use crate::graph::paths::{PathEntry, PathIndex, PathName};
use crate::graph::{Bases, Graph, Link, Sign};
use crate::input::error::Failure;
use crate::input::text::{Fields, Line, LineNumbers, LinePlace, Tags};
use crate::support::number;

/// One thread's notes. Segments are known by their names until the whole file is read.
#[derive(Default)]
pub struct PathNotes {
    /// Each with the text of its first step.
    paths: Vec<(LinePlace, PathName, Vec<u8>, PathSpan)>,
    /// Each with its name and its walk.
    rules: Vec<(LinePlace, [Vec<u8>; 2])>,
    /// The header's, of which some tell of the paths.
    tags: Vec<(LinePlace, Vec<u8>)>,
    /// Each with its distance.
    jumps: Vec<(LinePlace, [OwnedSide; 2], i64)>,
}

type OwnedSide = (Vec<u8>, Sign);

impl PathNotes {
    pub fn add_header(&mut self, tags: Tags, place: LinePlace) {
        self.tags.extend(tags.map(|tag| (place, tag.to_vec())));
    }

    /// `span` is where the line lies in the file. It is whole if the paths are packed.
    pub fn add_path(
        &mut self,
        path: PathLine,
        line: Line,
        span: Range<u64>,
        packed: Option<&PackedPaths>,
    ) -> io::Result<()> {
        let ((name, steps), notation) = (path.name_and_steps().unwrap_or_default(), path.notation);
        let before_steps = line.text().trim_ascii_end().len().saturating_sub(steps.len());
        let bytes = match packed {
            Some(packed) => packed.put(notation, steps)?,
            None => span.start + before_steps as u64..span.end,
        };
        let first = notation.first_step(steps).unwrap_or(steps).to_vec();
        let may_list_overlaps = packed.map(|_| may_list_overlaps(notation, steps));
        self.paths.push((line.place, name, first, PathSpan { bytes, notation, may_list_overlaps }));
        Ok(())
    }

    pub fn add_rule(&mut self, name: &[u8], walk: &[u8], place: LinePlace) {
        self.rules.push((place, [name.to_vec(), walk.to_vec()]));
    }

    pub fn add_jump(&mut self, jump: &LinkLine, place: LinePlace) {
        if let Some(distance) = str::from_utf8(jump.cigar).ok().and_then(|text| text.parse().ok()) {
            let sides = jump.sides.map(|(name, sign)| (name.to_vec(), sign));
            self.jumps.push((place, sides, distance));
        }
    }

    /// All threads' notes, in the order of the file.
    pub fn join(all: Vec<PathNotes>) -> PathNotes {
        let mut joined = PathNotes::default();
        for PathNotes { paths, rules, tags, jumps } in all {
            joined.paths.extend(paths);
            joined.rules.extend(rules);
            joined.tags.extend(tags);
            joined.jumps.extend(jumps);
        }
        joined.paths.sort_by_key(|path| path.0);
        joined.rules.sort_by_key(|rule| rule.0);
        joined.tags.sort_by_key(|tag| tag.0);
        joined.jumps.sort_by_key(|jump| jump.0);
        joined
    }

    pub fn finish(
        self,
        graph: &Graph,
        lines: &LineNumbers,
        packed: Option<PackedPaths>,
    ) -> Result<(PathIndex, Paths), Failure> {
        let index = graph.index();
        let rules = self.rules.iter().map(|(at, [name, walk])| RuleLine {
            name,
            walk,
            line: lines.of(*at),
        });
        let grammar = (rules.len() > 0).then(|| Grammar::new(rules, graph)).transpose()?;
        // Of two distances for one jump, the first stays.
        let jumps = self.jumps.into_iter().rev().filter_map(|(_, sides, distance)| {
            let [a, b] = sides.map(|(name, sign)| Some(index.find(&name)?.side(sign)));
            Some((Link::new(a?, b?), distance))
        });
        let mut paths = Paths { spans: Vec::new(), packed, grammar, jumps: jumps.collect() };

        let mut path_index = PathIndex::default();
        for (at, name, first_step, span) in self.paths {
            let first = match paths.grammar_of(span.notation) {
                Some(grammar) => grammar.parse_first(&first_step, index),
                None => span.notation.parse_first(&first_step, index),
            };
            let line = Some(lines.of(at));
            path_index.paths.push(PathEntry { name, first, line, ..PathEntry::default() });
            paths.spans.push(span);
        }
        read_tags(self.tags.iter().map(|(_, tag)| &tag[..]), &mut path_index);
        Ok((path_index, paths))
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
