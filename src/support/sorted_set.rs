//! Increasing numbers, with a quick way from a number to its place.

use super::filled;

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
        for &number in &numbers {
            directory[(number >> shift) as usize + 1] += 1;
        }
        let mut total = 0;
        for start in &mut directory {
            total += *start;
            *start = total;
        }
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
