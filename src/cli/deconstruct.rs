//! The command line of `vg deconstruct`, as another way to call `vcf`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::Args;

use super::args::{CommonArgs, GRAPH, GraphArgs, PathArgs, threads};
use super::vcf::VcfArgs;

#[derive(Args)]
#[command(args_override_self = true)]
pub struct DeconstructArgs {
    #[arg(help = GRAPH)]
    graph: Option<PathBuf>,
    /// The reference: a path's name; may be repeated [default: all reference and generic paths]
    #[arg(short, long, value_name = "NAME")]
    path: Vec<OsString>,
    /// The reference: every path whose name starts so; may be repeated
    #[arg(short = 'P', long, value_name = "PREFIX")]
    path_prefix: Vec<OsString>,
    /// Write nested records too, with LV and PS
    #[arg(short, long)]
    all_snarls: bool,
    /// Write CHROM as the contig alone, if the reference is one haplotype
    #[arg(short = 'C', long)]
    contig_only_ref: bool,
    /// Give a haplotype whose crossings differ its commonest allele
    #[arg(short = 'K', long)]
    keep_conflicted: bool,
    /// With -a, give '*' to a haplotype that crosses the site of PS, but not this one
    #[arg(short = 'R', long, requires = "all_snarls")]
    star_allele: bool,
    /// Name a GBZ's GFA segments, not its nodes
    #[arg(short = 'O', long)]
    gbz_translation: bool,
    /// How many threads to use [default: the cores that the process may use]
    #[arg(short, long, value_name = "N", value_parser = threads)]
    threads: Option<usize>,
    /// Show the time and memory of each stage
    #[arg(short, long)]
    verbose: bool,
    #[command(flatten)]
    ignored: Ignored,
}

/// Those of vg's options that change nothing here.
#[derive(Args)]
#[command(about = None, long_about = None)]
struct Ignored {
    #[arg(short = 'e', long, hide = true)]
    path_traversals: bool,
    #[arg(short = 'H', long, hide = true)]
    path_sep: Option<OsString>,
    #[arg(short = 'd', long, hide = true)]
    ploidy: Option<u64>,
    #[arg(short = 'c', long, hide = true)]
    context_jaccard: Option<u64>,
    #[arg(short = 'r', long, hide = true)]
    snarls: Option<OsString>,
    #[arg(short = 'S', long, hide = true)]
    strict_conflicts: bool,
}

impl DeconstructArgs {
    pub fn into_vcf(self) -> VcfArgs {
        VcfArgs {
            all: self.all_snarls,
            contig_only: self.contig_only_ref,
            keep_conflicted: self.keep_conflicted,
            star_allele: self.star_allele,
            paths: PathArgs {
                reference: self.path,
                reference_prefix: self.path_prefix,
                follows_vg: true,
                ..PathArgs::default()
            },
            source: GraphArgs { graph: self.graph, classic_graph: None },
            common: CommonArgs {
                threads: self.threads,
                verbose: self.verbose,
                nodes: !self.gbz_translation,
                ..CommonArgs::default()
            },
            ..VcfArgs::default()
        }
    }
}
