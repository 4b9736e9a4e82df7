//! The symbols of walks, put aside until they are spelled.

use std::io;
use std::ops::Range;

use hashbrown::HashMap;

use super::shards::Shards;
use super::symbol::{Symbol, pack, unpack};
use crate::support::{Context, Spill};

/// A walk of fewer bytes is not worth a read from the disk, so the room for those grows with the graph.
const FEW_BYTES: usize = 256;
const SITES_FOR_ROOM: usize = 1 << 16;

pub struct KeptWalks {
    /// By row and then by number.
    places: Shards<HashMap<u32, Vec<Range<u64>>>>,
    /// For those of few bytes, and of more.
    spills: [Spill; 2],
}

impl KeptWalks {
    pub fn new(sites: usize, context: Context) -> KeptWalks {
        let held = [context.held_bytes * (1 + sites / SITES_FOR_ROOM), context.held_bytes / 8];
        KeptWalks { places: Shards::default(), spills: held.map(Spill::new) }
    }

    pub fn check(&self) -> io::Result<()> {
        self.spills.iter().try_for_each(Spill::check)
    }

    fn spill(&self, size: usize) -> &Spill {
        &self.spills[usize::from(size > FEW_BYTES)]
    }

    pub fn put(&self, row: u32, number: u32, walk: &[Symbol]) {
        let bytes = pack(walk.iter().copied().rev());
        let place = self.spill(bytes.len()).put(&bytes);
        let mut shard = self.places.of(row);
        let places = shard.entry(row).or_default();
        places.resize(places.len().max(number as usize + 1), 0..0);
        places[number as usize] = place;
    }

    /// Pushes the symbols of a walk, the last first.
    pub fn get(&self, row: u32, number: u32, stack: &mut Vec<Symbol>) -> io::Result<()> {
        let place = self.places.of(row)[&row][number as usize].clone();
        let (size, mut few, mut more) =
            ((place.end - place.start) as usize, [0; FEW_BYTES], Vec::new());
        let bytes = few.get_mut(..size).unwrap_or_else(|| {
            more = vec![0; size];
            &mut more
        });
        self.spill(size).get(place.start, bytes)?;
        unpack(bytes, stack);
        Ok(())
    }
}
