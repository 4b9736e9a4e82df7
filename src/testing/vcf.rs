//! Records against brute force, and back to the haplotypes that they came from.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::inputs::{open, small_context};
use super::sample::{NAMINGS, Sample, reversed};
use super::sites::crossings;
use super::{gbz, on_threads};
use crate::VcfOptions;
use crate::graph::Side;
use crate::support::Context;

#[derive(Clone, Copy, Debug)]
struct Flags {
    nested: bool,
    longest: usize,
    longest_reference: usize,
    keeps_conflicted: bool,
    stars: bool,
}

/// The records, and the ends of all sites.
fn vcf(
    file: &[u8],
    reference: &str,
    flags: Flags,
    context: Context,
    random: &mut Rng,
) -> (Vec<String>, Vec<[Side; 2]>) {
    let options = VcfOptions::default()
        .nested(flags.nested)
        .max_allele_length(flags.longest as u64)
        .max_ref_length(flags.longest_reference as u64)
        .keep_conflicted(flags.keeps_conflicted)
        .star_allele(flags.stars);
    let mut text = Vec::new();
    let pangenome = open(file, Some(reference), random, context);
    let sites = pangenome.find_sites(false, context);
    sites.variants(&options).unwrap().write_vcf(&mut text).unwrap();
    let lines = str::from_utf8(&text).unwrap().lines().filter(|line| !line.starts_with('#'));
    (lines.map(String::from).collect(), sites.iter().map(|site| site.ends()).collect())
}

/// The rules, one crossing at a time.
struct Naive<'a> {
    sample: &'a Sample,
    flags: Flags,
    /// For each sample and each of its haplotypes, the paths.
    columns: BTreeMap<String, Vec<Vec<&'a [Side]>>>,
}

impl<'a> Naive<'a> {
    fn new(sample: &'a Sample, reference: &[usize], flags: Flags) -> Self {
        let owner = |path| ((sample.owner)(path).0, (sample.owner)(path).1);
        let owners: Vec<_> = (0..sample.paths.len()).map(owner).collect();
        let others =
            owners.iter().filter(|&other| !reference.iter().any(|&path| owners[path] == *other));
        let column = |(name, _): &(String, usize)| {
            let numbers = owners.iter().filter(|other| other.0 == *name).map(|other| other.1);
            let paths = |number| {
                let own = owners
                    .iter()
                    .zip(&sample.paths)
                    .filter(|(other, _)| (&other.0, other.1) == (name, number));
                own.map(|(_, steps)| &steps[..]).collect()
            };
            (
                name.clone(),
                (numbers.clone().min().unwrap().min(1)..=numbers.max().unwrap())
                    .map(paths)
                    .collect(),
            )
        };
        Naive { sample, flags, columns: others.map(column).collect() }
    }

    /// For each haplotype, its crossings of a site, each turned as `own` is.
    fn walks(&self, own: &[Side]) -> Vec<Vec<Vec<Side>>> {
        let ends = [own[0], own[own.len() - 1].opposite()];
        let of_path = |steps: &&[Side]| -> Vec<Vec<Side>> {
            let all = crossings(steps, ends).into_iter().map(|[start, end]| &steps[start..=end]);
            all.map(|walk| if walk[0] == own[0] { walk.to_vec() } else { reversed(walk) }).collect()
        };
        self.columns
            .values()
            .flatten()
            .map(|paths| paths.iter().flat_map(of_path).collect())
            .collect()
    }

    fn inside(&self, walk: &[Side]) -> String {
        self.sample.spell(&walk[1..walk.len() - 1])
    }

    /// `POS` less the inside's start, and all after `POS`. `around` are the walks of the outer records.
    fn record(&self, own: &[Side], around: &[&[Side]]) -> Option<(u64, String)> {
        let (Naive { sample, flags, .. }, taken) = (self, self.walks(own));
        let mut alleles = vec![(self.inside(own), own.to_vec())];
        for (bases, walk) in taken.iter().flat_map(|walks| {
            BTreeSet::from_iter(walks.iter().map(|walk| (self.inside(walk), walk)))
        }) {
            if alleles.iter().all(|(known, _)| *known != bases) {
                alleles.push((bases, walk.clone()));
            }
        }
        let needs_anchor =
            alleles.iter().any(|(bases, _)| bases.is_empty() || bases.len() != alleles[0].0.len());
        let anchor = String::from_iter(sample.spell(&own[..1]).pop().filter(|_| needs_anchor));
        let mut printed: Vec<String> =
            alleles.iter().map(|(bases, _)| anchor.clone() + bases).collect();
        let mut walks: Vec<String> = alleles.iter().map(|(_, walk)| sample.walk(walk)).collect();
        if printed[0].len() > flags.longest_reference
            || printed.iter().any(|bases| bases.len() > flags.longest)
        {
            return None;
        }
        let number = |walk: &Vec<Side>| {
            alleles.iter().position(|(bases, _)| *bases == self.inside(walk)).unwrap()
        };
        let mut numbers: Vec<Vec<usize>> =
            taken.iter().map(|walks| walks.iter().map(number).collect()).collect();
        if let Some(outer) = around.last().filter(|_| flags.stars && flags.nested) {
            let starred = numbers
                .iter_mut()
                .zip(self.walks(outer))
                .filter(|(own, outer)| own.is_empty() && !outer.is_empty());
            if starred.map(|(own, _)| own.push(alleles.len())).count() > 0 {
                printed.push("*".into());
                walks.push(".".into());
            }
        }
        if printed.len() == 1 {
            return None;
        }
        let id = |walk: &[Side]| sample.walk(&[walk[0], walk[walk.len() - 1]]);
        let level = if flags.nested { format!(";LV={}", around.len()) } else { String::new() };
        let parent = around.last().map(|outer| format!(";PS={}", id(outer))).unwrap_or_default();
        let [counts, samples, genotypes] = self.call(&numbers, printed.len());
        let (id, others, walks) = (id(own), printed[1..].join(","), walks.join(","));
        let info = format!("{counts};AT={walks}{samples}{level}{parent}");
        Some((
            1 - anchor.len() as u64,
            format!("{id}\t{}\t{others}\t60\t.\t{info}\tGT{genotypes}", printed[0]),
        ))
    }

    /// The tags before `AT`, those after it, and the genotypes.
    fn call(&self, numbers: &[Vec<usize>], alleles: usize) -> [String; 3] {
        let differs = |own: &Vec<usize>| own.iter().any(|number| *number != own[0]);
        let call = |own: &Vec<usize>| {
            let commonest =
                own.iter().copied().max_by_key(|&a| (own.iter().filter(|&&b| a == b).count(), !a));
            commonest.filter(|_| self.flags.keeps_conflicted || !differs(own))
        };
        let (mut rest, mut genotypes, mut conflicted, mut samples) =
            (numbers, String::new(), Vec::new(), 0);
        for (name, haplotypes) in &self.columns {
            let own = rest.split_off(..haplotypes.len()).unwrap();
            let calls =
                own.iter().map(|own| call(own).map_or(".".into(), |number| number.to_string()));
            genotypes += &format!("\t{}", calls.collect::<Vec<_>>().join("|"));
            conflicted.extend(own.iter().any(differs).then_some(&name[..]));
            samples += usize::from(own.iter().any(|own| call(own).is_some()));
        }
        let called: Vec<usize> = numbers.iter().filter_map(call).collect();
        let counts =
            (1..alleles).map(|allele| called.iter().filter(|&&other| other == allele).count());
        let share = |count: usize| {
            format!("{:.5e}", count as f64 / called.len().max(1) as f64).parse::<f64>().unwrap()
        };
        let shares =
            counts.clone().map(|count| share(count).to_string()).collect::<Vec<_>>().join(",");
        let counts = counts.map(|count| count.to_string()).collect::<Vec<_>>().join(",");
        let conflict = if conflicted.is_empty() {
            String::new()
        } else {
            format!(";CONFLICT={}", conflicted.join(","))
        };
        [
            format!("AC={counts};AF={shares};AN={}", called.len()),
            format!("{conflict};NS={samples}"),
            genotypes,
        ]
    }

    /// The contig and the `ID` of each copy on a path of the reference. Which crossings count at those is
    /// open to doubt, so they have tests of their own.
    fn copies(&self, path: usize, reference: &[usize], sites: &[[Side; 2]]) -> Vec<String> {
        let Sample { paths, owner, .. } = self.sample;
        let ((name, haplotype, contig), steps) = (owner(path), &paths[path]);
        let own = reference
            .iter()
            .filter(|&&other| (owner(other).0, owner(other).1) == (name.clone(), haplotype));
        let times =
            |ends| own.clone().map(|&other| crossings(&paths[other], ends).len()).sum::<usize>();
        let all = |is_wanted: &dyn Fn([Side; 2]) -> bool| -> Vec<[usize; 2]> {
            sites
                .iter()
                .filter(|&&ends| is_wanted(ends))
                .flat_map(|&ends| crossings(steps, ends))
                .collect()
        };
        let repeated = all(&|ends| times(ends) > 1);
        let is_in_copy =
            |&[start, end]: &[usize; 2]| repeated.iter().any(|at| at[0] <= start && end <= at[1]);
        let id = |[start, end]: [usize; 2]| self.sample.walk(&[steps[start], steps[end]]);
        let copies = all(&|_| true).into_iter().filter(is_in_copy);
        copies.map(|copy| format!("{name}#{haplotype}#{contig} {}", id(copy))).collect()
    }

    fn records(&self, path: usize, sites: &[[Side; 2]]) -> Vec<(String, u64, String)> {
        let (steps, (name, haplotype, contig)) =
            (&self.sample.paths[path], (self.sample.owner)(path));
        let (mut found, mut around) = (Vec::new(), Vec::<[usize; 2]>::new());
        for [start, end] in
            BTreeSet::from_iter(sites.iter().flat_map(|&ends| crossings(steps, ends)))
        {
            around.retain(|&[_, outer_end]| outer_end > start);
            let outer: Vec<&[Side]> =
                around.iter().map(|&[start, end]| &steps[start..=end]).collect();
            let Some((shift, rest)) = self.record(&steps[start..=end], &outer) else { continue };
            if self.flags.nested || around.is_empty() {
                let position = 100 * path as u64 + self.sample.length_of(&steps[..=start]) + shift;
                found.push((format!("{name}#{haplotype}#{contig}"), position, rest));
            }
            around.push([start, end]);
        }
        found
    }
}

#[test]
fn records_are_those_of_the_rules_from_gfa_and_from_gbz() {
    let mut count = 0;
    for seed in 0..460 {
        println!("seed {seed}");
        let (random, naming) = (&mut Rng::with_seed(seed), NAMINGS[[0, 3][seed as usize % 2]]);
        let (sample, threads) = match seed {
            ..400 => (Sample::cohort(random, 6 + seed as u32 % 30, naming), 1 + seed as usize % 3),
            _ => (Sample::chromosome(random, naming), 1 + seed as usize % 7),
        };
        let mut limit = || if random.u8(..4) == 0 { random.usize(1..9) } else { usize::MAX };
        let (longest, longest_reference) = (limit(), limit());
        let flags = Flags {
            longest,
            longest_reference,
            nested: random.bool(),
            keeps_conflicted: random.bool(),
            stars: random.bool(),
        };
        let (name, step) = [("s0#1#c0", 99), ("s0#1", 22), ("s0", 11)][random.usize(..3)];
        let reference: Vec<usize> = (0..sample.paths.len()).step_by(step).collect();
        count += compare(&sample, (name, &reference), flags, (threads, small_context), random);
    }
    assert!(count > 1000, "{count}");
}

#[test]
fn long_chains_and_hundreds_of_walks_give_the_records_of_the_rules() {
    let roomy = |random: &mut Rng| Context {
        chunk_bytes: random.usize(500..5000),
        sites_in_block: 1 << random.usize(5..8),
        ..Context::default()
    };
    let [longest, longest_reference] = [usize::MAX; 2];
    let flags =
        Flags { longest, longest_reference, nested: true, keeps_conflicted: false, stars: false };
    for seed in 0..4 {
        println!("seed {seed}");
        let random = &mut Rng::with_seed(seed);
        let sample = Sample::crowd(random, NAMINGS[0]);
        let count = compare(&sample, ("s0#1#c0", &[0]), flags, (1 + seed as usize, roomy), random);
        assert!(count > 100, "{count}");
    }
}

/// From GFA and from GBZ. The reference is a name and its paths. Returns how many records both gave.
fn compare(
    sample: &Sample,
    (name, reference): (&str, &[usize]),
    flags: Flags,
    (threads, context): (usize, fn(&mut Rng) -> Context<'static>),
    random: &mut Rng,
) -> usize {
    let (naive, mut count) = (Naive::new(sample, reference, flags), 0);
    for file in [sample.gfa(random).into_bytes(), gbz::write(sample)] {
        let (mut found, sites) =
            on_threads(threads, || vcf(&file, name, flags, context(random), random));
        let mut expected: Vec<_> =
            reference.iter().flat_map(|&path| naive.records(path, &sites)).collect();
        expected.sort_by(|a, b| (&a.0, a.1).cmp(&(&b.0, b.1)));
        let mut expected: Vec<_> =
            expected.iter().map(|(contig, at, rest)| format!("{contig}\t{at}\t{rest}")).collect();
        let copies = BTreeSet::from_iter(
            reference.iter().flat_map(|&path| naive.copies(path, reference, &sites)),
        );
        for lines in [&mut found, &mut expected] {
            lines.retain(|line| {
                !copies.contains(&Vec::from_iter(line.split('\t').step_by(2).take(2)).join(" "))
            });
        }
        assert_eq!(found, expected, "{flags:?}");
        count += found.len();
    }
    count
}

/// A path without the insides of the sites that it crosses.
fn outline(steps: &[Side], sites: &[[Side; 2]]) -> Vec<Side> {
    let all: Vec<[usize; 2]> = sites.iter().flat_map(|&ends| crossings(steps, ends)).collect();
    let is_outside = |&at: &usize| all.iter().all(|&[start, end]| at <= start || at >= end);
    (0..steps.len()).filter(is_outside).map(|at| steps[at]).collect()
}

#[test]
fn the_records_applied_to_the_reference_spell_a_haplotype() {
    let mut changed = 0;
    for seed in 0..400 {
        let random = &mut Rng::with_seed(seed);
        let mut sample = Sample::cohort(random, 6 + seed as u32 % 30, NAMINGS[0]);
        sample.owner = |path| (format!("s{path:02}"), 1, "c".into());
        let context = small_context(random);
        let pangenome = open(sample.gfa(random).as_bytes(), None, random, context);
        let sites = pangenome.sites();
        let ends: Vec<_> = sites.iter().map(|site| site.ends()).collect();
        let variants = sites.variants(&VcfOptions::default()).unwrap();
        let variants: Vec<_> = variants
            .iter()
            .map(Result::unwrap)
            .filter(|variant| variant.contig == b"s00#1#c")
            .collect();
        let (reference, haplotypes) = sample.paths.split_first().unwrap();
        for (column, steps) in haplotypes.iter().enumerate() {
            let steps = if steps[0] == reference[0] { steps.clone() } else { reversed(steps) };
            if outline(&steps, &ends) == outline(reference, &ends)
                && variants.iter().all(|variant| crossings(&steps, variant.ends).len() == 1)
            {
                let mut bases = sample.spell(reference).into_bytes();
                for variant in variants.iter().rev() {
                    let (start, own) =
                        (variant.position as usize - 1, variant.genotypes[column][0].unwrap());
                    let replaced = bases.splice(
                        start..start + variant.alleles[0].len(),
                        variant.alleles[own as usize].clone(),
                    );
                    assert_eq!(replaced.collect::<Vec<_>>(), variant.alleles[0], "seed {seed}");
                }
                assert_eq!(bases, sample.spell(&steps).as_bytes(), "seed {seed}");
                changed += usize::from(steps != *reference);
            }
        }
    }
    assert!(changed > 200, "{changed}");
}
