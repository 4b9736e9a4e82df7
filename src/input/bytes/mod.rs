//! From a file or a pipe to its content: mapped if it is plain, else unpacked as a stream.

mod archive;
mod gzip;
mod kind;
mod lookahead;
mod utf16;

use std::fs::File;
use std::io::{self, Read, Seek};

use memmap2::Mmap;

use self::archive::Archive;
use self::lookahead::Lookahead;
use self::utf16::Utf16;
use super::error::{Failure, Problem};
use crate::support::Observer;

pub type Stream<'a> = Box<dyn Read + Send + 'a>;

/// How much of the start is looked at to tell what a file is.
const HEAD: usize = 1 << 16;
/// An archive in an archive is an accident that happens. One that holds itself must still end.
const MAX_LAYERS: usize = 4;

pub enum Source<'a> {
    /// A regular file, which can be read again.
    File(File),
    Pipe(Stream<'a>),
}

pub enum Body<'a> {
    Mapped(Mmap),
    Streamed(Stream<'a>),
}

/// UTF-8 text or a GBZ, with no compression left.
pub struct Content<'a> {
    /// A copy of the first bytes of `body`.
    pub head: Vec<u8>,
    pub body: Body<'a>,
}

impl Content<'_> {
    pub fn is_gbz(&self) -> bool {
        kind::is_gbz(&self.head)
    }
}

impl<'a> Source<'a> {
    /// A file that is partly read already, as standard input may be, goes on from where it is.
    pub fn new(mut file: File) -> io::Result<Self> {
        let metadata = file.metadata()?;
        let is_whole = metadata.is_file() && metadata.len() > 0 && file.stream_position()? == 0;
        Ok(if is_whole { Source::File(file) } else { Source::Pipe(Box::new(file)) })
    }

    /// Copies a pipe, still compressed, to a file with no name, so that it can be read again.
    pub fn make_repeatable(&mut self, observer: &dyn Observer) -> io::Result<()> {
        if let Source::Pipe(pipe) = self {
            observer.expect_bytes(None);
            let explain = |error: io::Error| {
                let place = std::env::temp_dir();
                io::Error::new(
                    error.kind(),
                    format!("keeping a copy in {}: {error}", place.display()),
                )
            };
            let mut copy = tempfile::tempfile().map_err(explain)?;
            let mut pipe = io::BufReader::with_capacity(1 << 20, Counted(pipe, observer));
            io::copy(&mut pipe, &mut copy).map_err(explain)?;
            *self = Source::File(copy);
        }
        Ok(())
    }

    pub fn open<'s>(&'s mut self, observer: &'s dyn Observer) -> Result<Content<'s>, Failure> {
        let file = match self {
            Source::Pipe(pipe) => {
                observer.expect_bytes(None);
                return unpack(Box::new(Counted(pipe, observer)));
            }
            Source::File(file) => file,
        };
        observer.expect_bytes(Some(file.metadata()?.len()));
        let mut head = Vec::new();
        file.rewind()?;
        file.take(HEAD as u64).read_to_end(&mut head)?;
        file.rewind()?;
        if Archive::of(&head).is_none() && utf16::byte_order(&head).is_none() {
            // SAFETY: the bytes are only read, and nothing relies on their staying the same but the
            // result. If the file shrinks meanwhile, the process ends with SIGBUS.
            if let Ok(map) = unsafe { Mmap::map(&*file) } {
                kind::refuse_others(&head)?;
                return Ok(Content { head, body: Body::Mapped(map) });
            }
        }
        unpack(Box::new(Counted(file, observer)))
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
        self.0.read(buffer).inspect(|&count| self.1.read_bytes(count as u64))
    }
}
