//! Graphs like those of a pangenome builder, written as a stream so that any size fits in memory.

use std::io::{self, Write};

use clap::ValueEnum;
use fastrand::Rng;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Shape {
    /// A chain of SNPs, indels and nested variants, as from a VCF
    Chain,
    /// The same with inversions, overlapping variants and far links, which make it one giant block
    Knot,
    /// A knot whose names are in no order
    Shuffled,
    /// A knot with no far links, and with haplotypes as W lines
    Cohort,
    /// The same, compressed with gzip
    CohortGzip,
    /// The same as GBZ; it takes about a second for a million steps to make
    CohortGbz,
}

impl Shape {
    pub fn has_haplotypes(self) -> bool {
        matches!(self, Shape::Cohort | Shape::CohortGzip | Shape::CohortGbz)
    }
}

/// A prime above any count of segments, so that multiplying by it permutes them.
const SHUFFLE: u64 = 2_147_483_647;

/// The walks through a site, between the shared segments on its two sides. Each step is a segment,
/// counted from the first shared one; a negative step is reversed.
type Site = &'static [&'static [i64]];

const SNP: Site = &[&[1], &[2]];
const INDEL: Site = &[&[1], &[]];
const NESTED: Site = &[&[1, 2, 4], &[1, 3, 4], &[5]];
const OVERLAPPING: Site = &[&[1, 3], &[1, 4], &[2, 4], &[2]];
const INVERSION: Site = &[&[1, 2, 4], &[1, 3, 4], &[-4, -2, -1]];

/// Each site with the shared segments before and after it. The same seed gives the same sites.
pub fn sites(shape: Shape, segments: u64) -> impl Iterator<Item = (i64, Site, i64)> {
    let (mut random, mut at) = (Rng::with_seed(1), 1);
    let all = std::iter::repeat_with(move || {
        let site = match random.u8(..100) {
            0..12 => INDEL,
            12..20 => NESTED,
            20..26 if shape != Shape::Chain => OVERLAPPING,
            26 if shape != Shape::Chain => INVERSION,
            _ => SNP,
        };
        let start = at;
        at += 1 + site.iter().copied().flatten().max().unwrap_or(&0);
        (start, site, at)
    });
    all.take_while(move |&(.., end)| end as u64 <= segments)
}

pub fn steps(start: i64, walk: &[i64], end: i64) -> impl Iterator<Item = i64> {
    walk.iter().map(move |step| step.signum() * (start + step.abs())).chain([end])
}

fn last_segment(shape: Shape, segments: u64) -> i64 {
    sites(shape, segments).last().map_or(1, |(.., end)| end)
}

/// Neighbours start with different bases, so that the two sides of a SNP differ.
pub fn sequences(shape: Shape, segments: u64) -> impl Iterator<Item = String> {
    let mut random = Rng::with_seed(4);
    (0..last_segment(shape, segments) as usize).map(move |segment| {
        let length = if random.u8(..3) == 0 { random.usize(1..60) } else { 1 };
        let bases = (0..length).map(|at| if at == 0 { segment % 4 } else { random.usize(..4) });
        bases.map(|base| ['A', 'C', 'G', 'T'][base]).collect()
    })
}

/// The `S` and `L` lines.
pub fn write(shape: Shape, segments: u64, out: &mut impl Write) -> io::Result<()> {
    let mut random = Rng::with_seed(2);
    let last = last_segment(shape, segments);
    let name = |step: i64| match shape {
        Shape::Shuffled => 1 + step.unsigned_abs() * SHUFFLE % last as u64,
        _ => step.unsigned_abs(),
    };
    writeln!(out, "H\tVN:Z:1.1")?;
    for (segment, bases) in (1..).zip(sequences(shape, segments)) {
        writeln!(out, "S\t{segment}\t{bases}")?;
    }
    let (mut links, mut far_from) = (Vec::new(), [1; 2]);
    for (start, site, end) in sites(shape, segments) {
        for walk in site {
            let steps = steps(start, walk, end);
            links.extend(steps.scan(start, |from, to| Some([std::mem::replace(from, to), to])));
        }
        // Each far link overlaps the one before it, so that no segment cuts the graph.
        if matches!(shape, Shape::Knot | Shape::Shuffled)
            && (random.u32(..1000) == 0 || end == last)
        {
            links.push([far_from[0], end]);
            far_from = [far_from[1], start];
        }
        links.sort_unstable();
        links.dedup();
        for link in links.drain(..) {
            let [(a, from), (b, to)] =
                link.map(|step| (name(step), if step > 0 { '+' } else { '-' }));
            writeln!(out, "L\t{a}\t{from}\t{b}\t{to}\t0M")?;
        }
    }
    Ok(())
}
