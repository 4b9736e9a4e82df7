//! The `report` command.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::Path;

use anyhow::{Result, ensure};
use clap::Args;

use super::args::{CommonArgs, GraphArgs, PathArgs};
use super::run::{Run, graph_size};
use super::usage_error;
use crate::input::Plan;
use crate::output::html::{self, Invocation};
use crate::support::{Grouped, counted};

#[derive(Args)]
pub struct ReportArgs {
    /// Choose the sites of the table and the pictures from this region; it counts from 1
    #[arg(long, value_name = "NAME[:FROM-TO]")]
    region: Option<OsString>,
    /// Show N sites one by one, or as many as fit in 10 MB [default: up to 2000, fewer if large]
    #[arg(long, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=20_000))]
    max_sites: Option<u16>,
    #[command(flatten)]
    paths: PathArgs,
    #[command(flatten)]
    source: GraphArgs,
    #[command(flatten)]
    common: CommonArgs,
}

pub fn run(args: &ReportArgs) -> Result<()> {
    let graph = args.source.path()?;
    ensure!(
        args.common.output.is_some() || !io::stdout().is_terminal(),
        usage_error("the report is a web page; name its file, as in -o graph.html")
    );
    Run::start(graph, &args.common, |run| {
        let pangenome = run.open(&args.paths, Plan::ALLELES)?;
        let region = args.region.as_ref().map(|text| pangenome.region(text.as_encoded_bytes()));
        let region = region.transpose()?;
        let (sites, stats) = pangenome.sites_and_stats(run.context);
        let report = sites.report(stats, region, args.max_sites.map(Into::into))?;
        run.show_notices(&pangenome)?;
        let title = graph.file_name().filter(|_| graph != "-");
        let invocation = Invocation {
            title: title.unwrap_or(run.graph_name.as_ref()).as_encoded_bytes().into(),
            graph: graph_argument(graph),
            options: reading_options(args),
        };
        let all = counted(sites.table.sites.len() as u64, "site");
        let shown = run.write(|out| html::write(report, &invocation, out))? as u64;
        let (size, reference) = (graph_size(&pangenome.graph), &pangenome.reference.origin);
        Ok(format!("{size}: {all}, {} with a picture\nreference: {reference}", Grouped(shown)))
    })
}

fn graph_argument(graph: &Path) -> Vec<u8> {
    match graph.as_os_str().as_encoded_bytes() {
        b"-" => b"GRAPH".to_vec(),
        name @ [b'-', ..] => [b"./", name].concat(),
        name => name.to_vec(),
    }
}

/// The words by which the page's commands read the graph as this run did.
fn reading_options(args: &ReportArgs) -> Vec<Vec<u8>> {
    let PathArgs { reference, reference_prefix, exclude_prefix, rename_paths, follows_vg: _ } =
        &args.paths;
    let rename_paths = &Vec::from_iter(rename_paths.clone().map(Into::into));
    let mut options: Vec<Vec<u8>> = Vec::new();
    for (option, values) in [
        ("--reference", reference),
        ("--reference-prefix", reference_prefix),
        ("--exclude-prefix", exclude_prefix),
        ("--rename-paths", rename_paths),
    ] {
        for value in values.iter().map(|value| value.as_encoded_bytes()) {
            match value {
                [b'-', ..] => options.push([option.as_bytes(), b"=", value].concat()),
                _ => options.extend([option.into(), value.into()]),
            }
        }
    }
    let flags = [
        ("--nodes", args.common.nodes),
        ("--gfa", args.common.gfa),
        ("--graph", args.common.edge_list),
    ];
    let flags = flags.into_iter().filter_map(|(flag, is_given)| is_given.then_some(flag));
    options.extend(flags.map(Vec::from));
    options
}
