//! Increasing numbers, with a quick way from a number to its place.

use rayon::prelude::*;

use super::filled;

const BUCKETS_IN_TASK: usize = 1 << 15;

/// Takes space by how many numbers there are, however large they are.
#[derive(Clone, Debug)]
pub struct SortedSet {
    numbers: Vec<u32>,
    /// Where the numbers with each value of `number >> shift` start.
    directory: Vec<u32>,
    shift: u32,
}

impl SortedSet {
    pub fn new(numbers: Vec<u32>) -> Self {
        debug_assert!(numbers.is_sorted_by(|a, b| a < b));
        let largest = numbers.last().map_or(0, |&last| last as usize);
        let shift = (largest / numbers.len().max(1)).max(1).ilog2();
        let mut directory = filled(0u32, (largest >> shift) + 2);
        directory.par_chunks_mut(BUCKETS_IN_TASK).enumerate().for_each(|(task, starts)| {
            let first = task * BUCKETS_IN_TASK;
            let before = |bucket| numbers.partition_point(|&n| ((n >> shift) as usize) < bucket);
            let places = before(first)..before(first + starts.len());
            for number in &numbers[places.clone()] {
                starts[(number >> shift) as usize - first] += 1;
            }
            let mut total = places.start as u32;
            for start in starts {
                total += std::mem::replace(start, total);
            }
        });
        SortedSet { numbers, directory, shift }
    }

    pub fn numbers(&self) -> &[u32] {
        &self.numbers
    }

    pub fn place(&self, number: u32) -> Option<u32> {
        let bucket = (number >> self.shift) as usize;
        let &[start, end] = self.directory.get(bucket..)?.first_chunk()?;
        let within = self.numbers[start as usize..end as usize].binary_search(&number).ok()?;
        Some(start + within as u32)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn agrees_with_a_binary_search() {
        let mut random = fastrand::Rng::with_seed(1);
        for (bound, one_in) in [(0, 1), (100, 1), (100, 7), (300_000, 1), (300_000, 3)] {
            let numbers: Vec<u32> = (0..bound).filter(|_| random.u32(..one_in) == 0).collect();
            let set = super::SortedSet::new(numbers.clone());
            for number in 0..bound + 10 {
                let place = numbers.binary_search(&number).ok().map(|place| place as u32);
                assert_eq!(set.place(number), place);
            }
        }
    }
}
