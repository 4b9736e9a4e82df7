//! Reads the command line, and words usage errors so that they say what would work.

use clap::error::{ContextKind, ErrorKind};
use clap::{CommandFactory, Parser};
use itertools::Itertools;

use super::commands::Cli;
use super::{UsageError, usage_error};

pub fn parse() -> Result<Cli, clap::Error> {
    Cli::try_parse().map_err(|error| {
        let better = misplaced_option(&error).or_else(|| missing_command(&error));
        better.as_ref().map_or(error, with_usage)
    })
}

/// The command that was asked for.
fn command_in_use() -> clap::Command {
    let mut all = Cli::command();
    all.build();
    let name = std::env::args_os().nth(1).unwrap_or_default();
    all.find_subcommand(name).unwrap_or(&all).clone()
}

/// The error as clap shows its own, with the command's usage line.
pub fn with_usage(error: &UsageError) -> clap::Error {
    match error {
        UsageError::Invalid(message) => command_in_use().error(ErrorKind::InvalidValue, message),
        UsageError::NoGraph => {
            let asks_for_arguments = command_in_use().arg_required_else_help(true);
            let outcome = asks_for_arguments.try_get_matches_from([""]);
            outcome.expect_err("a call with no arguments gets the help")
        }
    }
}

fn misplaced_option(unknown: &clap::Error) -> Option<UsageError> {
    let option = unknown.get(ContextKind::InvalidArg)?.to_string();
    if unknown.kind() != ErrorKind::UnknownArgument || !option.starts_with('-') {
        return None;
    }
    // Some of vg's options mean something else to the other commands.
    if command_in_use().get_name() == "deconstruct" {
        return Some(usage_error(format!(
            "{option} is not among the options of vg deconstruct that bubblefinder has; see \
             'bubblefinder deconstruct --help', and 'bubblefinder vcf --help' for its own"
        )));
    }
    let is_option = |arg: &clap::Arg| {
        arg.get_long().is_some_and(|long| option == format!("--{long}"))
            || arg.get_short().is_some_and(|short| option == format!("-{short}"))
    };
    let all = Cli::command();
    let commands = all.get_subcommands().filter(|command| command.get_arguments().any(is_option));
    // Most of vg's letters mean something else to other tools, and some do nothing.
    let names =
        commands.map(clap::Command::get_name).filter(|&name| name != "deconstruct").join(", ");
    let message = format!("{option} does not apply here; it goes after: {names}");
    (!names.is_empty()).then(|| usage_error(message))
}

fn missing_command(unknown: &clap::Error) -> Option<UsageError> {
    (unknown.get(ContextKind::InvalidSubcommand)?.to_string() == "d-bubbles").then(|| {
        usage_error(
            "this program does not have the original's d-bubbles command; 'bubblefinder sites' \
             lists the nested sites, with cycles and dead ends too",
        )
    })
}
