//! The commands that list all bubbles of one kind.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::{Args, ValueEnum};

use super::args::{Common, GraphArgs, ORIGINAL};
use super::files::check_apart;
use super::run::{Run, size_of};
use crate::finders::{snarls, superbubbles};
use crate::input::{Options, TextFormat};
use crate::output::results::{Counts, Results, Spelling};
use crate::output::{compact, nesting};
use crate::sites::{self, Topology};
use crate::support::{Grouped, counted};

#[derive(Args)]
pub struct Snarls {
    /// Spell out each tip set as pairs; k sides give k(k-1)/2 lines
    #[arg(long)]
    pairs: bool,
    #[command(flatten)]
    finder: Finder,
}

#[derive(Args)]
pub struct Superbubbles {
    /// Read each L line as one arc between oriented segments, with no mirror
    #[arg(long)]
    directed: bool,
    /// The same as --gfa --directed
    #[arg(long, conflicts_with = "edge_list", help_heading = ORIGINAL)]
    gfa_directed: bool,
    #[command(flatten)]
    finder: Finder,
}

#[derive(Args)]
pub struct Ultrabubbles {
    /// Also write how they nest to FILE, a tree a line
    #[arg(long, value_name = "FILE", help_heading = ORIGINAL)]
    clsd_trees: Option<PathBuf>,
    #[command(flatten)]
    finder: Finder,
}

#[derive(Args)]
pub struct Panbubbles {
    /// Also list each side from which walks turn round and come back, as 'x x'
    #[arg(long)]
    hairpins: bool,
    #[command(flatten)]
    finder: Finder,
}

#[derive(Args)]
pub struct Finder {
    /// Keep trivial results: those that are a single link and nothing else
    #[arg(short = 'T', long)]
    include_trivial: bool,
    /// The output's format [default: tsv, or classic with -g]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Join results that follow one another, and print only their outer ends
    #[arg(long, help_heading = ORIGINAL)]
    compact_output_chains: bool,
    #[command(flatten)]
    source: GraphArgs,
    #[command(flatten)]
    common: Common,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Tsv,
    Classic,
}

pub fn snarls(args: &Snarls) -> Result<()> {
    find(&args.finder, Wanted::Snarls { pairs: args.pairs })
}

pub fn superbubbles(args: &Superbubbles) -> Result<()> {
    let format = args.gfa_directed.then_some(TextFormat::Gfa);
    let options = Options { directed: args.directed || args.gfa_directed, format, nodes: false };
    find(&args.finder, Wanted::Superbubbles(options))
}

pub fn ultrabubbles(Ultrabubbles { clsd_trees, finder }: &Ultrabubbles) -> Result<()> {
    let outputs = [&finder.common.output, &finder.common.report_json, clsd_trees];
    check_apart(&finder.source.path()?, outputs)?;
    find(finder, Wanted::Ultrabubbles { trees: clsd_trees.as_deref() })
}

pub fn panbubbles(args: &Panbubbles) -> Result<()> {
    find(&args.finder, Wanted::Panbubbles { hairpins: args.hairpins })
}

pub fn bibubbles(finder: &Finder) -> Result<()> {
    find(finder, Wanted::Bibubbles)
}

#[derive(Clone, Copy)]
enum Wanted<'a> {
    Snarls { pairs: bool },
    Superbubbles(Options),
    Ultrabubbles { trees: Option<&'a Path> },
    Panbubbles { hairpins: bool },
    Bibubbles,
}

fn find(finder: &Finder, wanted: Wanted) -> Result<()> {
    let named_as_original = finder.source.classic_graph.is_some();
    let classic = finder.format.map_or(named_as_original, |format| format == Format::Classic);
    let trivial = finder.include_trivial || classic && matches!(wanted, Wanted::Superbubbles(_));
    Run::start(&finder.source.path()?, &finder.common, |run, output| {
        let (options, trees) = match wanted {
            Wanted::Superbubbles(options) => (options, None),
            Wanted::Ultrabubbles { trees: Some(path) } => {
                (Options::default(), Some(run.create(path)?))
            }
            _ => (Options::default(), None),
        };
        let loaded = run.read(options)?;
        let (graph, context) = (&loaded.graph, run.context());
        let (noun, found) = match wanted {
            Wanted::Snarls { .. } => ("snarl line", snarls::find(graph, context)),
            Wanted::Superbubbles(_) => ("superbubble", superbubbles::superbubbles(graph, context)),
            Wanted::Ultrabubbles { .. } => {
                ("ultrabubble", superbubbles::ultrabubbles(graph, context))
            }
            Wanted::Panbubbles { hairpins } => {
                let noun = if hairpins { "panbubble or hairpin line" } else { "panbubble" };
                (noun, sites::panbubbles(graph, hairpins, context))
            }
            Wanted::Bibubbles => ("bibubble", sites::bibubbles(graph, context)),
        };
        if let Some(trees) = trees {
            let sites = Topology::new(graph, context).bare_sites(context);
            run.write_other(trees, |out| nesting::write(&sites, graph.names(), out))?;
        }
        if finder.compact_output_chains {
            compact::join_chains(&found, trivial);
        }
        let spelling = match wanted {
            Wanted::Snarls { pairs: true } => Spelling::Pairs,
            Wanted::Superbubbles(_) if loaded.is_directed => Spelling::Vertices,
            Wanted::Superbubbles(_) if classic => Spelling::Unsigned,
            _ => Spelling::Sides,
        };
        let results = Results { found: &found, names: graph.names(), spelling, trivial, classic };
        let mut counts = Counts::default();
        run.write(output, |out| results.write(out).map(|written| counts = written))?;
        let Counts { shown: lines, hidden } = counts;
        let hint = format!(" (-T adds {} trivial)", Grouped(hidden));
        Ok(format!(
            "{}: {}{}",
            size_of(graph),
            counted(lines, noun),
            if hidden > 0 { &hint } else { "" }
        ))
    })
}
