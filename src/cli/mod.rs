//! The program: arguments, messages and exit status. This is the only place that prints.
//!
//! It is public for the binary's sake alone, and is no part of the library's interface.

mod alleles;
#[cfg(target_os = "linux")]
mod allocator;
mod args;
mod commands;
mod deconstruct;
mod extract;
mod files;
mod finders;
mod help;
mod lists;
mod manual;
mod parse;
mod process;
mod progress;
mod report;
mod run;
mod sites;
mod spqr_tree;
mod stats;
mod vcf;

use std::io::{self, Write};
use std::process::ExitCode;

#[cfg(target_os = "linux")]
pub use allocator::Allocator;

/// A fault in a call that only its command can tell. It ends the run with status 2.
#[derive(Debug, thiserror::Error)]
enum UsageError {
    #[error("{0}")]
    Invalid(String),
    /// Standard input is a terminal, so the command's help is shown.
    #[error("no graph is named")]
    NoGraph,
}

fn usage_error(message: impl Into<String>) -> UsageError {
    UsageError::Invalid(message.into())
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    process::respect_limits();
    let cli = parse::parse().unwrap_or_else(|error| error.exit());
    let Err(error) = commands::run(cli.command) else { return ExitCode::SUCCESS };
    if let Some(usage) = error.downcast_ref::<UsageError>() {
        parse::with_usage(usage).exit();
    }
    let _ = writeln!(io::stderr(), "error: {error:#}");
    ExitCode::FAILURE
}
