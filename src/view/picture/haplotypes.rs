//! Sets of haplotypes. A haplotype may have many paths, and counts once however often it passes.

use hashbrown::HashMap;

use crate::graph::paths::PathIndex;

/// The words of a bit set that are not empty, each after its index. So a set is small both where a
/// few haplotypes are everywhere, and where each of a million reads is in one place.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Haplotypes(Vec<(u32, u32)>);

impl Haplotypes {
    pub fn insert(&mut self, haplotype: u32) {
        self.add_word(haplotype / u32::BITS, 1 << (haplotype % u32::BITS));
    }

    pub fn add(&mut self, others: &Haplotypes) {
        if self.0.is_empty() {
            return self.clone_from(others);
        }
        others.0.iter().for_each(|&(index, word)| self.add_word(index, word));
    }

    fn add_word(&mut self, index: u32, word: u32) {
        match self.0.binary_search_by_key(&index, |&(index, _)| index) {
            Ok(at) => self.0[at].1 |= word,
            Err(at) => self.0.insert(at, (index, word)),
        }
    }

    pub fn count(&self) -> u32 {
        self.0.iter().map(|(_, word)| word.count_ones()).sum()
    }
}

/// For each path, the number of its haplotype.
pub fn number_haplotypes(path_index: &PathIndex) -> Vec<u32> {
    let mut numbers = HashMap::new();
    let numbered = path_index.paths.iter().map(|path| {
        let next = numbers.len() as u32;
        *numbers.entry(path.name.haplotype()).or_insert(next)
    });
    numbered.collect()
}
