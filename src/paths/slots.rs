//! The key of a walk, and the slots in which a site's first walks are found with no lock.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::symbol::Symbol;
use crate::graph::Side;

pub const SLOTS: u32 = 4;

/// A *short* walk, of up to two steps, is its own key. The top two bits are its *stride*, which counts the
/// step out of the site too. Below them each step has a half, the first the low one, and ones stand for an
/// absent step. The key of any other walk holds a hash below 2^61. No key is 0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Key(pub u64);

impl Key {
    /// By the stride, the bits that a short key has set. A stride of 0 gives no walk's key.
    const FILLS: [u64; 4] = [u64::MAX, u64::MAX >> 1, 0xbfff_ffff << 32, 3 << 62];

    /// `steps` starts with the walk. What comes after it does not matter.
    #[inline(always)]
    pub fn short([first, second]: [Side; 2], stride: usize) -> Key {
        Key(u64::from(first.0) | u64::from(second.0) << 32 | Key::FILLS[stride])
    }

    #[inline(always)]
    pub fn if_short(walk: &[Symbol]) -> Option<Key> {
        let step = |at| walk.get(at).map_or(Some(Side(0)), |symbol: &Symbol| symbol.as_step());
        let stride = Some(walk.len() + 1).filter(|&stride| stride <= 3)?;
        Some(Key::short([step(0)?, step(1)?], stride))
    }

    #[inline(always)]
    pub fn hashed(hash: u64) -> Key {
        Key(1 << 61 | hash)
    }

    /// For a walk that lacks a link. No walk is looked up by it.
    pub fn unlinked(hash: u64) -> Key {
        Key(1 << 62 | hash)
    }

    #[inline(always)]
    fn stride(self) -> usize {
        (self.0 >> 62) as usize
    }

    /// The walk, if it is short.
    #[inline(always)]
    pub fn steps(self) -> Option<[Option<Side>; 2]> {
        let stride = self.stride();
        let step = |at: usize| {
            (stride > at + 1).then_some(Side((self.0 >> (32 * at)) as u32 & u32::MAX >> 2))
        };
        (stride > 1 || self.0 == Key::FILLS[1]).then(|| [step(0), step(1)])
    }
}

/// The keys of a site's first walks, by their numbers.
#[derive(bytemuck::Zeroable)]
pub struct Slots([AtomicU64; SLOTS as usize]);

impl Slots {
    /// A guess at the stride of a walk, from the first. It is below 4.
    #[inline(always)]
    pub fn usual_stride(&self) -> usize {
        Key(self.0[0].load(Relaxed)).stride()
    }

    /// Nearly all walks are a site's first or second, and no branch depends on which.
    #[inline(always)]
    pub fn find(&self, Key(key): Key) -> Option<u32> {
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

    #[inline(always)]
    pub fn get(&self, number: u32) -> Option<Key> {
        Some(Key(self.0.get(number as usize)?.load(Relaxed)))
    }

    pub fn count(&self) -> u32 {
        self.0.iter().filter(|slot| slot.load(Relaxed) != 0).count() as u32
    }

    /// Returns the key's number, if there is room. Only one thread at a time may do this.
    pub fn add(&self, Key(key): Key) -> Option<u32> {
        let number = self.count();
        self.0.get(number as usize)?.store(key, Relaxed);
        Some(number)
    }
}
