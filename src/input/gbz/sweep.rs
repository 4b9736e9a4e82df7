//! Moves many paths through the graph together, decoding a record once for all that wait at it.
//!
//! The node that comes first in the order goes next, so paths that part at a variant meet again after
//! it. Those that run against the order, in an inversion, go before all others and so catch up too.
//! Paths with neighbouring offsets and the same state are one *bundle*, and cost little more than one.

use std::collections::BTreeMap;

use super::Gbz;
use super::order::{ComponentPaths, SweepOrder, VISITS_FOR_NODE};
use super::record::{DecodedRuns, Position, Successor, no_visit};
use super::require;
use crate::graph::Side;
use crate::input::error::Failure;
use crate::support::{NONE, sort_by_key};

/// What is done with the paths' steps. A path is known by its place among those that the sweep was given.
pub trait Visitor {
    /// What the paths of a bundle have in common.
    type State: Copy + Default + PartialEq;

    /// These paths take this step.
    fn step(&mut self, step: Side, state: &mut Self::State, paths: &[u32]);

    /// All that waited have taken the step, in this order. If no other path is under way, `unstarted` is how
    /// many have yet to start. If that and `paths.len()` both match an earlier step's, the paths are the same.
    fn settle(&mut self, _paths: &[u32], _unstarted: Option<usize>) {}
}

/// Only moves the paths.
impl Visitor for () {
    type State = ();

    fn step(&mut self, _: Side, (): &mut (), _: &[u32]) {}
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
    order: &'a SweepOrder,
    /// Whether the paths run against the order, which is then turned round.
    is_reversed: bool,
    /// By its turn and itself, each node at which paths wait, with its place in `lists`.
    queue: BTreeMap<u64, u32>,
    /// Likewise the paths that have not started, with their offsets, the next last. One that starts against
    /// the order has its turn when the others come by, or it would be under way from the first.
    starts: Vec<(u64, u32, u32)>,
    path_count: usize,
    lists: Vec<Waiting<S>>,
    free: Vec<u32>,
    /// Of the current record, with the list that each leads to, once it is known.
    edges: Vec<Successor>,
    targets: Vec<u32>,
    visits: u64,
    nodes: u64,
}

impl<'a, S: Copy + Default + PartialEq> Sweep<'a, S> {
    /// Moves the paths of one component, each on the strand that runs with the order.
    pub fn along(
        gbz: &'a Gbz,
        order: &'a SweepOrder,
        ComponentPaths { paths, are_along, .. }: &ComponentPaths,
    ) -> Self {
        let start =
            |(&path, &is_along): (&u32, &bool)| gbz.starts[path as usize][usize::from(!is_along)];
        Sweep::new(gbz, order, false, &Vec::from_iter(paths.iter().zip(are_along).map(start)))
    }

    pub(super) fn new(
        gbz: &'a Gbz,
        order: &'a SweepOrder,
        is_reversed: bool,
        starts: &[Option<Position>],
    ) -> Self {
        let mut sweep = Sweep {
            gbz,
            order,
            is_reversed,
            queue: BTreeMap::new(),
            starts: Vec::new(),
            path_count: starts.len(),
            lists: Vec::new(),
            free: Vec::new(),
            edges: Vec::new(),
            targets: Vec::new(),
            visits: 0,
            nodes: 0,
        };
        let keyed = |(path, start): (u32, &Option<Position>)| {
            start.map(|Position { node, offset }| (sweep.key_as(node, true), offset, path))
        };
        sweep.starts = (0..).zip(starts).filter_map(keyed).collect();
        sweep.starts.sort_unstable_by(|a, b| b.cmp(a));
        sweep
    }

    /// Goes on from here, with the default of another kind of state.
    pub fn with_states<T: Copy + Default + PartialEq>(self) -> Sweep<'a, T> {
        let Sweep { gbz, order, is_reversed, queue, starts, path_count, visits, nodes, .. } = self;
        let blank = Sweep::new(gbz, order, is_reversed, &[]);
        let mut next = Sweep { starts, path_count, visits, nodes, ..blank };
        for (key, list) in queue {
            let (Waiting { bundles, paths }, own) = (&self.lists[list as usize], next.list_at(key));
            for &Bundle { offset, count, first, .. } in bundles {
                let paths = &paths[first..][..count as usize];
                next.lists[own as usize].add(offset, paths, &T::default());
            }
        }
        next
    }

    pub fn path_count(&self) -> usize {
        self.path_count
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
        let (&key, _) = self.queue.first_key_value().filter(|_| self.queue.len() == 1)?;
        self.gbz.nodes.entered(Side(key as u32)).filter(|_| self.due_start().is_none())
    }

    #[inline(always)]
    fn due_start(&self) -> Option<(u64, u32, u32)> {
        let start = self.starts.last().copied();
        start.filter(|start| self.queue.keys().next().is_none_or(|&next| start.0 <= next))
    }

    /// The next node's key and its list.
    #[inline(always)]
    fn pop(&mut self) -> Option<(u64, u32)> {
        while let Some((key, offset, path)) = self.due_start() {
            self.starts.pop();
            let list = self.list_at(self.key(Side(key as u32)));
            self.lists[list as usize].add(offset, &[path], &S::default());
        }
        self.queue.pop_first()
    }

    /// Shows `visit` the state and the paths of each bundle that waits.
    pub fn for_each_bundle(&mut self, mut visit: impl FnMut(&mut S, &[u32])) {
        for Waiting { bundles, paths } in &mut self.lists {
            for Bundle { first, count, state, .. } in bundles {
                visit(state, &paths[*first..][..*count as usize]);
            }
        }
    }

    /// Moves the paths at the next node on, if there are any.
    #[inline(always)]
    pub fn advance(&mut self, visitor: &mut impl Visitor<State = S>) -> Result<(), Failure> {
        let Some((key, list)) = self.pop() else { return Ok(()) };
        let (node, mut here) = (Side(key as u32), std::mem::take(&mut self.lists[list as usize]));
        if let Some(step) = self.gbz.nodes.entered(node) {
            for Bundle { first, count, state, .. } in &mut here.bundles {
                visitor.step(step, state, &here.paths[*first..][..*count as usize]);
            }
            visitor.settle(&here.paths, self.queue.is_empty().then_some(self.starts.len()));
        }
        (self.visits, self.nodes) = (self.visits + here.paths.len() as u64, self.nodes + 1);
        require(self.visits <= self.gbz.records.visits, "a path does not end")?;
        self.pass_on(node, &mut here)?;
        here.bundles.clear();
        here.paths.clear();
        self.lists[list as usize] = here;
        self.free.push(list);
        Ok(())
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
        *self.queue.entry(key).or_insert_with(|| {
            self.free.pop().unwrap_or_else(|| {
                self.lists.push(Waiting::default());
                self.lists.len() as u32 - 1
            })
        })
    }

    /// Gives each run's share of the bundles to the node that its edge leads to.
    fn pass_on(&mut self, node: Side, here: &mut Waiting<S>) -> Result<(), Failure> {
        if let Some(runs) = self.gbz.records.decoded(node)? {
            return self.pass_on_by_search(runs, here);
        }
        let mut record = self.gbz.records.of(node, &mut self.edges)?;
        if let [Successor { node: Some(next), offset }] = self.edges[..]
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
                if let Successor { node: Some(next), offset } = self.edges[edge] {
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

    #[cold]
    fn pass_on_by_search(&mut self, runs: &DecodedRuns, here: &Waiting<S>) -> Result<(), Failure> {
        for bundle in &here.bundles {
            let mut paths = &here.paths[bundle.first..][..bundle.count as usize];
            let mut at = bundle.offset;
            while !paths.is_empty() {
                let (next, length) = runs.after(at)?;
                let (share, rest) = paths.split_at(paths.len().min(length as usize));
                if let Some(Position { node, offset }) = next {
                    let list = self.list_at(self.key(node));
                    self.lists[list as usize].add(offset, share, &bundle.state);
                }
                (at, paths) = (at + share.len() as u32, rest);
            }
        }
        Ok(())
    }
}
