//! The records of a VCF, with each haplotype's genotype.

use std::borrow::Cow;
use std::io;
use std::sync::Mutex;

use fixedbitset::FixedBitSet;
use hashbrown::{HashMap, HashSet};
use itertools::Itertools;
use rayon::prelude::*;

use super::{Error, Pangenome, Sites, VcfOptions};
use crate::graph::paths::{PathName, Subpath};
use crate::haplotypes::{
    Copies, Crossing, Faults, GenotypeWriter, Genotypes, Paths, TraversalLengths, Traversals,
};
use crate::input::{Notice, NoticeKind};
use crate::output::bgzip::BgzipLevel;
use crate::output::vcf::{self, Header, VcfEncoding, VcfWriter};
use crate::support::{Context, Quoted, locked};
use crate::variants::{
    Cohort, Columns, Contigs, Decomposition, Loci, OffReference, PlacedPath, Summary, Tasks,
    VcfError, lowest_names,
};

/// The variants of a [`Pangenome`], ready to be listed or written.
pub struct Variants<'a> {
    pub(super) pangenome: &'a Pangenome,
    pub(crate) cohort: Cohort<'a>,
    /// Those that the contigs off the reference are made of.
    off_reference_paths: Vec<PlacedPath>,
    /// If the records are edits.
    decomposition: Option<Decomposition<'a>>,
    summary: Mutex<Summary>,
    context: Context<'a>,
}

impl Pangenome {
    /// Refuses what can be refused before the sites are found.
    pub(crate) fn check_for_vcf(&self, options: &VcfOptions) -> Result<(), Error> {
        let paths = self.haplotype_paths();
        let outcome = if options.rules.is_contradictory() {
            Err(VcfError::NotWithEdits)
        } else if !self.keeps_sequences {
            Err(VcfError::SequencesDropped)
        } else if paths.is_empty() {
            Err(VcfError::NoPaths)
        } else if self.lengths.has_overlaps()
            || self.reference.subpaths.iter().any(Subpath::has_overlaps)
        {
            Err(VcfError::Overlaps)
        } else if self.reference.subpaths.is_empty() {
            Err(VcfError::NoReference)
        } else if options.rules.decomposes
            && let Some(subpath) = self.reference.doubled(&self.lengths)
        {
            Err(VcfError::TwoBases(Quoted::new(&subpath.name)))
        } else {
            Columns::new(&self.path_index, &paths, &self.reference, &options.samples)
                .and_then(|columns| columns.require_distinct(vcf::value))
        };
        outcome.inspect_err(|_| self.note_broken(Vec::new())).map_err(|error| self.vcf_error(error))
    }

    pub(super) fn vcf_error(&self, error: VcfError) -> Error {
        Error::of_vcf(error, &self.name)
    }

    /// For each haplotype of the reference, its subpaths.
    fn subpaths_by_haplotype(&self) -> Vec<Vec<u32>> {
        let (mut numbers, mut all) = (HashMap::new(), Vec::<Vec<u32>>::new());
        for (index, subpath) in (0..).zip(&self.reference.subpaths) {
            let (sample, number, _) = PathName::split(&subpath.name);
            let named = subpath.path.map(|path| self.path_index.entry(path).name.haplotype());
            let haplotype = *numbers.entry(named.unwrap_or((sample, number))).or_insert(all.len());
            all.resize_with(numbers.len(), Vec::new);
            all[haplotype].push(index);
        }
        all
    }

    fn note_encoded(&self, variants: &Variants, contig_only: bool) {
        let (contigs, cohort) = (self.reference.names(), &variants.cohort);
        let contigs = contigs.filter(|name| vcf::encodes_contig(Contigs::shown(name, contig_only)));
        let off = variants.off_reference_paths.iter().map(|path| &path.name[..]).dedup();
        let contigs = contigs.chain(off.filter(|name| vcf::encodes_contig(name)));
        let samples = cohort.columns.samples.iter().map(|(name, _)| &name[..]);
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
        let Sites { pangenome, table, context, .. } = self;
        let Pangenome { graph, lengths, path_index, reference, .. } = pangenome;
        let in_file = |error| pangenome.vcf_error(error);
        pangenome.check_for_vcf(options)?;
        let follows_vg = pangenome.selection.follows_vg;
        let rules = options.rules.settled(follows_vg);
        let region = options.region.as_ref().map(|text| pangenome.region(text)).transpose()?;
        let contigs =
            Contigs::new(reference, lengths, options.contig_only, vcf::contig).map_err(in_file)?;
        let sequences = pangenome.sequences(Context::default())?;

        let haplotypes = pangenome.subpaths_by_haplotype();
        let copies = Copies::new(table, haplotypes.clone());
        let is_near = |at: &Crossing| {
            let name = &reference.subpaths[at.subpath as usize].name;
            // An indel may move into the region from anywhere on its contig.
            region.as_ref().is_none_or(|region| match rules.decomposes {
                true => region.name == *name,
                false => region.overlaps(name, at.start.shifted(-1), at.end),
            })
        };
        let kept_rows = region.is_some().then(|| {
            let near = table.crossings.iter().enumerate().filter(|(_, at)| is_near(at));
            near.map(|(index, at)| copies.genotype_row(index, at) as usize).collect()
        });
        let asked: HashSet<&[u8]> = options.samples.names.iter().map(Vec::as_slice).collect();
        let mut paths = pangenome.haplotype_paths();
        paths.retain(|&path| {
            asked.is_empty() || asked.contains(path_index.entry(path).name.sample())
        });
        if !pangenome.paths_with_overlaps(&paths, *context)?.is_empty() {
            return Err(in_file(VcfError::Overlaps));
        }

        let genotype = |paths: &[u32]| {
            let columns = Columns::new(path_index, paths, reference, &options.samples);
            self.genotype(paths, columns.map_err(in_file)?, &copies, kept_rows.clone())
        };
        // Listed samples that have no path at all still give a header.
        let Genotyped { paths, columns, mut traversals, reference_traversals, genotypes } =
            match self.without_broken(paths, genotype)? {
                Some(genotyped) => genotyped,
                None => genotype(&[])?.0,
            };

        let chosen = follows_vg.then(|| lowest_names(table, reference, &haplotypes));
        let is_written = |at: &Crossing| is_near(at) && chosen.as_ref().is_none_or(|is| is(at));
        let mut loci =
            Loci::new(&table.crossings, reference_traversals, copies, contigs, is_written);
        let mut off_reference_paths = Vec::new();
        // A region lies on the reference.
        if rules.off_reference && region.is_none() {
            context.stage("off reference");
            let least = if rules.has_stars { 1 } else { 2 };
            let find = |paths: Paths| {
                OffReference::new(table, paths, (&traversals, least), &genotypes, &columns)
            };
            let found = self.read_paths(&paths, find)?;
            loci.add(&found, table, reference, vcf::contig).map_err(in_file)?;
            pangenome.note(Notice::of_names(NoticeKind::OverlappingSubpath, found.overlapping()));
            off_reference_paths = found.paths;
        }
        traversals.close()?;
        let measure = || TraversalLengths::new(&traversals, lengths);
        let traversal_lengths = rules.limits_lengths().then(measure).transpose()?;
        let summary = Mutex::default();
        let cohort = Cohort {
            graph,
            lengths,
            sequences,
            table,
            columns,
            loci,
            traversals,
            traversal_lengths,
            genotypes,
            rules,
            region,
        };
        let decomposition =
            rules.decomposes.then(|| Decomposition::new(&cohort, reference, *context));
        let decomposition = decomposition.transpose().map_err(in_file)?;
        let variants = Variants {
            pangenome,
            cohort,
            off_reference_paths,
            decomposition,
            summary,
            context: *context,
        };
        variants.check().map_err(in_file)?;
        pangenome.note_encoded(&variants, options.contig_only);
        let absent = variants.cohort.columns.absent_samples();
        pangenome.note(Notice::of_names(NoticeKind::AbsentSample, absent));
        Ok(variants)
    }

    fn genotype(
        &self,
        paths: &[u32],
        columns: Columns,
        copies: &Copies,
        kept_rows: Option<FixedBitSet>,
    ) -> Result<(Genotyped, Faults), Error> {
        let Sites { pangenome, topology, table, context } = self;
        let traversals = Traversals::stored(table.ends(), *context);
        let mut reference_traversals = Vec::new();
        let number_reference = || {
            reference_traversals =
                table.number_traversals(&pangenome.reference, &traversals, topology.adjacency())
        };
        let rows = table.sites.len() + copies.count;
        // Contigs are written by name and not by row, so a block is to hold only a few of them.
        let few = 4 * rows / pangenome.reference.names().count();
        let sites_in_block = context.sites_in_block.min(few);
        let genotypes = Genotypes::new(rows, kept_rows, Context { sites_in_block, ..*context });
        let haplotypes = columns.places_of_paths();
        let writer = GenotypeWriter { genotypes: &genotypes, haplotypes: &haplotypes };
        let faults = self.read_paths(paths, |paths| {
            paths.find_crossings(number_reference, &traversals, Some(writer))
        })?;
        if copies.count > 0 && faults.broken.is_empty() {
            context.stage("copies");
            let mut paths = paths.to_vec();
            paths.retain(|&path| !haplotypes[path as usize].is_empty());
            let traversals = (&traversals, &reference_traversals[..]);
            self.read_paths(&paths, |paths| copies.assign(table, paths, traversals, writer))?;
        }
        genotypes.check()?;
        let paths = paths.to_vec();
        Ok((Genotyped { paths, columns, traversals, reference_traversals, genotypes }, faults))
    }
}

/// What a reading of the paths leaves. The traversals are still open.
struct Genotyped {
    paths: Vec<u32>,
    columns: Columns,
    traversals: Traversals,
    /// For each of the reference's crossings.
    reference_traversals: Vec<u32>,
    genotypes: Genotypes,
}

impl Variants<'_> {
    /// Writes what `bubblefinder vcf` writes.
    pub fn write_vcf(&self, out: impl io::Write + Send) -> io::Result<()> {
        self.write_as(VcfEncoding::Vcf, out)
    }

    /// Writes the same records as BCF, compressed, as `bubblefinder vcf --format bcf` does.
    pub fn write_bcf(&self, out: impl io::Write + Send) -> io::Result<()> {
        self.write_as(VcfEncoding::Bcf(BgzipLevel::default()), out)
    }

    fn write_as(&self, encoding: VcfEncoding, mut out: impl io::Write + Send) -> io::Result<()> {
        self.write_to(true, VcfWriter { encoding, out: &mut out, index: None })?;
        out.flush()
    }

    pub(crate) fn write_to(&self, has_genotypes: bool, writer: VcfWriter) -> io::Result<()> {
        let Cohort { graph, sequences, columns, loci, rules, .. } = &self.cohort;
        let header = Header {
            graph,
            sequences,
            contigs: &loci.contigs.names,
            columns,
            rules: *rules,
            has_genotypes,
        };
        let in_file = |error| io::Error::other(self.pangenome.vcf_error(error));
        writer.write(&header, self.tasks(), &in_file, self.context)
    }

    /// Gives the subpaths of a contig. Those off the reference are read only then.
    pub(crate) fn contig_reader<'s>(
        &'s self,
    ) -> impl Fn(usize) -> io::Result<Vec<Cow<'s, Subpath>>> {
        let (contigs, held) = (&self.cohort.loci.contigs, &self.pangenome.reference.subpaths);
        let mut of_contig = vec![Vec::new(); contigs.names.len()];
        for (index, &contig) in contigs.of_subpath.iter().enumerate() {
            of_contig.get_mut(contig as usize).into_iter().for_each(|own| own.push(index));
        }
        let read = move |&index: &usize| {
            let Some(after) = index.checked_sub(held.len()) else {
                return Ok(Cow::Borrowed(&held[index]));
            };
            let PlacedPath { path, start, .. } = self.off_reference_paths[after];
            let whole = self
                .pangenome
                .revisit(self.context, |format, reading| format.paths().whole(reading, path));
            Ok(Cow::Owned(Subpath {
                start,
                ..whole.map_err(io::Error::other)?.unwrap_or_default()
            }))
        };
        move |contig| of_contig[contig].iter().map(read).collect()
    }

    /// All records. The summary starts anew.
    pub(super) fn tasks(&self) -> Tasks<'_> {
        if let Some(decomposition) = &self.decomposition {
            return decomposition.tasks(&self.cohort, &self.summary, self.context);
        }
        *locked(&self.summary) = Summary::new(self.cohort.columns.place_count());
        self.cohort.site_tasks(&self.summary, self.context)
    }

    /// Of the records that were last listed or written.
    pub(crate) fn summary(&self) -> Summary {
        locked(&self.summary).clone()
    }

    /// Makes all records and drops them, if any might be refused. So no error comes after output.
    fn check(&self) -> Result<(), VcfError> {
        let Cohort { sequences, loci, .. } = &self.cohort;
        let is_placed = |&index: &u32| loci.get(index).crossing.end.known().is_some();
        if self.decomposition.is_some()
            || (sequences.are_complete() && loci.order.iter().all(is_placed))
        {
            return Ok(());
        }
        let tasks = Vec::from_iter(self.tasks()).into_par_iter();
        tasks.find_map_first(|task| task().err()).map_or(Ok(()), Err)
    }
}
