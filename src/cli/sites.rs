//! The `sites` command.

use anyhow::Result;

use super::args::{self, SiteType, SitesFormat};
use super::run::{Output, Run, size_of};
use crate::alleles::Table;
use crate::input::{Options, Revisit};
use crate::output::sites::Rows;
use crate::sites::{Kind, Site, Topology};
use crate::support::{Grouped, counted};

pub fn run(run: &Run, output: Output, args: &args::Sites) -> Result<String> {
    let (mut input, loaded) = run.read(Options { will_return: true, ..Options::default() })?;
    let (graph, context) = (&loaded.graph, run.context());
    let mut input = Revisit::new(&mut input, graph, context);
    let topology = Topology::new(graph, context);
    let (reference, lengths) = run.reference(&topology, args.reference.as_deref(), &mut input)?;
    let sites = topology.sites(&lengths, &reference, args.include_trivial, context);
    let mut table = Table::new(sites, &reference, &lengths);
    run.tell(&table.count_alleles(topology.adjacency(), &mut input)?)?;
    if args.format == SitesFormat::Bed && reference.pieces.is_empty() {
        run.warn("the graph has no path and no rGFA tags, so the BED is empty")?;
    }

    let rows = Rows {
        table: &table,
        is_shown: &|site| is_shown(site, args),
        reference: &reference,
        names: graph.names(),
    };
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
