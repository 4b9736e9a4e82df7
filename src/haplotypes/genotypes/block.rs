//! The genotypes of neighbouring rows: as the entries in which they were put aside, and then by row.
//!
//! An entry is `[key, kind << 30 | n]`, and then `n` words.

use std::ops::Range;

use fixedbitset::FixedBitSet;

use crate::support::{Groups, NONE};

/// A block has at most 2^this rows, and a difference has the rest of a word for its traversal.
pub const ROW_BITS: u32 = 8;
const KIND_SHIFT: u32 = 30;

#[derive(Clone, Copy)]
pub enum EntryKind {
    /// The key is a haplotype, and each word a [`span`].
    Spans,
    /// The key is a haplotype, and each word a [`difference`].
    Differences,
    /// The key is a [`difference`], and each word a haplotype that has it.
    Carriers,
}

impl EntryKind {
    /// The word after the key.
    pub fn with_count(self, words: usize) -> u32 {
        (self as u32) << KIND_SHIFT | words as u32
    }
}

/// Of rows within a block.
pub fn span(rows: Range<u32>) -> u32 {
    rows.start << 16 | rows.end
}

/// Of a row within a block.
pub fn difference(row: u32, traversal: u32) -> u32 {
    traversal << ROW_BITS | row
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

pub struct GenotypeBlock {
    crossers: Crossers,
    /// Each is a haplotype and a traversal. They are sorted by row, and each row's end is listed.
    differences: Vec<(u32, u32)>,
    difference_ends: Vec<u32>,
}

#[derive(Default)]
struct Crossers {
    all: Vec<Range<u32>>,
    repeated: Vec<(u32, u32)>,
    /// For each row, its part of those two. Neighbouring rows mostly have the same.
    of_row: Vec<[Range<usize>; 2]>,
}

/// Each is a key with its words.
type Entries<'a> = Vec<(u32, &'a [u32])>;

impl GenotypeBlock {
    pub fn new(rows: usize, mut words: &[u32]) -> GenotypeBlock {
        let mut by_kind: [Entries; 3] = Default::default();
        while let Some((&[key, head], rest)) = words.split_first_chunk() {
            let (own, rest) = rest.split_at((head % (1 << KIND_SHIFT)) as usize);
            by_kind[(head >> KIND_SHIFT) as usize].push((key, own));
            words = rest;
        }
        let [spans, differences, carriers] = by_kind;
        let (differences, difference_ends) = differences_by_row(&differences, &carriers);
        GenotypeBlock { crossers: crossers_by_row(rows, spans), differences, difference_ends }
    }

    pub fn row(&self, row: usize) -> SiteGenotypes<'_> {
        let Crossers { all, repeated, of_row } = &self.crossers;
        let [own, own_repeated] = of_row[row].clone();
        let start = row.checked_sub(1).map_or(0, |before| self.difference_ends[before]);
        let differences = &self.differences[start as usize..self.difference_ends[row] as usize];
        SiteGenotypes { crossers: &all[own], repeated: &repeated[own_repeated], differences }
    }
}

/// It sorts by counting.
fn differences_by_row(differences: &Entries, carriers: &Entries) -> (Vec<(u32, u32)>, Vec<u32>) {
    let (row, mut next) = (|word: u32| word as usize % (1 << ROW_BITS), [0u32; 1 << ROW_BITS]);
    for (_, words) in differences {
        words.iter().for_each(|&word| next[row(word)] += 1);
    }
    for &(word, haplotypes) in carriers {
        next[row(word)] += haplotypes.len() as u32;
    }
    let total = next.iter_mut().fold(0, |total, cell| total + std::mem::replace(cell, total));
    let mut all = vec![(0, 0); total as usize];
    for &(haplotype, words) in differences {
        for &word in words {
            all[next[row(word)] as usize] = (haplotype, word >> ROW_BITS);
            next[row(word)] += 1;
        }
    }
    for &(word, haplotypes) in carriers {
        for (cell, &haplotype) in all[next[row(word)] as usize..].iter_mut().zip(haplotypes) {
            *cell = (haplotype, word >> ROW_BITS);
        }
        next[row(word)] += haplotypes.len() as u32;
    }
    (all, next.to_vec())
}

/// Goes through the rows, and counts the spans that each haplotype is in.
fn crossers_by_row(rows: usize, mut spans: Entries) -> Crossers {
    // Only the block's own haplotypes take time. They are listed in order, with `NONE` for each gap.
    let (mut haplotypes, mut changes) = (Vec::new(), Vec::new());
    spans.sort_unstable_by_key(|&(haplotype, _)| haplotype);
    for (haplotype, words) in spans {
        match haplotypes.last().map(|last| haplotype - last) {
            Some(0) => {}
            Some(1) | None => haplotypes.push(haplotype),
            Some(_) => haplotypes.extend([NONE, haplotype]),
        }
        let index = haplotypes.len() as u32 - 1;
        for [start, end] in
            words.iter().map(|word| [word >> 16, word & 0xffff].map(|row| row as usize))
        {
            changes.push((start, (index, 1)));
            changes.extend((end < rows).then_some((end, (index, -1))));
        }
    }
    let changes = Groups::new(&[(0..rows, changes.iter().copied())], (0, 0i32));
    let mut times = vec![0u32; haplotypes.len()];
    let [mut once, mut twice] = [(); 2].map(|()| FixedBitSet::with_capacity(haplotypes.len()));
    let (Crossers { mut all, mut repeated, mut of_row }, mut bounds) = Default::default();
    let mut parts = [0..0, 0..0];
    for changes in (0..rows).map(|row| changes.get(row)) {
        for (index, change) in changes.iter().map(|&(index, change)| (index as usize, change)) {
            times[index] = times[index].wrapping_add_signed(change);
            once.set(index, times[index] > 0);
            twice.set(index, times[index] > 1);
        }
        if !changes.is_empty() {
            bounds_of_runs(&once, &mut bounds);
            let runs = bounds.as_chunks().0.iter();
            all.extend(runs.map(|&[start, end]| haplotypes[start]..haplotypes[end - 1] + 1));
            repeated.extend(twice.ones().map(|index| (haplotypes[index], times[index])));
            parts = [parts[0].end..all.len(), parts[1].end..repeated.len()];
        }
        of_row.push(parts.clone());
    }
    Crossers { all, repeated, of_row }
}

/// The start and the end of each run of ones, in turn.
fn bounds_of_runs(set: &FixedBitSet, bounds: &mut Vec<usize>) {
    let mut carry = 0;
    bounds.clear();
    for (start, &word) in (0..).step_by(usize::BITS as usize).zip(set.as_slice().iter().chain(&[0]))
    {
        let mut changes = word ^ (word << 1 | carry);
        while changes != 0 {
            bounds.push(start + changes.trailing_zeros() as usize);
            changes &= changes - 1;
        }
        carry = word >> (usize::BITS - 1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_takes_no_room_for_haplotypes_that_it_lacks() {
        let far = u32::MAX - 2;
        let spans = [(far, 0..2), (4, 1..2), (0, 0..3), (1, 0..2), (4, 1..3)];
        let words = spans.map(|(key, rows)| [key, EntryKind::Spans.with_count(1), span(rows)]);
        let block = GenotypeBlock::new(3, words.as_flattened());
        assert_eq!(block.row(0).crossers, [0..2, far..far + 1]);
        assert_eq!(block.row(1).crossers, [0..2, 4..5, far..far + 1]);
        assert_eq!(block.row(1).repeated, [(4, 2)]);
        assert_eq!(block.row(2).crossers, [0..1, 4..5]);
    }
}
