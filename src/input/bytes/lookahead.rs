//! A buffered reader that can look any distance ahead.

use std::io::{self, BufRead, Read};

pub type Stream<'a> = Box<dyn Read + Send + 'a>;

/// How much is read at a time, at least.
const STEP: usize = 1 << 17;

pub struct Lookahead<R> {
    stream: R,
    buffer: Vec<u8>,
    used: usize,
}

impl<R: Read> Lookahead<R> {
    pub fn new(stream: R) -> Self {
        Lookahead { stream, buffer: Vec::new(), used: 0 }
    }

    /// The stream itself, if nothing of it is waiting here.
    pub fn unbuffered(&mut self) -> Option<&mut R> {
        (self.used == self.buffer.len()).then_some(&mut self.stream)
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

impl<R: Read> Read for Lookahead<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let Some(stream) = self.unbuffered() {
            return stream.read(buffer);
        }
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl<R: Read> BufRead for Lookahead<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.peek(1)?;
        Ok(&self.buffer[self.used..])
    }

    fn consume(&mut self, count: usize) {
        self.used += count;
    }
}
