//! Which haplotype has which traversal of each site, kept outside memory until it is asked for.
//!
//! The reference is numbered first, so most haplotypes have traversal 0 at most sites. What is kept is the
//! *spans* of rows that a haplotype crosses, and the *differences*: its crossings by another traversal.
//!
//! They come path by path, and are wanted site by site. So they are appended to *blocks* of neighbouring
//! rows, which go to a temporary file, and a block is read back as a whole.

use std::io;
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use fixedbitset::FixedBitSet;

use crate::support::{Context, Groups, Spill, locked, split};

/// A block has at most 2^this rows, and a difference has the rest of a word for its traversal.
const ROW_BITS: u32 = 8;
/// The words that a block holds back before they are put aside.
const HELD_WORDS: usize = 1 << 10;
/// A reader keeps so many blocks, for where the rows that it is asked for go to and fro.
const KEPT_BLOCKS: usize = 4;

/// Is told a path's number and some of its crossings, on any thread. It hears of each crossing once.
pub type Listener<'a> = &'a (dyn Fn(u32, &CrossedSites) + Sync);

/// Some crossings by one path, in any order.
#[derive(Clone, Default)]
pub struct CrossedSites {
    /// A row is in as many as it has crossings.
    spans: Vec<Range<u32>>,
    /// Each is a row, and a traversal other than 0.
    differences: Vec<(u32, u32)>,
}

impl CrossedSites {
    #[inline(always)]
    pub fn add(&mut self, row: u32, traversal: u32) {
        self.add_traversal(row, traversal);
        self.add_span(row..row + 1);
    }

    /// Half of a crossing. Its row must be added with a span.
    #[inline(always)]
    pub fn add_traversal(&mut self, row: u32, traversal: u32) {
        // No branch could predict whether it is a difference.
        self.differences.push((row, traversal));
        self.differences.truncate(self.differences.len() - usize::from(traversal == 0));
    }

    /// A site is crossed after its children, and may then join their span to the one before.
    #[inline(always)]
    pub fn add_span(&mut self, mut rows: Range<u32>) {
        while let Some(last) =
            self.spans.pop_if(|last| last.end == rows.start || last.start == rows.end)
        {
            rows = last.start.min(rows.start)..last.end.max(rows.end);
        }
        self.spans.push(rows);
    }

    pub fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    pub fn clear(&mut self) {
        self.spans.clear();
        self.differences.clear();
    }

    fn only(&self, rows: &FixedBitSet) -> CrossedSites {
        let (mut kept, is_kept) = (CrossedSites::default(), |row| rows.contains(row as usize));
        for row in self.spans.iter().cloned().flatten().filter(|&row| is_kept(row)) {
            kept.add_span(row..row + 1);
        }
        kept.differences.extend(self.differences.iter().filter(|&&(row, _)| is_kept(row)));
        kept
    }
}

/// All are added, then it is checked, and then it can be read. A row is a site's, or one of those after them
/// that [copies](super::Copies) have.
pub struct Genotypes {
    haplotypes: usize,
    /// With none, all are kept.
    kept_rows: Option<FixedBitSet>,
    block_bits: u32,
    blocks: Vec<Mutex<Log>>,
    spill: Spill,
    has_overflowed: AtomicBool,
}

/// A block's entries. Each is a haplotype and then either [`SPAN`] with the span's two ends, or the number
/// of the differences that follow.
#[derive(Default)]
struct Log {
    held: Vec<u32>,
    spilled: Vec<Range<u64>>,
}

const SPAN: u32 = 1 << 31;

impl Genotypes {
    pub fn new(
        haplotypes: usize,
        rows: usize,
        kept_rows: Option<FixedBitSet>,
        context: Context,
    ) -> Self {
        let block_bits = context.sites_in_block.max(1).ilog2().min(ROW_BITS);
        let blocks = (0..=rows >> block_bits).map(|_| Mutex::default()).collect();
        let (spill, has_overflowed) = (Spill::new(context.held_bytes / 8), AtomicBool::new(false));
        Genotypes { haplotypes, kept_rows, block_bits, blocks, spill, has_overflowed }
    }

    /// Any thread may add.
    pub fn add(&self, haplotype: u32, crossed: &CrossedSites) {
        let kept = self.kept_rows.as_ref().map(|rows| crossed.only(rows));
        let CrossedSites { spans, differences } = kept.as_ref().unwrap_or(crossed);
        let (bits, size) = (self.block_bits, 1 << self.block_bits);
        for span in spans {
            for block in span.start >> bits..=(span.end - 1) >> bits {
                let start = span.start.saturating_sub(block << bits);
                let end = (span.end - (block << bits)).min(size);
                self.append(block, [haplotype, SPAN | start << 16 | end], std::iter::empty());
            }
        }
        let mut rest = &differences[..];
        while let [(first, _), ..] = *rest {
            let count = rest.iter().take_while(|&&(row, _)| (row ^ first) < size).count();
            let near = rest.split_off(..count).unwrap_or_default();
            let words =
                near.iter().map(|&(row, traversal)| traversal << ROW_BITS | row & (size - 1));
            self.append(first >> bits, [haplotype, near.len() as u32], words);
        }
        if differences.iter().fold(0, |all, (_, traversal)| all | traversal).leading_zeros()
            < ROW_BITS
        {
            self.has_overflowed.store(true, Relaxed);
        }
    }

    #[inline(always)]
    fn append(&self, block: u32, head: [u32; 2], words: impl Iterator<Item = u32>) {
        let mut log = locked(&self.blocks[block as usize]);
        if log.held.len() + head.len() + words.size_hint().0 > HELD_WORDS && !log.held.is_empty() {
            let place = self.spill.put(bytemuck::cast_slice(&log.held));
            log.spilled.push(place);
            log.held.clear();
        }
        log.held.extend_from_slice(&head);
        log.held.extend(words);
    }

    /// Fails unless all could be kept.
    pub fn check(&self) -> io::Result<()> {
        if self.has_overflowed.load(Relaxed) {
            return Err(io::Error::other("the paths take 2^24 walks or more through one site"));
        }
        self.spill.check()
    }

    /// For one thread. It is quickest if the rows that it is asked for are near one another.
    pub fn reader(&self) -> GenotypeReader<'_> {
        GenotypeReader { genotypes: self, blocks: Vec::new() }
    }

    fn read_block(&self, block: u32) -> io::Result<Block> {
        let Log { held, spilled } = &*locked(&self.blocks[block as usize]);
        let sizes = spilled.iter().map(|place| (place.end - place.start) as usize / 4);
        let mut words = vec![0u32; sizes.clone().sum::<usize>() + held.len()];
        let mut rooms = split(&mut words, sizes.chain([held.len()]));
        rooms.pop().expect("the last is for what is held").copy_from_slice(held);
        for (place, room) in spilled.iter().zip(rooms) {
            self.spill.get(place.start, bytemuck::cast_slice_mut(room))?;
        }
        Ok(Block::new(1 << self.block_bits, self.haplotypes, &words))
    }
}

pub struct GenotypeReader<'a> {
    genotypes: &'a Genotypes,
    /// With their numbers, the latest first.
    blocks: Vec<(u32, Block)>,
}

impl GenotypeReader<'_> {
    pub fn row(&mut self, row: u32) -> io::Result<SiteGenotypes<'_>> {
        let bits = self.genotypes.block_bits;
        let kept = self.blocks.iter().position(|&(number, _)| number == row >> bits);
        if kept.is_none() {
            self.blocks.truncate(KEPT_BLOCKS - 1);
            self.blocks.insert(0, (row >> bits, self.genotypes.read_block(row >> bits)?));
        }
        let (block, within) = (&self.blocks[kept.unwrap_or(0)].1, (row % (1 << bits)) as usize);
        let Crossers { all, repeated } = &block.crossers[block.crossers_of_row[within]];
        Ok(SiteGenotypes { crossers: all, repeated, differences: block.differences.get(within) })
    }
}

/// The crossings of one site.
#[derive(Clone, Copy)]
pub struct SiteGenotypes<'a> {
    /// The haplotypes that cross it, in order.
    pub crossers: &'a [Range<u32>],
    /// In order, those that do so several times, and how often.
    pub repeated: &'a [(u32, u32)],
    /// In no order, the haplotype and the traversal of each crossing that does not have traversal 0.
    pub differences: &'a [(u32, u32)],
}

impl SiteGenotypes<'_> {
    /// The haplotype and the traversal of every crossing, sorted.
    pub fn crossings(&self) -> Vec<(u32, u32)> {
        let mut differences = self.differences.to_vec();
        differences.sort_unstable();
        let (mut all, mut rest, mut repeated) = (Vec::new(), &differences[..], self.repeated);
        for haplotype in self.crossers.iter().cloned().flatten() {
            let [own, more] = [&mut rest, &mut repeated].map(|list| {
                let count = list.iter().take_while(|&&(other, _)| other == haplotype).count();
                list.split_off(..count).unwrap_or_default()
            });
            let times = more.first().map_or(1, |&(_, times)| times as usize);
            all.extend(std::iter::repeat_n((haplotype, 0), times - own.len()));
            all.extend_from_slice(own);
        }
        all
    }
}

/// The entries of a block, by row.
struct Block {
    /// Neighbouring rows mostly have the same.
    crossers: Vec<Crossers>,
    crossers_of_row: Vec<usize>,
    differences: Differences,
}

struct Differences {
    /// Where each row's end.
    ends: Vec<u32>,
    all: Vec<(u32, u32)>,
}

#[derive(Default)]
struct Crossers {
    all: Vec<Range<u32>>,
    repeated: Vec<(u32, u32)>,
}

impl Differences {
    /// Sorts each haplotype's words by counting.
    fn new(rows: usize, lists: &[(u32, &[u32])]) -> Differences {
        let mut next = [0u32; 1 << ROW_BITS];
        let row = |word: u32| word as usize % (1 << ROW_BITS);
        for (_, words) in lists {
            words.iter().for_each(|&word| next[row(word)] += 1);
        }
        let total = next.iter_mut().fold(0, |total, cell| total + std::mem::replace(cell, total));
        let mut all = vec![(0, 0); total as usize];
        for &(haplotype, words) in lists {
            for &word in words {
                all[next[row(word)] as usize] = (haplotype, word >> ROW_BITS);
                next[row(word)] += 1;
            }
        }
        Differences { ends: next[..rows].to_vec(), all }
    }

    fn get(&self, row: usize) -> &[(u32, u32)] {
        let start = row.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.all[start as usize..self.ends[row] as usize]
    }
}

impl Block {
    fn new(rows: usize, haplotypes: usize, mut words: &[u32]) -> Block {
        let (mut span_ends, mut lists) = (Vec::new(), Vec::new());
        while let Some((&[haplotype, head], rest)) = words.split_first_chunk() {
            words = rest;
            if head & SPAN == 0 {
                lists.extend(words.split_off(..head as usize).map(|list| (haplotype, list)));
            } else {
                let [start, end] = [(head ^ SPAN) >> 16, head & 0xffff].map(|row| row as usize);
                span_ends.push((start, (haplotype, 1)));
                span_ends.extend((end < rows).then_some((end, (haplotype, -1))));
            }
        }
        let differences = Differences::new(rows, &lists);
        let changes = Groups::new(&[(0..rows, span_ends.iter().copied())], (0, 0i32));

        let (mut times, mut present) =
            (vec![0u32; haplotypes], FixedBitSet::with_capacity(haplotypes));
        let mut twice = present.clone();
        let (mut crossers, mut crossers_of_row) = (vec![Crossers::default()], Vec::new());
        for changes in (0..rows).map(|row| changes.get(row)) {
            for &(haplotype, change) in changes {
                let times = &mut times[haplotype as usize];
                *times = times.wrapping_add_signed(change);
                present.set(haplotype as usize, *times > 0);
                twice.set(haplotype as usize, *times > 1);
            }
            if !changes.is_empty() {
                let counted = twice.ones().map(|haplotype| (haplotype as u32, times[haplotype]));
                crossers
                    .push(Crossers { all: runs_of_ones(&present), repeated: counted.collect() });
            }
            crossers_of_row.push(crossers.len() - 1);
        }
        Block { crossers, crossers_of_row, differences }
    }
}

fn runs_of_ones(set: &FixedBitSet) -> Vec<Range<u32>> {
    let (mut bounds, mut carry) = (Vec::new(), 0);
    for (start, &word) in (0..).step_by(usize::BITS as usize).zip(set.as_slice().iter().chain(&[0]))
    {
        let mut changes = word ^ (word << 1 | carry);
        while changes != 0 {
            bounds.push(start + changes.trailing_zeros());
            changes &= changes - 1;
        }
        carry = word >> (usize::BITS - 1);
    }
    bounds.as_chunks().0.iter().map(|&[start, end]| start..end).collect()
}

/// Increasing numbers, as the fewest ranges.
pub fn ranges(numbers: impl Iterator<Item = u32>) -> Vec<Range<u32>> {
    let mut ranges: Vec<Range<u32>> = Vec::new();
    numbers.for_each(|number| match ranges.last_mut() {
        Some(last) if last.end == number => last.end += 1,
        _ => ranges.push(number..number + 1),
    });
    ranges
}
