//! The tabix or CSI index of a VCF or a BCF, made as its blocks are written.

use std::io::{self, Write};
use std::ops::Range;

use noodles_bgzf::VirtualPosition;
use noodles_core::Position;
use noodles_csi::binning_index::index::header::Builder;
use noodles_csi::binning_index::index::reference_sequence::bin::Chunk;
use noodles_csi::binning_index::index::reference_sequence::index::{BinnedIndex, LinearIndex};
use noodles_csi::binning_index::index::reference_sequence::{self, ReferenceSequence};
use noodles_csi::binning_index::{self, BinningIndex, Indexer, ReferenceSequence as _};

use super::encoder::RecordEnd;
use crate::graph::Bases;
use crate::output::bgzip::BgzipBlocks;

/// The smallest bins hold 2^this bases, and those of each level above eight times as many.
const LEAST_SHIFT: u8 = 14;
const TABIX_DEPTH: u8 = 5;
/// Bins are numbered in 32 bits.
const GREATEST_DEPTH: u8 = 9;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum IndexFormat {
    Tabix,
    Csi,
}

impl IndexFormat {
    pub const ALL: [IndexFormat; 2] = [IndexFormat::Tabix, IndexFormat::Csi];

    pub fn ending(self) -> &'static str {
        ["tbi", "csi"][self as usize]
    }
}

/// The first record that overlaps each window of 2^[`LEAST_SHIFT`] bases, or that lies after it. A reader
/// skips what comes before that one.
///
/// noodles' own for CSI has the first record that lies *in* a bin, so that a reader would skip one that
/// reaches in from the left. Its own for tabix takes memory for each window, with or without a record.
#[derive(Default)]
struct FirstOverlaps {
    /// The records that reach further than all before them, each with its last window.
    furthest: Vec<(usize, VirtualPosition)>,
}

impl FirstOverlaps {
    fn at(&self, window: usize) -> VirtualPosition {
        let first = self.furthest.partition_point(|&(last, _)| last < window);
        self.furthest.get(first).map(|&(_, offset)| offset).unwrap_or_default()
    }

    /// As tabix has it: for each window.
    fn of_windows(&self) -> LinearIndex {
        let count = self.furthest.last().map_or(0, |&(last, _)| last + 1);
        (0..count).map(|window| self.at(window)).collect()
    }

    /// As CSI has it: for the first window of each bin.
    fn of_bins(&self, bins: impl Iterator<Item = usize>, depth: u8) -> BinnedIndex {
        let first_window = |bin: usize| {
            // Level `l` has 8^l bins, and starts with number (8^l - 1) / 7.
            let level = (7 * bin + 1).ilog(8);
            (bin - (8usize.pow(level) - 1) / 7) * 8usize.pow(u32::from(depth) - level)
        };
        bins.map(|bin| (bin, self.at(first_window(bin)))).collect()
    }
}

impl reference_sequence::Index for FirstOverlaps {
    fn min_offset(&self, shift: u8, _: u8, start: Position) -> VirtualPosition {
        self.at((start.get() - 1) >> shift)
    }

    fn last_first_start_position(&self) -> Option<VirtualPosition> {
        self.furthest.last().map(|&(_, offset)| offset)
    }

    fn update(&mut self, shift: u8, _: u8, _: Position, end: Position, chunk: Chunk) {
        let window = (end.get() - 1) >> shift;
        if self.furthest.last().is_none_or(|&(last, _)| last < window) {
            self.furthest.push((window, chunk.start()));
        }
    }
}

pub struct VcfIndex {
    /// A BCF's index numbers the contigs as its header does. That of a VCF names those that have a record.
    is_of_bcf: bool,
    depth: u8,
    bins: Indexer<FirstOverlaps>,
    /// The contigs that have a record so far.
    used: Vec<u32>,
    /// The size of the file so far, and where its next record starts.
    file_length: u64,
    record_start: VirtualPosition,
}

impl VcfIndex {
    pub fn new(contigs: &[(Vec<u8>, Bases)], is_of_bcf: bool) -> Self {
        let longest = contigs.iter().map(|(_, length)| length.0).max().unwrap_or(0);
        let fits = |depth: &u8| longest >> (LEAST_SHIFT + 3 * depth) == 0;
        let depth = (TABIX_DEPTH..GREATEST_DEPTH).find(fits).unwrap_or(GREATEST_DEPTH);
        VcfIndex {
            is_of_bcf,
            depth,
            bins: Indexer::new(LEAST_SHIFT, depth).expect("the depth is allowed"),
            used: Vec::new(),
            file_length: 0,
            record_start: VirtualPosition::MIN,
        }
    }

    pub fn format(&self) -> IndexFormat {
        match self.is_of_bcf || self.depth > TABIX_DEPTH {
            true => IndexFormat::Csi,
            false => IndexFormat::Tabix,
        }
    }

    /// Takes the file's next blocks, with what ends in them.
    pub(super) fn add(&mut self, ends: &[RecordEnd], blocks: &BgzipBlocks) -> io::Result<()> {
        for RecordEnd { at, place } in ends {
            let end =
                blocks.position_of(*at, self.file_length).ok_or(io::ErrorKind::FileTooLarge)?;
            let start = std::mem::replace(&mut self.record_start, end);
            if let Some((contig, span)) = place {
                self.add_record(*contig, span, Chunk::new(start, end))?;
            }
        }
        self.file_length += blocks.bytes().len() as u64;
        Ok(())
    }

    fn add_record(&mut self, contig: u32, span: &Range<u64>, chunk: Chunk) -> io::Result<()> {
        if self.used.last() != Some(&contig) {
            self.used.push(contig);
        }
        let number = if self.is_of_bcf { contig as usize } else { self.used.len() - 1 };
        let position = |at: u64| {
            let fits = at >> (LEAST_SHIFT + 3 * GREATEST_DEPTH) == 0;
            let position = Position::new(at as usize).filter(|_| fits);
            position.ok_or_else(|| io::Error::other(format!("no index can hold the position {at}")))
        };
        let place = (number, position(span.start + 1)?, position(span.end)?, true);
        self.bins.add_record(Some(place), chunk).map_err(io::Error::other)
    }

    pub fn write(self, contigs: &[(Vec<u8>, Bases)], out: impl Write) -> io::Result<()> {
        let format = self.format();
        let index = if self.is_of_bcf {
            self.bins.build(contigs.len())
        } else {
            let names = self.used.iter().map(|&contig| contigs[contig as usize].0.clone().into());
            let header = Builder::vcf().set_reference_sequence_names(names.collect()).build();
            self.bins.set_header(header).build(self.used.len())
        };
        match format {
            IndexFormat::Tabix => {
                let mut writer = noodles_tabix::io::Writer::new(out);
                writer.write_index(&with_offsets(&index, |contig| contig.index().of_windows()))?;
                writer.into_inner().finish().map(drop)
            }
            IndexFormat::Csi => {
                let mut writer = noodles_csi::io::Writer::new(out);
                writer.write_index(&with_offsets(&index, |contig| {
                    contig.index().of_bins(contig.bins().keys().copied(), self.depth)
                }))?;
                writer.into_inner().finish().map(drop)
            }
        }
    }
}

/// The same bins, with each contig's first overlaps as a file has them.
fn with_offsets<I: reference_sequence::Index>(
    index: &binning_index::Index<FirstOverlaps>,
    offsets: impl Fn(&ReferenceSequence<FirstOverlaps>) -> I,
) -> binning_index::Index<I> {
    let contigs = index.reference_sequences().iter().map(|contig| {
        ReferenceSequence::new(contig.bins().clone(), offsets(contig), contig.metadata().cloned())
    });
    let builder = binning_index::Index::builder()
        .set_min_shift(index.min_shift())
        .set_depth(index.depth())
        .set_reference_sequences(contigs.collect());
    match index.header() {
        Some(header) => builder.set_header(header.clone()).build(),
        None => builder.build(),
    }
}
