//! Finds where a contig lies among the reference's walks.
//!
//! The heaviest chain on any walk and strand comes first. What it leaves of the contig is aligned
//! elsewhere only if it has steps that the reference takes once. A copy in excess has none, and so is not
//! given to another chromosome.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use hashbrown::HashMap;

use super::area::{AnchorChain, Area, Query};
use super::table::{GAIN, JUMP};
use super::{Anchor, QueryEnds};

/// A step with more copies than this has no say in which walks are tried, unless all have more.
const MOST_VOTING_COPIES: usize = 1024;
const MOST_WALKS_TRIED: usize = 16;
/// So many bases that the reference has once show where a stretch belongs. A SNP's does not.
const LEAST_UNIQUE_BASES: i64 = 20;

pub fn align(query: &Query) -> Vec<Anchor> {
    let mut alignment = Alignment { query, anchors: Vec::new(), taken: BTreeMap::new() };
    alignment.add(best_chain(query));
    for stretch in alignment.unaligned() {
        alignment.place_by_unique_steps(stretch);
    }
    alignment.add_inverted_ends();
    alignment.anchors
}

fn best_chain(query: &Query) -> Vec<Anchor> {
    let candidates = candidates(query);
    let is_equal =
        |area: &&Area| query.reference.walk(area.walk) == query.strand(area.is_reversed).steps;
    if let Some(area) = candidates.iter().map(|(_, area)| area).find(is_equal) {
        let Area { walk, is_reversed, .. } = *area;
        return vec![Anchor { walk, reference: 0, query: 0, steps: query.len(), is_reversed }];
    }
    let mut best = AnchorChain { score: i64::MIN, anchors: Vec::new() };
    for (bound, area) in candidates.iter().take(MOST_WALKS_TRIED) {
        if *bound > best.score {
            let chain = area.heaviest_chain(query, QueryEnds::Free, JUMP);
            if chain.score > best.score {
                best = chain;
            }
        }
    }
    best.anchors
}

/// The walks and strands that share steps with the query, each with the most that a chain there can
/// score. The highest come first.
fn candidates(query: &Query) -> Vec<(i64, Area)> {
    let mut candidates = Vec::new();
    for is_reversed in [false, true] {
        let strand = query.strand(is_reversed);
        // For each distinct step: its columns, its gain and how often the query takes it.
        let mut shared = HashMap::new();
        for (row, &columns) in strand.columns.iter().enumerate() {
            if !columns.is_empty() {
                let gain = GAIN * (strand.offsets[row + 1] - strand.offsets[row]);
                shared.entry(strand.steps[row]).or_insert((columns, gain, 0)).2 += 1;
            }
        }
        let rarest = shared.values().map(|(columns, ..)| columns.len()).min().unwrap_or(0);
        let (mut bounds, mut anywhere) = (HashMap::<usize, i64>::new(), 0);
        for (mut columns, gain, count) in shared.into_values() {
            if columns.len() > MOST_VOTING_COPIES.max(rarest) {
                anywhere += gain * count as i64;
                continue;
            }
            while let Some(&first) = columns.first() {
                let walk = query.reference.walk_at(first as usize);
                let end = query.reference.columns_of_walk(walk).end;
                let copies = columns.partition_point(|&column| (column as usize) < end);
                *bounds.entry(walk).or_default() += gain * copies.min(count) as i64;
                columns = &columns[copies..];
            }
        }
        for (walk, bound) in bounds {
            candidates.push((bound + anywhere, Area::whole(query, walk, is_reversed)));
        }
    }
    candidates.sort_unstable_by_key(|(bound, area)| (Reverse(*bound), area.walk, area.is_reversed));
    candidates
}

struct Alignment<'a> {
    query: &'a Query<'a>,
    anchors: Vec<Anchor>,
    /// For each anchor's walk and first step there, where it ends.
    taken: BTreeMap<(usize, usize), usize>,
}

impl Alignment<'_> {
    /// Adds a chain, and what its gaps share. Among close variants, the steps between them are too short
    /// to pay for their jumps, but once the chain has settled the copy they need not.
    fn add(&mut self, chain: Vec<Anchor>) {
        let query = self.query;
        let bases = |anchors: &[Anchor]| -> i64 {
            anchors.iter().map(|anchor| query.bases(anchor.query_steps())).sum()
        };
        let first_new = self.anchors.len();
        for gap in Area::around(&chain).map_or(Vec::new(), |area| area.gaps(&chain)) {
            let along = gap.heaviest_chain(query, QueryEnds::Fixed, 1).anchors;
            let inverted = gap.inversions(query);
            if bases(&inverted) > bases(&along) {
                self.anchors.extend(with_gaps_filled(query, inverted));
            } else {
                self.anchors.extend(along);
            }
        }
        self.anchors.extend(chain);
        for anchor in &self.anchors[first_new..] {
            self.taken.insert((anchor.walk, anchor.reference), anchor.reference_steps().end);
        }
    }

    /// The stretches of the query that are in no anchor.
    fn unaligned(&mut self) -> Vec<Range<usize>> {
        self.anchors.sort_by_key(|anchor| anchor.query);
        let starts = self.anchors.iter().map(|anchor| anchor.query_steps().end);
        let ends = self.anchors.iter().map(|anchor| anchor.query).chain([self.query.len()]);
        let stretches = [0].into_iter().chain(starts).zip(ends).map(|(start, end)| start..end);
        stretches.filter(|stretch| !stretch.is_empty()).collect()
    }

    /// The longest stretch of a walk that holds this step and is in no anchor.
    fn room_around(&self, walk: usize, step: usize) -> Option<Range<usize>> {
        let steps = self.query.reference.walk(walk).len();
        let before = self.taken.range((walk, 0)..=(walk, step)).next_back();
        let after = self.taken.range((walk, step)..(walk + 1, 0)).next();
        let room = before.map_or(0, |(_, &end)| end)..after.map_or(steps, |(key, _)| key.1);
        room.contains(&step).then_some(room)
    }

    /// The one place where the reference has a step of the query, if it has just one.
    fn unique_pair(&self, step: usize) -> Option<Anchor> {
        let along = self.query.strand(false).columns[step];
        let against = self.query.strand(true).columns[self.query.len() - 1 - step];
        let (([column], []) | ([], [column])) = (along, against) else { return None };
        let walk = self.query.reference.walk_at(*column as usize);
        let reference = *column as usize - self.query.reference.columns_of_walk(walk).start;
        Some(Anchor { walk, reference, query: step, steps: 1, is_reversed: along.is_empty() })
    }

    fn place_by_unique_steps(&mut self, stretch: Range<usize>) {
        let room = |pair: &Anchor| self.room_around(pair.walk, pair.reference);
        let pairs = stretch.clone().filter_map(|step| self.unique_pair(step));
        let mut pairs: Vec<Anchor> = pairs.filter(|pair| room(pair).is_some()).collect();
        let are_together = |a: &Anchor, b: &Anchor| {
            (a.walk, a.is_reversed) == (b.walk, b.is_reversed) && room(a) == room(b)
        };
        let is_telling = |group: &&[Anchor]| {
            let bases = group.iter().map(|pair| self.query.bases(pair.query_steps()));
            bases.sum::<i64>() >= LEAST_UNIQUE_BASES
        };
        pairs = pairs.chunk_by(are_together).filter(is_telling).map(|group| group[0]).collect();
        pairs.dedup_by(|a, b| are_together(a, b));
        let mut start = stretch.start;
        for (at, pair) in pairs.iter().enumerate() {
            let Some(reference) = self.room_around(pair.walk, pair.reference) else { continue };
            let query = start..pairs.get(at + 1).map_or(stretch.end, |next| next.query);
            let area = Area { walk: pair.walk, reference, query, is_reversed: pair.is_reversed };
            let chain = area.heaviest_chain(self.query, QueryEnds::Free, JUMP).anchors;
            start = Area::around(&chain).map_or(start, |aligned| aligned.query.end);
            self.add(chain);
        }
    }

    /// A contig may start or end in an inverted copy, which then lies in no gap.
    fn add_inverted_ends(&mut self) {
        let first = self.anchors.iter().min_by_key(|anchor| anchor.query);
        let last = self.anchors.iter().max_by_key(|anchor| anchor.query);
        let (Some(&first), Some(&last)) = (first, last) else { return };
        let head = (first, 0..first.query, first.is_reversed);
        let tail = (last, last.query_steps().end..self.query.len(), !last.is_reversed);
        for (anchor, query, lies_after) in [head, tail] {
            let Anchor { walk, is_reversed, .. } = anchor;
            let steps = anchor.reference_steps();
            let next = if lies_after { Some(steps.end) } else { steps.start.checked_sub(1) };
            if let Some(reference) = next.and_then(|step| self.room_around(walk, step)) {
                let area = Area { walk, reference, query, is_reversed: !is_reversed };
                self.add(area.heaviest_chain(self.query, QueryEnds::Free, JUMP).anchors);
            }
        }
    }
}

/// Adds the short steps between the anchors of each inversion.
fn with_gaps_filled(query: &Query, mut anchors: Vec<Anchor>) -> Vec<Anchor> {
    anchors.sort_by_key(|anchor| anchor.reference);
    let is_one_chain = |a: &Anchor, b: &Anchor| (b.query < a.query) == a.is_reversed;
    let mut filled = anchors.clone();
    for chain in anchors.chunk_by(is_one_chain) {
        for gap in Area::around(chain).map_or(Vec::new(), |area| area.gaps(chain)) {
            filled.extend(gap.heaviest_chain(query, QueryEnds::Fixed, 1).anchors);
        }
    }
    filled
}
