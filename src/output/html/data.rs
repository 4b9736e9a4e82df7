//! What the page says of the whole graph, as JSON. `scripts/data.js` is the other end.

use std::collections::BTreeSet;
use std::fmt::Write;

use base64::prelude::{BASE64_STANDARD, Engine};
use hashbrown::{HashMap, HashSet};
use libdeflater::{CompressionLvl, Compressor};
use serde_json::{Value, json};

use super::{Invocation, Page, words};
use crate::output::stats;
use crate::view::report::{Bin, Category, PlaceIndex, Report, Title, Track, Unit};

/// An index that is longer when packed, as only one of vast numbers is, is left out.
const MOST_INDEX_BYTES: usize = 2_500_000;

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
    pub(super) fn summary(&self, invocation: &Invocation) -> Value {
        let Report { source, listing, stats, histograms, tracks, unit, .. } = self.report;
        let reference = source.reference;
        let buckets = |all: &[Bin]| -> Value {
            all.iter()
                .map(|Bin { from, to, count }| json!({"from": from, "to": to, "count": count}))
                .collect()
        };
        let classes =
            histograms.classes.iter().map(|(name, count)| json!({"name": name, "count": count}));
        let drawn = tracks.drawn().map(|(number, track)| self.track(number, track));
        json!({
            "version": env!("CARGO_PKG_VERSION"),
            "reference": (!reference.subpaths.is_empty()).then(|| words::name(reference.origin.as_bytes())),
            "region": self.region(),
            "graph": words::quoted(&invocation.graph),
            "options": Value::from_iter(invocation.options.iter().map(|word| words::quoted(word))),
            "haplotypes": listing.haplotypes().len(),
            "stats": stats::json(stats),
            "siteCount": source.table.sites.len(),
            "byClass": Value::from_iter(classes),
            "bySize": buckets(&histograms.sizes),
            "sizeUnit": unit_name(*unit),
            "byDepth": buckets(&histograms.depths),
            "tracks": Value::from_iter(drawn),
            "trackCount": tracks.all.iter().filter(|track| track.start < track.end).count(),
            "index": tracks.index.as_ref().and_then(|index| self.index(index)),
        })
    }

    fn region(&self) -> Option<Value> {
        let (region, number) = self.report.region.as_ref().zip(self.report.tracks.region_track)?;
        let track = &self.report.tracks.all[number as usize];
        let end = if region.end > track.start { region.end.min(track.end) } else { region.end };
        let start = if track.start < end { region.start.max(track.start) } else { region.start };
        Some(json!({"track": self.track_names.get(&number)?, "start": start, "end": end}))
    }

    /// A line for each place: its track, how far it starts after the one before, and its length. A
    /// site's first line goes on with what the filters ask of it.
    fn index(&self, index: &PlaceIndex) -> Option<Value> {
        let (mut lines, mut last_row, mut last_start) = (String::new(), None, 0);
        for &(row, place) in &index.places {
            let shift = i128::from(place.start) - i128::from(last_start);
            let (comma, length) = (last_row.map_or("", |_| ","), place.end - place.start);
            write!(lines, "{comma}[{},{shift},{length}", place.track).expect("a string takes all");
            if last_row != Some(row) {
                let (site, class) = (self.report.source.site(row), self.labels.class(row));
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

    fn track(&self, number: u32, track: &Track) -> Value {
        let argument = match track.title {
            Title::Contig(subpath) => {
                words::argument(&self.report.source.reference.subpaths[subpath].name)
            }
            Title::Component(_) => String::new(),
        };
        let is_component = !track.is_contig();
        json!({
            "number": number,
            "name": self.track_names[&number],
            "argument": argument,
            "isComponent": is_component,
            "unit": unit_name(if is_component { self.report.unit } else { Unit::Bases }),
            "start": track.start,
            "end": track.end,
            "sites": track.sites,
            "binWidth": track.bin_width,
            "bins": {
                "small": bins(track, Category::Small),
                "large": bins(track, Category::Large),
                "tangled": bins(track, Category::Tangled),
            },
        })
    }
}

/// The page knows a track by its name, so no two are the same.
pub(super) fn track_names(Report { source, tracks, .. }: &Report) -> HashMap<u32, String> {
    let placed = tracks.places.values().flatten().map(|place| place.track);
    let numbers = BTreeSet::from_iter(tracks.drawn().map(|(number, _)| number).chain(placed));
    let mut taken = HashSet::new();
    let unique = |number: u32| {
        let mut name = match tracks.all[number as usize].title {
            Title::Contig(subpath) => words::name(&source.reference.subpaths[subpath].name),
            Title::Component(segment) => {
                format!("component of {}", words::name(&source.graph.name(segment)))
            }
        };
        while !taken.insert(name.clone()) {
            name += &format!(" ({})", number + 1);
        }
        (number, name)
    };
    numbers.into_iter().map(unique).collect()
}

fn unit_name(unit: Unit) -> &'static str {
    match unit {
        Unit::Bases => "bp",
        Unit::Segments => "segments",
    }
}

/// For each bin with a site: how far it lies after the one before, and its count. As text, that
/// takes far less memory than as a [`Value`].
fn bins(track: &Track, category: Category) -> String {
    let (mut text, mut last) = (String::new(), 0);
    for (bin, counts) in (track.start / track.bin_width..).zip(&track.bins) {
        let count = counts[category as usize];
        if count > 0 {
            write!(text, "{} {count} ", bin - last).expect("a string takes all");
            last = bin;
        }
    }
    text
}
