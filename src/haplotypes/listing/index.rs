//! The haplotypes that can carry an allele. Unlike a VCF's columns, they include the reference.

use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};

use crate::graph::paths::{PathIndex, PathName, Reference, Subpath};
use crate::support::NONE;

/// A sample, and the number of one of its haplotypes.
pub type HaplotypeName<'a> = (&'a [u8], u64);

pub struct HaplotypeIndex<'a> {
    /// In the order of a VCF's columns, which numbers the alleles. Those that have no column come last.
    pub haplotypes: Vec<HaplotypeName<'a>>,
    /// For each path of the path index, its haplotype or [`NONE`].
    pub of_path: Vec<u32>,
    /// The same for each subpath of the reference.
    pub of_reference: Vec<u32>,
}

impl<'a> HaplotypeIndex<'a> {
    pub fn new(path_index: &'a PathIndex, paths: &[u32], reference: &'a Reference) -> Self {
        let of_path = |path: u32| path_index.entry(path).name.haplotype();
        let of_subpath = |subpath: &'a Subpath| {
            let (sample, number, _) = PathName::split(&subpath.name);
            subpath.path.map_or((sample, number), of_path)
        };
        let mut all: BTreeSet<HaplotypeName> = paths.iter().map(|&path| of_path(path)).collect();
        let others = all.iter().filter(|&&haplotype| !reference.has_haplotype(haplotype));
        let columns: HashSet<&[u8]> = others.map(|&(sample, _)| sample).collect();
        let has_column = |(sample, number): HaplotypeName| {
            columns.contains(sample) && !(number == 0 && reference.has_haplotype((sample, 0)))
        };
        all.extend(reference.subpaths.iter().map(of_subpath));
        let mut haplotypes = Vec::from_iter(all);
        haplotypes.sort_by_key(|&haplotype| !has_column(haplotype));

        let numbers: HashMap<HaplotypeName, u32> = haplotypes.iter().copied().zip(0..).collect();
        let mut numbered = vec![NONE; path_index.paths.len()];
        for &path in paths {
            numbered[path as usize] = numbers[&of_path(path)];
        }
        let of_reference = reference.subpaths.iter().map(|subpath| numbers[&of_subpath(subpath)]);
        HaplotypeIndex { of_reference: of_reference.collect(), of_path: numbered, haplotypes }
    }
}
