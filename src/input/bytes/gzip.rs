//! gzip members, one after another. Those that are BGZF blocks can be inflated in parallel.
//!
//! A BGZF block is a member of at most 64 KiB whose header holds its size, so blocks can be told
//! apart without inflating them. A whole BGZF file ends with an empty one.

use std::io::{self, BufRead, Cursor, Read};

use flate2::bufread::GzDecoder;
use libdeflater::Decompressor;

use super::lookahead::{Lookahead, Stream};
use crate::input::error::Problem;

const MAX_BLOCK: usize = 1 << 16;

pub struct Gzip<'a> {
    /// Is `None` at the end.
    state: Option<State<'a>>,
    /// What is left of the last block that was inflated here.
    block: Cursor<Vec<u8>>,
    inflater: Inflater,
    needs_end_block: bool,
}

enum State<'a> {
    BetweenMembers(Lookahead<Stream<'a>>),
    InMember(Box<GzDecoder<Lookahead<Stream<'a>>>>),
}

impl<'a> Gzip<'a> {
    pub fn new(input: Lookahead<Stream<'a>>) -> Self {
        let (block, inflater) = Default::default();
        Gzip { state: Some(State::BetweenMembers(input)), block, inflater, needs_end_block: false }
    }

    /// Goes on to a member that is no BGZF block. Returns `None` at the end of the archive.
    fn next_member(&mut self, mut input: Lookahead<Stream<'a>>) -> io::Result<Option<State<'a>>> {
        // A tape archiver pads with zeros.
        let zeros = input.fill_buf()?.iter().take_while(|&&byte| byte == 0).count();
        input.consume(zeros);
        if zeros > 0 {
            Ok(Some(State::BetweenMembers(input)))
        } else if !input.fill_buf()?.is_empty() {
            self.needs_end_block = false;
            Ok(Some(State::InMember(Box::new(GzDecoder::new(input)))))
        } else if self.needs_end_block {
            Err(Problem::NoEndBlock.into_io())
        } else {
            Ok(None)
        }
    }

    /// If whole bgzip blocks come next, moves some to `packed` for any thread to inflate: about
    /// `size` bytes' worth. Returns how many bytes they hold.
    pub fn take_blocks(&mut self, size: usize, packed: &mut Vec<u8>) -> io::Result<usize> {
        let Some(State::BetweenMembers(input)) = &mut self.state else { return Ok(0) };
        let mut total = 0;
        while total < size && self.block.fill_buf()?.is_empty() {
            let start = input.peek(MAX_BLOCK)?;
            let Some(size) = block_size(start) else { break };
            let block = start.get(..size).ok_or(io::ErrorKind::UnexpectedEof)?;
            let bytes = inflated_size(block)?;
            if bytes > 0 {
                packed.extend_from_slice(block);
            } else {
                self.inflater.inflate(block, &mut [])?;
            }
            input.consume(size);
            (total, self.needs_end_block) = (total + bytes, bytes > 0);
        }
        Ok(total)
    }
}

impl Read for Gzip<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.block.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let mut packed = Vec::new();
            if let bytes @ 1.. = self.take_blocks(1, &mut packed)? {
                self.block = Cursor::new(vec![0; bytes]);
                self.inflater.inflate(&packed, self.block.get_mut())?;
                continue;
            }
            self.state = match self.state.take() {
                None => return Ok(0),
                Some(State::BetweenMembers(input)) => self.next_member(input)?,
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

/// What a block's last word says that it holds.
fn inflated_size(block: &[u8]) -> io::Result<usize> {
    const LEAST_BLOCK: usize = 26;
    let size = block.last_chunk().map(|&word| u32::from_le_bytes(word) as usize);
    let is_sound = |&size: &usize| size <= MAX_BLOCK && block_size(block) >= Some(LEAST_BLOCK);
    size.filter(is_sound).ok_or_else(|| corrupt("a bgzip block has the wrong size"))
}

fn corrupt(why: &str) -> io::Error {
    Problem::Corrupt("gzip", why.into()).into_io()
}

#[derive(Default)]
pub struct Inflater(Option<Decompressor>);

impl Inflater {
    /// `bytes` is as long as the blocks say.
    pub fn inflate(&mut self, mut blocks: &[u8], mut bytes: &mut [u8]) -> io::Result<()> {
        while let Some(block) = block_size(blocks).and_then(|size| blocks.split_off(..size)) {
            let room = bytes.split_off_mut(..inflated_size(block)?).expect("the sizes add up");
            if self.0.get_or_insert_default().gzip_decompress(block, room) != Ok(room.len()) {
                return Err(corrupt("a bgzip block does not match its checksum"));
            }
        }
        Ok(())
    }
}
