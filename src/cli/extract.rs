//! The `extract` command.

use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use clap::{Args, ValueEnum};

use super::args::{CommonArgs, GRAPH, PathArgs};
use super::run::{Run, graph_size};
use super::usage_error;
use crate::input::Plan;
use crate::output::bandage;
use crate::output::dot::{MOST_LINKS, MOST_SEGMENTS};
use crate::pangenome::Request;
use crate::support::counted;
use crate::view::excerpt::Words;

#[derive(Args)]
pub struct ExtractArgs {
    #[arg(help = GRAPH)]
    graph: PathBuf,
    /// Sites, each as its id in quotes, such as '>1>4', or as two sides, such as 1+ 4-
    #[arg(required_unless_present = "region")]
    site: Vec<OsString>,
    /// The reference's segments there, and the sites between them; it counts from 1
    #[arg(long, value_name = "NAME[:FROM-TO]")]
    region: Option<OsString>,
    /// The output's format [default: the one that -o ends in, else gfa]
    #[arg(long, value_enum)]
    format: Option<ExtractFormat>,
    /// Add what lies within N links outside
    #[arg(long, value_name = "N", default_value_t = 0)]
    context: u32,
    #[command(flatten)]
    paths: PathArgs,
    #[command(flatten)]
    common: CommonArgs,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
enum ExtractFormat {
    #[default]
    Gfa,
    #[value(alias = "gv")]
    Dot,
    Svg,
    #[value(alias = "csv")]
    Bandage,
}

pub fn run(args: &ExtractArgs) -> Result<()> {
    let format = args.common.format(args.format)?;
    Run::start(&args.graph, &args.common, |run| extract(run, format, args))
}

/// The sites that a command line names.
pub fn site_words(words: &[OsString]) -> Result<Words<'_>> {
    let Some(sites) = Words::new(words.iter().map(|word| word.as_encoded_bytes()).collect()) else {
        bail!(usage_error(
            "a site is an id in quotes, such as '>1>4', or two sides, such as 1+ 4-; a region goes after --region"
        ));
    };
    Ok(sites)
}

fn extract(run: &mut Run, format: ExtractFormat, args: &ExtractArgs) -> Result<String> {
    let sites = site_words(&args.site)?;
    let pangenome = run.open(&args.paths, Plan::TEXTS)?;
    let region = args.region.as_ref().map(|text| text.as_encoded_bytes());
    let extract = pangenome.extract(Request { sites, region, reach: args.context }, run.context)?;
    let excerpt = &extract.excerpt;
    let (segments, links) = (excerpt.segments.len(), excerpt.links.len());
    let size =
        format!("{} and {}", counted(segments as u64, "segment"), counted(links as u64, "link"));
    match format {
        ExtractFormat::Gfa => {
            let gfa = extract.gfa()?;
            run.show_notices(&pangenome)?;
            run.write(|out| gfa.write(out))?;
        }
        ExtractFormat::Dot => {
            ensure!(
                segments <= MOST_SEGMENTS && links <= MOST_LINKS,
                "{size} are too many to draw (the most is {MOST_SEGMENTS} and {MOST_LINKS}); use \
                 --format svg, which folds what is nested, or open --format gfa in Bandage"
            );
            let picture = extract.dot()?;
            run.show_notices(&pangenome)?;
            run.write(|out| picture.write(out))?;
        }
        ExtractFormat::Svg => {
            let picture = extract.svg()?;
            run.show_notices(&pangenome)?;
            run.write(|out| out.write_all(picture.as_bytes()))?;
        }
        ExtractFormat::Bandage => run.write(|out| bandage::write(excerpt, out))?,
    }
    Ok(format!("{}: extracted {size}", graph_size(&pangenome.graph)))
}
