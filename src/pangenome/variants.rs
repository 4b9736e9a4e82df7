//! The records of a VCF, with each haplotype's genotype.

use std::io;
use std::sync::Mutex;

use super::{Error, Pangenome, Sites, VcfOptions};
use crate::graph::paths::{Junction, PathEntry};
use crate::haplotypes::Walks;
use crate::input::{Notice, NoticeKind};
use crate::output::vcf::{self, Sink};
use crate::support::Context;
use crate::variants::{
    Cohort, Columns, Contigs, Genotypes, Loci, Rules, VcfError, reference_walks,
};

/// The variants of a [`Pangenome`], ready to be listed or written.
pub struct Variants<'a> {
    pub(super) pangenome: &'a Pangenome,
    pub(crate) cohort: Cohort<'a>,
    pub(super) context: Context<'a>,
}

impl Pangenome {
    /// Refuses what can be refused before the sites are found.
    pub(crate) fn check_for_vcf(&self, options: &VcfOptions) -> Result<(), Error> {
        let junctions = self.reference.subpaths.iter().flat_map(|subpath| &subpath.junctions);
        let paths: Vec<u32> =
            self.selection.haplotypes(&self.path_index).map(|(path, _)| path).collect();
        let outcome = if !self.keeps_sequences {
            Err(VcfError::SequencesDropped)
        } else if paths.is_empty() {
            Err(VcfError::NoPaths)
        } else if self.lengths.has_overlaps() || { junctions }
            .any(|(_, at)| matches!(at, Junction::Overlap(_)))
        {
            Err(VcfError::Overlaps)
        } else if self.reference.subpaths.is_empty() {
            Err(VcfError::NoReference)
        } else {
            Columns::new(&self.path_index, &paths, &self.reference, &options.samples).map(drop)
        };
        outcome
            .inspect_err(|_| self.note_broken(Vec::new()))
            .map_err(|refusal| self.refuse_vcf(refusal))
    }

    pub(super) fn refuse_vcf(&self, refusal: VcfError) -> Error {
        match refusal {
            VcfError::Io(error) => Error::Io(error),
            other => self.refuse(other),
        }
    }

    fn note_encoded(&self, cohort: &Cohort, contig_only: bool) {
        let contigs = self.reference.names();
        let contigs = contigs.filter(|name| vcf::encodes_contig(Contigs::shown(name, contig_only)));
        let samples = cohort.genotypes.columns.samples.iter().map(|(name, _)| &name[..]);
        let others = contigs.chain(samples.filter(|name| vcf::encodes(name))).map(<[u8]>::to_vec);
        self.note(Notice::of_names(
            NoticeKind::EncodedName,
            others.chain(vcf::encoded_segments(&self.graph)),
        ));
    }
}

impl Sites<'_> {
    /// Follows all haplotypes through the sites. It needs paths and sequences, and no overlaps.
    pub fn variants(&self, options: &VcfOptions) -> Result<Variants<'_>, Error> {
        let Sites { pangenome, topology, table, context } = self;
        let Pangenome { graph, lengths, path_index, reference, .. } = pangenome;
        let refuse = |refusal| pangenome.refuse_vcf(refusal);
        pangenome.check_for_vcf(options)?;
        let region = options.region.as_ref().map(|text| pangenome.region(text)).transpose()?;
        let contigs =
            Contigs::new(reference, lengths, options.contig_only, vcf::contig).map_err(refuse)?;
        let loci = Loci::new(table, reference, &contigs, region.as_ref());

        let asked: hashbrown::HashSet<&[u8]> =
            options.samples.names.iter().map(|name| &name[..]).collect();
        let is_wanted = |path: &PathEntry| asked.is_empty() || asked.contains(path.name.sample());
        let listen = |paths: &[u32]| {
            let columns =
                Columns::new(path_index, paths, reference, &options.samples).map_err(refuse)?;
            Ok(Genotypes::new(columns, &loci, *context))
        };
        let sequences = pangenome.sequences(Context::default())?;
        let own = |walks: &Walks| reference_walks(table, reference, walks, topology.adjacency());
        let followed = self.follow(is_wanted, listen, |genotypes| Some(genotypes), own)?;
        let (mut walks, genotypes, reference_walks) =
            followed.ok_or_else(|| refuse(VcfError::NoHaplotypes))?;
        walks.close().and(genotypes.check())?;
        let rules =
            Rules { has_stars: options.rules.has_stars && options.rules.nested, ..options.rules };
        let cohort = Cohort {
            graph,
            lengths,
            sequences,
            table,
            reference,
            contigs,
            loci,
            walks,
            scratch: (0..rayon::current_num_threads()).map(|_| Mutex::default()).collect(),
            reference_walks,
            genotypes,
            rules,
            region,
        };
        cohort.check(context.observer).map_err(refuse)?;
        pangenome.note_encoded(&cohort, options.contig_only);
        let absent = cohort.genotypes.columns.absent_samples();
        pangenome.note(Notice::of_names(NoticeKind::AbsentSample, absent));
        Ok(Variants { pangenome, cohort, context: *context })
    }
}

impl Variants<'_> {
    /// Writes what `bubblefinder vcf` writes.
    pub fn write_vcf(&self, mut out: impl io::Write + Send) -> io::Result<()> {
        self.write_to(true, &mut out).and_then(|_| out.flush())
    }

    /// Returns how many records there are.
    pub(crate) fn write_to(&self, has_genotypes: bool, sink: &mut dyn Sink) -> io::Result<u64> {
        let refuse = |refusal| io::Error::other(self.pangenome.refuse_vcf(refusal));
        vcf::write(&self.cohort, has_genotypes, sink, &refuse, self.context)
    }
}
