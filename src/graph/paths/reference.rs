//! The reference: the only paths that are held in memory.

use hashbrown::{HashMap, HashSet};

use super::{Junction, PathName, Subpath};
use crate::graph::{Bases, Lengths};

#[derive(Default)]
pub struct Reference {
    /// Those of one name stand together, in the order of their starts.
    pub subpaths: Vec<Subpath>,
    /// The haplotypes that it is made of, each a sample and a number, sorted. A path that only stands
    /// in, in a component that the chosen ones do not visit, adds none.
    pub haplotypes: Vec<(Vec<u8>, u64)>,
    /// In order, the paths that are its rGFA sequences under other names.
    pub twins: Vec<u32>,
    /// Which it is and why, in words.
    pub origin: String,
}

impl Reference {
    /// Names stay in the order in which they first come.
    pub fn new(
        mut subpaths: Vec<Subpath>,
        mut haplotypes: Vec<(Vec<u8>, u64)>,
        origin: String,
    ) -> Reference {
        let mut ranks: HashMap<Vec<u8>, usize> = HashMap::new();
        for subpath in &subpaths {
            let next = ranks.len();
            ranks.entry_ref(&subpath.name[..]).or_insert(next);
        }
        subpaths.sort_by_cached_key(|subpath| (ranks[&subpath.name], subpath.start));
        haplotypes.sort_unstable();
        haplotypes.dedup();
        Reference { subpaths, haplotypes, twins: Vec::new(), origin }
    }

    pub fn has_haplotype(&self, haplotype: (&[u8], u64)) -> bool {
        let found = self
            .haplotypes
            .binary_search_by(|(sample, number)| (&sample[..], *number).cmp(&haplotype));
        found.is_ok()
    }

    /// Whether all its sequences are named for one haplotype of one sample.
    pub fn is_one_haplotype(&self) -> bool {
        let haplotypes = self.names().map(|name| {
            let (sample, number, _) = PathName::split(name);
            (sample, number, PathName::haplotype_word(name))
        });
        haplotypes.collect::<HashSet<_>>().len() == 1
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

    /// A subpath that gives a second base to some place: it overlaps another, or jumps back.
    pub fn doubled(&self, lengths: &Lengths) -> Option<&Subpath> {
        let jumps_back = |subpath: &&Subpath| {
            subpath.junctions.iter().any(|(_, junction)| matches!(junction, Junction::Jump(..0)))
        };
        self.overlapping(lengths).pop().or_else(|| self.subpaths.iter().find(jumps_back))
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
