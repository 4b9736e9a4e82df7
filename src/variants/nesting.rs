//! Which record each locus lies in, and what follows from that. Outer loci must come first.

use std::sync::Arc;

use hashbrown::HashMap;

use super::{Cohort, Crossing, Record, VcfError};
use crate::graph::Bases;
use crate::support::{NONE, Quoted};

/// What comes of a locus.
pub type Outcome = Result<Option<Record>, VcfError>;

pub struct Nesting<'a> {
    cohort: &'a Cohort<'a>,
    /// For the crossings that hold others, the nearest record that each is or lies in.
    nearest: HashMap<u32, Outer>,
}

#[derive(Clone)]
struct Outer {
    crossing: u32,
    level: u32,
    /// With stars: which haplotypes cross its site.
    crossers: Option<Arc<[bool]>>,
}

impl<'a> Nesting<'a> {
    pub fn new(cohort: &'a Cohort<'a>) -> Self {
        Nesting { cohort, nearest: HashMap::new() }
    }

    /// What these loci need of it.
    pub fn part_for(&self, loci: &[u32]) -> Self {
        let parents = || loci.iter().map(|&locus| self.cohort.loci.parents[locus as usize]);
        let changes = parents().zip([NONE].into_iter().chain(parents())).filter(|(a, b)| a != b);
        let known = |(parent, _)| Some((parent, self.nearest.get(&parent)?.clone()));
        Nesting { cohort: self.cohort, nearest: changes.filter_map(known).collect() }
    }

    /// Frees the haplotypes of the records that neither this locus nor a later one lies in.
    pub fn move_on_to(&mut self, locus: u32) {
        if self.cohort.rules.has_stars {
            self.nearest.retain(|&outer, _| self.cohort.reaches(outer, locus));
        }
    }

    fn around(&self, locus: u32) -> Option<&Outer> {
        let parent = Some(self.cohort.loci.parents[locus as usize]).filter(|&at| at != NONE)?;
        self.nearest.get(&parent)
    }

    /// Comes to a locus, and returns whether it may give a record. One that lies in a record gives none,
    /// unless nested ones are wanted.
    pub fn enter(&mut self, locus: u32) -> bool {
        let Some(outer) = self.around(locus) else { return true };
        if self.cohort.crossing(locus).holds > 0 {
            self.nearest.insert(locus, outer.clone());
        }
        self.cohort.rules.nested
    }

    /// Gives the record of a locus that was entered its place among the others, if it is to be written.
    #[inline(always)]
    pub fn place(&mut self, made: Outcome) -> Outcome {
        let Some(mut record) = made? else { return Ok(None) };
        let (cohort, crossing) = (self.cohort, record.crossing);
        let crossers = cohort.rules.has_stars.then(|| Arc::from(record.crossers()));
        if let Some(outer) = self.around(crossing) {
            (record.parent, record.level) = (outer.crossing, outer.level + 1);
            if let Some((outer, own)) = outer.crossers.as_ref().zip(crossers.as_ref()) {
                record.add_star(outer, own);
            }
        }
        let Crossing { subpath, end, holds, .. } = *cohort.crossing(crossing);
        if record.alleles.len() == 1 {
            return Ok(None);
        } else if end == Bases::UNKNOWN {
            let contig = &cohort.reference.subpaths[subpath as usize].name;
            return Err(VcfError::NoPlace(Quoted::new(contig)));
        } else if holds > 0 {
            self.nearest.insert(crossing, Outer { crossing, level: record.level, crossers });
        }
        Ok(Some(record))
    }
}
