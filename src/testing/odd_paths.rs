//! Paths that jump, step along no link, go round in a circle, or take segments with no sequence.

use fastrand::Rng;
use itertools::Itertools;

use super::inputs::{open, small_context};
use super::on_threads;
use super::sample::{NAMINGS, Sample};
use crate::graph::Side;
use crate::support::Context;
use crate::{Variant, VcfOptions};

/// Each path is a sample of its own, and the first is the reference. `between` gives what parts two steps.
fn path_line(
    sample: &Sample,
    path: usize,
    steps: &[Side],
    between: impl Fn(usize) -> char,
) -> String {
    let step = |(at, &step): (usize, &Side)| {
        format!("{}{}{}", between(at), sample.name(step), step.sign())
    };
    format!("P\ts{path:02}#1#c\t{}\t*", &steps.iter().enumerate().map(step).join("")[1..])
}

fn without_paths(sample: &Sample, random: &mut Rng) -> String {
    sample.gfa(random).lines().filter(|line| !line.starts_with(['P', 'W'])).join("\n") + "\n"
}

fn variants(file: &str, options: &VcfOptions, context: Context, random: &mut Rng) -> Vec<Variant> {
    let pangenome = open(file.as_bytes(), Some("s00"), random, context);
    let sites = pangenome.find_sites(false, context);
    sites.variants(options).unwrap().iter().map(Result::unwrap).collect()
}

fn all_options() -> [VcfOptions; 5] {
    let plain = VcfOptions::default;
    [
        plain(),
        plain().nested(true).star_allele(true),
        plain().max_allele_length(6),
        plain().decompose(true),
        plain().off_reference(true),
    ]
}

#[test]
fn detours_give_the_same_records_however_the_work_is_shared() {
    let mut count = 0;
    for seed in 0..60 {
        let random = &mut Rng::with_seed(seed);
        let sample = Sample::chromosome(random, NAMINGS[0]);
        let mut file = without_paths(&sample, random);
        for (path, own) in sample.paths.iter().enumerate() {
            // It goes off along a stretch of some path, and comes back.
            let other = random.choice(&sample.paths).unwrap();
            let detour = other.iter().skip(random.usize(..other.len())).take(random.usize(..20));
            let (before, after) = own.split_at(random.usize(..own.len()));
            let steps = Vec::from_iter(before.iter().chain(detour).chain(after).copied());
            let jumps = random.bool().then_some([before.len(), steps.len() - after.len()]);
            let between = |at| if jumps.is_some_and(|all| all.contains(&at)) { ';' } else { ',' };
            file += &(path_line(&sample, path, &steps, between) + "\n");
        }
        for options in all_options() {
            let whole = on_threads(1, || variants(&file, &options, Context::default(), random));
            let shared = on_threads(3, || variants(&file, &options, small_context(random), random));
            assert_eq!(whole, shared, "seed {seed}, {options:?}");
            count += whole.len();
        }
    }
    assert!(count > 1000, "{count}");
}

#[test]
fn the_origin_of_a_circular_haplotype_changes_no_record() {
    let mut count = 0;
    for seed in 0..60 {
        let random = &mut Rng::with_seed(seed);
        let mut paths = Sample::chromosome(random, NAMINGS[0]).paths;
        let ends = [paths[0][0], paths[0][paths[0].len() - 1]];
        paths.retain(|steps| [steps[0], steps[steps.len() - 1]] == ends);
        paths.push(ends.into_iter().rev().collect());
        let mut sample = Sample::of_paths(paths, random, NAMINGS[0]);
        sample.paths.pop();
        let graph = without_paths(&sample, random);
        let [straight, turned] = [false, true].map(|is_turned| {
            let lines = sample.paths.iter().enumerate().map(|(path, steps)| {
                let mut steps = steps.clone();
                let origin = random.usize(..steps.len());
                steps.rotate_left(if is_turned && path > 0 { origin } else { 0 });
                path_line(&sample, path, &steps, |_| ',') + "\tTP:Z:circular\n"
            });
            graph.clone() + &String::from_iter(lines)
        });
        // Off the reference, the origin moves the places.
        for options in &all_options()[..4] {
            if sample.paths.len() > 1 {
                let [expected, found] = [&straight, &turned]
                    .map(|file| variants(file, options, small_context(random), random));
                assert_eq!(found, expected, "seed {seed}, {options:?}");
                count += found.len();
            }
        }
    }
    assert!(count > 1000, "{count}");
}

#[test]
fn the_same_missing_sequence_is_named_however_the_work_is_shared() {
    let mut count = 0;
    for seed in 0..60 {
        let random = &mut Rng::with_seed(seed);
        let sample = Sample { hides_sequences: true, ..Sample::chromosome(random, NAMINGS[0]) };
        let (file, options) = (sample.gfa(random), VcfOptions::default().off_reference(true));
        let [whole, shared] = [Context::default(), small_context(random)].map(|context| {
            let pangenome = open(file.as_bytes(), None, random, context);
            let sites = pangenome.find_sites(false, context);
            sites.variants(&options).err().map(|error| error.to_string())
        });
        assert_eq!(whole, shared, "seed {seed}");
        count += usize::from(whole.is_some());
    }
    assert!(count > 30, "{count}");
}
