//! Writes bgzip, compressing in parallel. The bytes do not depend on the number of threads.

use std::io::{self, Write};

use noodles_bgzf::VirtualPosition;
use noodles_bgzf::io::Writer;
use rayon::prelude::*;

/// The text in each block but the last.
const BLOCK: usize = 0xff00;
const BLOCKS_FOR_THREAD: usize = 16;

pub struct Bgzip {
    waiting: Vec<u8>,
    /// Where each block starts in the file, and where the next will.
    starts: Vec<u64>,
    is_finished: bool,
}

impl Bgzip {
    pub fn new() -> Self {
        Bgzip { waiting: Vec::new(), starts: vec![0], is_finished: false }
    }

    pub fn write(&mut self, text: &[u8], out: &mut dyn Write) -> io::Result<()> {
        self.waiting.extend_from_slice(text);
        match self.waiting.len() / BLOCK {
            blocks if blocks >= BLOCKS_FOR_THREAD * rayon::current_num_threads() => {
                self.compress(blocks * BLOCK, out)
            }
            _ => Ok(()),
        }
    }

    pub fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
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

    fn compress(&mut self, bytes: usize, out: &mut dyn Write) -> io::Result<()> {
        let pack = |text| {
            let mut writer = Writer::new(Vec::new());
            writer.write_all(text)?;
            writer.flush()?;
            Ok(writer.into_inner())
        };
        let blocks = self.waiting[..bytes].par_chunks(BLOCK).with_max_len(1).map(pack);
        for block in blocks.collect::<io::Result<Vec<_>>>()? {
            out.write_all(&block)?;
            self.starts.push(self.starts[self.starts.len() - 1] + block.len() as u64);
        }
        self.waiting.drain(..bytes);
        Ok(())
    }
}
