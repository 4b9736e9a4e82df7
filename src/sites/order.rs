//! Turns nested snarls into rows: each chain in its direction, and each site before its children.

use std::mem::replace;
use std::ops::{Add, Range};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use super::chains::Snarl;
use super::nest::{Interior, NestedSnarls};
use super::visits::Visits;
use super::{ROWS_IN_TASK, Site, SiteKind};
use crate::graph::{Bases, Components, Side, Sign};
use crate::support::{NONE, filled, reserved};

/// The long chains stand together at the start, and must not all go to one thread.
const CHAINS_IN_TASK: usize = 1 << 9;

/// Sites that follow one another; or else one snarl that is left out, which parts its ring in two.
#[derive(Default)]
struct SiteChain {
    snarls: Range<u32>,
    is_left_out: bool,
    runs_backward: bool,
    parent_snarl: u32,
    first_row: u32,
    parent_row: u32,
    depth: u32,
    number: u32,
}

struct RowOrder {
    snarls: Vec<Snarl>,
    /// From the top to the deepest.
    chains: Vec<SiteChain>,
    /// For each snarl, and one more, how many rows all earlier ones take with those below them. This
    /// counts a row once for each level, and may wrap round; only differences in one chain are used.
    rows_before: Vec<u32>,
}

/// What some snarls of a chain hold.
#[derive(Clone, Copy, Default)]
struct Total {
    bases: Bases,
    segments: u32,
    rows: u32,
    has_tip: bool,
    holds_exit: bool,
}

impl Add for Total {
    type Output = Total;

    fn add(self, other: Total) -> Total {
        Total {
            bases: self.bases + other.bases,
            segments: self.segments + other.segments,
            rows: self.rows + other.rows,
            has_tip: self.has_tip | other.has_tip,
            holds_exit: self.holds_exit | other.holds_exit,
        }
    }
}

pub fn rows(
    nesting: NestedSnarls,
    components: &Components,
    visits: &Visits,
    trivial: bool,
    task: usize,
) -> Vec<Site> {
    let (mut tree, interiors) = RowOrder::new(nesting, trivial, task);
    tree.chains.par_iter_mut().with_max_len(CHAINS_IN_TASK).for_each(|chain| {
        chain.runs_backward = runs_backward(&tree.snarls, &chain.snarls, visits);
    });
    tree.number_chains(components);
    let snarls_by_row: Vec<AtomicU32> = bytemuck::zeroed_vec(tree.place_chains() as usize);
    tree.snarls.par_iter().enumerate().with_min_len(ROWS_IN_TASK).for_each(|(index, snarl)| {
        if (trivial || !snarl.is_trivial) && !tree.chains[snarl.chain as usize].is_left_out {
            snarls_by_row[tree.row(index) as usize].store(index as u32, Relaxed);
        }
    });

    let RowOrder { snarls, chains, rows_before } = tree;
    drop(rows_before);
    let site = |index: &AtomicU32| {
        let index = index.load(Relaxed) as usize;
        let Snarl { ends: [first, second], chain, .. } = snarls[index];
        let Interior { bases, walks, segments, kind, .. } = interiors[index];
        let SiteChain { runs_backward, parent_row, depth, number, .. } = chains[chain as usize];
        let ends = if runs_backward { [second, first] } else { [first, second] };
        Site { ends, parent: parent_row, depth, chain: number, kind, segments, bases, walks }
    };
    snarls_by_row.par_iter().with_min_len(ROWS_IN_TASK).map(site).collect()
}

/// Adds each snarl's interior to its parent's, and its rows to the parent's cell of `rows_below`.
/// Returns, for each chain, whether it is a ring with a snarl that encloses the exit of the tip set
/// around it. Such a snarl is left out.
///
/// The snarls' own shares are summed on all threads, so that the way up the tree visits only chains.
fn add_up(nesting: &mut NestedSnarls, rows_below: &mut [u32], trivial: bool) -> Vec<bool> {
    let NestedSnarls { snarls, interiors, chains } = nesting;
    let own_rows = |index: usize| u32::from(trivial || !snarls[index].is_trivial);
    let own_share = |index: usize| {
        let Interior { bases, segments, kind, holds_exit, .. } = interiors[index];
        Total {
            bases,
            segments,
            rows: own_rows(index),
            has_tip: kind == SiteKind::Tipped,
            holds_exit,
        }
    };
    let totals = chains
        .par_iter()
        .with_max_len(CHAINS_IN_TASK)
        .map(|chain| sum_over(&chain.snarls, own_share, Total::add));
    let (mut totals, mut above): (Vec<Total>, _) = (totals.collect(), chains.len());
    for (index, chain) in chains.iter().enumerate().rev() {
        totals[index].holds_exit &= chain.is_ring;
        let mut total = totals[index];
        if chain.parent == NONE {
            continue;
        }
        if total.holds_exit {
            let left_out = indices(&chain.snarls).filter(|&index| interiors[index].holds_exit);
            total.rows -= left_out.map(own_rows).sum::<u32>();
        }
        total.bases += chain.bases;
        total.segments += chain.snarls.len() as u32;

        rows_below[chain.parent as usize] += total.rows;
        let parent = &mut interiors[chain.parent as usize];
        parent.bases += total.bases;
        parent.segments += total.segments;
        parent.holds_exit |= total.holds_exit;
        parent.kind = if total.has_tip { SiteKind::Tipped } else { parent.kind };
        // Chains stand in the order of their parents.
        while chains[above - 1].snarls.start > chain.parent {
            above -= 1;
        }
        totals[above - 1] = totals[above - 1] + total;
    }
    totals.iter().map(|total| total.holds_exit).collect()
}

fn indices(snarls: &Range<u32>) -> Range<usize> {
    snarls.start as usize..snarls.end as usize
}

/// Adds up a value of each of a chain's snarls. One chain may be a whole chromosome.
fn sum_over<T: Default + Send>(
    snarls: &Range<u32>,
    value: impl Fn(usize) -> T + Sync + Send,
    add: impl Fn(T, T) -> T + Sync + Send,
) -> T {
    if snarls.len() <= ROWS_IN_TASK {
        indices(snarls).map(value).fold(T::default(), add)
    } else {
        indices(snarls)
            .into_par_iter()
            .with_min_len(ROWS_IN_TASK)
            .map(value)
            .reduce(T::default, add)
    }
}

impl RowOrder {
    fn new(mut nesting: NestedSnarls, trivial: bool, task: usize) -> (RowOrder, Vec<Interior>) {
        let mut rows_before = filled(0, nesting.snarls.len() + 1);
        let is_parted = add_up(&mut nesting, &mut rows_before[1..], trivial);
        let NestedSnarls { snarls, interiors, chains: whole } = nesting;

        let mut chains = reserved(whole.len());
        for (chain, is_parted) in whole.into_iter().zip(is_parted) {
            let parent_snarl = chain.parent;
            let part = |snarls, is_left_out| SiteChain {
                snarls,
                is_left_out,
                parent_snarl,
                ..SiteChain::default()
            };
            if !is_parted {
                chains.push(part(chain.snarls, false));
                continue;
            }
            let mut start = chain.snarls.start;
            for run in
                interiors[indices(&chain.snarls)].chunk_by(|a, b| !a.holds_exit && !b.holds_exit)
            {
                let end = start + run.len() as u32;
                chains.push(part(start..end, run[0].holds_exit));
                start = end;
            }
        }
        let mut rows = RowOrder { snarls, chains, rows_before };
        rows.count(trivial, task);
        (rows, interiors)
    }

    /// Tells each snarl its chain, and makes the rows below each into a running sum.
    fn count(&mut self, trivial: bool, task: usize) {
        let RowOrder { snarls, chains, rows_before } = self;
        let tasks = snarls.par_chunks_mut(task).zip(rows_before[1..].par_chunks_mut(task));
        let sums = tasks.enumerate().map(|(number, (snarls, cells))| {
            let first = (number * task) as u32;
            let (mut chain, mut sum) =
                (chains.partition_point(|chain| chain.snarls.end <= first), 0u32);
            for ((snarl, cell), index) in snarls.iter_mut().zip(cells).zip(first..) {
                chain += usize::from(chains[chain].snarls.end == index);
                snarl.chain = chain as u32;
                let is_row = !chains[chain].is_left_out && (trivial || !snarl.is_trivial);
                sum = sum.wrapping_add(*cell + u32::from(is_row));
                *cell = sum;
            }
            sum
        });
        let mut starts: Vec<u32> = sums.collect();
        starts.iter_mut().fold(0u32, |total, sum| total.wrapping_add(replace(sum, total)));
        rows_before[1..].par_chunks_mut(task).zip(starts).for_each(|(cells, start)| {
            cells.iter_mut().for_each(|cell| *cell = cell.wrapping_add(start));
        });
    }

    /// Component after component, and in each from the top down.
    fn number_chains(&mut self, components: &Components) {
        let component = |chain: &SiteChain| {
            components.of(self.snarls[chain.snarls.start as usize].ends[0].segment())
        };
        let mut next = vec![0; components.count];
        for chain in self.chains.iter().filter(|chain| !chain.is_left_out) {
            next[component(chain)] += 1;
        }
        next.iter_mut().fold(0, |total, count| total + replace(count, total));
        for chain in self.chains.iter_mut().filter(|chain| !chain.is_left_out) {
            let next = &mut next[component(chain)];
            chain.number = replace(next, *next + 1);
        }
    }

    /// Gives each chain its rows, and returns how many there are. The children of a snarl that is left
    /// out become its parent's.
    fn place_chains(&mut self) -> u32 {
        let (mut taken_below, mut taken_at_top) = (filled(0, self.snarls.len()), 0);
        for index in 0..self.chains.len() {
            let chain_of =
                |snarl: u32| Some(&self.chains[self.snarls.get(snarl as usize)?.chain as usize]);
            let SiteChain { ref snarls, parent_snarl, is_left_out, .. } = self.chains[index];
            let left_out = chain_of(parent_snarl).filter(|above| above.is_left_out);
            let parent_snarl = left_out.map_or(parent_snarl, |above| above.parent_snarl);
            let (parent_row, depth) = chain_of(parent_snarl)
                .map_or((NONE, 0), |above| (self.row(parent_snarl as usize), above.depth + 1));
            let taken = taken_below.get_mut(parent_snarl as usize).unwrap_or(&mut taken_at_top);
            let first_row = parent_row.wrapping_add(1) + *taken;
            if !is_left_out {
                *taken += self.rows_of(indices(snarls));
            }
            let chain = &mut self.chains[index];
            (chain.parent_snarl, chain.parent_row) = (parent_snarl, parent_row);
            (chain.first_row, chain.depth) = (first_row, depth);
        }
        taken_at_top
    }

    fn rows_of(&self, snarls: Range<usize>) -> u32 {
        self.rows_before[snarls.end].wrapping_sub(self.rows_before[snarls.start])
    }

    /// For a snarl whose chain has its place.
    fn row(&self, snarl: usize) -> u32 {
        let chain = &self.chains[self.snarls[snarl].chain as usize];
        let Range { start, end } = indices(&chain.snarls);
        chain.first_row
            + self.rows_of(if chain.runs_backward { snarl + 1..end } else { start..snarl })
    }
}

/// A chain follows the reference; failing that, most of its segments; failing that, their order.
fn runs_backward(snarls: &[Snarl], chain: &Range<u32>, visits: &Visits) -> bool {
    let (first, last) =
        (snarls[chain.start as usize].ends[0], snarls[chain.end as usize - 1].ends[1]);
    let votes = |step: Side| {
        let leaves_through = |side: Side| i64::from(visits.leaves_through(side));
        let by_reference = leaves_through(step) - leaves_through(step.opposite());
        [by_reference, if step.sign() == Sign::Plus { 1 } else { -1 }]
    };
    let add = |a: [i64; 2], b: [i64; 2]| [a[0] + b[0], a[1] + b[1]];
    let of_entries = sum_over(chain, |index| votes(snarls[index].ends[0]), add);
    (add(of_entries, votes(last.opposite())), last) < ([0; 2], first)
}
