//! Text as lines and fields, scanned in parallel.

mod fields;
mod lines;
mod notice_counts;
mod scan;

pub use self::fields::{Fields, Tags, is_tag};
pub use self::lines::{Line, LineNumbers, LinePlace, Lines};
pub use self::notice_counts::NoticeCounts;
pub use self::scan::{Need, scan};
