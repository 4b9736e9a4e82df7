//! UTF-16, as PowerShell and some editors save text, turned into UTF-8.

use std::io::{self, BufRead, Cursor, Read};

use super::{Layer, Lookahead};
use crate::input::error::Problem;

type ByteOrder = fn([u8; 2]) -> u16;

/// Goes by the byte-order mark, or else by the zeros in two ASCII characters.
pub fn byte_order(head: &[u8]) -> Option<ByteOrder> {
    match head {
        // UTF-32 has more zeros, and is refused as binary.
        [0xff, 0xfe, 0, 0, ..] => None,
        [0xff, 0xfe, ..] | [9..=126, 0, 9..=126, 0, ..] => Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 9..=126, 0, 9..=126, ..] => Some(u16::from_be_bytes),
        _ => None,
    }
}

pub struct Utf16<'a> {
    input: Lookahead<'a>,
    order: ByteOrder,
    text: Cursor<String>,
}

impl<'a> Utf16<'a> {
    pub fn new(input: Lookahead<'a>, order: ByteOrder) -> Self {
        Utf16 { input, order, text: Cursor::default() }
    }

    fn decode_more(&mut self) -> io::Result<String> {
        let bytes = self.input.peek(1 << 16)?;
        let mut units: Vec<u16> = bytes.as_chunks().0.iter().copied().map(self.order).collect();
        // The first half of a surrogate pair waits for the second.
        units.pop_if(|last| (0xd800..0xdc00).contains(last));
        if units.is_empty() && !bytes.is_empty() {
            return Err(Problem::Truncated("UTF-16").into_io());
        }
        self.input.consume(2 * units.len());
        String::from_utf16(&units).map_err(|e| Problem::Corrupt("UTF-16", e.to_string()).into_io())
    }
}

impl Read for Utf16<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.text.fill_buf()?.is_empty() {
            self.text = Cursor::new(self.decode_more()?);
        }
        self.text.read(buffer)
    }
}

impl Layer for Utf16<'_> {}
