//! Chunks of a mapped file. A chunk has the lines that start in its share of the bytes.

use std::ops::Range;

use memmap2::Mmap;

use super::lines::{Lines, find_end};
use super::{LINE_START, LongLines, Scan, Team};
use crate::input::error::Problem;

pub(super) fn scan<S: Send>(
    map: &Mmap,
    scan: Scan,
    team: &mut Team<S, impl Fn(&mut S, &mut Lines) -> Result<(), Problem> + Sync>,
) {
    let size = scan.context.chunk_bytes;
    let share = |chunk: usize| chunk * size..map.len().min((chunk + 1) * size);
    let lag = 4 * team.states.len();
    team.read_chunks(0..map.len().div_ceil(size), |chunk, read| {
        let share = share(chunk);
        let lines = lines_starting_in(map, share.clone(), scan.long_lines);
        read(&map[lines.clone()]);
        scan.context.observer.read_bytes(share.len() as u64);
        give_back(map, share.start..share.end.max(lines.end));
        // A neighbour's page faults map some of these pages again, so they are given back twice.
        if let Some(earlier) = chunk.checked_sub(lag) {
            give_back(map, earlier * size..(earlier + 1) * size);
        }
    });
}

fn lines_starting_in(text: &[u8], share: Range<usize>, long_lines: LongLines) -> Range<usize> {
    // The first start of a line at `from` or later, if its predecessor ends before `limit`.
    let next_start = |from: usize, limit: usize| {
        let end = from - 1 + find_end(&text[from - 1..limit])?;
        Some(end + if text[end..].starts_with(b"\r\n") { 2 } else { 1 })
    };
    let start = if share.start == 0 { Some(0) } else { next_start(share.start, share.end) };
    let Some(start) = start.filter(|&start| start < share.end) else { return 0..0 };
    let limit = match long_lines {
        LongLines::StartOnly => text.len().min(share.end + LINE_START),
        LongLines::Whole => text.len(),
    };
    start..next_start(share.end, limit).unwrap_or(limit)
}

/// Keeps the file from counting as this process's memory.
#[cfg(unix)]
fn give_back(map: &Mmap, bytes: Range<usize>) {
    // SAFETY: the mapping is of a file and is never written, so a page that is dropped comes back
    // the same if it is read again. If the call fails, the pages merely stay.
    let _ = unsafe {
        map.unchecked_advise_range(memmap2::UncheckedAdvice::DontNeed, bytes.start, bytes.len())
    };
}

#[cfg(not(unix))]
fn give_back(_: &Mmap, _: Range<usize>) {}
