//! The `stats` command.

use anyhow::Result;
use clap::{Args, ValueEnum};

use super::args::{CommonArgs, GraphArgs};
use super::run::{Run, graph_size};
use crate::finders::snarls;
use crate::finders::structure::{self, ResultCount};
use crate::output::stats;

#[derive(Args)]
pub struct StatsArgs {
    /// The output's format [default: the one that -o ends in, else text]
    #[arg(long, value_enum)]
    format: Option<StatsFormat>,
    #[command(flatten)]
    source: GraphArgs,
    #[command(flatten)]
    common: CommonArgs,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum StatsFormat {
    #[default]
    Text,
    Json,
}

pub fn run(args: &StatsArgs) -> Result<()> {
    let format = args.common.format(args.format)?;
    Run::start(args.source.path()?, &args.common, |run| {
        let graph = run.read()?.graph;
        let snarls = ResultCount::new(&snarls::find(&graph, run.context));
        let counts = structure::Stats::new(&graph, snarls, run.context);
        run.write(|out| match format {
            StatsFormat::Text => stats::write_text(&counts, out),
            StatsFormat::Json => stats::write_json(&counts, out),
        })?;
        Ok(graph_size(&graph))
    })
}
