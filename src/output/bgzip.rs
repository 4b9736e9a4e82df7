//! Writes bgzip. Its blocks need nothing of one another, so any thread can compress some.

use std::io::{self, Write};

use noodles_bgzf::VirtualPosition;
use noodles_bgzf::io::Writer;
use noodles_bgzf::io::writer::{Builder, CompressionLevel};

use super::text::Out;
use crate::support::in_order;

/// The most text in a block.
const BLOCK: usize = 0xff00;
const BLOCKS_FOR_THREAD: usize = 16;

/// How hard to compress.
#[derive(Clone, Copy, Debug)]
pub struct BgzipLevel(CompressionLevel);

impl BgzipLevel {
    /// From 1, which is fastest, to 9.
    pub fn new(level: u8) -> Option<BgzipLevel> {
        CompressionLevel::new(level).filter(|_| (1..=9).contains(&level)).map(BgzipLevel)
    }
}

impl Default for BgzipLevel {
    /// Level 1 cannot find the matches between long alleles, and makes a cohort's VCF two fifths larger than
    /// bgzip does.
    fn default() -> Self {
        BgzipLevel::new(2).expect("it is a level")
    }
}

/// Some text, compressed. It can follow any block of a file.
#[derive(Default)]
pub struct BgzipBlocks {
    bytes: Vec<u8>,
    /// Where each block starts in the bytes.
    starts: Vec<u64>,
    text_length: usize,
}

impl BgzipBlocks {
    /// Starts anew with this text.
    pub fn fill(&mut self, text: &[u8], level: BgzipLevel) -> io::Result<()> {
        self.bytes.clear();
        self.starts.clear();
        self.text_length = text.len();
        let mut writer =
            Builder::default().set_compression_level(level.0).build_from_writer(&mut self.bytes);
        for block in text.chunks(BLOCK) {
            self.starts.push(writer.position());
            writer.write_all(block)?;
            writer.flush()?;
        }
        // A writer that is dropped would end the file.
        writer.into_inner();
        Ok(())
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Where a byte of the text, or its end, is in a file that has these blocks at `offset`.
    pub fn position_of(&self, at: usize, offset: u64) -> Option<VirtualPosition> {
        if at == self.text_length {
            return VirtualPosition::new(offset + self.bytes.len() as u64, 0);
        }
        VirtualPosition::new(offset + self.starts[at / BLOCK], (at % BLOCK) as u16)
    }
}

/// Writes the empty block by which a reader knows that a file is whole.
pub fn write_end(out: Out) -> io::Result<()> {
    Writer::new(out).finish().map(drop)
}

/// Compresses a stream of text on all threads. The bytes do not depend on their number.
pub struct Bgzip {
    level: BgzipLevel,
    waiting: Vec<u8>,
}

impl Bgzip {
    pub fn new(level: BgzipLevel) -> Self {
        Bgzip { level, waiting: Vec::new() }
    }

    pub fn write(&mut self, text: &[u8], out: Out) -> io::Result<()> {
        self.waiting.extend_from_slice(text);
        match self.waiting.len() / BLOCK {
            blocks if blocks >= BLOCKS_FOR_THREAD * rayon::current_num_threads() => {
                self.compress(blocks * BLOCK, out)
            }
            _ => Ok(()),
        }
    }

    pub fn finish(mut self, out: Out) -> io::Result<()> {
        self.compress(self.waiting.len(), out)?;
        write_end(out)
    }

    fn compress(&mut self, bytes: usize, out: Out) -> io::Result<()> {
        let fill = |text, blocks: &mut BgzipBlocks| blocks.fill(text, self.level);
        let texts = self.waiting[..bytes].chunks(BLOCK);
        in_order(texts, &mut Vec::new(), fill, |blocks| out.write_all(blocks.bytes()))?;
        self.waiting.drain(..bytes);
        Ok(())
    }
}
