//! The sites that a page shows one by one.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io;

use fixedbitset::FixedBitSet;
use hashbrown::HashMap;
use itertools::izip;
use rayon::prelude::*;

use super::Unit;
use crate::haplotypes::{Pending, Symbol, Traversals};
use crate::sites::Site;
use crate::view::GraphWithSites;
use crate::view::picture::{Haplotypes, Outline, add_reference};

const MOST_CHILDREN: usize = 12;

pub struct Entry {
    pub row: u32,
    pub children: Children,
    /// With the reference, but without the haplotypes, which take more room.
    pub outline: Outline,
}

#[derive(Clone, Default)]
pub struct Children {
    /// Their rows.
    pub largest: Vec<u32>,
    pub count: u32,
}

impl Entry {
    pub fn all(rows: &[u32], source: GraphWithSites, unit: Unit) -> Vec<Entry> {
        let outlines = || {
            let mut outlines: Vec<_> =
                rows.par_iter().map(|&row| Outline::of_site(source, row)).collect();
            add_reference(&mut outlines, source);
            outlines
        };
        let (outlines, children) =
            rayon::join(outlines, || children(rows, &source.table.sites, unit));
        let parts = izip!(rows, children, outlines);
        parts.map(|(&row, children, outline)| Entry { row, children, outline }).collect()
    }

    /// Draws in the site's crossings, each of which is a haplotype and its traversal.
    pub fn add_haplotypes(
        &mut self,
        crossings: &[(u32, u32)],
        source: GraphWithSites,
        traversals: &Traversals,
    ) -> io::Result<()> {
        let mut carriers: BTreeMap<u32, Haplotypes> = BTreeMap::new();
        for &(haplotype, traversal) in crossings {
            carriers.entry(traversal).or_default().insert(haplotype);
        }
        let (entry, outline) = (source.site(self.row).ends[0], &mut self.outline);
        let (mut pending, mut walk) = (Pending::default(), Vec::<Symbol>::new());
        for (&number, haplotypes) in &carriers {
            traversals.unfold(
                (entry, number),
                |own| outline.opens(own),
                &mut pending,
                &mut walk,
            )?;
            walk.retain(|symbol| symbol.as_child().is_none());
            for pair in walk.array_windows() {
                if let [Some(from), Some(to)] = pair.map(Symbol::as_step) {
                    outline.add_step([from, to], haplotypes);
                }
            }
        }
        Ok(())
    }
}

fn children(rows: &[u32], sites: &[Site], unit: Unit) -> Vec<Children> {
    let indices: HashMap<u32, usize> = rows.iter().copied().zip(0..).collect();
    let mut is_chosen = FixedBitSet::with_capacity(sites.len());
    rows.iter().for_each(|&row| is_chosen.insert(row as usize));
    let size = |row: u32| Reverse(unit.size_of(&sites[row as usize]));
    let mut all = vec![Children::default(); rows.len()];
    for (row, site) in (0..).zip(sites) {
        if site.depth > 0 && is_chosen.contains(site.parent as usize) {
            let Children { largest, count } = &mut all[indices[&site.parent]];
            largest.insert(largest.partition_point(|&other| size(other) <= size(row)), row);
            largest.truncate(MOST_CHILDREN);
            *count += 1;
        }
    }
    all
}
