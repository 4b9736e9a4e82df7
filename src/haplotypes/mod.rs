//! The vocabulary of haplotypes. It knows no file format.
//!
//! ```text
//!     path      >1 >2 >4 >5 >7 >8        a step is the side by which it leaves a segment
//!     sites      [ >1>4 ][ >4>8 ]        a crossing goes in at one end and out at the other
//!     walks         >2     >5>7          what a crossing takes between the ends
//! ```
//!
//! A format lists its paths in a [`PathIndex`], gives single ones as [`Subpath`]s, and takes them
//! through a table of [`SiteEnds`], which fills the table of [`Walks`]: one by one with a [`Follower`],
//! or together with [`Trails`] and [`Histories`].

mod calls;
#[allow(dead_code, unused_imports)]
pub mod chain;
mod ends;
mod follower;
mod histories;
mod kept;
mod key;
mod numbers;
mod parts;
mod runs;
mod shards;
mod symbol;
mod trails;
mod unfolder;
mod walks;

pub use self::calls::{Call, Calls, Crossed, RUN, Run, SiteCalls, SiteListener};
pub use self::ends::SiteEnds;
pub use self::follower::Follower;
pub use self::histories::{Histories, History};
pub use self::parts::{Next, Part};
pub use self::trails::{Trail, Trails};
pub use self::unfolder::{Spelling, Unfolder, Unspelled};
pub use self::walks::Walks;
