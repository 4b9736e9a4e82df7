//! Text as lines and fields, scanned in parallel in chunks of whole lines.
//!
//! A window gives two chunks: the line that earlier windows began and this one ends, and the lines
//! that it holds whole. Threads take turns only to pass on the start of a line.

mod fields;
mod lines;

use std::sync::Mutex;

pub use self::fields::{Fields, Tags, is_tag};
use self::lines::find_end;
pub use self::lines::{Line, Lines};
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
pub type NeedOf<'a> = &'a (dyn Fn(&[u8]) -> Need + Sync);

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

/// What a scan has made of a text.
pub struct Scanned<T> {
    /// In the order of the file, each after the number of lines before it.
    pub chunks: Vec<(u64, T)>,
    /// The number of the last line, if it has no line end.
    pub unended_line: Option<u64>,
}

/// Has `read` go through the lines of each chunk, and tells it its [thread](Window::thread). Of several
/// bad lines, the error names the first.
pub fn scan<T: Send>(
    body: Body,
    need: NeedOf,
    context: Context,
    read: impl Fn(&mut Lines, usize) -> Result<T, Failure> + Sync,
) -> Result<Scanned<T>, Failure> {
    let (turns, outcomes) = (Turns::default(), Mutex::new(Vec::new()));
    let read_chunk = |chunk: usize, mut lines: Lines, thread| {
        if lines.is_empty() {
            return true;
        }
        let outcome = read(&mut lines, thread);
        let is_good = outcome.is_ok();
        locked(&outcomes).push((chunk, lines.last_number(), outcome));
        is_good
    };
    body.for_each_window(context, |window| {
        let ((first, whole), Window { number, thread, .. }) =
            (split(&window, need, &turns), window);
        read_chunk(2 * number, first.lines(), thread) & read_chunk(2 * number + 1, whole, thread)
    })?;
    let (windows, last) = turns.finish();
    read_chunk(2 * windows, last.lines(), 0);

    let mut outcomes = unlocked(outcomes);
    outcomes.sort_unstable_by_key(|&(chunk, ..)| chunk);
    let (mut chunks, mut before) = (Vec::with_capacity(outcomes.len()), 0);
    for (_, count, outcome) in outcomes {
        let found = outcome.map_err(|failure| match failure {
            Failure::Invalid(None, problem) => problem.on_line(before + count),
            other => other,
        })?;
        chunks.push((before, found));
        before += count;
    }
    Ok(Scanned { chunks, unended_line: (!last.bytes.is_empty()).then_some(before) })
}

fn split<'w>(window: &Window<'w>, need: NeedOf, turns: &Turns<OpenLine>) -> (OpenLine, Lines<'w>) {
    let bytes = window.bytes;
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
        return (OpenLine::default(), Lines::new(&[]));
    };
    // The second half of a CRLF is no line.
    if !(line.follows_return && line.bytes.is_empty() && bytes[0] == b'\n') {
        line.extend(&bytes[..first], need);
        line.bytes.push(b'\n');
        line.end += 1;
    }
    (line, Lines::new(&bytes[whole..rest]).ending_at(window.start + rest as u64, 0))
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

    fn lines(&self) -> Lines<'_> {
        Lines::new(&self.bytes).ending_at(self.end, self.dropped)
    }
}
