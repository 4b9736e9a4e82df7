//! The samples of a VCF, and the haplotype that each path counts for.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use hashbrown::{HashMap, HashSet};
use itertools::Itertools;

use super::VcfError;
use crate::graph::paths::{PathIndex, Reference};
use crate::support::{NONE, Quoted, listed};

const HIGHEST_NUMBER: u64 = 255;

/// What the user has asked of the columns.
#[derive(Clone, Debug, Default)]
pub struct SampleChoice {
    /// With none, the samples are those with a haplotype that is not in the reference.
    pub names: Vec<Vec<u8>>,
    /// Whether a name that the graph lacks gets a column with no calls, and is no error.
    pub allows_absent: bool,
    /// How many places every genotype has.
    pub ploidy: Option<u8>,
}

/// The samples, and the *places* of their genotypes: `0|1` has two.
pub struct Columns {
    /// Each name with its range in `places`.
    pub samples: Vec<(Vec<u8>, Range<usize>)>,
    /// For each place, its haplotype or [`NONE`]. A haplotype's number is that of its first place.
    pub places: Vec<u32>,
    /// For each path of the path index, its haplotype or [`NONE`].
    pub of_path: Vec<u32>,
}

/// The numbers that one sample's haplotypes have in their names, each with a path that has it.
type Numbered = BTreeMap<u64, u32>;

impl Columns {
    pub fn new(
        path_index: &PathIndex,
        paths: &[u32],
        reference: &Reference,
        choice: &SampleChoice,
    ) -> Result<Columns, VcfError> {
        let name = |path: u32| &path_index.entry(path).name;
        let mut all: BTreeMap<&[u8], Numbered> = BTreeMap::new();
        for &path in paths {
            let (sample, number) = name(path).haplotype();
            all.entry(sample).or_default().insert(number, path);
        }
        let chosen = choice.among(&all, reference)?;

        let (mut samples, mut places, mut haplotypes) = (Vec::new(), Vec::new(), HashMap::new());
        for sample in chosen {
            let mut numbered = match all.remove(sample) {
                Some(numbered) => numbered,
                None if choice.allows_absent => Numbered::new(),
                None => return Err(no_sample(sample, path_index)),
            };
            if let Some((&number, &path)) = numbered.range(HIGHEST_NUMBER + 1..).next_back() {
                return Err(VcfError::Ploidy(Quoted::new(name(path).written()), number));
            }
            // A primary assembly is made of the sample's other haplotypes, and is no further one.
            if numbered.len() > 1 && reference.has_haplotype((sample, 0)) {
                numbered.remove(&0);
            }
            let first = places.len();
            for number in choice.places_of(sample, &numbered)? {
                let next = places.len() as u32;
                let haplotype = |number| *haplotypes.entry((sample, number)).or_insert(next);
                places.push(number.map_or(NONE, haplotype));
            }
            samples.push((sample.to_vec(), first..places.len()));
        }
        let mut of_path = vec![NONE; path_index.paths.len()];
        for &path in paths {
            if let Some(&haplotype) = haplotypes.get(&name(path).haplotype()) {
                of_path[path as usize] = haplotype;
            }
        }
        Ok(Columns { samples, places, of_path })
    }

    /// Fails if two samples have one name once `spell` has made those fit for the output.
    pub fn require_distinct(&self, spell: impl Fn(&[u8]) -> Vec<u8>) -> Result<(), VcfError> {
        let twice = self.samples.iter().map(|(name, _)| spell(name)).duplicates().next();
        twice.map_or(Ok(()), |name| Err(VcfError::SameSample(Quoted(name))))
    }

    /// For each path, where its haplotype stands among all samples' genotypes.
    pub fn places_of_paths(&self) -> Vec<Range<u32>> {
        let places = |&haplotype: &u32| {
            let onward = self.places.get(haplotype as usize..).unwrap_or_default();
            haplotype..haplotype + onward.iter().take_while(|&&own| own == haplotype).count() as u32
        };
        self.of_path.iter().map(places).collect()
    }

    /// Whether a haplotype stands at this place, and at no earlier one.
    pub fn is_first(&self, place: u32) -> bool {
        self.places[place as usize] == place
    }

    /// Every haplotype's number is below this.
    pub fn place_count(&self) -> usize {
        self.places.len()
    }

    pub fn sample_of(&self, haplotype: u32) -> usize {
        self.samples.partition_point(|(_, places)| places.end <= haplotype as usize)
    }

    /// The samples that were asked for and have no path.
    pub fn absent_samples(&self) -> impl Iterator<Item = &[u8]> {
        let is_absent = |places: &Range<usize>| places.clone().all(|at| self.places[at] == NONE);
        self.samples.iter().filter(move |(_, places)| is_absent(places)).map(|(name, _)| &name[..])
    }
}

impl SampleChoice {
    /// The samples that have a column, in order.
    fn among<'a>(
        &'a self,
        all: &BTreeMap<&'a [u8], Numbered>,
        reference: &Reference,
    ) -> Result<Vec<&'a [u8]>, VcfError> {
        let mut seen = HashSet::new();
        if let Some(twice) = self.names.iter().find(|&name| !seen.insert(name)) {
            return Err(VcfError::SampleTwice(Quoted::new(twice)));
        }
        if !self.names.is_empty() {
            return Ok(self.names.iter().map(|name| &name[..]).collect());
        }
        let has_column = |sample: &&[u8]| {
            all[sample].keys().any(|&number| !reference.has_haplotype((sample, number)))
        };
        let chosen: Vec<&[u8]> = all.keys().copied().filter(has_column).collect();
        if chosen.is_empty() { Err(VcfError::NoHaplotypes) } else { Ok(chosen) }
    }

    /// For each place of a sample's genotype, the number of the haplotype that stands there.
    fn places_of(&self, sample: &[u8], numbered: &Numbered) -> Result<Vec<Option<u64>>, VcfError> {
        let least = if numbered.contains_key(&0) { 0 } else { 1 };
        let highest = numbered.last_key_value().map_or(least, |(&number, _)| number);
        let mut places: Vec<_> =
            (least..=highest).map(|number| numbered.get(&number).map(|_| number)).collect();
        if let Some(ploidy) = self.ploidy {
            if places.len() > ploidy.into() {
                return Err(VcfError::OverPloidy(Quoted::new(sample), places.len(), ploidy));
            }
            // A sample with haplotype 0 alone is taken to be homozygous, as an inbred line is.
            places.resize(ploidy.into(), (highest == 0).then_some(0));
        }
        Ok(places)
    }
}

fn no_sample(sample: &[u8], path_index: &PathIndex) -> VcfError {
    let genomes = path_index.paths.iter().filter(|path| !path.is_auxiliary);
    let mut others: BTreeSet<&[u8]> = genomes.map(|path| path.name.sample()).collect();
    others.remove(sample);
    VcfError::NoSample(Quoted::new(sample), listed(others, sample).unwrap_or("no other".into()))
}
