//! Containers and loops that know nothing of graphs.

mod bits;
mod buckets;
mod context;
mod groups;
mod in_order;
mod memo;
mod memory;
mod partition;
mod sort;
mod sorted_set;
mod spill;
mod threads;
mod words;

pub use bits::AtomicBits;
pub use buckets::Buckets;
pub use context::{Context, Observer};
pub use groups::Groups;
pub use in_order::in_order;
pub use memo::Memo;
pub use memory::{concatenated, filled, offsets, reserved, reset, split};
pub use partition::Partition;
pub use sort::sort_by_key;
pub use sorted_set::SortedSet;
pub use spill::{Spill, in_temporary_file, read_at};
pub use threads::{Turns, locked, unlocked};
pub use words::{Grouped, Quoted, counted, listed, number};

/// Stands for "no index" in arrays of indices.
pub const NONE: u32 = u32::MAX;

/// How many steps ahead a loop asks for memory that is unlikely to be in the cache.
pub const LOOK_AHEAD: usize = 16;
