//! The report as one web page, which holds its styles, its scripts and its data.

mod data;
mod details;
mod words;

use std::io;

use hashbrown::HashMap;

use super::escape::Markup;
use super::svg::Labels;
use super::text::Out;
use crate::input::Texts;
use crate::view::report::Report;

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
pub struct Invocation {
    pub title: Vec<u8>,
    /// The graph's file in a command, and the words that read it as this run did.
    pub graph: Vec<u8>,
    pub options: Vec<Vec<u8>>,
}

struct Page<'a> {
    report: &'a Report<'a>,
    labels: Labels<'a>,
    /// By their numbers, of the tracks that are drawn or that a site in the table lies on.
    track_names: HashMap<u32, String>,
}

/// Returns for how many of the entries there was room. The first get it first.
pub fn write(mut report: Report, invocation: &Invocation, out: Out) -> io::Result<usize> {
    let entries = std::mem::take(&mut report.entries);
    let Report { source, ref listing, ref classes, .. } = report;
    let drawn = entries.iter().flat_map(|entry| entry.outline.segments());
    let spelled = drawn.filter(|&segment| Labels::spells(source.lengths.of(segment)));
    let sequences = spelled.map(|segment| (segment, listing.sequences.of(segment).to_vec()));
    let texts = &Texts::of_sequences(sequences);
    let labels = Labels { source, classes, texts, haplotype: "crossing haplotype" };
    let page = Page { report: &report, labels, track_names: data::track_names(&report) };

    let title = Markup(&words::name(&invocation.title)).to_string();
    let (script, summary) = (script(), data::embedded(&page.summary(invocation)));
    let fixed = [TEMPLATE, STYLE, &script, &summary, &title, &title].map(str::len);
    let (batches, count) = page.batches(entries, MOST_BYTES.saturating_sub(fixed.iter().sum()))?;
    // No value is searched for further blanks.
    for (index, part) in TEMPLATE.split("{{").flat_map(|rest| rest.split("}}")).enumerate() {
        let text = match part {
            _ if index % 2 == 0 => part,
            "title" => &title,
            "style" => STYLE,
            "script" => &script,
            "summary" => &summary,
            "batches" => &batches,
            other => unreachable!("the template has a blank for {other}"),
        };
        out.write_all(text.as_bytes())?;
    }
    Ok(count)
}

/// A page that is opened from disk cannot import, so all scripts become one module.
fn script() -> String {
    let lines = SCRIPTS.iter().flat_map(|script| script.split_inclusive('\n'));
    lines.filter(|line| !line.starts_with("import ")).collect()
}
