//! The program: arguments, messages and exit status. This is the only place that prints.
//!
//! It is public for the binary's sake alone, and is no part of the library's interface.

#[cfg(target_os = "linux")]
mod allocator;
mod args;
mod commands;
mod deconstruct;
mod extract;
mod files;
mod help;
mod process;
mod progress;
mod report;
mod run;
mod sites;
mod usage;
mod vcf;

use std::io::{self, Write};
use std::process::ExitCode;

#[cfg(target_os = "linux")]
pub use allocator::Allocator;

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    process::respect_limits();
    let outcome = usage::parse().map_err(Into::into).and_then(|cli| commands::run(cli.command));
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    if let Some(usage) = error.downcast_ref::<clap::Error>() {
        usage.exit();
    }
    let _ = writeln!(io::stderr(), "error: {error:#}");
    ExitCode::FAILURE
}
