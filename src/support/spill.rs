//! Bytes that are put aside for later: in memory while they are few, and then in a temporary file.

use std::fs::File;
use std::io::{self, Write};
use std::ops::Range;
use std::sync::{Mutex, OnceLock};

use super::threads::locked;

pub struct Spill {
    file: OnceLock<File>,
    tail: Mutex<Tail>,
    most_held: usize,
}

/// The bytes that are not yet in the file.
#[derive(Default)]
struct Tail {
    start: u64,
    bytes: Vec<u8>,
    failure: Option<io::Error>,
}

impl Spill {
    pub fn new(most_held: usize) -> Spill {
        Spill { file: OnceLock::new(), tail: Mutex::default(), most_held }
    }

    /// Returns where the bytes are. A failure waits for [`Spill::check`], and fails a read too.
    pub fn put(&self, bytes: &[u8]) -> Range<u64> {
        let tail = &mut *locked(&self.tail);
        let start = tail.start + tail.bytes.len() as u64;
        let end = start + bytes.len() as u64;
        if tail.bytes.len() + bytes.len() <= self.most_held {
            tail.bytes.extend_from_slice(bytes);
        } else {
            if tail.failure.is_none() {
                tail.failure = self.write([&tail.bytes, bytes]).err();
            }
            tail.bytes.clear();
            tail.start = end;
        }
        start..end
    }

    fn write(&self, parts: [&[u8]; 2]) -> io::Result<()> {
        let mut file = match self.file.get() {
            Some(file) => file,
            None => tempfile::tempfile().map(|file| self.file.get_or_init(|| file))?,
        };
        parts.iter().try_for_each(|part| file.write_all(part))
    }

    pub fn check(&self) -> io::Result<()> {
        locked(&self.tail).failure.as_ref().map_or(Ok(()), |error| Err(in_temporary_file(error)))
    }

    /// Fills `bytes` with what was put from `start` on, in one call.
    pub fn get(&self, start: u64, bytes: &mut [u8]) -> io::Result<()> {
        let tail = locked(&self.tail);
        if let Some(offset) = start.checked_sub(tail.start) {
            bytes.copy_from_slice(&tail.bytes[offset as usize..][..bytes.len()]);
            return Ok(());
        }
        drop(tail);
        let Some(file) = self.file.get() else { return self.check() };
        read_at(file, start, bytes).map_err(|error| in_temporary_file(&error))
    }
}

/// Says which disk is at fault, since the user has not named it.
pub fn in_temporary_file(error: &io::Error) -> io::Error {
    let folder = std::env::temp_dir();
    let words = format!("a temporary file in {} (TMPDIR moves it): {error}", folder.display());
    io::Error::new(error.kind(), words)
}

/// Fills `bytes` from a place in a file. Several threads may do so at once.
pub fn read_at(file: &File, start: u64, bytes: &mut [u8]) -> io::Result<()> {
    #[cfg(unix)]
    return std::os::unix::fs::FileExt::read_exact_at(file, bytes, start);
    #[cfg(not(unix))]
    {
        use std::io::{Read, Seek, SeekFrom};
        static CURSOR: Mutex<()> = Mutex::new(());
        let (_alone, mut file) = (locked(&CURSOR), file);
        file.seek(SeekFrom::Start(start))?;
        file.read_exact(bytes)?;
        file.seek(SeekFrom::End(0)).map(drop)
    }
}
