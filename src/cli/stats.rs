//! The `stats` command.

use anyhow::Result;
use clap::{Args, ValueEnum};

use super::args::{Common, GraphArgs};
use super::files::Output;
use super::run::{Run, size_of};
use crate::finders::snarls;
use crate::finders::structure::{self, ResultCount};
use crate::input::Options;
use crate::output::stats;

#[derive(Args)]
pub struct Stats {
    /// The output's format [default: the one that -o ends in, else text]
    #[arg(long, value_enum)]
    format: Option<Format>,
    #[command(flatten)]
    source: GraphArgs,
    #[command(flatten)]
    common: Common,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
}

pub fn run(args: &Stats) -> Result<()> {
    let format = args.common.format(args.format)?;
    Run::start(&args.source.path()?, &args.common, |run, output| write(run, output, format))
}

fn write(run: &Run, output: Output, format: Format) -> Result<String> {
    let graph = run.read(Options::default())?.graph;
    let snarls = ResultCount::new(&snarls::find(&graph, run.context()));
    let counts = structure::Stats::new(&graph, snarls, run.context());
    run.write(output, |out| match format {
        Format::Text => stats::write_text(&counts, out),
        Format::Json => stats::write_json(&counts, out),
    })?;
    Ok(size_of(&graph))
}
