//! Which haplotype has which traversal of each site, kept outside memory until it is asked for.
//!
//! The reference is numbered first, so most haplotypes have traversal 0 at most sites. What is kept is the
//! *spans* of rows that a haplotype crosses, and the *differences*: its crossings by another traversal.
//!
//! They mostly come path by path, and are wanted site by site. So they are appended to *blocks* of neighbouring
//! rows, which go to a temporary file, and a block is read back as a whole.

mod block;
mod crossed;

use std::io;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

pub use self::block::SiteGenotypes;
use self::block::{EntryKind, GenotypeBlock, ROW_BITS, difference, span};
pub use self::crossed::CrossedSites;
use crate::support::{Buckets, Context, Spill};

/// A reader keeps so many blocks, for where the rows that it is asked for go to and fro.
const KEPT_BLOCKS: usize = 4;

/// All are added, then it is checked, and then it can be read. A row is a site's, or one of those after them
/// that [copies](super::Copies) have.
pub struct Genotypes {
    /// With none, all are kept.
    kept_rows: Option<FixedBitSet>,
    block_bits: u32,
    /// Each block's entries.
    blocks: Buckets<u32>,
    has_overflowed: AtomicBool,
}

impl Genotypes {
    pub fn new(rows: usize, kept_rows: Option<FixedBitSet>, context: Context) -> Self {
        let block_bits = context.sites_in_block.max(1).ilog2().min(ROW_BITS);
        let blocks = Buckets::new((rows >> block_bits) + 1, Spill::new(context.held_bytes / 8));
        Genotypes { kept_rows, block_bits, blocks, has_overflowed: false.into() }
    }

    /// Any thread may add.
    pub fn add(&self, haplotype: u32, crossed: &CrossedSites) {
        let kept = self.kept_rows.as_ref().map(|rows| crossed.only(rows));
        let CrossedSites { spans, differences } = kept.as_ref().unwrap_or(crossed);
        let bits = self.block_bits;
        let mut by_block = Vec::with_capacity(2 * spans.len());
        for rows in spans {
            for block in rows.start >> bits..((rows.end - 1) >> bits) + 1 {
                let first = block << bits;
                let own = rows.start.saturating_sub(first)..(rows.end - first).min(1 << bits);
                by_block.push((block, span(own)));
            }
        }
        let by_block = by_block.chunk_by(|a, b| a.0 == b.0);
        by_block.clone().for_each(|near| self.blocks.prefetch(near[0].0 as usize));
        for near in by_block {
            let spans = near.iter().map(|&(_, word)| word);
            self.append(near[0].0, EntryKind::Spans, haplotype, |words| words.extend(spans));
        }
        let mut rest = &differences[..];
        while let [(first, _), ..] = *rest {
            let count = rest.iter().take_while(|&&(row, _)| (row ^ first) >> bits == 0).count();
            let (near, far) = rest.split_at(count);
            self.append(first >> bits, EntryKind::Differences, haplotype, |words| {
                words
                    .extend(near.iter().map(|&(row, own)| difference(row & ((1 << bits) - 1), own)))
            });
            rest = far;
        }
        self.check_fits(differences.iter().fold(0, |all, (_, traversal)| all | traversal));
    }

    fn check_fits(&self, traversal: u32) {
        if traversal.leading_zeros() < ROW_BITS {
            self.has_overflowed.store(true, Relaxed);
        }
    }

    /// Adds an entry, whose words `write` appends.
    #[inline(always)]
    fn append(&self, block: u32, kind: EntryKind, key: u32, write: impl FnOnce(&mut Vec<u32>)) {
        self.blocks.append(block as usize, |words| {
            words.extend([key, 0]);
            let start = words.len();
            write(words);
            words[start - 1] = kind.with_count(words.len() - start);
        });
    }

    /// Fails unless all could be kept.
    pub fn check(&self) -> io::Result<()> {
        if self.has_overflowed.load(Relaxed) {
            return Err(io::Error::other("the paths take 2^24 walks or more through one site"));
        }
        self.blocks.check()
    }

    /// For one thread. It is quickest if the rows that it is asked for are near one another.
    pub fn reader(&self) -> GenotypeReader<'_> {
        GenotypeReader { genotypes: self, blocks: Vec::new() }
    }
}

/// Adds the crossings of paths to the genotypes of their haplotypes.
#[derive(Clone, Copy)]
pub struct GenotypeWriter<'a> {
    pub genotypes: &'a Genotypes,
    /// For each path of the path index, the haplotypes that it counts for. Nearly always that is one.
    pub haplotypes: &'a [Range<u32>],
}

impl GenotypeWriter<'_> {
    pub fn add(self, path: u32, crossed: &CrossedSites) {
        self.haplotypes[path as usize].clone().for_each(|own| self.genotypes.add(own, crossed));
    }

    /// Half of some crossings that are found site by site: `write` appends the haplotypes that take a traversal.
    /// Their row must be added with each path's spans.
    #[inline(always)]
    pub fn add_traversal(self, row: u32, traversal: u32, write: impl FnOnce(&mut Vec<u32>)) {
        let Genotypes { kept_rows, block_bits, .. } = self.genotypes;
        if traversal == 0 || kept_rows.as_ref().is_some_and(|kept| !kept.contains(row as usize)) {
            return;
        }
        self.genotypes.check_fits(traversal);
        let key = difference(row & ((1 << block_bits) - 1), traversal);
        self.genotypes.append(row >> block_bits, EntryKind::Carriers, key, write);
    }
}

pub struct GenotypeReader<'a> {
    genotypes: &'a Genotypes,
    /// With their numbers, the latest first.
    blocks: Vec<(u32, GenotypeBlock)>,
}

impl GenotypeReader<'_> {
    pub fn row(&mut self, row: u32) -> io::Result<SiteGenotypes<'_>> {
        let bits = self.genotypes.block_bits;
        let kept = self.blocks.iter().position(|&(number, _)| number == row >> bits);
        if kept.is_none() {
            self.blocks.truncate(KEPT_BLOCKS - 1);
            let words = self.genotypes.blocks.read(row as usize >> bits)?;
            self.blocks.insert(0, (row >> bits, GenotypeBlock::new(1 << bits, &words)));
        }
        Ok(self.blocks[kept.unwrap_or(0)].1.row((row % (1 << bits)) as usize))
    }
}

/// Some haplotypes, in order. Mostly that is all of them, or all but a few.
pub type HaplotypeRanges = SmallVec<[Range<u32>; 2]>;

/// Increasing numbers, as the fewest ranges.
pub fn ranges(numbers: impl Iterator<Item = u32>) -> HaplotypeRanges {
    let mut ranges = HaplotypeRanges::new();
    numbers.for_each(|number| match ranges.last_mut() {
        Some(last) if last.end == number => last.end += 1,
        _ => ranges.push(number..number + 1),
    });
    ranges
}
