//! Chunks of a stream. One wave of chunks is parsed while the next is read and inflated.

use std::io::{self, Read};

use super::lines::Lines;
use super::{LINE_START, LongLines, Scan, Team};
use crate::input::bytes::Stream;
use crate::input::error::Problem;

const MAX_WAVE: usize = 16;
/// How far to read on after a bad line. A corrupt archive gives nonsense before its checksum fails,
/// and that is the error to report.
const LOOK_FOR_DAMAGE: u64 = 64 << 20;

pub(super) fn scan<S: Send>(
    stream: Stream,
    scan: Scan,
    team: &mut Team<S, impl Fn(&mut S, &mut Lines) -> Result<(), Problem> + Sync + Send>,
) -> io::Result<()> {
    let mut cutter = Cutter { stream, scan, carried: Vec::new() };
    let wave = || vec![Vec::new(); (2 * team.states.len()).min(MAX_WAVE)];
    let (mut current, mut next) = (wave(), wave());
    let mut chunks = 0..cutter.fill(&mut current)?;
    while !chunks.is_empty() && team.log.wants(chunks.start) {
        let lend = |chunk: usize, read: &mut dyn FnMut(&[u8])| read(&current[chunk - chunks.start]);
        let (filled, ()) =
            rayon::join(|| cutter.fill(&mut next), || team.read_chunks(chunks.clone(), lend));
        chunks = chunks.end..chunks.end + filled?;
        std::mem::swap(&mut current, &mut next);
    }
    if team.log.has_failed() {
        io::copy(&mut cutter.stream.take(LOOK_FOR_DAMAGE), &mut io::sink())?;
    }
    Ok(())
}

struct Cutter<'a, 'b> {
    stream: Stream<'a>,
    scan: Scan<'b>,
    /// The start of a line that the last chunk did not hold whole.
    carried: Vec<u8>,
}

impl Cutter<'_, '_> {
    /// Returns how many of the buffers now hold a chunk.
    fn fill(&mut self, wave: &mut [Vec<u8>]) -> io::Result<usize> {
        for (filled, chunk) in wave.iter_mut().enumerate() {
            self.next_chunk(chunk)?;
            if chunk.is_empty() {
                return Ok(filled);
            }
        }
        Ok(wave.len())
    }

    fn next_chunk(&mut self, chunk: &mut Vec<u8>) -> io::Result<()> {
        let size = self.scan.context.chunk_bytes;
        chunk.clear();
        chunk.shrink_to(4 * size);
        chunk.append(&mut self.carried);
        loop {
            let searched = chunk.len().saturating_sub(1);
            chunk.reserve(size);
            if (&mut self.stream).take(size as u64).read_to_end(chunk)? == 0 {
                return Ok(());
            }
            // A CR at the very end may be half of a CRLF.
            let new = &chunk[searched..];
            let certain = new.strip_suffix(b"\r").unwrap_or(new);
            if let Some(end) = memchr::memrchr2(b'\n', b'\r', certain) {
                self.carried.extend_from_slice(&new[end + 1..]);
                chunk.truncate(searched + end + 1);
                return Ok(());
            }
            if self.scan.long_lines == LongLines::StartOnly && certain.len() == new.len() {
                chunk.truncate(LINE_START);
            }
        }
    }
}
