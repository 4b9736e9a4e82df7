//! The paths of an archive or a pipe, kept as they pass so that it is inflated only once.
//!
//! The segments are not known yet, but the pattern of their names is. A line is kept in *blocks*. Where
//! its names fit the pattern, a block holds each step as its difference from the one before, which
//! nearly always fits in a byte. Any other block is the text itself, compressed.

use std::borrow::Cow;
use std::io;
use std::ops::Range;

use super::steps::Notation;
use crate::graph::{Graph, Names, Numbers, Pattern, Segment, Side};
use crate::support::{Context, Spill};

/// Stands for a difference that needs more than a byte. The step itself follows.
const ESCAPE: u8 = i8::MIN as u8;
/// Shorter text is not worth compressing.
const LEAST_COMPRESSED: usize = 256;

// A block starts with a word that has its length above its kind.
const NUMBERS: u64 = 0;
const TEXT: u64 = 1;
const COMPRESSED_TEXT: u64 = 2;
const KIND_BITS: u32 = 2;

pub struct PackedPaths {
    blocks: Spill,
    /// It has a segment for each name of the pattern, so that a step's segment is its name's number.
    all_numbers: Graph,
    text_in_block: usize,
}

/// Some whole steps of a line, or the fields after them.
pub enum StepBlock<'a> {
    /// For [`unpack`].
    Numbers(&'a [u8]),
    Text(Cow<'a, [u8]>),
}

impl PackedPaths {
    pub fn new(pattern: &Pattern, text_in_block: usize, context: Context) -> PackedPaths {
        let names = Names::Numbered(pattern.clone(), Numbers::Consecutive(Pattern::NUMBERS));
        let all_numbers = Graph::new(names, Vec::new());
        PackedPaths { blocks: Spill::new(context.held_bytes), all_numbers, text_in_block }
    }

    /// Takes a line from its first step on, and returns where its blocks are.
    pub fn put(&self, notation: Notation, mut text: &[u8]) -> io::Result<Range<u64>> {
        let (mut blocks, mut packed) = (Vec::new(), Vec::new());
        let (mut steps, mut jumps) = (Vec::new(), Vec::new());
        let mut may_be_fields = false;
        while !text.is_empty() {
            let part = &text[..notation.next_boundary(text, self.text_in_block)];
            steps.clear();
            jumps.clear();
            let index = self.all_numbers.index();
            let used = match notation.parse(part, index, &mut steps, &mut jumps) {
                Ok(fields) if !may_be_fields && !steps.is_empty() && jumps.is_empty() => {
                    pack(&steps, &mut packed);
                    add_block(NUMBERS, &packed, &mut blocks);
                    part.len() - fields.len()
                }
                _ => {
                    add_text(part, &mut blocks)?;
                    may_be_fields |= memchr::memchr2(b'\t', b' ', part).is_some();
                    part.len()
                }
            };
            text = &text[used..];
        }
        let span = self.blocks.put(&blocks);
        self.blocks.check().map(|()| span)
    }

    /// Takes the first block off a span that is not empty.
    pub fn get<'b>(
        &self,
        span: &mut Range<u64>,
        buffer: &'b mut Vec<u8>,
    ) -> io::Result<StepBlock<'b>> {
        let mut word = [0; 8];
        self.blocks.get(span.start, &mut word)?;
        let (start, word) = (span.start + word.len() as u64, u64::from_le_bytes(word));
        let (length, kind) = (word >> KIND_BITS, word % (1 << KIND_BITS));
        buffer.resize(length as usize, 0);
        self.blocks.get(start, buffer)?;
        span.start = start + length;
        Ok(match kind {
            NUMBERS => StepBlock::Numbers(buffer),
            TEXT => StepBlock::Text(Cow::Borrowed(buffer)),
            _ => StepBlock::Text(Cow::Owned(zstd::decode_all(&buffer[..])?)),
        })
    }

    /// The name that an unpacked step's segment stands for.
    pub fn name(&self, number: Segment) -> Vec<u8> {
        self.all_numbers.name(number)
    }
}

fn add_block(kind: u64, bytes: &[u8], blocks: &mut Vec<u8>) {
    blocks.extend(((bytes.len() as u64) << KIND_BITS | kind).to_le_bytes());
    blocks.extend_from_slice(bytes);
}

fn add_text(text: &[u8], blocks: &mut Vec<u8>) -> io::Result<()> {
    if text.len() < LEAST_COMPRESSED {
        add_block(TEXT, text, blocks);
    } else {
        add_block(COMPRESSED_TEXT, &zstd::bulk::compress(text, 1)?, blocks);
    }
    Ok(())
}

/// Replaces `packed` with some steps. Taking all differences first lets the compiler use vectors.
fn pack(steps: &[Side], packed: &mut Vec<u8>) {
    let difference = |(before, step): (&Side, &Side)| {
        i8::try_from(step.0.wrapping_sub(before.0) as i32).map_or(ESCAPE, |small| small as u8)
    };
    let mut differences = vec![ESCAPE];
    differences.extend(steps.iter().zip(&steps[1..]).map(difference));
    packed.clear();
    let mut copied = 0;
    for at in memchr::memchr_iter(ESCAPE, &differences) {
        packed.extend_from_slice(&differences[copied..=at]);
        packed.extend(steps[at].0.to_le_bytes());
        copied = at + 1;
    }
    packed.extend_from_slice(&differences[copied..]);
}

/// Appends a block's steps, each with the number of its name for its segment.
pub fn unpack(mut packed: &[u8], steps: &mut Vec<Side>) {
    while let [ESCAPE, a, b, c, d, rest @ ..] = packed {
        let mut step = u32::from_le_bytes([*a, *b, *c, *d]);
        steps.push(Side(step));
        let (run, rest) = rest.split_at(memchr::memchr(ESCAPE, rest).unwrap_or(rest.len()));
        steps.extend(run.iter().map(move |&difference| {
            step = step.wrapping_add(difference as i8 as u32);
            Side(step)
        }));
        packed = rest;
    }
}
