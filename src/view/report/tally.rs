//! Notes which haplotypes take which traversal of some sites.

use std::io;

use fixedbitset::FixedBitSet;
use hashbrown::HashSet;

use crate::graph::paths::{PathIndex, Reference};
use crate::haplotypes::{CrossedSites, Genotypes};
use crate::support::Context;
use crate::view::picture::{Haplotypes, number_haplotypes};

/// Those who take one traversal.
#[derive(Clone, Default)]
pub struct Carriers {
    pub haplotypes: Haplotypes,
    pub has_reference: bool,
}

pub struct Tally {
    /// For each path: twice its haplotype, and one more if it is in the reference.
    owners: Vec<u32>,
    pub genotypes: Genotypes,
}

impl Tally {
    pub fn new(
        rows: &[u32],
        site_count: usize,
        path_index: &PathIndex,
        reference: &Reference,
        context: Context,
    ) -> Tally {
        let in_reference: HashSet<u32> =
            reference.subpaths.iter().filter_map(|subpath| subpath.path).collect();
        let owner =
            |(path, haplotype): (u32, u32)| 2 * haplotype + u32::from(in_reference.contains(&path));
        let owners = Vec::from_iter((0..).zip(number_haplotypes(path_index)).map(owner));
        let kept = FixedBitSet::from_iter(rows.iter().map(|&row| row as usize));
        let count = owners.iter().max().map_or(0, |&most| most as usize + 1);
        Tally { genotypes: Genotypes::new(count, site_count, Some(kept), context), owners }
    }

    pub fn add(&self, path: u32, crossed: &CrossedSites) {
        self.genotypes.add(self.owners[path as usize], crossed);
    }

    /// For each of a site's traversals.
    pub fn take(&self, row: u32, traversals: u32) -> io::Result<Vec<Carriers>> {
        let mut all = vec![Carriers::default(); traversals as usize];
        for (owner, traversal) in self.genotypes.reader().row(row)?.crossings() {
            all[traversal as usize].haplotypes.insert(owner / 2);
            all[traversal as usize].has_reference |= owner % 2 == 1;
        }
        Ok(all)
    }
}
