//! The report as one web page, which holds its styles, its scripts and its data.

mod data;
mod details;
mod words;

use std::io;

use super::escape::Markup;
use super::svg::Labels;
use super::text::Out;
use crate::finders::structure::Stats;
use crate::graph::paths::Region;
use crate::haplotypes::Table;
use crate::haplotypes::listing::AlleleListing;
use crate::view::picture::GraphWithSites;
use crate::view::report::{Entry, Histograms, Tracks, Unit};

/// No page is longer, so that it can be mailed.
const MOST_BYTES: usize = 10_000_000;

const TEMPLATE: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");
/// Each after those that it imports.
const SCRIPTS: [&str; 21] = [
    include_str!("scripts/dom.js"),
    include_str!("scripts/data.js"),
    include_str!("scripts/words.js"),
    include_str!("scripts/state.js"),
    include_str!("scripts/search.js"),
    include_str!("scripts/view.js"),
    include_str!("scripts/commands.js"),
    include_str!("scripts/samples.js"),
    include_str!("scripts/filters.js"),
    include_str!("scripts/density.js"),
    include_str!("scripts/track.js"),
    include_str!("scripts/gestures.js"),
    include_str!("scripts/overview.js"),
    include_str!("scripts/tally.js"),
    include_str!("scripts/table.js"),
    include_str!("scripts/alleles.js"),
    include_str!("scripts/relatives.js"),
    include_str!("scripts/picture.js"),
    include_str!("scripts/site.js"),
    include_str!("scripts/summary.js"),
    include_str!("scripts/main.js"),
];

/// How the user would name the graph again.
#[derive(Default)]
pub struct Origin {
    pub title: Vec<u8>,
    /// The graph's file in a command, and the words that read it as this run did.
    pub graph: Vec<u8>,
    pub options: Vec<Vec<u8>>,
}

pub struct Page<'a> {
    pub origin: &'a Origin,
    pub labels: Labels<'a>,
    pub source: GraphWithSites<'a>,
    pub table: &'a Table,
    pub listing: &'a AlleleListing<'a>,
    pub stats: &'a Stats,
    pub histograms: &'a Histograms,
    pub tracks: &'a Tracks,
    pub unit: Unit,
    /// If the entries are of a region.
    pub region: Option<&'a Region>,
}

impl Page<'_> {
    /// Returns for how many of the entries there was room. The first get it first.
    pub fn write(&self, entries: Vec<Entry>, out: Out) -> io::Result<usize> {
        let title = Markup(&words::name(&self.origin.title)).to_string();
        let (script, track_names) = (script(), self.track_names());
        let summary = data::embedded(&self.summary(&track_names));
        let fill = |batches: &[String], out: Out| {
            // No value is searched for further blanks.
            for (index, subpath) in
                TEMPLATE.split("{{").flat_map(|rest| rest.split("}}")).enumerate()
            {
                match subpath {
                    _ if index % 2 == 0 => out.write_all(subpath.as_bytes())?,
                    "title" => out.write_all(title.as_bytes())?,
                    "style" => out.write_all(STYLE.as_bytes())?,
                    "script" => out.write_all(script.as_bytes())?,
                    "summary" => out.write_all(summary.as_bytes())?,
                    "batches" => batches.iter().try_for_each(|batch| writeln!(out, "{batch}"))?,
                    other => unreachable!("the template has a blank for {other}"),
                }
            }
            io::Result::Ok(())
        };
        let fixed = [TEMPLATE, STYLE, &script, &summary, &title, &title].map(str::len);
        let (batches, count) =
            self.batches(entries, &track_names, MOST_BYTES.saturating_sub(fixed.iter().sum()))?;
        fill(&batches, out).map(|()| count)
    }
}

/// A page that is opened from disk cannot import, so all scripts become one module.
fn script() -> String {
    let lines = SCRIPTS.iter().flat_map(|script| script.split_inclusive('\n'));
    lines.filter(|line| !line.starts_with("import ")).collect()
}
