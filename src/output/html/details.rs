//! The sites that the page shows one by one, in batches. The table needs a line of each at once.
//! Their pictures and alleles are compressed, and a batch is unpacked when one of them is opened.
//! It holds each site's JSON and then its SVG, with a zero byte after either.

use std::io::{self, Write};

use base64::prelude::{BASE64_STANDARD, Engine};
use libdeflater::{CompressionLvl, Compressor};
use rayon::prelude::*;
use serde_json::{Value, json};

use super::data::{TrackNames, embedded};
use super::{Page, words};
use crate::graph::{Bases, Segment, Side, Sign, reverse_complement};
use crate::output::svg::Svg;
use crate::output::title;
use crate::view::excerpt::Role;
use crate::view::report::{Allele, Entry};

const SITES_IN_BATCH: usize = 16;
/// A longer allele is shown as its walk.
const LONGEST_SPELLED: Bases = Bases(40);

impl Allele {
    /// The steps whose sequences the page needs.
    pub fn spelled_steps(&self) -> Option<&[Side]> {
        (self.is_whole && self.bases <= LONGEST_SPELLED).then_some(&self.steps)
    }
}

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
        let sites =
            Value::from_iter(entries.iter().map(|entry| self.listing(entry.row, track_names)));
        let mut text = Vec::new();
        for entry in entries {
            serde_json::to_writer(&mut text, &self.details(&entry))?;
            write!(text, "\0{}\0", self.picture(entry)?)?;
        }
        let mut compressor = Compressor::new(CompressionLvl::new(2).expect("that is a level"));
        let mut packed = vec![0; compressor.gzip_compress_bound(text.len())];
        let length = compressor.gzip_compress(&text, &mut packed).map_err(io::Error::other)?;
        Ok(embedded(&json!({"sites": sites, "packed": BASE64_STANDARD.encode(&packed[..length])})))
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

    fn listing(&self, row: u32, track_names: &TrackNames) -> Value {
        let (mut site, place) = (self.relative(row), self.tracks.places[&row]);
        site["depth"] = self.source.site(row).depth.into();
        site["alleles"] = self.table.alleles.get(row as usize).copied().into();
        site["track"] = track_names[&place.track].as_str().into();
        site["start"] = place.start.into();
        site["end"] = place.end.into();
        site["isBorrowed"] = place.is_borrowed.into();
        site["isOnContig"] = self.tracks.all[place.track as usize].is_contig().into();
        site
    }

    fn details(&self, entry: &Entry) -> Value {
        let site = self.source.site(entry.row);
        let ([before, after], id) = (&self.origin.command, self.id(entry.row));
        let command = before.iter().chain([&id]).chain(after).map(|word| words::quoted(word));
        Value::from_iter([
            ("command", Vec::from_iter(command).join(" ").into()),
            ("alleles", entry.alleles.iter().map(|allele| self.allele(allele)).collect()),
            ("parent", (site.depth > 0).then(|| self.relative(site.parent)).into()),
            ("children", entry.children.iter().map(|&child| self.relative(child)).collect()),
            ("childCount", entry.child_count.into()),
            ("walks", json!(site.walks.known())),
        ])
    }

    fn picture(&self, entry: Entry) -> io::Result<String> {
        let (row, site) = (entry.row, self.source.site(entry.row));
        let place = self.table.first_crossing(row).map(|at| {
            (&self.labels.reference.subpaths[at.subpath as usize].name[..], [at.start, at.end])
        });
        let title = title::of_site(site.ends, place, self.labels.graph.names());
        let is_end = |segment: Segment| site.ends.map(Side::segment).contains(&segment);
        let role = |segment| if is_end(segment) { Role::End } else { Role::Inside };
        let outline = entry.into_picture(self.source, self.walks)?;
        Ok(Svg::new(&outline, self.labels, &role, &title).to_string())
    }

    fn allele(&self, allele: &Allele) -> Value {
        let walk = || {
            let mut text = Vec::new();
            allele
                .steps
                .iter()
                .for_each(|&step| self.labels.graph.names().write_step(step, &mut text));
            words::name(&text) + if allele.is_whole { "" } else { "…" }
        };
        json!({
            "bases": allele.bases.known(),
            "haplotypes": allele.haplotypes,
            "isReference": allele.is_reference,
            "text": self.sequence(allele).unwrap_or_else(walk),
        })
    }

    /// Unless it is long, or its segments overlap.
    fn sequence(&self, allele: &Allele) -> Option<String> {
        let mut bases = Vec::new();
        for step in allele.spelled_steps()? {
            match (self.labels.sequence(step.segment())?, step.sign()) {
                (sequence, Sign::Plus) => bases.extend(sequence),
                (sequence, Sign::Minus) => bases.extend(reverse_complement(sequence)),
            }
        }
        (Bases(bases.len() as u64) == allele.bases).then(|| words::text(&bases))
    }
}
