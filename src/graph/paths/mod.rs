//! The vocabulary of paths: their names and offsets, their steps, and the choice of reference.
//!
//! A file lists its paths in a [`PathIndex`]. A [`Selection`] picks the [`Reference`] among them, whose
//! steps are held as [`Subpath`]s.

mod index;
mod name;
mod reference;
mod region;
mod selection;
mod subpath;

pub use self::index::{PathEntry, PathIndex, StableSegment};
pub use self::name::PathName;
pub use self::reference::Reference;
pub use self::region::Region;
pub use self::selection::{Choice, Selection};
pub use self::subpath::{Junction, Subpath};
