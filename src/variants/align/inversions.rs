//! Finds the inversions among the changes of a forward alignment, and makes the edits.
//!
//! Read forward, an inversion is a stretch where much is lost and gained and little is matched. Inverted
//! repeats inside it may match, so it can have many changes. It is turned round if that is cheaper.

use std::ops::Range;

use super::edit::{Edit, EditKind, INVERSION_COST};
use super::gaps::KnownGaps;
use super::kmers;
use super::pair::{Gap, Match, Pair, common_prefix, common_suffix, matched_bases};
use crate::graph::reverse_complement;

/// The fewest bases in an inversion.
const SHORTEST: usize = 50;
/// How deep the search goes for further inversions beside one.
const ROUNDS: usize = 6;
/// An inversion that starts as its reverse does may reach so far into the matches around its changes.
const MARGIN: usize = 8;

/// The edits of a whole pair. The graph draws the forward matches `along`, and the reversed ones
/// `against`. Both are in the order of the query.
pub fn edits(pair: Pair, along: &[Match], against: &[Match], known: &KnownGaps) -> Vec<Edit> {
    Search { pair, along, against, known }.edits(pair.whole(), ROUNDS)
}

fn cost(edits: &[Edit]) -> usize {
    edits.iter().map(Edit::cost).sum()
}

/// The changes in runs, in each of which little is matched between them.
fn clusters(changes: &[Gap]) -> Vec<Range<usize>> {
    // Each cluster, with its unmatched bases less its matched ones.
    let mut clusters: Vec<(Range<usize>, usize)> = Vec::new();
    for (at, change) in changes.iter().enumerate() {
        let (mut start, mut weight) = (at, change.reference.len() + change.query.len());
        while let Some((earlier, earlier_weight)) = clusters.last() {
            let between = changes[start].reference.start - changes[start - 1].reference.end;
            let (lighter, heavier) = (weight.min(*earlier_weight), weight.max(*earlier_weight));
            if between > heavier.min(lighter + SHORTEST) {
                break;
            }
            (start, weight) = (earlier.start, lighter + heavier - between);
            clusters.pop();
        }
        clusters.push((start..at + 1, weight));
    }
    clusters.into_iter().map(|(changes, _)| changes).collect()
}

/// A cluster's bases and a margin. It takes less than half of a match between two clusters, so that
/// their edits never touch.
fn area_of(cluster: Range<usize>, changes: &[Gap], whole: &Gap) -> Gap {
    let (first, last) = (&changes[cluster.start], &changes[cluster.end - 1]);
    let share = |matched: usize| matched.saturating_sub(1) / 2;
    let before = match changes[..cluster.start].last() {
        Some(earlier) => share(first.reference.start - earlier.reference.end),
        None => first.reference.start - whole.reference.start,
    };
    let after = match changes.get(cluster.end) {
        Some(later) => share(later.reference.start - last.reference.end),
        None => whole.reference.end - last.reference.end,
    };
    let (before, after) = (before.min(MARGIN), after.min(MARGIN));
    Gap {
        reference: first.reference.start - before..last.reference.end + after,
        query: first.query.start - before..last.query.end + after,
    }
}

/// The edits for some changes, in a pair whose reference starts at an offset.
fn spelled(pair: Pair, changes: &[Gap], offset: usize) -> impl Iterator<Item = Edit> {
    changes.iter().map(move |change| {
        let Range { start, end } = change.reference;
        Edit::replacing(offset + start, offset + end, pair.part(change).query)
    })
}

/// The same bases, counted from the other end of so many.
fn flipped(range: &Range<usize>, bases: usize) -> Range<usize> {
    bases - range.end..bases - range.start
}

/// The matches that may lie in a gap.
fn near<'m>(matches: &'m [Match], gap: &Gap) -> &'m [Match] {
    let start = matches.partition_point(|found| found.query_end() <= gap.query.start);
    let count = matches[start..].partition_point(|found| found.query < gap.query.end);
    &matches[start..start + count]
}

fn clipped(chain: &[Match], gap: &Gap) -> Vec<Match> {
    chain.iter().filter_map(|found| found.clipped(gap)).collect()
}

struct Search<'a> {
    pair: Pair<'a>,
    along: &'a [Match],
    against: &'a [Match],
    known: &'a KnownGaps,
}

impl Search<'_> {
    fn edits(&self, gap: Gap, rounds: usize) -> Vec<Edit> {
        let changes =
            self.pair.align(gap.clone(), &clipped(near(self.along, &gap), &gap), self.known);
        let mut edits = Vec::with_capacity(changes.len());
        for cluster in clusters(&changes) {
            let first = edits.len();
            edits.extend(spelled(self.pair, &changes[cluster.clone()], 0));
            let area = area_of(cluster, &changes, &gap);
            if rounds > 0
                && area.reference.len().min(area.query.len()) >= SHORTEST
                && let Some(inverted) = self.cheaper_inverted(&area, cost(&edits[first..]), rounds)
            {
                edits.splice(first.., inverted);
            }
        }
        edits
    }

    /// The edits of an area with an inversion in it, if they cost less than a bound.
    fn cheaper_inverted(&self, area: &Gap, mut bound: usize, rounds: usize) -> Option<Vec<Edit>> {
        if bound <= INVERSION_COST {
            return None;
        }
        let forward = self.pair.part(area);
        let query: Vec<u8> = reverse_complement(forward.query).collect();
        let turned = Pair { reference: forward.reference, query: &query };
        let mut chain = self.drawn_chain(area);
        if 2 * matched_bases(&chain) < area.reference.len().min(area.query.len()) {
            let found = kmers::chain(&kmers::matches(turned.reference, turned.query));
            chain = std::cmp::max_by_key(found, chain, |chain| matched_bases(chain));
        }
        let mut candidates = vec![longest_extent(turned, &chain)?];
        // With a variant near its end, an inversion is longer than its matches.
        let changed = forward.trimmed(forward.whole());
        candidates.push(Gap { query: flipped(&changed.query, query.len()), ..changed });
        candidates.dedup();
        let mut best = None;
        for inside in candidates.into_iter().filter(|inside| inside.reference.len() >= SHORTEST) {
            if let Some(edits) = self.with_inversion(area, turned, inside, &chain, rounds)
                && cost(&edits) < bound
            {
                bound = cost(&edits);
                best = Some(edits);
            }
        }
        best
    }

    /// The edits of an area, if one part of it is turned round. There are none if an indel lies at an end
    /// of that part, since it is then the wrong part.
    fn with_inversion(
        &self,
        area: &Gap,
        turned: Pair,
        inside: Gap,
        chain: &[Match],
        rounds: usize,
    ) -> Option<Vec<Edit>> {
        let changes = turned.align(inside.clone(), &clipped(chain, &inside), self.known);
        let offset = area.reference.start;
        let (start, end) = (offset + inside.reference.start, offset + inside.reference.end);
        let within: Vec<Edit> = spelled(turned, &changes, offset).collect();
        let is_at_an_end = |edit: &Edit| edit.start == start || edit.end == end;
        if within.iter().any(|edit| edit.kind != EditKind::Snp && is_at_an_end(edit)) {
            return None;
        }
        let query = flipped(&inside.query, area.query.end);
        let before = Gap { reference: offset..start, query: area.query.start..query.start };
        let after = Gap { reference: end..area.reference.end, query: query.end..area.query.end };
        let mut edits = self.edits(before, rounds - 1);
        edits.push(Edit { kind: EditKind::Inversion, start, end, bases: Vec::new() });
        edits.extend(within);
        edits.extend(self.edits(after, rounds - 1));
        Some(edits)
    }

    /// The heaviest inversion that the graph draws in an area, as matches between the area's reference
    /// and its reversed query.
    fn drawn_chain(&self, area: &Gap) -> Vec<Match> {
        let bases = self.pair.query.len();
        let turned_area = Gap { query: flipped(&area.query, bases), ..area.clone() };
        let turn = |found: &Match| {
            let part =
                Match { query: bases - found.query_end(), ..*found }.clipped(&turned_area)?;
            let reference = part.reference - area.reference.start;
            Some(Match { reference, query: part.query - turned_area.query.start, ..part })
        };
        let turned: Vec<Match> = near(self.against, area).iter().rev().filter_map(turn).collect();
        let chains = turned.chunk_by(|a, b| a.reference < b.reference);
        chains.max_by_key(|chain| matched_bases(chain)).unwrap_or_default().to_vec()
    }
}

/// What a chain spans, with its ends grown while they match. An inversion then has the same ends whether
/// steps or k-mers found it.
fn longest_extent(pair: Pair, chain: &[Match]) -> Option<Gap> {
    let (first, last) = (chain.first()?, chain.last()?);
    let (head, tail) =
        (pair.part(&pair.whole().before(first)), pair.part(&pair.whole().after(last)));
    let before = common_suffix(head.reference, head.query);
    let after = common_prefix(tail.reference, tail.query);
    Some(Gap {
        reference: first.reference - before..last.reference_end() + after,
        query: first.query - before..last.query_end() + after,
    })
}
