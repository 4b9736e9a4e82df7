//! The sites that the page shows one by one, in batches. The table needs a line of each at once.
//! Their details and their pictures are packed, and a batch is unpacked when one of them is opened.

use std::io::{self, Write};

use rayon::prelude::*;
use serde_json::{Value, json};

use super::data::{embedded, packed};
use super::{Page, words};
use crate::graph::{Bases, Segment, Side};
use crate::haplotypes::listing::{ListedAllele, ListedSite};
use crate::output::svg::Svg;
use crate::output::title;
use crate::view::excerpt::Role;
use crate::view::report::{Entry, Report, TrackInterval};

const SITES_IN_BATCH: usize = 16;
/// Of a site in a repeat, the page has so many copies.
const MOST_PLACES: usize = 100;
/// The table has room for so many arms of a bubble.
const ARMS_IN_TABLE: usize = 3;
const MOST_ALLELES: usize = 2000;
/// A longer allele is shown as its walk, of which so many steps.
const LONGEST_SPELLED: Bases = Bases(40);
const MOST_STEPS: usize = 12;

impl Page<'_> {
    /// Those that fit in so many bytes, a line each, and how many sites they have.
    pub(super) fn batches(&self, entries: Vec<Entry>, room: usize) -> io::Result<(String, usize)> {
        let (mut entries, mut kept, mut count) = (entries.into_iter(), String::new(), 0);
        while entries.len() > 0 {
            let wave = entries.by_ref().take(16 * SITES_IN_BATCH * rayon::current_num_threads());
            let batches =
                Vec::from_iter(wave).into_par_iter().chunks(SITES_IN_BATCH).with_max_len(1);
            let batches = batches.map(|entries| Ok((entries.len(), self.batch(entries)?)));
            for (sites, batch) in batches.collect::<io::Result<Vec<_>>>()? {
                if kept.len() + batch.len() < room {
                    kept.extend([&batch, "\n"]);
                    count += sites;
                }
            }
        }
        Ok((kept, count))
    }

    fn batch(&self, entries: Vec<Entry>) -> io::Result<String> {
        let Report { source, listing, .. } = self.report;
        let (mut reader, mut pictures) = (listing.reader(), Vec::new());
        let (mut sites, mut details) = (Vec::new(), Vec::new());
        for mut entry in entries {
            let alleles = reader.alleles(entry.row)?;
            sites.push(self.table_row(&alleles));
            details.push(self.details(&entry, &alleles, &reader.carriers(&alleles)?));
            if let Some(paths) = listing.crossings() {
                let crossings = reader.traversals(&alleles)?;
                entry.add_haplotypes(&crossings, *source, &paths.traversals)?;
            }
            write!(pictures, "{}\0", self.picture(&entry))?;
        }
        let details = packed(&serde_json::to_vec(&details)?);
        Ok(embedded(&json!({"sites": sites, "details": details, "pictures": packed(&pictures)})))
    }

    fn id(&self, row: u32) -> Vec<u8> {
        title::id(self.report.source.site(row).ends, self.report.source.graph.names())
    }

    fn relative(&self, row: u32) -> Value {
        let site = self.report.source.site(row);
        json!({
            "row": row,
            "id": words::text(&self.id(row)),
            "class": self.labels.class(row),
            "segments": site.segments,
            "bases": site.bases.known(),
        })
    }

    fn table_row(&self, listed: &ListedSite) -> Value {
        let ListedSite { row, ref alleles, has_more, .. } = *listed;
        let arms = alleles.iter().filter(|allele| allele.haplotypes.is_none());
        let arm =
            |arm: &ListedAllele| json!({"length": arm.walk.length.known(), "depth": arm.depth});
        let places = &self.report.tracks.places[&row];
        let place = |place: &TrackInterval| json!({"track": self.track_names[&place.track], "start": place.start, "end": place.end});
        let mut site = self.relative(row);
        site["depth"] = self.report.source.site(row).depth.into();
        // There is no count where none or not all can be listed.
        site["alleles"] = Some(alleles.len()).filter(|&count| count > 0 && !has_more).into();
        site["arms"] = arms.take(ARMS_IN_TABLE).map(arm).collect();
        site["places"] = places.iter().take(MOST_PLACES).map(place).collect();
        site["isBorrowed"] = places[0].is_borrowed.into();
        site["isOnContig"] = self.report.tracks.all[places[0].track as usize].is_contig().into();
        site
    }

    fn details(&self, entry: &Entry, listed: &ListedSite, carriers: &[Vec<u32>]) -> Value {
        let site = self.report.source.site(entry.row);
        let drawn = entry.outline.sites().map(|row| (row.to_string(), words::text(&self.id(row))));
        let shown = listed.alleles.len().min(MOST_ALLELES);
        Value::from_iter([
            ("argument", words::quoted(&self.id(entry.row)).into()),
            ("alleles", (0..shown).map(|at| self.allele(listed, at, &carriers[at])).collect()),
            ("hasMoreAlleles", (listed.has_more || shown < listed.alleles.len()).into()),
            ("hasReference", listed.has_reference.into()),
            ("parent", (site.depth > 0).then(|| self.relative(site.parent)).into()),
            (
                "children",
                entry.children.largest.iter().map(|&child| self.relative(child)).collect(),
            ),
            ("childCount", entry.children.count.into()),
            ("drawn", Value::from_iter(drawn)),
        ])
    }

    fn picture(&self, entry: &Entry) -> String {
        let (source, site) = (self.report.source, self.report.source.site(entry.row));
        let place = source.table.first_crossing(entry.row).map(|at| {
            (&source.reference.subpaths[at.subpath as usize].name[..], [at.start, at.end])
        });
        let title = title::of_site(site.ends, place, source.graph.names());
        let is_end = |segment: Segment| site.ends.map(Side::segment).contains(&segment);
        let role = |segment| if is_end(segment) { Role::End } else { Role::Inside };
        Svg::new(&entry.outline, self.labels, &role, &title).to_string()
    }

    fn allele(&self, listed: &ListedSite, number: usize, carriers: &[u32]) -> Value {
        let allele = &listed.alleles[number];
        let carriers = carriers.iter().map(|&carrier| {
            match self.report.listing.haplotypes()[carrier as usize] {
                (sample, 0) => words::name(sample),
                (sample, haplotype) => format!("{}#{haplotype}", words::name(sample)),
            }
        });
        Value::from_iter([
            ("length", allele.walk.length.known().into()),
            ("copies", allele.copies.into()),
            ("inverted", allele.inverted.known().into()),
            ("depth", allele.depth.into()),
            ("carriers", Value::from_iter(carriers)),
            ("text", self.abridged(listed, number).into()),
        ])
    }

    /// An allele's bases, or some of its steps. Long walks mostly start alike, so one is shown from where
    /// it leaves that of allele 0.
    fn abridged(&self, listed: &ListedSite, number: usize) -> String {
        let Report { source, listing, .. } = self.report;
        let [zero, allele] = [0, number].map(|number| &listed.alleles[number].walk);
        if allele.length <= LONGEST_SPELLED
            && let Some(bases) = allele.bases(listing.sequences, listing.graph.lengths)
        {
            return words::text(&bases);
        }
        let steps = allele.inner_steps();
        let shared = steps.iter().zip(zero.inner_steps()).take_while(|(a, b)| a == b).count();
        let start =
            if number == 0 || steps.len() <= MOST_STEPS { 0 } else { shared.saturating_sub(1) };
        let (end, mut text) = (steps.len().min(start + MOST_STEPS), Vec::new());
        source.graph.names().write_walk(&steps[start..end], &mut text);
        let [before, after] =
            [start > 0, end < steps.len()].map(|more| if more { "…" } else { "" });
        format!("{before}{}{after}", words::name(&text))
    }
}
