//! Writes bgzip, compressing in parallel. The bytes do not depend on the number of threads.

use std::io::{self, Write};

use noodles_bgzf::VirtualPosition;
use noodles_bgzf::io::Writer;
use noodles_bgzf::io::writer::{Builder, CompressionLevel};

use super::text::Out;
use crate::support::in_order;

/// The text in each block but the last.
const BLOCK: usize = 0xff00;
const BLOCKS_FOR_THREAD: usize = 16;

/// How hard to compress.
#[derive(Clone, Copy, Debug)]
pub struct Level(CompressionLevel);

impl Level {
    /// From 1, which is fastest, to 9.
    pub fn new(level: u8) -> Option<Level> {
        CompressionLevel::new(level).filter(|_| (1..=9).contains(&level)).map(Level)
    }
}

impl Default for Level {
    fn default() -> Self {
        Level(CompressionLevel::FAST)
    }
}

pub struct Bgzip {
    level: Level,
    waiting: Vec<u8>,
    /// Where each block starts in the file, and where the next will.
    starts: Vec<u64>,
    is_finished: bool,
}

impl Bgzip {
    pub fn new(level: Level) -> Self {
        Bgzip { level, waiting: Vec::new(), starts: vec![0], is_finished: false }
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

    pub fn finish(&mut self, out: Out) -> io::Result<()> {
        if std::mem::replace(&mut self.is_finished, true) {
            return Ok(());
        }
        self.compress(self.waiting.len(), out)?;
        Writer::new(out).finish().map(drop)
    }

    /// Where a byte of the text is in the file, once the blocks before its own are written.
    pub fn position_of(&self, at: u64) -> Option<VirtualPosition> {
        let start = *self.starts.get((at / BLOCK as u64) as usize)?;
        VirtualPosition::new(start, (at % BLOCK as u64) as u16)
    }

    fn compress(&mut self, bytes: usize, out: Out) -> io::Result<()> {
        let Bgzip { level, waiting, starts, .. } = self;
        let pack = |text, block: &mut Vec<u8>| {
            block.clear();
            let mut writer =
                Builder::default().set_compression_level(level.0).build_from_writer(block);
            writer.write_all(text)?;
            writer.flush()?;
            writer.into_inner();
            Ok(())
        };
        in_order(waiting[..bytes].chunks(BLOCK), &mut Vec::new(), pack, |block| {
            starts.push(starts[starts.len() - 1] + block.len() as u64);
            out.write_all(block)
        })?;
        self.waiting.drain(..bytes);
        Ok(())
    }
}
