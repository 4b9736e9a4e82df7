//! Writes bgzip, compressing in parallel. The bytes do not depend on the number of threads.

use std::io::{self, Write};

use noodles_bgzf::io::Writer;
use rayon::prelude::*;

/// Four full blocks.
const PIECE: usize = 4 * 0xff00;

#[derive(Default)]
pub struct Bgzip {
    waiting: Vec<u8>,
}

impl Bgzip {
    pub fn write(&mut self, text: &[u8], out: &mut impl Write) -> io::Result<()> {
        self.waiting.extend_from_slice(text);
        let pieces = self.waiting.len() / PIECE;
        if pieces >= 4 * rayon::current_num_threads() {
            compress(&self.waiting[..pieces * PIECE], out)?;
            self.waiting.drain(..pieces * PIECE);
        }
        Ok(())
    }

    pub fn finish(self, out: &mut impl Write) -> io::Result<()> {
        compress(&self.waiting, out)?;
        Writer::new(out).finish().map(drop)
    }
}

fn compress(text: &[u8], out: &mut impl Write) -> io::Result<()> {
    let blocks = |piece| {
        let mut writer = Writer::new(Vec::new());
        writer.write_all(piece)?;
        writer.flush()?;
        Ok(writer.into_inner())
    };
    let pieces: Vec<Vec<u8>> = text.par_chunks(PIECE).map(blocks).collect::<io::Result<_>>()?;
    pieces.iter().try_for_each(|piece| out.write_all(piece))
}
