//! Hands the content to all threads, a window at a time. Only those windows are ever in memory.
//!
//! A thread claims the next window under a lock, and then fills it with no lock where it can: by
//! reading a plain file at that place, or by inflating bgzip blocks.

use std::io::{self, BufRead, Read};
use std::ops::Range;
use std::sync::Mutex;

use rayon::prelude::*;

use super::decoder::Decoder;
use super::file::StoredFile;
use super::gzip::Inflater;
use super::{Body, PutBack};
use crate::support::{Context, locked, unlocked};

/// How far to read on in an archive after `work` has failed. A corrupt one gives nonsense before its
/// checksum fails, and that is the error to report.
const LOOK_FOR_DAMAGE: u64 = 64 << 20;

pub struct Window<'a> {
    /// Counts the windows that are handed out, from 0.
    pub number: usize,
    /// Which of the pool's threads has it, from 0. Each gets its windows in order.
    pub thread: usize,
    /// Where it lies in the content.
    pub start: u64,
    pub bytes: &'a [u8],
}

impl Body<'_> {
    /// Once `work` returns false, no more windows are begun. One that could not be read is handed out
    /// empty, so that no number is missing.
    pub fn for_each_window(
        self,
        context: Context,
        work: impl Fn(Window) -> bool + Sync,
    ) -> io::Result<()> {
        let file = self.plain_file();
        let queue = Mutex::new(Queue { body: self, number: 0, at: 0, is_closed: false });
        let threads = (0..rayon::current_num_threads()).into_par_iter().with_max_len(1);
        let have_failed = threads.map(|thread| {
            let mut buffer = Buffer::default();
            loop {
                let Some((number, span)) = locked(&queue).claim(&mut buffer, context)? else {
                    return Ok(false);
                };
                let (start, filled) = (span.start, buffer.fill(span, file));
                let bytes = filled.as_deref().unwrap_or_default();
                if !work(Window { number, thread, start, bytes }) || filled.is_err() {
                    locked(&queue).is_closed = true;
                    return filled.map(|_| true);
                }
            }
        });
        if have_failed.collect::<io::Result<Vec<bool>>>()?.contains(&true)
            && let Body::Streamed(stream) = unlocked(queue).body
        {
            io::copy(&mut stream.take(LOOK_FOR_DAMAGE), &mut io::sink())?;
        }
        Ok(())
    }
}

struct Queue<'a> {
    body: Body<'a>,
    number: usize,
    at: u64,
    is_closed: bool,
}

impl Queue<'_> {
    /// The next window's number, and where it lies. The end closes the queue, and so does a failure.
    fn claim(
        &mut self,
        buffer: &mut Buffer,
        context: Context,
    ) -> io::Result<Option<(usize, Range<u64>)>> {
        if self.is_closed {
            return Ok(None);
        }
        let length = match &mut self.body {
            Body::Plain(file) => {
                let length = (file.size - self.at).min(context.chunk_bytes as u64);
                context.observer.advance(length);
                Ok(length)
            }
            Body::Streamed(stream) => buffer.take_from(stream, context.chunk_bytes),
        };
        self.is_closed = !matches!(length, Ok(1..));
        let (number, span) = (self.number, self.at..self.at + length?);
        (self.number, self.at) = (number + 1, span.end);
        Ok((!self.is_closed).then_some((number, span)))
    }
}

/// A stream's window is the first bytes here, and then what the blocks hold.
#[derive(Default)]
struct Buffer {
    /// Only grows, and so is zeroed only once.
    bytes: Vec<u8>,
    filled: usize,
    blocks: Vec<u8>,
    inflater: Inflater,
}

impl Buffer {
    fn make_room(&mut self, size: usize) {
        self.bytes.reserve_exact(size.saturating_sub(self.bytes.len()));
        self.bytes.resize(size.max(self.bytes.len()), 0);
    }

    /// Takes text, and then any bgzip blocks that come. Returns how many bytes they make.
    fn take_from(&mut self, stream: &mut PutBack<Decoder>, size: usize) -> io::Result<u64> {
        self.make_room(size);
        self.blocks.clear();
        self.filled = 0;
        while self.filled < size {
            let (head, decoder) = stream.get_mut();
            if head.fill_buf()?.is_empty()
                && let in_blocks @ 1.. =
                    decoder.take_blocks(size - self.filled, &mut self.blocks)?
            {
                return Ok((self.filled + in_blocks) as u64);
            }
            match stream.read(&mut self.bytes[self.filled..size])? {
                0 => break,
                count => self.filled += count,
            }
        }
        Ok(self.filled as u64)
    }

    fn fill(&mut self, span: Range<u64>, file: Option<&StoredFile>) -> io::Result<&[u8]> {
        if let Some(file) = file {
            return file.read_span(span, &mut self.bytes).map(|text| &self.bytes[text]);
        }
        let length = (span.end - span.start) as usize;
        self.make_room(length);
        self.inflater.inflate(&self.blocks, &mut self.bytes[self.filled..length])?;
        Ok(&self.bytes[..length])
    }
}
