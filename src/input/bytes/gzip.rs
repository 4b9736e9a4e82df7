//! gzip members, one after another. Those that are BGZF blocks can be inflated in parallel.
//!
//! A BGZF block is a member of at most 64 KiB whose header holds its size, so blocks can be told
//! apart without inflating them. A whole BGZF file ends with an empty one.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use flate2::bufread::GzDecoder;
use libdeflater::Decompressor;

use super::{PutBack, Stream};
use crate::input::error::Problem;

const MAX_BLOCK: usize = 1 << 16;
/// A header up to and with the length of its extra field.
const FIXED_HEADER: u64 = 12;
/// How the header of a member starts that has an extra field, and no other.
const WITH_EXTRA: [u8; 4] = [0x1f, 0x8b, 8, 4];

#[derive(Default)]
pub struct Gzip<'a> {
    /// The archive, while it stands between two members.
    input: Option<BufReader<Stream<'a>>>,
    /// The archive, while it is in a member that is no BGZF block.
    member: Option<GzDecoder<PutBack<BufReader<Stream<'a>>>>>,
    /// What is left of the last block that was inflated here.
    block: Cursor<Vec<u8>>,
    inflater: Inflater,
    needs_end_block: bool,
}

impl<'a> Gzip<'a> {
    pub fn new(input: BufReader<Stream<'a>>) -> Self {
        Gzip { input: Some(input), ..Gzip::default() }
    }

    /// If whole bgzip blocks come next, moves some to `packed` for any thread to inflate: about
    /// `size` bytes' worth. Returns how many bytes they hold. Any other member is left to be read.
    pub fn take_blocks(&mut self, size: usize, packed: &mut Vec<u8>) -> io::Result<usize> {
        let mut total = 0;
        while total < size
            && self.block.fill_buf()?.is_empty()
            && let Some(input) = &mut self.input
        {
            let (header, start) = (next_header(input)?, packed.len());
            if header.is_empty() {
                return if self.needs_end_block {
                    Err(Problem::NoEndBlock.into_io())
                } else {
                    Ok(total)
                };
            }
            let Some(size) = block_size(&header) else {
                let member = self.input.take().map(|input| Cursor::new(header).chain(input));
                (self.member, self.needs_end_block) = (member.map(GzDecoder::new), false);
                break;
            };
            packed.resize(start + size, 0);
            header.as_slice().chain(input).read_exact(&mut packed[start..])?;
            let bytes = inflated_size(&packed[start..])?;
            if bytes == 0 {
                self.inflater.inflate(&packed.split_off(start), &mut [])?;
            }
            (total, self.needs_end_block) = (total + bytes, bytes > 0);
        }
        Ok(total)
    }
}

impl Read for Gzip<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = match &mut self.member {
                Some(member) => member.read(buffer)?,
                None => self.block.read(buffer)?,
            };
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            if let Some(ended) = self.member.take() {
                self.input = Some(ended.into_inner().into_inner().1);
            }
            let mut packed = Vec::new();
            self.block = Cursor::new(vec![0; self.take_blocks(1, &mut packed)?]);
            self.inflater.inflate(&packed, self.block.get_mut())?;
            if packed.is_empty() && self.member.is_none() {
                return Ok(0);
            }
        }
    }
}

/// So much of the next member's header as tells whether it is a BGZF block. It is empty at the end.
fn next_header(input: &mut impl BufRead) -> io::Result<Vec<u8>> {
    // A tape archiver pads with zeros.
    while let zeros @ 1.. = input.fill_buf()?.iter().take_while(|&&byte| byte == 0).count() {
        input.consume(zeros);
    }
    let mut header = Vec::new();
    input.take(FIXED_HEADER).read_to_end(&mut header)?;
    if let Some(&[.., low, high]) = header.strip_prefix(&WITH_EXTRA) {
        input.take(u16::from_le_bytes([low, high]).into()).read_to_end(&mut header)?;
    }
    Ok(header)
}

/// The size of the BGZF block that `bytes` starts with, from the `BC` subfield of its header.
fn block_size(bytes: &[u8]) -> Option<usize> {
    let word = |bytes: &[u8], at: usize| {
        Some(usize::from(u16::from_le_bytes(*bytes.get(at..)?.first_chunk()?)))
    };
    let mut extra = bytes.strip_prefix(&WITH_EXTRA)?.get(8..8 + word(bytes, 10)?)?;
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
