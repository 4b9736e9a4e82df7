//! The structures of Simple-SDS, from which a GBZ is built. All are made of 64-bit words.
//!
//! The library's own loaders allocate by the lengths that they read, and trust the stored indexes of
//! bit vectors. Here memory grows only with the bytes that come, and no index is needed.

use std::io::{self, BufRead, BufReader, Read, Take};

use gbz::headers::{Header, Payload};
use simple_sds::serialize::Serialize;

use super::require;
use crate::graph::NameList;
use crate::input::bytes::{Stream, explain};
use crate::input::error::{Failure, Problem};

pub fn damaged(why: impl ToString) -> Failure {
    Problem::DamagedGbz(why.to_string()).into()
}

/// Puts an error from reading or unpacking a part into the user's words.
pub fn in_part(error: io::Error) -> Failure {
    match explain("GBZ", error).into() {
        Failure::Invalid(_, Problem::Truncated("GBZ")) => damaged("it ends too soon"),
        Failure::Invalid(_, Problem::Corrupt("GBZ", why)) => damaged(why),
        other => other,
    }
}

pub struct SdsReader<'a>(Take<BufReader<Stream<'a>>>);

impl Read for SdsReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

/// How much room to make for bytes that the file only claims to have. A damaged one may claim any number,
/// and is to end in an error that says so, not in a lack of memory.
pub fn room_for(claimed: u64) -> usize {
    const MOST_ON_TRUST: u64 = 64 << 20;
    claimed.min(MOST_ON_TRUST) as usize
}

/// Appends exactly `count` bytes.
pub fn append(input: &mut dyn BufRead, count: u64, bytes: &mut Vec<u8>) -> Result<(), Failure> {
    consume(input, count, |part| bytes.extend_from_slice(part))
}

/// Shows `visit` exactly `count` bytes, in parts.
#[inline]
pub fn consume(
    input: &mut (impl BufRead + ?Sized),
    mut count: u64,
    mut visit: impl FnMut(&[u8]),
) -> Result<(), Failure> {
    while count > 0 {
        let buffered = input.fill_buf().map_err(in_part)?;
        let taken = count.min(buffered.len() as u64) as usize;
        require(taken > 0, "it ends too soon")?;
        visit(&buffered[..taken]);
        input.consume(taken);
        count -= taken as u64;
    }
    Ok(())
}

impl<'a> SdsReader<'a> {
    pub fn new(stream: Stream<'a>) -> Self {
        SdsReader(BufReader::with_capacity(1 << 16, stream).take(u64::MAX))
    }

    pub fn position(&self) -> u64 {
        u64::MAX - self.0.limit()
    }

    pub fn skip(&mut self, bytes: u64) -> Result<(), Failure> {
        consume(&mut self.0, bytes, |_| {})
    }

    pub fn word(&mut self) -> Result<u64, Failure> {
        u64::load(&mut self.0).map_err(in_part)
    }

    pub fn header<P: Payload>(&mut self) -> Result<Header<P>, Failure> {
        let header = Header::<P>::load(&mut self.0).map_err(in_part)?;
        header.validate().map(|()| header).map_err(damaged)
    }

    /// Has `read` take what it wants of a vector's bytes, and skips the rest.
    pub fn with_vector<T>(
        &mut self,
        item_bytes: u64,
        read: impl FnOnce(&mut dyn BufRead, u64) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let size = self.word()?.saturating_mul(item_bytes);
        let mut bytes = (&mut self.0).take(size);
        let found = read(&mut bytes, size)?;
        let left = bytes.limit();
        self.skip(left)?;
        self.skip(size.wrapping_neg() % 8).map(|()| found)
    }

    pub fn vector(&mut self, item_bytes: u64) -> Result<Vec<u8>, Failure> {
        let mut bytes = Vec::new();
        self.with_vector(item_bytes, |input, size| append(input, size, &mut bytes)).map(|()| bytes)
    }

    pub fn skip_vector(&mut self, item_bytes: u64) -> Result<(), Failure> {
        self.with_vector(item_bytes, |_, _| Ok(()))
    }

    fn bits(&mut self) -> Result<(u64, Vec<u8>), Failure> {
        let (count, bytes) = (self.word()?, self.vector(8)?);
        require(count.div_ceil(64) == bytes.len() as u64 / 8, "a vector has the wrong size")?;
        Ok((count, bytes))
    }

    pub fn integers(&mut self) -> Result<Integers, Failure> {
        let (count, width, (bits, mut bytes)) = (self.word()?, self.word()?, self.bits()?);
        let fits = (1..=64).contains(&width) && count.checked_mul(width) == Some(bits);
        bytes.extend([0; size_of::<u128>()]);
        require(fits, "a vector has the wrong size").map(|()| Integers { count, width, bytes })
    }

    pub fn sparse(&mut self) -> Result<Sparse, Failure> {
        let (bound, count, (_, high)) = (self.word()?, self.word()?, self.bits()?);
        (0..3).try_for_each(|_index| self.skip_vector(8))?;
        let ones: u64 = high.iter().map(|byte| u64::from(byte.count_ones())).sum();
        let low = self.integers()?;
        require(count == ones && count == low.count, "a bit vector is inconsistent")?;
        Ok(Sparse { bound, high, low })
    }

    /// Has `read` take what it wants of a text that is packed by an alphabet, and skips the rest.
    pub fn with_letters<T>(
        &mut self,
        read: impl FnOnce(&mut dyn BufRead, u64) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let (alphabet, left, width, bits) =
            (self.vector(1)?, self.word()?, self.word()?, self.word()?);
        self.with_vector(8, |input, size| {
            let fits = (1..=8).contains(&width) && left.checked_mul(width) == Some(bits);
            require(fits && bits.div_ceil(64) == size / 8, "a text has the wrong size")?;
            read(
                &mut BufReader::new(Letters { input, alphabet, width, left, bits: 0, count: 0 }),
                left,
            )
        })
    }

    pub fn strings(&mut self) -> Result<NameList, Failure> {
        let (index, mut list) = (self.sparse()?, NameList::default());
        self.with_letters(|letters, total| {
            index
                .lengths(total)
                .try_for_each(|length| list.push_with(|out| append(letters, length?, out)))
        })?;
        Ok(list)
    }
}

struct Letters<'a> {
    input: &'a mut dyn BufRead,
    alphabet: Vec<u8>,
    width: u64,
    left: u64,
    /// Bits that are read and not yet used, and how many.
    bits: u128,
    count: u64,
}

impl Read for Letters<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = self.left.min(buffer.len() as u64);
        for letter in &mut buffer[..wanted as usize] {
            if self.count < self.width {
                self.bits |= u128::from(u64::load(&mut self.input)?) << self.count;
                self.count += 64;
            }
            let found = self.alphabet.get(self.bits as usize % (1 << self.width));
            *letter = *found.ok_or_else(|| io::Error::other("a letter is not in its alphabet"))?;
            (self.bits, self.count) = (self.bits >> self.width, self.count - self.width);
        }
        self.left -= wanted;
        Ok(wanted as usize)
    }
}

/// Numbers of one width in bits.
pub struct Integers {
    count: u64,
    width: u64,
    bytes: Vec<u8>,
}

impl Integers {
    #[inline]
    fn get(&self, index: u64) -> u64 {
        let bit = index * self.width;
        let bytes = self.bytes[(bit / 8) as usize..].first_chunk().expect("the bytes are padded");
        (u128::from_le_bytes(*bytes) >> (bit % 8)) as u64 & u64::MAX >> (64 - self.width)
    }
}

/// Increasing numbers in Elias and Fano's code: the low bits plain, and the high ones in unary.
pub struct Sparse {
    pub bound: u64,
    high: Vec<u8>,
    low: Integers,
}

impl Sparse {
    pub fn count(&self) -> u64 {
        self.low.count
    }

    pub fn values(&self) -> impl Iterator<Item = u64> {
        let (mut words, mut word, mut end) = (self.high.as_chunks().0.iter(), 0, 0);
        (0..self.count()).map(move |rank| {
            while word == 0 {
                (word, end) =
                    (u64::from_le_bytes(*words.next().expect("the ones are counted")), end + 64);
            }
            let high = end - 64 + u64::from(word.trailing_zeros()) - rank;
            word &= word - 1;
            high.unbounded_shl(self.low.width as u32) | self.low.get(rank)
        })
    }

    /// Takes the values for the starts of items that lie end to end, from 0 to `total`.
    pub fn lengths(&self, total: u64) -> impl Iterator<Item = Result<u64, Failure>> {
        let mut starts = self.values().chain([total]);
        let mut last = starts.next().filter(|&first| first == 0);
        starts.map(move |next| {
            let length = last.replace(next).and_then(|last| next.checked_sub(last));
            length.filter(|_| next <= total).ok_or_else(|| damaged("an index is out of order"))
        })
    }
}
