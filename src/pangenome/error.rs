//! Why a pangenome gave no answer.

use std::io;

use crate::input::ReadError;
use crate::support::Quoted;
use crate::variants::VcfError;

/// Why the sites or the variants of a [`Pangenome`](super::Pangenome) could not be given.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file could not be read, or has changed since it was opened.
    #[error(transparent)]
    Read(#[from] ReadError),
    /// The graph lacks what was asked for or what that needs, such as a path, a contig or sequences.
    #[error("{file}: {problem}")]
    #[non_exhaustive]
    Refused {
        /// The input's name.
        file: String,
        /// What is lacking and what to do, in words.
        problem: String,
        /// The same, as values.
        reason: Reason,
    },
    /// The output or a temporary file failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// What stands in the way of a request. Names are exact bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// No path that can be the reference has this name or prefix.
    Reference(Vec<u8>),
    /// This region, or its contig, does not lie on the reference.
    Region(Vec<u8>),
    /// An id names no site.
    Site,
    /// This sample is not in the graph or is asked for twice; or it, or this path, has too high a haplotype.
    Sample(Vec<u8>),
    /// Places on this contig are unknown or have two bases, or two references would both be this contig.
    Contig(Vec<u8>),
    /// This segment has no sequence.
    Sequence(Vec<u8>),
    /// The graph has no paths, no reference, or no haplotype beside that.
    Haplotypes,
    /// Its segments overlap.
    Overlaps,
    /// The options do not go together, or with those that the pangenome was opened with.
    Options,
}

impl Error {
    pub(super) fn of_vcf(error: VcfError, file: &str) -> Error {
        let problem = error.to_string();
        let reason = match error {
            VcfError::Io(error) => return Error::Io(error),
            VcfError::NoPaths | VcfError::NoHaplotypes | VcfError::NoReference => {
                Reason::Haplotypes
            }
            VcfError::Overlaps => Reason::Overlaps,
            VcfError::NoSequence(Quoted(segment)) => Reason::Sequence(segment),
            VcfError::NoPlace(Quoted(contig))
            | VcfError::TwoBases(Quoted(contig))
            | VcfError::SameContig(.., Quoted(contig)) => Reason::Contig(contig),
            VcfError::Ploidy(Quoted(sample), _)
            | VcfError::OverPloidy(Quoted(sample), ..)
            | VcfError::NoSample(Quoted(sample), _)
            | VcfError::SameSample(Quoted(sample))
            | VcfError::SampleTwice(Quoted(sample)) => Reason::Sample(sample),
            VcfError::SequencesDropped | VcfError::NotWithEdits => Reason::Options,
        };
        Error::Refused { file: file.to_owned(), problem, reason }
    }
}
