//! An order of the segments, each on one strand, that most paths keep to.
//!
//! It is the reference's order. What lies off the reference follows the step that it branches from, in
//! the reverse of the order in which a depth-first search leaves it; where that part has no cycle, all
//! its links then lead onward. What only the start of a path leads to comes just before the segment that it
//! joins, and may share ranks with others. The order changes no result, only how long paths stay together.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use hashbrown::HashMap;
use rayon::prelude::*;

use super::Gbz;
use crate::graph::paths::Subpath;
use crate::graph::{Adjacency, Side};
use crate::input::format::ChosenPaths;
use crate::input::path_source::Reading;

/// Marks a segment that has been seen and has no rank yet.
const SEEN: u32 = 1;
/// The work at a node is about that of so many paths' visits.
pub(super) const VISITS_FOR_NODE: u64 = 128;

/// The paths of one component, which no others ever meet.
pub struct ComponentPaths {
    pub paths: Vec<u32>,
    /// For each, whether its forward strand runs with the order.
    pub(super) are_along: Vec<bool>,
    /// About the [work](super::Sweep::work) that takes them to their ends.
    pub work: u64,
}

pub struct SweepOrder {
    /// For each segment, its rank above the sign of the strand that runs with the order.
    ranks: Vec<AtomicU32>,
    /// The largest first.
    pub components: Vec<ComponentPaths>,
}

impl SweepOrder {
    /// Of the components that the chosen paths are in.
    pub fn new(gbz: &Gbz, reading: Reading, chosen: ChosenPaths) -> SweepOrder {
        let mut by_component: HashMap<usize, (Vec<u32>, Vec<&[Side]>)> = HashMap::new();
        for &path in chosen.paths {
            let first = reading.path_index.entry(path).first.expect("no broken path is chosen");
            by_component.entry(chosen.components.of(first)).or_default().0.push(path);
        }
        for Subpath { steps, .. } in &chosen.reference.subpaths {
            if let Some((_, reference)) =
                by_component.get_mut(&chosen.components.of(steps[0].segment()))
            {
                reference.push(steps);
            }
        }
        let by_component = Vec::from_iter(by_component.into_values());
        let ranks = bytemuck::zeroed_vec(reading.graph.segment_count());
        let mut order = SweepOrder { ranks, components: Vec::new() };
        let steps_for_path = gbz.step_count() / gbz.starts.len().max(1) as u64;
        let ranked = by_component.into_par_iter().map(|(paths, reference)| {
            (order.rank(&paths, &reference, gbz, chosen.adjacency), paths)
        });
        let components = ranked.map(|(segments, paths)| {
            let visits = steps_for_path.saturating_mul(paths.len() as u64);
            let are_along = paths.par_iter().map(|&path| order.is_along(gbz, path)).collect();
            ComponentPaths {
                work: visits.saturating_add(segments * VISITS_FOR_NODE),
                paths,
                are_along,
            }
        });
        order.components = components.collect();
        order.components.sort_by_key(|component| std::cmp::Reverse(component.work));
        order
    }

    fn cell(&self, step: Side) -> &AtomicU32 {
        &self.ranks[step.segment().index()]
    }

    /// The segment's rank, and whether the step runs with the order.
    #[inline]
    pub fn of(&self, step: Side) -> (u32, bool) {
        let cell = self.cell(step).load(Relaxed);
        (cell >> 1, (cell ^ step.0) & 1 == 0)
    }

    /// Ranks what the paths of one component can reach, and returns how many segments that is.
    fn rank(&self, paths: &[u32], reference: &[&[Side]], gbz: &Gbz, adjacency: &Adjacency) -> u64 {
        let reference = reference.iter().copied().flatten().copied();
        reference.clone().for_each(|step| self.cell(step).store(SEEN, Relaxed));
        let starts = paths.iter().flat_map(|&path| gbz.starts[path as usize]).flatten();
        let starts = starts.filter_map(|start| gbz.nodes.entered(start.node));
        let roots =
            reference.rev().map(|root| (root, false)).chain(starts.map(|root| (root, true)));
        let (mut unused, mut stack, mut left) = (u32::MAX >> 1, Vec::new(), Vec::new());
        for (root, is_start) in roots.filter(|&(root, _)| self.cell(root).load(Relaxed) <= SEEN) {
            self.cell(root).store(SEEN, Relaxed);
            stack.push((root, adjacency.linked(root).iter()));
            while let Some((step, linked)) = stack.last_mut() {
                if let Some(&far) = linked.find(|&&far| self.cell(far).load(Relaxed) == 0) {
                    self.cell(far).store(SEEN, Relaxed);
                    stack.push((far.opposite(), adjacency.linked(far.opposite()).iter()));
                } else {
                    left.push(*step);
                    stack.pop();
                }
            }
            // `left` now has what this root leads to, the last in the order first.
            let joined = is_start.then(|| self.first_after(&left, adjacency)).flatten();
            let last = joined.map_or(unused, |rank| rank - 1);
            unused -= left.len() as u32;
            for (before, step) in (0..).zip(left.drain(..)) {
                self.cell(step).store((last - before) << 1 | step.0 & 1, Relaxed);
            }
        }
        u64::from((u32::MAX >> 1) - unused)
    }

    /// The least rank that a link from these steps leads to.
    fn first_after(&self, steps: &[Side], adjacency: &Adjacency) -> Option<u32> {
        let linked = steps.iter().flat_map(|&step| adjacency.linked(step));
        linked.map(|&far| self.of(far).0).filter(|&rank| rank > 0).min()
    }

    /// Whether the path's forward strand runs with the order, by the first steps of both strands. Where
    /// those disagree, as when one end lies in an inversion, the strand that starts earlier does.
    fn is_along(&self, gbz: &Gbz, path: u32) -> bool {
        const LOOKED_AT: usize = 16;
        let starts = gbz.starts[path as usize];
        let looked_at = |start| gbz.steps(start).take(LOOKED_AT).flatten();
        let [forward, reverse] =
            starts.map(|start| looked_at(start).filter(|&step| self.of(step).1).count());
        if forward.abs_diff(reverse) > LOOKED_AT / 2 {
            return forward > reverse;
        }
        let [forward_rank, reverse_rank] =
            starts.map(|start| looked_at(start).next().map_or(0, |step| self.of(step).0));
        forward_rank <= reverse_rank
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Nodes, SdsReader, Sweep, layout};
    use super::*;
    use crate::graph::{Segment, Sign};
    use crate::testing::gbz;
    use crate::testing::sample::{NAMINGS, Sample, reversed};

    /// How many times a sweep moves paths on while some others wait elsewhere, and how many times in all.
    /// The first path is the reference.
    fn turns(paths: Vec<Vec<Side>>) -> [usize; 2] {
        let mut sample = Sample::of_paths(paths, &mut fastrand::Rng::with_seed(1), NAMINGS[0]);
        sample.sequences.fill("A".into());
        let bytes = gbz::write(&sample);
        let file = layout::read(&mut SdsReader::new(Box::new(&bytes[..])), true).unwrap();
        let (nodes, _) = Nodes::new(file.first_node, &file.is_visited, None).unwrap();
        let starts = file.records.starts().unwrap();
        let gbz = Gbz { records: file.records, nodes, starts, sequences_at: 0 };

        let paths = Vec::from_iter(0..sample.paths.len() as u32);
        let ranks = bytemuck::zeroed_vec(sample.graph.segment_count());
        let order = SweepOrder { ranks, components: Vec::new() };
        order.rank(&paths, &[&sample.paths[0]], &gbz, &sample.graph.adjacency());
        let are_along = paths.iter().map(|&path| order.is_along(&gbz, path)).collect();
        let component = ComponentPaths { paths, are_along, work: 0 };
        let (mut sweep, [mut apart, mut all]) = (Sweep::along(&gbz, &order, &component), [0; 2]);
        while sweep.has_paths() {
            sweep.advance(&mut ()).unwrap();
            (apart, all) = (apart + usize::from(sweep.only_step().is_none()), all + 1);
        }
        [apart, all]
    }

    /// A sweep can be shared among threads only where they are together.
    #[test]
    fn paths_keep_together_however_they_start() {
        let steps = |from, to| Vec::from_iter((from..to).map(|at| Segment(at).side(Sign::Plus)));
        let from_inversion = [reversed(&steps(500, 520)), steps(540, 1000)].concat();
        let from_tip = [steps(1000, 1005), steps(540, 1000)].concat();
        for path in [reversed(&from_inversion), from_inversion, reversed(&from_tip), from_tip] {
            let [apart, all] = turns(vec![steps(0, 1000), path]);
            assert!(apart < 50 && all < 1050, "{apart} of {all}");
        }
    }
}
