//! The vocabulary of haplotypes. It knows no file format.
//!
//! ```text
//!     path      >1 >2 >4 >5 >7 >8        a step is the side by which it leaves a segment
//!     sites      [ >1>4 ][ >4>8 ]        a crossing goes in at one end and out at the other
//!     walks         >2     >5>7          what a crossing takes between the ends
//! ```
//!
//! A format lists its paths in a [`Catalogue`], gives single ones as [`Piece`]s, and takes them
//! through a table of [`SiteEnds`], which fills the table of [`Walks`]: one by one with a [`Follower`],
//! or together with [`Trails`] and [`Histories`].

mod calls;
mod catalogue;
mod chain;
mod ends;
mod follower;
mod histories;
mod kept;
mod key;
mod name;
mod numbers;
mod parts;
mod piece;
mod reference;
mod region;
mod selection;
mod shards;
mod symbol;
mod trails;
mod unfolder;
mod walks;

pub use self::calls::{Call, Calls, Crossed, RUN, Run, SiteCalls, SiteListener};
pub use self::catalogue::{Catalogue, Heading, StableSegment};
pub use self::ends::SiteEnds;
pub use self::follower::Follower;
pub use self::histories::{Histories, History};
pub use self::name::PathName;
pub use self::parts::{Next, Part};
pub use self::piece::{Junction, Piece};
pub use self::reference::Reference;
pub use self::region::Region;
pub use self::selection::{Choice, Selection};
pub use self::trails::{Trail, Trails};
pub use self::unfolder::{Spelling, Unfolder, Unspelled};
pub use self::walks::Walks;
