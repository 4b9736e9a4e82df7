//! An order of the segments, each on one strand, that most paths keep to.
//!
//! It is the reference's order. What lies off the reference follows the step that it branches from, in
//! the reverse of the order in which a depth-first search leaves it; where that part has no cycle, all
//! its links then lead onward. What only the start of a path leads to comes just before the segment that it
//! joins, and may share ranks with others. The order changes no result, only how long paths stay together.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use hashbrown::HashMap;

use super::Gbz;
use super::record::Position;
use crate::graph::{Adjacency, Side};
use crate::input::format::{Reading, Route};

/// Marks a segment that has been seen and has no rank yet.
const SEEN: u32 = 1;

/// The paths of one component, which no others ever meet.
#[derive(Default)]
pub struct Group<'a> {
    pub paths: Vec<u32>,
    reference: Vec<&'a [Side]>,
}

impl Group<'_> {
    /// A rough measure of the work that its paths are.
    pub fn weight(&self) -> usize {
        self.paths.len() + self.reference.iter().map(|steps| steps.len()).sum::<usize>()
    }
}

/// The largest first.
pub fn groups<'a>(reading: Reading, route: Route<'a>) -> Vec<Group<'a>> {
    let mut groups: HashMap<usize, Group> = HashMap::new();
    for &path in route.paths {
        let first = reading.path_index.entry(path).first.expect("a route has no broken path");
        groups.entry(route.components.of(first)).or_default().paths.push(path);
    }
    for subpath in &route.reference.subpaths {
        if let Some(group) = groups.get_mut(&route.components.of(subpath.steps[0].segment())) {
            group.reference.push(&subpath.steps);
        }
    }
    let mut groups = Vec::from_iter(groups.into_values());
    groups.sort_by_cached_key(|group| std::cmp::Reverse(group.weight()));
    groups
}

/// For each segment, its rank above the sign of the strand that runs with the order.
pub struct Order(Vec<AtomicU32>);

impl Order {
    pub fn new(segments: usize) -> Order {
        Order(bytemuck::zeroed_vec(segments))
    }

    fn cell(&self, step: Side) -> &AtomicU32 {
        &self.0[step.segment().index()]
    }

    /// The segment's rank, and whether the step runs with the order.
    #[inline]
    pub fn of(&self, step: Side) -> (u32, bool) {
        let cell = self.cell(step).load(Relaxed);
        (cell >> 1, (cell ^ step.0) & 1 == 0)
    }

    /// Ranks what the group's paths can reach.
    pub fn extend(&self, group: &Group, gbz: &Gbz, adjacency: &Adjacency) {
        let reference = group.reference.iter().copied().flatten().copied();
        reference.clone().for_each(|step| self.cell(step).store(SEEN, Relaxed));
        let starts = group.paths.iter().flat_map(|&path| gbz.starts[path as usize]).flatten();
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
    }

    /// The least rank that a link from these steps leads to.
    fn first_after(&self, steps: &[Side], adjacency: &Adjacency) -> Option<u32> {
        let linked = steps.iter().flat_map(|&step| adjacency.linked(step));
        linked.map(|&far| self.of(far).0).filter(|&rank| rank > 0).min()
    }

    /// Where a path starts on the strand that runs with the order.
    pub fn start_along(&self, gbz: &Gbz, path: u32) -> Option<Position> {
        gbz.starts[path as usize][usize::from(!self.is_along(gbz, path))]
    }

    /// Whether the path's forward strand runs with the order, by the first steps of both strands. Where
    /// those disagree, as when one end lies in an inversion, the strand that starts earlier does.
    pub fn is_along(&self, gbz: &Gbz, path: u32) -> bool {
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
    use super::super::legs::Scout;
    use super::super::sweep::Sweep;
    use super::super::{Nodes, Reader, layout};
    use super::*;
    use crate::graph::{Segment, Sign};
    use crate::input::bytes::Layer;
    use crate::testing::gbz;
    use crate::testing::sample::{NAMINGS, Sample, reversed};

    impl Layer for &[u8] {}

    /// How many times a sweep moves paths on while some others wait elsewhere, and how many times in all.
    /// The first path is the reference.
    fn turns(paths: Vec<Vec<Side>>) -> [usize; 2] {
        let mut sample = Sample::of_paths(paths, &mut fastrand::Rng::with_seed(1), NAMINGS[0]);
        sample.sequences.fill("A".into());
        let bytes = gbz::write(&sample);
        let file = layout::read(&mut Reader::new(Box::new(&bytes[..])), true).unwrap();
        let (nodes, _) = Nodes::new(file.first_node, &file.is_visited, None).unwrap();
        let starts = file.records.starts().unwrap();
        let gbz = Gbz { records: file.records, nodes, starts, sequences_at: 0 };

        let paths = (0..sample.paths.len() as u32).collect();
        let group = Group { paths, reference: vec![&sample.paths[0]] };
        let order = Order::new(sample.graph.segment_count());
        order.extend(&group, &gbz, &sample.graph.adjacency());
        let start = |&path: &u32| (path, order.start_along(&gbz, path));
        let mut sweep = Sweep::new(&gbz, &order, false, group.paths.iter().map(start));
        let [mut apart, mut all] = [0; 2];
        while sweep.advance(&mut Scout).unwrap() {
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
