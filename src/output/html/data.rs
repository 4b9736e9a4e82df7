//! What the page says of the whole graph, as JSON. `scripts/data.js` is the other end.

use std::collections::BTreeSet;
use std::fmt::Write;

use hashbrown::{HashMap, HashSet};
use serde_json::{Value, json};

use super::{Page, words};
use crate::output::{stats, title};
use crate::view::report::{Bucket, Lane, Title, Track, Unit};

/// By their numbers, of the tracks that are drawn or that a site in the table lies on.
pub type TrackNames = HashMap<u32, String>;

/// JSON that cannot end the element around it, nor start a comment there.
pub fn embedded(value: &Value) -> String {
    value.to_string().replace('<', r"\u003c")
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
        let drawn =
            self.tracks.drawn().map(|(number, track)| self.track(track, &track_names[&number]));
        json!({
            "version": env!("CARGO_PKG_VERSION"),
            "reference": (!reference.subpaths.is_empty()).then(|| words::name(reference.origin.as_bytes())),
            "region": self.region.map(|region| words::name(title::of_region(region).as_bytes())),
            "haplotypes": self.haplotypes,
            "stats": stats::json(self.stats),
            "siteCount": self.table.sites.len(),
            "byClass": Value::from_iter(classes),
            "bySize": buckets(&histograms.sizes),
            "sizeUnit": unit_name(self.unit),
            "byDepth": buckets(&histograms.depths),
            "tracks": Value::from_iter(drawn),
            "trackCount": self.tracks.all.iter().filter(|track| track.start < track.end).count(),
        })
    }

    /// The page knows a track by its name, so no two are the same.
    pub(super) fn track_names(&self) -> TrackNames {
        let placed = self.tracks.places.values().map(|place| place.track);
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

    fn track(&self, track: &Track, name: &str) -> Value {
        let is_component = !track.is_contig();
        json!({
            "name": name,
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
