//! Haplotypes as in a population: most alleles are rare, and neighbouring ones are inherited together.

use std::io::{self, Write};

use fastrand::Rng;
use gbz::FullPathName;

use crate::gbz_file;
use crate::generate::{Shape, sequences, sites, steps};

const FOUNDERS: u64 = 256;
/// A haplotype copies one founder for about so many sites.
const SITES_IN_STRETCH: u32 = 500;
const STEPS_IN_BATCH: usize = 100_000_000;

/// A negative step is reversed. Haplotype 0 is the reference, and every third runs against it.
fn walk(segments: u64, haplotype: usize) -> Vec<i64> {
    let (mut random, mut carriers) = (Rng::with_seed(haplotype as u64), Rng::with_seed(3));
    let (mut founder, mut walk) = (random.u64(..FOUNDERS), vec![1]);
    for (start, site, end) in sites(Shape::Cohort, segments) {
        if random.u32(..SITES_IN_STRETCH) == 0 {
            founder = random.u64(..FOUNDERS);
        }
        let (first, count) = (carriers.u64(..FOUNDERS), FOUNDERS >> carriers.u32(1..=8));
        let carries = haplotype > 0 && (first + founder) % FOUNDERS < count;
        let allele = if carries { 1 + founder as usize % (site.len() - 1) } else { 0 };
        walk.extend(steps(start, site[allele], end));
    }
    if haplotype % 3 == 2 {
        walk.reverse();
        walk.iter_mut().for_each(|step| *step = -*step);
    }
    walk
}

/// The sample, and its haplotype's number.
fn owner(haplotype: usize) -> (String, usize) {
    match haplotype {
        0 => ("ref".into(), 0),
        _ => (format!("sample{}", haplotype.div_ceil(2)), 2 - haplotype % 2),
    }
}

pub fn write_walks(segments: u64, haplotypes: usize, out: &mut impl Write) -> io::Result<()> {
    for haplotype in 0..=haplotypes {
        let (sample, number) = owner(haplotype);
        write!(out, "W\t{sample}\t{number}\tchr\t0\t*\t")?;
        for step in walk(segments, haplotype) {
            write!(out, "{}{}", if step > 0 { '>' } else { '<' }, step.abs())?;
        }
        writeln!(out)?;
    }
    Ok(())
}

pub fn write_gbz(segments: u64, haplotypes: usize, out: &mut impl Write) -> io::Result<()> {
    let nodes: Vec<String> = sequences(Shape::Cohort, segments).collect();
    let paths = (0..=haplotypes).map(|haplotype| {
        let (sample, number) = owner(haplotype);
        let encode = |step: i64| 2 * step.unsigned_abs() as usize + usize::from(step < 0);
        let steps = walk(segments, haplotype).into_iter().map(encode).collect();
        (FullPathName::haplotype(&sample, "chr", number, 0), steps)
    });
    let nodes = nodes.iter().map(String::as_str).collect();
    gbz_file::write(nodes, Vec::new(), paths, STEPS_IN_BATCH, out)
}
