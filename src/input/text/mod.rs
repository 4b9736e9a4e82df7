//! Text as lines and fields, scanned in parallel.

mod fields;
mod lines;
mod oddities;
mod scan;

pub use self::fields::{Fields, Tags, is_tag};
pub use self::lines::{Line, LineNumbers, Lines, Place};
pub use self::oddities::Oddities;
pub use self::scan::{Need, Scan};
