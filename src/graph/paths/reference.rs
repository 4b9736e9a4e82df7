//! The reference: the only paths that are held in memory.

use hashbrown::HashMap;

use super::Subpath;
use crate::graph::{Bases, Lengths};

#[derive(Default)]
pub struct Reference {
    /// Those of one name stand together, in the order of their starts.
    pub subpaths: Vec<Subpath>,
    /// The paths that only stand in, in components that the chosen ones do not visit.
    pub stand_ins: Vec<u32>,
    /// Which it is and why, in words.
    pub origin: String,
}

impl Reference {
    /// Names stay in the order in which they first come.
    pub fn new(mut subpaths: Vec<Subpath>, stand_ins: Vec<u32>, origin: String) -> Reference {
        let mut ranks: HashMap<Vec<u8>, usize> = HashMap::new();
        for subpath in &subpaths {
            let next = ranks.len();
            ranks.entry_ref(&subpath.name[..]).or_insert(next);
        }
        subpaths.sort_by_cached_key(|subpath| (ranks[&subpath.name], subpath.start));
        Reference { subpaths, stand_ins, origin }
    }

    fn sequences(&self) -> impl Iterator<Item = &[Subpath]> {
        self.subpaths.chunk_by(|a, b| a.name == b.name)
    }

    pub fn names(&self) -> impl Iterator<Item = &[u8]> {
        self.sequences().map(|subpaths| &subpaths[0].name[..])
    }

    /// Each name with the furthest end of its subpaths.
    pub fn contigs(&self, lengths: &Lengths) -> Vec<(&[u8], Bases)> {
        let end = |subpaths: &[Subpath]| subpaths.iter().map(|subpath| subpath.end(lengths)).max();
        self.names().zip(self.sequences().map(|all| end(all).unwrap_or_default())).collect()
    }

    /// The subpaths that start before an earlier one of their name has ended.
    pub fn overlapping(&self, lengths: &Lengths) -> Vec<&Subpath> {
        let mut found = Vec::new();
        for subpaths in self.sequences().filter(|subpaths| subpaths.len() > 1) {
            let mut furthest = 0;
            for subpath in subpaths {
                found.extend((subpath.start.0 < furthest).then_some(subpath));
                furthest = furthest.max(subpath.end(lengths).known().unwrap_or(0));
            }
        }
        found
    }
}
