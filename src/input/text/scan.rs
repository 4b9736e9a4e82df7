//! Cuts the windows of a text into chunks of whole lines.
//!
//! A window gives two chunks: the line that earlier windows began and this one ends, and the lines
//! that it holds whole. Threads take turns only to pass on the start of a line.

use std::sync::Mutex;

use super::lines::{LineNumbers, LinePlace, Lines, find_end};
use crate::graph::MAX_NAME;
use crate::input::bytes::{Body, Window};
use crate::input::error::Failure;
use crate::support::{Context, Turns, locked, unlocked};

/// How much of a long line is looked at to tell how much of it is needed.
const GLANCE: usize = 1 << 10;

/// What a scan needs of a long line. The rest is then never in memory.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    /// No more than it has been shown.
    Nothing,
    /// So much as holds all its names.
    Names,
    Whole,
}

/// Is shown the start of a long line.
type NeedOf<'a> = &'a (dyn Fn(&[u8]) -> Need + Sync);

/// A line whose end has not come yet.
#[derive(Default)]
struct OpenLine {
    bytes: Vec<u8>,
    need: Option<Need>,
    /// How many bytes were not needed.
    dropped: u64,
    /// Where the text goes on.
    end: u64,
    follows_return: bool,
}

/// Has `read` go through the lines of each chunk. Each thread has a state of its own, and gets
/// its chunks in the order of the file. Of several bad lines, the error names the first.
pub fn scan<S: Default + Send>(
    body: Body,
    need: NeedOf,
    context: Context,
    read: impl Fn(&mut S, &mut Lines) -> Result<(), Failure> + Sync,
) -> Result<(Vec<S>, LineNumbers), Failure> {
    let (turns, ends) = (Turns::default(), Mutex::new(Vec::new()));
    let read_chunk = |state: &mut S, mut lines: Lines| {
        let outcome = if lines.is_empty() { Ok(()) } else { read(state, &mut lines) };
        let is_good = outcome.is_ok();
        locked(&ends).push((lines.place(), outcome));
        is_good
    };
    let mut states = body.for_each_window(context, |state, at| {
        let (first, whole) = split(&at, need, &turns);
        read_chunk(state, first.lines(2 * at.number)) & read_chunk(state, whole)
    })?;
    let (windows, last) = turns.finish();
    read_chunk(&mut states[0], last.lines(2 * windows));

    let mut ends: Vec<(LinePlace, _)> = unlocked(ends);
    ends.sort_by_key(|(end, _)| *end);
    let mut before = vec![0];
    for (end, outcome) in ends {
        let total = before[end.chunk] + end.line;
        outcome.map_err(|failure| match failure {
            Failure::Invalid(None, problem) => problem.on_line(total),
            other => other,
        })?;
        before.push(total);
    }
    Ok((states, LineNumbers { before, ends_in_line: !last.bytes.is_empty() }))
}

fn split<'w>(window: &Window<'w>, need: NeedOf, turns: &Turns<OpenLine>) -> (OpenLine, Lines<'w>) {
    let (bytes, chunk) = (window.bytes, 2 * window.number + 1);
    let ends = find_end(bytes).and_then(|first| {
        let terminator = if bytes[first..].starts_with(b"\r\n") { 2 } else { 1 };
        Some((first, first + terminator, memchr::memrchr2(b'\n', b'\r', bytes)? + 1))
    });
    let ended = turns.take(window.number, |open| {
        let Some((.., rest)) = ends else {
            open.extend(bytes, need);
            return None;
        };
        let (end, follows_return) = (window.start + rest as u64, bytes.ends_with(b"\r"));
        let ended = std::mem::replace(open, OpenLine { end, follows_return, ..<_>::default() });
        open.extend(&bytes[rest..], need);
        Some(ended)
    });
    let (Some(mut line), Some((first, whole, rest))) = (ended, ends) else {
        return (OpenLine::default(), Lines::new(&[], chunk));
    };
    // The second half of a CRLF is no line.
    if !(line.follows_return && line.bytes.is_empty() && bytes[0] == b'\n') {
        line.extend(&bytes[..first], need);
        line.bytes.push(b'\n');
        line.end += 1;
    }
    (line, Lines::new(&bytes[whole..rest], chunk).ending_at(window.start + rest as u64, 0))
}

impl OpenLine {
    fn extend(&mut self, mut bytes: &[u8], need: NeedOf) {
        self.end += bytes.len() as u64;
        if self.need.is_none() {
            self.keep(&mut bytes, GLANCE);
            self.need = (self.bytes.len() == GLANCE).then(|| need(&self.bytes));
        }
        match self.need {
            None | Some(Need::Nothing) => {}
            Some(Need::Names) => self.keep(&mut bytes, 4 * MAX_NAME),
            Some(Need::Whole) => self.keep(&mut bytes, usize::MAX),
        }
        self.dropped += bytes.len() as u64;
    }

    fn keep(&mut self, bytes: &mut &[u8], most: usize) {
        let (kept, rest) = bytes.split_at(bytes.len().min(most - self.bytes.len()));
        self.bytes.extend_from_slice(kept);
        *bytes = rest;
    }

    fn lines(&self, chunk: usize) -> Lines<'_> {
        Lines::new(&self.bytes, chunk).ending_at(self.end, self.dropped)
    }
}
