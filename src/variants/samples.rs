//! The samples of a VCF, and the haplotype that each path counts for.

use std::collections::BTreeMap;
use std::ops::Range;

use hashbrown::{HashMap, HashSet};

use super::VcfError;
use crate::graph::paths::{PathIndex, PathName, Reference, Subpath};
use crate::support::{NONE, Quoted, listed};

const HIGHEST_NUMBER: u64 = 255;

pub struct Columns {
    /// Each name with its haplotypes, which are numbered through all samples.
    pub samples: Vec<(Vec<u8>, Range<usize>)>,
    /// For each path of the path index, its haplotype or [`NONE`].
    pub of_path: Vec<u32>,
}

/// What one sample's paths say of it.
struct Haplotypes {
    least: u64,
    /// The number, and a path that has it.
    highest: (u64, u32),
    has_column: bool,
}

impl Columns {
    /// With no samples `asked` for, they are those with a haplotype that is not in the reference.
    pub fn new(
        path_index: &PathIndex,
        paths: &[u32],
        reference: &Reference,
        asked: &[Vec<u8>],
    ) -> Result<Columns, VcfError> {
        let name = |path: u32| &path_index.entry(path).name;
        let owners = owners(path_index, reference);
        let mut all: BTreeMap<&[u8], Haplotypes> = BTreeMap::new();
        for &path in paths {
            let (sample, number) = name(path).haplotype();
            let first = Haplotypes { least: 1, highest: (number, path), has_column: false };
            let found = all.entry(sample).or_insert(first);
            found.least = found.least.min(number);
            found.highest = found.highest.max((number, path));
            found.has_column |= !owners.contains(&(sample, number));
        }
        let chosen: Vec<&[u8]> = match asked {
            [] => all.keys().copied().filter(|sample| all[sample].has_column).collect(),
            _ => asked.iter().map(|sample| &sample[..]).collect(),
        };
        if chosen.is_empty() {
            return Err(VcfError::NoHaplotypes);
        }

        let (mut samples, mut firsts, mut count) = (Vec::new(), HashMap::new(), 0);
        for sample in chosen {
            let Some(&Haplotypes { least, highest: (highest, path), .. }) = all.get(sample) else {
                let others = path_index.paths.iter().map(|path| path.name.sample());
                let others = listed(others.collect::<std::collections::BTreeSet<_>>(), sample);
                return Err(VcfError::NoSample(Quoted::new(sample), others.unwrap_or_default()));
            };
            if highest > HIGHEST_NUMBER {
                return Err(VcfError::Ploidy(Quoted::new(name(path).written()), highest));
            }
            if firsts.insert(sample, (count, least)).is_some() {
                return Err(VcfError::SampleTwice(Quoted::new(sample)));
            }
            let first =
                std::mem::replace(&mut count, firsts[sample].0 + (highest + 1 - least) as usize);
            samples.push((sample.to_vec(), first..count));
        }
        let mut of_path = vec![NONE; path_index.paths.len()];
        for &path in paths {
            let (sample, number) = name(path).haplotype();
            if let Some(&(first, least)) = firsts.get(sample) {
                of_path[path as usize] = first as u32 + (number - least) as u32;
            }
        }
        Ok(Columns { samples, of_path })
    }

    pub fn haplotype_count(&self) -> usize {
        self.samples.last().map_or(0, |(_, haplotypes)| haplotypes.end)
    }

    pub fn sample_of(&self, haplotype: u32) -> usize {
        self.samples.partition_point(|(_, haplotypes)| haplotypes.end <= haplotype as usize)
    }
}

/// The haplotypes that are in the reference.
fn owners<'a>(path_index: &'a PathIndex, reference: &'a Reference) -> HashSet<(&'a [u8], u64)> {
    let stand_ins: HashSet<u32> = reference.stand_ins.iter().copied().collect();
    let owner = |subpath: &'a Subpath| match subpath.path {
        Some(path) => (!stand_ins.contains(&path)).then(|| path_index.entry(path).name.haplotype()),
        None => {
            let (sample, number, _) = PathName::split(&subpath.name);
            Some((sample, number))
        }
    };
    reference.subpaths.iter().filter_map(owner).collect()
}
