//! Hands the content to all threads, a window at a time. Only those windows are ever in memory.
//!
//! A thread claims the next window under a lock, and then fills it with no lock where it can: by
//! reading a plain file at that place, or by inflating bgzip blocks.

use std::io::{self, Read};
use std::ops::Range;
use std::sync::Mutex;

use rayon::prelude::*;

use super::gzip::Inflater;
use super::{Body, StoredFile};
use crate::support::{Context, locked, unlocked};

/// How far to read on in an archive after `work` has failed. A corrupt one gives nonsense before its
/// checksum fails, and that is the error to report.
const LOOK_FOR_DAMAGE: u64 = 64 << 20;

pub struct Window<'a> {
    /// Counts the windows that are handed out, from 0.
    pub number: usize,
    /// Where it lies in the content.
    pub start: u64,
    pub bytes: &'a [u8],
}

/// The parts of the content that must be handed out. Others may be.
#[derive(Clone, Copy)]
pub enum Wanted<'a> {
    All,
    /// In order, and apart.
    Spans(&'a [Range<u64>]),
    /// Just these windows, in this order. A stream has no other order than its own, and is handed out whole.
    Windows(&'a [Range<u64>]),
}

impl Wanted<'_> {
    /// The first wanted place from this one on, in the order of the file.
    fn next(self, from: u64) -> Option<u64> {
        match self {
            Wanted::All | Wanted::Windows(_) => Some(from),
            Wanted::Spans(spans) => {
                Some(spans.get(spans.partition_point(|span| span.end <= from))?.start.max(from))
            }
        }
    }
}

impl Body<'_> {
    /// Each thread has a state of its own, and gets its windows in order. Once `work` returns false,
    /// no more are begun. A window that could not be read is handed out empty, so that no number is
    /// missing.
    pub fn for_each_window<S: Send>(
        self,
        wanted: Wanted,
        context: Context,
        state: impl Fn() -> S + Sync,
        work: impl Fn(&mut S, Window) -> bool + Sync,
    ) -> io::Result<Vec<S>> {
        if let (Wanted::Windows(all), Body::Plain(_)) = (wanted, &self) {
            context.observer.expect_bytes(Some(all.iter().map(|at| at.end - at.start).sum()));
        }
        let queue = Queue { body: self, wanted, context, number: 0, at: 0, end: None };
        let queue = Mutex::new(queue);
        let threads = (0..rayon::current_num_threads()).into_par_iter().with_max_len(1);
        let states = threads.map(|_| {
            let (mut state, mut buffer) = (state(), Buffer::default());
            loop {
                let Some(claim) = locked(&queue).claim(&mut buffer) else { return state };
                let bytes = buffer.fill(&claim).unwrap_or_else(|error| {
                    locked(&queue).stop(End::Failed(error));
                    &[]
                });
                if !work(&mut state, Window { number: claim.number, start: claim.start, bytes }) {
                    locked(&queue).stop(End::Refused);
                }
            }
        });
        let states = states.collect();
        match unlocked(queue) {
            Queue { end: Some(End::Failed(error)), .. } => return Err(error),
            Queue { end: Some(End::Refused), body: Body::Streamed(stream), .. } => {
                io::copy(&mut stream.take(LOOK_FOR_DAMAGE), &mut io::sink())?;
            }
            _ => {}
        }
        Ok(states)
    }
}

struct Queue<'a, 'b> {
    body: Body<'a>,
    wanted: Wanted<'b>,
    context: Context<'b>,
    number: usize,
    at: u64,
    end: Option<End>,
}

enum End {
    Reached,
    Refused,
    Failed(io::Error),
}

struct Claim<'a> {
    number: usize,
    start: u64,
    length: usize,
    /// With none, the window is the buffer's text and then its blocks.
    file: Option<&'a StoredFile>,
}

#[derive(Default)]
struct Buffer {
    /// Only grows, and so is zeroed only once.
    bytes: Vec<u8>,
    filled: usize,
    blocks: Vec<u8>,
    inflater: Inflater,
}

impl<'a> Queue<'a, '_> {
    fn stop(&mut self, end: End) {
        if !matches!(self.end, Some(End::Failed(_))) {
            self.end = Some(end);
        }
    }

    fn claim(&mut self, buffer: &mut Buffer) -> Option<Claim<'a>> {
        if let (None, Wanted::Windows(all), &Body::Plain(file)) =
            (&self.end, self.wanted, &self.body)
        {
            let (number, &Range { start, end }) = (self.number, all.get(self.number)?);
            self.context.observer.advance(end - start);
            self.number += 1;
            return Some(Claim { number, start, length: (end - start) as usize, file: Some(file) });
        }
        while self.end.is_none() {
            match self.next(buffer) {
                Ok(Some(claim)) if self.wanted.next(claim.start).is_some_and(|at| at < self.at) => {
                    self.number += 1;
                    return Some(claim);
                }
                Ok(Some(_)) => {}
                Ok(None) => self.stop(End::Reached),
                Err(error) => self.stop(End::Failed(error)),
            }
        }
        None
    }

    fn next(&mut self, buffer: &mut Buffer) -> io::Result<Option<Claim<'a>>> {
        let Some(wanted) = self.wanted.next(self.at) else { return Ok(None) };
        let size = self.context.chunk_bytes;
        let (start, length, file) = match &mut self.body {
            Body::Plain(file) => {
                let length = file.size.saturating_sub(wanted).min(size as u64);
                self.context.observer.advance(wanted + length - self.at);
                (wanted, length as usize, Some(*file))
            }
            Body::Streamed(stream) => {
                let mut in_blocks = 0;
                buffer.blocks.clear();
                buffer.filled = 0;
                while buffer.filled < size && in_blocks == 0 {
                    in_blocks = stream.take_blocks(size - buffer.filled, &mut buffer.blocks)?;
                    if in_blocks == 0 && !buffer.read_more(stream, size)? {
                        break;
                    }
                }
                (self.at, buffer.filled + in_blocks, None)
            }
        };
        self.at = start + length as u64;
        Ok((length > 0).then_some(Claim { number: self.number, start, length, file }))
    }
}

impl Buffer {
    fn make_room(&mut self, size: usize) {
        self.bytes.reserve_exact(size.saturating_sub(self.bytes.len()));
        self.bytes.resize(size.max(self.bytes.len()), 0);
    }

    /// Returns whether the stream goes on.
    fn read_more(&mut self, stream: &mut impl Read, size: usize) -> io::Result<bool> {
        self.make_room(size);
        match stream.read(&mut self.bytes[self.filled..size]) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => Ok(true),
            read => read.inspect(|count| self.filled += count).map(|count| count > 0),
        }
    }

    fn fill(&mut self, claim: &Claim) -> io::Result<&[u8]> {
        if let Some(file) = claim.file {
            return file.read_span(claim.start..claim.start + claim.length as u64, &mut self.bytes);
        }
        self.make_room(claim.length);
        self.inflater.inflate(&self.blocks, &mut self.bytes[self.filled..claim.length])?;
        Ok(&self.bytes[..claim.length])
    }
}
