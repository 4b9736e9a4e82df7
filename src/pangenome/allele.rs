//! One site's alleles, as the library shows them.

use std::ops::Range;
use std::{fmt, io};

use super::{Alleles, Error, Site};
use crate::graph::Side;
use crate::haplotypes::listing::{AlleleReader, HaplotypeName, PlacedCrossing};

/// What the haplotypes have at one site.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SiteAlleles<'a> {
    /// The site, in whose direction the alleles are read.
    pub site: Site<'a>,
    /// By their numbers, which are those of the VCF. The reference's is the first, if it crosses the site.
    pub alleles: Vec<Allele<'a>>,
    /// Whether the site has more walks than [`max_walks`](super::AlleleOptions::max_walks).
    pub has_more_walks: bool,
    /// The reference's first. It is empty without [`crossings`](super::AlleleOptions::crossings).
    pub crossings: Vec<Crossing<'a>>,
}

/// The bases between a site's ends: a row of `bubblefinder alleles`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Allele<'a> {
    /// The steps of its first haplotype, with the site's ends. Each is the side that it leaves by.
    pub walk: Vec<Side>,
    /// In upper case, if the graph has the sequences.
    pub bases: Option<Vec<u8>>,
    /// How many bases it has, if that is known.
    pub length: Option<u64>,
    /// The haplotypes that have it, the reference too.
    pub carriers: Vec<Haplotype<'a>>,
    /// The most times that its walk visits at least half of the bases that it visits at all.
    pub copies: Option<u32>,
    /// Its bases on segments that allele 0 visits only in the other direction.
    pub inverted: Option<u64>,
    /// The mean read depth of its bases, from an assembler's tags.
    pub depth: Option<f64>,
}

/// One haplotype of a sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Haplotype<'a> {
    /// The sample's name.
    pub sample: &'a [u8],
    /// It is 0 where the paths' names have none.
    pub number: u64,
}

/// One path through a site: a row of `bubblefinder alleles --haplotypes`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Crossing<'a> {
    /// An index into the site's alleles. There is none if the path jumps inside the site.
    pub allele: Option<usize>,
    /// The one that the path belongs to.
    pub haplotype: Haplotype<'a>,
    /// The path's name, without any offsets.
    pub path: &'a [u8],
    /// Where the inside lies on the path, counted as BED does, if that is known.
    pub range: Option<Range<u64>>,
    /// Whether the path goes in the direction of the site's id.
    pub is_forward: bool,
}

impl<'a> IntoIterator for &'a Alleles<'_> {
    type Item = Result<SiteAlleles<'a>, Error>;
    type IntoIter = Box<dyn Iterator<Item = Self::Item> + 'a>;

    fn into_iter(self) -> Self::IntoIter {
        Box::new(self.iter())
    }
}

impl fmt::Debug for Alleles<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Alleles").field("sites", &self.rows.len()).finish_non_exhaustive()
    }
}

impl Alleles<'_> {
    /// The chosen sites, in the order of [`Sites::iter`](super::Sites::iter). It fails only if a temporary
    /// file does.
    pub fn iter(&self) -> impl Iterator<Item = Result<SiteAlleles<'_>, Error>> {
        let mut reader = self.listing.reader();
        self.rows.iter().map(move |&row| Ok(self.of_row(row, &mut reader)?))
    }

    fn of_row<'a>(
        &'a self,
        row: u32,
        reader: &mut AlleleReader<'a>,
    ) -> io::Result<SiteAlleles<'a>> {
        let (listed, listing) = (reader.alleles(row)?, &self.listing);
        let (carriers, crossings) = (reader.carriers(&listed)?, reader.crossings(&listed)?);
        let alleles = listed.alleles.into_iter().zip(carriers).map(|(allele, carriers)| Allele {
            bases: allele.walk.bases(listing.sequences, listing.graph.lengths),
            length: allele.walk.length.known(),
            walk: allele.walk.steps.to_vec(),
            carriers: carriers
                .iter()
                .map(|&at| haplotype(listing.haplotypes()[at as usize]))
                .collect(),
            copies: allele.copies,
            inverted: allele.inverted.known(),
            depth: allele.depth,
        });
        Ok(SiteAlleles {
            site: self.sites.site(row),
            alleles: alleles.collect(),
            has_more_walks: listed.has_more,
            crossings: crossings.into_iter().map(crossing).collect(),
        })
    }
}

fn haplotype((sample, number): HaplotypeName) -> Haplotype {
    Haplotype { sample, number }
}

fn crossing(placed: PlacedCrossing) -> Crossing {
    let [start, end] = placed.range.map(|at| at.known());
    Crossing {
        allele: placed.allele.map(|number| number as usize),
        haplotype: haplotype(placed.haplotype),
        path: placed.path,
        range: start.zip(end).map(|(start, end)| start..end),
        is_forward: placed.is_forward,
    }
}
