//! The `vcf` command.

use std::ffi::OsString;
use std::mem::ManuallyDrop;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::{ArgGroup, Args, ValueEnum};

use super::args::{CommonArgs, GraphArgs, PathArgs};
use super::run::{Run, graph_size};
use super::{lists, usage_error};
use crate::input::Plan;
use crate::output::fasta::ContigFasta;
use crate::output::vcf::{IndexFormat, VcfEncoding, VcfIndex, VcfWriter};
use crate::pangenome::{Pangenome, Variants, VcfOptions};
use crate::support::{Grouped, Quoted, counted};
use crate::variants::align::EditKind;

#[derive(Args, Default)]
#[command(group = ArgGroup::new("nested").multiple(true))]
pub struct VcfArgs {
    /// Write single SNPs, indels and inversions, left-aligned, in place of whole sites
    #[arg(long, conflicts_with_all = ["nested", "keep_conflicted", "star_allele"])]
    pub decompose: bool,
    /// Write nested records too, with LV and PS
    #[arg(short, long, group = "nested")]
    pub all: bool,
    /// Also write the sites that the reference does not cross, each on the first haplotype that does
    #[arg(long, group = "nested")]
    pub off_reference: bool,
    /// Leave out records with a longer REF or ALT; those inside them move up a level
    #[arg(long, value_name = "N")]
    pub max_allele_length: Option<u64>,
    /// The same, for REF alone
    #[arg(long, value_name = "N")]
    pub max_ref_length: Option<u64>,
    /// Write CHROM as the contig alone: chr1 for CHM13#0#chr1
    #[arg(short = 'C', long)]
    pub contig_only: bool,
    /// Give a haplotype whose crossings differ its commonest allele, not '.'
    #[arg(short = 'K', long)]
    pub keep_conflicted: bool,
    /// Give '*' to a haplotype that crosses the site of PS, but not this one
    #[arg(short = 'R', long, requires = "nested")]
    pub star_allele: bool,
    /// Write these columns, in this order, as if the other samples had no paths
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub samples: Vec<OsString>,
    /// The same, a name a line; a sample that the graph lacks gets a column with no calls
    #[arg(long, value_name = "FILE", conflicts_with = "samples")]
    pub samples_file: Option<PathBuf>,
    /// Give every genotype N places; a sample with haplotype 0 alone has it in each
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..))]
    pub ploidy: Option<u8>,
    /// Write the first eight columns only
    #[arg(long)]
    pub no_genotypes: bool,
    /// Write the records whose REF overlaps this; it counts from 1
    #[arg(long, value_name = "NAME[:FROM-TO]")]
    pub region: Option<OsString>,
    /// The output's format [default: the one that -o ends in, else vcf]
    #[arg(long, value_enum)]
    pub format: Option<VcfFormat>,
    /// Beside a .gz or BCF output, write its index: tabix, or CSI for BCF and for long contigs
    #[arg(long, requires = "output")]
    pub index: bool,
    /// Also write the sequence of each CHROM to FILE, with N where the graph lacks it
    #[arg(long, value_name = "FILE")]
    pub fasta: Option<PathBuf>,
    #[command(flatten)]
    pub paths: PathArgs,
    #[command(flatten)]
    pub source: GraphArgs,
    #[command(flatten)]
    pub common: CommonArgs,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum VcfFormat {
    #[default]
    Vcf,
    Bcf,
}

pub fn run(args: &VcfArgs) -> Result<()> {
    let (graph, format) = (args.source.path()?, args.common.format(args.format)?);
    Run::start(graph, &args.common, |run| {
        let level = run.files.level;
        let encoding = match (format, run.output.hand_over_bgzip()) {
            (VcfFormat::Vcf, false) => VcfEncoding::Vcf,
            (VcfFormat::Vcf, true) => VcfEncoding::BgzipVcf(level),
            (VcfFormat::Bcf, _) => VcfEncoding::Bcf(level),
        };
        let can_be_indexed = run.output.target().is_some() && !matches!(encoding, VcfEncoding::Vcf);
        ensure!(
            !args.index || can_be_indexed,
            usage_error("--index needs -o with a file whose name ends in .gz or .bcf")
        );
        // Which of the two it will be is known only later, and a bad path is to fail now.
        let mut index_files = Vec::new();
        for ending in IndexFormat::ALL.map(IndexFormat::ending).into_iter().filter(|_| args.index) {
            let path = run.output.path.with_added_extension(ending);
            index_files.push((ending, run.files.create(&path)?));
        }
        let fasta = args.fasta.as_deref().map(|path| run.files.create(path)).transpose()?;
        ensure!(
            run.output.path != *"-" || fasta.as_ref().is_none_or(|fasta| fasta.path != *"-"),
            usage_error("the records go to standard output; give --fasta a file")
        );
        let options = options(args)?;
        // The end of the process frees these sooner than they would free themselves.
        let pangenome = ManuallyDrop::new(run.open(&args.paths, Plan::SEQUENCES)?);
        // vg keeps the whole names where the reference has several haplotypes.
        let may_shorten = !args.paths.follows_vg || pangenome.reference.is_one_haplotype();
        let options = options.contig_only(args.contig_only && may_shorten);
        // A warning of skipped paths may be the reason for an error.
        let checked = pangenome.check_for_vcf(&options);
        run.show_notices(&pangenome).and(checked.map_err(Into::into))?;
        let sites = ManuallyDrop::new(pangenome.find_sites(false, run.context));
        let variants = sites.variants(&options);
        let variants =
            ManuallyDrop::new(run.show_notices(&pangenome).and(variants.map_err(Into::into))?);

        let contigs = &variants.cohort.loci.contigs.names;
        if let Some(file) = fasta {
            let fasta = ContigFasta::new(contigs, &pangenome.lengths, variants.cohort.sequences);
            let fasta = fasta.context(run.graph_name.clone())?;
            run.write_other(file, |out| fasta.write(variants.contig_reader(), out))?;
        }
        let mut index =
            args.index.then(|| VcfIndex::new(contigs, matches!(format, VcfFormat::Bcf)));
        run.write(|out| {
            variants
                .write_to(!args.no_genotypes, VcfWriter { encoding, out, index: index.as_mut() })
        })?;
        if let Some(index) = index {
            let found =
                index_files.into_iter().find(|(ending, _)| *ending == index.format().ending());
            let (_, file) = found.expect("each format has a file");
            run.write_other(file, |out| index.write(contigs, out))?;
        }
        summarise(run, &pangenome, &variants)
    })
}

/// Says what a user would otherwise miss.
fn summarise(run: &Run, pangenome: &Pangenome, variants: &Variants) -> Result<String> {
    let (summary, columns) = (variants.summary(), &variants.cohort.columns);
    let doubled = Vec::from_iter(summary.mostly_in_conflict().filter(|&at| columns.is_first(at)));
    if let Some(&first) = doubled.first() {
        let (sample, _) = &columns.samples[columns.sample_of(first)];
        run.warn(format!(
            "{} in conflict at most of the records that it crosses, and probably two under one name \
             (first: of {}); name paths sample#haplotype#contig, as --rename-paths can",
            counted(doubled.len() as u64, "haplotype"),
            Quoted::new(sample),
        ))?;
    }
    let haplotypes = (0..columns.place_count() as u32).filter(|&at| columns.is_first(at));
    let mut lines = vec![format!(
        "{}: {} of {} with {}",
        graph_size(&pangenome.graph),
        counted(summary.records, "record"),
        counted(columns.samples.len() as u64, "sample"),
        counted(haplotypes.count() as u64, "haplotype"),
    )];
    if variants.cohort.rules.decomposes {
        let count =
            |kind: EditKind| format!("{} {}", Grouped(summary.edits[kind as usize]), kind.name());
        lines.push(format!("edits: {}", EditKind::ALL.map(count).join(", ")));
    }
    let (missing, conflicts) = (summary.missing_calls(), counted(summary.conflicts, "conflict"));
    let percent = 100.0 * missing as f64 / (missing + summary.calls).max(1) as f64;
    lines.push(format!("calls: {} missing ({percent:.1}%), {conflicts}", Grouped(missing)));
    if summary.too_long > 0 {
        let (records, longest) =
            (counted(summary.too_long, "record"), counted(summary.longest, "base"));
        lines.push(format!("{records} left out by the length limit; the longest has {longest}"));
    }
    if summary.hidden_sites > 0 {
        let sites = counted(summary.hidden_sites, "site");
        lines.push(format!("inside the records: {sites}, which --all or --decompose would show"));
    }
    lines.push(format!("reference: {}", pangenome.reference.origin));
    Ok(lines.join("\n"))
}

fn options(args: &VcfArgs) -> Result<VcfOptions> {
    let mut options = VcfOptions::default()
        .decompose(args.decompose)
        .nested(args.all)
        .off_reference(args.off_reference)
        .max_allele_length(args.max_allele_length.unwrap_or(u64::MAX))
        .max_ref_length(args.max_ref_length.unwrap_or(u64::MAX))
        .keep_conflicted(args.keep_conflicted)
        .star_allele(args.star_allele)
        .samples(args.samples.iter().map(|name| name.as_encoded_bytes()));
    if let Some(file) = &args.samples_file {
        options = options.samples(lists::read_samples(file)?).allow_absent_samples(true);
    }
    if let Some(places) = args.ploidy {
        options = options.ploidy(places);
    }
    Ok(args.region.iter().map(|text| text.as_encoded_bytes()).fold(options, VcfOptions::region))
}
