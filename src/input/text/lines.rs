//! Splits a chunk at LF, CRLF and CR.

use std::ops::Range;

use wide::u8x16;

const WINDOW: usize = 64;

#[derive(Clone, Copy)]
pub struct Line<'a> {
    /// The line and all that follows it in the chunk, so that a parser may read whole words.
    pub onward: &'a [u8],
    length: usize,
    /// In its chunk, from 1. How many lines come before that is known only after the scan.
    pub number: u64,
}

impl<'a> Line<'a> {
    pub fn text(&self) -> &'a [u8] {
        &self.onward[..self.length]
    }

    /// All but its first bytes.
    #[inline(always)]
    pub fn after(self, count: usize) -> Line<'a> {
        let count = count.min(self.length);
        Line { onward: &self.onward[count..], length: self.length - count, ..self }
    }

    /// Where its first tab or space is, or else its end. Most first words end in the first window,
    /// and no branch then depends on where.
    #[inline(always)]
    pub fn first_blank(&self) -> usize {
        let blanks = self.onward.first_chunk().map_or(0, |window| either(b'\t', b' ', window));
        match blanks {
            0 => memchr::memchr2(b'\t', b' ', self.text()).unwrap_or(self.length),
            _ => self.length.min(blanks.trailing_zeros() as usize),
        }
    }
}

/// The lines that are not empty. Most are some twenty bytes long, too short for a call to `memchr`
/// to pay, so the ends of all lines in a window are found at once, as the bits of a word.
#[derive(Default)]
pub struct Lines<'a> {
    text: &'a [u8],
    start: usize,
    /// Where the window after the current one starts.
    next_window: usize,
    ends: u64,
    number: u64,
    /// Where the chunk ends in the whole text, and how many bytes were left out of its only line.
    end: u64,
    dropped: u64,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Lines { text, ..Lines::default() }
    }

    pub(super) fn ending_at(self, end: u64, dropped: u64) -> Self {
        Lines { end, dropped, ..self }
    }

    /// Where one of its lines lies in the whole text, with what was left out of it.
    pub fn span_of(&self, line: Line) -> Range<u64> {
        let start = self.end - self.dropped - line.onward.len() as u64;
        start..start + line.length as u64 + self.dropped
    }

    pub(super) fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    /// Of the line that was last given or, if it was empty, passed.
    pub(super) fn last_number(&self) -> u64 {
        self.number
    }

    #[inline(always)]
    fn next_end(&mut self) -> usize {
        if self.ends == 0 {
            let window = self.text[self.next_window..].first_chunk();
            self.ends = window.map_or(0, |window| either(b'\n', b'\r', window));
            self.next_window += WINDOW;
            if self.ends == 0 {
                return self.search_far();
            }
        }
        let end = self.next_window - WINDOW + self.ends.trailing_zeros() as usize;
        self.ends &= self.ends - 1;
        end
    }

    /// For a long line, and for the last bytes.
    #[inline(always)]
    fn search_far(&mut self) -> usize {
        let from = self.next_window - WINDOW;
        let end = find_end(&self.text[from..]).map_or(self.text.len(), |end| from + end);
        self.next_window = end + 1;
        end
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Line<'a>> {
        while self.start < self.text.len() {
            let end = self.next_end();
            let start = std::mem::replace(&mut self.start, end + 1);
            if end > start {
                self.number += 1;
                return Some(Line {
                    onward: &self.text[start..],
                    length: end - start,
                    number: self.number,
                });
            }
            self.number += u64::from(!self.text[..=end].ends_with(b"\r\n"));
        }
        None
    }
}

/// A bit for each byte that is one of the two.
#[inline(always)]
fn either(one: u8, other: u8, window: &[u8; WINDOW]) -> u64 {
    let mut places = 0;
    for (i, &bytes) in window.as_chunks().0.iter().enumerate() {
        let bytes = u8x16::from_array(bytes);
        let found = bytes.simd_eq(u8x16::splat(one)) | bytes.simd_eq(u8x16::splat(other));
        places |= u64::from(found.to_bitmask()) << (16 * i);
    }
    places
}

#[inline(never)]
pub fn find_end(text: &[u8]) -> Option<usize> {
    memchr::memchr2(b'\n', b'\r', text)
}
