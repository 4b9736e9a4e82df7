//! The arguments that several commands share. Each command's own stand with that command.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::{Args, ValueEnum};

use super::{UsageError, files, help, lists};
use crate::graph::paths::Selection;
use crate::output::bgzip::BgzipLevel;

pub const ORIGINAL: &str = "Options of the original BubbleFinder";
pub const GRAPH: &str =
    "A GFA, GBZ, unitig FASTA, FASTG or .graph file, plain or compressed; '-' is standard input";

#[derive(Args, Default)]
pub struct GraphArgs {
    #[arg(help = GRAPH)]
    pub graph: Option<PathBuf>,
    /// The graph. A finder then writes --format classic, unless told otherwise
    #[arg(short = 'g', value_name = "FILE", conflicts_with = "graph", help_heading = ORIGINAL)]
    pub classic_graph: Option<PathBuf>,
}

impl GraphArgs {
    pub fn path(&self) -> Result<&Path> {
        match self.graph.as_ref().or(self.classic_graph.as_ref()) {
            Some(path) => Ok(path),
            None if io::stdin().is_terminal() => bail!(UsageError::NoGraph),
            None => Ok(Path::new("-")),
        }
    }
}

#[derive(Args, Default)]
pub struct CommonArgs {
    /// Write to FILE, which is replaced only when whole; a name ending in .gz or .bgz gets bgzip
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// How hard to compress, from 1 (fast) to 9 (small) [default: 2]
    #[arg(long, value_name = "N", value_parser = compression_level)]
    pub compression_level: Option<BgzipLevel>,
    /// How many threads to use [default: the cores that the process may use]
    #[arg(short = 'j', long, visible_short_alias = 't', value_name = "N", value_parser = threads)]
    pub threads: Option<usize>,
    /// Take a GBZ's nodes for the segments, as vg does, not the GFA segments that were cut into them
    #[arg(long)]
    pub nodes: bool,
    /// Make every warning about the input an error
    #[arg(long)]
    pub strict: bool,
    /// Show no summary and no progress
    #[arg(short, long, conflicts_with = "verbose")]
    pub quiet: bool,
    /// Show the time and memory of each stage
    #[arg(short, long)]
    pub verbose: bool,
    /// Read text as GFA, whatever it looks like
    #[arg(long, conflicts_with = "edge_list", help_heading = ORIGINAL)]
    pub gfa: bool,
    /// Read text as a .graph edge list, whatever it looks like
    #[arg(long = "graph", help_heading = ORIGINAL)]
    pub edge_list: bool,
    /// Write the time and memory of each stage to FILE
    #[arg(long, value_name = "FILE", help_heading = ORIGINAL)]
    pub report_json: Option<PathBuf>,
    #[command(flatten)]
    pub methods: Methods,
}

impl CommonArgs {
    /// The format that `--format` has `asked` for, or else the one that the output's name ends in.
    pub fn format<F: ValueEnum + Default>(&self, asked: Option<F>) -> Result<F, UsageError> {
        asked.map_or_else(|| files::format_of(self.output()), Ok)
    }

    pub fn output(&self) -> &Path {
        self.output.as_deref().unwrap_or(Path::new("-"))
    }
}

/// The original's choices of method, none of which changes a result.
#[derive(Args, Default)]
#[command(about = None, long_about = None)]
pub struct Methods {
    #[arg(long, hide = true)]
    doubled: bool,
    #[arg(long, hide = true)]
    d_bubbles: bool,
    #[arg(long, hide = true)]
    spqr_weak_superbubbles: bool,
    #[arg(long, hide = true, value_name = "MODE")]
    sp_compress: Option<String>,
    #[arg(short = 'm', hide = true, value_name = "BYTES")]
    stack_bytes: Option<u64>,
    #[arg(long, hide = true, alias = "no-canonicalize-root")]
    canonicalize_root: bool,
}

/// Which paths count, and which are the reference.
#[derive(Args, Default)]
#[command(about = None, long_about = None)]
pub struct PathArgs {
    #[arg(long, value_name = "NAME", help = help::REFERENCE)]
    pub reference: Vec<OsString>,
    /// The reference: every path whose name starts so; may be repeated
    #[arg(long, value_name = "TEXT")]
    pub reference_prefix: Vec<OsString>,
    /// Leave out the paths whose names start so, such as Consensus_; may be repeated
    #[arg(long, value_name = "TEXT")]
    pub exclude_prefix: Vec<OsString>,
    /// Rename paths first, by a file of two columns: the name in the graph, and the new one
    #[arg(long, value_name = "FILE")]
    pub rename_paths: Option<PathBuf>,
    #[arg(skip)]
    pub follows_vg: bool,
}

impl PathArgs {
    pub fn selection(&self) -> Result<Selection> {
        let bytes =
            |all: &[OsString]| all.iter().map(|text| text.as_encoded_bytes().into()).collect();
        let renamed = self.rename_paths.as_deref().map(lists::read_new_names).transpose()?;
        Ok(Selection {
            names: bytes(&self.reference),
            prefixes: bytes(&self.reference_prefix),
            excluded: bytes(&self.exclude_prefix),
            new_names: renamed.unwrap_or_default(),
            follows_vg: self.follows_vg,
        })
    }
}

fn compression_level(text: &str) -> Result<BgzipLevel, &'static str> {
    text.parse().ok().and_then(BgzipLevel::new).ok_or("expected a number from 1 to 9")
}

pub fn threads(text: &str) -> Result<usize, &'static str> {
    text.parse()
        .ok()
        .filter(|count| (1..=1024).contains(count))
        .ok_or("expected a number from 1 to 1024")
}
