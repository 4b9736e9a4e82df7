//! The paths' subpaths among some segments.
//!
//! A visit tells neither its path nor its coordinate, so the paths of those components are moved from
//! their starts. They stop once every visit to the segments is accounted for.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use hashbrown::HashMap;
use rayon::prelude::*;

use super::Gbz;
use super::order::SweepOrder;
use super::sweep::{Sweep, Visitor};
use crate::graph::paths::Subpath;
use crate::graph::{Bases, Lengths, Segment, Side, Sign};
use crate::input::error::Failure;
use crate::input::format::{ChosenPaths, PathSubpaths, Within};
use crate::input::path_source::Reading;

/// A sweep takes so few paths that it holds about so many steps for each byte of a chunk.
const STEPS_FOR_BYTE: u64 = 32;

impl Gbz {
    /// Shows `visit` each of the chosen paths that is in a component of the segments, on any thread.
    pub fn subpaths(
        &self,
        reading: Reading,
        chosen: ChosenPaths,
        within: Within,
        visit: impl Fn(PathSubpaths) + Sync,
    ) -> Result<(), Failure> {
        let visits = self.visits_by_component(chosen, within)?;
        let component =
            |path: u32| Some(chosen.components.of(reading.path_index.entry(path).first?));
        let mut near = chosen.paths.to_vec();
        near.retain(|&path| {
            component(path).is_some_and(|component| visits.contains_key(&component))
        });

        let order = SweepOrder::new(self, reading, ChosenPaths { paths: &near, ..chosen });
        let most_steps = STEPS_FOR_BYTE * reading.context.chunk_bytes as u64;
        let mut sweeps = Vec::new();
        for own in &order.components {
            let visits = &visits[&component(own.paths[0]).expect("a component has a path")];
            let size = own.paths.len().div_ceil(1 + (visits.load(Relaxed) / most_steps) as usize);
            for is_reversed in [false, true] {
                let paths = own.paths.iter().zip(&own.are_along);
                let paths = paths.filter(|&(_, &is_along)| is_along != is_reversed);
                let paths = Vec::from_iter(paths.map(|(&path, _)| path));
                sweeps.extend(paths.chunks(size).map(|some| (some.to_vec(), is_reversed, visits)));
            }
        }
        sweeps.into_par_iter().with_max_len(1).try_for_each(|(paths, is_reversed, visits)| {
            let needs_length = |&path: &u32| reading.path_index.entry(path).name.needs_length();
            let goes_to_end = within.needs_lengths || paths.iter().any(needs_length);
            let starts = Vec::from_iter(paths.iter().map(|&path| self.starts[path as usize][0]));
            let mut sweep = Sweep::new(self, &order, is_reversed, &starts);
            let (places, found) = (vec![[0; 2]; paths.len()], vec![(0, Vec::new()); paths.len()]);
            let mut cutter = Cutter { lengths: reading.lengths, within, visits, places, found };
            while sweep.has_paths() && (goes_to_end || visits.load(Relaxed) > 0) {
                sweep.advance(&mut cutter)?;
            }
            (paths, cutter.places, cutter.found).into_par_iter().for_each(
                |(path, [bases, _], (_, subpaths))| {
                    let length = if goes_to_end { Bases(bases) } else { Bases::UNKNOWN };
                    visit(PathSubpaths { path, length, subpaths, wraps: false })
                },
            );
            Ok(())
        })
    }

    fn visits_by_component(
        &self,
        chosen: ChosenPaths,
        within: Within,
    ) -> Result<HashMap<usize, AtomicU64>, Failure> {
        let (mut visits, mut edges) = (HashMap::<usize, AtomicU64>::new(), Vec::new());
        for segment in within.segments.ones().map(|index| Segment(index as u32)) {
            // One strand of a node has the visits of both, since each path is there in both directions.
            let node = Segment(self.nodes.of(segment).start).side(Sign::Plus);
            let mut record = self.records.of(node, &mut edges)?;
            let runs = std::iter::from_fn(|| record.next_run());
            let count: u64 = runs.map(|(_, length)| u64::from(length)).sum();
            *visits.entry(chosen.components.of(segment)).or_default().get_mut() += count;
        }
        Ok(visits)
    }
}

struct Cutter<'a> {
    lengths: &'a Lengths,
    within: Within<'a>,
    /// Those to the segments that no path has made yet.
    visits: &'a AtomicU64,
    /// The bases and the steps that each path has behind it.
    places: Vec<[u64; 2]>,
    /// For each path, after how many steps its last subpath ends, and the subpaths.
    found: Vec<(u64, Vec<Subpath>)>,
}

impl Visitor for Cutter<'_> {
    type State = ();

    #[inline]
    fn step(&mut self, step: Side, (): &mut (), paths: &[u32]) {
        if self.within.has(step) {
            self.visits.fetch_sub(paths.len() as u64, Relaxed);
            for &path in paths {
                let [bases, steps] = self.places[path as usize];
                let (end, subpaths) = &mut self.found[path as usize];
                if subpaths.is_empty() || *end != steps {
                    subpaths.push(Subpath { start: Bases(bases), ..Subpath::default() });
                }
                subpaths.last_mut().expect("there is one").steps.push(step);
                *end = steps + 1;
            }
        }
        let length = self.lengths.of(step.segment()).0;
        for &path in paths {
            let [bases, steps] = &mut self.places[path as usize];
            (*bases, *steps) = (bases.wrapping_add(length), *steps + 1);
        }
    }
}
