//! The `spqr-tree` command.

use anyhow::Result;
use clap::{Args, ValueEnum};

use super::args::{CommonArgs, GraphArgs};
use super::run::{Run, graph_size};
use crate::finders::structure::Structure;
use crate::output::{spqr, spqr_dot};
use crate::support::counted;

#[derive(Args)]
pub struct SpqrTreeArgs {
    /// The output's format [default: the one that -o ends in, else spqr]
    #[arg(long, value_enum)]
    format: Option<TreeFormat>,
    #[command(flatten)]
    source: GraphArgs,
    #[command(flatten)]
    common: CommonArgs,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum TreeFormat {
    #[default]
    Spqr,
    #[value(alias = "gv")]
    Dot,
}

pub fn run(args: &SpqrTreeArgs) -> Result<()> {
    let format = args.common.format(args.format)?;
    Run::start(args.source.path()?, &args.common, |run| {
        let graph = run.read()?.graph;
        let structure = Structure::new(&graph, run.context);
        match format {
            TreeFormat::Spqr => {
                let prefix = spqr::check_names(&graph)?;
                run.write(|out| spqr::write(&structure, graph.names(), prefix, out))?;
            }
            TreeFormat::Dot => run.write(|out| spqr_dot::write(&structure, &graph, out))?,
        }
        let components = structure.components().count() as u64;
        let blocks = counted(structure.blocks.len() as u64 - components, "block");
        Ok(format!("{}: {}, {blocks}", graph_size(&graph), counted(components, "component")))
    })
}
