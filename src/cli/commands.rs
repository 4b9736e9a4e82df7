//! The list of commands. Help, completions and the man page are all made from it.

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};

use super::{
    alleles, deconstruct, extract, finders, help, manual, report, sites, spqr_tree, stats, vcf,
};

/// Finds every snarl, superbubble and ultrabubble of a pangenome or assembly graph.
#[derive(Parser)]
#[command(version, propagate_version = true, max_term_width = 100, after_help = help::TOP)]
#[command(help_template = overview())]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// List every snarl
    #[command(after_help = help::SNARLS)]
    Snarls(finders::SnarlsArgs),
    /// List every superbubble
    #[command(after_help = help::SUPERBUBBLES)]
    Superbubbles(finders::SuperbubblesArgs),
    /// List every ultrabubble
    #[command(after_help = help::ULTRABUBBLES)]
    Ultrabubbles(finders::UltrabubblesArgs),
    /// List the bubbles that may hold cycles and inversions, and no bridge
    #[command(after_help = help::PANBUBBLES)]
    Panbubbles(finders::PanbubblesArgs),
    /// List the sites in which every segment lies on a walk from end to end
    #[command(after_help = help::BIBUBBLES)]
    Bibubbles(finders::FinderArgs),
    /// List the nested variant sites, with reference coordinates
    #[command(after_help = help::SITES)]
    Sites(sites::SitesArgs),
    /// Write the sites as VCF, with each sample's genotype
    #[command(after_help = help::VCF)]
    Vcf(vcf::VcfArgs),
    /// Write that VCF, with the command line of vg deconstruct
    #[command(after_help = help::DECONSTRUCT)]
    Deconstruct(deconstruct::DeconstructArgs),
    /// List each site's alleles, or where each haplotype has them
    #[command(after_help = help::ALLELES)]
    Alleles(alleles::AllelesArgs),
    /// Cut out sites or a region, as a small graph or a picture
    #[command(after_help = help::EXTRACT)]
    Extract(extract::ExtractArgs),
    /// Write one web page, to browse the graph's sites
    #[command(after_help = help::REPORT)]
    Report(report::ReportArgs),
    /// Write the components, blocks and SPQR trees
    #[command(after_help = help::SPQR_TREE)]
    SpqrTree(spqr_tree::SpqrTreeArgs),
    /// Summarise the graph's structure
    #[command(after_help = help::STATS)]
    Stats(stats::StatsArgs),
    /// Print a completion script for a shell
    #[command(after_help = help::COMPLETIONS)]
    Completions {
        /// The shell that will load it
        shell: clap_complete::Shell,
    },
    /// Print the man page
    #[command(after_help = help::MAN)]
    Man,
}

pub fn run(command: Command) -> Result<()> {
    match command {
        Command::Snarls(args) => finders::snarls(&args),
        Command::Superbubbles(args) => finders::superbubbles(args),
        Command::Ultrabubbles(args) => finders::ultrabubbles(&args),
        Command::Panbubbles(args) => finders::panbubbles(&args),
        Command::Bibubbles(args) => finders::bibubbles(&args),
        Command::Sites(args) => sites::run(&args),
        Command::Vcf(args) => vcf::run(&args),
        Command::Deconstruct(args) => vcf::run(&args.into_vcf()),
        Command::Alleles(args) => alleles::run(&args),
        Command::Extract(args) => extract::run(&args),
        Command::Report(args) => report::run(&args),
        Command::SpqrTree(args) => spqr_tree::run(&args),
        Command::Stats(args) => stats::run(&args),
        Command::Completions { shell } => manual::print_completions(&Cli::command(), shell),
        Command::Man => manual::print_man_page(Cli::command()),
    }
}

/// The commands, under the questions that they answer.
const GROUPS: [(&str, &[&str]); 5] = [
    ("Where are the variants, and who has which?", &["sites", "alleles", "vcf", "deconstruct"]),
    ("What does the graph look like?", &["report", "extract"]),
    (
        "Which are all the bubbles of one kind?",
        &["snarls", "superbubbles", "ultrabubbles", "panbubbles", "bibubbles"],
    ),
    ("How is the graph built?", &["stats", "spqr-tree"]),
    ("For your shell:", &["completions", "man"]),
];

/// The template of the first help page, since clap cannot group commands.
fn overview() -> String {
    let all = Command::augment_subcommands(clap::Command::new(""));
    let styles = all.get_styles();
    let (heading, literal) = (styles.get_header(), styles.get_literal());
    let mut text = String::from("{about}\n\n{usage-heading} {usage}\n");
    for (question, names) in GROUPS {
        text += &format!("\n{heading}{question}{heading:#}\n");
        for command in names.iter().filter_map(|name| all.find_subcommand(name)) {
            let (name, about) =
                (command.get_name(), command.get_about().cloned().unwrap_or_default());
            text += &format!("  {literal}{name:<14}{literal:#}{about}\n");
        }
    }
    text + &format!("\n{heading}Options:{heading:#}\n{{options}}{{after-help}}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_overview_lists_every_command() {
        let all = Command::augment_subcommands(clap::Command::new(""));
        for command in all.get_subcommands() {
            assert!(
                GROUPS.iter().any(|(_, names)| names.contains(&command.get_name())),
                "{command}"
            );
        }
    }
}
