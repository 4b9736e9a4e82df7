//! Increasing numbers, with a quick way from a number to its place.

use bytemuck::Zeroable;
use rayon::prelude::*;

const BUCKETS_IN_TASK: usize = 1 << 12;
/// The narrowest bucket has a number for each bit of a word.
const MIN_SHIFT: u32 = u32::BITS.ilog2();

/// Takes space by how many numbers there are, however large they are.
#[derive(Clone, Debug)]
pub struct SortedSet {
    numbers: Vec<u32>,
    /// For each value of `number >> shift`, and one more.
    buckets: Vec<Bucket>,
    shift: u32,
}

#[derive(Clone, Copy, Debug, Zeroable)]
struct Bucket {
    start: u32,
    /// A bit for each of its numbers, which saves a search if the bucket is the narrowest.
    bits: u32,
}

impl SortedSet {
    pub fn new(numbers: Vec<u32>) -> Self {
        debug_assert!(numbers.is_sorted_by(|a, b| a < b));
        let largest = numbers.last().map_or(0, |&last| last as usize);
        let shift = (largest / numbers.len().max(1)).max(1).ilog2().max(MIN_SHIFT);
        let mut buckets: Vec<Bucket> = bytemuck::zeroed_vec((largest >> shift) + 2);
        buckets.par_chunks_mut(BUCKETS_IN_TASK).enumerate().for_each(|(task, buckets)| {
            let first = task * BUCKETS_IN_TASK;
            let before = |bucket| numbers.partition_point(|&n| ((n >> shift) as usize) < bucket);
            let places = before(first)..before(first + buckets.len());
            for number in &numbers[places.clone()] {
                let bucket = &mut buckets[(number >> shift) as usize - first];
                bucket.start += 1;
                bucket.bits |= 1 << (number % u32::BITS);
            }
            let mut total = places.start as u32;
            for bucket in buckets {
                total += std::mem::replace(&mut bucket.start, total);
            }
        });
        SortedSet { numbers, buckets, shift }
    }

    pub fn numbers(&self) -> &[u32] {
        &self.numbers
    }

    pub fn into_numbers(self) -> Vec<u32> {
        self.numbers
    }

    #[inline]
    pub fn place(&self, number: u32) -> Option<u32> {
        let [bucket, next] = self.buckets.get((number >> self.shift) as usize..)?.first_chunk()?;
        if self.shift == MIN_SHIFT {
            let bit = 1 << (number % u32::BITS);
            return (bucket.bits & bit != 0)
                .then(|| bucket.start + (bucket.bits & (bit - 1)).count_ones());
        }
        let numbers = &self.numbers[bucket.start as usize..next.start as usize];
        Some(bucket.start + numbers.binary_search(&number).ok()? as u32)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn agrees_with_a_binary_search() {
        let mut random = fastrand::Rng::with_seed(1);
        for (bound, one_in) in
            [(0, 1), (100, 1), (100, 7), (300_000, 1), (300_000, 3), (300_000, 200)]
        {
            let numbers: Vec<u32> = (0..bound).filter(|_| random.u32(..one_in) == 0).collect();
            let set = super::SortedSet::new(numbers.clone());
            for number in 0..bound + 10 {
                let place = numbers.binary_search(&number).ok().map(|place| place as u32);
                assert_eq!(set.place(number), place);
            }
        }
    }
}
