//! A buffered reader that can look any distance ahead.

use std::io::{self, BufRead, Read};

use super::{Layer, Stream};

/// How much is read at a time, at least.
const STEP: usize = 1 << 17;

pub struct Lookahead<'a> {
    stream: Stream<'a>,
    buffer: Vec<u8>,
    used: usize,
}

impl<'a> Lookahead<'a> {
    pub fn new(stream: Stream<'a>) -> Self {
        Lookahead { stream, buffer: Vec::new(), used: 0 }
    }

    /// The next `count` bytes, or fewer at the end of the stream. They are not consumed.
    pub fn peek(&mut self, count: usize) -> io::Result<&[u8]> {
        if self.buffer.len() - self.used < count {
            self.buffer.drain(..std::mem::take(&mut self.used));
            let wanted = count.max(STEP) + STEP - self.buffer.len();
            (&mut self.stream).take(wanted as u64).read_to_end(&mut self.buffer)?;
        }
        Ok(&self.buffer[self.used..self.buffer.len().min(self.used + count)])
    }
}

impl Read for Lookahead<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.used == self.buffer.len() {
            return self.stream.read(buffer);
        }
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for Lookahead<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.peek(1)?;
        Ok(&self.buffer[self.used..])
    }

    fn consume(&mut self, count: usize) {
        self.used += count;
    }
}

impl Layer for Lookahead<'_> {
    fn take_blocks(&mut self, size: usize, packed: &mut Vec<u8>) -> io::Result<usize> {
        if self.used < self.buffer.len() { Ok(0) } else { self.stream.take_blocks(size, packed) }
    }
}
