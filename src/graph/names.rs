//! The names of a graph's segments, and the way back from a name to its segment.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::{Pattern, Segment, Side};
use crate::support::SortedSet;

#[derive(Clone, Debug)]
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

    /// Ends the recursion, so that [`Names::write`] can be inlined.
    #[inline(never)]
    fn write_oriented(&self, side: Side, out: &mut Vec<u8>) {
        self.write_side(side, out);
    }
}

/// The increasing numbers of the segments.
#[derive(Clone, Debug)]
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
}

/// Names end to end in one array.
#[derive(Clone, Debug, Default)]
pub struct NameList {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl NameList {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, index: u32) -> &[u8] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.bytes[start..self.ends[index as usize]]
    }

    pub fn clear(&mut self) {
        self.bytes.clear();
        self.ends.clear();
    }

    /// Adds the name that `write` appends.
    pub fn push_with(&mut self, write: impl FnOnce(&mut Vec<u8>)) {
        write(&mut self.bytes);
        self.ends.push(self.bytes.len());
    }
}

/// Indices into a [`NameList`], by name.
#[derive(Debug, Default)]
struct NameTable {
    indices: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

impl NameTable {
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

    /// Fetches a name's place in the table. Many of these in a row wait for memory side by side,
    /// where each call of [`Interner::intern`] would wait alone.
    pub fn warm(&self, name: &[u8]) {
        let NameTable { indices, hasher } = &self.table;
        std::hint::black_box(indices.find(hasher.hash_one(name), |_| true).copied());
    }

    pub fn into_list(self) -> NameList {
        self.list
    }
}

/// Finds segments by name. Only the commands that read paths need one.
pub struct NameIndex<'a> {
    names: &'a Names,
    table: NameTable,
}

impl<'a> NameIndex<'a> {
    pub fn new(names: &'a Names) -> Self {
        let mut table = NameTable::default();
        if let Names::Listed(list) = names {
            table.indices = HashTable::with_capacity(list.len());
            (0..list.len() as u32).for_each(|index| table.insert(list, index));
        }
        NameIndex { names, table }
    }

    #[inline]
    pub fn find(&self, name: &[u8]) -> Option<Segment> {
        let index = match self.names {
            Names::Numbered(pattern, numbers) => numbers.place(pattern.number(name)?),
            Names::Listed(list) => self.table.find(list, name),
            Names::Oriented(_) => None,
        };
        index.map(Segment)
    }

    /// The segment whose numbered name `text` starts with, and the text after that name.
    #[inline(always)]
    pub fn scan<'t>(&self, text: &'t [u8]) -> Option<(Segment, &'t [u8])> {
        let Names::Numbered(pattern, numbers) = self.names else { return None };
        let (number, rest) = pattern.scan(text)?;
        Some((Segment(numbers.place(number)?), rest))
    }
}
