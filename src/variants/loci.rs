//! The crossings that may give records, in the order of a VCF.

use std::borrow::Cow;
use std::collections::BTreeMap;

use rayon::prelude::*;

use super::{OffReference, PlacedPath, VcfError};
use crate::graph::paths::{PathName, Reference};
use crate::graph::{Bases, Lengths};
use crate::haplotypes::{Copies, Crossing, SiteTable};
use crate::support::{NONE, Quoted};

/// What `CHROM` may be, sorted.
pub struct Contigs {
    /// Each with its length.
    pub names: Vec<(Vec<u8>, Bases)>,
    /// For each subpath of the reference, and then each path off it, an index into `names`.
    pub of_subpath: Vec<u32>,
}

impl Contigs {
    pub fn shown(name: &[u8], contig_only: bool) -> &[u8] {
        if contig_only { PathName::split(name).2 } else { name }
    }

    /// `spell` makes a name fit for the output. Only then can they be sorted.
    pub fn new(
        reference: &Reference,
        lengths: &Lengths,
        contig_only: bool,
        spell: impl Fn(&[u8]) -> Vec<u8>,
    ) -> Result<Contigs, VcfError> {
        let spell = |name| spell(Contigs::shown(name, contig_only));
        let all = reference.contigs(lengths).into_iter();
        let mut all: Vec<_> = all.map(|(name, length)| (spell(name), name, length)).collect();
        all.sort_unstable();
        if let Some([a, b]) = all.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(VcfError::SameContig(
                Quoted::new(a.1),
                Quoted::new(b.1),
                Quoted::new(&a.0),
            ));
        }
        let rank = |name: Vec<u8>| all.partition_point(|(other, ..)| *other < name) as u32;
        let of_subpath = reference.subpaths.iter().map(|own| rank(spell(&own.name))).collect();
        let names = all.into_iter().map(|(name, _, end)| (name, end)).collect();
        Ok(Contigs { names, of_subpath })
    }

    /// Takes the paths that records off the reference lie on. They keep their whole names.
    fn add(
        &mut self,
        off: &OffReference,
        reference: &Reference,
        spell: impl Fn(&[u8]) -> Vec<u8>,
    ) -> Result<(), VcfError> {
        let known = reference.subpaths.iter().zip(&self.of_subpath).map(|(subpath, &contig)| {
            let (name, end) = self.names[contig as usize].clone();
            (name, (&subpath.name, end))
        });
        let mut all = BTreeMap::from_iter(known);
        for PlacedPath { name, end, .. } in &off.paths {
            let (first, furthest) = all.entry(spell(name)).or_insert((name, *end));
            if *first != name {
                let [first, second] = [first, name].map(|name| Quoted::new(name));
                return Err(VcfError::SameContig(first, second, Quoted(spell(name))));
            }
            *furthest = (*end).max(*furthest);
        }
        let names = all.into_iter().map(|(name, (_, end))| (name, end));
        let before = std::mem::replace(&mut self.names, names.collect());
        let rank = |name: &[u8]| self.names.partition_point(|(own, _)| **own < *name) as u32;
        let moved = self.of_subpath.iter().map(|&own| rank(&before[own as usize].0));
        self.of_subpath =
            moved.chain(off.paths.iter().map(|path| rank(&spell(&path.name)))).collect();
        Ok(())
    }
}

/// A *locus* is a crossing whose traversal is `REF`. It is known by its index among the crossings.
pub struct Loci<'a> {
    pub contigs: Contigs,
    /// Those that may be written: by contig, then by start, and outer ones first.
    pub order: Vec<u32>,
    crossings: Cow<'a, [Crossing]>,
    /// For each crossing, the one directly around it or [`NONE`].
    parents: Vec<u32>,
    /// For each crossing. One that runs past a circular subpath's origin has [`NONE`].
    traversals: Vec<u32>,
    copies: Copies,
}

#[derive(Clone, Copy)]
pub struct Locus {
    pub index: u32,
    pub crossing: Crossing,
    pub contig: u32,
    pub parent: Option<u32>,
    /// One that runs past a circular subpath's origin has none, and gives no record.
    pub traversal: Option<u32>,
    /// Where its genotypes are.
    pub genotype_row: u32,
}

impl<'a> Loci<'a> {
    /// Of the reference's crossings, each with its traversal.
    pub fn new(
        crossings: &'a [Crossing],
        traversals: Vec<u32>,
        copies: Copies,
        contigs: Contigs,
        is_written: impl Fn(&Crossing) -> bool,
    ) -> Self {
        let (parents, mut order) = Crossing::nest(crossings);
        order.retain(|&index| is_written(&crossings[index as usize]));
        let mut loci =
            Loci { contigs, order, crossings: crossings.into(), parents, traversals, copies };
        loci.sort();
        loci
    }

    /// Each lies in the locus of the nearest site around it that has one; of several, in the first.
    pub fn add(
        &mut self,
        off: &OffReference,
        table: &SiteTable,
        reference: &Reference,
        spell: impl Fn(&[u8]) -> Vec<u8>,
    ) -> Result<(), VcfError> {
        let first_subpath = self.contigs.of_subpath.len() as u32;
        self.contigs.add(off, reference, spell)?;
        let (mut rest, mut nearest) = (off.crossings.iter().peekable(), Vec::new());
        for (row, site) in (0..).zip(&table.sites) {
            let parent = nearest.get(site.parent as usize).copied().unwrap_or(NONE);
            let mut own = table.first_index(row).map(|index| index as u32);
            if let Some(&(crossing, traversal)) = rest.next_if(|(crossing, _)| crossing.row == row)
            {
                own = Some(self.crossings.len() as u32);
                let subpath = first_subpath + crossing.subpath;
                self.crossings.to_mut().push(Crossing { subpath, ..crossing });
                self.parents.push(parent);
                self.traversals.push(traversal);
                self.order.extend(own);
            }
            nearest.push(own.unwrap_or(parent));
        }
        self.sort();
        Ok(())
    }

    fn sort(&mut self) {
        self.order.par_sort_by_key(|&index| {
            let crossing = &self.crossings[index as usize];
            (self.contigs.of_subpath[crossing.subpath as usize], crossing.start)
        });
    }

    #[inline(always)]
    pub fn get(&self, index: u32) -> Locus {
        let (at, some) = (index as usize, |value| Some(value).filter(|&value| value != NONE));
        let crossing = self.crossings[at];
        Locus {
            index,
            crossing,
            contig: self.contigs.of_subpath[crossing.subpath as usize],
            parent: some(self.parents[at]),
            traversal: some(self.traversals[at]),
            genotype_row: self.copies.genotype_row(at, &crossing),
        }
    }

    /// Cuts `order` into tasks of about this size, if it can where the genotypes of a block of that size start,
    /// so that each block is read once. No record of one task sorts before a record of an earlier one.
    pub fn tasks(&self, size: usize) -> Vec<&[u32]> {
        let (mut rest, mut tasks) = (&self.order[..], Vec::new());
        while !rest.is_empty() {
            let place = |at: usize| (self.get(rest[at]).contig, self.get(rest[at]).crossing.start);
            let block = |at: usize| self.get(rest[at]).genotype_row as usize / size;
            let starts_block = |&at: &usize| block(at - 1) != block(at);
            let end = (size.div_ceil(2)..rest.len()).take(size).find(starts_block).unwrap_or(size);
            let end = (end..rest.len()).find(|&at| place(at - 1) != place(at));
            tasks.extend(rest.split_off(..end.unwrap_or(rest.len())));
        }
        tasks
    }
}

/// vg's rule for a site that several haplotypes of the reference cross: it is written on the one that has the
/// lowest name there. `haplotypes` has the subpaths of each. Returns whether a crossing is of that one.
pub fn lowest_names(
    table: &SiteTable,
    reference: &Reference,
    haplotypes: &[Vec<u32>],
) -> impl Fn(&Crossing) -> bool + use<> {
    let mut of_subpath = vec![0; reference.subpaths.len()];
    for (haplotype, subpaths) in haplotypes.iter().enumerate() {
        subpaths.iter().for_each(|&subpath| of_subpath[subpath as usize] = haplotype as u32);
    }
    let mut by_name = Vec::from_iter(0..reference.subpaths.len());
    by_name.sort_by_key(|&subpath| &reference.subpaths[subpath].name);
    let mut of_site = vec![NONE; table.sites.len()];
    for subpath in by_name.into_iter().rev() {
        for crossing in &table.crossings[table.indices_on(subpath as u32)] {
            of_site[crossing.row as usize] = of_subpath[subpath];
        }
    }
    move |crossing| of_site[crossing.row as usize] == of_subpath[crossing.subpath as usize]
}
