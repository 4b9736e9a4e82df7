//! Usage errors that say what would work, and the pages that are made from the definitions.

use std::io::{self, Write};

use clap::error::{ContextKind, ErrorKind};
use clap::{CommandFactory, Parser};
use clap_complete::Shell;
use clap_mangen::Man;

use super::args::Cli;
use super::deconstruct;

pub fn parse() -> Result<Cli, clap::Error> {
    Cli::try_parse().map_err(|error| {
        misplaced_option(&error).or_else(|| missing_command(&error)).unwrap_or(error)
    })
}

/// The command that was asked for.
fn command_in_use() -> clap::Command {
    let mut all = Cli::command();
    all.build();
    let name = std::env::args_os().nth(1).unwrap_or_default();
    all.find_subcommand(name).unwrap_or(&all).clone()
}

pub fn error(message: impl std::fmt::Display) -> clap::Error {
    command_in_use().error(ErrorKind::InvalidValue, message)
}

pub fn help() -> clap::Error {
    let asks_for_arguments = command_in_use().arg_required_else_help(true);
    let outcome = asks_for_arguments.try_get_matches_from([""]);
    outcome.expect_err("a call with no arguments gets the help")
}

fn misplaced_option(unknown: &clap::Error) -> Option<clap::Error> {
    let option = unknown.get(ContextKind::InvalidArg)?.to_string();
    if unknown.kind() == ErrorKind::UnknownArgument
        && option.starts_with('-')
        && command_in_use().get_name() == "deconstruct"
    {
        return Some(deconstruct::refuse(&option));
    }
    let is_option = |arg: &clap::Arg| {
        arg.get_long().is_some_and(|long| option == format!("--{long}"))
            || arg.get_short().is_some_and(|short| option == format!("-{short}"))
    };
    let all = Cli::command();
    let takers = all.get_subcommands().filter(|command| command.get_arguments().any(is_option));
    // Most of vg's letters mean something else to other tools, and some do nothing.
    let takers: Vec<&str> =
        takers.map(|command| command.get_name()).filter(|&name| name != "deconstruct").collect();
    let is_misplaced = unknown.kind() == ErrorKind::UnknownArgument && !takers.is_empty();
    is_misplaced.then(|| {
        error(format!("{option} does not apply here; it goes after: {}", takers.join(", ")))
    })
}

fn missing_command(unknown: &clap::Error) -> Option<clap::Error> {
    (unknown.get(ContextKind::InvalidSubcommand)?.to_string() == "d-bubbles").then(|| {
        error(
            "this program does not have the original's d-bubbles command; 'bubblefinder sites' \
             lists the nested sites, with cycles and dead ends too",
        )
    })
}

pub fn write_completions(shell: Shell, out: &mut dyn Write) -> io::Result<()> {
    // The generator panics if a write fails.
    let mut script = Vec::new();
    let all = Cli::command();
    let mut shown = without_hidden_options(&all)
        .version(env!("CARGO_PKG_VERSION"))
        .propagate_version(true)
        .subcommands(all.get_subcommands().map(without_hidden_options));
    clap_complete::generate(shell, &mut shown, "bubblefinder", &mut script);
    out.write_all(&script)
}

/// The generator would offer the hidden ones too.
fn without_hidden_options(command: &clap::Command) -> clap::Command {
    let shown = command.get_arguments().filter(|arg| !arg.is_hide_set()).cloned();
    let about = command.get_about().cloned().unwrap_or_default();
    clap::Command::new(command.get_name().to_owned()).about(about).args(shown)
}

/// One page, with a section for each command.
pub fn write_man_page(out: &mut dyn Write) -> io::Result<()> {
    let mut all = Cli::command().disable_help_subcommand(true);
    all.build();
    let top = Man::new(all.clone());
    top.render_title(out)?;
    top.render_name_section(out)?;
    top.render_synopsis_section(out)?;
    writeln!(out, ".SH DESCRIPTION")?;
    write_as_it_stands(all.get_after_help(), out)?;
    for command in all.get_subcommands() {
        writeln!(out, ".SH \"COMMAND: {}\"", command.get_name())?;
        let mut sections = Vec::new();
        let page = Man::new(command.clone());
        page.render_description_section(&mut sections)?;
        page.render_synopsis_section(&mut sections)?;
        page.render_options_section(&mut sections)?;
        out.write_all(String::from_utf8_lossy(&sections).replace("\n.SH ", "\n.SS ").as_bytes())?;
        write_as_it_stands(command.get_after_help(), out)?;
    }
    Ok(())
}

fn write_as_it_stands(
    text: Option<&clap::builder::StyledStr>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let text = text.map(ToString::to_string).unwrap_or_default();
    writeln!(out, ".PP\n.nf\n{}\n.fi", text.replace('-', "\\-").replace('\'', "\\(aq"))
}
