//! The `sites` command.

use anyhow::{Context, Result, ensure};

use super::args::{self, SitesFormat};
use super::run::{Run, size_of};
use super::usage;
use crate::input::Options;
use crate::output::sites::Column;
use crate::output::vg::NodeIds;
use crate::pangenome::Filter;
use crate::support::{Grouped, counted};

pub fn run(args: &args::Sites) -> Result<()> {
    let columns = columns(args)?;
    Run::start(&args.source.path()?, &args.common, |run, output| {
        run.note_other_ending(args.format);
        let is_for_vg = args.format == SitesFormat::Vg;
        let options = Options { nodes: is_for_vg, ..Options::default() };
        let pangenome = run.open(&args.paths, options, false)?;
        let (graph, reference) = (&pangenome.graph, &pangenome.reference);
        let ids = is_for_vg.then(|| NodeIds::new(graph.names()));
        let ids = ids.transpose().with_context(|| run.graph_name())?;
        let region = args.region.as_ref().map(|text| pangenome.region(text.as_encoded_bytes()));
        let filter = Filter {
            min_bases: args.min_bases,
            max_depth: args.max_depth,
            kinds: args.types.clone(),
            classes: args.classes.clone(),
            leaves_only: args.leaves,
            region: region.transpose()?,
        };

        let mut sites = pangenome.find_sites(args.include_trivial, run.context());
        if columns.contains(&Column::Alleles) {
            sites.count_alleles()?;
        }
        run.tell_news(&pangenome)?;
        if args.format == SitesFormat::Bed && reference.subpaths.is_empty() {
            run.warn("the graph has no path and no rGFA tags, so the BED is empty")?;
        }
        let rows = sites.rows(&filter, columns);
        run.write(output, |out| match (args.format, ids) {
            (_, Some(ids)) => sites.write_for_vg(&rows, ids, out),
            (SitesFormat::Bed, _) => rows.write_bed(out),
            (SitesFormat::Jsonl, _) => rows.write_json_lines(out),
            _ => rows.write_table(out),
        })?;
        let [shown, placed] = rows.counts().map(|count| count as u64);
        let (size, shown, placed) = (size_of(graph), counted(shown, "site"), Grouped(placed));
        Ok(format!("{size}: {shown}, {placed} on the reference\nreference: {}", reference.origin))
    })
}

fn columns(args: &args::Sites) -> Result<&[Column]> {
    let asked = &args.columns[..];
    if asked.is_empty() {
        return Ok(if args.format == SitesFormat::Vg { &[] } else { Column::DEFAULT });
    }
    ensure!(
        matches!(args.format, SitesFormat::Tsv | SitesFormat::Jsonl),
        usage::error("--columns applies to --format tsv and jsonl; the others have fixed fields")
    );
    for (index, column) in asked.iter().enumerate() {
        let twice = || usage::error(format!("--columns names '{}' twice", column.name()));
        ensure!(!asked[..index].contains(column), twice());
    }
    Ok(asked)
}
