//! Text, cut into chunks of whole lines and scanned in parallel.

mod fields;
mod lines;
mod mapped;
mod streamed;

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

pub use self::fields::{Fields, is_tag, number};
pub use self::lines::{Line, Lines};
use super::bytes::Body;
use super::error::{Failure, Problem};
use crate::graph::MAX_NAME;
use crate::support::Context;

pub const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// So much of a line holds all its names.
const LINE_START: usize = 4 * MAX_NAME;

/// What a scan needs of a line that is longer than a chunk.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LongLines {
    /// Sequences and paths are then never in memory.
    StartOnly,
    Whole,
}

/// Where a line is. A line's number is known only once the chunks before it are scanned.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub chunk: usize,
    /// From 1.
    pub line: u64,
}

/// How many lines there are before each chunk.
pub struct LineNumbers(Vec<u64>);

impl LineNumbers {
    pub fn of(&self, place: Place) -> u64 {
        self.0[place.chunk] + place.line
    }
}

/// How to go through a text.
#[derive(Clone, Copy)]
pub struct Scan<'a> {
    pub long_lines: LongLines,
    pub context: Context<'a>,
}

impl Scan<'_> {
    /// Has `read` go through the lines of each chunk. Each thread has a state of its own, and gets
    /// its chunks in the order of the file. Of several bad lines, the error names the first.
    pub fn run<S: Default + Send>(
        self,
        body: Body,
        read: impl Fn(&mut S, &mut Lines) -> Result<(), Problem> + Sync + Send,
    ) -> Result<(Vec<S>, LineNumbers), Failure> {
        let mut team = Team {
            states: (0..rayon::current_num_threads()).map(|_| S::default()).collect(),
            log: Log { read, ends: Mutex::default(), last_chunk: AtomicUsize::new(usize::MAX) },
        };
        match body {
            Body::Mapped(map) => mapped::scan(&map, self, &mut team),
            Body::Streamed(stream) => streamed::scan(stream, self, &mut team)?,
        }
        let mut ends = team.log.ends.into_inner().expect("no thread panics with the lock");
        ends.sort_by_key(|(end, _)| *end);
        let mut before = vec![0];
        for (end, outcome) in ends {
            let total = before[end.chunk] + end.line;
            outcome.map_err(|problem| Failure::Invalid(Some(total), problem))?;
            before.push(total);
        }
        Ok((team.states, LineNumbers(before)))
    }
}

struct Team<S, F> {
    states: Vec<S>,
    log: Log<F>,
}

struct Log<F> {
    read: F,
    /// The last line that was read of each chunk, and whether it was bad.
    ends: Mutex<Vec<(Place, Result<(), Problem>)>>,
    /// Is lowered to a chunk with a bad line.
    last_chunk: AtomicUsize,
}

impl<S: Send, F: Fn(&mut S, &mut Lines) -> Result<(), Problem> + Sync> Team<S, F> {
    /// Shares out a range of chunks. `lend` calls its second argument with a chunk's text.
    fn read_chunks(
        &mut self,
        chunks: std::ops::Range<usize>,
        lend: impl Fn(usize, &mut dyn FnMut(&[u8])) + Sync,
    ) {
        let (log, next) = (&self.log, AtomicUsize::new(chunks.start));
        let take = || Some(next.fetch_add(1, Relaxed)).filter(|&chunk| chunk < chunks.end);
        self.states.par_iter_mut().with_max_len(1).for_each(|state| {
            while let Some(chunk) = take().filter(|&chunk| log.wants(chunk)) {
                lend(chunk, &mut |text| log.read_chunk(state, chunk, text));
            }
        });
    }
}

impl<F> Log<F> {
    fn wants(&self, chunk: usize) -> bool {
        chunk <= self.last_chunk.load(Relaxed)
    }

    fn has_failed(&self) -> bool {
        self.last_chunk.load(Relaxed) != usize::MAX
    }

    fn read_chunk<S>(&self, state: &mut S, chunk: usize, text: &[u8])
    where
        F: Fn(&mut S, &mut Lines) -> Result<(), Problem>,
    {
        let mut lines = Lines::new(text, chunk);
        let outcome = (self.read)(state, &mut lines);
        if outcome.is_err() {
            self.last_chunk.fetch_min(chunk, Relaxed);
        }
        self.ends.lock().expect("no thread panics with the lock").push((lines.place(), outcome));
    }
}
