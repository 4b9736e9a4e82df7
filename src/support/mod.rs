//! Containers and loops that know nothing of graphs.

mod bits;
mod context;
mod groups;
mod sort;
mod sorted_set;
mod words;

pub use bits::{AtomicBits, Bits};
pub use context::{Context, Observer};
pub use groups::Groups;
pub use sort::sort_by_key;
pub use sorted_set::SortedSet;
pub use words::{Grouped, Quoted, counted};

/// Stands for "no index" in arrays of indices.
pub const NONE: u32 = u32::MAX;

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
