//! All that the report's page holds.

use std::io::{self, Write};

use super::{AlleleOptions, Alleles, Error, Filter, Pangenome, Sites};
use crate::finders::structure::{ResultCount, Stats};
use crate::graph::paths::Region;
use crate::input::Texts;
use crate::output::html::{Origin, Page};
use crate::output::sites::{Column, Rows};
use crate::output::svg::Labels;
use crate::sites::{Class, Topology};
use crate::support::Context;
use crate::view::report::{Entry, Focus, Histograms, Room, Shortlist, Tracks, Unit};

/// Of a very large ultrabubble, a page shows only a few arms, since each takes as long as the site is large.
const MOST_ARM_STEPS: usize = 5000;

pub struct Report<'a> {
    /// Of the shortlist's sites.
    alleles: Alleles<'a>,
    classes: Vec<Option<Class>>,
    stats: Stats,
    histograms: Histograms,
    tracks: Tracks,
    unit: Unit,
    region: Option<Region>,
    entries: Vec<Entry>,
}

impl Pangenome {
    /// It finds the snarls once, for both.
    pub(crate) fn sites_and_stats<'a>(&'a self, context: Context<'a>) -> (Sites<'a>, Stats) {
        let Pangenome { graph, lengths, reference, .. } = self;
        // The counts come first, so that their memory is free again for the site tree.
        let mut stats = Stats::new(graph, ResultCount::default(), context);
        let (topology, snarls) = Topology::with_snarls(graph, context);
        stats.results[0] = ResultCount::new(&snarls.found);
        let tree = topology.sites_among(snarls.found, lengths, reference, false, context);
        let table = self.place(tree, &topology, context);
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
        let Pangenome { graph, lengths, reference, .. } = pangenome;
        let filter = Filter { region: region.clone(), ..Filter::default() };
        let Rows { is_shown, classes, .. } = self.rows(&filter, &[Column::Class]);
        context.stage("shortlist");
        let has_lengths = graph.segments().all(|segment| lengths.of(segment).known().is_some());
        let unit = if has_lengths { Unit::Bases } else { Unit::Segments };
        let room = Room::new(most, graph.segment_count());
        let shortlist = Shortlist::new(&table.sites, &is_shown, unit, room);
        let listed = shortlist.rows.iter().map(|&row| self.site(row));
        let mut options = AlleleOptions::default();
        options.arms.steps = MOST_ARM_STEPS;
        let alleles = self.alleles(listed, &options)?;

        context.stage("outlines");
        let traversals = alleles.listing.crossings().map(|crossings| &crossings.traversals);
        let rows = shortlist.choose(&table.sites, traversals);
        let focus = Focus { rows: &rows, region: region.as_ref() };
        let ((tracks, histograms), entries) = rayon::join(
            || {
                let tracks =
                    Tracks::new(table, &classes, topology, reference, lengths, unit, focus);
                (tracks, Histograms::new(&table.sites, &classes, unit))
            },
            || Entry::all(&rows, pangenome.source(topology, table), reference, unit),
        );
        Ok(Report { alleles, classes, stats, histograms, tracks, unit, region, entries })
    }
}

impl Report<'_> {
    /// Returns how many sites the page shows one by one.
    pub fn write(self, origin: &Origin, out: &mut (dyn Write + Send)) -> io::Result<usize> {
        let Alleles { sites: Sites { pangenome, topology, table, .. }, listing, .. } =
            &self.alleles;
        let Pangenome { graph, lengths, reference, .. } = pangenome;
        let drawn = self.entries.iter().flat_map(|entry| entry.outline.segments());
        let spelled = drawn.filter(|&segment| Labels::spells(lengths.of(segment)));
        let sequences = spelled.map(|segment| (segment, listing.sequences.of(segment).to_vec()));
        let page = Page {
            origin,
            labels: Labels {
                graph,
                lengths,
                reference,
                sites: &table.sites,
                classes: &self.classes,
                texts: &Texts::of_sequences(sequences),
                haplotype: "crossing haplotype",
            },
            source: pangenome.source(topology, table),
            table,
            listing,
            stats: &self.stats,
            histograms: &self.histograms,
            tracks: &self.tracks,
            unit: self.unit,
            region: self.region.as_ref(),
        };
        page.write(self.entries, out)
    }
}
