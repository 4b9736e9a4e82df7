//! From a file or a pipe to its content, with no compression left, a window at a time.
//!
//! Text is taken as bytes, so that names stay exact whatever their encoding. Only text that starts with
//! the byte-order mark of UTF-16 is decoded.

mod content;
mod decoder;
mod file;
mod gzip;
mod kind;
mod lookahead;
mod windows;

pub use self::content::{Body, Content, Counted, Source};
pub use self::decoder::{explain, zstd_decoder};
pub use self::file::StoredFile;
pub use self::kind::{BYTE_ORDER_MARK, FASTA};
pub use self::lookahead::Stream;
pub use self::windows::Window;
