//! Chooses the sites that a page shows: in turn the largest, the most tangled, the largest of each
//! stretch and the most varied.
//!
//! How varied a site is shows only once the paths are followed, and what they do must be noted on
//! the way. So the most varied are sought in a shortlist: the others, and those with most segments.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::HashSet;
use rayon::prelude::*;

use super::Unit;
use crate::sites::{Kind, Site};

pub struct Shortlist {
    /// Each starts with its best.
    rankings: [Vec<u32>; 3],
    /// Sorted.
    pub rows: Vec<u32>,
    most: usize,
}

impl Shortlist {
    /// For a page of at `most` so many of the sites that are eligible.
    pub fn new(sites: &[Site], is_eligible: &[bool], unit: Unit, most: usize) -> Shortlist {
        let eligible = |row: u32| is_eligible[row as usize].then(|| &sites[row as usize]);
        let size = |row| eligible(row).map(|site| (unit.size_of(site), site.segments));
        let segments = |row| Some(eligible(row)?.segments);
        let tangle = |row| segments(row).filter(|_| sites[row as usize].kind != Kind::Ultrabubble);
        let rankings = [
            best(sites.len(), most, size),
            best(sites.len(), most, tangle),
            best_of_each_stretch(is_eligible, most.div_ceil(4), size),
        ];
        let mut rows = in_turn(&rankings.each_ref().map(Vec::as_slice), most);
        rows.extend(best(sites.len(), 2 * most, segments));
        rows.sort_unstable();
        rows.dedup();
        Shortlist { rankings, rows, most }
    }

    /// The rows, those that matter most first. `alleles` is for each site, or empty.
    pub fn choose(&self, alleles: &[u32]) -> Vec<u32> {
        let count = |&row: &u32| alleles.get(row as usize).copied().unwrap_or(0);
        let mut varied = Vec::from_iter(self.rows.iter().copied().filter(|row| count(row) > 2));
        varied.sort_by_key(|row| Reverse(count(row)));
        let [largest, tangled, spread] = &self.rankings;
        in_turn(&[largest, tangled, spread, &varied], self.most)
    }
}

/// The first of each ranking, then the second, and so on, with no row twice. A further ranking only
/// adds its own rows.
fn in_turn(rankings: &[&[u32]], most: usize) -> Vec<u32> {
    let mut taken = HashSet::new();
    let ranks = (0..most).flat_map(|rank| rankings.iter().filter_map(move |rows| rows.get(rank)));
    ranks.copied().filter(|&row| taken.insert(row)).take(most).collect()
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

/// Rows follow the reference, so a run of them is a stretch of it.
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
    (first..end).into_par_iter().step_by(width).filter_map(best_from).collect()
}
