//! What VCF and BCF have in common: a record is some *parts*, which can be encoded on different threads.

use std::io;
use std::ops::Range;

use crate::output::bgzip::{BgzipBlocks, BgzipLevel};
use crate::variants::Record;

pub trait Encoder: Sync {
    /// All that comes before the records.
    fn header(&self) -> io::Result<Vec<u8>>;

    fn part_count(&self, record: &Record) -> usize;

    /// About how many bytes a part has.
    fn part_size(&self, record: &Record, part: usize) -> u64;

    fn write_part(&self, record: &Record, part: usize, bytes: &mut Vec<u8>) -> io::Result<()>;
}

/// A record, and a part of it.
pub type PartIndex = [usize; 2];

/// Where each share of the records ends. One has at most so many bytes, unless it is a single part.
pub fn share_ends(
    encoder: &impl Encoder,
    records: &[Record],
    most: usize,
) -> impl Iterator<Item = PartIndex> {
    let parts = records
        .iter()
        .enumerate()
        .flat_map(|(index, record)| (0..encoder.part_count(record)).map(move |part| [index, part]));
    let mut size = 0u64;
    let inner = parts.filter(move |&[index, part]| {
        let bytes = encoder.part_size(&records[index], part);
        size = size.saturating_add(bytes);
        let is_full = size > most as u64;
        if is_full {
            size = bytes;
        }
        is_full
    });
    inner.chain(records.last().map(|_| [records.len(), 0]))
}

/// A stretch of the file, as one thread makes it.
#[derive(Default)]
pub struct Encoded {
    pub bytes: Vec<u8>,
    pub ends: Vec<RecordEnd>,
    /// The bytes, compressed, if the file is.
    pub blocks: Option<BgzipBlocks>,
}

/// Where in the encoded bytes the header or a record ends.
pub struct RecordEnd {
    pub at: usize,
    /// A record's contig, and its span on that.
    pub place: Option<(u32, Range<u64>)>,
}

impl Encoded {
    pub fn of_header(bytes: Vec<u8>, level: Option<BgzipLevel>) -> io::Result<Encoded> {
        let ends = vec![RecordEnd { at: bytes.len(), place: None }];
        let mut encoded = Encoded { bytes, ends, blocks: None };
        encoded.compress(level).map(|()| encoded)
    }

    /// Makes room at once for the most that it will be filled with.
    pub fn reserve(&mut self, bytes: usize) {
        self.bytes.clear();
        self.bytes.reserve(bytes);
    }

    /// Starts anew with the parts between two cuts.
    pub fn fill(
        &mut self,
        encoder: &impl Encoder,
        records: &[Record],
        [[first, from], [last, to]]: [PartIndex; 2],
        level: Option<BgzipLevel>,
    ) -> io::Result<()> {
        self.bytes.clear();
        self.ends.clear();
        for (index, record) in records.iter().enumerate().take(last + 1).skip(first) {
            let count = encoder.part_count(record);
            let start = if index == first { from } else { 0 };
            let end = if index == last { to } else { count };
            for part in start..end {
                encoder.write_part(record, part, &mut self.bytes)?;
            }
            if end == count {
                let place = Some((record.contig, record.span()));
                self.ends.push(RecordEnd { at: self.bytes.len(), place });
            }
        }
        self.compress(level)
    }

    fn compress(&mut self, level: Option<BgzipLevel>) -> io::Result<()> {
        level.map_or(Ok(()), |level| self.blocks.get_or_insert_default().fill(&self.bytes, level))
    }
}
