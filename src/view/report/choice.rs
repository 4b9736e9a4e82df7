//! Chooses the sites that a page shows: in turn the largest, the most tangled, the largest of each
//! stretch and the most varied.
//!
//! How varied a site is shows only once the paths are followed, and what they do must be noted on
//! the way. So the most varied are sought in a shortlist: the others, and those with most segments.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;
use rayon::prelude::*;

use super::Unit;
use crate::haplotypes::Traversals;
use crate::sites::{Site, SiteKind};
use crate::view::GraphWithSites;
use crate::view::picture::SEGMENTS_IN_FULL;

/// How much a page shows one by one.
#[derive(Clone, Copy)]
struct Limits {
    sites: usize,
    /// In all their pictures, roughly. That is what takes time and memory.
    nodes: usize,
}

impl Limits {
    /// Unless a number of sites is asked for, the pictures cost a small share of the graph's reading.
    fn new(sites: Option<usize>, segments: usize) -> Limits {
        match sites {
            Some(sites) => Limits { sites, nodes: usize::MAX },
            None => Limits { sites: 2000, nodes: (segments / 200).max(10_000) },
        }
    }

    /// The first of each ranking, then the second, and so on, with no row twice. A further ranking
    /// brings in no rows but its own.
    fn fill(self, rankings: &[&[u32]], sites: &[Site]) -> Vec<u32> {
        let mut nodes = 0;
        let ranks =
            (0..self.sites).flat_map(|rank| rankings.iter().filter_map(move |rows| rows.get(rank)));
        let fits = |&row: &u32| {
            nodes += 4 + sites[row as usize].segments.min(SEGMENTS_IN_FULL) as usize;
            nodes <= self.nodes
        };
        ranks.copied().unique().take(self.sites).take_while(fits).collect()
    }
}

pub struct Shortlist {
    /// Each starts with its best.
    rankings: [Vec<u32>; 3],
    /// Sorted.
    pub rows: Vec<u32>,
    limits: Limits,
}

impl Shortlist {
    /// At `most` so many sites will be chosen.
    pub fn new(
        source: GraphWithSites,
        is_eligible: &[bool],
        unit: Unit,
        most: Option<usize>,
    ) -> Shortlist {
        let (sites, limits) =
            (&source.table.sites, Limits::new(most, source.graph.segment_count()));
        let eligible = |row: u32| is_eligible[row as usize].then(|| &sites[row as usize]);
        let size = |row| eligible(row).map(|site| (unit.size_of(site), site.segments));
        let segments = |row| Some(eligible(row)?.segments);
        let tangle =
            |row| segments(row).filter(|_| sites[row as usize].kind != SiteKind::Ultrabubble);
        let rankings = [
            best(sites.len(), limits.sites, size),
            best(sites.len(), limits.sites, tangle),
            best_of_each_stretch(is_eligible, limits.sites.div_ceil(4), size),
        ];
        let first = limits.fill(&rankings.each_ref().map(Vec::as_slice), sites);
        let others = limits.fill(&[&best(sites.len(), limits.sites, segments)], sites);
        let rows = first.into_iter().chain(others).sorted_unstable().dedup().collect();
        Shortlist { rankings, rows, limits }
    }

    /// The rows, those that matter most first.
    pub fn choose(&self, sites: &[Site], traversals: Option<&Traversals>) -> Vec<u32> {
        let count = |&row: &u32| traversals.map_or(0, |traversals| traversals.count(row));
        let mut varied = Vec::from_iter(self.rows.iter().copied().filter(|row| count(row) > 2));
        varied.sort_by_key(|row| Reverse(count(row)));
        let [largest, tangled, spread] = &self.rankings;
        self.limits.fill(&[largest, tangled, spread, &varied], sites)
    }
}

/// The rows with the greatest keys. Of equal ones, the earlier come first.
fn best<K: Ord + Send>(
    rows: usize,
    most: usize,
    key: impl Fn(u32) -> Option<K> + Sync,
) -> Vec<u32> {
    let keep = |mut kept: BinaryHeap<(Reverse<K>, u32)>, new| {
        if kept.len() < most {
            kept.push(new);
        } else if let Some(mut worst) = kept.peek_mut().filter(|worst| new < **worst) {
            *worst = new;
        }
        kept
    };
    let all = (0..rows as u32).into_par_iter().with_min_len(1 << 18);
    let kept = all.filter_map(|row| Some((Reverse(key(row)?), row))).fold(BinaryHeap::new, keep);
    let kept = kept.reduce(BinaryHeap::new, |kept, more| more.into_iter().fold(kept, keep));
    kept.into_sorted_vec().into_iter().map(|(_, row)| row).collect()
}

/// Rows follow the reference, so a run of them is a stretch of it. They come in an order
/// whose every beginning is spread evenly.
fn best_of_each_stretch<K: Ord>(
    is_eligible: &[bool],
    count: usize,
    key: impl Fn(u32) -> Option<K> + Sync,
) -> Vec<u32> {
    let first = is_eligible.iter().position(|&is| is).unwrap_or(0);
    let end = is_eligible.iter().rposition(|&is| is).map_or(0, |last| last + 1);
    let width = (end - first).div_ceil(count).max(1);
    let best_from = |start: usize| {
        let rows = start as u32..end.min(start + width) as u32;
        rows.filter_map(|row| Some((Reverse(key(row)?), row))).min().map(|(_, row)| row)
    };
    let mut starts = Vec::from_iter((first..end).step_by(width));
    starts.sort_by_key(|start| ((start - first) / width).reverse_bits());
    starts.into_par_iter().filter_map(best_from).collect()
}
