//! The sites that the page shows one by one, in batches. The table needs a line of each at once.
//! Their details and their pictures are packed, and a batch is unpacked when one of them is opened.

use std::io::{self, Write};

use rayon::prelude::*;
use serde_json::{Value, json};

use super::data::{TrackNames, embedded, packed};
use super::{Page, words};
use crate::graph::{Segment, Side};
use crate::haplotypes::listing::ListedAllele;
use crate::output::svg::Svg;
use crate::output::title;
use crate::view::excerpt::Role;
use crate::view::report::{Entry, ShownAlleles, Sketch, TrackInterval};

const SITES_IN_BATCH: usize = 16;
/// Of a site in a repeat, the page has so many copies.
const MOST_PLACES: usize = 100;
/// The table has room for so many arms of a bubble.
const ARMS_IN_TABLE: usize = 3;

impl Page<'_> {
    /// Those that fit in so many bytes, a line each, and how many sites they have.
    pub(super) fn batches(
        &self,
        entries: Vec<Entry>,
        track_names: &TrackNames,
        mut room: usize,
    ) -> io::Result<(Vec<String>, usize)> {
        let (mut entries, mut kept, mut count) = (entries.into_iter(), Vec::new(), 0);
        while entries.len() > 0 {
            let wave = entries.by_ref().take(16 * SITES_IN_BATCH * rayon::current_num_threads());
            let batches =
                Vec::from_iter(wave).into_par_iter().chunks(SITES_IN_BATCH).with_max_len(1);
            let batches =
                batches.map(|entries| Ok((entries.len(), self.batch(entries, track_names)?)));
            for (sites, batch) in batches.collect::<io::Result<Vec<_>>>()? {
                if let Some(left) = room.checked_sub(batch.len() + 1) {
                    (room, count) = (left, count + sites);
                    kept.push(batch);
                }
            }
        }
        Ok((kept, count))
    }

    fn batch(&self, entries: Vec<Entry>, track_names: &TrackNames) -> io::Result<String> {
        let (mut reader, mut pictures) = (self.listing.reader(), Vec::new());
        let (mut sites, mut details) = (Vec::new(), Vec::new());
        for mut entry in entries {
            let alleles = ShownAlleles::new(entry.row, &mut reader)?;
            sites.push(self.table_row(&alleles, track_names));
            details.push(self.details(&entry, &alleles));
            if let Some(paths) = self.listing.crossings() {
                let crossings = reader.traversals(&alleles.site)?;
                entry.add_haplotypes(&crossings, self.source, &paths.traversals)?;
            }
            write!(pictures, "{}\0", self.picture(&entry))?;
        }
        let details = packed(&serde_json::to_vec(&details)?);
        Ok(embedded(&json!({"sites": sites, "details": details, "pictures": packed(&pictures)})))
    }

    fn id(&self, row: u32) -> Vec<u8> {
        title::id(self.source.site(row).ends, self.labels.graph.names())
    }

    fn relative(&self, row: u32) -> Value {
        let site = self.source.site(row);
        json!({
            "row": row,
            "id": words::text(&self.id(row)),
            "class": self.labels.class(row),
            "segments": site.segments,
            "bases": site.bases.known(),
        })
    }

    fn table_row(&self, shown: &ShownAlleles, track_names: &TrackNames) -> Value {
        let row = shown.site.row;
        let arms = shown.site.alleles.iter().filter(|allele| allele.haplotypes.is_none());
        let arm =
            |arm: &ListedAllele| json!({"length": arm.walk.length.known(), "depth": arm.depth});
        let places = Vec::from_iter(self.tracks.places_of(row).take(MOST_PLACES));
        let place = |place: &TrackInterval| json!({"track": track_names[&place.track], "start": place.start, "end": place.end});
        let mut site = self.relative(row);
        site["depth"] = self.source.site(row).depth.into();
        site["alleles"] = shown.count.into();
        site["arms"] = arms.take(ARMS_IN_TABLE).map(arm).collect();
        site["places"] = places.iter().map(place).collect();
        site["isBorrowed"] = places[0].is_borrowed.into();
        site["isOnContig"] = self.tracks.all[places[0].track as usize].is_contig().into();
        site
    }

    fn details(&self, entry: &Entry, shown: &ShownAlleles) -> Value {
        let site = self.source.site(entry.row);
        let drawn = entry.outline.sites().map(|row| (row.to_string(), words::text(&self.id(row))));
        Value::from_iter([
            ("argument", words::quoted(&self.id(entry.row)).into()),
            ("alleles", (0..shown.site.alleles.len()).map(|at| self.allele(shown, at)).collect()),
            ("hasMoreAlleles", shown.site.has_more.into()),
            ("hasReference", shown.site.has_reference.into()),
            ("parent", (site.depth > 0).then(|| self.relative(site.parent)).into()),
            ("children", entry.children.iter().map(|&child| self.relative(child)).collect()),
            ("childCount", entry.child_count.into()),
            ("drawn", Value::from_iter(drawn)),
        ])
    }

    fn picture(&self, entry: &Entry) -> String {
        let (row, site) = (entry.row, self.source.site(entry.row));
        let place = self.table.first_crossing(row).map(|at| {
            (&self.labels.reference.subpaths[at.subpath as usize].name[..], [at.start, at.end])
        });
        let title = title::of_site(site.ends, place, self.labels.graph.names());
        let is_end = |segment: Segment| site.ends.map(Side::segment).contains(&segment);
        let role = |segment| if is_end(segment) { Role::End } else { Role::Inside };
        Svg::new(&entry.outline, self.labels, &role, &title).to_string()
    }

    fn allele(&self, shown: &ShownAlleles, number: usize) -> Value {
        let allele = &shown.site.alleles[number];
        let carriers = shown.carriers[number].iter().map(|&carrier| {
            match self.listing.haplotypes()[carrier as usize] {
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
            ("text", self.sketch(shown.sketch(number, self.listing)).into()),
        ])
    }

    fn sketch(&self, sketch: Sketch) -> String {
        match sketch {
            Sketch::Bases(bases) => words::text(&bases),
            Sketch::Steps(steps, goes_on) => {
                let mut text = Vec::new();
                steps
                    .iter()
                    .for_each(|&step| self.labels.graph.names().write_step(step, &mut text));
                let [before, after] = goes_on.map(|does| if does { "…" } else { "" });
                format!("{before}{}{after}", words::name(&text))
            }
        }
    }
}
