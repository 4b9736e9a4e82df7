//! All that the report's page holds.

use std::io::{self, Write};

use super::{Error, Filter, Pangenome, Sites};
use crate::finders::structure::{ResultCount, Stats};
use crate::graph::Segment;
use crate::graph::paths::Region;
use crate::haplotypes::Traversals;
use crate::input::Texts;
use crate::output::html::{Origin, Page};
use crate::output::sites::{Column, Rows};
use crate::output::svg::Labels;
use crate::sites::{Class, Topology};
use crate::support::Context;
use crate::view::picture::{Haplotypes, number_haplotypes};
use crate::view::report::{Entry, Histograms, Room, Shortlist, Tally, Tracks, Unit};

pub struct Report<'a> {
    pub sites: Sites<'a>,
    classes: Vec<Option<Class>>,
    walks: Option<Traversals>,
    stats: Stats,
    histograms: Histograms,
    tracks: Tracks,
    unit: Unit,
    region: Option<Region>,
    entries: Vec<Entry>,
    texts: Texts,
}

impl Pangenome {
    /// It shows at `most` so many sites one by one, all in the region if there is one.
    pub(crate) fn report<'a>(
        &'a self,
        region: Option<&[u8]>,
        most: Option<usize>,
        context: Context<'a>,
    ) -> Result<Report<'a>, Error> {
        let Pangenome { graph, lengths, path_index, reference, .. } = self;
        // Few of the walks that are put aside will be read again.
        let context = Context { held_bytes: context.held_bytes / 8, ..context };
        let region = region.map(|text| self.region(text)).transpose()?;
        // The counts come first, so that their memory is free again for the site tree.
        // That of the snarls can wait, since the tree needs them too.
        let mut stats = Stats::new(graph, ResultCount::default(), context);
        let (topology, snarls) = Topology::with_snarls(graph, context);
        stats.results[0] = ResultCount::new(&snarls.found);
        let tree = topology.sites_among(snarls.found, lengths, reference, false, context);
        let mut sites = Sites {
            pangenome: self,
            table: self.place(tree, &topology, context),
            topology,
            context,
        };

        let filter = Filter { region: region.clone(), ..Filter::default() };
        let Rows { is_shown, classes, .. } = sites.rows(&filter, &[Column::Class]);
        context.stage("shortlist");
        let has_lengths = graph.segments().all(|segment| lengths.of(segment).known().is_some());
        let unit = if has_lengths { Unit::Bases } else { Unit::Segments };
        let shortlist = Shortlist::new(
            &sites.table.sites,
            &is_shown,
            unit,
            Room::new(most, graph.segment_count()),
        );
        let followed = sites.without_broken(self.haplotype_paths(), |paths| {
            let traversals = Traversals::stored(sites.table.ends(), context);
            let tally = Tally::new(&shortlist.rows, classes.len(), path_index, reference, context);
            let keep = |path, crossed: &_| tally.add(path, crossed);
            let faults =
                sites.read_paths(paths, |paths| paths.find_crossings(&traversals, Some(&keep)))?;
            tally.genotypes.check()?;
            Ok(((traversals, tally), faults))
        })?;
        let (mut walks, tally) = followed.unzip();
        if let Some(walks) = &mut walks {
            walks.close()?;
            sites.table.alleles = walks.counts();
        }

        context.stage("outlines");
        let Sites { table, topology, .. } = &sites;
        let (rows, source) = (shortlist.choose(table), self.source(topology, table));
        let ((tracks, histograms), entries) = rayon::join(
            || {
                let tracks =
                    Tracks::new(table, &classes, topology, reference, lengths, unit, &rows);
                (tracks, Histograms::new(&table.sites, &classes, unit))
            },
            || Entry::all(&rows, source, reference, walks.as_ref().zip(tally), unit),
        );
        let entries = entries?;
        context.stage("sequences");
        let texts = match &self.segments_to_spell(&entries)[..] {
            [] => Texts::default(),
            segments => self.texts(segments, context)?,
        };
        Ok(Report {
            sites,
            classes,
            walks,
            stats,
            histograms,
            tracks,
            unit,
            region,
            entries,
            texts,
        })
    }

    /// In order.
    fn segments_to_spell(&self, entries: &[Entry]) -> Vec<Segment> {
        let drawn = entries.iter().flat_map(|entry| entry.outline.segments());
        let drawn = drawn.filter(|&segment| Labels::spells(self.lengths.of(segment)));
        let alleles = entries.iter().flat_map(|entry| &entry.alleles);
        let steps = alleles.filter_map(|allele| allele.spelled_steps()).flatten();
        let mut segments = Vec::from_iter(drawn.chain(steps.map(|step| step.segment())));
        segments.sort_unstable();
        segments.dedup();
        segments
    }

    fn haplotype_count(&self) -> u32 {
        let (numbers, mut all) = (number_haplotypes(&self.path_index), Haplotypes::default());
        let paths = self.selection.haplotypes(&self.path_index);
        paths.for_each(|(path, _)| all.insert(numbers[path as usize]));
        all.count()
    }
}

impl Report<'_> {
    /// Returns how many sites the page shows one by one.
    pub fn write(self, origin: &Origin, out: &mut (dyn Write + Send)) -> io::Result<usize> {
        let Sites { pangenome, topology, table, .. } = &self.sites;
        let Pangenome { graph, lengths, reference, .. } = pangenome;
        let (sites, classes, texts) = (&table.sites, &self.classes, &self.texts);
        let page = Page {
            origin,
            labels: Labels {
                graph,
                lengths,
                reference,
                sites,
                classes,
                texts,
                haplotype: "crossing haplotype",
            },
            source: pangenome.source(topology, table),
            table,
            walks: self.walks.as_ref(),
            stats: &self.stats,
            haplotypes: pangenome.haplotype_count(),
            histograms: &self.histograms,
            tracks: &self.tracks,
            unit: self.unit,
            region: self.region.as_ref(),
        };
        page.write(self.entries, out)
    }
}
