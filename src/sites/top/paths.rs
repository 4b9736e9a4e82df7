//! The path of tip sets that covers the most of one reference path, in each component.
//!
//! A reference path is weighed on the branches that it visits, as if all others were contracted. So
//! the work is bounded by its own steps, however many paths share a tree.

use std::collections::BTreeSet;

use hashbrown::HashMap;
use rayon::prelude::*;

use super::cover::reference_paths;
use super::forest::{Forest, Passage};
use super::tip_tree::TipTree;
use crate::graph::paths::{Reference, Subpath};
use crate::graph::{Bases, Components, Segment};
use crate::sites::SnarlGraph;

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

    let compare = |((covered, ends), (by_heaviest, _)): (Path, Path)| {
        let bridges = ends.map(|branch| forest.branch(branch).start.segment());
        (bridges[0], BestPath { covered, through: (covered > by_heaviest).then_some(bridges) })
    };
    of_all.into_iter().zip(of_heaviest).map(compare).collect()
}

/// A path of branches: the bases that it covers, and the first and the last of them.
type Path = (Bases, [u32; 2]);

/// Two paths that start at one tip set, as one.
fn joined((one, [_, from]): Path, between: Bases, (other, [_, to]): Path) -> Path {
    (one + between + other, [from, to])
}

/// A branch that the reference path visits.
#[derive(Clone, Copy)]
struct Visited {
    branch: u32,
    covered: Bases,
    /// The nearest one above it.
    parent: Option<usize>,
    /// The best path that starts in it and leads away from the root.
    down: Path,
    /// The best of those among its children.
    below: Option<Path>,
}

/// From the last tree to the first.
fn best_in_each_tree(forest: &Forest, covered: &[(u32, Bases)], passages: &[Passage]) -> Vec<Path> {
    let mut visited = contract(forest, covered);
    let mut passages =
        passages.chunk_by(|a, b| (a.above, a.subpath) == (b.above, b.subpath)).rev().peekable();
    let (mut of_trees, mut best) = (Vec::new(), Path::default());
    for index in (0..visited.len()).rev() {
        let Visited { branch, covered, parent, mut down, .. } = visited[index];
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

fn contract(forest: &Forest, covered: &[(u32, Bases)]) -> Vec<Visited> {
    let (mut visited, mut above) = (Vec::<Visited>::new(), Vec::<usize>::new());
    for &(branch, covered) in covered {
        while above.pop_if(|at| forest.branch(visited[*at].branch).last < branch).is_some() {}
        let (parent, down) = (above.last().copied(), (covered, [branch; 2]));
        above.push(visited.len());
        visited.push(Visited { branch, covered, parent, down, below: None });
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
