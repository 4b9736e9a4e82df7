//! What a caller may ask for, in opening a pangenome and in listing its variants.

use crate::graph::paths::Selection;
use crate::variants::{InConflict, Rules, SampleChoice};

/// How to open a [`Pangenome`](super::Pangenome). The default is that of the commands.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct OpenOptions {
    pub(super) selection: Selection,
    pub(super) nodes: bool,
    pub(super) drops_sequences: bool,
}

impl OpenOptions {
    /// Adds a path, or all paths of a sample, to the reference. With none, the file's own is taken.
    pub fn reference(mut self, name: impl AsRef<[u8]>) -> Self {
        self.selection.names.push(name.as_ref().to_vec());
        self
    }

    /// Adds every path whose name starts so to the reference.
    pub fn reference_prefix(mut self, text: impl AsRef<[u8]>) -> Self {
        self.selection.prefixes.push(text.as_ref().to_vec());
        self
    }

    /// Leaves out every path whose name starts so.
    pub fn exclude_prefix(mut self, text: impl AsRef<[u8]>) -> Self {
        self.selection.excluded.push(text.as_ref().to_vec());
        self
    }

    /// Renames the paths of this name, before the reference is chosen or a prefix is matched. If `old` is
    /// a name without its offsets, they are kept.
    pub fn rename_path(mut self, old: impl AsRef<[u8]>, new: impl AsRef<[u8]>) -> Self {
        self.selection.new_names.insert(old.as_ref().to_vec(), new.as_ref().to_vec());
        self
    }

    /// Whether a GBZ's nodes are the segments, as in vg, and not the GFA segments that were cut into them.
    pub fn nodes(self, nodes: bool) -> Self {
        OpenOptions { nodes, ..self }
    }

    /// Whether the sequences are kept, as they are by default. Only variants and alleles need them.
    pub fn sequences(self, keep: bool) -> Self {
        OpenOptions { drops_sequences: !keep, ..self }
    }
}

/// Which variants and samples there are. The default is that of `bubblefinder vcf`.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct VcfOptions {
    pub(super) rules: Rules,
    pub(super) contig_only: bool,
    pub(super) samples: SampleChoice,
    pub(super) region: Option<Vec<u8>>,
}

impl VcfOptions {
    /// Whether the variants are single SNPs, indels and inversions, left-aligned, and not whole sites. The
    /// length limits then apply to those. It is an error beside `nested`, `off_reference`, `keep_conflicted`
    /// or `star_allele`.
    pub fn decompose(mut self, decompose: bool) -> Self {
        self.rules.decomposes = decompose;
        self
    }

    /// Whether variants that lie in others are listed too.
    pub fn nested(mut self, nested: bool) -> Self {
        self.rules.nested = nested;
        self
    }

    /// Leaves out each variant with a longer allele, so that those inside it move up a level.
    pub fn max_allele_length(mut self, bases: u64) -> Self {
        self.rules.longest_allele = bases;
        self
    }

    /// The same, for the reference's allele alone.
    pub fn max_ref_length(mut self, bases: u64) -> Self {
        self.rules.longest_reference = bases;
        self
    }

    /// Whether a haplotype whose crossings differ gets its commonest allele, and not none.
    pub fn keep_conflicted(mut self, keep: bool) -> Self {
        self.rules.in_conflict = if keep { InConflict::Commonest } else { InConflict::Missing };
        self
    }

    /// Whether a haplotype that crosses a nested variant's parent, but not its own site, gets the allele `*`.
    pub fn star_allele(mut self, star: bool) -> Self {
        self.rules.has_stars = star;
        self
    }

    /// Whether a site that the reference does not cross gives a variant too, on the path of the first haplotype
    /// that does. Nested variants are then listed in any case.
    pub fn off_reference(mut self, off_reference: bool) -> Self {
        self.rules.off_reference = off_reference;
        self
    }

    /// Whether a contig is named `chr1`, and not `CHM13#0#chr1`.
    pub fn contig_only(self, contig_only: bool) -> Self {
        VcfOptions { contig_only, ..self }
    }

    /// Takes these samples, in this order, as if the others had no paths.
    pub fn samples(mut self, names: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Self {
        self.samples.names = names.into_iter().map(|name| name.as_ref().to_vec()).collect();
        self
    }

    /// Whether one of those samples that the graph lacks has missing genotypes, with a warning. By
    /// default it is an error.
    pub fn allow_absent_samples(mut self, allow: bool) -> Self {
        self.samples.allows_absent = allow;
        self
    }

    /// Gives every genotype so many places. A sample with haplotype 0 alone has it in each, and others
    /// are filled with missing calls. One that needs more is an error.
    pub fn ploidy(mut self, places: u8) -> Self {
        self.samples.ploidy = Some(places);
        self
    }

    /// Keeps the variants whose reference allele overlaps `NAME` or `NAME:FROM-TO`, counted from 1.
    pub fn region(self, region: impl AsRef<[u8]>) -> Self {
        VcfOptions { region: Some(region.as_ref().to_vec()), ..self }
    }
}
