//! The `sites` command.

use anyhow::Result;

use super::args::{self, SiteType, SitesFormat};
use super::files::Output;
use super::run::{Run, size_of};
use crate::input::Options;
use crate::output::sites::Rows;
use crate::sites::{Kind, Site};
use crate::support::{Grouped, counted};

pub fn run(run: &Run, output: Output, args: &args::Sites) -> Result<String> {
    let pangenome = run.open(&args.paths, Options::default(), false)?;
    let mut sites = pangenome.find_sites(args.include_trivial, run.context());
    sites.count_alleles()?;
    run.tell_news(&pangenome)?;
    let (graph, reference, table) = (&pangenome.graph, &pangenome.reference, &sites.table);
    if args.format == SitesFormat::Bed && reference.pieces.is_empty() {
        run.warn("the graph has no path and no rGFA tags, so the BED is empty")?;
    }

    let rows =
        Rows { table, is_shown: &|site| is_shown(site, args), reference, names: graph.names() };
    run.write(output, |out| match args.format {
        SitesFormat::Tsv => rows.write_table(out),
        SitesFormat::Bed => rows.write_bed(out),
        SitesFormat::Jsonl => rows.write_json_lines(out),
    })?;
    let shown = rows.shown();
    let placed = shown.iter().filter(|&&row| table.first_crossing(row).is_some()).count();
    let (sites, placed) = (counted(shown.len() as u64, "site"), Grouped(placed as u64));
    Ok(format!(
        "{}: {sites}, {placed} on the reference\nreference: {}",
        size_of(graph),
        reference.origin
    ))
}

/// A site of unknown size is not known to have enough bases.
fn is_shown(site: &Site, args: &args::Sites) -> bool {
    let kind = match site.kind {
        Kind::Ultrabubble => SiteType::Ultrabubble,
        Kind::Tipped => SiteType::Tipped,
        Kind::Cyclic => SiteType::Cyclic,
    };
    args.min_bases.is_none_or(|least| site.bases.known().unwrap_or(0) >= least)
        && args.max_depth.is_none_or(|most| site.depth <= most)
        && (args.types.is_empty() || args.types.contains(&kind))
}
