//! One record of a VCF, as the library shows it.

use std::fmt;

use rayon::prelude::*;

use super::{Error, Variants};
use crate::graph::Side;
use crate::variants::align::EditKind;
use crate::variants::{Record, RecordAllele};

/// So many tasks are done at once.
const TASKS_FOR_THREAD: usize = 8;

/// One crossing of a site by the reference, with the alleles that the haplotypes have there. Where
/// sites are [decomposed](super::VcfOptions::decompose), it is one edit.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variant {
    /// `CHROM`.
    pub contig: Vec<u8>,
    /// `POS`: the first base of the reference's allele, counted from 1.
    pub position: u64,
    /// The last base of the reference's allele or, for an inversion, of the stretch that it turns round.
    pub end: u64,
    /// `TYPE`, if it is an edit.
    pub kind: Option<EditKind>,
    /// The site's entry and exit, each facing inward, in the direction of this crossing.
    pub ends: [Side; 2],
    /// The site's [`index`](super::Site::index).
    pub site: usize,
    /// `LV`: how many variants it lies in.
    pub level: usize,
    /// `REF`, and then each `ALT`.
    pub alleles: Vec<Vec<u8>>,
    /// For each of the [samples](Variants::samples), each haplotype's index into `alleles`.
    pub genotypes: Vec<Vec<Option<u32>>>,
}

impl Variants<'_> {
    /// The samples' names, in the order of the genotypes.
    pub fn samples(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.cohort.columns.samples.iter().map(|(name, _)| &name[..])
    }

    /// Every variant, by contig and position. They are made a few thousand at a time.
    pub fn iter(&self) -> impl Iterator<Item = Result<Variant, Error>> {
        let mut tasks = self.tasks();
        let batches = std::iter::from_fn(move || {
            let some = tasks.by_ref().take(TASKS_FOR_THREAD * rayon::current_num_threads());
            let some = Vec::from_iter(some).into_par_iter().with_max_len(1);
            Some(some.map(|task| task()).collect::<Vec<_>>()).filter(|done| !done.is_empty())
        });
        batches.flatten().flat_map(move |done| {
            let (records, failure) = match done {
                Ok(records) => (records, None),
                Err(why) => (Vec::new(), Some(Err(self.pangenome.vcf_error(why)))),
            };
            records.into_iter().map(move |record| Ok(self.spell(&record))).chain(failure)
        })
    }

    fn spell(&self, record: &Record) -> Variant {
        let (columns, contigs) = (&self.cohort.columns, &self.cohort.loci.contigs);
        let calls = record.calls.by_haplotype(columns.place_count());
        let spell = |allele: &RecordAllele| {
            let mut bases = Vec::new();
            allele.spell(self.cohort.sequences, &mut bases);
            bases
        };
        Variant {
            contig: contigs.names[record.contig as usize].0.clone(),
            position: record.start + 1,
            end: record.span().end,
            kind: record.edit.map(|edit| edit.kind),
            ends: record.ends,
            site: record.row as usize,
            level: record.nesting.map_or(0, |nesting| nesting.level as usize),
            alleles: record.alleles.iter().map(spell).collect(),
            genotypes: columns.samples.iter().map(|(_, own)| calls[own.clone()].to_vec()).collect(),
        }
    }
}

impl<'a> IntoIterator for &'a Variants<'_> {
    type Item = Result<Variant, Error>;
    type IntoIter = Box<dyn Iterator<Item = Self::Item> + 'a>;

    fn into_iter(self) -> Self::IntoIter {
        Box::new(self.iter())
    }
}

impl fmt::Debug for Variants<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Variants").field("samples", &self.samples().len()).finish_non_exhaustive()
    }
}
