//! Values grouped by a small key, in two flat arrays.

use prefetch_index::prefetch_index;

use super::filled;

const KEYS_IN_STRIDE: usize = 64;
/// By how many values a guess at a group's start is commonly off.
const MARGIN: usize = 4;

/// For each key below a bound, the values that were given with it, in their order.
pub struct Groups<T> {
    starts: Vec<u32>,
    values: Vec<T>,
    /// Where each stride of keys starts, and the last one ends. So few stay in the cache.
    strides: Vec<u32>,
}

impl<T: Copy + Send> Groups<T> {
    /// Reads `pairs` twice: to count, and to place. `blank` only fills space until then.
    pub fn new(keys: usize, blank: T, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let mut starts = filled(0u32, keys + 2);
        pairs.clone().for_each(|(key, _)| starts[key + 2] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut values = filled(blank, total as usize);
        pairs.for_each(|(key, value)| {
            let next = &mut starts[key + 1];
            values[*next as usize] = value;
            *next += 1;
        });
        starts.pop();
        let strides = starts.iter().copied().step_by(KEYS_IN_STRIDE).chain([total]).collect();
        Groups { starts, values, strides }
    }

    pub fn keys(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn value_count(&self) -> usize {
        self.values.len()
    }

    /// Asks for a key's group to be brought into the cache. To read where its values start would be a
    /// wait in itself, so that place is guessed.
    #[inline(always)]
    pub fn prefetch(&self, key: usize) {
        let (stride, step) = (key / KEYS_IN_STRIDE, key % KEYS_IN_STRIDE);
        let [start, end] = [stride, stride + 1].map(|stride| self.strides[stride] as usize);
        let guess = start + (end - start) * step / KEYS_IN_STRIDE;
        prefetch_index(&self.starts, key);
        prefetch_index(&self.values, guess.wrapping_sub(MARGIN));
        prefetch_index(&self.values, guess + 2 * MARGIN);
    }

    pub fn get(&self, key: usize) -> &[T] {
        &self.values[self.starts[key] as usize..self.starts[key + 1] as usize]
    }
}
