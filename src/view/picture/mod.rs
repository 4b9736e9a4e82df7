//! Lays out a piece of the graph as a picture. It knows no file format and no font.
//!
//! ```text
//!              ,-- frame ---------------------.
//!              |    ,-- [ 6 ] --.             |
//!     [ 4 ]====|===<             >== [ 31 sites ] ==|====[ 9 ]     the backbone
//!              |    `-- [ 7 ] --'             |
//!              `------------------------------'
//! ```
//!
//! A nested site is either *open*, and drawn in a frame, or *folded*: then it is one node with its
//! neighbours in the chain. What lies directly in one frame, or in none, is a *level*. A level is
//! itself a small bidirected graph, in which each frame is a node, so it is laid out by itself.
//!
//! ```text
//! which sites are open (detail) → levels (trace) → what paths do there (outline) → places (layout)
//! ```

mod detail;
mod drawing;
mod geometry;
mod haplotypes;
mod layout;
mod level;
mod outline;
mod trace;

pub use self::detail::SEGMENTS_IN_FULL;
pub use self::drawing::{Drawing, DrawnEdge, Figure};
pub use self::geometry::{Point, Rect};
pub use self::haplotypes::{Haplotypes, number_haplotypes};
pub use self::layout::orient;
pub use self::level::{Course, NodeContent, Stretch};
pub use self::outline::{Outline, add_reference};
use crate::graph::Side;

/// What one picture shows.
pub struct Scope<'a> {
    /// Segments that are never folded, from left to right, each by its right side. All else is
    /// found from them. None lies inside a site that is whole.
    pub anchors: &'a [Side],
    /// The rows of the sites that are open in any case, the outermost first.
    pub open: &'a [u32],
    pub segments: u32,
    pub has_link: &'a dyn Fn(Side, Side) -> bool,
    /// Whether all of a site belongs to the picture.
    pub is_whole: &'a dyn Fn(u32) -> bool,
}
