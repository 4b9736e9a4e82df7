//! A site's alleles, as short as a page shows them.

use std::io;

use crate::graph::{Bases, Side};
use crate::haplotypes::listing::{AlleleListing, AlleleReader, SiteAlleles};

const MOST_ALLELES: usize = 2000;
const MOST_STEPS: usize = 12;
/// A longer allele is shown as its walk.
const LONGEST_SPELLED: Bases = Bases(40);

/// What stands for an allele's bases.
pub enum Sketch<'a> {
    Bases(Vec<u8>),
    /// Some of its inner steps, and whether others come before and after them.
    Steps(&'a [Side], [bool; 2]),
}

pub struct ShownAlleles {
    /// The first of the site's.
    pub site: SiteAlleles,
    /// For each allele, the numbers of its haplotypes.
    pub carriers: Vec<Vec<u32>>,
    /// How many the site has, unless none or not all can be listed.
    pub count: Option<usize>,
}

impl ShownAlleles {
    pub fn new(row: u32, reader: &mut AlleleReader) -> io::Result<Self> {
        let mut site = reader.alleles(row)?;
        let carriers = reader.carriers(&site)?;
        let count = Some(site.alleles.len()).filter(|&count| count > 0 && !site.has_more);
        site.has_more |= site.alleles.len() > MOST_ALLELES;
        site.alleles.truncate(MOST_ALLELES);
        Ok(ShownAlleles { site, carriers, count })
    }

    /// Long walks mostly start alike, so one is shown from where it leaves that of allele 0.
    pub fn sketch(&self, number: usize, listing: &AlleleListing) -> Sketch<'_> {
        let [zero, allele] = [0, number].map(|number| &self.site.alleles[number].walk);
        if allele.length <= LONGEST_SPELLED
            && let Some(bases) = allele.bases(listing.sequences, listing.graph.lengths)
        {
            return Sketch::Bases(bases);
        }
        let steps = allele.inner_steps();
        let shared = steps.iter().zip(zero.inner_steps()).take_while(|(a, b)| a == b).count();
        let start =
            if number == 0 || steps.len() <= MOST_STEPS { 0 } else { shared.saturating_sub(1) };
        let end = steps.len().min(start + MOST_STEPS);
        Sketch::Steps(&steps[start..end], [start > 0, end < steps.len()])
    }
}
