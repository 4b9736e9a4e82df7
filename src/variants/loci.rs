//! The reference's crossings that may give records, in the order of a VCF.

use std::sync::Arc;

use rayon::prelude::*;

use super::{Table, VcfError};
use crate::graph::paths::{PathName, Reference, Region};
use crate::graph::{Adjacency, Bases, Lengths};
use crate::haplotypes::{Call, Follower, Walks};
use crate::support::{NONE, Quoted};

/// The reference is followed in parts, so that few of its crossings wait as calls.
const STEPS_AT_ONCE: usize = 1 << 12;

/// What `CHROM` may be, sorted.
pub struct Contigs {
    /// Each with its length.
    pub names: Vec<(Vec<u8>, Bases)>,
    /// For each subpath of the reference, an index into `names`.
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
        let of_subpath =
            reference.subpaths.iter().map(|subpath| rank(spell(&subpath.name))).collect();
        Ok(Contigs {
            names: all.into_iter().map(|(name, _, end)| (name, end)).collect(),
            of_subpath,
        })
    }
}

pub struct Loci {
    /// Indices into the table's crossings: by contig, then by start, and outer ones first.
    pub order: Vec<u32>,
    /// For each crossing, the one directly around it, or [`NONE`].
    pub parents: Vec<u32>,
    /// For each site, its place among those in `order` as they first come, or [`NONE`].
    pub slots: Arc<Vec<u32>>,
    pub slot_count: usize,
}

impl Loci {
    pub fn new(
        table: &Table,
        reference: &Reference,
        contigs: &Contigs,
        region: Option<&Region>,
    ) -> Loci {
        let crossings = &table.crossings;
        // Backward, a crossing comes before those that it holds.
        let (mut parents, mut around) = (vec![NONE; crossings.len()], Vec::<u32>::new());
        let mut outer_first = vec![0; crossings.len()];
        for (index, crossing) in (0..crossings.len() as u32).zip(crossings).rev() {
            while around
                .pop_if(|&mut outer| outer - crossings[outer as usize].holds > index)
                .is_some()
            {}
            parents[index as usize] = around.last().copied().unwrap_or(NONE);
            outer_first[(index - crossing.holds) as usize + around.len()] = index;
            around.push(index);
        }

        let mut order = outer_first;
        if let Some(region) = region {
            order.retain(|&index| {
                let at = &crossings[index as usize];
                region.overlaps(
                    &reference.subpaths[at.subpath as usize].name,
                    at.start.shifted(-1),
                    at.end,
                )
            });
        }
        order.par_sort_by_key(|&index| {
            let crossing = &crossings[index as usize];
            (contigs.of_subpath[crossing.subpath as usize], crossing.start)
        });
        let (mut slots, mut slot_count) = (vec![NONE; table.sites.len()], 0);
        for &index in &order {
            let slot = &mut slots[crossings[index as usize].row as usize];
            if *slot == NONE {
                (*slot, slot_count) = (slot_count as u32, slot_count + 1);
            }
        }
        Loci { order, parents, slots: Arc::new(slots), slot_count }
    }
}

/// For each crossing, the number of the reference's walk. One that runs past a circular subpath's origin
/// has [`NONE`].
pub fn reference_walks(
    table: &Table,
    reference: &Reference,
    walks: &Walks,
    adjacency: &Adjacency,
) -> Vec<u32> {
    let by_subpath: Vec<_> = table.crossings.chunk_by(|a, b| a.subpath == b.subpath).collect();
    let numbers = by_subpath.into_par_iter().flat_map_iter(|crossings| {
        let mut follower = Follower::new(walks, adjacency);
        let mut numbers = Vec::with_capacity(crossings.len());
        for (index, run) in reference.subpaths[crossings[0].subpath as usize].runs().enumerate() {
            for (part, steps) in run.chunks(STEPS_AT_ONCE).enumerate() {
                follower.follow(steps, index > 0 && part == 0);
                for crossed in follower.calls.drain(..) {
                    crossed.for_each(|Call { row, walk }| {
                        assert_eq!(row, crossings[numbers.len()].row);
                        numbers.push(walk);
                    });
                }
            }
        }
        numbers.resize(crossings.len(), NONE);
        numbers
    });
    numbers.collect()
}
