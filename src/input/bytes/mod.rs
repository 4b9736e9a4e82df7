//! From a file or a pipe to its content, with no compression left, a window at a time.

mod archive;
mod file;
mod gzip;
mod kind;
mod lookahead;
mod utf16;
mod windows;

use std::io::{self, Read};

use self::archive::Archive;
pub use self::archive::explain;
pub use self::file::{Source, StoredFile};
pub use self::kind::FASTA;
use self::lookahead::Lookahead;
use self::utf16::Utf16;
pub use self::windows::{Wanted, Window};
use super::error::{Failure, Problem};
use crate::support::Observer;

pub const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// How much of the start is looked at to tell what a file is.
const HEAD: usize = 1 << 16;
/// An archive in an archive is an accident that happens. One that holds itself must still end.
const MAX_LAYERS: usize = 4;

pub type Stream<'a> = Box<dyn Layer + 'a>;

/// A file, a pipe, or a decoder on top of one.
pub trait Layer: Read + Send {
    /// If whole bgzip blocks come next, moves some to `packed` for any thread to inflate: about
    /// `size` bytes' worth. Returns how many bytes they hold.
    fn take_blocks(&mut self, _size: usize, _packed: &mut Vec<u8>) -> io::Result<usize> {
        Ok(0)
    }
}

/// UTF-8 text or a GBZ.
pub struct Content<'a> {
    /// A copy of the first bytes of `body`.
    pub head: Vec<u8>,
    pub body: Body<'a>,
}

pub enum Body<'a> {
    /// Any part can be read at any time.
    Plain(&'a StoredFile),
    Streamed(Stream<'a>),
}

impl Content<'_> {
    pub fn is_gbz(&self) -> bool {
        kind::is_gbz(&self.head)
    }

    pub fn is_fasta(&self) -> bool {
        kind::is_fasta(&self.head)
    }
}

impl<'a> Body<'a> {
    /// All of it, in order, on one thread.
    pub fn into_stream(self, observer: &'a dyn Observer) -> Stream<'a> {
        match self {
            Body::Plain(file) => Box::new(Counted(file.reader(), observer)),
            Body::Streamed(stream) => stream,
        }
    }
}

fn unpack(mut stream: Stream) -> Result<Content, Failure> {
    for _ in 0..=MAX_LAYERS {
        let mut input = Lookahead::new(stream);
        let head = input.peek(HEAD)?.to_vec();
        stream = if let Some(archive) = Archive::of(&head) {
            archive.unpack(input)?
        } else if let Some(order) = utf16::byte_order(&head) {
            Box::new(Utf16::new(input, order))
        } else {
            kind::refuse_others(&head)?;
            return Ok(Content { head, body: Body::Streamed(Box::new(input)) });
        };
    }
    Err(Problem::OtherKind { kind: "an archive of archives", advice: "unpack it first" }.into())
}

struct Counted<'a, R>(R, &'a dyn Observer);

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&count| self.1.advance(count as u64))
    }
}

impl<R: Read + Send> Layer for Counted<'_, R> {}
