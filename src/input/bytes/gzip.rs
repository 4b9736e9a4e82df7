//! gzip members, one after another. Those that are BGZF blocks are inflated in parallel.
//!
//! A BGZF block is a member of at most 64 KiB whose header holds its size, so blocks can be told
//! apart without inflating them. A whole BGZF file ends with an empty one.

use std::io::{self, BufRead, Cursor, Read};

use flate2::bufread::GzDecoder;
use rayon::prelude::*;

use super::Lookahead;
use crate::input::error::Problem;

const MAX_BLOCK: usize = 1 << 16;
/// Blocks that are inflated at a time, for each thread.
const BATCH: usize = 16;

pub struct Gzip<'a> {
    /// Is `None` at the end.
    state: Option<State<'a>>,
    inflated: std::vec::IntoIter<Vec<u8>>,
    block: Cursor<Vec<u8>>,
    needs_end_block: bool,
}

enum State<'a> {
    BetweenMembers(Lookahead<'a>),
    InMember(Box<GzDecoder<Lookahead<'a>>>),
}

impl<'a> Gzip<'a> {
    pub fn new(input: Lookahead<'a>) -> Self {
        Gzip {
            state: Some(State::BetweenMembers(input)),
            inflated: Vec::new().into_iter(),
            block: Cursor::default(),
            needs_end_block: false,
        }
    }

    /// Returns `None` at the end of the archive.
    fn next_members(&mut self, mut input: Lookahead<'a>) -> io::Result<Option<State<'a>>> {
        // A tape archiver pads with zeros.
        while input.fill_buf()?.first() == Some(&0) {
            let zeros = input.fill_buf()?.iter().take_while(|&&byte| byte == 0).count();
            input.consume(zeros);
        }
        let start = input.peek(MAX_BLOCK)?;
        if start.is_empty() {
            return if self.needs_end_block {
                Err(Problem::NoEndBlock.into_io())
            } else {
                Ok(None)
            };
        }
        if block_size(start).is_none() {
            self.needs_end_block = false;
            return Ok(Some(State::InMember(Box::new(GzDecoder::new(input)))));
        }

        let most = BATCH * rayon::current_num_threads();
        let mut rest = input.peek(most * MAX_BLOCK / 4)?;
        let split = || rest.split_off(..block_size(rest)?);
        let blocks: Vec<&[u8]> = std::iter::from_fn(split).take(most).collect();
        let inflated: Vec<Vec<u8>> =
            blocks.par_iter().map(|b| inflate(b)).collect::<Result<_, _>>()?;
        self.needs_end_block = !inflated.last().ok_or(io::ErrorKind::UnexpectedEof)?.is_empty();
        self.inflated = inflated.into_iter();
        let used = blocks.iter().map(|block| block.len()).sum();
        input.consume(used);
        Ok(Some(State::BetweenMembers(input)))
    }
}

impl Read for Gzip<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.block.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            if let Some(block) = self.inflated.next() {
                self.block = Cursor::new(block);
                continue;
            }
            self.state = match self.state.take() {
                None => return Ok(0),
                Some(State::BetweenMembers(input)) => self.next_members(input)?,
                Some(State::InMember(mut member)) => match member.read(buffer)? {
                    0 => Some(State::BetweenMembers(member.into_inner())),
                    count => {
                        self.state = Some(State::InMember(member));
                        return Ok(count);
                    }
                },
            };
        }
    }
}

/// The size of the BGZF block that `bytes` starts with, from the `BC` subfield of its header.
fn block_size(bytes: &[u8]) -> Option<usize> {
    let word = |bytes: &[u8], at: usize| {
        Some(usize::from(u16::from_le_bytes(*bytes.get(at..)?.first_chunk()?)))
    };
    let mut extra = bytes.strip_prefix(&[0x1f, 0x8b, 8, 4])?.get(8..8 + word(bytes, 10)?)?;
    while !extra.starts_with(b"BC\x02\0") {
        extra = extra.get(4 + word(extra, 2)?..)?;
    }
    Some(word(extra, 4)? + 1)
}

fn inflate(block: &[u8]) -> io::Result<Vec<u8>> {
    let mut inflated = Vec::with_capacity(MAX_BLOCK + 32);
    let mut decoder = GzDecoder::new(block).take(MAX_BLOCK as u64 + 1);
    decoder.read_to_end(&mut inflated)?;
    if inflated.len() > MAX_BLOCK || !decoder.get_ref().get_ref().is_empty() {
        return Err(io::Error::other("a bgzip block has the wrong size"));
    }
    Ok(inflated)
}
