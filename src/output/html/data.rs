//! What the page says of the whole graph, as JSON. `scripts/data.js` is the other end.

use std::collections::BTreeSet;
use std::fmt::Write;

use base64::prelude::{BASE64_STANDARD, Engine};
use hashbrown::{HashMap, HashSet};
use libdeflater::{CompressionLvl, Compressor};
use serde_json::{Value, json};

use super::{Page, words};
use crate::output::stats;
use crate::view::report::{Bucket, Index, Lane, Title, Track, Unit};

/// An index that is longer when packed, as only one of vast numbers is, is left out.
const MOST_INDEX_BYTES: usize = 2_500_000;

/// By their numbers, of the tracks that are drawn or that a site in the table lies on.
pub type TrackNames = HashMap<u32, String>;

/// JSON that cannot end the element around it, nor start a comment there.
pub fn embedded(value: &Value) -> String {
    value.to_string().replace('<', r"\u003c")
}

/// As gzip, as base 64.
pub fn packed(text: &[u8]) -> String {
    let mut compressor = Compressor::new(CompressionLvl::new(2).expect("that is a level"));
    let mut gzip = vec![0; compressor.gzip_compress_bound(text.len())];
    let length = compressor.gzip_compress(text, &mut gzip).expect("it has room for the worst");
    BASE64_STANDARD.encode(&gzip[..length])
}

impl Page<'_> {
    pub(super) fn summary(&self, track_names: &TrackNames) -> Value {
        let (reference, histograms) = (self.labels.reference, self.histograms);
        let buckets = |all: &[Bucket]| -> Value {
            all.iter()
                .map(|Bucket { from, to, count }| json!({"from": from, "to": to, "count": count}))
                .collect()
        };
        let classes =
            histograms.classes.iter().map(|(name, count)| json!({"name": name, "count": count}));
        let drawn = self
            .tracks
            .drawn()
            .map(|(number, track)| self.track(number, track, &track_names[&number]));
        json!({
            "version": env!("CARGO_PKG_VERSION"),
            "reference": (!reference.subpaths.is_empty()).then(|| words::name(reference.origin.as_bytes())),
            "region": self.region(track_names),
            "graph": words::quoted(&self.origin.graph),
            "options": Value::from_iter(self.origin.options.iter().map(|word| words::quoted(word))),
            "haplotypes": self.listing.haplotypes().len(),
            "stats": stats::json(self.stats),
            "siteCount": self.table.sites.len(),
            "byClass": Value::from_iter(classes),
            "bySize": buckets(&histograms.sizes),
            "sizeUnit": unit_name(self.unit),
            "byDepth": buckets(&histograms.depths),
            "tracks": Value::from_iter(drawn),
            "trackCount": self.tracks.all.iter().filter(|track| track.start < track.end).count(),
            "index": self.tracks.index.as_ref().and_then(|index| self.index(index)),
        })
    }

    fn region(&self, track_names: &TrackNames) -> Option<Value> {
        let (region, number) = self.region.zip(self.tracks.region_track)?;
        let track = &self.tracks.all[number as usize];
        let end = if region.end > track.start { region.end.min(track.end) } else { region.end };
        let start = if track.start < end { region.start.max(track.start) } else { region.start };
        Some(json!({"track": track_names.get(&number)?, "start": start, "end": end}))
    }

    /// A line for each place: its track, how far it starts after the one before, and its length. A
    /// site's first line goes on with what the filters ask of it.
    fn index(&self, index: &Index) -> Option<Value> {
        let (mut lines, mut last_row, mut last_start) = (String::new(), None, 0);
        for &(row, place) in &index.places {
            let shift = i128::from(place.start) - i128::from(last_start);
            let (comma, length) = (last_row.map_or("", |_| ","), place.end - place.start);
            write!(lines, "{comma}[{},{shift},{length}", place.track).expect("a string takes all");
            if last_row != Some(row) {
                let (site, class) = (self.source.site(row), self.labels.class(row));
                let (bases, borrowed) = (json!(site.bases.known()), u8::from(place.is_borrowed));
                write!(lines, ",\"{class}\",{},{bases},{borrowed}", site.depth)
                    .expect("a string takes all");
            }
            lines.push(']');
            (last_row, last_start) = (Some(row), place.start);
        }
        let packed = packed(format!("[{lines}]").as_bytes());
        let scope = if index.is_of_region { "region" } else { "graph" };
        (packed.len() <= MOST_INDEX_BYTES).then(|| json!({"scope": scope, "packed": packed}))
    }

    /// The page knows a track by its name, so no two are the same.
    pub(super) fn track_names(&self) -> TrackNames {
        let placed = self.tracks.in_focus();
        let numbers =
            BTreeSet::from_iter(self.tracks.drawn().map(|(number, _)| number).chain(placed));
        let mut taken = HashSet::new();
        let unique = |number: u32| {
            let mut name = match self.tracks.all[number as usize].title {
                Title::Contig(subpath) => {
                    words::name(&self.labels.reference.subpaths[subpath].name)
                }
                Title::Component(segment) => {
                    format!("component of {}", words::name(&self.labels.graph.name(segment)))
                }
            };
            while !taken.insert(name.clone()) {
                name += &format!(" ({})", number + 1);
            }
            (number, name)
        };
        numbers.into_iter().map(unique).collect()
    }

    fn track(&self, number: u32, track: &Track, name: &str) -> Value {
        let argument = match track.title {
            Title::Contig(subpath) => {
                words::argument(&self.labels.reference.subpaths[subpath].name)
            }
            Title::Component(_) => String::new(),
        };
        let is_component = !track.is_contig();
        json!({
            "number": number,
            "name": name,
            "argument": argument,
            "isComponent": is_component,
            "unit": unit_name(if is_component { self.unit } else { Unit::Bases }),
            "start": track.start,
            "end": track.end,
            "sites": track.sites,
            "binWidth": track.bin_width,
            "bins": {
                "small": bins(track, Lane::Small),
                "large": bins(track, Lane::Large),
                "tangled": bins(track, Lane::Tangled),
            },
        })
    }
}

fn unit_name(unit: Unit) -> &'static str {
    match unit {
        Unit::Bases => "bp",
        Unit::Segments => "segments",
    }
}

/// For each bin with a site: how far it lies after the one before, and its count. As text, that
/// takes far less memory than as a [`Value`].
fn bins(track: &Track, lane: Lane) -> String {
    let (mut text, mut last) = (String::new(), 0);
    for (bin, counts) in (track.start / track.bin_width..).zip(&track.bins) {
        let count = counts[lane as usize];
        if count > 0 {
            write!(text, "{} {count} ", bin - last).expect("a string takes all");
            last = bin;
        }
    }
    text
}
