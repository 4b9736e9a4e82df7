//! What each command does.

use std::path::Path;

use anyhow::Result;

use super::args::{Command, Finder, FinderFormat, StatsFormat, TreeFormat};
use super::files::{Output, check_apart};
use super::run::{Run, size_of};
use super::{extract, report, sites, usage, vcf};
use crate::finders::structure::{ResultCount, Stats, Structure};
use crate::finders::{snarls, superbubbles};
use crate::input::{Options, TextFormat};
use crate::output::results::{Counts, Results, Spelling};
use crate::output::{compact, nesting, spqr, spqr_dot, stats};
use crate::sites::{Topology, bibubbles, panbubbles};
use crate::support::{Grouped, counted};

pub fn run(command: Command) -> Result<()> {
    match command {
        Command::Snarls { pairs, finder } => find(&finder, Wanted::Snarls { pairs }),
        Command::Superbubbles { directed, gfa_directed, finder } => {
            let format = gfa_directed.then_some(TextFormat::Gfa);
            let options = Options { directed: directed || gfa_directed, format, nodes: false };
            find(&finder, Wanted::Superbubbles(options))
        }
        Command::Ultrabubbles { clsd_trees, finder } => {
            check_apart(
                &finder.source.path()?,
                [&finder.common.output, &finder.common.report_json, &clsd_trees],
            )?;
            find(&finder, Wanted::Ultrabubbles { trees: clsd_trees.as_deref() })
        }
        Command::Panbubbles { hairpins, finder } => find(&finder, Wanted::Panbubbles { hairpins }),
        Command::Bibubbles(finder) => find(&finder, Wanted::Bibubbles),
        Command::Sites(args) => sites::run(&args),
        Command::Vcf(args) => vcf::run(&args),
        Command::Deconstruct(args) => vcf::run(&args.into_vcf()),
        Command::Extract(args) => {
            Run::start(&args.graph, &args.common, |run, output| extract::run(run, output, &args))
        }
        Command::Report(args) => report::run(&args),
        Command::SpqrTree { format, source, common } => {
            Run::start(&source.path()?, &common, |run, output| spqr_tree(run, output, format))
        }
        Command::Stats { format, source, common } => {
            Run::start(&source.path()?, &common, |run, output| summarise(run, output, format))
        }
        Command::Completions { shell } => {
            Output::create(None)?.write(|out| usage::write_completions(shell, out)).map(drop)
        }
        Command::Man => Output::create(None)?.write(|out| usage::write_man_page(out)).map(drop),
    }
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
    let classic = finder.format.map_or(named_as_original, |format| format == FinderFormat::Classic);
    let trivial = finder.include_trivial || classic && matches!(wanted, Wanted::Superbubbles(_));
    Run::start(&finder.source.path()?, &finder.common, |run, output| {
        let (options, trees) = match wanted {
            Wanted::Superbubbles(options) => (options, None),
            Wanted::Ultrabubbles { trees: Some(path) } => {
                (Options::default(), Some(Output::create(Some(path))?))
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
                (noun, panbubbles(graph, hairpins, context))
            }
            Wanted::Bibubbles => ("bibubble", bibubbles(graph, context)),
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

fn spqr_tree(run: &Run, output: Output, format: TreeFormat) -> Result<String> {
    let graph = run.read(Options::default())?.graph;
    let structure = Structure::new(&graph, run.context());
    match format {
        TreeFormat::Spqr => {
            let prefix = spqr::check_names(&graph)?;
            run.write(output, |out| spqr::write(&structure, graph.names(), prefix, out))?;
        }
        TreeFormat::Dot => run.write(output, |out| spqr_dot::write(&structure, &graph, out))?,
    }
    let components = structure.components().count() as u64;
    let blocks = counted(structure.blocks.len() as u64 - components, "block");
    Ok(format!("{}: {}, {blocks}", size_of(&graph), counted(components, "component")))
}

fn summarise(run: &Run, output: Output, format: StatsFormat) -> Result<String> {
    let graph = run.read(Options::default())?.graph;
    let snarls = ResultCount::new(&snarls::find(&graph, run.context()));
    let counts = Stats::new(&graph, snarls, run.context());
    run.write(output, |out| match format {
        StatsFormat::Text => stats::write_text(&counts, out),
        StatsFormat::Json => stats::write_json(&counts, out),
    })?;
    Ok(size_of(&graph))
}
