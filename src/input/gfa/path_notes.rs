//! What the first reading notes of `H`, `P`, `W`, `Z`, `Q` and `J` lines.

use std::io;
use std::ops::Range;

use super::grammar::{Grammar, RuleLine};
use super::packed::PackedPaths;
use super::paths::{GfaPaths, PathSpan, may_list_overlaps};
use super::record::{LinkLine, PathLine};
use crate::graph::paths::{PathEntry, PathIndex, PathName};
use crate::graph::{Bases, Graph, Link, Sign};
use crate::input::error::Failure;
use crate::input::text::{Fields, Line, Tags};
use crate::support::number;

/// In the order of the file. Segments are known by their names until the whole file is read.
#[derive(Default)]
pub struct PathNotes {
    /// Each after its line's number, and with the text of its first step.
    paths: Vec<(u64, PathName, Vec<u8>, PathSpan)>,
    rules: Vec<RuleLine>,
    /// The header's, of which some tell of the paths.
    tags: Vec<Vec<u8>>,
    /// Each with its distance.
    jumps: Vec<([OwnedSide; 2], i64)>,
}

type OwnedSide = (Vec<u8>, Sign);

impl PathNotes {
    pub fn add_header(&mut self, tags: Tags) {
        self.tags.extend(tags.map(<[u8]>::to_vec));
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
        self.paths.push((
            line.number,
            name,
            first,
            PathSpan { bytes, notation, may_list_overlaps },
        ));
        Ok(())
    }

    pub fn add_rule(&mut self, name: &[u8], walk: &[u8], line: u64) {
        self.rules.push(RuleLine { name: name.to_vec(), walk: walk.to_vec(), line });
    }

    pub fn add_jump(&mut self, jump: &LinkLine) {
        if let Some(distance) = str::from_utf8(jump.cigar).ok().and_then(|text| text.parse().ok()) {
            let sides = jump.sides.map(|(name, sign)| (name.to_vec(), sign));
            self.jumps.push((sides, distance));
        }
    }

    /// Goes on with the notes of a chunk that comes after so many lines.
    pub fn append(&mut self, mut later: PathNotes, lines_before: u64) {
        later.paths.iter_mut().for_each(|(line, ..)| *line += lines_before);
        later.rules.iter_mut().for_each(|rule| rule.line += lines_before);
        self.paths.extend(later.paths);
        self.rules.extend(later.rules);
        self.tags.extend(later.tags);
        self.jumps.extend(later.jumps);
    }

    pub fn finish(
        self,
        graph: &Graph,
        packed: Option<PackedPaths>,
    ) -> Result<(PathIndex, GfaPaths), Failure> {
        let index = graph.index();
        let grammar =
            (!self.rules.is_empty()).then(|| Grammar::new(self.rules, graph)).transpose()?;
        // Of two distances for one jump, the first stays.
        let jumps = self.jumps.into_iter().rev().filter_map(|(sides, distance)| {
            let [a, b] = sides.map(|(name, sign)| Some(index.find(&name)?.side(sign)));
            Some((Link::new(a?, b?), distance))
        });
        let mut paths = GfaPaths { spans: Vec::new(), packed, grammar, jumps: jumps.collect() };

        let mut path_index = PathIndex::default();
        for (line, name, first_step, span) in self.paths {
            let first = match paths.grammar_of(span.notation) {
                Some(grammar) => grammar.parse_first(&first_step, index),
                None => span.notation.parse_first(&first_step, index),
            };
            path_index.paths.push(PathEntry {
                name,
                first,
                line: Some(line),
                ..PathEntry::default()
            });
            paths.spans.push(span);
        }
        read_tags(&self.tags, &mut path_index);
        Ok((path_index, paths))
    }
}

/// `RS` lists samples. An excerpt may also have `rp:Z:PATH` for each path of its reference, and
/// `pl:Z:PATH START NAME` for a path whose name does not tell its place.
fn read_tags(tags: &[Vec<u8>], path_index: &mut PathIndex) {
    let mut places = hashbrown::HashMap::new();
    for (key, value) in tags.iter().filter_map(|tag| tag.split_first_chunk()) {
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
