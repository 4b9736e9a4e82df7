//! What the threads gather from the text, before it is known which segments there are.

use std::ops::Range;

use super::numbering::{FIRST_TEXT_KEY, NameNumbering};
use crate::graph::{MAX_NAME, NameList, Sign};
use crate::input::error::Problem;

/// A side, by its segment's name.
pub type NamedSide<'a> = (&'a [u8], Sign);

/// The side that a link is written to leave and the side that it enters, each a key above a sign.
pub type RawLink = [u32; 2];

/// What one chunk of the text held.
#[derive(Default)]
pub struct Chunk<N> {
    /// Whatever else the format wants to keep.
    pub notes: N,
    pub lines_before: u64,
    /// The keys of its `S` lines, which mostly count up.
    pub(super) segments: Vec<Range<u32>>,
    pub(super) segment_lines: LineLog,
    /// Where its links are in its thread's list.
    pub(super) thread: usize,
    pub(super) links: Range<usize>,
    pub(super) link_lines: LineLog,
}

impl<N> Chunk<N> {
    pub(super) fn keys(&self) -> impl Iterator<Item = u32> + Clone {
        self.segments.iter().cloned().flatten()
    }

    pub(super) fn links<'a>(&self, lists: &'a [Vec<RawLink>]) -> &'a [RawLink] {
        &lists[self.thread][self.links.clone()]
    }
}

/// What a thread keeps from chunk to chunk.
#[derive(Default)]
pub struct ThreadLists {
    /// Those of all its chunks, since only a large list gets huge pages.
    pub links: Vec<RawLink>,
    /// The current chunk's names that do not fit the pattern. Until it ends, their keys are places here.
    pending: NameList,
}

/// Takes the records of one chunk.
pub struct Collector<'a, N> {
    pub chunk: Chunk<N>,
    keys: &'a NameNumbering,
    lists: ThreadLists,
}

impl<'a, N: Default> Collector<'a, N> {
    pub(super) fn new(keys: &'a NameNumbering, thread: usize, lists: ThreadLists) -> Self {
        let links = lists.links.len()..lists.links.len();
        Collector { chunk: Chunk { thread, links, ..Chunk::default() }, keys, lists }
    }

    fn key(&mut self, name: &[u8]) -> Result<u32, Problem> {
        if let Some(number) = self.keys.pattern.number(name) {
            return Ok(number);
        }
        if name.len() > MAX_NAME {
            return Err(Problem::LongName(name.to_vec()));
        }
        self.lists.pending.push_with(|bytes| bytes.extend_from_slice(name));
        Ok(FIRST_TEXT_KEY + self.lists.pending.len() as u32 - 1)
    }

    #[inline(always)]
    pub fn add_segment(&mut self, key: u32, line: u64) {
        match self.chunk.segments.last_mut() {
            Some(run) if run.end == key && key < FIRST_TEXT_KEY => run.end += 1,
            _ => self.chunk.segments.push(key..key + 1),
        }
        self.chunk.segment_lines.push(line);
    }

    #[inline(always)]
    pub fn add_link(&mut self, sides: [(u32, Sign); 2], line: u64) {
        self.lists.links.push(sides.map(|(key, sign)| key << 1 | sign as u32));
        self.chunk.link_lines.push(line);
    }

    pub fn add_named_segment(&mut self, name: &[u8], line: u64) -> Result<(), Problem> {
        self.key(name).map(|key| self.add_segment(key, line))
    }

    pub fn add_named_link(&mut self, [from, to]: [NamedSide; 2], line: u64) -> Result<(), Problem> {
        let sides = [(self.key(from.0)?, from.1), (self.key(to.0)?, to.1)];
        self.add_link(sides, line);
        Ok(())
    }

    /// Gives the pending names their keys.
    pub(super) fn finish(self) -> Result<(Chunk<N>, ThreadLists), Problem> {
        let Collector { mut chunk, keys, mut lists } = self;
        chunk.links.end = lists.links.len();
        if lists.pending.len() > 0 {
            let settled = keys.of_texts(&lists.pending)?;
            lists.pending.clear();
            let settle = |key: u32| {
                key.checked_sub(FIRST_TEXT_KEY).map_or(key, |place| settled[place as usize])
            };
            for run in chunk.segments.iter_mut().filter(|run| run.start >= FIRST_TEXT_KEY) {
                *run = settle(run.start)..settle(run.start) + 1;
            }
            replace_keys(&mut lists.links[chunk.links.clone()], settle);
        }
        keys.count(chunk.segments.iter().map(Range::len).sum(), chunk.links.len())?;
        Ok((chunk, lists))
    }
}

pub fn keys_of(links: &[RawLink]) -> impl Iterator<Item = u32> {
    links.as_flattened().iter().map(|raw| raw >> 1)
}

pub fn replace_keys(links: &mut [RawLink], new_key: impl Fn(u32) -> u32) {
    for raw in links.as_flattened_mut() {
        *raw = new_key(*raw >> 1) << 1 | *raw & 1;
    }
}

/// Line numbers that never fall, for warnings that can only be given at the end. Only where a line does
/// not follow the one before is anything stored, and then mostly two bytes.
#[derive(Default)]
pub struct LineLog {
    /// How many lines in a row are logged, and how many after them are not. Two zeros go back
    /// by one line, for a line with several records.
    runs: Vec<[u8; 2]>,
    /// The run that is not yet in `runs`.
    open: Range<u64>,
}

impl LineLog {
    #[inline(always)]
    fn push(&mut self, line: u64) {
        if line != self.open.end {
            let counts = [self.open.end - self.open.start, line.wrapping_sub(self.open.end)];
            match counts.map(u8::try_from) {
                [Ok(logged), Ok(others)] => self.runs.push([logged, others]),
                _ => self.end_long_run(line),
            }
            self.open = line..line;
        }
        self.open.end += 1;
    }

    fn end_long_run(&mut self, line: u64) {
        let mut counts = [self.open.end - self.open.start, line.saturating_sub(self.open.end)];
        while counts != [0, 0] {
            let logged = counts[0].min(255);
            let others = if counts[0] > logged { 0 } else { counts[1].min(255) };
            self.runs.push([logged as u8, others as u8]);
            counts = [counts[0] - logged, counts[1] - others];
        }
        self.runs.extend((line < self.open.end).then_some([0, 0]));
    }

    /// The line of the record with this index.
    pub fn line(&self, index: usize) -> u64 {
        let (mut line, mut left) = (0, index as u64);
        for [logged, others] in self.runs.iter().map(|run| run.map(u64::from)) {
            if left < logged {
                break;
            }
            (line, left) =
                (line + logged + others - u64::from(logged + others == 0), left - logged);
        }
        line + left
    }
}
