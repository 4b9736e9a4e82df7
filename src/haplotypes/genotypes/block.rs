//! The genotypes of neighbouring rows: as the entries in which they were put aside, and then by row.
//!
//! An entry is a *key*, its kind above the number of its words, and those words.

use std::ops::Range;

use fixedbitset::FixedBitSet;

use crate::support::Groups;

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

pub struct Block {
    /// Neighbouring rows mostly have the same.
    crossers: Vec<Crossers>,
    crossers_of_row: Vec<usize>,
    /// Each is a haplotype and a traversal. They are sorted by row, and each row's end is listed.
    differences: Vec<(u32, u32)>,
    difference_ends: Vec<u32>,
}

#[derive(Default)]
struct Crossers {
    all: Vec<Range<u32>>,
    repeated: Vec<(u32, u32)>,
}

/// Each is a key with its words.
type Entries<'a> = Vec<(u32, &'a [u32])>;

impl Block {
    pub fn new(rows: usize, haplotypes: usize, mut words: &[u32]) -> Block {
        let mut by_kind: [Entries; 3] = Default::default();
        while let Some((&[key, head], rest)) = words.split_first_chunk() {
            let (own, rest) = rest.split_at((head % (1 << KIND_SHIFT)) as usize);
            by_kind[(head >> KIND_SHIFT) as usize].push((key, own));
            words = rest;
        }
        let [spans, differences, carriers] = by_kind;
        let (crossers, crossers_of_row) = crossers_by_row(rows, haplotypes, &spans);
        let (differences, difference_ends) = differences_by_row(&differences, &carriers);
        Block { crossers, crossers_of_row, differences, difference_ends }
    }

    pub fn row(&self, row: usize) -> SiteGenotypes<'_> {
        let Crossers { all, repeated } = &self.crossers[self.crossers_of_row[row]];
        let start = row.checked_sub(1).map_or(0, |before| self.difference_ends[before]);
        let differences = &self.differences[start as usize..self.difference_ends[row] as usize];
        SiteGenotypes { crossers: all, repeated, differences }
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
fn crossers_by_row(rows: usize, haplotypes: usize, spans: &Entries) -> (Vec<Crossers>, Vec<usize>) {
    let (mut times, mut changes) = (vec![0u32; haplotypes], Vec::new());
    let [mut once, mut twice] = [(); 2].map(|()| FixedBitSet::with_capacity(haplotypes));
    for &(haplotype, words) in spans {
        for [start, end] in
            words.iter().map(|word| [word >> 16, word & 0xffff].map(|row| row as usize))
        {
            changes.push((start, (haplotype, 1)));
            changes.extend((end < rows).then_some((end, (haplotype, -1))));
        }
    }
    let changes = Groups::new(&[(0..rows, changes.iter().copied())], (0, 0i32));
    let (mut crossers, mut of_row) = (vec![Crossers::default()], Vec::with_capacity(rows));
    for changes in (0..rows).map(|row| changes.get(row)) {
        for &(haplotype, change) in changes {
            let times = &mut times[haplotype as usize];
            *times = times.wrapping_add_signed(change);
            once.set(haplotype as usize, *times > 0);
            twice.set(haplotype as usize, *times > 1);
        }
        if !changes.is_empty() {
            let repeated = twice.ones().map(|haplotype| (haplotype as u32, times[haplotype]));
            crossers.push(Crossers { all: runs_of_ones(&once), repeated: repeated.collect() });
        }
        of_row.push(crossers.len() - 1);
    }
    (crossers, of_row)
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
