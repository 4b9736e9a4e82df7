//! An order of the segments, each on one strand, that most paths keep to.
//!
//! It is the reference's order. What lies off the reference follows the step that it branches from, in
//! the reverse of the order in which a depth-first search leaves it; where that part has no cycle, all
//! its links then lead onward. The order changes no result, only how long paths stay together.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use hashbrown::HashMap;

use super::Gbz;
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
        let first = reading.catalogue.heading(path).first.expect("a route has no broken path");
        groups.entry(route.components.of(first)).or_default().paths.push(path);
    }
    for piece in &route.reference.pieces {
        if let Some(group) = groups.get_mut(&route.components.of(piece.steps[0].segment())) {
            group.reference.push(&piece.steps);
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
        let roots = reference.rev().chain(starts.filter_map(|start| gbz.nodes.entered(start.node)));
        let (mut rank, mut stack) = (u32::MAX >> 1, Vec::new());
        for root in roots.filter(|&root| self.cell(root).load(Relaxed) <= SEEN) {
            self.cell(root).store(SEEN, Relaxed);
            stack.push((root, adjacency.linked(root).iter()));
            while let Some((step, linked)) = stack.last_mut() {
                if let Some(&far) = linked.find(|&&far| self.cell(far).load(Relaxed) == 0) {
                    self.cell(far).store(SEEN, Relaxed);
                    stack.push((far.opposite(), adjacency.linked(far.opposite()).iter()));
                } else {
                    self.cell(*step).store(rank << 1 | step.0 & 1, Relaxed);
                    rank -= 1;
                    stack.pop();
                }
            }
        }
    }

    /// Whether the path's forward strand runs with the order, by the first steps of both strands. Where
    /// those disagree, as when one end lies in an inversion, the strand that starts earlier does.
    pub fn is_along(&self, gbz: &Gbz, path: u32) -> bool {
        const LOOKED_AT: usize = 16;
        let [forward, reverse] = gbz.starts[path as usize].map(|start| {
            let mut steps = gbz.steps(start).take(LOOKED_AT).flatten().map(|step| self.of(step));
            let (rank, is_along) = steps.next().unwrap_or_default();
            (usize::from(is_along) + steps.filter(|&(_, is_along)| is_along).count(), rank)
        });
        match forward.0.abs_diff(reverse.0) > LOOKED_AT / 2 {
            true => forward.0 > reverse.0,
            false => forward.1 <= reverse.1,
        }
    }
}
