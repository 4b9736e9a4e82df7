use fastrand::Rng;

use super::area::{Area, Query};
use super::table::{GAIN, JUMP, MISMATCH};
use super::{Anchor, QueryEnds, ReferenceSteps, chain};
use crate::graph::{Lengths, Segment, Side};

fn lengths_of(bases: impl ExactSizeIterator<Item = u64>) -> Lengths {
    let lengths = Lengths::unknown(bases.len());
    bases.zip(0..).for_each(|(bases, segment)| lengths.set(Segment(segment), bases));
    lengths
}

/// A negative number is a segment read in reverse.
fn walk(numbers: &[i32]) -> Vec<Side> {
    numbers.iter().map(|number| Side(2 * number.unsigned_abs() + u32::from(*number < 0))).collect()
}

fn reversed(walk: &[Side]) -> Vec<Side> {
    walk.iter().rev().map(|step| step.opposite()).collect()
}

fn random_lengths(random: &mut Rng) -> Lengths {
    lengths_of((0..12).map(|_| [1, 1, 2, 3, 9, 30, 70][random.usize(..7)]))
}

fn random_walk(random: &mut Rng) -> Vec<Side> {
    let segments = random.u32(1..=12);
    let steps = 0..random.usize(..30);
    steps.map(|_| Side(2 * random.u32(..segments) + u32::from(random.u8(..8) == 0))).collect()
}

fn mutated(random: &mut Rng, walk: &[Side]) -> Vec<Side> {
    let mut walk = walk.to_vec();
    for _ in 0..random.usize(..5) {
        let start = random.usize(..=walk.len());
        let part = start..random.usize(start..=walk.len().min(start + 8));
        let replacement = match random.u8(..4) {
            0 => Vec::new(),
            1 => walk[part.clone()].repeat(2),
            2 => reversed(&walk[part.clone()]),
            _ => part.clone().map(|_| Side(2 * random.u32(..12))).collect(),
        };
        walk.splice(part, replacement);
    }
    walk
}

/// For each step of the query, its walk and step in the reference. Each is checked, and used once.
fn matches(walks: &[Vec<Side>], query: &[Side], anchors: &[Anchor]) -> Vec<Option<(usize, usize)>> {
    assert!(anchors.is_sorted_by(|a, b| a.query_steps().end <= b.query));
    let (mut matches, mut taken) = (vec![None; query.len()], hashbrown::HashSet::new());
    for anchor in anchors {
        assert!(anchor.steps > 0);
        for (at, step) in anchor.query_steps().enumerate() {
            let (place, side) = match anchor.is_reversed {
                true => (anchor.reference_steps().end - 1 - at, query[step].opposite()),
                false => (anchor.reference + at, query[step]),
            };
            assert_eq!(walks[anchor.walk][place], side);
            assert!(taken.insert((anchor.walk, place)));
            matches[step] = Some((anchor.walk, place));
        }
    }
    matches
}

fn aligned(walks: &[Vec<Side>], query: &[Side], lengths: &Lengths) -> Vec<Option<(usize, usize)>> {
    matches(
        walks,
        query,
        &chain(&ReferenceSteps::new(walks, lengths), query, lengths, QueryEnds::Free),
    )
}

/// Scores chains of single pairs by the definition.
struct Twin<'a> {
    reference: &'a [Side],
    query: &'a [Side],
    lengths: &'a Lengths,
    ends: QueryEnds,
}

type Pair = (usize, usize);

impl Twin<'_> {
    fn bases(&self, steps: &[Side]) -> i64 {
        steps.iter().map(|step| self.lengths.of(step.segment()).0 as i64).sum()
    }

    /// What it gains to go from one pair, or the start, to another, or the end.
    fn link(&self, from: Option<Pair>, to: Option<Pair>) -> i64 {
        let start = from.map_or((0, 0), |(row, column)| (row + 1, column + 1));
        let end = to.unwrap_or((self.query.len(), self.reference.len()));
        let gained = self.bases(&self.query[start.0..end.0]);
        let lost = self.bases(&self.reference[start.1..end.1]);
        let cost = if self.ends == QueryEnds::Free && (from.is_none() || to.is_none()) {
            JUMP * gained.signum()
        } else if gained == lost {
            JUMP.min(MISMATCH * lost)
        } else {
            JUMP
        };
        to.map_or(0, |(row, _)| GAIN * self.bases(&self.query[row..=row])) - cost
    }

    fn best_score(&self) -> Option<i64> {
        let mut scored: Vec<(Option<Pair>, i64)> = vec![(None, 0)];
        for (row, step) in self.query.iter().enumerate() {
            for column in (0..self.reference.len()).filter(|&at| self.reference[at] == *step) {
                let to = Some((row, column));
                let earlier = scored
                    .iter()
                    .filter(|(from, _)| from.is_none_or(|from| from.0 < row && from.1 < column));
                let best = earlier.map(|&(from, score)| score + self.link(from, to)).max();
                scored.push((to, best.unwrap()));
            }
        }
        let chains = &scored[usize::from(self.ends == QueryEnds::Free)..];
        let best = chains.iter().map(|&(last, score)| score + self.link(last, None)).max();
        best.filter(|_| scored.len() > 1)
    }

    fn score(&self, anchors: &[Anchor]) -> i64 {
        let pairs = anchors.iter().flat_map(|run| run.query_steps().zip(run.reference_steps()));
        let stops: Vec<_> = [None].into_iter().chain(pairs.map(Some)).chain([None]).collect();
        stops.windows(2).map(|link| self.link(link[0], link[1])).sum()
    }
}

#[test]
fn the_chain_is_as_heavy_as_any() {
    let mut random = Rng::with_seed(1);
    let mut exact = 0;
    for _ in 0..3000 {
        let (lengths, reference) = (random_lengths(&mut random), random_walk(&mut random));
        let query = mutated(&mut random, &reference);
        let index = ReferenceSteps::new([&reference], &lengths);
        for ends in [QueryEnds::Fixed, QueryEnds::Free] {
            let twin = Twin { reference: &reference, query: &query, lengths: &lengths, ends };
            let query = Query::new(&index, &query, &lengths);
            let found = Area::whole(&query, 0, false).heaviest_chain(&query, ends, JUMP);
            let Some(best) = twin.best_score() else {
                assert!(found.anchors.is_empty());
                continue;
            };
            assert_eq!(found.score, best);
            // A jump that is moved off a substitution leaves one more anchor, and no fewer shared bases.
            let hidden = best - twin.score(&found.anchors);
            assert!((0..=JUMP * (found.anchors.len() as i64 / 2)).contains(&hidden));
            exact += usize::from(hidden == 0);
        }
    }
    assert!(exact > 5000);
}

#[test]
fn anchors_are_disjoint_and_alike_on_both_strands() {
    let mut random = Rng::with_seed(2);
    for _ in 0..3000 {
        let lengths = random_lengths(&mut random);
        let walks: Vec<_> = (0..random.usize(1..4)).map(|_| random_walk(&mut random)).collect();
        let query = mutated(&mut random, &walks.concat());
        let index = ReferenceSteps::new(&walks[..1], &lengths);
        matches(&walks, &query, &chain(&index, &query, &lengths, QueryEnds::Fixed));
        let mut backward = aligned(&walks, &reversed(&query), &lengths);
        backward.reverse();
        assert!(aligned(&walks, &query, &lengths) == backward || query == reversed(&query));
    }
}

#[test]
fn a_reference_walk_matches_itself_and_not_a_longer_one() {
    let lengths = lengths_of([5; 4].into_iter());
    let walks = [walk(&[1, 2, 1, 2, 1, 2, 3]), walk(&[1, 2, 1, 2])];
    assert_eq!(aligned(&walks, &walks[1], &lengths), [0, 1, 2, 3].map(|at| Some((1, at))));
}

#[test]
fn a_copy_in_excess_is_not_given_to_another_chromosome() {
    let lengths = lengths_of([100; 7].into_iter());
    let walks = [walk(&[1, 5, 6, 2]), walk(&[3, 5, 6, 4])];
    let found = aligned(&walks, &walk(&[1, 5, 6, 5, 6, 2]), &lengths);
    assert_eq!(found.iter().flatten().map(|place| place.0).collect::<Vec<_>>(), [0; 4]);
}

#[test]
fn a_short_contig_finds_its_copy_among_those_that_are_far_apart() {
    let copy = |snp: i32| Vec::from_iter((1..=500).map(|at| if at == 250 { snp } else { at }));
    let (walks, lengths) =
        ([walk(&[copy(501), copy(502)].concat())], lengths_of([20; 503].into_iter()));
    for (snp, start) in [(501, 247), (502, 747)] {
        let expected = Vec::from_iter((start..start + 5).map(|at| Some((0, at))));
        assert_eq!(aligned(&walks, &walk(&[248, 249, snp, 251, 252]), &lengths), expected);
    }
}

#[test]
fn a_contig_runs_through_several_walks() {
    let lengths = lengths_of([100; 7].into_iter());
    let walks = [walk(&[1, 5, 6, 2]), walk(&[3, 5, 6, 4])];
    let found = aligned(&walks, &walk(&[1, 5, 6, 2, -4, -6, -5, -3]), &lengths);
    let expected = [(0, 0), (0, 1), (0, 2), (0, 3), (1, 3), (1, 2), (1, 1), (1, 0)];
    assert_eq!(found, expected.map(Some));
}

#[test]
fn a_snp_in_a_doubled_copy_keeps_its_neighbours() {
    let lengths = lengths_of([0, 99, 99, 1, 1, 50, 50, 50].into_iter());
    let walks = [walk(&[1, 5, 3, 6, 7, 2])];
    let found = aligned(&walks, &walk(&[1, 5, 4, 6, 7, 5, 4, 6, 7, 2]), &lengths);
    assert_eq!(found[1..4], [Some((0, 1)), None, Some((0, 3))]);
}

#[test]
fn an_inverted_copy_keeps_its_place() {
    let lengths = lengths_of([100; 7].into_iter());
    let walks = [walk(&[1, 5, 6, 5, 6, 5, 6, 2])];
    let places = |query: &[i32]| -> Vec<usize> {
        aligned(&walks, &walk(query), &lengths).iter().map(|place| place.unwrap().1).collect()
    };
    assert_eq!(places(&[1, 5, 6, -6, -5, 5, 6, 2]), [0, 1, 2, 4, 3, 5, 6, 7]);
    assert_eq!(places(&[1, 5, 6, 5, 6, -6, -5]), [0, 1, 2, 3, 4, 6, 5]);
}

#[test]
fn short_steps_between_close_variants_are_matched() {
    let lengths = lengths_of([0, 200, 200, 1, 1, 2, 3, 4].into_iter());
    let found = aligned(&[walk(&[1, 3, 5, 6, 2])], &walk(&[1, 7, 5, 4, 2]), &lengths);
    assert_eq!(found, [Some((0, 0)), None, Some((0, 2)), None, Some((0, 4))]);
}

/// Copies of a unit of 20 SNPs, between two flanks. Segments that 3 divides are the long ones.
fn satellite(copies: &[u32]) -> Vec<Side> {
    let unit =
        |alleles: u32| (0..20).flat_map(move |at| [3 * at, 3 * at + 1 + (alleles >> at & 1)]);
    let segments = [60].into_iter().chain(copies.iter().copied().flat_map(unit)).chain([63]);
    segments.map(|segment| Side(2 * segment)).collect()
}

#[test]
fn a_satellite_is_aligned_across_long_losses() {
    let lengths = lengths_of((0..64).map(|segment| if segment % 3 == 0 { 40 } else { 1 }));
    let mut random = Rng::with_seed(3);
    for variety in [0, u32::MAX] {
        let copies: Vec<u32> = (0..600).map(|_| random.u32(..) & variety).collect();
        let kept: Vec<usize> = (0..100).chain(200..400).chain(450..600).collect();
        let query = satellite(&kept.iter().map(|&copy| copies[copy]).collect::<Vec<_>>());
        let walks = [satellite(&copies)];
        for ends in [QueryEnds::Fixed, QueryEnds::Free] {
            let anchors = chain(&ReferenceSteps::new(&walks, &lengths), &query, &lengths, ends);
            assert!(matches(&walks, &query, &anchors).iter().all(Option::is_some));
            assert_eq!(anchors.len(), if variety == 0 { 2 } else { 3 });
        }
    }
}
