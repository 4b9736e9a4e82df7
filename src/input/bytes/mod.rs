//! From a file or a pipe to its content, with no compression left, a window at a time.
//!
//! Text is taken as bytes, so that names stay exact whatever their encoding. Only text that starts with
//! the byte-order mark of UTF-16 is decoded.

mod decoder;
mod file;
mod gzip;
pub mod kind;
mod windows;

use std::io::{self, Chain, Cursor, Read};

use self::decoder::{Decoder, Encoding};
pub use self::decoder::{explain, zstd_decoder};
pub use self::file::StoredFile;
pub use self::windows::Window;
use super::error::{Failure, Problem};
use crate::support::Observer;

/// How much of the start is looked at to tell what a file is.
const HEAD: u64 = 1 << 16;
/// An archive in an archive is an accident that happens. One that holds itself must still end.
const MAX_LAYERS: usize = 4;

pub type Stream<'a> = Box<dyn Read + Send + 'a>;

/// A stream whose first bytes were looked at, and put back in front.
type PutBack<R> = Chain<Cursor<Vec<u8>>, R>;

/// Text or a GBZ.
pub struct Content<'a> {
    /// A copy of the first bytes of `body`.
    pub head: Vec<u8>,
    pub body: Body<'a>,
}

pub enum Body<'a> {
    /// Any part can be read at any time.
    Plain(&'a StoredFile),
    Streamed(PutBack<Decoder<'a>>),
}

impl<'a> Content<'a> {
    /// One reading of a file. Whatever `work` makes of a file that has changed, that is the error.
    pub fn read<T>(
        file: &'a StoredFile,
        observer: &'a dyn Observer,
        work: impl FnOnce(Content) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        file.check_unchanged()?;
        let outcome = Content::of_file(file, observer).and_then(work);
        file.check_unchanged().and(outcome)
    }

    fn of_file(file: &'a StoredFile, observer: &'a dyn Observer) -> Result<Self, Failure> {
        observer.expect_bytes(Some(file.size));
        let head = head_of(file.reader())?;
        if Encoding::of(&head).is_some() {
            return Content::of_stream(Counted(file.reader(), observer));
        }
        kind::refuse_others(&head)?;
        Ok(Content { head, body: Body::Plain(file) })
    }

    pub fn of_stream(stream: impl Read + Send + 'a) -> Result<Self, Failure> {
        let mut decoder = Decoder::Infallible(Box::new(stream));
        for _ in 0..=MAX_LAYERS {
            let head = head_of(&mut decoder)?;
            let input = Cursor::new(head.clone()).chain(decoder);
            let Some(encoding) = Encoding::of(&head) else {
                kind::refuse_others(&head)?;
                return Ok(Content { head, body: Body::Streamed(input) });
            };
            decoder = encoding.decoder(Box::new(input))?;
        }
        Err(Problem::OtherKind { kind: "an archive of archives", advice: "unpack it first" }.into())
    }
}

fn head_of(stream: impl Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    stream.take(HEAD).read_to_end(&mut head).map(|_| head)
}

impl<'a> Body<'a> {
    pub fn plain_file(&self) -> Option<&'a StoredFile> {
        if let Body::Plain(file) = self { Some(file) } else { None }
    }

    /// All of it, in order, on one thread.
    pub fn into_stream(self, observer: &'a dyn Observer) -> Stream<'a> {
        match self {
            Body::Plain(file) => Box::new(Counted(file.reader(), observer)),
            Body::Streamed(stream) => Box::new(stream),
        }
    }
}

/// Tells the observer of each byte that is read. Every stream starts with one, so it also repeats a read
/// that a signal has interrupted.
pub struct Counted<'a, R>(pub R, pub &'a dyn Observer);

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.0.read(buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                read => return read.inspect(|&count| self.1.advance(count as u64)),
            }
        }
    }
}
