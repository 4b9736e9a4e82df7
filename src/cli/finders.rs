//! The commands that list all bubbles of one kind.

use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, ValueEnum};

use super::args::{CommonArgs, GraphArgs, ORIGINAL};
use super::run::{Run, graph_size};
use crate::finders::{snarls, superbubbles};
use crate::graph::{Graph, Mates};
use crate::output::results::{Counts, Results, Spelling};
use crate::output::{compact, nesting};
use crate::sites::{self, Topology};
use crate::support::{Grouped, counted};

#[derive(Args)]
pub struct SnarlsArgs {
    /// Spell out each tip set as pairs; k sides give k(k-1)/2 lines
    #[arg(long)]
    pairs: bool,
    #[command(flatten)]
    finder: FinderArgs,
}

#[derive(Args)]
pub struct SuperbubblesArgs {
    /// Read each L line as one arc between oriented segments, with no mirror
    #[arg(long)]
    directed: bool,
    /// The same as --gfa --directed
    #[arg(long, conflicts_with = "edge_list", help_heading = ORIGINAL)]
    gfa_directed: bool,
    #[command(flatten)]
    finder: FinderArgs,
}

#[derive(Args)]
pub struct UltrabubblesArgs {
    /// Also write how they nest to FILE, a tree a line
    #[arg(long, value_name = "FILE", help_heading = ORIGINAL)]
    clsd_trees: Option<PathBuf>,
    #[command(flatten)]
    finder: FinderArgs,
}

#[derive(Args)]
pub struct PanbubblesArgs {
    /// Also list each side from which walks turn round and come back, as 'x x'
    #[arg(long)]
    hairpins: bool,
    #[command(flatten)]
    finder: FinderArgs,
}

#[derive(Args)]
pub struct FinderArgs {
    /// Keep trivial results: those that are a single link and nothing else
    #[arg(short = 'T', long)]
    include_trivial: bool,
    /// The output's format [default: tsv, or classic with -g]
    #[arg(long, value_enum)]
    format: Option<FinderFormat>,
    /// Join results that follow one another, and print only their outer ends
    #[arg(long, help_heading = ORIGINAL)]
    compact_output_chains: bool,
    #[command(flatten)]
    source: GraphArgs,
    #[command(flatten)]
    common: CommonArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum FinderFormat {
    Tsv,
    Classic,
}

pub fn snarls(SnarlsArgs { pairs, finder }: &SnarlsArgs) -> Result<()> {
    Run::start(finder.source.path()?, &finder.common, |run| {
        let graph = run.read()?.graph;
        let found = snarls::find(&graph, run.context);
        let spelling = if *pairs { Spelling::Pairs } else { Spelling::Sides };
        finder.write(run, &graph, &found, spelling, "snarl line")
    })
}

pub fn superbubbles(
    SuperbubblesArgs { directed, gfa_directed, mut finder }: SuperbubblesArgs,
) -> Result<()> {
    finder.common.gfa |= gfa_directed;
    finder.include_trivial |= finder.is_classic();
    Run::start(finder.source.path()?, &finder.common, |run| {
        run.options.directed = directed || gfa_directed;
        let loaded = run.read()?;
        let found = superbubbles::superbubbles(&loaded.graph, run.context);
        let spelling = match (loaded.is_directed, finder.is_classic()) {
            (true, _) => Spelling::Vertices,
            (false, true) => Spelling::Unsigned,
            (false, false) => Spelling::Sides,
        };
        finder.write(run, &loaded.graph, &found, spelling, "superbubble")
    })
}

pub fn ultrabubbles(UltrabubblesArgs { clsd_trees, finder }: &UltrabubblesArgs) -> Result<()> {
    Run::start(finder.source.path()?, &finder.common, |run| {
        let trees = clsd_trees.as_deref().map(|path| run.files.create(path)).transpose()?;
        let graph = run.read()?.graph;
        let found = superbubbles::ultrabubbles(&graph, run.context);
        if let Some(trees) = trees {
            let sites = Topology::new(&graph, run.context).bare_sites(run.context);
            run.write_other(trees, |out| nesting::write(&sites, graph.names(), out))?;
        }
        finder.write(run, &graph, &found, Spelling::Sides, "ultrabubble")
    })
}

pub fn panbubbles(PanbubblesArgs { hairpins, finder }: &PanbubblesArgs) -> Result<()> {
    Run::start(finder.source.path()?, &finder.common, |run| {
        let graph = run.read()?.graph;
        let found = sites::panbubbles(&graph, *hairpins, run.context);
        let noun = if *hairpins { "panbubble or hairpin line" } else { "panbubble" };
        finder.write(run, &graph, &found, Spelling::Sides, noun)
    })
}

pub fn bibubbles(finder: &FinderArgs) -> Result<()> {
    Run::start(finder.source.path()?, &finder.common, |run| {
        let graph = run.read()?.graph;
        let found = sites::bibubbles(&graph, run.context);
        finder.write(run, &graph, &found, Spelling::Sides, "bibubble")
    })
}

impl FinderArgs {
    fn is_classic(&self) -> bool {
        self.format
            .map_or(self.source.classic_graph.is_some(), |format| format == FinderFormat::Classic)
    }

    /// Returns the summary, which calls a line a `noun`.
    fn write(
        &self,
        run: &mut Run,
        graph: &Graph,
        found: &Mates,
        spelling: Spelling,
        noun: &str,
    ) -> Result<String> {
        let (trivial, classic) = (self.include_trivial, self.is_classic());
        if self.compact_output_chains {
            compact::join_chains(found, trivial);
        }
        let results = Results { found, names: graph.names(), spelling, trivial, classic };
        let Counts { shown, hidden } = run.write(|out| results.write(out))?;
        let mut summary = format!("{}: {}", graph_size(graph), counted(shown, noun));
        if hidden > 0 {
            summary += &format!(" (-T adds {} trivial)", Grouped(hidden));
        }
        Ok(summary)
    }
}
