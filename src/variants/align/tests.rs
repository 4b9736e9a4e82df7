use fastrand::Rng;

use super::edit::{GAP_COSTS, INVERSION_COST, SNP_COST};
use super::{Aligner, Edit, EditKind};
use crate::graph::{Lengths, Segment, Sequences, Side, reverse_complement};
use crate::testing::edits::apply;

/// The edits between two walks through these segments. Each rebuilds its walk.
fn edits_of_walks(segments: &[&[u8]], reference: &[Side], query: &[Side]) -> Vec<Edit> {
    let numbered = (0..).map(Segment).zip(segments.iter().copied());
    let lengths = Lengths::unknown(segments.len());
    numbered.clone().for_each(|(segment, bases)| lengths.set(segment, bases.len() as u64));
    let sequences = Sequences::gather(segments.len(), numbered);
    let aligner = Aligner::new(reference, &sequences, &lengths);
    let edits = aligner.edits(query);
    assert!(apply(&aligner.bases, &edits) == super::spell(query, &sequences));
    edits
}

/// The edits between two alleles that share no segment.
fn edits(reference: &[u8], query: &[u8]) -> Vec<Edit> {
    edits_of_walks(&[reference, query], &[Side(0)], &[Side(2)])
}

fn cost(edits: &[Edit]) -> usize {
    edits.iter().map(Edit::cost).sum()
}

/// Gotoh's recurrence, a cell at a time.
fn least_cost(reference: &[u8], query: &[u8]) -> usize {
    const NEVER: usize = usize::MAX / 2;
    let mut above = vec![NEVER; query.len() + 1];
    let mut deletions = vec![[NEVER; 2]; query.len() + 1];
    for row in 0..=reference.len() {
        let (mut costs, mut insertions) = (Vec::new(), [NEVER; 2]);
        for column in 0..=query.len() {
            let mut best = match (row, column) {
                (0, 0) => 0,
                (0, _) | (_, 0) => NEVER,
                _ if reference[row - 1] == query[column - 1] => above[column - 1],
                _ => above[column - 1] + SNP_COST,
            };
            let left = costs.last().copied().unwrap_or(NEVER);
            for (piece, (open, extend)) in GAP_COSTS.into_iter().enumerate() {
                let deletion = &mut deletions[column][piece];
                *deletion = (above[column] + open).min(*deletion) + extend;
                insertions[piece] = (left + open).min(insertions[piece]) + extend;
                best = best.min(*deletion).min(insertions[piece]);
            }
            costs.push(best);
        }
        above = costs;
    }
    above[query.len()]
}

fn bases(random: &mut Rng, count: usize) -> Vec<u8> {
    (0..count).map(|_| b"ACGT"[random.usize(..4)]).collect()
}

fn turned(bases: &[u8]) -> Vec<u8> {
    reverse_complement(bases).collect()
}

/// With so many SNPs and indels, of which a few are long.
fn mutated(random: &mut Rng, original: &[u8], count: usize) -> Vec<u8> {
    let mut changed = original.to_vec();
    for _ in 0..count {
        let length = if random.u8(..8) == 0 { random.usize(..60) } else { random.usize(1..4) };
        let (lost, gained) = [(length, 0), (0, length), (1, 1), (1, 1), (1, 1)][random.usize(..5)];
        let start = random.usize(..=changed.len());
        changed.splice(start..changed.len().min(start + lost), bases(random, gained));
    }
    changed
}

#[test]
fn small_alleles_cost_the_least() {
    let mut random = Rng::with_seed(1);
    for _ in 0..600 {
        let (period, length) = (random.usize(1..80), random.usize(..120));
        let reference: Vec<u8> =
            bases(&mut random, period).into_iter().cycle().take(length).collect();
        let count = random.usize(..12);
        let query = mutated(&mut random, &reference, count);
        let found = edits(&reference, &query);
        if found.iter().any(|edit| edit.kind == EditKind::Inversion) {
            assert!(cost(&found) < least_cost(&reference, &query));
        } else {
            assert_eq!(cost(&found), least_cost(&reference, &query));
        }
    }
}

#[test]
fn long_alleles_and_tandem_repeats_cost_little_more() {
    let mut random = Rng::with_seed(2);
    for period in [7, 60, 400, 2000] {
        let unit = bases(&mut random, period);
        let (mut ours, mut least) = (0, 0);
        for variants in [6, 30] {
            let reference =
                mutated(&mut random, &unit.repeat(1200usize.div_ceil(period)), variants);
            let lost = random.usize(..300);
            let query = mutated(
                &mut random,
                &[&reference[..500], &reference[500 + lost..]].concat(),
                variants,
            );
            ours += cost(&edits(&reference, &query));
            least += least_cost(&reference, &query);
        }
        assert!(100 * ours <= 102 * least, "{ours} against {least}, with a period of {period}");
    }
}

#[test]
fn unrelated_alleles_are_one_edit_and_keep_the_snps_at_their_ends() {
    let mut random = Rng::with_seed(3);
    let flank = bases(&mut random, 14);
    let [reference, query] = [(b"A", 40_000), (b"C", 3000)]
        .map(|(snp, length)| [snp, &flank[..], snp, &bases(&mut random, length), snp].concat());
    let kinds: Vec<_> = edits(&reference, &query).iter().map(|edit| edit.kind).collect();
    assert_eq!(kinds, [EditKind::Snp, EditKind::Complex]);
}

#[test]
fn an_inversion_is_found_whether_or_not_it_is_drawn() {
    let mut random = Rng::with_seed(4);
    for length in [25, 200, 3000] {
        let [flank, left, right] = [100, length, length].map(|count| bases(&mut random, count));
        let segments = [&flank, &left, &b"A"[..], b"C", &right];
        let (reference, query) = ([0, 2, 4, 8, 0].map(Side), [0, 9, 7, 3, 0].map(Side));
        let drawn = edits_of_walks(&segments, &reference, &query);
        let inverted = turned(&[&left, &b"C"[..], &right].concat());
        let reference = [&flank, &left, &b"A"[..], &right, &flank].concat();
        assert_eq!(drawn, edits(&reference, &[&flank[..], &inverted, &flank].concat()));
        assert_eq!(drawn[0].kind, EditKind::Inversion);
        assert_eq!(drawn[1..], [Edit::replacing(100 + length, 101 + length, b"C")]);
    }
}

#[test]
fn inverted_repeats_do_not_split_an_inversion() {
    let mut random = Rng::with_seed(5);
    let [first, second, third, repeat] =
        [900, 2000, 1500, 300].map(|count| bases(&mut random, count));
    let reference = [first, repeat.clone(), second, turned(&repeat), third].concat();
    assert_eq!(cost(&edits(&reference, &turned(&reference))), INVERSION_COST);
}

#[test]
fn edits_rebuild_rearranged_walks() {
    let mut random = Rng::with_seed(6);
    for _ in 0..150 {
        let lengths = [1, 1, 3, 20, 45, 70, 150, 150, 400, 900];
        let segments = lengths.map(|length| bases(&mut random, length));
        let reference: Vec<Side> = (0..12).map(|_| Side(random.u32(..20))).collect();
        let mut query = reference.clone();
        for _ in 0..random.usize(1..5) {
            let start = random.usize(..query.len());
            let end = random.usize(start..query.len());
            let part = &mut query[start..=end];
            if random.bool() {
                part.reverse();
                part.iter_mut().for_each(|step| *step = step.opposite());
            } else {
                part[0] = Side(random.u32(..20));
            }
        }
        let found = edits_of_walks(&segments.each_ref().map(Vec::as_slice), &reference, &query);
        assert!(found.is_sorted());
    }
}
