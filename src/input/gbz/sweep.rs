//! Moves many paths through the graph together, decoding a record once for all that wait at it.
//!
//! The node that comes first in the order goes next, so paths that part at a variant meet again after
//! it. Those that run against the order, in an inversion, go before all others and so catch up too.
//! Paths with neighbouring offsets and the same state are one *bundle*, and cost little more than one.

use super::Gbz;
use super::order::Order;
use super::record::{Edge, Position, no_visit};
use super::require;
use crate::graph::Side;
use crate::input::error::Failure;
use crate::support::{NONE, sort_by_key};

/// The work at a node is about that of so many paths' visits.
const VISITS_FOR_NODE: u64 = 128;

/// About the [`Sweep::work`] that so many of the file's paths take to their ends.
pub fn whole_work(gbz: &Gbz, paths: usize) -> u64 {
    let visits = gbz.records.visits / 2 / gbz.starts.len().max(1) as u64;
    visits.saturating_mul(paths as u64).saturating_add(gbz.records.node_count() * VISITS_FOR_NODE)
}

/// What is done with the paths' steps.
pub trait Visitor {
    /// What the paths of a bundle have in common.
    type State: Copy + Default + PartialEq;

    /// These paths take this step.
    fn step(&mut self, step: Side, state: &mut Self::State, paths: &[u32]);

    /// All that waited have taken the step, in this order. Returns whether to go on.
    fn settle(&mut self, paths: &[u32], moment: Moment) -> bool;
}

/// Times in a sweep, by the nodes that it has been at.
#[derive(Clone, Copy)]
pub struct Moment {
    pub now: u64,
    /// No path that has moved since the last step had been waiting from before this time. It is 0 if one of
    /// them has just started.
    pub oldest: u64,
}

#[derive(Clone, Copy)]
struct Bundle<S> {
    offset: u32,
    count: u32,
    /// Where its paths are among those that wait.
    first: usize,
    state: S,
}

/// The paths that wait at one strand of a node, in the order of their bundles.
struct Waiting<S> {
    bundles: Vec<Bundle<S>>,
    paths: Vec<u32>,
}

impl<S> Default for Waiting<S> {
    fn default() -> Self {
        Waiting { bundles: Vec::new(), paths: Vec::new() }
    }
}

impl<S: Copy + PartialEq> Waiting<S> {
    #[inline(always)]
    fn add(&mut self, offset: u32, paths: &[u32], state: &S) {
        let (count, first) = (paths.len() as u32, self.paths.len());
        match self.bundles.last_mut() {
            Some(last)
                if last.offset.checked_add(last.count) == Some(offset) && last.state == *state =>
            {
                last.count += count
            }
            _ => self.bundles.push(Bundle { offset, count, first, state: *state }),
        }
        self.paths.extend_from_slice(paths);
    }

    /// Whether all visits are among the first so many.
    #[inline(always)]
    fn lies_within(&self, visits: u32) -> bool {
        self.bundles
            .iter()
            .all(|bundle| u64::from(bundle.offset) + u64::from(bundle.count) <= visits.into())
    }

    /// Takes the paths of a node that has one edge, at whose `offset` they arrive. Only the fewer are copied.
    #[inline(always)]
    fn take_all(&mut self, other: &mut Self, offset: u32) {
        other
            .bundles
            .iter_mut()
            .for_each(|bundle| bundle.offset = bundle.offset.saturating_add(offset));
        if other.paths.len() > self.paths.len() {
            std::mem::swap(self, other);
        }
        let before = self.paths.len();
        self.bundles.extend(
            other.bundles.iter().map(|bundle| Bundle { first: before + bundle.first, ..*bundle }),
        );
        self.paths.extend_from_slice(&other.paths);
    }
}

pub struct Sweep<'a, S> {
    gbz: &'a Gbz,
    order: &'a Order,
    /// Whether the paths run against the order, which is then turned round.
    is_reversed: bool,
    /// By its turn and itself, each node at which paths wait, with its place in `lists`. The next
    /// comes last. It holds at most one node for each path under way, and changes mostly near its end.
    queue: Vec<(u64, u32)>,
    /// Likewise the paths that have not started, with their offsets. One that starts against the order
    /// has its turn when the others come by, or it would be under way from the first.
    starts: Vec<(u64, u32, u32)>,
    lists: Vec<Waiting<S>>,
    free: Vec<u32>,
    /// For each list in use, when its first paths came.
    births: Vec<u64>,
    /// For the next [`Moment`].
    oldest: u64,
    /// Of the current record, with the list that each leads to, once it is known.
    edges: Vec<Edge>,
    targets: Vec<u32>,
    visits: u64,
    nodes: u64,
}

impl<'a, S: Copy + Default + PartialEq> Sweep<'a, S> {
    /// Each start comes with the number that its path is to be known by.
    pub fn new(
        gbz: &'a Gbz,
        order: &'a Order,
        is_reversed: bool,
        starts: impl Iterator<Item = (u32, Option<Position>)>,
    ) -> Self {
        let (queue, lists, free, births, oldest, edges, targets, visits, nodes) =
            Default::default();
        let mut sweep = Sweep {
            gbz,
            order,
            is_reversed,
            queue,
            starts: Vec::new(),
            lists,
            free,
            births,
            oldest,
            edges,
            targets,
            visits,
            nodes,
        };
        let keyed = |(path, start): (u32, Option<Position>)| {
            start.map(|Position { node, offset }| (sweep.key_as(node, true), offset, path))
        };
        sweep.starts = starts.filter_map(keyed).collect();
        sweep.starts.sort_unstable_by(|a, b| b.cmp(a));
        sweep
    }

    /// A sweep that goes on from here, with the default of another kind of state.
    pub fn with_states<T: Copy + Default + PartialEq>(&self) -> Sweep<'a, T> {
        let Sweep { gbz, order, is_reversed, visits, nodes, .. } = *self;
        let blank = Sweep::new(gbz, order, is_reversed, std::iter::empty());
        let mut copy = Sweep { starts: self.starts.clone(), visits, nodes, ..blank };
        for &(key, list) in &self.queue {
            let (Waiting { bundles, paths }, own) = (&self.lists[list as usize], copy.list_at(key));
            for &Bundle { offset, count, first, .. } in bundles {
                copy.lists[own as usize].add(
                    offset,
                    &paths[first..][..count as usize],
                    &T::default(),
                );
            }
        }
        copy
    }

    #[inline(always)]
    pub fn has_paths(&self) -> bool {
        !self.queue.is_empty() || !self.starts.is_empty()
    }

    /// What it has done so far, in visits.
    #[inline(always)]
    pub fn work(&self) -> u64 {
        self.visits + self.nodes * VISITS_FOR_NODE
    }

    /// The next step, if all paths that are under way wait to take it and no other starts before.
    pub fn only_step(&self) -> Option<Side> {
        let [(key, _)] = self.queue[..] else { return None };
        self.gbz.nodes.entered(Side(key as u32)).filter(|_| self.due_start().is_none())
    }

    #[inline(always)]
    fn due_start(&self) -> Option<(u64, u32, u32)> {
        let start = self.starts.last().copied();
        start.filter(|start| self.queue.last().is_none_or(|next| start.0 <= next.0))
    }

    /// The next node's key and its list.
    #[inline(always)]
    fn pop(&mut self) -> Option<(u64, u32)> {
        while let Some((key, offset, path)) = self.due_start() {
            self.starts.pop();
            let list = self.list_at(self.key(Side(key as u32)));
            self.lists[list as usize].add(offset, &[path], &S::default());
            self.births[list as usize] = 0;
        }
        self.queue.pop()
    }

    /// Shows `visit` the state and the paths of each bundle that waits.
    pub fn for_each_bundle(&mut self, mut visit: impl FnMut(&mut S, &[u32])) {
        for Waiting { bundles, paths } in &mut self.lists {
            for Bundle { first, count, state, .. } in bundles {
                visit(state, &paths[*first..][..*count as usize]);
            }
        }
    }

    /// Moves the paths at the next node on. Returns whether there were any and the visitor wants more.
    #[inline(always)]
    pub fn advance(&mut self, visitor: &mut impl Visitor<State = S>) -> Result<bool, Failure> {
        let Some((key, list)) = self.pop() else { return Ok(false) };
        let (node, mut goes_on) = (Side(key as u32), true);
        let mut here = std::mem::take(&mut self.lists[list as usize]);
        self.oldest = self.oldest.min(self.births[list as usize]);
        if let Some(step) = self.gbz.nodes.entered(node) {
            for Bundle { first, count, state, .. } in &mut here.bundles {
                visitor.step(step, state, &here.paths[*first..][..*count as usize]);
            }
            goes_on = visitor.settle(
                &here.paths,
                Moment { now: self.nodes, oldest: std::mem::replace(&mut self.oldest, u64::MAX) },
            );
        }
        (self.visits, self.nodes) = (self.visits + here.paths.len() as u64, self.nodes + 1);
        require(self.visits <= self.gbz.records.visits, "a path does not end")?;
        self.pass_on(node, &mut here)?;
        here.bundles.clear();
        here.paths.clear();
        self.lists[list as usize] = here;
        self.free.push(list);
        Ok(goes_on)
    }

    /// A node's turn, above the node.
    #[inline(always)]
    fn key(&self, node: Side) -> u64 {
        self.key_as(node, false)
    }

    #[inline(always)]
    fn key_as(&self, node: Side, is_start: bool) -> u64 {
        const LAST: u32 = u32::MAX >> 1;
        // Inside a segment there is nobody to wait for.
        let turn = self.gbz.nodes.entered(node).map_or(0, |step| {
            let (rank, is_along) = self.order.of(step);
            let is_along = if is_start { !self.is_reversed } else { is_along };
            let own_way = if is_along { rank } else { LAST - rank };
            u32::from(is_along != self.is_reversed) << 31 | own_way
        });
        u64::from(turn) << 32 | u64::from(node.0)
    }

    #[inline]
    fn list_at(&mut self, key: u64) -> u32 {
        let at = self.queue.partition_point(|&(other, _)| other > key);
        if self.queue.get(at).is_none_or(|&(other, _)| other != key) {
            let list = self.free.pop().unwrap_or_else(|| {
                self.lists.push(Waiting::default());
                self.births.push(0);
                self.lists.len() as u32 - 1
            });
            self.births[list as usize] = self.nodes;
            self.queue.insert(at, (key, list));
        }
        self.queue[at].1
    }

    /// Gives each run's share of the bundles to the node that its edge leads to.
    fn pass_on(&mut self, node: Side, here: &mut Waiting<S>) -> Result<(), Failure> {
        let mut record = self.gbz.records.of(node, &mut self.edges)?;
        if let [Edge { node: Some(next), offset }] = self.edges[..]
            && let Some((_, length)) = record.clone().next_run()
            && here.lies_within(length)
        {
            let list = self.list_at(self.key(next));
            self.lists[list as usize].take_all(here, offset);
            return Ok(());
        }
        sort_by_key(&mut here.bundles, |bundle| bundle.offset);
        self.targets.clear();
        self.targets.resize(self.edges.len(), NONE);
        // The current run: its edge, and its offsets here. The edge's offset is that of its start.
        let (mut edge, mut start, mut end) = (0, 0u64, 0u64);
        for bundle in &here.bundles {
            let (mut at, mut paths) =
                (u64::from(bundle.offset), &here.paths[bundle.first..][..bundle.count as usize]);
            require(at >= start, "two paths share a visit")?;
            while !paths.is_empty() {
                while at >= end {
                    let (next, length) = record.next_run().ok_or_else(no_visit)?;
                    let offset = &mut self.edges[edge].offset;
                    *offset = offset.saturating_add((end - start) as u32);
                    (edge, start, end) = (next, end, end + u64::from(length));
                }
                let (share, rest) = paths.split_at(paths.len().min((end - at) as usize));
                if let Edge { node: Some(next), offset } = self.edges[edge] {
                    if self.targets[edge] == NONE {
                        self.targets[edge] = self.list_at(self.key(next));
                    }
                    let offset = offset.saturating_add((at - start) as u32);
                    self.lists[self.targets[edge] as usize].add(offset, share, &bundle.state);
                }
                (at, paths) = (at + share.len() as u64, rest);
            }
        }
        Ok(())
    }
}
