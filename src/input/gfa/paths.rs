//! Reads a path's steps from where the first reading left them.

use std::io;
use std::ops::Range;

use hashbrown::HashMap;
use rayon::prelude::*;

use super::grammar::{Grammar, MAX_STEPS, RuleExpander};
use super::packed::{self, PackedPaths, StepBlock};
use super::record::{overlap, positional};
use super::steps::{Broken, Notation};
use crate::graph::paths::{Junction, Subpath};
use crate::graph::{Lengths, Link, Overlap, Side};
use crate::input::error::{Failure, Problem};
use crate::input::path_source::{ChunkEnd, PathSource, Reading, StepChunk, StepReader};
use crate::input::text::{Fields, is_tag};
use crate::support::Context;

/// So much text is parsed at a time, so that its steps are still in the cache when they are used.
pub fn text_in_chunk(context: Context) -> usize {
    context.chunk_bytes.div_ceil(8)
}

pub struct GfaPaths {
    /// For each path of the path index.
    pub spans: Vec<PathSpan>,
    /// With none, the paths are read from the file.
    pub packed: Option<PackedPaths>,
    pub grammar: Option<Grammar>,
    /// The distances that `J` lines state.
    pub jumps: HashMap<Link, i64>,
}

/// Where a line is, from its first step to its end: in the file, or among the packed paths.
pub struct PathSpan {
    pub bytes: Range<u64>,
    pub notation: Notation,
    /// What [`may_list_overlaps`] says of it, if it is packed. A file still has the line's end.
    pub may_list_overlaps: Option<bool>,
}

/// So much of a line's end tells whether it may list overlaps.
const TAIL: usize = 64;

/// Not a `W` line, nor a `P` line that ends in `*` or in its last step.
pub fn may_list_overlaps(notation: Notation, line: &[u8]) -> bool {
    let last = Fields::new(&line[line.len().saturating_sub(TAIL)..]).last().unwrap_or_default();
    notation == Notation::Listed && (is_tag(last) || !matches!(last, [b'*'] | [.., b'+' | b'-']))
}

impl GfaPaths {
    /// Only a walk may name rules.
    pub fn grammar_of(&self, notation: Notation) -> Option<&Grammar> {
        self.grammar.as_ref().filter(|_| notation == Notation::Walked)
    }

    /// Refuses a path whose rules stand for too many steps, before anything expands them.
    pub fn check_lengths(&self, reading: Reading) -> Result<(), Failure> {
        let check = |path: u32| {
            let mut reader = LineReader::new(self, reading, path);
            let Some(grammar) = reader.grammar else { return Ok(()) };
            let (mut chunk, mut length, mut chunk_end) = (StepChunk::default(), 0, ChunkEnd::More);
            while chunk_end == ChunkEnd::More {
                chunk_end = reader.read(&mut chunk)?;
                length = grammar.length(&chunk.steps).saturating_add(length);
            }
            let entry = reading.path_index.entry(path);
            let too_long = || Problem::LongPath(entry.name.written().to_vec());
            if length > MAX_STEPS { Err(Failure::Invalid(entry.line, too_long())) } else { Ok(()) }
        };
        let paths = (0..self.spans.len() as u32).into_par_iter();
        paths.map(check).find_first(Result::is_err).unwrap_or(Ok(()))
    }

    /// The junctions that the graph's links do not tell. The subpath has its jumps so far.
    fn junctions(
        &self,
        Subpath { steps, junctions: jumps, .. }: &Subpath,
        mut fields: Fields,
        lengths: &Lengths,
    ) -> Vec<(usize, Junction)> {
        let listed = positional(&mut fields).filter(|&field| field != b"*");
        let listed = listed.map(|field| field.split(|&byte| byte == b',').collect::<Vec<_>>());
        // Old vg wrote one for each step, which means something else.
        let listed = listed.filter(|all| all.len() + 1 == steps.len()).unwrap_or_default();

        let junction = |at: usize| {
            let (from, to, stated) = (steps[at - 1], steps[at].opposite(), listed.get(at - 1));
            if jumps.binary_search_by_key(&at, |&(jump, _)| jump).is_ok() {
                let stated = || str::from_utf8(stated?.strip_suffix(b"J")?).ok()?.parse().ok();
                let distance = self.jumps.get(&Link::new(from, to)).copied().or_else(stated);
                return Some((at, Junction::Jump(distance.unwrap_or(0))));
            }
            let is_unstated = lengths.overlaps.of(from, to) == Overlap::UNSTATED;
            let bases = overlap(stated.filter(|_| is_unstated)?).entered()?;
            (bases > 0).then_some((at, Junction::Overlap(bases)))
        };
        match listed.is_empty() {
            true => jumps.iter().filter_map(|&(at, _)| junction(at)).collect(),
            false => (1..steps.len()).filter_map(junction).collect(),
        }
    }
}

impl PathSource for GfaPaths {
    fn steps<'a>(&'a self, reading: Reading<'a>, path: u32) -> Box<dyn StepReader + 'a> {
        let written = LineReader::new(self, reading, path);
        match written.grammar {
            Some(grammar) => {
                let steps_in_chunk = text_in_chunk(reading.context).div_ceil(8);
                Box::new(RuleExpander::new(grammar, written, steps_in_chunk))
            }
            None => Box::new(written),
        }
    }

    fn whole(&self, reading: Reading, path: u32) -> Result<Option<Subpath>, Failure> {
        let mut written = LineReader::new(self, reading, path);
        let found = match written.grammar {
            Some(_) => self.steps(reading, path).read_to_end()?,
            None => written.read_to_end()?,
        };
        Ok(found.map(|subpath| {
            let junctions = self.junctions(&subpath, Fields::new(&written.fields), reading.lengths);
            Subpath { junctions, ..subpath }
        }))
    }

    fn may_list_overlaps(&self, reading: Reading, path: u32) -> Result<bool, Failure> {
        let span = &self.spans[path as usize];
        if let Some(known) = span.may_list_overlaps {
            return Ok(known);
        }
        let (Range { start, end }, mut buffer) = (span.bytes.clone(), Vec::new());
        let tail = end.saturating_sub(TAIL as u64).max(start)..end;
        let tail = reading.stored_file().read_span(tail, &mut buffer)?;
        Ok(may_list_overlaps(span.notation, &buffer[tail]))
    }

    fn size(&self, path: u32) -> u64 {
        let bytes = &self.spans[path as usize].bytes;
        bytes.end - bytes.start
    }
}

/// Reads the steps as they are written, with no rule expanded.
struct LineReader<'a> {
    reading: Reading<'a>,
    packed: Option<&'a PackedPaths>,
    grammar: Option<&'a Grammar>,
    notation: Notation,
    rest: Range<u64>,
    /// What follows the last step, once that is read.
    fields: Vec<u8>,
}

impl<'a> LineReader<'a> {
    fn new(paths: &'a GfaPaths, reading: Reading<'a>, path: u32) -> Self {
        let PathSpan { ref bytes, notation, .. } = paths.spans[path as usize];
        let (packed, grammar) = (paths.packed.as_ref(), paths.grammar_of(notation));
        LineReader { reading, packed, grammar, notation, rest: bytes.clone(), fields: Vec::new() }
    }

    fn next_block<'b>(&mut self, buffer: &'b mut Vec<u8>) -> io::Result<StepBlock<'b>> {
        let start = self.rest.start;
        let block = match self.packed {
            _ if self.rest.is_empty() => StepBlock::Text(Vec::new().into()),
            Some(packed) => packed.get(&mut self.rest, buffer)?,
            None => StepBlock::Text(self.next_text(buffer)?.into()),
        };
        self.reading.context.observer.advance(self.rest.start - start);
        Ok(block)
    }

    /// Reads from the file, up to the end of a step or of the line.
    fn next_text<'b>(&mut self, buffer: &'b mut Vec<u8>) -> io::Result<&'b [u8]> {
        let mut size = text_in_chunk(self.reading.context) as u64;
        let text = loop {
            let end = self.rest.end.min(self.rest.start + size);
            let text = self.reading.stored_file().read_span(self.rest.start..end, buffer)?;
            if end == self.rest.end {
                break text;
            }
            if let Some(length) = self.notation.last_boundary(&buffer[text.clone()]) {
                break text.start..text.start + length;
            }
            size *= 2;
        };
        self.rest.start += text.len() as u64;
        Ok(&buffer[text])
    }

    /// Appends a block's steps, and returns the fields after them.
    fn parse<'t>(
        &self,
        block: &'t StepBlock,
        steps: &mut Vec<Side>,
        jumps: &mut Vec<usize>,
    ) -> Result<&'t [u8], Broken> {
        let index = self.reading.graph.index();
        match (block, self.grammar) {
            (StepBlock::Text(text), Some(grammar)) => grammar.parse(text, index, steps),
            (StepBlock::Text(text), None) => self.notation.parse(text, index, steps, jumps),
            (StepBlock::Numbers(numbers), _) => {
                packed::unpack(numbers, steps);
                let (known, all) = (self.renumber(steps), steps.len());
                steps.truncate(known);
                if known == all { Ok(&[]) } else { Err(Broken) }
            }
        }
    }

    /// From the numbers of names to segments. Returns how many of the first steps name something.
    fn renumber(&self, steps: &mut [Side]) -> usize {
        let index = self.reading.graph.index();
        if let (Some(numbers), None) = (index.numbers(), self.grammar) {
            return numbers.renumber(steps);
        }
        let packed = self.packed.expect("only a packed path has numbers");
        let by_name = |step: &mut Side| {
            let name = packed.name(step.segment());
            let segment =
                self.grammar.map_or_else(|| index.find(&name), |all| all.find(&name, index));
            segment.map(|segment| *step = segment.side(step.sign()))
        };
        steps.iter_mut().map_while(by_name).count()
    }
}

impl StepReader for LineReader<'_> {
    fn read(&mut self, chunk: &mut StepChunk) -> Result<ChunkEnd, Failure> {
        chunk.clear();
        let block = self.next_block(&mut chunk.buffer)?;
        match self.parse(&block, &mut chunk.steps, &mut chunk.jumps) {
            Err(Broken) => return Ok(ChunkEnd::Broken),
            Ok([]) if !self.rest.is_empty() => return Ok(ChunkEnd::More),
            Ok(fields) => self.fields = fields.to_vec(),
        }
        while !self.rest.is_empty() {
            if let StepBlock::Text(text) = self.next_block(&mut chunk.buffer)? {
                self.fields.extend_from_slice(&text);
            }
        }
        let is_circular = Fields::new(&self.fields).tags().any(|tag| tag == b"TP:Z:circular");
        Ok(ChunkEnd::End { is_circular })
    }
}
