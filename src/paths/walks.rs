//! The different walks that paths take through each site, numbered as they come.
//!
//! A walk is the steps of its site's own level, and the numbers of the walks that it takes through
//! child sites. So the work is linear at any depth of nesting. It is read from the site's smaller end.
//!
//! A walk of up to two symbols is its own key. A longer one is known by a polynomial hash modulo
//! 2^61 - 1, whose base is drawn afresh in each run: two walks of `n` symbols have the same hash for
//! at most `n` of the bases.

use std::hash::{BuildHasher, RandomState};
use std::io;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use hashbrown::HashMap;
use rayon::prelude::*;

use super::SiteEnds;
use crate::graph::Side;
use crate::support::{Context, Spill, locked};

const PRIME: u64 = (1 << 61) - 1;
const SHORT: u64 = 1 << 62;
const HASHED: u64 = 1 << 63;
/// So many walks of a site are found with no lock.
const SLOTS: usize = 4;
const SHARDS: usize = 256;

/// A step, a walk through the child site that the step before enters, or a junction with no link.
#[derive(Clone, Copy, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub(super) struct Symbol(u32);

impl Symbol {
    const FIRST_WALK: u32 = 1 << 30;
    pub const UNLINKED: Symbol = Symbol((1 << 31) - 2);
    pub const JUMP: Symbol = Symbol((1 << 31) - 3);

    pub fn step(step: Side) -> Symbol {
        Symbol(step.0)
    }

    pub fn walk(number: u32) -> Symbol {
        Symbol(Symbol::FIRST_WALK + number)
    }

    fn reversed(self) -> Symbol {
        Symbol(self.0 ^ u32::from(self.0 < Symbol::FIRST_WALK))
    }
}

pub struct Walks {
    pub ends: Arc<SiteEnds>,
    /// The keys of each site's first walks.
    slots: Vec<[AtomicU64; SLOTS]>,
    shards: Vec<Mutex<Shard>>,
    base: u64,
    /// The symbols of the hashed walks, if they will be spelled.
    symbols: Option<Spill>,
}

#[derive(Default)]
struct Shard {
    /// Of the walks that found no slot: the number by row and key, and the keys by row.
    numbers: HashMap<(u32, u64), u32>,
    keys: HashMap<u32, Vec<u64>>,
    /// Where the symbols of a hashed walk are, by row and number.
    kept: HashMap<(u32, u32), Range<u64>>,
}

/// Why a walk was not spelled out.
#[derive(Debug)]
pub enum Unspelled {
    /// It holds a jump, whose bases no file gives.
    Jump,
    /// The caller has had enough.
    Stopped,
    Io(io::Error),
}

impl Walks {
    pub fn new(ends: Arc<SiteEnds>, will_spell: bool, context: Context) -> Walks {
        Walks {
            slots: bytemuck::zeroed_vec(ends.site_count()),
            shards: (0..SHARDS).map(|_| Mutex::default()).collect(),
            base: RandomState::new().hash_one(0) % PRIME,
            symbols: will_spell.then(|| Spill::new(context.held_bytes)),
            ends,
        }
    }

    /// Whether all walks could be kept.
    pub fn check(&self) -> io::Result<()> {
        self.symbols.as_ref().map_or(Ok(()), Spill::check)
    }

    /// Neighbouring rows share a shard, so that a thread stays with one for a while.
    fn shard(&self, row: u32) -> &Mutex<Shard> {
        &self.shards[(row as usize >> 8) % SHARDS]
    }

    /// How many different walks the site has.
    pub fn count(&self, row: u32) -> u32 {
        let filled = self.slots[row as usize].iter().filter(|slot| slot.load(Relaxed) != 0).count();
        let more = || locked(self.shard(row)).keys.get(&row).map_or(0, Vec::len);
        (filled + if filled == SLOTS { more() } else { 0 }) as u32
    }

    pub fn counts(&self) -> Vec<u32> {
        (0..self.slots.len() as u32).into_par_iter().map(|row| self.count(row)).collect()
    }

    /// The number of a walk of up to two steps, if it is among the site's first.
    #[inline(always)]
    pub(super) fn find_short(&self, row: u32, steps: [Option<Side>; 2]) -> Option<u32> {
        self.find_in_slots(row, short_key(steps.map(|step| step.map(Symbol::step))))
    }

    #[inline(always)]
    fn find_in_slots(&self, row: u32, key: u64) -> Option<u32> {
        let slots = self.slots[row as usize].iter().rev();
        let found = slots.fold(0u32, |bits, slot| bits << 1 | u32::from(slot.load(Relaxed) == key));
        (found != 0).then(|| found.trailing_zeros())
    }

    /// The number of a walk, which is added if it is new. It is left as read from the smaller end.
    pub(super) fn number(&self, row: u32, is_backward: bool, walk: &mut [Symbol]) -> u32 {
        if is_backward {
            reverse(walk);
        }
        let key = match walk.len() {
            ..=2 => short_key([walk.first().copied(), walk.get(1).copied()]),
            _ => {
                let hash = walk.iter().fold(1, |hash, symbol| self.extend_hash(hash, *symbol));
                HASHED | (hash % PRIME)
            }
        };
        if let Some(number) = self.find_in_slots(row, key) {
            return number;
        }
        let shard = &mut *locked(self.shard(row));
        let known = shard.numbers.get(&(row, key)).copied();
        if let Some(number) = known.or_else(|| self.find_in_slots(row, key)) {
            return number;
        }
        let slots = &self.slots[row as usize];
        let number = if let Some(free) = slots.iter().position(|slot| slot.load(Relaxed) == 0) {
            slots[free].store(key, Relaxed);
            free as u32
        } else {
            let keys = shard.keys.entry(row).or_default();
            keys.push(key);
            *shard.numbers.entry((row, key)).or_insert((SLOTS + keys.len() - 1) as u32)
        };
        if let Some(symbols) = self.symbols.as_ref().filter(|_| key & HASHED != 0) {
            shard.kept.insert((row, number), symbols.put(bytemuck::cast_slice(walk)));
        }
        number
    }

    /// The result is right modulo the prime, and below 2^63.
    #[inline(always)]
    fn extend_hash(&self, hash: u64, symbol: Symbol) -> u64 {
        let product = u128::from(hash) * u128::from(self.base);
        let folded = (product as u64 & PRIME) + (product >> 61) as u64;
        (folded & PRIME) + (folded >> 61) + u64::from(symbol.0)
    }

    /// Shows `visit` the steps between the ends of a walk, as taken from `entry`, for as long as it
    /// returns true. `scratch` is any vector.
    pub fn steps(
        &self,
        entry: Side,
        number: u32,
        scratch: &mut Vec<u32>,
        mut visit: impl FnMut(Side) -> bool,
    ) -> Result<(), Unspelled> {
        let (mut last, waiting) = (entry, scratch);
        waiting.clear();
        waiting.push(Symbol::walk(number).0);
        while let Some(symbol) = waiting.pop().map(Symbol) {
            match symbol {
                Symbol(..Symbol::FIRST_WALK) => {
                    last = Side(symbol.0);
                    if !visit(last) {
                        return Err(Unspelled::Stopped);
                    }
                }
                Symbol::JUMP => return Err(Unspelled::Jump),
                Symbol::UNLINKED => {}
                _ => self.unfold(last, symbol.0 - Symbol::FIRST_WALK, waiting)?,
            }
        }
        Ok(())
    }

    /// Pushes a walk's symbols, so that they come off the stack as taken from `entry`.
    #[inline(always)]
    fn unfold(&self, entry: Side, number: u32, stack: &mut Vec<u32>) -> Result<(), Unspelled> {
        let site = self.ends.at(entry).expect("a walk comes after the step that enters its site");
        let key = match self.slots[site.row as usize].get(number as usize) {
            Some(slot) => slot.load(Relaxed),
            None => locked(self.shard(site.row)).keys[&site.row][number as usize - SLOTS],
        };
        let start = stack.len();
        if key & HASHED == 0 {
            let fields =
                [key, key >> 31].map(|bits| (bits as u32 & (u32::MAX >> 1)).checked_sub(1));
            stack.extend(fields.into_iter().flatten());
        } else {
            let symbols =
                self.symbols.as_ref().expect("walks are spelled only where they are kept");
            let place = locked(self.shard(site.row)).kept[&(site.row, number)].clone();
            stack.resize(start + (place.end - place.start) as usize / size_of::<Symbol>(), 0);
            let room = bytemuck::cast_slice_mut(&mut stack[start..]);
            symbols.get(place.start, room).map_err(Unspelled::Io)?;
        }
        let pushed: &mut [Symbol] = bytemuck::cast_slice_mut(&mut stack[start..]);
        if entry < site.other {
            pushed.reverse();
        } else {
            pushed.iter_mut().for_each(|symbol| *symbol = symbol.reversed());
        }
        Ok(())
    }
}

#[inline(always)]
fn short_key(symbols: [Option<Symbol>; 2]) -> u64 {
    let [first, second] = symbols.map(|symbol| symbol.map_or(0, |symbol| u64::from(symbol.0) + 1));
    SHORT | second << 31 | first
}

fn reverse(walk: &mut [Symbol]) {
    walk.reverse();
    walk.iter_mut().for_each(|symbol| *symbol = symbol.reversed());
}
