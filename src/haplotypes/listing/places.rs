//! Where each path crosses each site.
//!
//! Crossings come path by path, and are wanted site by site. So they are put aside in *blocks* of
//! neighbouring rows, and a block is read back as a whole.

use std::io;

use bytemuck::{Pod, Zeroable};

use crate::graph::{Bases, Side};
use crate::haplotypes::Crossing;
use crate::support::{Buckets, Context, Spill};

/// A block has about as many crossings as make one chunk of text, at so many bytes for each.
const BYTES_FOR_CROSSING: usize = 16;
const LEAST_BLOCK_ROWS: usize = 16;

/// A crossing as it is put aside. Its place counts from the start of its path.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct LoggedCrossing {
    pub row: u32,
    pub traversal: u32,
    /// An index into the places of the paths.
    pub path: u32,
    entry: u32,
    start: u64,
    end: u64,
}

/// What a path is called, and where it starts.
#[derive(Clone, Copy, Default)]
pub struct PathPlace<'a> {
    pub name: &'a [u8],
    pub start: Bases,
    pub haplotype: u32,
    /// Among all paths, in the order in which a site's crossings are listed.
    pub rank: u32,
}

impl LoggedCrossing {
    pub fn new(
        path: u32,
        traversal: u32,
        Crossing { row, entry, start, end, .. }: Crossing,
    ) -> Self {
        LoggedCrossing { row, traversal, path, entry: entry.0, start: start.0, end: end.0 }
    }

    /// The end of the site that it goes in by.
    pub fn entry(&self) -> Side {
        Side(self.entry)
    }

    /// Of the inside, counted as BED does.
    pub fn range(&self, path: &PathPlace) -> [Bases; 2] {
        [self.start, self.end].map(|at| path.start + Bases(at))
    }
}

/// All are added, then it is checked, and then it can be read.
pub struct CrossingLog {
    pub block_rows: usize,
    blocks: Buckets<LoggedCrossing>,
}

impl CrossingLog {
    pub fn new(rows: usize, haplotypes: usize, context: Context) -> Self {
        let crossings = context.chunk_bytes / BYTES_FOR_CROSSING;
        let block_rows = (crossings / haplotypes.max(1)).max(LEAST_BLOCK_ROWS);
        let blocks = Buckets::new(rows.div_ceil(block_rows), Spill::new(context.held_bytes));
        CrossingLog { block_rows, blocks }
    }

    pub fn block_of(&self, row: u32) -> usize {
        row as usize / self.block_rows
    }

    /// They are sorted by row. Any thread may add.
    pub fn add(&self, crossings: &[LoggedCrossing]) {
        for near in crossings.chunk_by(|a, b| self.block_of(a.row) == self.block_of(b.row)) {
            self.blocks.append(self.block_of(near[0].row), |all| all.extend_from_slice(near));
        }
    }

    /// Fails unless all could be kept.
    pub fn check(&self) -> io::Result<()> {
        self.blocks.check()
    }

    /// Sorted by row, then by the paths' ranks, and then as they lie on their path.
    pub fn read_block(&self, block: usize, paths: &[PathPlace]) -> io::Result<Vec<LoggedCrossing>> {
        let mut crossings = self.blocks.read(block)?;
        crossings.sort_by_key(|crossing| (crossing.row, paths[crossing.path as usize].rank));
        Ok(crossings)
    }
}
