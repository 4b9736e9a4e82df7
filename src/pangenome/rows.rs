//! The rows of the site table that filters leave, with what their columns need.

use rayon::prelude::*;

use super::Sites;
use crate::graph::Bases;
use crate::graph::paths::{Region, Subpath};
use crate::haplotypes::Crossing;
use crate::output::sites::{Column, Rows};
use crate::sites::{Class, Site, SiteKind};

/// A row has to pass every part. An empty list lets all pass.
#[derive(Default)]
pub struct Filter {
    pub min_bases: Option<u64>,
    pub max_depth: Option<u32>,
    pub kinds: Vec<SiteKind>,
    pub classes: Vec<Class>,
    pub leaves_only: bool,
    pub region: Option<Region>,
}

impl Sites<'_> {
    pub(crate) fn rows<'a>(&'a self, filter: &Filter, columns: &'a [Column]) -> Rows<'a> {
        let Sites { pangenome, topology, table, context } = self;
        context.stage("columns");
        let (sites, has) = (&table.sites, |column| columns.contains(&column));
        let needs_classes = has(Column::Class) || !filter.classes.is_empty();
        let classes = if needs_classes { topology.classes(sites) } else { Vec::new() };
        let needs_children = has(Column::Children) || filter.leaves_only;
        let children = if needs_children { count_children(sites) } else { Vec::new() };

        let is_in_region = self.crossings_in(filter.region.as_ref());
        let mut is_shown = vec![filter.region.is_none(); sites.len()];
        if filter.region.is_some() {
            let crossings = table.crossings.iter().zip(&is_in_region);
            crossings.for_each(|(at, is_in_region)| is_shown[at.row as usize] |= is_in_region);
        }
        // A site of unknown size is not known to have enough bases.
        (&mut is_shown, sites).into_par_iter().enumerate().for_each(|(row, (is_shown, site))| {
            *is_shown &=
                filter.min_bases.is_none_or(|least| site.bases.known().unwrap_or(0) >= least)
                    && filter.max_depth.is_none_or(|most| site.depth <= most)
                    && (filter.kinds.is_empty() || filter.kinds.contains(&site.kind))
                    && (filter.classes.is_empty()
                        || classes[row].is_some_and(|class| filter.classes.contains(&class)))
                    && (!filter.leaves_only || children[row] == 0);
        });
        Rows {
            table,
            reference: &pangenome.reference,
            contigs: None,
            names: pangenome.graph.names(),
            columns,
            is_shown,
            is_in_region,
            classes,
            children,
            insides: has(Column::Inside).then(|| topology.insides(sites)),
        }
    }

    /// For each crossing, whether it overlaps the region. What lies past a circular subpath's end also
    /// lies at its start.
    fn crossings_in(&self, region: Option<&Region>) -> Vec<bool> {
        let (crossings, subpaths) = (&self.table.crossings, &self.pangenome.reference.subpaths);
        let Some(region) = region else { return vec![true; crossings.len()] };
        let lengths = &self.pangenome.lengths;
        let round = |subpath: &Subpath| {
            let (last, first) = subpath.steps.last().zip(subpath.steps.first())?;
            let length = subpath.is_circular.then(|| subpath.length(lengths))?.known()?;
            Some(length.saturating_sub(lengths.overlap(*last, first.opposite()).into()))
        };
        let rounds: Vec<Option<u64>> = subpaths.iter().map(round).collect();
        let overlaps = |&Crossing { subpath, start, end, .. }: &Crossing| {
            let Subpath { name, start: origin, .. } = &subpaths[subpath as usize];
            let overlaps_at_start = |round| {
                let [start, end] = [start, end].map(|at| Bases(at.0.saturating_sub(round)));
                end > *origin && region.overlaps(name, start.max(*origin), end)
            };
            region.overlaps(name, start, end)
                || rounds[subpath as usize].is_some_and(overlaps_at_start)
        };
        crossings.par_iter().map(overlaps).collect()
    }
}

fn count_children(sites: &[Site]) -> Vec<u32> {
    let mut counts = vec![0; sites.len()];
    for site in sites {
        if let Some(count) = counts.get_mut(site.parent as usize) {
            *count += 1;
        }
    }
    counts
}
