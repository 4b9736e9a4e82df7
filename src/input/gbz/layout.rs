//! Walks a GBZ file's structure before the `gbz` crate loads it.
//!
//! The crate trusts the file: it allocates by the lengths it reads, and follows the stored indexes of
//! bit vectors without bounds checks. So each length is held against the bytes that are left, and
//! those indexes are left out, for the crate to build afresh. The layout is that of the serialization
//! documents of GBZ, GBWT and Simple-SDS; everything in it is made of 64-bit words.

use std::io::{self, Read};

use simple_sds::ops::{BitVec, Select};
use simple_sds::serialize::Serialize;
use simple_sds::sparse_vector::SparseVector;

/// The first versions in which the GBWT's records, and the sequences, are compressed.
const ZSTD_GBWT: u64 = 6;
const ZSTD_SEQUENCES: u64 = 4;
/// A stated size up to this many times the compressed size is believed without a look.
const PLAUSIBLE_RATIO: u64 = 16;

type Checked<T> = Result<T, &'static str>;

/// A file's bytes, as pieces to be read one after another.
pub struct Pieces<'a>(std::vec::IntoIter<&'a [u8]>, &'a [u8]);

impl<'a> Pieces<'a> {
    fn new(pieces: Vec<&'a [u8]>) -> Self {
        Pieces(pieces.into_iter(), &[])
    }
}

impl Read for Pieces<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.1.is_empty() {
            self.1 = self.0.find(|piece| !piece.is_empty()).unwrap_or_default();
        }
        self.1.read(buffer)
    }
}

pub fn check(file: &[u8]) -> Checked<Pieces<'_>> {
    let mut walker = Walker { rest: file, pieces: Vec::new(), file_size: file.len() as u64 };
    walker.words::<2>()?;
    walker.strings()?;
    walker.gbwt()?;
    walker.sequences()?;
    Ok(Pieces::new(walker.pieces))
}

struct Walker<'a> {
    rest: &'a [u8],
    pieces: Vec<&'a [u8]>,
    file_size: u64,
}

impl<'a> Walker<'a> {
    fn skip(&mut self, count: u64, size: u64) -> Checked<&'a [u8]> {
        let bytes = count.checked_mul(size).and_then(|bytes| usize::try_from(bytes).ok());
        bytes.and_then(|bytes| self.rest.split_off(..bytes)).ok_or("it ends too soon")
    }

    fn keep(&mut self, count: u64, size: u64) -> Checked<&'a [u8]> {
        self.skip(count, size).inspect(|bytes| self.pieces.push(bytes))
    }

    fn words<const N: usize>(&mut self) -> Checked<[u64; N]> {
        let words = self.keep(N as u64, 8)?.as_chunks().0;
        Ok(std::array::from_fn(|i| u64::from_le_bytes(words[i])))
    }

    fn vector(&mut self, item_size: u64) -> Checked<&'a [u8]> {
        let [count] = self.words()?;
        let items = self.keep(count, item_size)?;
        self.keep((items.len().next_multiple_of(8) - items.len()) as u64, 1)?;
        Ok(items)
    }

    fn integers(&mut self) -> Checked<()> {
        let [count, width, bits] = self.words()?;
        let words = self.vector(8)?.len() as u64 / 8;
        let fits = (1..=64).contains(&width) && count.checked_mul(width) == Some(bits);
        if fits && bits.div_ceil(64) == words { Ok(()) } else { Err("a vector has the wrong size") }
    }

    /// Returns the length of the bit vector that it stands for.
    fn sparse(&mut self) -> Checked<u64> {
        let [length, _ones, bits] = self.words()?;
        let high = self.vector(8)?;
        let last = high.last_chunk().copied().map_or(0, u64::from_le_bytes);
        if bits.div_ceil(64) != high.len() as u64 / 8
            || (bits % 64 != 0 && last >> (bits % 64) != 0)
        {
            return Err("a bit vector has the wrong size");
        }
        for _index in 0..3 {
            let [words] = self.words()?;
            self.skip(words, 8)?;
            self.pieces.pop();
            self.pieces.push(&[0; 8]);
        }
        self.integers()?;
        Ok(length)
    }

    fn strings(&mut self) -> Checked<()> {
        self.sparse()?;
        self.vector(1)?;
        self.integers()
    }

    fn compressed(&mut self, stated_size: u64) -> Checked<&'a [u8]> {
        let packed = self.vector(1)?;
        let true_size = || io::copy(&mut zstd::Decoder::new(packed).ok()?, &mut io::sink()).ok();
        if stated_size / PLAUSIBLE_RATIO > packed.len() as u64 && true_size() != Some(stated_size) {
            return Err("compressed data has the wrong size");
        }
        Ok(packed)
    }

    fn gbwt(&mut self) -> Checked<()> {
        let [tag_and_version, sequences, ..] = self.words::<6>()?;
        self.strings()?;
        let index_start = self.pieces.len();
        let size = self.sparse()?;
        let index = SparseVector::load(&mut Pieces::new(self.pieces[index_start..].to_vec()));
        let index = index.map_err(|_| "the index of the records is inconsistent")?;
        let records: Box<dyn Read> = if tag_and_version >> 32 >= ZSTD_GBWT {
            Box::new(zstd::Decoder::new(self.compressed(size)?).map_err(|_| "zstd does not start")?)
        } else {
            Box::new(self.vector(1)?)
        };

        // The first record lists where each path starts, in runs that the crate expands.
        let mut first = Vec::new();
        let end = index.select(1).unwrap_or(index.len());
        records.take(end as u64).read_to_end(&mut first).map_err(|_| "the records are corrupt")?;
        let starts =
            gbz::bwt::Record::new(0, &first).map_or(0, |record| count_runs(&record, &first));
        if starts != sequences || sequences > self.file_size.max(1 << 20) {
            return Err("the number of paths is wrong");
        }

        self.vector(8)?;
        if self.words()? != [0] {
            self.words::<5>()?;
            self.vector(16)?;
            for _dictionary in 0..2 {
                self.strings()?;
                self.integers()?;
            }
        }
        Ok(())
    }

    fn sequences(&mut self) -> Checked<()> {
        let [tag_and_version, ..] = self.words::<3>()?;
        if tag_and_version >> 32 >= ZSTD_SEQUENCES {
            self.sparse()?;
            let [size] = self.words()?;
            self.compressed(size)?;
        } else {
            self.strings()?;
        }
        self.strings()?;
        self.sparse().map(drop)
    }
}

/// The total length of a record's runs, which does not wrap around as `Record::len` may.
fn count_runs(record: &gbz::bwt::Record, bytes: &[u8]) -> u64 {
    let start = gbz::bwt::Record::decompress_edges(bytes).map_or(bytes.len(), |(_, start)| start);
    let runs = gbz::support::RLEIter::with_sigma(&bytes[start..], record.outdegree());
    runs.fold(0, |total: u64, run| total.saturating_add(run.len as u64))
}
