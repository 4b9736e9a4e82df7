//! What the graph alone says of each site, against brute force.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::oracle::{Oracle, Pairs};
use super::{describe, random};
use crate::Bubbles;
use crate::graph::paths::Reference;
use crate::graph::{Graph, Lengths, Overlap, Overlaps, Segment, Side};
use crate::sites::{Class, Connectivity, Site, SiteKind, Topology, panbubbles};
use crate::support::Context;

fn for_each_graph(count: u64, mut check: impl FnMut(&Graph, &Oracle, &mut Rng, &str)) {
    for seed in 0..count {
        let random = &mut Rng::with_seed(seed);
        let graph = random::with_turns(random, 5 + seed as u32 % 20);
        check(&graph, &Oracle::new(&graph), random, &format!("seed {seed}: {}", describe(&graph)));
    }
}

fn for_each_tree(count: u64, mut check: impl FnMut(&Topology, &[Site], &Oracle, &str)) {
    for_each_graph(count, |graph, oracle, random, case| {
        let lengths = random::lengths(graph, || [1, 1, 1, 2, 25][random.usize(..5)]);
        let topology = Topology::new(graph, Context::default());
        let mut sites =
            topology.sites(&lengths, &Reference::default(), random.bool(), Context::default());
        // As the reference may.
        sites.iter_mut().filter(|_| random.u8(..8) == 0).for_each(|site| site.ends.reverse());
        check(&topology, &sites, oracle, case);
    });
}

#[test]
fn classes_are_as_defined() {
    let mut seen = BTreeSet::new();
    for_each_tree(2000, |topology, sites, oracle, case| {
        for (site, class) in sites.iter().zip(topology.classes(sites)) {
            let reached = oracle.arrivals(site.ends[0], site.ends);
            let inverts = reached.iter().any(|side| reached.contains(&side.opposite()));
            let expected = match (site.kind, site.walks.known().unwrap_or_default()) {
                (SiteKind::Tipped, _) => None,
                (SiteKind::Cyclic, _) if inverts => Some("inversion"),
                (SiteKind::Cyclic, _) => Some("repeat"),
                (_, [_, most]) if most > 49 => Some("sv"),
                (_, [0, 0]) => None,
                (_, [1, 1]) => Some("snp"),
                (_, [least, most]) => Some(if least == most { "mnp" } else { "indel" }),
            };
            assert_eq!(class.map(Class::name), expected, "{case}");
            seen.extend(expected);
        }
    });
    assert_eq!(seen.len(), Class::ALL.len());
}

#[test]
fn bibubbles_panbubbles_and_hairpins_are_as_defined() {
    let mut counts = [0; 4];
    for_each_graph(4000, |graph, oracle, _, case| {
        let sites = Topology::new(graph, Context::default()).bare_sites(Context::default());
        let mut expected = oracle.snarls();
        expected.retain(|(ends, _)| {
            sites.iter().any(|site| ends.iter().all(|end| site.ends.contains(end)))
                && oracle.is_bibubble(*ends)
        });
        assert_eq!(pairs(crate::bibubbles(graph)), expected, "{case}");
        let bibubbles = expected.len();

        expected.retain(|&(ends, _)| !oracle.inside(ends).iter().any(|&at| oracle.is_bridge(at)));
        assert_eq!(pairs(crate::panbubbles(graph)), expected, "{case}");

        let hairpins = oracle.hairpins().into_iter().map(|side| ([side; 2], false)).collect();
        assert_eq!(pairs(crate::hairpins(graph)), hairpins, "{case}");
        let both = Bubbles(panbubbles(graph, true, Context::default()));
        assert_eq!(pairs(both), &expected | &hairpins, "{case}");

        let cyclic = sites.iter().filter(|site| site.kind == SiteKind::Cyclic).count();
        let cyclic_panbubbles = expected.len() - oracle.ultrabubbles().len();
        let with_bridge = bibubbles - expected.len();
        let seen = [
            cyclic_panbubbles,
            with_bridge,
            cyclic - cyclic_panbubbles - with_bridge,
            hairpins.len(),
        ];
        counts.iter_mut().zip(seen).for_each(|(count, seen)| *count += seen);
    });
    assert!(counts.iter().all(|&count| count > 30), "{counts:?}");
}

fn pairs(found: Bubbles) -> Pairs {
    found.iter().map(|bubble| (bubble.sides().try_into().unwrap(), bubble.is_trivial())).collect()
}

#[test]
fn insides_and_connectivity_are_as_defined() {
    for_each_tree(2000, |topology, sites, oracle, case| {
        let (insides, connectivity) = (topology.insides(sites), topology.connectivity(sites));
        for (row, site) in sites.iter().enumerate() {
            let children = || sites.iter().filter(|child| child.parent == row as u32);
            let own = children()
                .fold(oracle.inside(site.ends), |own, child| &own - &oracle.inside(child.ends));
            assert_eq!(insides.get(row), Vec::from_iter(own.iter().copied()), "{case}");

            let successors = |step: Side| match children().find(|child| child.ends.contains(&step))
            {
                Some(Site { ends, .. }) => vec![ends[usize::from(ends[0] == step)].opposite()],
                None => oracle.successors(step),
            };
            // Only around a cycle can a walk have more steps than there are oriented segments.
            let mut steps: BTreeSet<Side> = own.iter().copied().flat_map(Segment::sides).collect();
            for _ in 0..2 * own.len() {
                let next = steps.into_iter().flat_map(successors);
                steps = next.filter(|step| own.contains(&step.segment())).collect();
            }
            let arrivals = site.ends.map(|end| oracle.arrivals(end, site.ends));
            let expected = Connectivity {
                turns_back: [0, 1].map(|end| arrivals[end].contains(&site.ends[end])),
                goes_through: arrivals[0].contains(&site.ends[1]),
                is_acyclic: steps.is_empty(),
            };
            assert_eq!(connectivity[row], expected, "{case}");
        }
    });
}

/// For each walk from a side to the exit, how far the exit starts after that side.
fn distances(oracle: &Oracle, lengths: &Lengths, from: Side, exit: Side) -> Vec<i64> {
    let onward = |&far: &Side| {
        let length = lengths.of(far.segment()).0 as i64;
        let rest = match far == exit {
            true => vec![0],
            false => distances(oracle, lengths, far.opposite(), exit)
                .iter()
                .map(|rest| length + rest)
                .collect(),
        };
        rest.into_iter().map(move |rest| rest - i64::from(lengths.overlap(from, far)))
    };
    oracle.linked(from).iter().flat_map(onward).collect()
}

#[test]
fn walk_lengths_count_an_overlap_once_in_tasks_of_any_size() {
    for_each_graph(2000, |graph, oracle, random, case| {
        let overlap = random.u32(..5);
        let mut lengths = random::lengths(graph, || u64::from(overlap) + random.u64(1..4));
        lengths.overlaps = Overlaps::new(Overlap([overlap; 2]));
        let context = Context { sites_in_task: random.usize(1..6), ..Context::default() };
        let topology = Topology::new(graph, context);
        let sites = topology.sites(&lengths, &Reference::default(), random.bool(), context);
        let ultrabubbles = oracle.ultrabubbles();
        for Site { ends, kind, walks, .. } in sites {
            let is_ultrabubble = ultrabubbles.iter().any(|(pair, _)| pair.contains(&ends[0]));
            assert_eq!(kind == SiteKind::Ultrabubble, is_ultrabubble, "{case}");
            if is_ultrabubble {
                let all = distances(oracle, &lengths, ends[0], ends[1]);
                let extremes = [all.iter().min(), all.iter().max()];
                assert_eq!(walks.known(), Some(extremes.map(|bases| *bases.unwrap())), "{case}");
            }
        }
    });
}

#[test]
fn the_size_of_tasks_changes_no_row() {
    for seed in 0..300 {
        let random = &mut Rng::with_seed(seed);
        let graph = random::with_turns(random, 150);
        let lengths = random::lengths(&graph, || random.u64(..9));
        let [few, all] = [random.usize(1..9), usize::MAX].map(|sites_in_task| {
            let context = Context { sites_in_task, ..Context::default() };
            Topology::new(&graph, context).sites(&lengths, &Reference::default(), true, context)
        });
        assert_eq!(format!("{few:?}"), format!("{all:?}"), "seed {seed}");
    }
}
