//! Genotypes that are planted in a repeat are called at the copies that they were planted in.

use fastrand::Rng;

use super::inputs::{open, small_context};
use super::sample::{NAMINGS, Sample, reversed};
use super::{gbz, on_threads};
use crate::graph::{Segment, Side, Sign};
use crate::{Variant, VcfOptions};

const SNPS: usize = 30;
const SHARED: usize = 12;
/// A unit is a shared segment and a SNP, again and again, and one more shared segment.
const UNIT_BASES: usize = SNPS * (SHARED + 1) + SHARED;
const FLANK: usize = 200;

/// The allele of each SNP.
type Unit = [bool; SNPS];

fn step(segment: usize) -> Side {
    Segment(segment as u32).side(Sign::Plus)
}

fn walk(unit: &Unit) -> Vec<Side> {
    let snps =
        unit.iter().enumerate().flat_map(|(at, &other)| [3 * at, 3 * at + 1 + usize::from(other)]);
    snps.chain([3 * SNPS]).map(step).collect()
}

/// Flanks are numbered from 0.
fn flank(number: usize) -> Vec<Side> {
    vec![step(3 * SNPS + 1 + number)]
}

/// Copies that differ, and in which each SNP has both its alleles.
fn reference_units(count: usize, random: &mut Rng) -> Vec<Unit> {
    let mut units = Vec::from_iter((0..count).map(|_| [(); SNPS].map(|()| random.bool())));
    units[1] = units[0].map(|allele| !allele);
    random.shuffle(&mut units);
    units
}

fn mutated(unit: &Unit, random: &mut Rng) -> Unit {
    unit.map(|allele| allele ^ (random.u8(..30) == 0))
}

/// The SNPs' records, which are the same from GFA and from GBZ. The first `contigs` paths are the reference.
fn snps(paths: Vec<Vec<Side>>, contigs: usize, random: &mut Rng) -> Vec<Variant> {
    let mut sample = Sample::of_paths(paths, random, NAMINGS[0]);
    for (segment, bases) in sample.sequences.iter_mut().enumerate() {
        *bases = match segment % 3 {
            _ if segment > 3 * SNPS => "T".repeat(FLANK),
            0 => "G".repeat(SHARED),
            allele => ["A", "C"][allele - 1].into(),
        };
    }
    sample.owner = match contigs {
        1 => |path| (format!("s{path:03}"), 1, "c".into()),
        _ => |path| (format!("s{:03}", path.max(1) - 1), 1, format!("c{path}")),
    };
    let options = VcfOptions::default().max_allele_length(1);
    let [from_gfa, from_gbz] = [sample.gfa(random).into_bytes(), gbz::write(&sample)].map(|file| {
        on_threads(random.usize(1..4), || {
            let context = small_context(random);
            let pangenome = open(&file, Some("s000"), random, context);
            let sites = pangenome.find_sites(false, context);
            sites.variants(&options).unwrap().iter().map(Result::unwrap).collect::<Vec<_>>()
        })
    });
    assert_eq!(from_gfa, from_gbz);
    from_gfa
}

/// The copy and the SNP of a record, on a contig that starts there.
fn place(variant: &Variant, start: usize) -> (usize, usize) {
    let inside = variant.position as usize - 1 - start - FLANK;
    (inside / UNIT_BASES, inside % UNIT_BASES / (SHARED + 1))
}

fn call(variant: &Variant, sample: usize) -> Option<bool> {
    variant.genotypes[sample][0].map(|allele| variant.alleles[allele as usize] == b"C")
}

#[test]
fn a_haplotype_is_called_at_the_copies_that_it_has() {
    // By the kind of haplotype, the calls that are right and those that are wrong.
    let mut counts = [[0; 2]; 6];
    for seed in 0..12 {
        let random = &mut Rng::with_seed(seed);
        let reference = reference_units(5, random);
        let whole = |units: &[Vec<Side>]| [flank(0), units.concat(), flank(1)].concat();
        let (mut paths, mut truth) =
            (vec![whole(&Vec::from_iter(reference.iter().map(walk)))], Vec::new());
        for haplotype in 0..24 {
            let mut units =
                Vec::from_iter(reference.iter().map(|unit| Some(mutated(unit, random))));
            let (mut walks, one) =
                (Vec::from_iter(units.iter().flatten().map(walk)), random.usize(1..4));
            let steps = match haplotype % 6 {
                0 => whole(&walks),
                1 => {
                    units[one + 1..].fill(None);
                    [flank(0), walks[..=one].concat()].concat()
                }
                2 => {
                    units[..one].fill(None);
                    [walks[one..].concat(), flank(1)].concat()
                }
                3 => {
                    walks[one] = reversed(&walks[one]);
                    whole(&walks)
                }
                4 => {
                    (units[one], _) = (None, walks.remove(one));
                    whole(&walks)
                }
                _ => {
                    walks.insert(one, walks[one].clone());
                    whole(&walks)
                }
            };
            paths.push(if random.bool() { reversed(&steps) } else { steps });
            truth.push(units);
        }
        for variant in snps(paths, 1, random) {
            let (copy, snp) = place(&variant, 0);
            for (sample, units) in truth.iter().enumerate() {
                let is_wrong = call(&variant, sample) != units[copy].map(|unit| unit[snp]);
                counts[sample % 6][usize::from(is_wrong)] += 1;
            }
        }
    }
    // Where a lost or a gained copy starts is open to doubt. The rest is not.
    for (kind, [right, wrong]) in counts.into_iter().enumerate() {
        assert!(right > 2000 && wrong <= if kind < 4 { 0 } else { right / 20 }, "{counts:?}");
    }
}

#[test]
fn a_contig_is_called_on_the_chromosome_that_it_comes_from() {
    let random = &mut Rng::with_seed(1);
    let reference = reference_units(2, random);
    let on = |chromosome: usize, unit: &Unit| {
        [flank(2 * chromosome), walk(unit), flank(2 * chromosome + 1)].concat()
    };
    // Each contig has the other chromosome's alleles, so that only its flanks can place it.
    let paths = vec![
        on(0, &reference[0]),
        on(1, &reference[1]),
        on(0, &reference[1]),
        reversed(&on(1, &reference[0])),
    ];
    let variants = snps(paths, 2, random);
    assert_eq!(variants.len(), 2 * SNPS);
    for variant in variants {
        let chromosome = usize::from(variant.contig.ends_with(b"1"));
        let (_, snp) = place(&variant, 100 * chromosome);
        assert_eq!(call(&variant, chromosome), Some(reference[1 - chromosome][snp]));
        assert_eq!(call(&variant, 1 - chromosome), None);
    }
}

/// In a GBZ, so many rounds make records that are searched and not read from their start.
#[test]
fn hundreds_of_copies_are_told_apart() {
    let random = &mut Rng::with_seed(1);
    let reference = reference_units(300, random);
    let own = Vec::from_iter(reference.iter().map(|unit| mutated(unit, random)));
    let whole =
        |units: &[Unit]| [flank(0), units.iter().flat_map(walk).collect(), flank(1)].concat();
    let variants =
        snps(vec![whole(&reference), whole(&own), reversed(&whole(&reference))], 1, random);
    let changed = reference.iter().flatten().zip(own.iter().flatten()).filter(|(a, b)| a != b);
    assert_eq!(variants.len(), changed.count());
    for variant in variants {
        let (copy, snp) = place(&variant, 0);
        assert_eq!(
            [0, 1].map(|at| call(&variant, at)),
            [own[copy][snp], reference[copy][snp]].map(Some)
        );
    }
}
