//! Bytes that are put aside for later: in memory while they are few, and then in a temporary file.

use std::borrow::Cow;
use std::fs::File;
use std::io;
use std::ops::Range;
use std::sync::{Mutex, OnceLock};

use bytemuck::Pod;

use super::threads::locked;

pub struct Spill {
    file: OnceLock<io::Result<File>>,
    tail: Mutex<Tail>,
    /// Where the tail goes once it is read, so that readers take no lock.
    last_tail: OnceLock<Tail>,
    most_held: usize,
    failure: OnceLock<io::Error>,
}

/// The bytes that are not yet bound for the file.
#[derive(Default)]
struct Tail {
    start: u64,
    bytes: Vec<u8>,
}

impl Spill {
    pub fn new(most_held: usize) -> Spill {
        let (file, tail, last_tail, failure) = Default::default();
        Spill { file, tail, last_tail, most_held, failure }
    }

    /// Returns where the bytes are. A failure waits for [`Spill::check`], and fails a read too.
    pub fn put(&self, bytes: &[u8]) -> Range<u64> {
        let mut tail = locked(&self.tail);
        let start = tail.start + tail.bytes.len() as u64;
        let end = start + bytes.len() as u64;
        if tail.bytes.len() + bytes.len() <= self.most_held {
            tail.bytes.extend_from_slice(bytes);
        } else {
            // Other threads go on putting while this one writes.
            let empty = Tail { start: end, bytes: Vec::with_capacity(tail.bytes.capacity()) };
            let full = std::mem::replace(&mut *tail, empty);
            drop(tail);
            self.write(full.start, &full.bytes);
            self.write(start, bytes);
        }
        start..end
    }

    fn write(&self, start: u64, bytes: &[u8]) {
        if self.failure.get().is_none()
            && let Err(error) = self.file().and_then(|file| write_at(file, start, bytes))
        {
            self.failure.get_or_init(|| error);
        }
    }

    fn file(&self) -> io::Result<&File> {
        let file = self.file.get_or_init(tempfile::tempfile).as_ref();
        file.map_err(|error| io::Error::new(error.kind(), error.to_string()))
    }

    pub fn check(&self) -> io::Result<()> {
        self.failure.get().map_or(Ok(()), |error| Err(in_temporary_file(error)))
    }

    /// What is still in memory from `start` on. Nothing may be put after the first call.
    #[inline]
    fn held(&self, start: u64) -> Option<&[u8]> {
        let tail = self.last_tail.get_or_init(|| std::mem::take(&mut locked(&self.tail)));
        Some(&tail.bytes[start.checked_sub(tail.start)? as usize..])
    }

    /// Fills `bytes` with what was put from `start` on, in one call. All puts must be over.
    pub fn get(&self, start: u64, bytes: &mut [u8]) -> io::Result<()> {
        if let Some(held) = self.held(start) {
            bytes.copy_from_slice(&held[..bytes.len()]);
            return Ok(());
        }
        self.check()?;
        let read = self.file().and_then(|file| read_at(file, start, bytes));
        read.map_err(|error| in_temporary_file(&error))
    }

    /// The same, for items that are appended to others.
    pub fn append_to<T: Pod>(&self, place: &Range<u64>, items: &mut Vec<T>) -> io::Result<()> {
        let before = items.len();
        items.resize(before + (place.end - place.start) as usize / size_of::<T>(), T::zeroed());
        self.get(place.start, bytemuck::cast_slice_mut(&mut items[before..]))
    }

    /// The same, with no copy of what is in memory.
    #[inline]
    pub fn read(&self, Range { start, end }: Range<u64>) -> io::Result<Cow<'_, [u8]>> {
        let size = (end - start) as usize;
        if let Some(held) = self.held(start) {
            return Ok(held[..size].into());
        }
        let mut bytes = vec![0; size];
        self.get(start, &mut bytes).map(|()| bytes.into())
    }
}

/// Says which disk is at fault, since the user has not named it.
pub fn in_temporary_file(error: &io::Error) -> io::Error {
    let folder = std::env::temp_dir();
    let words =
        format!("cannot use a temporary file in {} (TMPDIR moves it): {error}", folder.display());
    io::Error::new(error.kind(), words)
}

/// Fills `bytes` from a place in a file. Several threads may do so at once.
pub fn read_at(file: &File, start: u64, bytes: &mut [u8]) -> io::Result<()> {
    #[cfg(unix)]
    return std::os::unix::fs::FileExt::read_exact_at(file, bytes, start);
    #[cfg(not(unix))]
    with_cursor_at(file, start, |mut file| io::Read::read_exact(&mut file, bytes))
}

fn write_at(file: &File, start: u64, bytes: &[u8]) -> io::Result<()> {
    #[cfg(unix)]
    return std::os::unix::fs::FileExt::write_all_at(file, bytes, start);
    #[cfg(not(unix))]
    with_cursor_at(file, start, |mut file| io::Write::write_all(&mut file, bytes))
}

#[cfg(not(unix))]
fn with_cursor_at(
    mut file: &File,
    start: u64,
    work: impl FnOnce(&File) -> io::Result<()>,
) -> io::Result<()> {
    static CURSOR: Mutex<()> = Mutex::new(());
    let _alone = locked(&CURSOR);
    io::Seek::seek(&mut file, io::SeekFrom::Start(start))?;
    work(file)
}

#[cfg(test)]
mod tests {
    use rayon::prelude::*;

    use super::*;

    #[test]
    fn what_threads_put_side_by_side_is_read_back() {
        let spill = Spill::new(100);
        let item = |number: usize| vec![number as u8; number % 130];
        let places: Vec<_> = (0..5000).into_par_iter().map(|at| spill.put(&item(at))).collect();
        spill.check().unwrap();
        for (number, place) in places.into_iter().enumerate() {
            assert_eq!(spill.read(place).unwrap(), item(number));
        }
    }
}
