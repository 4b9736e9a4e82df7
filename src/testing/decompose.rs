//! Decomposed records against their rules, and back to the haplotypes that they came from.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::edits::apply;
use super::inputs::{open, small_context};
use super::sample::{NAMINGS, Sample, reversed};
use super::{gbz, on_threads};
use crate::graph::{Segment, Side, Sign};
use crate::support::Context;
use crate::variants::align::{Edit, EditKind};
use crate::{Variant, VcfOptions};

/// Paths 1 to this go from end to end. Those after them are broken off.
const WHOLE: usize = 6;

/// The reference and its haplotypes, with repeats, inversions and bases that let indels move far.
fn rearranged(random: &mut Rng, has_gaps: bool) -> Sample {
    let step = |segment: u32| Segment(segment).side(Sign::Plus);
    let reference: Vec<Side> = (0..30).map(step).collect();
    let mut paths = vec![reference.clone()];
    for number in 1..=WHOLE + 3 {
        let mut path = paths[random.usize(..number.min(WHOLE))].clone();
        for _ in 0..random.usize(..4) {
            let start = random.usize(1..path.len());
            let part = start..(start + random.usize(..5)).min(path.len() - 1);
            let replacement = match random.u8(..6) {
                0 => Vec::new(),
                1 => path[part.clone()].repeat(2),
                2 => reversed(&path[part.clone()]),
                _ => vec![step(30 + start as u32)],
            };
            path.splice(part, replacement);
        }
        if number > WHOLE {
            path.truncate(random.usize(1..path.len()));
            path.drain(..random.usize(..path.len()));
        }
        paths.push(path);
    }
    paths[1..].iter_mut().filter(|_| random.u8(..3) == 0).for_each(|path| *path = reversed(path));
    let mut sample = Sample::of_paths(paths, random, NAMINGS[0]);
    sample.owner = |path| (format!("s{path}"), 1, "c".into());
    for sequence in &mut sample.sequences {
        match random.u8(..12) {
            0..3 => *sequence = (0..40).map(|_| ['A', 'C', 'G', 'T'][random.usize(..4)]).collect(),
            3..6 => *sequence = "AT".repeat(random.usize(1..4)),
            6 if has_gaps => *sequence = "N".repeat(random.usize(1..9)),
            _ => {}
        }
    }
    sample
}

fn decomposed(file: &[u8], context: Context, random: &mut Rng) -> Vec<Variant> {
    let pangenome = open(file, Some("s0"), random, context);
    let sites = pangenome.find_sites(false, context);
    let variants = sites.variants(&VcfOptions::default().decompose(true)).unwrap();
    let mut text = Vec::new();
    variants.write_vcf(&mut text).unwrap();
    let lines = str::from_utf8(&text).unwrap().lines().filter(|line| !line.starts_with('#'));
    let ids: BTreeSet<&str> = lines.map(|line| line.split('\t').nth(2).unwrap()).collect();
    let all: Vec<Variant> = variants.iter().map(Result::unwrap).collect();
    assert_eq!(ids.len(), all.len());
    all
}

fn edit_of(variant: &Variant) -> Edit {
    let (kind, first) = (variant.kind.unwrap(), variant.position as usize - 1);
    let anchor = usize::from(!matches!(kind, EditKind::Snp | EditKind::Complex));
    let bases = if kind == EditKind::Inversion { &[] } else { &variant.alleles[1][anchor..] };
    Edit { kind, start: first + anchor, end: variant.end as usize, bases: bases.to_vec() }
}

fn edits_of(variants: &[Variant], column: usize) -> Vec<Edit> {
    let carried = variants.iter().filter(|variant| variant.genotypes[column] == [Some(1)]);
    let mut edits: Vec<Edit> = carried.map(edit_of).collect();
    edits.sort();
    edits
}

fn assert_left_aligned(reference: &[u8], edits: &[Edit]) {
    for (at, edit) in edits.iter().enumerate() {
        let last = match edit.kind {
            EditKind::Insertion => edit.bases[edit.bases.len() - 1],
            EditKind::Deletion => reference[edit.end - 1],
            _ => continue,
        };
        let turns = edits[..at].iter().filter(|earlier| earlier.kind == EditKind::Inversion);
        let ends = edits[..at].iter().map(|earlier| earlier.end);
        let mut stops = ends.chain(turns.map(|inversion| inversion.start)).chain([0]);
        let is_stopped = stops.any(|stop| (stop..=stop + 1).contains(&edit.start));
        assert!(is_stopped || reference[edit.start - 1] != last, "{edit:?} can move left");
    }
}

#[test]
fn the_edits_rebuild_each_haplotype_and_settle_its_genotypes() {
    let mut kinds = BTreeSet::new();
    for seed in 0..120 {
        println!("seed {seed}");
        let random = &mut Rng::with_seed(seed);
        let sample = rearranged(random, false);
        let variants = decomposed(sample.gfa(random).as_bytes(), small_context(random), random);
        let reference = sample.spell(&sample.paths[0]).into_bytes();
        kinds.extend(variants.iter().map(|variant| variant.kind));
        assert!(variants.is_sorted_by_key(|variant| (variant.position, variant.kind)));
        assert_eq!(BTreeSet::from_iter(variants.iter().map(edit_of)).len(), variants.len());
        for variant in &variants {
            assert!(reference[variant.position as usize - 1..].starts_with(&variant.alleles[0]));
        }
        for (column, path) in sample.paths[1..].iter().enumerate() {
            let edits = edits_of(&variants, column);
            let made = String::from_utf8(apply(&reference, &edits)).unwrap();
            if column >= WHOLE {
                continue;
            }
            assert!(made == sample.spell(path) || made == sample.spell(&reversed(path)));
            assert_left_aligned(&reference, &edits);
            for variant in variants.iter().filter(|variant| variant.genotypes[column] != [Some(1)])
            {
                let lacks = edits.iter().any(|edit| {
                    matches!(edit.kind, EditKind::Deletion | EditKind::Complex)
                        && (edit.start..edit.end).contains(&(variant.position as usize - 1))
                });
                assert_eq!(variant.genotypes[column], [(!lacks).then_some(0)]);
            }
        }
    }
    assert_eq!(kinds.len(), EditKind::ALL.len());
}

#[test]
fn the_records_are_the_same_from_any_format_threads_and_blocks() {
    for seed in 0..90 {
        println!("seed {seed}");
        let random = &mut Rng::with_seed(seed);
        let sample = match seed % 3 {
            0 => rearranged(random, true),
            1 => Sample::chromosome(random, NAMINGS[0]),
            _ => Sample::cohort(random, 6 + seed as u32 % 30, NAMINGS[0]),
        };
        let gfa = sample.gfa(random).into_bytes();
        let expected = on_threads(1, || decomposed(&gfa, Context::default(), random));
        for variant in expected.iter().filter(|variant| variant.kind != Some(EditKind::Inversion)) {
            let Edit { start, end, bases, .. } = edit_of(variant);
            let lost = &variant.alleles[0][variant.alleles[0].len() - (end - start)..];
            assert!(!lost.contains(&b'N') && !bases.contains(&b'N'));
        }
        for file in [gfa, gbz::write(&sample)] {
            let found = on_threads(3, || decomposed(&file, small_context(random), random));
            assert_eq!(found, expected);
        }
    }
}
