//! Notes which haplotypes take which walk through some sites.

use std::sync::Mutex;

use fixedbitset::FixedBitSet;
use hashbrown::{HashMap, HashSet};

use crate::graph::paths::{PathIndex, Reference};
use crate::haplotypes::{Calls, Crossed, SiteListener};
use crate::support::locked;
use crate::view::picture::{Haplotypes, number_haplotypes};

/// Those who take one walk.
#[derive(Clone, Default)]
pub struct Carriers {
    pub haplotypes: Haplotypes,
    pub has_reference: bool,
}

pub struct Tally {
    /// For each path: its haplotype, and whether it is in the reference.
    owners: Vec<(u32, bool)>,
    is_wanted: FixedBitSet,
    /// By row, and then by the walk's number.
    sites: HashMap<u32, Mutex<Vec<Carriers>>>,
}

impl Tally {
    pub fn new(
        rows: &[u32],
        site_count: usize,
        path_index: &PathIndex,
        reference: &Reference,
    ) -> Tally {
        let in_reference: HashSet<u32> =
            reference.subpaths.iter().filter_map(|subpath| subpath.path).collect();
        let owners = (0..).zip(number_haplotypes(path_index));
        let mut is_wanted = FixedBitSet::with_capacity(site_count);
        rows.iter().for_each(|&row| is_wanted.insert(row as usize));
        Tally {
            owners: owners
                .map(|(path, haplotype)| (haplotype, in_reference.contains(&path)))
                .collect(),
            is_wanted,
            sites: rows.iter().map(|&row| (row, Mutex::default())).collect(),
        }
    }

    /// By the walk's number.
    pub fn take(&self, row: u32) -> Vec<Carriers> {
        std::mem::take(&mut locked(&self.sites[&row]))
    }

    fn add(&self, row: u32, walk: u32, paths: &[u32]) {
        let (mut walks, walk) = (locked(&self.sites[&row]), walk as usize);
        if walks.len() <= walk {
            walks.resize_with(walk + 1, Carriers::default);
        }
        for &path in paths {
            let (haplotype, is_reference) = self.owners[path as usize];
            walks[walk].haplotypes.insert(haplotype);
            walks[walk].has_reference |= is_reference;
        }
    }
}

impl Calls for Tally {
    fn of_path(&self, path: u32, crossed: &[Crossed]) {
        for crossed in crossed {
            crossed.for_each(|call| {
                if self.is_wanted.contains(call.row as usize) {
                    self.add(call.row, call.walk, &[path]);
                }
            });
        }
    }

    fn by_site(&self) -> SiteListener<'_> {
        Box::new(|site| {
            if self.is_wanted.contains(site.row as usize) {
                site.takers().for_each(|(walk, paths)| self.add(site.row, walk, paths));
            }
        })
    }
}
