//! Reads a path's steps from where the first reading found them.

use std::ops::Range;

use super::path_line::{self, CIRCULAR, Notation};
use super::steps::Steps;
use super::{Gfa, PathPlace};
use crate::graph::paths::Subpath;
use crate::input::error::Failure;
use crate::input::path_source::{PathSource, Progress, Reading, StepChunk, StepReader};
use crate::input::text::{Fields, is_tag};

impl PathSource for Gfa {
    fn steps<'a>(&'a self, reading: Reading<'a>, path: u32) -> Box<dyn StepReader + 'a> {
        Box::new(TextReader::new(self, reading, path))
    }

    fn whole(&self, reading: Reading, path: u32) -> Result<Option<Subpath>, Failure> {
        let mut reader = TextReader::new(self, reading, path);
        let (mut chunk, mut all) = (StepChunk::default(), Steps::default());
        loop {
            let progress = reader.read(&mut chunk)?;
            all.jumps.extend(chunk.jumps.iter().map(|at| all.sides.len() + at));
            all.sides.extend_from_slice(&chunk.steps);
            match progress {
                Progress::More => {}
                Progress::Broken => return Ok(None),
                Progress::End { .. } => break,
            }
        }
        let fields = Fields::new(reader.text(reader.rest.clone(), &mut chunk.buffer)?);
        Ok(Some(path_line::subpath(all, fields, reading.lengths, &self.jumps)))
    }

    /// Not a `W` line, nor a `P` line that ends in `*` or in its last step.
    fn may_list_overlaps(&self, reading: Reading, path: u32) -> Result<bool, Failure> {
        const LOOKED_AT: u64 = 64;
        let (reader, mut buffer) = (TextReader::new(self, reading, path), Vec::new());
        if reader.place.notation != Notation::Listed {
            return Ok(false);
        }
        let Range { start, end } = reader.rest;
        let tail = reader.text(end.saturating_sub(LOOKED_AT).max(start)..end, &mut buffer)?;
        let last = Fields::new(tail).last().unwrap_or_default();
        Ok(is_tag(last) || !matches!(last, [b'*'] | [.., b'+' | b'-']))
    }

    fn size(&self, path: u32) -> u64 {
        let span = self.places[path as usize].span();
        span.end - span.start
    }
}

struct TextReader<'a> {
    gfa: &'a Gfa,
    reading: Reading<'a>,
    place: &'a PathPlace,
    /// What is left of the line. After the last step, that is its other fields.
    rest: Range<u64>,
}

impl<'a> TextReader<'a> {
    fn new(gfa: &'a Gfa, reading: Reading<'a>, path: u32) -> Self {
        let place = &gfa.places[path as usize];
        TextReader { gfa, reading, place, rest: place.span() }
    }

    fn text<'b>(&self, span: Range<u64>, buffer: &'b mut Vec<u8>) -> Result<&'b [u8], Failure> {
        let Some(kept) = self.place.kept else {
            return Ok(self.reading.file.read_span(span, buffer)?);
        };
        buffer.resize((span.end - span.start) as usize, 0);
        self.gfa.kept_lines.get(kept + span.start - self.place.line.start, buffer)?;
        Ok(buffer)
    }
}

impl StepReader for TextReader<'_> {
    fn read(&mut self, chunk: &mut StepChunk) -> Result<Progress, Failure> {
        chunk.clear();
        if self.place.first.is_none() {
            return Ok(Progress::Broken);
        }
        let (notation, context) = (self.place.notation, self.reading.context);
        let mut size = context.chunk_bytes.div_ceil(8) as u64;
        let text = loop {
            let end = self.rest.end.min(self.rest.start + size);
            let text = self.text(self.rest.start..end, &mut chunk.buffer)?;
            match notation.partings(text) {
                _ if end == self.rest.end => break text,
                Some([_, last]) if last > 0 => break &text[..last],
                _ => size *= 2,
            }
        };
        let index = self.reading.graph.index();
        let Ok(fields) = notation.parse(text, index, &mut chunk.steps, &mut chunk.jumps) else {
            return Ok(Progress::Broken);
        };
        let used = (text.len() - fields.map_or(0, <[u8]>::len)) as u64;
        self.rest.start += used;
        context.observer.advance(used);
        if fields.is_none() && !self.rest.is_empty() {
            return Ok(Progress::More);
        }
        let fields = self.text(self.rest.clone(), &mut chunk.buffer)?;
        context.observer.advance(fields.len() as u64);
        Ok(Progress::End { is_circular: Fields::new(fields).tags().any(|tag| tag == CIRCULAR) })
    }
}
