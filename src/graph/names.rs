//! The names of a graph's segments, and the way back from a name to its segment.

use std::hash::BuildHasher;
use std::iter::once;
use std::ops::Range;
use std::sync::OnceLock;

use hashbrown::{DefaultHashBuilder, HashTable};
use rayon::prelude::*;

use super::{Pattern, Segment, Side, Sign};
use crate::support::{SortedSet, concatenated, offsets, split};

// A tag of its own is quicker to read than one that is packed into a vector's capacity.
#[derive(Clone, Debug)]
#[repr(u8)]
pub enum Names {
    /// Every name fits one pattern. Segments are in the order of their numbers.
    Numbered(Pattern, Numbers),
    Listed(NameList),
    /// A segment for each oriented segment of another graph, in the order of that graph's sides.
    Oriented(Box<Names>),
}

impl Names {
    pub fn len(&self) -> usize {
        match self {
            Names::Numbered(_, numbers) => numbers.len(),
            Names::Listed(list) => list.len(),
            Names::Oriented(names) => 2 * names.len(),
        }
    }

    #[inline(always)]
    pub fn write(&self, segment: Segment, out: &mut Vec<u8>) {
        match self {
            Names::Numbered(pattern, numbers) => pattern.write(numbers.get(segment.0), out),
            Names::Listed(list) => out.extend_from_slice(list.get(segment.0)),
            Names::Oriented(names) => names.write_oriented(Side(segment.0), out),
        }
    }

    #[inline]
    pub fn write_side(&self, side: Side, out: &mut Vec<u8>) {
        self.write(side.segment(), out);
        out.push(side.sign().byte());
    }

    /// Writes a step of a walk, such as `>12`.
    #[inline(always)]
    pub fn write_step(&self, step: Side, out: &mut Vec<u8>) {
        out.push(arrow(step));
        self.write(step.segment(), out);
    }

    /// Writes the steps of a walk, such as `>12<7`.
    #[inline]
    pub fn write_walk(&self, steps: &[Side], out: &mut Vec<u8>) {
        steps.iter().for_each(|&step| self.write_step(step, out));
    }

    /// Ends the recursion, so that [`Names::write`] can be inlined.
    #[inline(never)]
    fn write_oriented(&self, side: Side, out: &mut Vec<u8>) {
        self.write_side(side, out);
    }
}

#[inline(always)]
fn arrow(step: Side) -> u8 {
    if step.sign() == Sign::Plus { b'>' } else { b'<' }
}

/// The increasing numbers of the segments.
#[derive(Clone, Debug)]
#[repr(u8)]
pub enum Numbers {
    Consecutive(Range<u32>),
    WithGaps(SortedSet),
}

impl Numbers {
    pub fn len(&self) -> usize {
        match self {
            Numbers::Consecutive(range) => range.len(),
            Numbers::WithGaps(set) => set.numbers().len(),
        }
    }

    #[inline]
    pub fn get(&self, place: u32) -> u32 {
        match self {
            Numbers::Consecutive(range) => range.start + place,
            Numbers::WithGaps(set) => set.numbers()[place as usize],
        }
    }

    #[inline]
    pub fn place(&self, number: u32) -> Option<u32> {
        match self {
            Numbers::Consecutive(range) => range.contains(&number).then(|| number - range.start),
            Numbers::WithGaps(set) => set.place(number),
        }
    }

    /// Turns steps that hold numbers into steps of segments. Returns how many of the first are known.
    #[inline(always)]
    pub fn renumber(&self, steps: &mut [Side]) -> usize {
        let Numbers::Consecutive(all) = self else {
            let renumber = |step: &mut Side| {
                self.place(step.segment().0).map(|place| *step = Segment(place).side(step.sign()))
            };
            return steps.iter_mut().map_while(renumber).count();
        };
        let is_known = |step: &Side| step.segment().0 < all.end - all.start;
        // With no branch, the compiler uses vectors.
        let mut are_known = true;
        for step in steps.iter_mut() {
            step.0 = step.0.wrapping_sub(2 * all.start);
            are_known &= is_known(step);
        }
        if are_known { steps.len() } else { steps.iter().take_while(|step| is_known(step)).count() }
    }
}

/// Names end to end in one array.
#[derive(Clone, Debug)]
pub struct NameList {
    bytes: Vec<u8>,
    /// Where each starts, and where the last ends.
    bounds: Vec<usize>,
}

impl Default for NameList {
    fn default() -> Self {
        NameList::with_room(0)
    }
}

impl NameList {
    /// An empty one that takes so many bytes before it has to move.
    pub fn with_room(bytes: usize) -> NameList {
        NameList { bytes: Vec::with_capacity(bytes), bounds: vec![0] }
    }

    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    #[inline(always)]
    pub fn get(&self, index: u32) -> &[u8] {
        self.joined(index..index + 1)
    }

    #[inline(always)]
    pub fn length_of(&self, index: u32) -> usize {
        self.bounds[index as usize + 1] - self.bounds[index as usize]
    }

    /// One or more items, end to end.
    #[inline(always)]
    pub fn joined(&self, indices: Range<u32>) -> &[u8] {
        &self.bytes[self.bounds[indices.start as usize]..self.bounds[indices.end as usize]]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> + Clone {
        (0..self.len() as u32).map(|index| self.get(index))
    }

    /// Copies lists end to end, on all threads.
    pub fn concatenated<'a>(lists: impl Iterator<Item = &'a NameList>) -> NameList {
        let lists = lists.map(|list| (&list.bytes[..], &list.bounds[1..]));
        let (bytes, ends): (Vec<_>, Vec<_>) = once((&[][..], &[0][..])).chain(lists).unzip();
        let starts = offsets(&Vec::from_iter(bytes.iter().map(|bytes| bytes.len())));
        let mut all = NameList { bytes: concatenated(&bytes, 0), bounds: concatenated(&ends, 0) };
        let parts = split(&mut all.bounds, ends.iter().map(|ends| ends.len()));
        let shift =
            |(ends, start): (&mut [usize], _)| ends.iter_mut().for_each(|end| *end += start);
        parts.into_par_iter().zip(starts).for_each(shift);
        all
    }

    /// Names of these lengths, to be filled in.
    pub fn of_lengths(mut lengths: Vec<usize>) -> NameList {
        let total = lengths.iter_mut().fold(0, |sum, cell| sum + std::mem::replace(cell, sum));
        lengths.reserve_exact(1);
        lengths.push(total);
        NameList { bytes: vec![0; total], bounds: lengths }
    }

    pub fn get_mut(&mut self, index: u32) -> &mut [u8] {
        &mut self.bytes[self.bounds[index as usize]..self.bounds[index as usize + 1]]
    }

    pub fn bytes_mut(&mut self) -> &mut [u8] {
        &mut self.bytes
    }

    pub fn shrink_to_fit(&mut self) {
        self.bytes.shrink_to_fit();
        self.bounds.shrink_to_fit();
    }

    pub fn clear(&mut self) {
        self.bytes.clear();
        self.bounds.truncate(1);
    }

    /// Adds the name that `write` appends.
    pub fn push_with<T>(&mut self, write: impl FnOnce(&mut Vec<u8>) -> T) -> T {
        let outcome = write(&mut self.bytes);
        self.bounds.push(self.bytes.len());
        outcome
    }
}

/// Indices into a [`NameList`], by name.
#[derive(Clone, Debug, Default)]
struct NameTable {
    indices: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

impl NameTable {
    fn of(list: &NameList) -> NameTable {
        let indices = HashTable::with_capacity(list.len());
        let mut table = NameTable { indices, ..NameTable::default() };
        (0..list.len() as u32).for_each(|index| table.insert(list, index));
        table
    }

    fn find(&self, list: &NameList, name: &[u8]) -> Option<u32> {
        self.indices.find(self.hasher.hash_one(name), |&index| list.get(index) == name).copied()
    }

    fn insert(&mut self, list: &NameList, index: u32) {
        let hash = |&index: &u32| self.hasher.hash_one(list.get(index));
        self.indices.insert_unique(hash(&index), index, hash);
    }
}

/// Numbers distinct names in the order they come.
#[derive(Debug, Default)]
pub struct Interner {
    list: NameList,
    table: NameTable,
}

impl Interner {
    pub fn intern(&mut self, name: &[u8]) -> u32 {
        self.table.find(&self.list, name).unwrap_or_else(|| {
            let index = self.list.len() as u32;
            self.list.push_with(|bytes| bytes.extend_from_slice(name));
            self.table.insert(&self.list, index);
            index
        })
    }

    pub fn find(&self, name: &[u8]) -> Option<u32> {
        self.table.find(&self.list, name)
    }

    /// Fetches a name's place in the table. Many of these in a row wait for memory side by side,
    /// where each call of [`Interner::intern`] would wait alone.
    pub fn prefetch(&self, name: &[u8]) {
        let NameTable { indices, hasher } = &self.table;
        std::hint::black_box(indices.find(hasher.hash_one(name), |_| true).copied());
    }

    pub fn into_list(self) -> NameList {
        self.list
    }
}

/// What finding segments by name takes. Each part is made when it is first needed.
#[derive(Clone, Debug, Default)]
pub struct Lookup {
    table: OnceLock<NameTable>,
    has_jump_in_name: OnceLock<bool>,
}

/// Finds segments by name.
#[derive(Clone, Copy)]
pub struct NameIndex<'a> {
    pub(super) names: &'a Names,
    pub(super) lookup: &'a Lookup,
}

impl<'a> NameIndex<'a> {
    #[inline]
    pub fn find(&self, name: &[u8]) -> Option<Segment> {
        let index = match self.names {
            Names::Numbered(pattern, numbers) => numbers.place(pattern.number(name)?),
            Names::Listed(list) => {
                self.lookup.table.get_or_init(|| NameTable::of(list)).find(list, name)
            }
            Names::Oriented(_) => None,
        };
        index.map(Segment)
    }

    /// Whether a name may hold a sign and then `;`, which in a `P` line also ends a step.
    pub fn has_jump_in_name(&self) -> bool {
        let has_jump = |text: &[u8]| text.windows(2).any(|two| matches!(two, b"+;" | b"-;"));
        *self.lookup.has_jump_in_name.get_or_init(|| match self.names {
            Names::Listed(list) => has_jump(&list.bytes),
            names => {
                let mut first = Vec::new();
                (0..names.len().min(1)).for_each(|_| names.write(Segment(0), &mut first));
                has_jump(&first)
            }
        })
    }

    /// The numbers of the names, if all fit one pattern.
    pub fn numbers(&self) -> Option<&'a Numbers> {
        let Names::Numbered(_, numbers) = self.names else { return None };
        Some(numbers)
    }

    /// If the names are plain numbers: what they count from, and the numbers less that.
    pub fn plain_numbers(&self) -> Option<(u64, &'a Numbers)> {
        let Names::Numbered(pattern, numbers) = self.names else { return None };
        Some((pattern.plain_base()?, numbers))
    }

    /// The segment whose numbered name `text` starts with, and the text after that name.
    #[inline(always)]
    pub fn scan<'t>(&self, text: &'t [u8]) -> Option<(Segment, &'t [u8])> {
        let Names::Numbered(pattern, numbers) = self.names else { return None };
        let (number, rest) = pattern.scan(text)?;
        Some((Segment(numbers.place(number)?), rest))
    }
}
