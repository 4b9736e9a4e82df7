//! Turns nested snarls into rows: each chain in its direction, and each site before its children.

use std::mem::replace;
use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use super::chains::Snarl;
use super::nest::{Interior, Nesting};
use super::visits::Visits;
use super::{Kind, ROWS_IN_TASK, Site};
use crate::graph::{Bases, Components, Side, Sign};
use crate::support::{NONE, filled};

/// Sites that follow one another; or else one snarl that is left out, which parts its ring in two.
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

struct Rows {
    snarls: Vec<Snarl>,
    /// From the deepest to the top.
    chains: Vec<SiteChain>,
    /// For each snarl, how many rows it and all later ones take with those below them. This counts a
    /// row once for each level, and may wrap round; only differences in one chain are used.
    rows_from: Vec<u32>,
}

pub fn rows(
    nesting: Nesting,
    components: &Components,
    visits: &Visits,
    trivial: bool,
) -> Vec<Site> {
    let (mut tree, interiors) = Rows::add_up(nesting, trivial);
    tree.chains.par_iter_mut().with_min_len(1 << 6).for_each(|chain| {
        let snarls = &tree.snarls[chain.snarls.start as usize..chain.snarls.end as usize];
        chain.runs_backward = runs_backward(snarls, visits);
    });
    tree.number_chains(components);
    let snarls_by_row: Vec<AtomicU32> = bytemuck::zeroed_vec(tree.place_chains() as usize);
    tree.snarls.par_iter().enumerate().with_min_len(ROWS_IN_TASK).for_each(|(index, snarl)| {
        if (trivial || !snarl.is_trivial) && !tree.chains[snarl.chain as usize].is_left_out {
            snarls_by_row[tree.row(index) as usize].store(index as u32, Relaxed);
        }
    });

    let Rows { snarls, chains, rows_from } = tree;
    drop(rows_from);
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

impl Rows {
    /// Adds each snarl's interior to its parent's. A snarl of a ring that encloses the exit of the tip
    /// set around it is left out.
    fn add_up(nesting: Nesting, trivial: bool) -> (Rows, Vec<Interior>) {
        let Nesting { mut snarls, mut interiors, chains: whole } = nesting;
        // Until a snarl's turn comes, its cell holds the rows below it.
        let (mut rows_from, mut rows) = (filled(0u32, snarls.len() + 1), 0u32);
        let mut chains: Vec<SiteChain> = Vec::with_capacity(whole.len());
        for chain in whole.into_iter().rev() {
            let (mut bases, mut segments) = (Bases(0), chain.snarls.len() as u32);
            let (mut has_tip, mut holds_exit, rows_before) = (false, false, rows);
            let (mut end, mut was_left_out) = (chain.snarls.end, false);
            for index in chain.snarls.clone().rev() {
                let (snarl, interior) = (&mut snarls[index as usize], &interiors[index as usize]);
                let is_left_out = chain.is_ring && interior.holds_exit;
                if (is_left_out || was_left_out) && index + 1 < end {
                    chains.push(SiteChain::new(index + 1..end, chain.parent, was_left_out));
                    end = index + 1;
                }
                (snarl.chain, was_left_out) = (chains.len() as u32, is_left_out);
                let own = u32::from(!is_left_out && (trivial || !snarl.is_trivial));
                rows = rows.wrapping_add(rows_from[index as usize] + own);
                rows_from[index as usize] = rows;
                (bases, segments) = (bases + interior.bases, segments + interior.segments);
                has_tip |= interior.kind == Kind::Tipped;
                holds_exit |= is_left_out;
            }
            chains.push(SiteChain::new(chain.snarls.start..end, chain.parent, was_left_out));
            if let Some(parent) = interiors.get_mut(chain.parent as usize) {
                rows_from[chain.parent as usize] += rows.wrapping_sub(rows_before);
                parent.bases += chain.bases + bases;
                parent.segments += segments;
                parent.holds_exit |= holds_exit;
                parent.kind = if has_tip { Kind::Tipped } else { parent.kind };
            }
        }
        (Rows { snarls, chains, rows_from }, interiors)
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
        for chain in self.chains.iter_mut().rev().filter(|chain| !chain.is_left_out) {
            let next = &mut next[component(chain)];
            chain.number = replace(next, *next + 1);
        }
    }

    /// Gives each chain its rows, and returns how many there are. The children of a snarl that is left
    /// out become its parent's.
    fn place_chains(&mut self) -> u32 {
        let (mut taken_below, mut taken_at_top) = (vec![0; self.snarls.len()], 0);
        for index in (0..self.chains.len()).rev() {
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
                *taken += self.rows_of(snarls.start as usize..snarls.end as usize);
            }
            let chain = &mut self.chains[index];
            (chain.parent_snarl, chain.parent_row) = (parent_snarl, parent_row);
            (chain.first_row, chain.depth) = (first_row, depth);
        }
        taken_at_top
    }

    fn rows_of(&self, snarls: Range<usize>) -> u32 {
        self.rows_from[snarls.start].wrapping_sub(self.rows_from[snarls.end])
    }

    /// For a snarl whose chain has its place.
    fn row(&self, snarl: usize) -> u32 {
        let chain = &self.chains[self.snarls[snarl].chain as usize];
        let (start, end) = (chain.snarls.start as usize, chain.snarls.end as usize);
        chain.first_row
            + self.rows_of(if chain.runs_backward { snarl + 1..end } else { start..snarl })
    }
}

impl SiteChain {
    fn new(snarls: Range<u32>, parent_snarl: u32, is_left_out: bool) -> SiteChain {
        let (runs_backward, first_row, parent_row, depth, number) = Default::default();
        SiteChain {
            snarls,
            is_left_out,
            runs_backward,
            parent_snarl,
            first_row,
            parent_row,
            depth,
            number,
        }
    }
}

/// A chain follows the reference; failing that, most of its segments; failing that, their order.
fn runs_backward(chain: &[Snarl], visits: &Visits) -> bool {
    let (first, last) = (chain[0].ends[0], chain[chain.len() - 1].ends[1]);
    let votes = |step: Side| {
        let leaves_through = |side: Side| i64::from(visits.leaves_through(side));
        let by_reference = leaves_through(step) - leaves_through(step.opposite());
        [by_reference, if step.sign() == Sign::Plus { 1 } else { -1 }]
    };
    let add = |a: [i64; 2], b: [i64; 2]| [a[0] + b[0], a[1] + b[1]];
    let of_snarls =
        |snarls: &[Snarl]| snarls.iter().map(|snarl| votes(snarl.ends[0])).fold([0; 2], add);
    let of_entries = match chain.len() {
        ..=ROWS_IN_TASK => of_snarls(chain),
        _ => chain.par_chunks(ROWS_IN_TASK).map(of_snarls).reduce(|| [0; 2], add),
    };
    (add(of_entries, votes(last.opposite())), last) < ([0; 2], first)
}
