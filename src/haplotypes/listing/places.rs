//! Where each path crosses each site.
//!
//! Crossings come path by path, and are wanted site by site. So each path's are sorted and put aside in a
//! temporary file, and a *block* of neighbouring rows is read back from all paths at once.

use std::io;
use std::ops::Range;
use std::sync::Mutex;

use bytemuck::{Pod, Zeroable};
use fixedbitset::FixedBitSet;

use crate::graph::paths::Subpath;
use crate::graph::{Adjacency, Bases, Lengths, Side};
use crate::haplotypes::{Crossing, CrossingFinder, Traversals};
use crate::support::{Context, Spill, locked};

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
    /// The end of the site that it goes in by.
    pub fn entry(&self) -> Side {
        Side(self.entry)
    }

    /// Of the inside, counted as BED does.
    pub fn range(&self, path: &PathPlace) -> [Bases; 2] {
        [self.start, self.end].map(|at| path.start + Bases(at))
    }
}

/// Finds the crossings of the chosen rows.
#[derive(Clone, Copy)]
pub struct CrossingSearch<'a> {
    pub traversals: &'a Traversals,
    pub adjacency: &'a Adjacency,
    pub lengths: &'a Lengths,
    pub is_chosen: &'a FixedBitSet,
}

impl CrossingSearch<'_> {
    /// Those of a path's subpaths, sorted by row. If it `wraps`, the last runs on into the first.
    pub fn of_path(self, path: u32, subpaths: &[Subpath], wraps: bool) -> Vec<LoggedCrossing> {
        let mut found = Vec::new();
        for (index, subpath) in subpaths.iter().enumerate() {
            let (last, first) = (subpath.steps[subpath.steps.len() - 1], subpaths[0].steps[0]);
            let runs_on = wraps && index + 1 == subpaths.len();
            if runs_on && self.adjacency.has_link(last, first.opposite()) {
                let mut joined = Subpath { is_circular: false, ..subpath.clone() };
                joined.extend(&subpaths[0]);
                self.add(path, &joined, subpath.steps.len(), &mut found);
            } else {
                self.add(path, subpath, subpath.steps.len(), &mut found);
            }
        }
        found.sort_by_key(|crossing| crossing.row);
        found
    }

    /// Adds the crossings that start in the first so many steps.
    fn add(self, path: u32, subpath: &Subpath, steps: usize, found: &mut Vec<LoggedCrossing>) {
        let CrossingSearch { traversals, adjacency, lengths, is_chosen } = self;
        let mut places =
            Crossing::all_of((0, subpath), &traversals.ends, adjacency, lengths).into_iter();
        CrossingFinder::new(traversals, adjacency).for_each(subpath, |crossing| {
            let place = places.next().expect("both find the same crossings");
            if crossing.first < steps && is_chosen.contains(crossing.row as usize) {
                found.push(LoggedCrossing {
                    row: crossing.row,
                    traversal: crossing.traversal,
                    path,
                    entry: place.entry.0,
                    start: place.start.0,
                    end: place.end.0,
                });
            }
        });
    }
}

/// All are added, then it is checked, and then it can be read.
pub struct CrossingLog {
    pub block_rows: usize,
    /// For each block, where its crossings were put.
    blocks: Vec<Mutex<Vec<Range<u64>>>>,
    spill: Spill,
}

impl CrossingLog {
    pub fn new(rows: usize, haplotypes: usize, context: Context) -> Self {
        let crossings = context.chunk_bytes / BYTES_FOR_CROSSING;
        let block_rows = (crossings / haplotypes.max(1)).max(LEAST_BLOCK_ROWS);
        let blocks = (0..rows.div_ceil(block_rows)).map(|_| Mutex::default()).collect();
        CrossingLog { block_rows, blocks, spill: Spill::new(context.held_bytes) }
    }

    pub fn block_of(&self, row: u32) -> usize {
        row as usize / self.block_rows
    }

    /// They are sorted by row. Any thread may add.
    pub fn add(&self, crossings: &[LoggedCrossing]) {
        let mut start = self.spill.put(bytemuck::cast_slice(crossings)).start;
        for near in crossings.chunk_by(|a, b| self.block_of(a.row) == self.block_of(b.row)) {
            let end = start + size_of_val(near) as u64;
            locked(&self.blocks[self.block_of(near[0].row)]).push(start..end);
            start = end;
        }
    }

    /// Fails unless all could be kept.
    pub fn check(&self) -> io::Result<()> {
        self.spill.check()
    }

    /// Sorted by row, then by the paths' ranks, and then as they lie on their path.
    pub fn read_block(&self, block: usize, paths: &[PathPlace]) -> io::Result<Vec<LoggedCrossing>> {
        let (places, mut crossings) = (locked(&self.blocks[block]).clone(), Vec::new());
        for Range { start, end } in places {
            let before = crossings.len();
            let count = (end - start) as usize / size_of::<LoggedCrossing>();
            crossings.resize(before + count, LoggedCrossing::zeroed());
            self.spill.get(start, bytemuck::cast_slice_mut(&mut crossings[before..]))?;
        }
        crossings.sort_by_key(|crossing| (crossing.row, paths[crossing.path as usize].rank));
        Ok(crossings)
    }
}
