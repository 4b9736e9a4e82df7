//! Why a graph gives no VCF.

use std::io;

use crate::support::Quoted;

#[derive(Debug, thiserror::Error)]
pub enum VcfError {
    #[error(
        "a VCF needs haplotypes, and the graph has no paths (P or W lines) that can be read; \
         'sites' lists its variant sites without them"
    )]
    NoPaths,
    #[error(
        "a VCF needs a haplotype beside the reference, and the graph has none; choose fewer paths \
         with --reference (in deconstruct, -p or -P), or list the variant sites with 'sites'"
    )]
    NoHaplotypes,
    #[error("a VCF needs a reference, and the graph has none; name one with --reference")]
    NoReference,
    #[error(
        "a VCF cannot be made of segments that overlap; make the graph blunt first, with \
         GetBlunted or gimbricate and seqwish, or list the variant sites with 'sites'"
    )]
    Overlaps,
    #[error(
        "a VCF needs the sequence of segment {0}, and the file gives none; use a copy of the graph \
         with sequences, or list the variant sites with 'sites'"
    )]
    NoSequence(Quoted),
    #[error(
        "places on {0} are unknown, for a segment with no sequence and no length, or a start that \
         is not stated; use a copy of the graph with sequences"
    )]
    NoPlace(Quoted),
    #[error(
        "{0} has the haplotype number {1}, and the most is 255; --exclude-prefix leaves it out"
    )]
    Ploidy(Quoted, u64),
    #[error("the sample {0} needs {1} places in a genotype, and --ploidy is {2}")]
    OverPloidy(Quoted, usize, u8),
    #[error("no sample is named {0}; the graph has {1}")]
    NoSample(Quoted, String),
    #[error("the sample {0} is asked for twice")]
    SampleTwice(Quoted),
    #[error("two samples would both be written as {0}; rename one with --rename-paths")]
    SameSample(Quoted),
    #[error(
        "--decompose needs one base at each place, and the reference {0} overlaps itself; give its \
         pieces their true starts, or leave one out"
    )]
    TwoBases(Quoted),
    #[error("the references {0} and {1} would both be the contig {2}; choose one, or leave out -C")]
    SameContig(Quoted, Quoted, Quoted),
    #[error("variants need the sequences, and the pangenome was opened without them")]
    SequencesDropped,
    #[error("decomposed variants cannot be nested, off the reference, starred or kept in conflict")]
    NotWithEdits,
    /// Of a temporary file.
    #[error(transparent)]
    Io(#[from] io::Error),
}
