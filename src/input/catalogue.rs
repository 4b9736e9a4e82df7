//! Which paths a file has. The first reading notes this, so that the second knows what to keep.

use super::paths::{Heading, PathName};
use super::record::{PathLine, Record, tag};
use super::text::Place;
use crate::graph::NameIndex;

#[derive(Default)]
pub struct Catalogue {
    /// Whether there is a `P` or `W` line, even one that cannot be parsed.
    pub has_paths: bool,
    paths: Vec<Entry>,
    /// The first sample of the first `RS` tag.
    sample: Option<(Place, Vec<u8>)>,
}

struct Entry {
    name: PathName,
    first_step: Vec<u8>,
    place: Place,
}

impl Catalogue {
    pub fn note(&mut self, record: &Record, place: Place) {
        match *record {
            Record::Header(tags) if self.sample.is_none() => {
                self.sample = tag(tags, b"RS:Z:").map(|sample| (place, sample.to_vec()));
            }
            Record::Path(line) => {
                self.has_paths = true;
                self.paths.extend(Entry::new(line, place));
            }
            _ => {}
        }
    }

    pub fn join(parts: Vec<Catalogue>) -> Catalogue {
        let has_paths = parts.iter().any(|part| part.has_paths);
        let sample = parts.iter().filter_map(|part| part.sample.clone()).min();
        let mut paths: Vec<Entry> = parts.into_iter().flat_map(|part| part.paths).collect();
        paths.sort_by_key(|entry| entry.place);
        Catalogue { has_paths, paths, sample }
    }

    pub fn reference_sample(&self) -> Option<Vec<u8>> {
        self.sample.as_ref().map(|(_, sample)| sample.clone())
    }

    pub fn headings(&self, index: &NameIndex) -> Vec<Heading> {
        let heading = |Entry { name, first_step, place }: &Entry| {
            Some(Heading { name: name.clone(), first: index.find(first_step)?, place: *place })
        };
        self.paths.iter().filter_map(heading).collect()
    }
}

impl Entry {
    fn new(line: PathLine, place: Place) -> Option<Entry> {
        let (name, steps) = line.parse()?;
        Some(Entry { name, first_step: steps.first_name()?.to_vec(), place })
    }
}
