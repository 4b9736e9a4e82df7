//! The paths' stretches among some segments.
//!
//! A visit tells neither its path nor its coordinate, so the paths of those components are moved from
//! their starts. They stop once every visit to the segments is accounted for.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use fixedbitset::FixedBitSet;
use hashbrown::HashMap;
use rayon::prelude::*;

use super::Gbz;
use super::order::{Order, groups};
use super::sweep::{Moment, Sweep, Visitor};
use crate::graph::paths::Subpath;
use crate::graph::{Bases, Lengths, Segment, Side, Sign};
use crate::input::error::Failure;
use crate::input::format::{CutPath, Reading, Route};

pub fn paths(
    gbz: &Gbz,
    reading: Reading,
    route: Route,
    segments: &[Segment],
) -> Result<Vec<CutPath>, Failure> {
    let mut members = FixedBitSet::with_capacity(reading.graph.segment_count());
    let (mut visits, mut edges) = (HashMap::<usize, AtomicU64>::new(), Vec::new());
    for &segment in segments {
        members.insert(segment.index());
        // One strand of a node has the visits of both, since each path is there in both directions.
        let mut record =
            gbz.records.of(Segment(gbz.nodes.of(segment).start).side(Sign::Plus), &mut edges)?;
        let count: u64 = std::iter::from_fn(|| record.next_run()).map(|(_, n)| u64::from(n)).sum();
        *visits.entry(route.components.of(segment)).or_default().get_mut() += count;
    }
    let component = |path: u32| Some(route.components.of(reading.path_index.entry(path).first?));
    let mut near = route.paths.to_vec();
    near.retain(|&path| component(path).is_some_and(|component| visits.contains_key(&component)));

    let order = Order::new(reading.graph.segment_count());
    let found =
        groups(reading, Route { paths: &near, ..route }).into_par_iter().flat_map(|group| {
            order.extend(&group, gbz, route.adjacency);
            let visits = &visits[&component(group.paths[0]).expect("a group has a path")];
            let (along, against): (Vec<u32>, _) =
                group.paths.iter().partition(|&&p| order.is_along(gbz, p));
            let (order, members) = (&order, &members);
            [(along, false), (against, true)].into_par_iter().map(move |(paths, is_reversed)| {
                let needs_length = |&path: &u32| reading.path_index.entry(path).name.needs_length();
                let mut cutter = Cutter {
                    lengths: reading.lengths,
                    members,
                    visits,
                    goes_to_end: paths.iter().any(needs_length),
                    places: vec![[0; 2]; paths.len()],
                    subpaths: vec![(0, Vec::new()); paths.len()],
                };
                let starts = paths.iter().map(|&path| gbz.starts[path as usize][0]);
                let mut sweep = Sweep::new(gbz, order, is_reversed, (0..).zip(starts));
                while sweep.advance(&mut cutter)? {}
                Ok(cutter.finish(&paths))
            })
        });
    Ok(found.collect::<Result<Vec<_>, Failure>>()?.into_iter().flatten().collect())
}

struct Cutter<'a> {
    lengths: &'a Lengths,
    members: &'a FixedBitSet,
    /// Those to the members that no path has made yet.
    visits: &'a AtomicU64,
    goes_to_end: bool,
    /// The bases and the steps that each path has behind it.
    places: Vec<[u64; 2]>,
    /// For each path, after how many steps its last subpath ends, and the subpaths.
    subpaths: Vec<(u64, Vec<Subpath>)>,
}

impl Cutter<'_> {
    fn finish(self, paths: &[u32]) -> Vec<CutPath> {
        let cut = |((&path, [bases, _]), (_, subpaths)): ((_, [u64; 2]), (u64, _))| {
            let length = if self.goes_to_end { Bases(bases) } else { Bases::UNKNOWN };
            CutPath { path, length, subpaths, wraps: false }
        };
        paths.iter().zip(self.places).zip(self.subpaths).map(cut).collect()
    }
}

impl Visitor for Cutter<'_> {
    type State = ();

    #[inline]
    fn step(&mut self, step: Side, (): &mut (), paths: &[u32]) {
        if self.members.contains(step.segment().index()) {
            self.visits.fetch_sub(paths.len() as u64, Relaxed);
            for &path in paths {
                let ([bases, steps], (end, subpaths)) =
                    (self.places[path as usize], &mut self.subpaths[path as usize]);
                match subpaths.last_mut() {
                    Some(subpath) if *end == steps => subpath.steps.push(step),
                    _ => subpaths.push(Subpath {
                        start: Bases(bases),
                        steps: vec![step],
                        ..Subpath::default()
                    }),
                }
                *end = steps + 1;
            }
        }
        let length = self.lengths.of(step.segment()).0;
        for &path in paths {
            let [bases, steps] = &mut self.places[path as usize];
            (*bases, *steps) = (bases.wrapping_add(length), *steps + 1);
        }
    }

    fn settle(&mut self, _: &[u32], _: Moment) -> bool {
        self.goes_to_end || self.visits.load(Relaxed) > 0
    }
}
