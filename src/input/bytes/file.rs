//! A regular file, which can be read at any place and more than once.

use std::fs::File;
use std::io::{self, BufRead, Read, Write};
use std::ops::Range;
use std::time::SystemTime;

use crate::input::error::{Failure, Problem};
use crate::support::{in_temporary_file, read_at};

const CACHE_LINE: usize = 64;

/// It must stay as it was for as long as it is read.
pub struct StoredFile {
    file: File,
    pub size: u64,
    modified: Option<SystemTime>,
}

impl StoredFile {
    pub fn new(file: File) -> io::Result<StoredFile> {
        let metadata = file.metadata()?;
        Ok(StoredFile { file, size: metadata.len(), modified: metadata.modified().ok() })
    }

    /// Copies a stream to a temporary file with no name.
    pub fn copy_of(stream: impl Read) -> io::Result<StoredFile> {
        let mut copy = tempfile::tempfile().map_err(|error| in_temporary_file(&error))?;
        let mut stream = io::BufReader::with_capacity(1 << 20, stream);
        while let bytes @ [_, ..] = stream.fill_buf()? {
            let count = bytes.len();
            copy.write_all(bytes).map_err(|error| in_temporary_file(&error))?;
            stream.consume(count);
        }
        StoredFile::new(copy)
    }

    pub fn check_unchanged(&self) -> Result<(), Failure> {
        let now = self.file.metadata()?;
        let is_same = (now.len(), now.modified().ok()) == (self.size, self.modified);
        if is_same { Ok(()) } else { Err(Problem::Changed.into()) }
    }

    /// Reads some bytes into a buffer, and returns where they are in it. The buffer only grows, and so
    /// is zeroed only once.
    pub fn read_span(&self, span: Range<u64>, buffer: &mut Vec<u8>) -> io::Result<Range<usize>> {
        let length = (span.end - span.start) as usize;
        buffer.reserve_exact((length + CACHE_LINE).saturating_sub(buffer.len()));
        buffer.resize(buffer.len().max(length + CACHE_LINE), 0);
        // Some AMD processors copy four times as slowly to a place just past the source's in its page.
        let shift = (span.start as usize).wrapping_sub(buffer.as_ptr().addr()) % CACHE_LINE;
        self.read_at(span.start, &mut buffer[shift..shift + length])?;
        Ok(shift..shift + length)
    }

    fn read_at(&self, start: u64, bytes: &mut [u8]) -> io::Result<()> {
        read_at(&self.file, start, bytes).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => Problem::Changed.into_io(),
            _ => error,
        })
    }

    pub(super) fn reader(&self) -> impl Read + Send {
        FileReader { file: self, at: 0 }
    }
}

struct FileReader<'a> {
    file: &'a StoredFile,
    at: u64,
}

impl Read for FileReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = (self.file.size - self.at).min(buffer.len() as u64);
        self.file.read_at(self.at, &mut buffer[..count as usize])?;
        self.at += count;
        Ok(count as usize)
    }
}
