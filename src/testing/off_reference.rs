//! Sites that the reference does not cross, against a search of every path.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::inputs::{open, small_context};
use super::sample::{NAMINGS, Sample, reversed};
use super::sites::crossings;
use super::{gbz, on_threads};
use crate::graph::Side;
use crate::{Variant, VcfOptions};

/// The contig, the position, the ends, and the bases of each haplotype that is called.
type Summary = (String, u64, [Side; 2], Vec<Option<String>>);

/// Of a site that the first path does not cross, if the others have several alleles there.
fn expected(sample: &Sample, ends: [Side; 2]) -> Option<Summary> {
    let first = |(path, steps): (usize, &Vec<Side>)| Some((path, *crossings(steps, ends).first()?));
    let (path, [start, end]) = sample.paths.iter().enumerate().find_map(first)?;
    if path == 0 {
        return None;
    }
    let own = &sample.paths[path];
    let alleles = |steps: &Vec<Side>| -> BTreeSet<String> {
        let spell = |[from, to]: [usize; 2]| match steps[from] == own[start] {
            true => sample.spell(&steps[from + 1..to]),
            false => sample.spell(&reversed(&steps[from + 1..to])),
        };
        crossings(steps, ends).into_iter().map(spell).collect()
    };
    let alleles = Vec::from_iter(sample.paths[1..].iter().map(alleles));
    let distinct = BTreeSet::from_iter(alleles.iter().flatten());
    let lengths = BTreeSet::from_iter(distinct.iter().map(|bases| bases.len()));
    let anchor =
        String::from_iter(sample.spell(&own[start..=start]).pop().filter(|_| lengths.len() > 1));
    let position = 100 * path as u64 + sample.length_of(&own[..=start]) + 1 - anchor.len() as u64;
    let call = |own: &BTreeSet<String>| {
        own.first().filter(|_| own.len() == 1).map(|bases| anchor.clone() + bases)
    };
    let ends = [own[start], own[end].opposite()];
    (distinct.len() > 1)
        .then(|| (format!("s{path:02}#1#c"), position, ends, alleles.iter().map(call).collect()))
}

fn summary(Variant { contig, position, ends, alleles, genotypes, .. }: Variant) -> Summary {
    let bases = |allele: u32| String::from_utf8(alleles[allele as usize].clone()).unwrap();
    let calls = genotypes.iter().map(|places| places[0].map(bases)).collect();
    (String::from_utf8(contig).unwrap(), position, ends, calls)
}

#[test]
fn each_lies_on_the_first_haplotype_that_crosses_it() {
    let mut count = 0;
    for seed in 0..260 {
        let random = &mut Rng::with_seed(seed);
        let mut sample = match seed % 4 {
            0 => Sample::chromosome(random, NAMINGS[0]),
            _ => Sample::cohort(random, 10 + seed as u32 % 30, NAMINGS[0]),
        };
        sample.owner = |path| (format!("s{path:02}"), 1, "c".into());
        let file =
            if random.bool() { gbz::write(&sample) } else { sample.gfa(random).into_bytes() };
        on_threads(1 + seed as usize % 3, || {
            let context = small_context(random);
            let pangenome = open(&file, Some("s00"), random, context);
            let sites = pangenome.find_sites(false, context);
            let list = |options| -> Vec<Variant> {
                sites.variants(&options).unwrap().iter().map(Result::unwrap).collect()
            };
            let mut all = list(VcfOptions::default().off_reference(true));
            assert!(all.is_sorted_by_key(|variant| (variant.contig.clone(), variant.position)));
            let off = all.split_off(all.partition_point(|variant| variant.contig == b"s00#1#c"));
            assert_eq!(all, list(VcfOptions::default().nested(true)), "seed {seed}");
            let wanted =
                BTreeSet::from_iter(sites.iter().filter_map(|site| expected(&sample, site.ends())));
            assert_eq!(off.len(), wanted.len(), "seed {seed}");
            assert_eq!(BTreeSet::from_iter(off.into_iter().map(summary)), wanted, "seed {seed}");
            count += wanted.len();
        });
    }
    assert!(count > 200, "{count}");
}
