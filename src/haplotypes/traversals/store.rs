//! The symbols of traversals, put aside until they are spelled.

use std::hint::select_unpredictable;
use std::io;
use std::ops::Range;
use std::sync::Mutex;

use super::symbol::Symbol;
use crate::support::{Context, Spill, locked, unlocked};

/// A traversal of fewer bytes is not worth a read from the disk, so the room for those grows with the graph.
const FEW_BYTES: u64 = 256;
const SITES_FOR_ROOM: usize = 1 << 16;

/// All are put, then it is closed, and then they can be read.
pub struct TraversalStore {
    /// Each one's row, number and place, as they come.
    log: Mutex<Vec<(u32, u32, Range<u64>)>>,
    /// By row and then by number.
    places: Vec<Range<u64>>,
    /// For each row, where its places start.
    starts: Vec<u32>,
    /// For those of few bytes, and of more.
    spills: [Spill; 2],
}

impl TraversalStore {
    pub fn new(sites: usize, context: Context) -> TraversalStore {
        let held = [context.held_bytes * (1 + sites / SITES_FOR_ROOM), context.held_bytes / 8];
        let (log, places) = Default::default();
        TraversalStore { log, places, starts: vec![0; sites], spills: held.map(Spill::new) }
    }

    fn spill(&self, size: u64) -> &Spill {
        &self.spills[usize::from(size > FEW_BYTES)]
    }

    pub fn put(&self, row: u32, number: u32, walk: &[Symbol]) {
        let bytes = pack(walk.iter().copied().rev());
        let place = self.spill(bytes.len() as u64).put(&bytes);
        locked(&self.log).push((row, number, place));
    }

    /// Fails unless all could be kept.
    pub fn close(&mut self) -> io::Result<()> {
        let log = unlocked(std::mem::take(&mut self.log));
        for &(row, number, _) in &log {
            self.starts[row as usize] = self.starts[row as usize].max(number + 1);
        }
        let mut total = 0u32;
        for start in &mut self.starts {
            let sum = total.checked_add(std::mem::replace(start, total));
            total = sum.ok_or_else(|| io::Error::other("the paths take 2^32 walks or more"))?;
        }
        self.places = vec![0..0; total as usize];
        for (row, number, place) in log {
            let index = self.index(row, number);
            self.places[index] = place;
        }
        self.spills.iter().try_for_each(Spill::check)
    }

    /// Each that was put has an index of its own, below [`TraversalStore::index_bound`].
    pub fn index(&self, row: u32, number: u32) -> usize {
        (self.starts[row as usize] + number) as usize
    }

    pub fn index_bound(&self) -> usize {
        self.places.len()
    }

    /// Pushes the symbols on a stack, so that the first is on top.
    pub fn get(&self, row: u32, number: u32, symbols: &mut Vec<Symbol>) -> io::Result<()> {
        let place = self.places[self.index(row, number)].clone();
        self.spill(place.end - place.start).read(place).map(|bytes| unpack(&bytes, symbols))
    }
}

/// A byte below this is a step, as its distance from the step before, plus half of this.
const FIRST_CHILD: u8 = 128;
/// The bytes between are a child's first traversals. After this one, the symbol stands whole.
const ESCAPE: u8 = u8::MAX;

/// In a sorted graph, a symbol takes little more than a byte.
fn pack(symbols: impl ExactSizeIterator<Item = Symbol>) -> Vec<u8> {
    let (mut bytes, mut last) = (Vec::with_capacity(symbols.len() + 16), 0u32);
    for symbol in symbols {
        let is_step = symbol.as_step().is_some();
        let near = symbol.0.wrapping_sub(last).wrapping_add((FIRST_CHILD / 2).into());
        let child = symbol.0.wrapping_sub(Symbol::child(0).0).wrapping_add(FIRST_CHILD.into());
        let (code, bound) = select_unpredictable(is_step, (near, FIRST_CHILD), (child, ESCAPE));
        if code < bound.into() {
            bytes.push(code as u8);
        } else {
            bytes.push(ESCAPE);
            bytes.extend_from_slice(&symbol.0.to_le_bytes());
        }
        last = select_unpredictable(is_step, symbol.0, last);
    }
    bytes
}

fn unpack(mut bytes: &[u8], symbols: &mut Vec<Symbol>) {
    let mut last = 0u32;
    loop {
        let (near, rest) = bytes.split_at(memchr::memchr(ESCAPE, bytes).unwrap_or(bytes.len()));
        symbols.extend(near.iter().map(|&byte| {
            let distance = u32::from(byte).wrapping_sub((FIRST_CHILD / 2).into());
            last = last.wrapping_add(select_unpredictable(byte < FIRST_CHILD, distance, 0));
            let child = Symbol::child(byte.wrapping_sub(FIRST_CHILD).into());
            select_unpredictable(byte < FIRST_CHILD, Symbol(last), child)
        }));
        let [ESCAPE, a, b, c, d, rest @ ..] = rest else { return };
        let whole = Symbol(u32::from_le_bytes([*a, *b, *c, *d]));
        symbols.push(whole);
        (last, bytes) = (whole.as_step().map_or(last, |step| step.0), rest);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Side;

    #[test]
    fn packing_loses_nothing() {
        let random = &mut fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let first = random.choice([0, 1000, (1 << 30) - 200]).unwrap();
            let (length, spread) = (random.usize(..100), random.u32(1..=200));
            let symbol = |_| match random.u8(..100) {
                0 => Symbol::JUMP,
                1..40 => Symbol::child(random.u32(..spread)),
                _ => Symbol::step(Side(first + random.u32(..spread))),
            };
            let (walk, mut again) = (Vec::from_iter((0..length).map(symbol)), Vec::new());
            unpack(&pack(walk.iter().copied()), &mut again);
            assert_eq!(walk, again);
        }
    }
}
