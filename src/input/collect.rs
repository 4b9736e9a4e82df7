//! What the threads gather from the text, before it is known which segments there are.

use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use hashbrown::DefaultHashBuilder;

use super::error::Problem;
use super::notice::{Oddities, Oddity};
use super::record::NamedSide;
use super::text::Place;
use crate::graph::{Interner, MAX_COUNT, MAX_NAME, NameList, Pattern, Sign};
use crate::support::Quoted;

/// Keys from here on are of names that do not fit the pattern: a place in a shard, above the shard.
pub const FIRST_TEXT_KEY: u32 = 1 << 30;
const SHARD_BITS: u32 = 6;

/// Gives each name a 31-bit key: its number if it fits the pattern, else a place in a table.
pub struct Keys {
    pattern: Pattern,
    /// Several tables, so that threads seldom wait for one another.
    shards: Vec<Shard>,
    hasher: DefaultHashBuilder,
    segment_lines: AtomicUsize,
    link_lines: AtomicUsize,
}

/// Aligned, so that two locks never share a cache line.
#[derive(Default)]
#[repr(align(128))]
struct Shard(Mutex<Interner>);

impl Keys {
    pub fn new(pattern: Pattern) -> Keys {
        Keys {
            pattern,
            shards: (0..1 << SHARD_BITS).map(|_| Shard::default()).collect(),
            hasher: DefaultHashBuilder::default(),
            segment_lines: AtomicUsize::new(0),
            link_lines: AtomicUsize::new(0),
        }
    }

    pub fn pattern(&self) -> &Pattern {
        &self.pattern
    }

    fn key(&self, name: &[u8]) -> Result<u32, Problem> {
        if let Some(number) = self.pattern.number(name) {
            return Ok(number);
        }
        if name.len() > MAX_NAME {
            return Err(Problem::LongName(Quoted::new(name)));
        }
        let shard = self.hasher.hash_one(name) as u32 % (1 << SHARD_BITS);
        let table = self.shards[shard as usize].0.lock();
        let place = table.expect("no thread panics with the lock").intern(name);
        if place >= FIRST_TEXT_KEY >> SHARD_BITS {
            return Err(Problem::TooMany("segments"));
        }
        Ok(FIRST_TEXT_KEY | place << SHARD_BITS | shard)
    }

    pub fn finish(self) -> (Pattern, TextNames) {
        let list = |shard: Shard| {
            shard.0.into_inner().expect("no thread panics with the lock").into_list()
        };
        let shards: Vec<NameList> = self.shards.into_iter().map(list).collect();
        let mut starts = vec![0];
        for shard in &shards {
            starts.push(starts[starts.len() - 1] + shard.len() as u32);
        }
        (self.pattern, TextNames { shards, starts })
    }
}

/// The names that did not fit the pattern.
pub struct TextNames {
    shards: Vec<NameList>,
    starts: Vec<u32>,
}

impl TextNames {
    pub fn len(&self) -> usize {
        self.starts[self.shards.len()] as usize
    }

    fn locate(key: u32) -> (usize, u32) {
        (key as usize % (1 << SHARD_BITS), (key - FIRST_TEXT_KEY) >> SHARD_BITS)
    }

    /// A number below [`TextNames::len`].
    pub fn index(&self, key: u32) -> u32 {
        let (shard, place) = Self::locate(key);
        self.starts[shard] + place
    }

    pub fn name(&self, key: u32) -> &[u8] {
        let (shard, place) = Self::locate(key);
        self.shards[shard].get(place)
    }
}

/// The side that a link is written to leave and the side that it enters, each a key above a sign.
pub type RawLink = [u32; 2];

/// One thread's findings.
#[derive(Default)]
pub struct Collector {
    pub links: Vec<RawLink>,
    pub chunks: Vec<ChunkLog>,
    pub oddities: Oddities,
    has_header: bool,
}

/// What one chunk held.
#[derive(Default)]
pub struct ChunkLog {
    pub chunk: usize,
    /// The keys of its `S` lines, which mostly count up.
    pub segments: Vec<Range<u32>>,
    pub segment_lines: LineLog,
    /// Where its links are in the collector's.
    pub links: Range<usize>,
    pub link_lines: LineLog,
}

impl Collector {
    pub fn is_empty(&self) -> bool {
        !self.has_header
            && self.links.is_empty()
            && self.chunks.iter().all(|c| c.segments.is_empty())
    }

    /// Lets `read` add the records of one chunk.
    #[inline(always)]
    pub fn collect(
        &mut self,
        keys: &Keys,
        chunk: usize,
        read: impl FnOnce(&mut Batch) -> Result<(), Problem>,
    ) -> Result<(), Problem> {
        let first_link = self.links.len();
        let mut batch =
            Batch { keys, collector: self, log: ChunkLog { chunk, ..ChunkLog::default() } };
        read(&mut batch)?;
        let log = ChunkLog { links: first_link..batch.collector.links.len(), ..batch.log };

        let exceeds =
            |total: &AtomicUsize, more, most| total.fetch_add(more, Relaxed) + more > most;
        if exceeds(&keys.segment_lines, log.segments.iter().map(Range::len).sum(), MAX_COUNT) {
            return Err(Problem::TooMany("segments"));
        }
        // Many files write each link once in each direction.
        if exceeds(&keys.link_lines, log.links.len(), 2 * MAX_COUNT) {
            return Err(Problem::TooMany("links"));
        }
        if !log.segments.is_empty() || !log.links.is_empty() {
            self.chunks.push(log);
        }
        Ok(())
    }
}

pub struct Batch<'a> {
    keys: &'a Keys,
    collector: &'a mut Collector,
    log: ChunkLog,
}

impl Batch<'_> {
    pub fn key(&self, name: &[u8]) -> Result<u32, Problem> {
        self.keys.key(name)
    }

    #[inline(always)]
    pub fn add_segment(&mut self, key: u32, place: Place) {
        match self.log.segments.last_mut() {
            Some(run) if run.end == key && key < FIRST_TEXT_KEY => run.end += 1,
            _ => self.log.segments.push(key..key + 1),
        }
        self.log.segment_lines.push(place.line);
    }

    #[inline(always)]
    pub fn add_link(&mut self, sides: [(u32, Sign); 2], place: Place) {
        self.collector.links.push(sides.map(|(key, sign)| key << 1 | sign as u32));
        self.log.link_lines.push(place.line);
    }

    pub fn add_named_link(
        &mut self,
        [from, to]: [NamedSide; 2],
        place: Place,
    ) -> Result<(), Problem> {
        self.add_link([(self.key(from.0)?, from.1), (self.key(to.0)?, to.1)], place);
        Ok(())
    }

    pub fn add_oddity(&mut self, oddity: Oddity, place: Place) {
        self.collector.oddities.add(oddity, place);
    }

    pub fn add_header(&mut self) {
        self.collector.has_header = true;
    }
}

/// Increasing line numbers, for warnings that can only be given at the end. Only where a line does
/// not follow the one before is anything stored, and then mostly two bytes.
#[derive(Default)]
pub struct LineLog {
    /// How many lines in a row are logged, and how many after them are not.
    runs: Vec<[u8; 2]>,
    /// The run that is not yet in `runs`.
    open: Range<u64>,
}

impl LineLog {
    #[inline(always)]
    fn push(&mut self, line: u64) {
        if line != self.open.end {
            self.start_run(line);
        }
        self.open.end += 1;
    }

    fn start_run(&mut self, line: u64) {
        let mut counts = [self.open.end - self.open.start, line - self.open.end];
        while counts != [0, 0] {
            let logged = counts[0].min(255);
            let others = if counts[0] > logged { 0 } else { counts[1].min(255) };
            self.runs.push([logged as u8, others as u8]);
            counts = [counts[0] - logged, counts[1] - others];
        }
        self.open = line..line;
    }

    /// The line of the record with this index.
    pub fn line(&self, index: usize) -> u64 {
        let (mut line, mut left) = (0, index as u64);
        for [logged, others] in self.runs.iter().map(|run| run.map(u64::from)) {
            if left < logged {
                break;
            }
            (line, left) = (line + logged + others, left - logged);
        }
        line + left
    }
}
