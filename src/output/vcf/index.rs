//! The tabix or CSI index of a VCF, made as its text is written.

use std::collections::VecDeque;
use std::io::{self, Write};
use std::ops::Range;

use noodles_core::Position;
use noodles_csi::binning_index::Indexer;
use noodles_csi::binning_index::index::header::Builder;
use noodles_csi::binning_index::index::reference_sequence::bin::Chunk;
use noodles_csi::binning_index::index::reference_sequence::index::{BinnedIndex, LinearIndex};

use super::{End, Sink};
use crate::graph::Bases;
use crate::output::Destination;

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

enum Bins {
    Tabix(Indexer<LinearIndex>),
    Csi(Indexer<BinnedIndex>),
}

pub struct Index<'a> {
    contigs: &'a [(Vec<u8>, Bases)],
    /// Those that have a record so far.
    used: Vec<usize>,
    bins: Bins,
    written: u64,
    line_start: u64,
    /// Records that are not compressed yet: the contig, the span on it, and the span in the text.
    waiting: VecDeque<(usize, Range<u64>, Range<u64>)>,
}

impl<'a> Index<'a> {
    pub fn new(contigs: &'a [(Vec<u8>, Bases)]) -> Self {
        let longest = contigs.iter().map(|(_, length)| length.0).max().unwrap_or(0);
        let fits = |depth: &u8| longest >> (LEAST_SHIFT + 3 * depth) == 0;
        let bins = match (TABIX_DEPTH..GREATEST_DEPTH).find(fits).unwrap_or(GREATEST_DEPTH) {
            TABIX_DEPTH => Bins::Tabix(Indexer::default()),
            depth => Bins::Csi(Indexer::new(LEAST_SHIFT, depth).expect("the depth is allowed")),
        };
        Index {
            contigs,
            used: Vec::new(),
            bins,
            written: 0,
            line_start: 0,
            waiting: VecDeque::new(),
        }
    }

    pub fn format(&self) -> IndexFormat {
        if matches!(self.bins, Bins::Tabix(_)) { IndexFormat::Tabix } else { IndexFormat::Csi }
    }

    /// Writes to a destination that gets bgzip, and notes where the records are in it.
    pub fn over<'b>(&'b mut self, destination: &'b mut Destination) -> impl Sink + use<'a, 'b> {
        Indexed(self, destination)
    }

    /// Takes the records whose text is compressed by now.
    pub fn catch_up(&mut self, destination: &Destination) -> io::Result<()> {
        while let Some((contig, span, text)) = self.waiting.front()
            && let [Some(start), Some(end)] =
                [text.start, text.end].map(|at| destination.position_of(at))
        {
            if self.used.last() != Some(contig) {
                self.used.push(*contig);
            }
            let position = |at: u64| {
                let fits = at >> (LEAST_SHIFT + 3 * GREATEST_DEPTH) == 0;
                let position = Position::new(at as usize).filter(|_| fits);
                position
                    .ok_or_else(|| io::Error::other(format!("no index can hold the position {at}")))
            };
            let place =
                Some((self.used.len() - 1, position(span.start + 1)?, position(span.end)?, true));
            let added = match &mut self.bins {
                Bins::Tabix(bins) => bins.add_record(place, Chunk::new(start, end)),
                Bins::Csi(bins) => bins.add_record(place, Chunk::new(start, end)),
            };
            added.map_err(io::Error::other)?;
            self.waiting.pop_front();
        }
        Ok(())
    }

    pub fn write(self, out: impl Write) -> io::Result<()> {
        assert!(
            self.waiting.is_empty(),
            "all records are compressed before their index is written"
        );
        let names = self.used.iter().map(|&contig| self.contigs[contig].0.clone().into()).collect();
        let (header, count) =
            (Builder::vcf().set_reference_sequence_names(names).build(), self.used.len());
        match self.bins {
            Bins::Tabix(bins) => {
                let mut writer = noodles_tabix::io::Writer::new(out);
                writer.write_index(&bins.set_header(header).build(count))?;
                writer.into_inner().finish().map(drop)
            }
            Bins::Csi(bins) => {
                let mut writer = noodles_csi::io::Writer::new(out);
                writer.write_index(&bins.set_header(header).build(count))?;
                writer.into_inner().finish().map(drop)
            }
        }
    }
}

struct Indexed<'a, 'b>(&'b mut Index<'a>, &'b mut Destination);

impl Sink for Indexed<'_, '_> {
    fn take(&mut self, text: &[u8], ends: &[End]) -> io::Result<()> {
        let Indexed(index, destination) = self;
        for End { at, place } in ends {
            let end = index.written + *at as u64;
            let line = std::mem::replace(&mut index.line_start, end)..end;
            index.waiting.extend(place.clone().map(|(contig, span)| (contig, span, line)));
        }
        index.written += text.len() as u64;
        destination.write_all(text)?;
        index.catch_up(destination)
    }
}
