//! A finished tree, and the two orders in which a pass visits it.

use rayon::prelude::*;

use super::Edge;
use crate::support::split;

const EDGES_IN_TASK: usize = 1 << 11;
const BRANCHES_IN_TASK: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    /// A cycle. Its edges are in order, each one's `to` being the next one's `from`.
    Series,
    /// Two vertices and the parallel edges between them.
    Parallel,
    /// A three-connected simple graph.
    Rigid,
}

impl NodeKind {
    pub fn letter(self) -> char {
        ['S', 'P', 'R'][self as usize]
    }
}

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub kind: NodeKind,
    pub poles: Option<[u32; 2]>,
    /// One past its last edge. Its first is where the node before it ends.
    pub end: u32,
}

/// Nodes, children before their parents.
#[derive(Default)]
pub(super) struct NodeList {
    /// The number by which edges refer to its first node.
    pub base: usize,
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
}

impl NodeList {
    fn skeleton(&self, index: usize) -> Skeleton<'_> {
        let Node { kind, poles, end } = self.nodes[index];
        let start = index.checked_sub(1).map_or(0, |before| self.nodes[before].end);
        let edges = &self.edges[start as usize..end as usize];
        Skeleton { id: self.base + index, kind, poles, edges }
    }

    fn skeletons(&self) -> impl DoubleEndedIterator<Item = Skeleton<'_>> + Clone {
        (0..self.nodes.len()).map(|index| self.skeleton(index))
    }
}

/// One node of a tree.
#[derive(Clone, Copy)]
pub struct Skeleton<'a> {
    /// Where its state is, in the slice that comes with it.
    pub id: usize,
    pub kind: NodeKind,
    /// The ends of the virtual edge that stands for its parent, the earlier first. The root has none.
    pub poles: Option<[u32; 2]>,
    /// Its other edges.
    pub edges: &'a [Edge],
}

impl Skeleton<'_> {
    /// Visits its edges in any order, and on all threads if they are many.
    #[inline]
    pub fn for_each_edge(&self, visit: impl Fn(&Edge) + Sync) {
        let visit_all = |edges: &[Edge]| edges.iter().for_each(&visit);
        if self.edges.len() <= EDGES_IN_TASK {
            visit_all(self.edges);
        } else {
            self.edges.par_chunks(EDGES_IN_TASK).for_each(visit_all);
        }
    }

    /// Overwrites `vertices` with its own, in increasing order.
    pub fn vertices(&self, vertices: &mut Vec<u32>) {
        vertices.clear();
        vertices.extend(self.edges.iter().flat_map(Edge::ends));
        vertices.sort_unstable();
        vertices.dedup();
    }
}

/// A trunk, which holds the root, and branches: forests that hang from it, and that are built and
/// visited in parallel. A branch numbers its nodes from 0; the trunk numbers all nodes in a row.
#[derive(Default)]
pub struct Tree {
    pub(super) branches: Vec<NodeList>,
    pub(super) trunk: NodeList,
}

impl Tree {
    pub fn node_count(&self) -> usize {
        self.trunk.base + self.trunk.nodes.len()
    }

    /// Every node, children first, with what to add to its own and its children's numbers to make
    /// them unique in the tree.
    pub fn skeletons(&self) -> impl Iterator<Item = (usize, Skeleton<'_>)> + Clone {
        let branches = self.branches.iter().scan(0, |offset, branch| {
            Some((std::mem::replace(offset, *offset + branch.nodes.len()), branch))
        });
        let lists = branches.chain([(0, &self.trunk)]);
        lists.flat_map(|(offset, list)| list.skeletons().map(move |skeleton| (offset, skeleton)))
    }

    /// Visits each node after its children. `states` has an item for each node.
    ///
    /// Some time after its visit, each node is shown to `then`. That goes in any order, and so on all
    /// threads in the trunk too.
    pub fn bottom_up<S: Default, T: Send + Sync>(
        &self,
        scratch: &mut S,
        states: &mut [T],
        visit: impl Fn(&mut S, Skeleton, &mut [T]) + Sync,
        then: impl Fn(Skeleton, &[T]) + Sync,
    ) {
        let visit_list = |scratch: &mut S, list: &NodeList, states: &mut [T]| {
            list.skeletons().for_each(|skeleton| visit(scratch, skeleton, states));
        };
        self.for_each_branch(states, |scratch, branch, states| {
            visit_list(scratch, branch, states);
            branch.skeletons().for_each(|skeleton| then(skeleton, states));
        });
        visit_list(scratch, &self.trunk, states);
        let nodes = 0..self.trunk.nodes.len();
        let show = |index| then(self.trunk.skeleton(index), states);
        if self.trunk.edges.len() <= EDGES_IN_TASK {
            nodes.for_each(show);
        } else {
            nodes.into_par_iter().with_max_len(EDGES_IN_TASK).for_each(show);
        }
    }

    /// Visits each node before its children.
    pub fn top_down<S: Default, T: Send>(
        &self,
        scratch: &mut S,
        states: &mut [T],
        visit: impl Fn(&mut S, Skeleton, &mut [T]) + Sync,
    ) {
        let visit_list = |scratch: &mut S, list: &NodeList, states: &mut [T]| {
            list.skeletons().rev().for_each(|skeleton| visit(scratch, skeleton, states));
        };
        visit_list(scratch, &self.trunk, states);
        self.for_each_branch(states, visit_list);
    }

    fn for_each_branch<S: Default, T: Send>(
        &self,
        states: &mut [T],
        visit: impl Fn(&mut S, &NodeList, &mut [T]) + Sync,
    ) {
        if self.branches.is_empty() {
            return;
        }
        let sizes = self.branches.iter().map(|branch| branch.nodes.len());
        let tasks =
            self.branches.par_iter().zip(split(states, sizes)).with_max_len(BRANCHES_IN_TASK);
        tasks.for_each_init(S::default, |scratch, (branch, states)| visit(scratch, branch, states));
    }
}
