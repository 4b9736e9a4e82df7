//! What a walk is known by.
//!
//! A walk of up to two steps is its own key. Any other is known by a polynomial hash modulo 2^61 - 1, whose
//! base is drawn afresh in each run: two walks of `n` symbols have the same hash for at most `n` of the bases.

use std::hash::{BuildHasher, RandomState};

use super::symbol::Symbol;
use crate::graph::Side;

const PRIME: u64 = (1 << 61) - 1;
/// So many symbols are summed before the sum is reduced.
const AT_ONCE: usize = 64;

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

    /// `steps` ends with the walk, which is taken backward.
    #[inline(always)]
    pub fn short_backward([first, second]: [Side; 2], stride: usize) -> Key {
        let both = u64::from(first.0) | u64::from(second.0) << 32;
        Key(both.rotate_left(32) ^ (1 << 32 | 1) | Key::FILLS[stride])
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
    pub fn stride(self) -> usize {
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

/// Gives walks their hashes.
pub struct Hasher {
    /// Of the base, from the 0th.
    powers: [u64; AT_ONCE + 1],
}

impl Hasher {
    pub fn random() -> Hasher {
        let (base, mut power) = (RandomState::new().hash_one(0) % PRIME, 1);
        let times_base = |power| reduced(u128::from(power) * u128::from(base)) % PRIME;
        let powers = std::array::from_fn(|_| {
            let next = times_base(power);
            std::mem::replace(&mut power, next)
        });
        Hasher { powers }
    }

    /// By Horner's rule, on many symbols at a time.
    #[inline]
    pub fn hash(&self, walk: &[Symbol]) -> u64 {
        let term = |(symbol, &power): (&Symbol, &u64)| u128::from(symbol.0) * u128::from(power);
        let extend = |hash, some: &[Symbol]| {
            let sum: u128 = some.iter().zip(&self.powers).map(term).sum();
            reduced(u128::from(hash) * u128::from(self.powers[some.len()]) + sum)
        };
        walk.chunks(AT_ONCE).fold(1, extend) % PRIME
    }
}

/// Takes a value below 2^124 to one below 2^62 that is the same modulo the prime.
#[inline(always)]
fn reduced(value: u128) -> u64 {
    let folded = (value as u64 & PRIME) + (value >> 61) as u64;
    (folded & PRIME) + (folded >> 61)
}
