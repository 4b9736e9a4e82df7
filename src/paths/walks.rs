//! The different walks that paths take through each site, numbered as they come.
//!
//! A walk is the steps of its site's own level, and the numbers of the walks that it takes through
//! child sites. So the work is linear at any depth of nesting. It is read from the site's smaller end.
//!
//! A walk of up to two symbols is its own key. A longer one is known by a polynomial hash modulo
//! 2^61 - 1, whose base is drawn afresh in each run: two walks of `n` symbols have the same hash for
//! at most `n` of the bases.
//!
//! A walk's links are checked only when it is new. One that lacks a link is kept under a key of its own,
//! so that it never counts as known.

use std::hash::{BuildHasher, RandomState};
use std::io;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use hashbrown::HashMap;
use rayon::prelude::*;

use super::ends::{SiteEnd, SiteEnds};
use super::symbol::{Symbol, pack, reverse, unpack};
use crate::graph::Side;
use crate::support::{Context, Spill, locked};

const PRIME: u64 = (1 << 61) - 1;
const SHORT: u64 = 1 << 62;
const HASHED: u64 = 1 << 63;
const UNLINKED: u64 = 1 << 61;
/// So many walks of a site are found with no lock.
const SLOTS: usize = 4;
const SHARDS: usize = 256;
/// A walk of fewer bytes is not worth a read from the disk, so the room for those grows with the graph.
const FEW_BYTES: usize = 256;
const SITES_FOR_ROOM: usize = 1 << 16;

pub struct Walks {
    pub ends: Arc<SiteEnds>,
    slots: Vec<Slots>,
    shards: Vec<Mutex<Shard>>,
    /// The first four of the base.
    powers: [u64; 4],
    /// The symbols of those that no slot holds, if they will be spelled: of few bytes, and of more.
    symbols: Option<[Spill; 2]>,
}

/// The keys of a site's first walks.
#[derive(bytemuck::Zeroable)]
pub(super) struct Slots([AtomicU64; SLOTS]);

impl Slots {
    /// The number of a walk of up to two steps.
    #[inline(always)]
    pub fn find_short(&self, steps: [Option<Side>; 2]) -> Option<u32> {
        self.find(short_key(steps.map(|step| step.map(Symbol::step))))
    }

    /// Nearly all walks are a site's first or second, and no branch depends on which.
    #[inline(always)]
    fn find(&self, key: u64) -> Option<u32> {
        const { assert!(SLOTS == 4, "the slots are searched as two pairs") };
        let is_at = |slot: usize| self.0[slot].load(Relaxed) == key;
        let likely = usize::from(!is_at(0));
        if is_at(likely) {
            return Some(likely as u32);
        }
        std::hint::cold_path();
        let other = 2 + usize::from(!is_at(2));
        is_at(other).then_some(other as u32)
    }
}

#[derive(Default)]
struct Shard {
    /// Of the walks that found no slot: the number by row and key, and how many a row has.
    numbers: HashMap<[u32; 3], u32>,
    counts: HashMap<u32, u32>,
    /// By row and number, where the symbols of a walk are, the last first, unless its slot holds them.
    kept: HashMap<(u32, u32), Range<u64>>,
}

impl Walks {
    pub fn new(ends: Arc<SiteEnds>, will_spell: bool, context: Context) -> Walks {
        let base = RandomState::new().hash_one(0) % PRIME;
        let times_base = |power| reduced(u128::from(power) * u128::from(base)) % PRIME;
        let held =
            [context.held_bytes * (1 + ends.site_count() / SITES_FOR_ROOM), context.held_bytes / 8];
        Walks {
            slots: bytemuck::zeroed_vec(ends.site_count()),
            shards: (0..SHARDS).map(|_| Mutex::default()).collect(),
            powers: [1, 2, 3, 4].map(|times| (0..times).fold(1, |power, _| times_base(power))),
            symbols: will_spell.then(|| held.map(Spill::new)),
            ends,
        }
    }

    /// Whether all walks could be kept.
    pub fn check(&self) -> io::Result<()> {
        self.symbols.iter().flatten().try_for_each(Spill::check)
    }

    /// Frees what only numbering needs. The walks can still be counted and spelled.
    pub fn close(&mut self) {
        self.shards.iter().for_each(|shard| locked(shard).numbers = HashMap::new());
    }

    /// Neighbouring rows share a shard, so that a thread stays with one for a while.
    fn shard(&self, row: u32) -> &Mutex<Shard> {
        &self.shards[(row as usize >> 8) % SHARDS]
    }

    /// How many different walks the site has.
    pub fn count(&self, row: u32) -> u32 {
        let filled =
            self.slots[row as usize].0.iter().filter(|slot| slot.load(Relaxed) != 0).count();
        let more = || locked(self.shard(row)).counts.get(&row).copied().unwrap_or(0);
        filled as u32 + if filled == SLOTS { more() } else { 0 }
    }

    pub fn counts(&self) -> Vec<u32> {
        (0..self.slots.len() as u32).into_par_iter().map(|row| self.count(row)).collect()
    }

    /// For each site, its first walks.
    #[inline(always)]
    pub(super) fn slots(&self) -> &[Slots] {
        &self.slots
    }

    /// The number of a walk, which is added if it is new. It is turned to read from the smaller end,
    /// and so `is_linked` sees it.
    pub(super) fn number(
        &self,
        row: u32,
        is_backward: bool,
        walk: &mut [Symbol],
        is_linked: impl FnOnce(&[Symbol]) -> bool,
    ) -> u32 {
        if is_backward {
            reverse(walk);
        }
        let key = match walk.len() {
            ..=2 => short_key([walk.first().copied(), walk.get(1).copied()]),
            _ => self.hashed_key(walk),
        };
        let in_shard = || locked(self.shard(row)).numbers.get(&packed(row, key)).copied();
        self.slots[row as usize].find(key).or_else(in_shard).unwrap_or_else(|| {
            self.add(
                row,
                if is_linked(walk) { key } else { self.hashed_key(walk) | UNLINKED },
                walk,
            )
        })
    }

    /// Another thread may just have done so.
    fn add(&self, row: u32, key: u64, walk: &[Symbol]) -> u32 {
        let shard = &mut *locked(self.shard(row));
        let known = shard.numbers.get(&packed(row, key)).copied();
        if let Some(number) = known.or_else(|| self.slots[row as usize].find(key)) {
            return number;
        }
        let Slots(slots) = &self.slots[row as usize];
        let number = if let Some(free) = slots.iter().position(|slot| slot.load(Relaxed) == 0) {
            slots[free].store(key, Relaxed);
            free as u32
        } else {
            let count = shard.counts.entry(row).or_default();
            let number = SLOTS as u32 + std::mem::replace(count, *count + 1);
            shard.numbers.insert(packed(row, key), number);
            number
        };
        if let Some(symbols) =
            self.symbols.as_ref().filter(|_| key & HASHED != 0 || number >= SLOTS as u32)
        {
            let bytes = pack(walk.iter().copied().rev());
            let place = spill_for(symbols, bytes.len()).put(&bytes);
            shard.kept.insert((row, number), place);
        }
        number
    }

    /// By Horner's rule, on four symbols at a time.
    fn hashed_key(&self, walk: &[Symbol]) -> u64 {
        let [first, second, third, fourth] = self.powers.map(u128::from);
        let (fours, rest) = walk.as_chunks();
        let hash = fours.iter().fold(1, |hash, four| {
            let [a, b, c, d] = four.map(|symbol| u128::from(symbol.0));
            reduced(u128::from(hash) * fourth + a * third + b * second + c * first + d)
        });
        let extend = |hash, next: &Symbol| reduced(u128::from(hash) * first + u128::from(next.0));
        HASHED | (rest.iter().fold(hash, extend) % PRIME)
    }

    /// The symbols of a walk that is its own key in a slot, as taken from `entry`.
    #[inline(always)]
    fn short(&self, entry: Side, number: u32) -> Option<[Option<Symbol>; 2]> {
        let site = self.site(entry);
        let key = self.slots[site.row as usize].0.get(number as usize)?.load(Relaxed);
        let field = |bits: u64| (bits as u32 & (u32::MAX >> 1)).checked_sub(1).map(Symbol);
        let [first, second] = [field(key), field(key >> 31)];
        (key & HASHED == 0).then(|| match entry < site.other {
            true => [first, second],
            false => [second, first].map(|symbol| symbol.map(Symbol::reversed)),
        })
    }

    /// Pushes a walk's symbols, so that they come off the stack as taken from `entry`.
    #[inline]
    pub(super) fn unfold(
        &self,
        entry: Side,
        number: u32,
        stack: &mut Vec<Symbol>,
    ) -> io::Result<()> {
        if let Some(symbols) = self.short(entry, number) {
            stack.extend(symbols.into_iter().rev().flatten());
            return Ok(());
        }
        self.unfold_kept(entry, number, stack)
    }

    fn unfold_kept(&self, entry: Side, number: u32, stack: &mut Vec<Symbol>) -> io::Result<()> {
        let (site, start) = (self.site(entry), stack.len());
        let symbols = self.symbols.as_ref().expect("walks are spelled only where they are kept");
        let place = locked(self.shard(site.row)).kept[&(site.row, number)].clone();
        let (size, mut few, mut more) =
            ((place.end - place.start) as usize, [0; FEW_BYTES], Vec::new());
        let bytes = few.get_mut(..size).unwrap_or_else(|| {
            more = vec![0; size];
            &mut more
        });
        spill_for(symbols, size).get(place.start, bytes)?;
        unpack(bytes, stack);
        if entry > site.other {
            reverse(&mut stack[start..]);
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn site(&self, entry: Side) -> SiteEnd {
        self.ends.at(entry).expect("a walk comes after the step that enters its site")
    }
}

/// Takes a value below 2^124 to one below 2^62 that is the same modulo the prime.
#[inline(always)]
fn reduced(value: u128) -> u64 {
    let folded = (value as u64 & PRIME) + (value >> 61) as u64;
    (folded & PRIME) + (folded >> 61)
}

/// A pair would have four bytes of padding.
fn packed(row: u32, key: u64) -> [u32; 3] {
    [row, key as u32, (key >> 32) as u32]
}

#[inline(always)]
fn short_key(symbols: [Option<Symbol>; 2]) -> u64 {
    let [first, second] = symbols.map(|symbol| symbol.map_or(0, |symbol| u64::from(symbol.0) + 1));
    (second << 31) + first + SHORT
}

/// The one that holds the walks of this many bytes.
fn spill_for([of_few, of_more]: &[Spill; 2], size: usize) -> &Spill {
    if size <= FEW_BYTES { of_few } else { of_more }
}
