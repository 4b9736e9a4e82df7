//! The symbols of walks, put aside until they are spelled.

use std::io;
use std::ops::Range;
use std::sync::Mutex;

use super::symbol::{Symbol, pack, unpack};
use crate::support::{Context, Spill, locked, unlocked};

/// A walk of fewer bytes is not worth a read from the disk, so the room for those grows with the graph.
const FEW_BYTES: u64 = 256;
const SITES_FOR_ROOM: usize = 1 << 16;

/// All are put, then it is closed, and then they can be read.
pub struct KeptWalks {
    /// Each one's row, number and place, as they come.
    log: Mutex<Vec<(u32, u32, Range<u64>)>>,
    /// By row and then by number.
    places: Vec<Range<u64>>,
    /// For each row, where its places start.
    starts: Vec<u32>,
    /// For those of few bytes, and of more.
    spills: [Spill; 2],
}

impl KeptWalks {
    pub fn new(sites: usize, context: Context) -> KeptWalks {
        let held = [context.held_bytes * (1 + sites / SITES_FOR_ROOM), context.held_bytes / 8];
        let (log, places) = Default::default();
        KeptWalks { log, places, starts: vec![0; sites], spills: held.map(Spill::new) }
    }

    fn spill(&self, size: u64) -> &Spill {
        &self.spills[usize::from(size > FEW_BYTES)]
    }

    /// It leaves the symbols in another order.
    pub fn put(&self, row: u32, number: u32, walk: &mut [Symbol]) {
        walk.reverse();
        let bytes = pack(walk);
        let place = self.spill(bytes.len() as u64).put(&bytes);
        locked(&self.log).push((row, number, place));
    }

    /// Fails unless all could be kept.
    pub fn close(&mut self) -> io::Result<()> {
        let (log, starts) = (unlocked(std::mem::take(&mut self.log)), &mut self.starts);
        for &(row, number, _) in &log {
            starts[row as usize] = starts[row as usize].max(number + 1);
        }
        let count = starts
            .iter_mut()
            .try_fold(0u32, |sum, start| sum.checked_add(std::mem::replace(start, sum)));
        let count =
            count.ok_or_else(|| io::Error::other("the paths take 2^32 different walks or more"))?;
        self.places = vec![0..0; count as usize];
        for (row, number, place) in log {
            self.places[(starts[row as usize] + number) as usize] = place;
        }
        self.spills.iter().try_for_each(Spill::check)
    }

    /// Pushes the symbols of a walk, the last first.
    pub fn get(&self, row: u32, number: u32, stack: &mut Vec<Symbol>) -> io::Result<()> {
        let place = self.places[(self.starts[row as usize] + number) as usize].clone();
        self.spill(place.end - place.start).read(place).map(|bytes| unpack(&bytes, stack))
    }
}
