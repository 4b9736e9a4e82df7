//! The site tree's rules, and every column, against brute force.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::inputs::{open, small_context};
use super::oracle::Oracle;
use super::sample::{NAMINGS, Sample, reversed};
use super::{describe, gbz, on_threads};
use crate::graph::{Bases, Segment, Side};
use crate::haplotypes::SiteTable;
use crate::output::sites::Column;
use crate::pangenome::Filter;
use crate::sites::{Site, SiteKind};
use crate::support::NONE;

/// Returns the table, also as text.
pub fn table(file: &[u8], reference: Option<&str>, random: &mut Rng) -> (SiteTable, String) {
    let context = small_context(random);
    let pangenome = open(file, reference, random, context);
    let mut sites = pangenome.find_sites(true, context);
    sites.count_alleles().unwrap();
    assert_eq!(pangenome.take_notices(), []);
    let mut text = Vec::new();
    sites.rows(&Filter::default(), Column::DEFAULT).write_table(&mut text).unwrap();
    (sites.table, String::from_utf8(text).unwrap())
}

fn for_each_case(count: u64, check: impl Fn(&Sample, &Oracle, &SiteTable, &str)) {
    for seed in 0..count {
        let random = &mut Rng::with_seed(seed);
        let sample =
            Sample::new(random, 6 + seed as u32 % 12, NAMINGS[seed as usize % NAMINGS.len()]);
        let reference = (!sample.paths.is_empty()).then_some("s0");
        let (table, text) = table(sample.gfa(random).as_bytes(), reference, random);
        check(
            &sample,
            &Oracle::new(&sample.graph),
            &table,
            &format!("seed {seed}: {}\n{text}", describe(&sample.graph)),
        );
    }
}

fn sorted([a, b]: [Side; 2]) -> [Side; 2] {
    [a.min(b), a.max(b)]
}

pub fn assert_nested(sites: &[Site], oracle: &Oracle, case: &str) {
    let ends: BTreeSet<_> = sites.iter().map(|site| sorted(site.ends)).collect();
    assert_eq!(ends.iter().flatten().collect::<BTreeSet<_>>().len(), 2 * sites.len(), "{case}");
    assert!(ends.iter().all(|&[a, b]| oracle.is_snarl(a, b)), "{case}");
    assert!(oracle.ultrabubbles().iter().all(|(pair, _)| ends.contains(pair)), "{case}");

    let insides: Vec<_> = sites.iter().map(|site| oracle.inside(site.ends)).collect();
    for (row, site) in sites.iter().enumerate() {
        let whole: BTreeSet<Segment> =
            insides[row].iter().copied().chain(site.ends.map(Side::segment)).collect();
        let around: Vec<usize> =
            (0..sites.len()).filter(|&other| whole.is_subset(&insides[other])).collect();
        assert_eq!(site.depth as usize, around.len(), "{case}");
        assert_eq!(site.parent, around.last().map_or(NONE, |&parent| parent as u32), "{case}");
        for earlier in 0..row {
            assert!(around.contains(&earlier) || whole.is_disjoint(&insides[earlier]), "{case}");
            assert!(
                insides[row].is_disjoint(&sites[earlier].ends.map(Side::segment).into()),
                "{case}"
            );
        }
    }
}

#[test]
fn sites_are_snarls_that_nest_and_hold_every_ultrabubble() {
    for_each_case(1500, |_, oracle, table, case| assert_nested(&table.sites, oracle, case));
}

#[test]
fn a_tip_set_gives_one_site_and_a_ring_lacks_two_at_most() {
    for_each_case(1500, |sample, _, SiteTable { sites, .. }, case| {
        let lines: Vec<Vec<Side>> =
            crate::snarls(&sample.graph).iter().map(|line| line.sides().to_vec()).collect();
        let rows_of =
            |line: &Vec<Side>| sites.iter().filter(|site| line.contains(&site.ends[0])).count();
        for line in &lines {
            let mut chain = vec![line];
            while let Some(next) = lines.iter().find(|other| {
                !chain.contains(other)
                    && chain.iter().copied().flatten().any(|side| other.contains(&side.opposite()))
            }) {
                chain.push(next);
            }
            let is_ring = chain
                .iter()
                .copied()
                .flatten()
                .all(|side| lines.concat().contains(&side.opposite()));
            // The tip set around a top ring gives no site, and then no tip set is at the top.
            let is_at_top = |line: &&Vec<Side>| {
                sites.iter().any(|site| site.depth == 0 && line.contains(&site.ends[0]))
            };
            let around_ring = usize::from(!chain.iter().any(is_at_top));
            let left_out = chain.iter().filter(|line| rows_of(line) == 0).count();
            assert!(
                rows_of(line) <= 1 && left_out <= if is_ring { 2 } else { around_ring },
                "{case}"
            );
        }
        let follow = |a: &Site, b: &Site| a.ends.iter().any(|end| b.ends.contains(&end.opposite()));
        for (row, site) in sites.iter().enumerate() {
            let before = sites[..row].iter().rfind(|other| other.chain == site.chain);
            assert!(before.is_none_or(|before| follow(before, site)), "{case}");
            assert!(
                sites.iter().all(|other| !follow(site, other) || other.chain == site.chain),
                "{case}"
            );
        }
    });
}

/// The lengths of all walks from a side to the exit.
fn walks(sample: &Sample, oracle: &Oracle, from: Side, exit: Side) -> Vec<u64> {
    let onward = |&far: &Side| match far == exit {
        true => vec![0],
        false => walks(sample, oracle, far.opposite(), exit)
            .iter()
            .map(|rest| rest + sample.length(far.segment()))
            .collect(),
    };
    oracle.linked(from).iter().flat_map(onward).collect()
}

#[test]
fn types_sizes_and_walk_lengths_are_as_defined() {
    for_each_case(1000, |sample, oracle, SiteTable { sites, .. }, case| {
        let ultrabubbles = oracle.ultrabubbles();
        for site in sites {
            let inside = oracle.inside(site.ends);
            let has_tip = inside
                .iter()
                .flat_map(|segment| segment.sides())
                .any(|side| oracle.linked(side).is_empty());
            let (kind, lengths) = if ultrabubbles.iter().any(|(pair, _)| *pair == sorted(site.ends))
            {
                let all = walks(sample, oracle, site.ends[0], site.ends[1]);
                (
                    SiteKind::Ultrabubble,
                    Some([all.iter().min(), all.iter().max()].map(|bases| *bases.unwrap() as i64)),
                )
            } else {
                (if has_tip { SiteKind::Tipped } else { SiteKind::Cyclic }, None)
            };
            let bases = Bases(inside.iter().map(|&segment| sample.length(segment)).sum());
            assert_eq!((site.kind, site.walks.known()), (kind, lengths), "{case}");
            assert_eq!((site.segments as usize, site.bases), (inside.len(), bases), "{case}");
        }
    });
}

/// The places of the steps on the two ends, for each time that a path goes in at one and out at the other.
pub fn crossings(steps: &[Side], ends: [Side; 2]) -> Vec<[usize; 2]> {
    let crossing = |start: usize| {
        let other = [ends[1], ends[0]][ends.iter().position(|&end| end == steps[start])?];
        let end = (start + 1..steps.len()).find(|&at| ends.contains(&steps[at].opposite()))?;
        (steps[end].opposite() == other).then_some([start, end])
    };
    (0..steps.len()).filter_map(crossing).collect()
}

#[test]
fn coordinates_and_alleles_are_those_of_the_paths() {
    for_each_case(1500, |sample, _, table, case| {
        assert_eq!(
            table.traversal_counts.is_empty(),
            sample.paths.is_empty() || table.sites.is_empty(),
            "{case}"
        );
        let Some(reference) = sample.paths.first() else { return };
        for (row, site) in table.sites.iter().enumerate() {
            let mut alleles = BTreeSet::new();
            for steps in &sample.paths {
                for walk in
                    crossings(steps, site.ends).into_iter().map(|[start, end]| &steps[start..=end])
                {
                    alleles.insert(
                        walk.to_vec().min(walk.iter().rev().map(|step| step.opposite()).collect()),
                    );
                }
            }
            assert_eq!(table.traversal_counts[row] as usize, alleles.len(), "{case}");

            let place = |count: usize| Bases(sample.length_of(&reference[..count]));
            let expected = crossings(reference, site.ends).into_iter();
            let expected: Vec<_> = expected
                .map(|[start, end]| (reference[start], place(start + 1), place(end)))
                .collect();
            let found = table.crossings.iter().filter(|at| at.row == row as u32);
            assert_eq!(
                found.map(|at| (at.entry, at.start, at.end)).collect::<Vec<_>>(),
                expected,
                "{case}"
            );
            let first = table.first_crossing(row as u32).map(|at| (site.ends[0], at.start, at.end));
            assert_eq!(first, expected.first().copied(), "{case}");
        }
    });
}

#[test]
fn a_gbz_gives_the_table_of_its_gfa() {
    for seed in 0..150 {
        let random = &mut Rng::with_seed(seed);
        let mut sample = Sample::new(random, 14, NAMINGS[7]);
        // A GBZ holds only what paths visit.
        sample.paths.extend(
            sample.graph.links().map(|link| vec![link.sides()[0], link.sides()[1].opposite()]),
        );
        sample.paths.extend(sample.graph.segments().map(|segment| vec![segment.sides()[0]]));
        let gfa = sample.gfa(random);
        assert_eq!(
            table(&gbz::write(&sample), Some("s1"), random).1,
            table(gfa.as_bytes(), Some("s1"), random).1
        );
    }
}

#[test]
fn paths_that_move_together_have_the_alleles_of_paths_taken_one_at_a_time() {
    for seed in 0..250 {
        let random = &mut Rng::with_seed(seed);
        let sample =
            Sample::cohort(random, 8 + seed as u32 % 40, NAMINGS[[0, 3, 7][seed as usize % 3]]);
        let files = [gbz::write(&sample), sample.gfa(random).into_bytes()];
        let [(found, text), (_, other)] =
            files.map(|file| on_threads(3, || table(&file, None, random)));
        assert_eq!(text, other, "seed {seed}");
        for (site, &count) in found.sites.iter().zip(&found.traversal_counts) {
            let walks = sample.paths.iter().flat_map(|steps| {
                crossings(steps, site.ends).into_iter().map(|[start, end]| &steps[start..=end])
            });
            let alleles: BTreeSet<_> =
                walks.map(|walk| walk.to_vec().min(reversed(walk))).collect();
            assert_eq!(count as usize, alleles.len(), "seed {seed}");
        }
    }
}

#[test]
fn every_path_with_a_step_along_no_link_is_counted() {
    for seed in 0..300 {
        let random = &mut Rng::with_seed(seed);
        let mut sample = Sample::cohort(random, 8 + seed as u32 % 40, NAMINGS[0]);
        // Two paths in a row share each gap, so that the second meets a walk that was seen before.
        for path in (2..sample.paths.len()).step_by(5) {
            let mut steps = sample.paths[path].clone();
            steps.remove(random.usize(..steps.len()));
            if !steps.is_empty() {
                (sample.paths[path - 1], sample.paths[path]) = (reversed(&steps), steps);
            }
        }
        let oracle = Oracle::new(&sample.graph);
        let lacks_link = |pair: &[Side]| !oracle.successors(pair[0]).contains(&pair[1]);
        let unlinked = sample.paths.iter().filter(|steps| steps.windows(2).any(lacks_link));

        let context = small_context(random);
        let pangenome = open(sample.gfa(random).as_bytes(), None, random, context);
        let mut sites = pangenome.find_sites(seed % 2 == 0, context);
        sites.count_alleles().unwrap();
        let counted: u64 = pangenome.take_notices().iter().map(|notice| notice.count).sum();
        assert_eq!(counted as usize, unlinked.count(), "seed {seed}");
    }
}
