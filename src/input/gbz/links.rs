//! Reads the records, and takes the graph's links from their edges.

use std::hash::BuildHasher;
use std::io::BufRead;

use hashbrown::DefaultHashBuilder;

use super::record::{GbwtRecord, GbwtRecords};
use super::require;
use super::sds::{Sparse, append, in_part};
use crate::graph::{Link, Side};
use crate::input::error::Failure;

/// Records that follow one another.
#[derive(Default)]
struct RecordBatch {
    bytes: Vec<u8>,
    lengths: Vec<u64>,
}

/// What the records say of the graph. Each link is stored at both its sides. The format has no
/// checksum, but the two must agree.
#[derive(Default)]
struct Edges {
    links: Vec<Link>,
    is_visited: Vec<bool>,
    records: u32,
    hasher: DefaultHashBuilder,
    parity: u64,
}

/// The links between nodes, and whether each node is visited. One batch is decoded while the next is unpacked.
pub fn read(
    input: &mut dyn BufRead,
    index: &Sparse,
    records: &mut GbwtRecords,
    keeps_records: bool,
) -> Result<(Vec<Link>, Vec<bool>), Failure> {
    let (mut lengths, mut edges) = (index.lengths(index.bound), Edges::default());
    let (mut ready, mut next) = (RecordBatch::default(), RecordBatch::default());
    loop {
        let mut decoded = Ok(());
        let read = rayon::in_place_scope(|scope| {
            scope.spawn(|_| decoded = edges.add(&ready, records, keeps_records));
            next.fill(input, &mut lengths)
        });
        decoded.and(read)?;
        std::mem::swap(&mut ready, &mut next);
        if ready.lengths.is_empty() {
            break;
        }
    }
    require(input.fill_buf().map_err(in_part)?.is_empty(), "the records have the wrong size")?;
    require(edges.parity == 0, "its links do not agree").map(|()| (edges.links, edges.is_visited))
}

impl RecordBatch {
    const RECORDS: usize = 1 << 14;

    fn fill(
        &mut self,
        input: &mut dyn BufRead,
        lengths: impl Iterator<Item = Result<u64, Failure>>,
    ) -> Result<(), Failure> {
        self.bytes.clear();
        self.lengths.clear();
        for length in lengths.take(RecordBatch::RECORDS) {
            self.lengths.push(length?);
        }
        append(input, self.lengths.iter().sum(), &mut self.bytes)
    }
}

impl Edges {
    fn add(
        &mut self,
        batch: &RecordBatch,
        records: &mut GbwtRecords,
        keeps: bool,
    ) -> Result<(), Failure> {
        let kept = if keeps { usize::MAX } else { usize::from(self.records == 0) };
        records.extend(&batch.bytes, &batch.lengths[..kept.min(batch.lengths.len())]);
        let (mut rest, mut edges) = (&batch.bytes[..], Vec::new());
        for &length in &batch.lengths {
            let bytes = rest.split_off(..length as usize).expect("a batch holds its records");
            GbwtRecord::decode(bytes, records, &mut edges)?;
            self.records += 1;
            // The first record is no node's: it tells where the paths start.
            let Some(side) = self.records.checked_sub(2).map(Side) else { continue };
            if side.0 % 2 == 0 {
                self.is_visited.push(!edges.is_empty());
            }
            for far in edges.iter().filter_map(|edge| edge.node).map(Side::opposite) {
                let link = Link::new(side, far);
                self.links.extend((side <= far).then_some(link));
                self.parity ^= if side == far { 0 } else { self.hasher.hash_one(link) };
            }
        }
        Ok(())
    }
}
