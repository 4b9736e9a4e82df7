//! Opens a file or a pipe, and takes off whatever it is packed in.

use std::fs::File;
use std::io::{self, Read, Seek};

use super::decoder::{Decoder, Encoding};
use super::file::StoredFile;
use super::kind;
use super::lookahead::{Lookahead, Stream};
use crate::input::error::{Failure, Problem};
use crate::support::Observer;

/// How much of the start is looked at to tell what a file is.
const HEAD: usize = 1 << 16;
/// An archive in an archive is an accident that happens. One that holds itself must still end.
const MAX_LAYERS: usize = 4;

pub enum Source<'a> {
    File(StoredFile),
    Pipe(Stream<'a>),
}

impl Source<'_> {
    /// A file that is partly read already, as standard input may be, goes on from where it is.
    pub fn new(mut file: File) -> io::Result<Self> {
        let metadata = file.metadata()?;
        if metadata.is_dir() {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        let is_whole = metadata.is_file() && metadata.len() > 0 && file.stream_position()? == 0;
        Ok(if is_whole {
            Source::File(StoredFile::new(file)?)
        } else {
            Source::Pipe(Box::new(file))
        })
    }
}

/// Text or a GBZ.
pub struct Content<'a> {
    /// A copy of the first bytes of `body`.
    pub head: Vec<u8>,
    pub body: Body<'a>,
}

pub enum Body<'a> {
    /// Any part can be read at any time.
    Plain(&'a StoredFile),
    Streamed(Lookahead<Decoder<'a>>),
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
        let mut head = Vec::new();
        file.reader().take(HEAD as u64).read_to_end(&mut head)?;
        if Encoding::of(&head).is_some() {
            return Content::of_stream(Counted(file.reader(), observer));
        }
        kind::refuse_others(&head)?;
        Ok(Content { head, body: Body::Plain(file) })
    }

    pub fn of_stream(stream: impl Read + Send + 'a) -> Result<Self, Failure> {
        let mut decoder = Decoder::Infallible(Box::new(stream));
        for _ in 0..=MAX_LAYERS {
            let mut input = Lookahead::new(decoder);
            let head = input.peek(HEAD)?.to_vec();
            let Some(encoding) = Encoding::of(&head) else {
                kind::refuse_others(&head)?;
                return Ok(Content { head, body: Body::Streamed(input) });
            };
            decoder = encoding.decoder(Box::new(input))?;
        }
        Err(Problem::OtherKind { kind: "an archive of archives", advice: "unpack it first" }.into())
    }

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
            Body::Streamed(stream) => Box::new(stream),
        }
    }
}

/// Tells the observer of each byte that is read.
pub struct Counted<'a, R>(pub R, pub &'a dyn Observer);

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&count| self.1.advance(count as u64))
    }
}
