//! A graph's counts, for a terminal and as JSON.

use std::io;

use serde_json::{Value, json};

use super::text::Out;
use crate::finders::structure::Stats;
use crate::support::Grouped;

const RESULTS: [&str; 3] = ["snarls", "superbubbles", "ultrabubbles"];
const BAR: f64 = 40.0;

impl Stats {
    fn block_count(&self) -> usize {
        self.census.blocks_by_links.iter().sum()
    }

    fn largest_share(&self) -> f64 {
        self.census.largest_block.0 as f64 / self.links.max(1) as f64
    }

    /// The fewest links, the most links, and the number of blocks.
    fn classes(&self) -> impl Iterator<Item = (usize, usize, usize)> {
        (0..).zip(&self.census.blocks_by_links).map(|(i, &count)| (1 << i, (2 << i) - 1, count))
    }
}

pub fn write_text(stats: &Stats, out: Out) -> io::Result<()> {
    let [series, parallel, rigid] = stats.census.nodes;
    let counts = [
        ("segments", stats.segments),
        ("links", stats.links),
        ("components", stats.census.components),
        ("tips", stats.tips),
        ("blocks", stats.block_count()),
        ("S-nodes", series),
        ("P-nodes", parallel),
        ("R-nodes", rigid),
    ];
    for (what, count) in counts {
        writeln!(out, "{what:<13}{:>12}", Grouped(count as u64))?;
    }
    for (what, count) in RESULTS.iter().zip(&stats.results) {
        let [others, trivial] = [count.others, count.trivial].map(|count| Grouped(count as u64));
        writeln!(out, "{what:<13}{others:>12}  and {trivial} trivial")?;
    }
    let Some(&most) = stats.census.blocks_by_links.iter().max() else { return Ok(()) };
    let [links, segments] =
        <[usize; 2]>::from(stats.census.largest_block).map(|count| Grouped(count as u64));
    let percent = 100.0 * stats.largest_share();
    writeln!(out, "\nlargest block: {segments} segments, {percent:.1}% of the links ({links})")?;
    writeln!(out, "\n{:>25}{:>12}  (log scale)", "links in a block", "blocks")?;
    for (from, to, count) in stats.classes() {
        let [from, to, shown] = [from, to, count].map(|number| Grouped(number as u64));
        let class = if to.0 == 1 { to.to_string() } else { format!("{from}-{to}") };
        let bar =
            "#".repeat((BAR * (count as f64).ln_1p() / (most as f64).ln_1p()).round() as usize);
        writeln!(out, "{}", format!("{class:>25}{shown:>12}  {bar}").trim_end())?;
    }
    Ok(())
}

pub fn write_json(stats: &Stats, out: Out) -> io::Result<()> {
    writeln!(out, "{:#}", json(stats))
}

pub fn json(stats: &Stats) -> Value {
    let class = |(from, to, count)| json!({"min_links": from, "max_links": to, "blocks": count});
    let (links, segments) = stats.census.largest_block;
    let mut all = json!({
        "segments": stats.segments,
        "links": stats.links,
        "components": stats.census.components,
        "tips": stats.tips,
        "blocks": stats.block_count(),
        "block_sizes": stats.classes().map(class).collect::<Vec<_>>(),
        "largest_block": {"segments": segments, "links": links, "share_of_links": stats.largest_share()},
        "s_nodes": stats.census.nodes[0],
        "p_nodes": stats.census.nodes[1],
        "r_nodes": stats.census.nodes[2],
    });
    for (what, count) in RESULTS.iter().zip(&stats.results) {
        all[*what] = count.others.into();
        all[format!("trivial_{what}")] = count.trivial.into();
    }
    all
}
