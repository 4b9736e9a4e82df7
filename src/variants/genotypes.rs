//! Which walks each haplotype takes through each site, kept until the records are made.
//!
//! Sites are kept in *blocks* of neighbours on the reference. What a format tells of a block is
//! appended to it as [`Strip`]s. Those go to a temporary file, so that memory does not grow with the
//! haplotypes. A [`Block`] is read back as a whole.

use std::io;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use prefetch_index::prefetch_index;

use super::block::Block;
use super::strip::{Along, Strip};
use super::{Columns, Loci};
use crate::support::{Context, NONE, Spill, locked, split};

/// What a block holds back before it is put aside.
const HELD: usize = 4 << 10;
/// Blocks shrink no further with more haplotypes than this.
const WIDE: usize = 1 << 13;
const CACHE_LINE: usize = 64;

pub struct Genotypes {
    pub columns: Columns,
    slots: Arc<Vec<u32>>,
    in_line: Vec<u8>,
    block_bits: u32,
    blocks: Vec<Mutex<Strips>>,
    spill: Spill,
}

#[derive(Default)]
struct Strips {
    held: Vec<u8>,
    spilled: Vec<Range<u64>>,
}

impl Genotypes {
    /// Keeps the sites of these loci.
    pub fn new(columns: Columns, loci: &Loci, context: Context) -> Self {
        let (slots, count) = (loci.slots.clone(), loci.slot_count);
        let fitting =
            (context.genotype_cells / columns.haplotype_count().min(WIDE)).clamp(2, 1 << 10);
        let blocks = (0..=count >> fitting.ilog2()).map(|_| Mutex::default()).collect();
        let spill = Spill::new(context.held_bytes / 8);
        let (block_bits, mut in_line) = (fitting.ilog2(), vec![1u8; slots.len()]);
        for (row, &[slot, next]) in slots.array_windows().enumerate().rev() {
            let is_beside =
                slot.saturating_add(1) == next && slot >> block_bits == next >> block_bits;
            in_line[row] = if is_beside { in_line[row + 1].saturating_add(1) } else { 1 };
        }
        Genotypes { columns, slots, in_line, block_bits, blocks, spill }
    }

    /// Whether all could be kept.
    pub fn check(&self) -> io::Result<()> {
        self.spill.check()
    }

    /// The block that holds a site, and its place there.
    #[inline(always)]
    pub fn place(&self, row: u32) -> Option<(usize, usize)> {
        let slot = Some(self.slots[row as usize]).filter(|&slot| slot != NONE)? as usize;
        Some((slot >> self.block_bits, slot & (self.block_size() - 1)))
    }

    pub fn block_size(&self) -> usize {
        1 << self.block_bits
    }

    /// How many sites from this one on are side by side in one block, or else are all not kept.
    #[inline(always)]
    pub(super) fn in_line(&self, row: u32) -> u8 {
        self.in_line[row as usize]
    }

    /// Fetches the memory that a block's next strip will go to.
    pub(super) fn prefetch(&self, block: usize) {
        let held = &locked(&self.blocks[block]).held;
        (0..3).for_each(|line| prefetch_index(held, held.len() + line * CACHE_LINE));
    }

    /// Empties the strip.
    #[inline(never)]
    pub(super) fn append(&self, block: usize, strip: &mut Strip, along: Along) {
        let strips = strip.finish(along);
        if strips.is_empty() {
            return;
        }
        let mut own = locked(&self.blocks[block]);
        let held = &mut own.held;
        if held.len() + strips.len() <= HELD {
            held.reserve_exact(HELD - held.len());
            return held.extend_from_slice(strips);
        }
        strips.append(held);
        // Putting may write to the disk, and other threads are likely to be at this block.
        drop(own);
        let place = self.spill.put(strips);
        locked(&self.blocks[block]).spilled.push(place);
    }

    pub fn block(&self, block: usize) -> io::Result<Block> {
        let Strips { held, spilled } = &*locked(&self.blocks[block]);
        let sizes = spilled.iter().map(|place| (place.end - place.start) as usize);
        let mut bytes = vec![0; held.len() + sizes.clone().sum::<usize>()];
        let (first, rest) = bytes.split_at_mut(held.len());
        first.copy_from_slice(held);
        for (place, room) in spilled.iter().zip(split(rest, sizes)) {
            self.spill.get(place.start, room)?;
        }
        Ok(Block::new(self.block_size(), self.columns.haplotype_count(), &bytes))
    }
}
