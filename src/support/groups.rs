//! Values grouped by a small key, in two flat arrays.

use std::ops::Range;

use prefetch_index::prefetch_index;
use rayon::prelude::*;

use super::{filled, offsets, split};

const PARTS_IN_TASK: usize = 4;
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
    /// Each part has the pairs of one range of keys, and is a task. The ranges follow one another
    /// from 0. Pairs are read twice: to count, and to place. `blank` only fills space until then.
    pub fn new<I>(parts: &[(Range<usize>, I)], blank: T) -> Self
    where
        I: Iterator<Item = (usize, T)> + Clone + Sync,
    {
        let mut starts = vec![0u32; parts.last().map_or(0, |(keys, _)| keys.end) + 1];
        // A key's cell is its count, then its next free place, and so at last where it ends.
        let mut cells = split(&mut starts[1..], parts.iter().map(|(keys, _)| keys.len()));
        let sizes = parts.par_iter().zip(&mut cells).with_max_len(PARTS_IN_TASK).map(
            |((keys, pairs), cells)| {
                pairs.clone().for_each(|(key, _)| cells[key - keys.start] += 1);
                cells.iter_mut().fold(0, |total, cell| total + std::mem::replace(cell, total))
                    as usize
            },
        );
        let sizes: Vec<usize> = sizes.collect();
        let offsets = offsets(&sizes);
        let total = sizes.iter().sum();
        let mut values = filled(blank, total);
        let tasks = (parts, cells, split(&mut values, sizes.into_iter()), offsets).into_par_iter();
        tasks.with_max_len(PARTS_IN_TASK).for_each(|((keys, pairs), cells, values, offset)| {
            pairs.clone().for_each(|(key, value)| {
                let next = &mut cells[key - keys.start];
                values[*next as usize] = value;
                *next += 1;
            });
            cells.iter_mut().for_each(|end| *end += offset as u32);
        });
        let strides = starts.par_iter().copied().step_by(KEYS_IN_STRIDE).with_min_len(1 << 12);
        let strides = strides.chain([total as u32]).collect();
        Groups { starts, values, strides }
    }

    pub fn keys(&self) -> usize {
        self.starts.len() - 1
    }

    /// The groups of a range of keys, end to end.
    #[inline]
    pub fn span(&self, keys: Range<usize>) -> &[T] {
        &self.values[self.starts[keys.start] as usize..self.starts[keys.end] as usize]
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
        self.span(key..key + 1)
    }
}
