//! The `alleles` command.

use std::ffi::OsString;

use anyhow::Result;
use clap::Args;

use super::args::{CommonArgs, GraphArgs, PathArgs};
use super::extract::site_words;
use super::run::{Run, graph_size};
use super::sites::Filters;
use crate::input::Plan;
use crate::output::alleles::{AlleleFormat, Written};
use crate::pangenome::{self, AlleleOptions};
use crate::support::{Grouped, counted};

#[derive(Args)]
pub struct AllelesArgs {
    #[command(flatten)]
    source: GraphArgs,
    /// Sites, each as its id in quotes, such as '>1>4' [default: all that the filters leave]
    site: Vec<OsString>,
    /// Write a row for each crossing by a haplotype, with its place on that haplotype's path
    #[arg(long)]
    haplotypes: bool,
    /// The output's format [default: the one that -o ends in, else tsv]
    #[arg(long, value_enum)]
    format: Option<AlleleFormat>,
    /// In a graph with no paths, list the first N walks of each ultrabubble
    #[arg(long, value_name = "N", default_value_t = AlleleOptions::USUAL_WALKS as u32)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    max_walks: u32,
    #[command(flatten)]
    paths: PathArgs,
    #[command(flatten)]
    filters: Filters,
    #[command(flatten)]
    common: CommonArgs,
}

pub fn run(args: &AllelesArgs) -> Result<()> {
    let format = args.common.format(args.format)?;
    let named = site_words(&args.site)?;
    Run::start(args.source.path()?, &args.common, |run| {
        let pangenome = run.open(&args.paths, Plan::ALLELES)?;
        let filter = args.filters.for_graph(&pangenome)?;
        let sites = pangenome.find_sites(args.filters.include_trivial, run.context);
        let is_shown = sites.rows(&filter, &[]).is_shown;
        let mut rows = match named.is_empty() {
            true => Vec::from_iter(0..is_shown.len() as u32),
            false => sites.rows_named(&named)?,
        };
        rows.retain(|&row| is_shown[row as usize]);

        let options = AlleleOptions::default().max_walks(args.max_walks as usize);
        let chosen = rows.into_iter().map(|row| sites.site(row));
        let alleles = sites.alleles(chosen, &options.crossings(args.haplotypes))?;
        run.show_notices(&pangenome)?;
        let written = run.write(|out| alleles.write(format, out))?;
        let (size, reference) = (graph_size(&pangenome.graph), &pangenome.reference.origin);
        Ok(format!("{size}: {}\nreference: {reference}", summary(args, &alleles, &written)))
    })
}

fn summary(args: &AllelesArgs, alleles: &pangenome::Alleles, written: &Written) -> String {
    let sites = counted(alleles.rows.len() as u64, "site");
    let mut text = format!("{sites}, {}", counted(written.alleles, "allele"));
    if args.haplotypes {
        text += &format!(", {}", counted(written.crossings, "crossing"));
    }
    if let count @ 1.. = written.sites_with_more_walks {
        let (sites, most) = (counted(count, "site"), Grouped(args.max_walks.into()));
        text += &format!(
            "\nleft out: the walks after the first {most} of {sites}; --max-walks lists more"
        );
    }
    if let count @ 1.. = written.sites_with_no_allele {
        let why = match alleles.listing.crossings() {
            Some(_) => "that no path crosses",
            None => "with a cycle or a dead end, since the graph has no paths",
        };
        text += &format!("\nno alleles: {} {why}", counted(count, "site"));
    }
    text
}
