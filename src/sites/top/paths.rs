//! The path of tip sets that covers the most of one reference path, in each component.
//!
//! A reference path is weighed on the branches that it visits, as if all others were contracted. So
//! the work is bounded by its own steps, however many paths share a tree.

use std::collections::BTreeSet;

use hashbrown::HashMap;
use rayon::prelude::*;

use super::cover::{cover, reference_paths, spelled};
use super::tip_tree::{TipTree, bridges_from};
use crate::graph::paths::{Reference, Subpath};
use crate::graph::{Bases, Components, Segment, Side};
use crate::sites::SnarlGraph;
use crate::support::{NONE, filled};

#[derive(Clone, Copy, Default)]
pub struct BestPath {
    pub covered: Bases,
    /// Two bridges that it runs through, unless the tree's heaviest path covers as much.
    pub through: Option<[Segment; 2]>,
}

/// For each component that has a tree.
pub fn best(
    graph: SnarlGraph,
    components: &Components,
    trees: &[Option<TipTree>],
    reference: &Reference,
) -> Vec<Option<BestPath>> {
    let mut best: Vec<_> =
        trees.iter().map(|tree| tree.as_ref().map(|_| BestPath::default())).collect();
    if reference.subpaths.is_empty() {
        return best;
    }
    let forest = Forest::new(graph, trees);
    let found = reference_paths(reference).flat_map_iter(|path| best_for(path, &forest));
    for (bridge, path) in found.collect::<Vec<_>>() {
        let rank = |path: &BestPath| (path.covered, path.through.is_none());
        let best = best[components.of(bridge)].get_or_insert_default();
        if rank(&path) > rank(best) {
            *best = path;
        }
    }
    best
}

/// For each tree that the reference path visits, a bridge of it and its best path.
fn best_for(path: &[Subpath], forest: &Forest) -> Vec<(Segment, BestPath)> {
    let (mut passages, own) = rayon::join(|| forest.passages(path), || forest.covered(path));
    let mut covered = forest.with_joints(own, &passages);
    let of_all = best_in_each_tree(forest, &covered, &passages);
    covered.retain(|&(branch, _)| forest.branch(branch).is_on_heaviest);
    passages.retain(|passage| forest.branch(passage.branch).is_on_heaviest);
    let of_heaviest = best_in_each_tree(forest, &covered, &passages);

    let compare = |((covered, ends), (by_heaviest, _)): (BranchPath, BranchPath)| {
        let bridges = ends.map(|branch| forest.branch(branch).start.segment());
        (bridges[0], BestPath { covered, through: (covered > by_heaviest).then_some(bridges) })
    };
    of_all.into_iter().zip(of_heaviest).map(compare).collect()
}

/// The trees of all components as one list of branches.
struct Forest<'a> {
    graph: SnarlGraph<'a>,
    /// Each is followed by those below it.
    branches: Vec<ForestBranch>,
    /// For each segment, its branch or [`NONE`].
    branch_of: Vec<u32>,
}

struct ForestBranch {
    start: Side,
    parent: u32,
    root: u32,
    /// The last branch below it.
    last: u32,
    is_on_heaviest: bool,
}

/// A reference path goes into or out of a tip set of three or more sides.
#[derive(Clone, Copy)]
struct Passage {
    /// The branch that leads to the tip set from the root.
    above: u32,
    subpath: u32,
    /// The branch that the path comes from, or goes to.
    branch: u32,
    goes_in: bool,
    place: Bases,
}

impl<'a> Forest<'a> {
    fn new(graph: SnarlGraph<'a>, trees: &[Option<TipTree>]) -> Self {
        let mut branch_of = filled(NONE, graph.snarls.side_count() / 2);
        let mut branches = Vec::new();
        for tree in trees.iter().flatten() {
            let root = branches.len() as u32;
            for (branch, index) in tree.branches.iter().zip(root..) {
                let (start, parent) = (branch.start, branch.parent.saturating_add(root));
                branches.push(ForestBranch {
                    start,
                    parent,
                    root,
                    last: index,
                    is_on_heaviest: false,
                });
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

    fn branch(&self, index: u32) -> &ForestBranch {
        &self.branches[index as usize]
    }

    fn branch_of(&self, segment: Segment) -> u32 {
        self.branch_of[segment.index()]
    }

    /// In order, what each branch that the path visits covers of it.
    fn covered(&self, path: &[Subpath]) -> Vec<(u32, Bases)> {
        let parts = cover(path, self.graph, |segment| self.branch_of(segment) != NONE).into_iter();
        let parts = parts.map(|(sides, bases)| (self.branch_of(sides.segments()[0]), bases));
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
    fn with_joints(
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
    fn passages(&self, path: &[Subpath]) -> Vec<Passage> {
        let mut passages = Vec::new();
        for (subpath, Subpath { steps, .. }) in (0..).zip(path) {
            let mut place = Bases(0);
            for (step, bases) in spelled(steps, self.graph) {
                for (side, place) in [(step.opposite(), place), (step, place + bases)] {
                    if self.graph.snarls.branches(side) {
                        let branch = self.branch_of(side.segment());
                        let ForestBranch { start, parent, .. } = *self.branch(branch);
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

/// A path of branches: the bases that it covers, and the first and the last of them.
type BranchPath = (Bases, [u32; 2]);

/// Two paths that start at one tip set, as one.
fn joined(
    (one, [_, from]): BranchPath,
    between: Bases,
    (other, [_, to]): BranchPath,
) -> BranchPath {
    (one + between + other, [from, to])
}

/// A branch that the reference path visits.
#[derive(Clone, Copy)]
struct VisitedBranch {
    branch: u32,
    covered: Bases,
    /// The nearest one above it.
    parent: Option<usize>,
    /// The best path that starts in it and leads away from the root.
    down: BranchPath,
    /// The best of those among its children.
    below: Option<BranchPath>,
}

/// From the last tree to the first.
fn best_in_each_tree(
    forest: &Forest,
    covered: &[(u32, Bases)],
    passages: &[Passage],
) -> Vec<BranchPath> {
    let mut visited = contract(forest, covered);
    let mut passages =
        passages.chunk_by(|a, b| (a.above, a.subpath) == (b.above, b.subpath)).rev().peekable();
    let (mut of_trees, mut best) = (Vec::new(), BranchPath::default());
    for index in (0..visited.len()).rev() {
        let VisitedBranch { branch, covered, parent, mut down, .. } = visited[index];
        let down_from = |child| visited[visited.partition_point(|at| at.branch < child)].down;
        while let Some(passages) = passages.next_if(|passages| passages[0].above == branch) {
            for ([a, b], between) in crossings(passages, |child| down_from(child).0) {
                if a == branch {
                    down = down.max(joined((covered, [a; 2]), between, down_from(b)));
                } else {
                    best = best.max(joined(down_from(a), between, down_from(b)));
                }
            }
        }
        (visited[index].down, best) = (down, best.max(down));
        let Some(parent) = parent.map(|parent| &mut visited[parent]) else {
            of_trees.push(std::mem::take(&mut best));
            continue;
        };
        parent.down = parent.down.max(joined((parent.covered, [parent.branch; 2]), Bases(0), down));
        best = parent.below.map_or(best, |sibling| best.max(joined(sibling, Bases(0), down)));
        parent.below = parent.below.max(Some(down));
    }
    of_trees
}

fn contract(forest: &Forest, covered: &[(u32, Bases)]) -> Vec<VisitedBranch> {
    let (mut visited, mut above) = (Vec::<VisitedBranch>::new(), Vec::<usize>::new());
    for &(branch, covered) in covered {
        while above.pop_if(|at| forest.branch(visited[*at].branch).last < branch).is_some() {}
        let (parent, down) = (above.last().copied(), (covered, [branch; 2]));
        above.push(visited.len());
        visited.push(VisitedBranch { branch, covered, parent, down, below: None });
    }
    visited
}

/// Pairs of branches between which one subpath crosses one tip set, with the bases of the first time.
///
/// A crossing may make detours into other branches, so that `k` passages make `k²/2` of them. Only
/// those are listed that can be part of a best path, given what is covered `beyond` each child.
fn crossings(passages: &[Passage], beyond: impl Fn(u32) -> Bases) -> Vec<([u32; 2], Bases)> {
    let above = passages[0].above;
    let promise = |child, place: Bases| (i128::from(beyond(child).0) - i128::from(place.0), child);
    // Where the subpath last went in from each branch that it has met, unless it has since gone back.
    let mut entries: HashMap<u32, Option<Bases>> = HashMap::new();
    let (mut by_promise, mut crossings) = (BTreeSet::new(), Vec::new());
    for &Passage { branch, goes_in, place, .. } in passages {
        let earlier = entries.insert(branch, goes_in.then_some(place));
        if branch != above {
            earlier.flatten().inspect(|&entry| _ = by_promise.remove(&promise(branch, entry)));
            by_promise.extend(goes_in.then(|| promise(branch, place)));
        }
        if earlier.is_none() && !goes_in {
            for other in by_promise.last().map(|&(_, child)| child).into_iter().chain([above]) {
                if let Some(Some(entry)) = entries.get(&other) {
                    crossings
                        .push(([other.min(branch), other.max(branch)], Bases(place.0 - entry.0)));
                }
            }
        }
    }
    crossings
}
