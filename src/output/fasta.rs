//! The sequence of each contig of a VCF, as FASTA. What the graph lacks of it is `N`.

use std::borrow::Cow;
use std::io;

use super::text::{Out, TextWriter};
use crate::graph::paths::Subpath;
use crate::graph::{Bases, Lengths, Sequences};
use crate::support::{Grouped, Quoted};

const LINE_LENGTH: u64 = 60;
/// It is several times the longest chromosome that is known. A path may claim to start anywhere, and the
/// `N` before it would fill the disk.
const MOST_BASES: u64 = 1 << 35;

#[derive(Debug, thiserror::Error)]
pub enum FastaError {
    #[error(
        "the FASTA needs the length of {0}, which has a segment with no sequence and no LN tag"
    )]
    UnknownLength(Quoted),
    #[error("{0} ends at base {1}, which is too far to write its FASTA")]
    TooLong(Quoted, Grouped),
}

pub struct ContigFasta<'a> {
    /// Their names, and their lengths, which are known.
    contigs: &'a [(Vec<u8>, Bases)],
    lengths: &'a Lengths,
    sequences: &'a Sequences,
}

impl<'a> ContigFasta<'a> {
    pub fn new(
        contigs: &'a [(Vec<u8>, Bases)],
        lengths: &'a Lengths,
        sequences: &'a Sequences,
    ) -> Result<Self, FastaError> {
        for (name, length) in contigs {
            let length =
                length.known().ok_or_else(|| FastaError::UnknownLength(Quoted::new(name)))?;
            if length > MOST_BASES {
                return Err(FastaError::TooLong(Quoted::new(name), Grouped(length)));
            }
        }
        Ok(ContigFasta { contigs, lengths, sequences })
    }

    /// `subpaths_of` takes a contig's index.
    pub fn write(
        &self,
        subpaths_of: impl Fn(usize) -> io::Result<Vec<Cow<'a, Subpath>>>,
        out: Out,
    ) -> io::Result<()> {
        let mut stream = TextWriter::new(out);
        for (index, (name, Bases(length))) in self.contigs.iter().enumerate() {
            let mut subpaths = subpaths_of(index)?;
            subpaths.sort_by_key(|subpath| subpath.start);
            stream.put(">").put(name).end_line()?;
            self.write_bases(*length, &subpaths, &mut stream)?;
        }
        stream.finish()
    }

    /// Where subpaths overlap, the one that starts first gives the bases.
    fn write_bases(
        &self,
        length: u64,
        subpaths: &[Cow<Subpath>],
        stream: &mut TextWriter,
    ) -> io::Result<()> {
        let (mut lines, mut bases) = (LineWrapper { stream, written: 0 }, Vec::new());
        for subpath in subpaths {
            for (&step, [start, _]) in subpath.steps.iter().zip(subpath.places(self.lengths)) {
                lines.fill_to(start.0.min(length))?;
                bases.clear();
                self.sequences.spell(step, &mut bases);
                bases.truncate(length.saturating_sub(start.0) as usize);
                let known = lines.written.saturating_sub(start.0) as usize;
                lines.put(bases.get(known..).unwrap_or_default())?;
            }
        }
        lines.fill_to(length)?;
        if lines.room() < LINE_LENGTH as usize { stream.end_line() } else { Ok(()) }
    }
}

/// Wraps a sequence.
struct LineWrapper<'s, 'o> {
    stream: &'s mut TextWriter<'o>,
    written: u64,
}

impl LineWrapper<'_, '_> {
    fn room(&self) -> usize {
        (LINE_LENGTH - self.written % LINE_LENGTH) as usize
    }

    fn put(&mut self, mut bases: &[u8]) -> io::Result<()> {
        while let Some(line) = bases.split_off(..self.room()) {
            self.stream.put(line).end_line()?;
            self.written += line.len() as u64;
        }
        self.stream.put(bases);
        self.written += bases.len() as u64;
        Ok(())
    }

    fn fill_to(&mut self, position: u64) -> io::Result<()> {
        const GAP: [u8; LINE_LENGTH as usize] = [b'N'; _];
        while self.written < position {
            self.put(&GAP[..(position - self.written).min(LINE_LENGTH) as usize])?;
        }
        Ok(())
    }
}
