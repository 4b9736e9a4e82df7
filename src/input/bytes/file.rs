//! Files and pipes, and what it takes to read one twice.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::ops::Range;
use std::time::SystemTime;

use super::{Archive, Body, Content, Counted, HEAD, kind, unpack, utf16};
use crate::input::error::{Failure, Problem};
use crate::support::{Observer, in_temporary_file, read_at};

const CACHE_LINE: usize = 64;

pub enum Source<'a> {
    File(StoredFile),
    Pipe(Box<dyn Read + Send + 'a>),
}

/// A regular file, which can be read again, and must then be as it was.
pub struct StoredFile {
    file: File,
    pub size: u64,
    modified: Option<SystemTime>,
}

impl<'a> Source<'a> {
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

    /// Copies a pipe, still compressed, to a file with no name.
    pub fn store(self, observer: &dyn Observer) -> io::Result<StoredFile> {
        let pipe = match self {
            Source::File(file) => return Ok(file),
            Source::Pipe(pipe) => pipe,
        };
        observer.expect_bytes(None);
        let mut copy = tempfile::tempfile().map_err(|error| in_temporary_file(&error))?;
        let mut pipe = io::BufReader::with_capacity(1 << 20, Counted(pipe, observer));
        io::copy(&mut pipe, &mut copy).map_err(|error| in_temporary_file(&error))?;
        StoredFile::new(copy)
    }

    pub fn read<T>(
        self,
        observer: &dyn Observer,
        work: impl FnOnce(Content) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        match self {
            Source::File(file) => file.read(observer, work),
            Source::Pipe(pipe) => {
                observer.expect_bytes(None);
                work(unpack(Box::new(Counted(pipe, observer)))?)
            }
        }
    }
}

impl StoredFile {
    fn new(file: File) -> io::Result<StoredFile> {
        let metadata = file.metadata()?;
        Ok(StoredFile { file, size: metadata.len(), modified: metadata.modified().ok() })
    }

    /// One reading. Whatever `work` makes of a file that has changed, that is the error.
    pub fn read<T>(
        &self,
        observer: &dyn Observer,
        work: impl FnOnce(Content) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        self.check_unchanged()?;
        let outcome = self.open(observer).and_then(work);
        self.check_unchanged().and(outcome)
    }

    pub fn check_unchanged(&self) -> Result<(), Failure> {
        let now = self.file.metadata()?;
        let is_same = (now.len(), now.modified().ok()) == (self.size, self.modified);
        if is_same { Ok(()) } else { Err(Problem::Changed.into()) }
    }

    fn open<'a>(&'a self, observer: &'a dyn Observer) -> Result<Content<'a>, Failure> {
        observer.expect_bytes(Some(self.size));
        let mut head = Vec::new();
        self.reader().take(HEAD as u64).read_to_end(&mut head)?;
        if Archive::of(&head).is_some() || utf16::byte_order(&head).is_some() {
            return unpack(Box::new(Counted(self.reader(), observer)));
        }
        kind::refuse_others(&head)?;
        Ok(Content { head, body: Body::Plain(self) })
    }

    /// Reads some bytes into a buffer, which only grows, and so is zeroed only once.
    pub fn read_span<'b>(&self, span: Range<u64>, buffer: &'b mut Vec<u8>) -> io::Result<&'b [u8]> {
        let length = (span.end - span.start) as usize;
        buffer.reserve_exact((length + CACHE_LINE).saturating_sub(buffer.len()));
        buffer.resize(buffer.len().max(length + CACHE_LINE), 0);
        // Some AMD processors copy four times as slowly to a place just past the source's in its page.
        let shift = (span.start as usize).wrapping_sub(buffer.as_ptr().addr()) % CACHE_LINE;
        let bytes = &mut buffer[shift..][..length];
        self.read_at(span.start, bytes).map(|()| &*bytes)
    }

    fn read_at(&self, start: u64, bytes: &mut [u8]) -> io::Result<()> {
        read_at(&self.file, start, bytes).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => Problem::Changed.into_io(),
            _ => error,
        })
    }

    pub(super) fn reader(&self) -> impl Read + Send {
        Reader { file: self, at: 0 }
    }
}

struct Reader<'a> {
    file: &'a StoredFile,
    at: u64,
}

impl Read for Reader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = (self.file.size - self.at).min(buffer.len() as u64);
        self.file.read_at(self.at, &mut buffer[..count as usize])?;
        self.at += count;
        Ok(count as usize)
    }
}
