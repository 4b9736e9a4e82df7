//! All that the report's page holds.

use super::{AlleleOptions, Error, Filter, Pangenome, Sites};
use crate::finders::structure::{ResultCount, Stats};
use crate::graph::paths::Region;
use crate::output::sites::{Column, Rows};
use crate::sites::Topology;
use crate::support::Context;
use crate::view::report::{Entry, Histograms, Report, Shortlist, Tracks, Unit};

/// Of a very large ultrabubble, a page shows only a few arms, since each takes as long as the site is large.
const MOST_ARM_STEPS: usize = 5000;

impl Pangenome {
    /// It finds the snarls once, for both.
    pub(crate) fn sites_and_stats<'a>(&'a self, context: Context<'a>) -> (Sites<'a>, Stats) {
        // The counts come first, so that their memory is free again for the site tree.
        let mut stats = Stats::new(&self.graph, ResultCount::default(), context);
        let (topology, snarls) = Topology::with_snarls(&self.graph, context);
        stats.results[0] = ResultCount::new(&snarls.found);
        let table = self.table(&topology, snarls.found, false, context);
        (Sites { pangenome: self, table, topology, context }, stats)
    }
}

impl Sites<'_> {
    /// It shows at `most` so many sites one by one, all in the region if there is one.
    pub(crate) fn report(
        &self,
        stats: Stats,
        region: Option<Region>,
        most: Option<usize>,
    ) -> Result<Report<'_>, Error> {
        let Sites { pangenome, table, topology, context } = self;
        let Pangenome { graph, lengths, .. } = pangenome;
        let filter = Filter { region: region.clone(), ..Filter::default() };
        let Rows { is_shown, classes, .. } = self.rows(&filter, &[Column::Class]);
        context.stage("shortlist");
        let has_lengths = graph.segments().all(|segment| lengths.of(segment).known().is_some());
        let unit = if has_lengths { Unit::Bases } else { Unit::Segments };
        let source = pangenome.with_sites(topology, table);
        let shortlist = Shortlist::new(source, &is_shown, unit, most);
        let listed = shortlist.rows.iter().map(|&row| self.site(row));
        let mut options = AlleleOptions::default();
        options.arms.steps = MOST_ARM_STEPS;
        let listing = self.alleles(listed, &options)?.listing;

        context.stage("outlines");
        let traversals = listing.crossings().map(|crossings| &crossings.traversals);
        let rows = shortlist.choose(&table.sites, traversals);
        let overview = || {
            let tracks = Tracks::new(source, &classes, unit, &rows, region.as_ref());
            (tracks, Histograms::new(&table.sites, &classes, unit))
        };
        let ((tracks, histograms), entries) =
            rayon::join(overview, || Entry::all(&rows, source, unit));
        Ok(Report { source, listing, classes, stats, histograms, tracks, unit, region, entries })
    }
}
