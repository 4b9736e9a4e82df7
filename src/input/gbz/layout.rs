//! The parts of a GBZ file, in the order of the serialization documents of GBZ and GBWT.

use std::io::{BufRead, BufReader};
use std::ops::Range;

use gbz::REFERENCE_SAMPLES_KEY;
use gbz::headers::{GBWTPayload, GBZPayload, SequencesPayload};

use super::metadata::Metadata;
use super::record::GbwtRecords;
use super::sds::{SdsReader, Sparse, append, consume, in_part, room_for};
use super::{links, require};
use crate::graph::{Link, NameList};
use crate::input::bytes::zstd_decoder;
use crate::input::error::{Failure, Problem};

/// Nodes are counted from the first, and a strand of one is a [`Side`](crate::graph::Side), as a step is.
pub struct GbzFile {
    pub first_node: u64,
    /// For each node. The numbers may have gaps.
    pub is_visited: Vec<bool>,
    /// Between the sides of nodes.
    pub links: Vec<Link>,
    /// Empty, unless they were to be kept.
    pub records: GbwtRecords,
    pub metadata: Metadata,
    pub reference_samples: Vec<u8>,
    pub sequences_at: u64,
    pub sequence_index: SequenceIndex,
    pub translation: Option<Translation>,
}

/// The names of the GFA's segments, and the first node of each.
pub struct Translation {
    pub names: NameList,
    pub firsts: Sparse,
}

/// Where each node's sequence starts.
pub struct SequenceIndex {
    starts: Sparse,
    total: u64,
}

impl SequenceIndex {
    pub fn check(&self) -> Result<(), Failure> {
        self.starts.lengths(self.total).try_for_each(|length| length.map(drop))
    }

    /// They have been checked.
    pub fn lengths(&self) -> impl Iterator<Item = u64> {
        self.starts.lengths(self.total).flatten()
    }
}

pub fn read(reader: &mut SdsReader, keeps_records: bool) -> Result<GbzFile, Failure> {
    reader.header::<GBZPayload>()?;
    reader.strings()?;
    let header = reader.header::<GBWTPayload>()?;
    let GBWTPayload { sequences: strands, size, offset, alphabet_size } = *header.payload();
    let tags = reader.strings()?;
    let key = (1..tags.len() as u32)
        .step_by(2)
        .find(|&value| tags.get(value - 1).eq_ignore_ascii_case(REFERENCE_SAMPLES_KEY.as_bytes()));
    let reference_samples = key.map(|value| tags.get(value).to_vec()).unwrap_or_default();

    let index = reader.sparse()?;
    require(header.is_set(GBWTPayload::FLAG_BIDIRECTIONAL), "its index has only one strand")?;
    let fits = alphabet_size.checked_sub(offset) == Some(index.count() as usize);
    let has_pairs = index.count() < 2 || offset % 2 == 1 && index.count() % 2 == 1;
    require(fits && has_pairs && strands % 2 == 0, "the number of records is wrong")?;
    if index.count() >= 1 << 31 {
        return Err(Problem::TooMany("nodes").into());
    }
    let mut records = GbwtRecords::new(offset as u64, index.count(), strands, size as u64);
    records.reserve(if keeps_records { room_for(index.bound) } else { 0 });
    let is_packed = header.version() >= GBWTPayload::ZSTD_VERSION;
    let (links, is_visited) = reader.with_vector(1, |bytes, _| {
        unpacked(bytes, is_packed, |bytes| links::read(bytes, &index, &mut records, keeps_records))
    })?;
    drop(index);
    records.shrink_to_fit();
    reader.skip_vector(8)?;
    let metadata = Metadata::read(reader, strands / 2)?;

    let sequences_at = reader.position();
    let (has_translation, sequence_index, _) = with_sequences(reader, |_, _| Ok(()))?;
    require(
        sequence_index.starts.count() == is_visited.len() as u64,
        "the number of sequences is wrong",
    )?;
    let (names, firsts) = (reader.strings()?, reader.sparse()?);
    require(has_translation == (names.len() > 0), "the segments' names are missing")?;
    // Each path costs memory, so their number must be one that a file of this size could hold.
    require(strands as u64 <= reader.position().max(1 << 20), "the number of paths is wrong")?;
    Ok(GbzFile {
        first_node: (offset as u64).div_ceil(2),
        is_visited,
        links,
        records,
        metadata,
        reference_samples,
        sequences_at,
        sequence_index,
        translation: has_translation.then_some(Translation { names, firsts }),
    })
}

fn unpacked<T>(
    bytes: &mut dyn BufRead,
    is_packed: bool,
    read: impl FnOnce(&mut dyn BufRead) -> Result<T, Failure>,
) -> Result<T, Failure> {
    if !is_packed {
        return read(bytes);
    }
    let decoder = zstd_decoder(bytes).map_err(in_part)?;
    read(&mut BufReader::with_capacity(1 << 17, decoder))
}

/// Has `read` take what it wants of all sequences, end to end. Also tells if there is a translation.
fn with_sequences<T>(
    reader: &mut SdsReader,
    read: impl FnOnce(&mut dyn BufRead, &SequenceIndex) -> Result<T, Failure>,
) -> Result<(bool, SequenceIndex, T), Failure> {
    let (header, starts) = (reader.header::<SequencesPayload>()?, reader.sparse()?);
    let has_translation = header.is_set(SequencesPayload::FLAG_TRANSLATION);
    if header.version() >= SequencesPayload::ZSTD_VERSION {
        let index = SequenceIndex { starts, total: reader.word()? };
        let found =
            reader.with_vector(1, |bytes, _| unpacked(bytes, true, |bytes| read(bytes, &index)))?;
        return Ok((has_translation, index, found));
    }
    let (index, found) = reader.with_letters(|letters, total| {
        let index = SequenceIndex { starts, total };
        read(letters, &index).map(|found| (index, found))
    })?;
    Ok((has_translation, index, found))
}

/// The sequences of these runs of nodes, which are in order.
pub fn sequences(
    reader: &mut SdsReader,
    runs: impl Iterator<Item = Range<u32>>,
) -> Result<NameList, Failure> {
    let (.., list) = with_sequences(reader, |bytes, index| {
        let mut list = NameList::with_room(room_for(index.total));
        let (mut lengths, mut next) = (index.lengths(), 0);
        for run in runs {
            let mut bases_of = |nodes: u32| lengths.by_ref().take(nodes as usize).sum();
            consume(bytes, bases_of(run.start - next), |_| {})?;
            list.push_with(|out| append(bytes, bases_of(run.end - run.start), out))?;
            next = run.end;
        }
        list.shrink_to_fit();
        Ok(list)
    })?;
    Ok(list)
}
