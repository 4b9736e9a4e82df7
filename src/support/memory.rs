//! Large arrays for steps that run on one thread. Most of such a step's time would go on faults of
//! fresh pages, so all threads take those beforehand.

use std::mem::MaybeUninit;

use rayon::prelude::*;

const PAGE: usize = 4 << 10;
const BYTES_IN_TASK: usize = 2 << 20;
/// For fewer bytes, waking the other threads costs more than it saves.
const WORTH_SHARING: usize = 4 << 20;

pub fn filled<T: Copy + Send>(value: T, length: usize) -> Vec<T> {
    if length * size_of::<T>() < WORTH_SHARING {
        return vec![value; length];
    }
    rayon::iter::repeat_n(value, length).with_min_len(BYTES_IN_TASK / size_of::<T>()).collect()
}

/// An empty vector with room for so many items.
pub fn reserved<T: Send>(capacity: usize) -> Vec<T> {
    let mut items = Vec::with_capacity(capacity);
    if capacity * size_of::<T>() >= WORTH_SHARING {
        items.spare_capacity_mut().par_chunks_mut(BYTES_IN_TASK / size_of::<T>()).for_each(
            |room| {
                let in_each_page = room.iter_mut().step_by(PAGE / size_of::<T>());
                in_each_page.for_each(|item| *item = MaybeUninit::zeroed());
            },
        );
    }
    items
}

/// Makes scratch space `length` zeroes long. A large one is fresh memory, which costs nothing until
/// the thread that uses a part of it first touches that part.
pub fn reset<T: bytemuck::Zeroable + Copy>(scratch: &mut Vec<T>, length: usize) {
    if length > scratch.capacity() {
        *scratch = bytemuck::zeroed_vec(length);
    } else {
        scratch.clear();
        scratch.resize(length, T::zeroed());
    }
}

/// Copies parts end to end, on all threads. `blank` only fills space until then.
pub fn concatenated<T: Copy + Send + Sync>(parts: &[impl AsRef<[T]> + Sync], blank: T) -> Vec<T> {
    let sizes = parts.iter().map(|part| part.as_ref().len());
    let mut all = filled(blank, sizes.clone().sum());
    let places = split(&mut all, sizes);
    parts.par_iter().zip(places).for_each(|(part, place)| place.copy_from_slice(part.as_ref()));
    all
}

/// Where each part starts, if parts of these sizes lie end to end.
pub fn offsets(sizes: &[usize]) -> Vec<usize> {
    sizes.iter().scan(0, |sum, size| Some(std::mem::replace(sum, *sum + size))).collect()
}

/// Cuts a slice into parts of these sizes, so that each may go to a thread.
pub fn split<T>(mut items: &mut [T], sizes: impl Iterator<Item = usize>) -> Vec<&mut [T]> {
    sizes.map(|size| items.split_off_mut(..size).expect("the sizes add up")).collect()
}
