//! A bit set that several threads fill at once.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A set of numbers below a fixed bound.
pub struct AtomicBits(Vec<AtomicU64>);

impl AtomicBits {
    pub fn new(bound: usize) -> Self {
        AtomicBits(bytemuck::zeroed_vec(bound.div_ceil(64)))
    }

    pub fn contains(&self, number: usize) -> bool {
        self.0[number / 64].load(Relaxed) >> (number % 64) & 1 == 1
    }

    /// Its numbers in a range, in order. It is quick where they are few.
    pub fn within(&self, range: Range<usize>) -> impl Iterator<Item = usize> {
        let words = range.start / 64..range.end.div_ceil(64);
        let numbers = words.flat_map(|word| {
            let any = |bits: u64| (bits != 0).then_some(bits);
            let rests = std::iter::successors(any(self.0[word].load(Relaxed)), move |bits| {
                any(bits & (bits - 1))
            });
            rests.map(move |bits| 64 * word + bits.trailing_zeros() as usize)
        });
        numbers.filter(move |number| range.contains(number))
    }

    pub fn insert(&self, number: usize) {
        self.claim(number);
    }

    /// Inserts a number, and returns whether this call was the first to.
    #[inline]
    pub fn claim(&self, number: usize) -> bool {
        let bit = 1 << (number % 64);
        // Reading first keeps threads from fighting over a bit that is set again and again.
        !self.contains(number) && self.0[number / 64].fetch_or(bit, Relaxed) & bit == 0
    }
}
