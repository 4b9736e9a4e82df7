//! Hands the content to all threads, a window at a time. Only those windows are ever in memory.
//!
//! A thread claims the next window under a lock, and then fills it with no lock where it can: by
//! reading a plain file at that place, or by inflating bgzip blocks.

use std::io::{self, Read};
use std::sync::Mutex;

use rayon::prelude::*;

use super::content::Body;
use super::decoder::Decoder;
use super::file::StoredFile;
use super::gzip::Inflater;
use super::lookahead::Lookahead;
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

impl Body<'_> {
    /// Each thread has a state of its own, and gets its windows in order. Once `work` returns false,
    /// no more are begun. A window that could not be read is handed out empty, so that no number is
    /// missing.
    pub fn for_each_window<S: Default + Send>(
        self,
        context: Context,
        work: impl Fn(&mut S, Window) -> bool + Sync,
    ) -> io::Result<Vec<S>> {
        let queue = Mutex::new(Queue { body: self, context, number: 0, at: 0, end: None });
        let threads = (0..rayon::current_num_threads()).into_par_iter().with_max_len(1);
        let states = threads.map(|_| {
            let (mut state, mut buffer) = (S::default(), Buffer::default());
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
        if self.end.is_some() {
            return None;
        }
        let claim = self.next(buffer).map_err(|error| self.stop(End::Failed(error))).ok()?;
        if claim.length == 0 {
            self.stop(End::Reached);
            return None;
        }
        self.number += 1;
        self.at += claim.length as u64;
        Some(claim)
    }

    fn next(&mut self, buffer: &mut Buffer) -> io::Result<Claim<'a>> {
        let size = self.context.chunk_bytes;
        let (length, file) = match &mut self.body {
            Body::Plain(file) => {
                let length = (file.size - self.at).min(size as u64);
                self.context.observer.advance(length);
                (length as usize, Some(*file))
            }
            Body::Streamed(stream) => (buffer.take_from(stream, size)?, None),
        };
        Ok(Claim { number: self.number, start: self.at, length, file })
    }
}

impl Buffer {
    fn make_room(&mut self, size: usize) {
        self.bytes.reserve_exact(size.saturating_sub(self.bytes.len()));
        self.bytes.resize(size.max(self.bytes.len()), 0);
    }

    /// Takes text, and then any bgzip blocks that come. Returns how many bytes they make.
    fn take_from(&mut self, stream: &mut Lookahead<Decoder>, size: usize) -> io::Result<usize> {
        self.blocks.clear();
        self.filled = 0;
        let mut in_blocks = 0;
        while self.filled < size && in_blocks == 0 {
            if let Some(decoder) = stream.unbuffered() {
                in_blocks = decoder.take_blocks(size - self.filled, &mut self.blocks)?;
            }
            if in_blocks == 0 && !self.read_more(stream, size)? {
                break;
            }
        }
        Ok(self.filled + in_blocks)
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
            let span = claim.start..claim.start + claim.length as u64;
            return file.read_span(span, &mut self.bytes).map(|text| &self.bytes[text]);
        }
        self.make_room(claim.length);
        self.inflater.inflate(&self.blocks, &mut self.bytes[self.filled..claim.length])?;
        Ok(&self.bytes[..claim.length])
    }
}
