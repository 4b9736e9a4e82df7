//! Values grouped by a small key, in two flat arrays.

use super::filled;

/// For each key below a bound, the values that were given with it, in their order.
pub struct Groups<T> {
    starts: Vec<u32>,
    values: Vec<T>,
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
        Groups { starts, values }
    }

    pub fn keys(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn value_count(&self) -> usize {
        self.values.len()
    }

    pub fn get(&self, key: usize) -> &[T] {
        &self.values[self.starts[key] as usize..self.starts[key + 1] as usize]
    }
}
