//! The different walks that paths take through each site, numbered as they come.
//!
//! A walk is the steps of its site's own level, and the numbers of the walks that it takes through
//! child sites. So the work is linear at any depth of nesting. It is read from the site's first end.
//!
//! A walk of up to two steps is its own key. Any other is known by a polynomial hash modulo
//! 2^61 - 1, whose base is drawn afresh in each run: two walks of `n` symbols have the same hash for
//! at most `n` of the bases.
//!
//! A walk's links are checked only when it is new. One that lacks a link is kept under a key of its own,
//! so that it never counts as known.

use std::hash::{BuildHasher, RandomState};
use std::io;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use hashbrown::HashMap;
use rayon::prelude::*;

use super::ends::{SiteEnd, SiteEnds};
use super::slots::{Key, SLOTS, Slots};
use super::symbol::{Symbol, pack, reverse, unpack};
use crate::graph::Side;
use crate::support::{Context, Spill, locked};

const PRIME: u64 = (1 << 61) - 1;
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
        let filled = self.slots[row as usize].count();
        let more = || locked(self.shard(row)).counts.get(&row).copied().unwrap_or(0);
        filled + if filled == SLOTS { more() } else { 0 }
    }

    pub fn counts(&self) -> Vec<u32> {
        (0..self.slots.len() as u32).into_par_iter().map(|row| self.count(row)).collect()
    }

    /// For each site, its first walks.
    #[inline(always)]
    pub(super) fn slots(&self) -> &[Slots] {
        &self.slots
    }

    /// The number of a walk that is known, or else its key. It is turned to read from the first end.
    #[inline(always)]
    pub(super) fn find(
        &self,
        row: u32,
        is_backward: bool,
        walk: &mut [Symbol],
    ) -> Result<u32, Key> {
        if is_backward {
            reverse(walk);
        }
        let key = Key::if_short(walk).unwrap_or_else(|| Key::hashed(self.hash(walk)));
        let in_shard = || locked(self.shard(row)).numbers.get(&packed(row, key)).copied();
        self.slots[row as usize].find(key).or_else(in_shard).ok_or(key)
    }

    /// The number of a walk, which is added if it is new. `is_linked` sees it as read from the first end.
    pub(super) fn number(
        &self,
        row: u32,
        is_backward: bool,
        walk: &mut [Symbol],
        is_linked: impl FnOnce(&[Symbol]) -> bool,
    ) -> u32 {
        self.find(row, is_backward, walk).unwrap_or_else(|key| {
            self.add(row, if is_linked(walk) { key } else { Key::unlinked(self.hash(walk)) }, walk)
        })
    }

    /// Another thread may just have done so.
    fn add(&self, row: u32, key: Key, walk: &[Symbol]) -> u32 {
        let shard = &mut *locked(self.shard(row));
        let known = shard.numbers.get(&packed(row, key)).copied();
        if let Some(number) = known.or_else(|| self.slots[row as usize].find(key)) {
            return number;
        }
        let number = self.slots[row as usize].add(key).unwrap_or_else(|| {
            let count = shard.counts.entry(row).or_default();
            let number = SLOTS + std::mem::replace(count, *count + 1);
            shard.numbers.insert(packed(row, key), number);
            number
        });
        if let Some(symbols) =
            self.symbols.as_ref().filter(|_| key.steps().is_none() || number >= SLOTS)
        {
            let bytes = pack(walk.iter().copied().rev());
            let place = spill_for(symbols, bytes.len()).put(&bytes);
            shard.kept.insert((row, number), place);
        }
        number
    }

    /// By Horner's rule, on four symbols at a time.
    fn hash(&self, walk: &[Symbol]) -> u64 {
        let [first, second, third, fourth] = self.powers.map(u128::from);
        let (fours, rest) = walk.as_chunks();
        let hash = fours.iter().fold(1, |hash, four| {
            let [a, b, c, d] = four.map(|symbol| u128::from(symbol.0));
            reduced(u128::from(hash) * fourth + a * third + b * second + c * first + d)
        });
        let extend = |hash, next: &Symbol| reduced(u128::from(hash) * first + u128::from(next.0));
        rest.iter().fold(hash, extend) % PRIME
    }

    /// The steps of a walk that is its own key in a slot, as taken from `entry`.
    #[inline(always)]
    fn short(&self, entry: Side, number: u32) -> Option<[Option<Side>; 2]> {
        let site = self.site(entry);
        let [first, second] = self.slots[site.row as usize].get(number)?.steps()?;
        Some(match site.is_second {
            false => [first, second],
            true => [second, first].map(|step| step.map(Side::opposite)),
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
        if let Some([first, second]) = self.short(entry, number) {
            stack.extend(second.map(Symbol::step));
            stack.extend(first.map(Symbol::step));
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
        if site.is_second {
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
fn packed(row: u32, Key(key): Key) -> [u32; 3] {
    [row, key as u32, (key >> 32) as u32]
}

/// The one that holds the walks of this many bytes.
fn spill_for([of_few, of_more]: &[Spill; 2], size: usize) -> &Spill {
    if size <= FEW_BYTES { of_few } else { of_more }
}
