//! The trees of all components as one list of branches, and a reference path's way through it.

use super::cover::{cover, spelled};
use super::tip_tree::{TipTree, bridges_from};
use crate::graph::paths::Subpath;
use crate::graph::{Bases, Segment, Side};
use crate::sites::SnarlGraph;
use crate::support::{NONE, filled};

pub struct Forest<'a> {
    graph: SnarlGraph<'a>,
    /// Each is followed by those below it.
    branches: Vec<Branch>,
    /// For each segment, its branch or [`NONE`].
    branch_of: Vec<u32>,
}

pub struct Branch {
    pub start: Side,
    parent: u32,
    pub root: u32,
    /// The last branch below it.
    pub last: u32,
    pub is_on_heaviest: bool,
}

/// A reference path goes into or out of a tip set of three or more sides.
#[derive(Clone, Copy)]
pub struct Passage {
    /// The branch that leads to the tip set from the root.
    pub above: u32,
    pub subpath: u32,
    /// The branch that the path comes from, or goes to.
    pub branch: u32,
    pub goes_in: bool,
    pub place: Bases,
}

impl<'a> Forest<'a> {
    pub fn new(graph: SnarlGraph<'a>, trees: &[Option<TipTree>]) -> Self {
        let mut branch_of = filled(NONE, graph.snarls.side_count() / 2);
        let mut branches = Vec::new();
        for tree in trees.iter().flatten() {
            let root = branches.len() as u32;
            for (branch, index) in tree.branches.iter().zip(root..) {
                let (start, parent) = (branch.start, branch.parent.saturating_add(root));
                branches.push(Branch { start, parent, root, last: index, is_on_heaviest: false });
                for side in bridges_from(start, graph.snarls) {
                    branch_of[side.segment().index()] = index;
                }
            }
            let own = &mut branches[root as usize..];
            tree.heaviest_path().for_each(|index| own[index].is_on_heaviest = true);
            for (index, branch) in tree.branches.iter().enumerate().skip(1).rev() {
                let parent = branch.parent as usize;
                own[parent].last = own[parent].last.max(own[index].last);
            }
        }
        Forest { graph, branches, branch_of }
    }

    pub fn branch(&self, index: u32) -> &Branch {
        &self.branches[index as usize]
    }

    fn branch_of(&self, segment: Segment) -> u32 {
        self.branch_of[segment.index()]
    }

    /// In order, what each branch that the path visits covers of it.
    pub fn covered(&self, path: &[Subpath]) -> Vec<(u32, Bases)> {
        let parts = cover(path, self.graph, |segment| self.branch_of(segment) != NONE).into_iter();
        let parts = parts.map(|(sides, bases)| (self.branch_of(sides.sides()[0].segment()), bases));
        let mut runs: Vec<(u32, Bases)> = Vec::new();
        for (branch, bases) in parts {
            match runs.last_mut() {
                Some((last, sum)) if *last == branch => *sum += bases,
                _ => runs.push((branch, bases)),
            }
        }
        sum_by_branch(runs)
    }

    /// Lists the roots of those branches too, and the branches above the passages.
    pub fn with_joints(
        &self,
        mut covered: Vec<(u32, Bases)>,
        passages: &[Passage],
    ) -> Vec<(u32, Bases)> {
        let roots = covered.iter().map(|&(branch, _)| self.branch(branch).root);
        let joints: Vec<u32> = roots.chain(passages.iter().map(|passage| passage.above)).collect();
        covered.extend(joints.into_iter().map(|branch| (branch, Bases(0))));
        sum_by_branch(covered)
    }

    /// By tip set, and then in the order of the path.
    pub fn passages(&self, path: &[Subpath]) -> Vec<Passage> {
        let mut passages = Vec::new();
        for (subpath, Subpath { steps, .. }) in (0..).zip(path) {
            let mut place = Bases(0);
            for (step, bases) in spelled(steps, self.graph) {
                for (side, place) in [(step.opposite(), place), (step, place + bases)] {
                    if self.graph.snarls.branches(side) {
                        let branch = self.branch_of(side.segment());
                        let Branch { start, parent, .. } = *self.branch(branch);
                        let above = if side == start { parent } else { branch };
                        passages.push(Passage {
                            above,
                            subpath,
                            branch,
                            goes_in: side == step,
                            place,
                        });
                    }
                }
                place += bases;
            }
        }
        passages.sort_by_key(|passage| passage.above);
        passages
    }
}

fn sum_by_branch(mut parts: Vec<(u32, Bases)>) -> Vec<(u32, Bases)> {
    parts.sort_by_key(|&(branch, _)| branch);
    let sums = parts.chunk_by(|a, b| a.0 == b.0);
    sums.map(|parts| (parts[0].0, parts.iter().map(|&(_, bases)| bases).sum())).collect()
}
