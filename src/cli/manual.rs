//! The `completions` and `man` commands.

use std::io::{self, Write};

use anyhow::Result;
use clap::builder::StyledStr;
use clap_complete::Shell;
use clap_mangen::Man;

use super::files::print;

pub fn print_completions(all: &clap::Command, shell: Shell) -> Result<()> {
    // The generator panics if a write fails, so it gets no pipe.
    let mut script = Vec::new();
    let mut shown = without_hidden_options(all)
        .version(env!("CARGO_PKG_VERSION"))
        .propagate_version(true)
        .subcommands(all.get_subcommands().map(without_hidden_options));
    clap_complete::generate(shell, &mut shown, "bubblefinder", &mut script);
    print(&script)
}

/// The generator would offer the hidden ones too.
fn without_hidden_options(command: &clap::Command) -> clap::Command {
    let shown = command.get_arguments().filter(|arg| !arg.is_hide_set()).cloned();
    let about = command.get_about().cloned().unwrap_or_default();
    clap::Command::new(command.get_name().to_owned()).about(about).args(shown)
}

/// One page, with a section for each command.
pub fn print_man_page(all: clap::Command) -> Result<()> {
    let out = &mut Vec::new();
    let mut all = all.disable_help_subcommand(true);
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
    print(out)
}

fn write_as_it_stands(text: Option<&StyledStr>, out: &mut dyn Write) -> io::Result<()> {
    let text = text.map(ToString::to_string).unwrap_or_default();
    writeln!(out, ".PP\n.nf\n{}\n.fi", text.replace('-', "\\-").replace('\'', "\\(aq"))
}
