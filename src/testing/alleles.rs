//! The alleles that are listed are what the paths spell, and their numbers are the VCF's.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::inputs::{open, small_context};
use super::oracle::Oracle;
use super::sample::{NAMINGS, Sample, reversed};
use super::sites::crossings;
use super::{gbz, on_threads};
use crate::graph::Side;
use crate::pangenome::{AlleleOptions, Pangenome, Site, SiteAlleles, Sites, VcfOptions};
use crate::sites::SiteKind;

/// A sample with haplotypes, from GFA or from GBZ.
fn cohort(seed: u64, random: &mut Rng) -> (Sample, Pangenome) {
    let size = if seed.is_multiple_of(8) { random.u32(100..300) } else { random.u32(6..40) };
    let sample = match seed % 2 {
        0 => Sample::cohort(random, size, NAMINGS[0]),
        _ => Sample::chromosome(random, NAMINGS[0]),
    };
    let file =
        if seed.is_multiple_of(3) { gbz::write(&sample) } else { sample.gfa(random).into_bytes() };
    let context = small_context(random);
    let pangenome = open(&file, None, random, context);
    (sample, pangenome)
}

fn copies(sample: &Sample, walk: &[Side]) -> u32 {
    let segments = BTreeSet::from_iter(walk.iter().map(|step| step.segment()));
    let bases_visited = |times: u32| -> u64 {
        let visits = |segment| walk.iter().filter(|step| step.segment() == segment).count() as u32;
        segments.iter().filter(|&&at| visits(at) >= times).map(|&at| sample.length(at)).sum()
    };
    let is_half = |&times: &u32| 2 * bases_visited(times) >= bases_visited(1);
    (1..=walk.len() as u32).take_while(is_half).last().unwrap_or(0)
}

fn inner(walk: &[Side]) -> &[Side] {
    &walk[1..walk.len() - 1]
}

/// Returns how many crossings it has compared.
fn check_site(sample: &Sample, listed: &SiteAlleles, has_crossings: bool) -> usize {
    let ends = listed.site.ends();
    let number_of = |bases: &str| {
        let is_it = |allele: &crate::Allele| allele.bases.as_deref() == Some(bases.as_bytes());
        listed.alleles.iter().position(is_it).expect("each crossing's bases are listed")
    };
    let (mut carriers, mut places) = (BTreeMap::<_, BTreeSet<_>>::new(), Vec::new());
    for (path, steps) in sample.paths.iter().enumerate() {
        let (name, haplotype, contig) = (sample.owner)(path);
        for [first, last] in crossings(steps, ends) {
            let (walk, is_forward) = (&steps[first + 1..last], steps[first] == ends[0]);
            let walk = if is_forward { walk.to_vec() } else { reversed(walk) };
            let number = number_of(&sample.spell(&walk));
            carriers
                .entry(number)
                .or_default()
                .insert((name.clone().into_bytes(), haplotype as u64));
            let [start, end] =
                [first + 1, last].map(|at| 100 * path as u64 + sample.length_of(&steps[..at]));
            let path = format!("{name}#{haplotype}#{contig}").into_bytes();
            places.push((path, start, end, is_forward, number));
        }
    }
    assert_eq!(listed.alleles.len(), carriers.len());
    for (allele, carriers) in listed.alleles.iter().zip(carriers.into_values()) {
        let (walk, zero) = (inner(&allele.walk), inner(&listed.alleles[0].walk));
        let own = allele.carriers.iter().map(|carrier| (carrier.sample.to_vec(), carrier.number));
        assert_eq!((allele.carriers.len(), own.collect()), (carriers.len(), carriers));
        assert_eq!(allele.bases, Some(sample.spell(walk).into_bytes()));
        assert_eq!(allele.length, Some(sample.length_of(walk)));
        assert_eq!(allele.copies, Some(copies(sample, walk)));
        let is_inverted = |step: &&Side| zero.contains(&step.opposite()) && !zero.contains(step);
        let inverted = Vec::from_iter(walk.iter().filter(is_inverted).copied());
        assert_eq!(allele.inverted, Some(sample.length_of(&inverted)));
    }
    if has_crossings {
        let own = listed.crossings.iter().map(|at| {
            let range = at.range.clone().unwrap();
            (at.path.to_vec(), range.start, range.end, at.is_forward, at.allele.unwrap())
        });
        let mut own = Vec::from_iter(own);
        if let Some(place) = listed.site.place() {
            assert_eq!(own[0], (place.path.to_vec(), place.range.start, place.range.end, true, 0));
        }
        own.sort();
        places.sort();
        assert_eq!(own, places);
    }
    places.len()
}

fn table(sites: &Sites, options: &AlleleOptions) -> String {
    let mut text = Vec::new();
    sites.alleles(sites.iter(), options).unwrap().write_table(&mut text).unwrap();
    String::from_utf8(text).unwrap()
}

#[test]
fn alleles_carriers_and_places_are_those_of_the_paths() {
    let mut compared = 0;
    for seed in 0..120 {
        let random = &mut Rng::with_seed(seed);
        let (sample, pangenome) = cohort(seed, random);
        let sites = pangenome.find_sites(random.bool(), small_context(random));
        for has_crossings in [false, true] {
            let (options, share) =
                (AlleleOptions::default().crossings(has_crossings), random.u8(1..4));
            let chosen = Vec::from_iter(sites.iter().filter(|_| random.u8(..share) == 0));
            let alleles = sites.alleles(chosen.iter().copied(), &options).unwrap();
            let listed = Vec::from_iter(alleles.iter().map(Result::unwrap));
            assert!(
                listed
                    .iter()
                    .map(|all| all.site.index())
                    .eq(chosen.iter().map(|site| site.index()))
            );
            compared +=
                listed.iter().map(|site| check_site(&sample, site, has_crossings)).sum::<usize>();
        }
    }
    assert!(compared > 10_000, "{compared}");
}

#[test]
fn the_table_counts_the_carriers_and_is_the_same_on_any_threads() {
    for seed in 0..40 {
        let random = &mut Rng::with_seed(seed);
        let (_, pangenome) = cohort(seed, random);
        let (sites, options) =
            (pangenome.find_sites(false, small_context(random)), AlleleOptions::default());
        let alleles = sites.alleles(sites.iter(), &options).unwrap();
        let counts = alleles
            .iter()
            .flat_map(|site| site.unwrap().alleles)
            .map(|allele| allele.carriers.len());
        let text = table(&sites, &options);
        let column = text
            .lines()
            .skip(1)
            .map(|line| line.split('\t').nth(3).unwrap().parse::<usize>().unwrap());
        assert!(column.eq(counts), "seed {seed}");
        for options in [options.clone(), options.crossings(true)] {
            let [one, three] =
                [1, 3].map(|threads| on_threads(threads, || table(&sites, &options)));
            assert_eq!(one, three, "seed {seed}");
        }
    }
}

#[test]
fn where_the_reference_crosses_once_the_numbers_are_those_of_the_vcf() {
    let mut compared = 0;
    for seed in 0..80 {
        let (_, pangenome) = cohort(seed, &mut Rng::with_seed(seed));
        let sites = pangenome.sites();
        let alleles = sites.alleles(sites.iter(), &AlleleOptions::default()).unwrap();
        let all = Vec::from_iter(alleles.iter().map(Result::unwrap));
        let variants = sites.variants(&VcfOptions::default().nested(true)).unwrap();
        for variant in variants.iter().map(Result::unwrap) {
            let listed = &all[variant.site];
            let mut around = std::iter::successors(Some(listed.site), |site| site.parent());
            let is_copy = |site: Site| {
                let own = sites.table.crossings.iter().filter(|at| at.row == site.index() as u32);
                own.count() > 1
            };
            if around.any(is_copy) {
                continue;
            }
            let padding = variant.alleles[0].len() - listed.alleles[0].length.unwrap() as usize;
            let own = listed.alleles.iter().map(|allele| allele.bases.as_deref().unwrap());
            let unpadded = variant.alleles.iter().map(|bases| &bases[padding..]);
            assert_eq!(Vec::from_iter(own), Vec::from_iter(unpadded), "seed {seed}");
            compared += 1;
        }
    }
    assert!(compared > 300, "{compared}");
}

#[test]
fn with_no_paths_the_alleles_are_the_walks_of_an_ultrabubble() {
    let mut compared = 0;
    for seed in 0..200 {
        let random = &mut Rng::with_seed(seed);
        let size = random.u32(4..40);
        let sample = Sample { paths: Vec::new(), ..Sample::new(random, size, NAMINGS[0]) };
        let (file, context) = (sample.gfa(random), small_context(random));
        let (pangenome, oracle) =
            (open(file.as_bytes(), None, random, context), Oracle::new(&sample.graph));
        let (sites, most) = (pangenome.sites(), random.usize(1..8));
        let alleles =
            sites.alleles(sites.iter(), &AlleleOptions::default().max_walks(most)).unwrap();
        for listed in alleles.iter().map(Result::unwrap) {
            let ([entry, exit], mut walks) = (listed.site.ends(), BTreeSet::new());
            let mut open =
                Vec::from_iter((listed.site.kind() == SiteKind::Ultrabubble).then(|| vec![entry]));
            while let Some(walk) = open.pop() {
                match walk[walk.len() - 1] {
                    last if last == exit.opposite() => drop(walks.insert(walk)),
                    last => open.extend(
                        oracle
                            .successors(last)
                            .into_iter()
                            .map(|next| [&walk[..], &[next]].concat()),
                    ),
                }
            }
            assert_eq!(listed.has_more_walks, walks.len() > most, "seed {seed}");
            assert_eq!(listed.alleles.len(), walks.len().min(most), "seed {seed}");
            for allele in listed.alleles {
                assert!(walks.remove(&allele.walk), "seed {seed}");
                assert_eq!(allele.length, Some(sample.length_of(inner(&allele.walk))));
                compared += 1;
            }
        }
    }
    assert!(compared > 300, "{compared}");
}
