//! The `sites` command.

use std::ffi::OsString;

use anyhow::{Context, Result, bail, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use itertools::Itertools;
use strum::VariantArray;

use super::args::{CommonArgs, GraphArgs, PathArgs};
use super::run::{Run, graph_size};
use super::usage_error;
use crate::input::Plan;
use crate::output::sites::{Column, Rows};
use crate::output::vg::{self, NodeIds};
use crate::pangenome::{Filter, Pangenome};
use crate::sites::{Class, SiteKind};
use crate::support::{Grouped, counted};
use crate::variants::Contigs;

#[derive(Args)]
pub struct SitesArgs {
    /// The output's format [default: the one that -o ends in, else tsv]
    #[arg(long, value_enum)]
    format: Option<SitesFormat>,
    /// Write these columns, in this order; in BED, after its first six [default: id to alleles]
    #[arg(long, value_name = "A,B", value_delimiter = ',', hide_possible_values = true)]
    #[arg(value_parser = one_of(Column::VARIANTS, Column::name))]
    columns: Vec<Column>,
    /// Write ref_path as the contig alone: chr1 for CHM13#0#chr1
    #[arg(short = 'C', long)]
    contig_only: bool,
    #[command(flatten)]
    paths: PathArgs,
    #[command(flatten)]
    filters: Filters,
    #[command(flatten)]
    source: GraphArgs,
    #[command(flatten)]
    common: CommonArgs,
}

/// Which sites are shown.
#[derive(Args)]
#[command(about = None, long_about = None)]
pub struct Filters {
    /// Keep trivial sites: those that are a single link and nothing else
    #[arg(short = 'T', long)]
    pub include_trivial: bool,
    /// Show only sites with at least N bases inside
    #[arg(long, value_name = "N")]
    min_bases: Option<u64>,
    /// Show only sites of depth N or less; 0 is the top
    #[arg(long, value_name = "N")]
    max_depth: Option<u32>,
    /// Show only sites of this type, or of these, separated by commas
    #[arg(long = "type", value_name = "TYPE", value_delimiter = ',')]
    #[arg(value_parser = one_of(&SiteKind::ALL, SiteKind::name))]
    types: Vec<SiteKind>,
    /// Show only sites of this class, or of these, separated by commas
    #[arg(long = "class", value_name = "CLASS", value_delimiter = ',')]
    #[arg(value_parser = one_of(&Class::ALL, Class::name))]
    classes: Vec<Class>,
    /// Show only sites with no site inside
    #[arg(long)]
    leaves: bool,
    /// Show only sites whose inside overlaps this; it counts from 1
    #[arg(long, value_name = "NAME[:FROM-TO]")]
    region: Option<OsString>,
}

impl Filters {
    pub fn for_graph(&self, pangenome: &Pangenome) -> Result<Filter> {
        let region = self.region.as_ref().map(|text| pangenome.region(text.as_encoded_bytes()));
        Ok(Filter {
            min_bases: self.min_bases,
            max_depth: self.max_depth,
            kinds: self.types.clone(),
            classes: self.classes.clone(),
            leaves_only: self.leaves,
            region: region.transpose()?,
        })
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
enum SitesFormat {
    #[default]
    Tsv,
    Bed,
    Jsonl,
    #[value(alias = "snarls")]
    Vg,
}

/// Takes the words that the output has for these values.
fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let values = all.iter().copied();
    PossibleValuesParser::new(values.clone().map(name))
        .map(move |word| values.clone().find(|&value| name(value) == word).expect("it is listed"))
}

pub fn run(args: &SitesArgs) -> Result<()> {
    let format = args.common.format(args.format)?;
    let columns = columns(&args.columns, format)?;
    Run::start(args.source.path()?, &args.common, |run| {
        let is_for_vg = format == SitesFormat::Vg;
        run.options.nodes |= is_for_vg;
        let pangenome = run.open(&args.paths, Plan::default())?;
        let (graph, reference) = (&pangenome.graph, &pangenome.reference);
        let ids = is_for_vg.then(|| NodeIds::new(graph.names()));
        let ids = ids.transpose().context(run.graph_name.clone())?;
        let contigs = args
            .contig_only
            .then(|| Contigs::new(reference, &pangenome.lengths, true, <[u8]>::to_vec));
        let contigs = contigs.transpose().context(run.graph_name.clone())?;
        let filter = args.filters.for_graph(&pangenome)?;

        let mut sites = pangenome.find_sites(args.filters.include_trivial, run.context);
        if columns.contains(&Column::Alleles) {
            sites.count_alleles()?;
        }
        run.show_notices(&pangenome)?;
        if format == SitesFormat::Bed && reference.subpaths.is_empty() {
            run.warn("the graph has no path and no rGFA tags, so the BED is empty")?;
        }
        let rows = Rows { contigs: contigs.as_ref(), ..sites.rows(&filter, columns) };
        run.write(|out| match (format, ids) {
            (_, Some(ids)) => vg::write(&rows, &sites.topology, ids, out),
            (SitesFormat::Bed, _) => rows.write_bed(out),
            (SitesFormat::Jsonl, _) => rows.write_json_lines(out),
            _ => rows.write_table(out),
        })?;
        let [shown, placed] = rows.counts().map(|count| count as u64);
        let (size, shown, placed) = (graph_size(graph), counted(shown, "site"), Grouped(placed));
        Ok(format!("{size}: {shown}, {placed} on the reference\nreference: {}", reference.origin))
    })
}

fn columns(asked: &[Column], format: SitesFormat) -> Result<&[Column]> {
    if asked.is_empty() {
        return Ok(match format {
            SitesFormat::Tsv | SitesFormat::Jsonl => Column::DEFAULT,
            SitesFormat::Bed => Column::BED_DEFAULT,
            SitesFormat::Vg => &[],
        });
    }
    ensure!(format != SitesFormat::Vg, usage_error("--columns does not apply to --format vg"));
    if let Some(column) = asked.iter().map(|column| column.name()).duplicates().next() {
        bail!(usage_error(format!("--columns names '{column}' twice")));
    }
    Ok(asked)
}
