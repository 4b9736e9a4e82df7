//! What the threads gather from the text, before it is known which segments there are.

use std::ops::Range;

use super::line_log::LineLog;
use super::numbering::{FIRST_TEXT_KEY, Numbering};
use crate::graph::{MAX_NAME, NameList, Sign};
use crate::input::error::{Failure, Problem};
use crate::input::notice::NoticeKind;
use crate::input::text::{LinePlace, NoticeCounts};

/// A side, by its segment's name.
pub type NamedSide<'a> = (&'a [u8], Sign);

/// The side that a link is written to leave and the side that it enters, each a key above a sign.
pub type RawLink = [u32; 2];

/// One thread's findings.
#[derive(Default)]
pub struct Collector<N> {
    pub links: Vec<RawLink>,
    pub chunks: Vec<ChunkLog<N>>,
    pub notice_counts: NoticeCounts,
    has_header: bool,
    /// The current chunk's names that do not fit the pattern. Until it ends, their keys are places here.
    pending: NameList,
}

/// What one chunk held.
#[derive(Default)]
pub struct ChunkLog<N> {
    pub chunk: usize,
    /// Whatever else the format wants to keep.
    pub notes: N,
    /// The keys of its `S` lines, which mostly count up.
    pub segments: Vec<Range<u32>>,
    pub segment_lines: LineLog,
    /// Where its links are in the collector's.
    pub links: Range<usize>,
    pub link_lines: LineLog,
}

impl<N: Default> Collector<N> {
    pub fn is_empty(&self) -> bool {
        !self.has_header
            && self.links.is_empty()
            && self.chunks.iter().all(|c| c.segments.is_empty())
    }

    /// Lets `read` add the records of one chunk.
    #[inline(always)]
    pub fn collect(
        &mut self,
        keys: &Numbering,
        chunk: usize,
        read: impl FnOnce(&mut Batch<N>) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let first_link = self.links.len();
        let mut batch =
            Batch { keys, collector: self, log: ChunkLog { chunk, ..ChunkLog::default() } };
        read(&mut batch)?;
        let mut log = ChunkLog { links: first_link..batch.collector.links.len(), ..batch.log };

        self.settle_keys(keys, &mut log)?;
        keys.count(log.segments.iter().map(Range::len).sum(), log.links.len())?;
        self.chunks.push(log);
        Ok(())
    }

    fn settle_keys(&mut self, keys: &Numbering, log: &mut ChunkLog<N>) -> Result<(), Problem> {
        if self.pending.len() == 0 {
            return Ok(());
        }
        let settled = keys.of_texts(&self.pending)?;
        self.pending.clear();
        let settle =
            |key: u32| key.checked_sub(FIRST_TEXT_KEY).map_or(key, |place| settled[place as usize]);
        for run in log.segments.iter_mut().filter(|run| run.start >= FIRST_TEXT_KEY) {
            *run = settle(run.start)..settle(run.start) + 1;
        }
        for raw in self.links[log.links.clone()].as_flattened_mut() {
            *raw = settle(*raw >> 1) << 1 | *raw & 1;
        }
        Ok(())
    }
}

/// Takes the records of one chunk.
pub struct Batch<'a, N> {
    keys: &'a Numbering,
    collector: &'a mut Collector<N>,
    log: ChunkLog<N>,
}

impl<N> Batch<'_, N> {
    #[inline(always)]
    pub fn notes(&mut self) -> &mut N {
        &mut self.log.notes
    }

    fn key(&mut self, name: &[u8]) -> Result<u32, Problem> {
        if let Some(number) = self.keys.pattern().number(name) {
            return Ok(number);
        }
        if name.len() > MAX_NAME {
            return Err(Problem::LongName(name.to_vec()));
        }
        let pending = &mut self.collector.pending;
        pending.push_with(|bytes| bytes.extend_from_slice(name));
        Ok(FIRST_TEXT_KEY + pending.len() as u32 - 1)
    }

    pub fn add_named_segment(&mut self, name: &[u8], place: LinePlace) -> Result<(), Problem> {
        self.key(name).map(|key| self.add_segment(key, place))
    }

    #[inline(always)]
    pub fn add_segment(&mut self, key: u32, place: LinePlace) {
        match self.log.segments.last_mut() {
            Some(run) if run.end == key && key < FIRST_TEXT_KEY => run.end += 1,
            _ => self.log.segments.push(key..key + 1),
        }
        self.log.segment_lines.push(place.line);
    }

    #[inline(always)]
    pub fn add_link(&mut self, sides: [(u32, Sign); 2], place: LinePlace) {
        self.collector.links.push(sides.map(|(key, sign)| key << 1 | sign as u32));
        self.log.link_lines.push(place.line);
    }

    pub fn add_named_link(
        &mut self,
        [from, to]: [NamedSide; 2],
        place: LinePlace,
    ) -> Result<(), Problem> {
        let sides = [(self.key(from.0)?, from.1), (self.key(to.0)?, to.1)];
        self.add_link(sides, place);
        Ok(())
    }

    pub fn add_notice(&mut self, kind: NoticeKind, place: LinePlace) {
        self.collector.notice_counts.add(kind, place);
    }

    pub fn add_header(&mut self) {
        self.collector.has_header = true;
    }
}
