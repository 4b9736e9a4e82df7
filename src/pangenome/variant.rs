//! One record of a VCF, as the library shows it.

use super::{Error, Variants};
use crate::graph::Side;
use crate::support::NONE;
use crate::variants::{Allele, Record, Tasks};

/// One crossing of a site by the reference, with the alleles that the haplotypes have there.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variant {
    /// `CHROM`.
    pub contig: Vec<u8>,
    /// `POS`: the first base of the reference's allele, counted from 1.
    pub position: u64,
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
        self.cohort.genotypes.columns.samples.iter().map(|(name, _)| &name[..])
    }

    /// Every variant, by contig and position. They are made a few thousand at a time.
    pub fn iter(&self) -> impl Iterator<Item = Result<Variant, Error>> {
        let records = Tasks::new(&self.cohort, self.context.observer).records();
        records.map(|record| self.spell(&record.map_err(|why| self.pangenome.refuse_vcf(why))?))
    }

    fn spell(&self, record: &Record) -> Result<Variant, Error> {
        let (cohort, crossing) = (&self.cohort, record.crossing);
        let (ends, mut speller, mut genotypes) =
            (cohort.ends(crossing), cohort.speller(), record.genotypes());
        let spell = |allele: &Allele| {
            let mut bases = Vec::new();
            speller.spell_allele(ends[0], record.anchor, allele, &mut bases).map(|()| bases)
        };
        let of_sample =
            |count| genotypes.by_ref().take(count).map(|at| (at != NONE).then_some(at)).collect();
        Ok(Variant {
            contig: cohort.contigs.names[cohort.contig(crossing)].0.clone(),
            position: cohort.span(record).start + 1,
            ends,
            site: cohort.crossing(crossing).row as usize,
            level: record.level as usize,
            alleles: record.alleles.iter().map(spell).collect::<Result<_, _>>()?,
            genotypes: cohort
                .genotypes
                .columns
                .samples
                .iter()
                .map(|(_, all)| all.len())
                .map(of_sample)
                .collect(),
        })
    }
}
