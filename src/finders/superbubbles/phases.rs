//! The ultrabubbles in one block: the paper's three phases.
//!
//! An *extremity* is a vertex that lacks a sign, or has links outside the block. An expansion is *clean* if
//! it can be oriented with no cycle, and has no extremity but perhaps its ends. A clean expansion leads from
//! one end to the other, like a link. It is a result if it is minimal and has all links at those sides.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use bytemuck::Zeroable;

use super::digraph::Digraph;
use crate::finders::passes::{BlockSide, Expansion, SignCounts, SignedBlock};
use crate::finders::spqr::{Edge, EdgeContent, NodeKind, Skeleton, Tree};
use crate::graph::Sign;
use crate::support::reset;

/// What is known of the tree edge above a node.
#[derive(Clone, Copy, Zeroable)]
struct NodeState {
    below: [SignCounts; 2],
    clean_below: bool,
    clean_above: bool,
}

#[derive(Default)]
pub struct Scratch {
    states: Vec<NodeState>,
    digraph: Digraph,
}

/// Calls `report` with the ends of each, but for those that are a single link.
pub fn find(
    tree: &Tree,
    block: &SignedBlock,
    scratch: &mut Scratch,
    report: impl Fn([BlockSide; 2]) + Sync,
) {
    let Scratch { states, digraph } = scratch;
    let pass = Pass { block, report, has_cycle: AtomicBool::new(false) };
    reset(states, tree.node_count());
    let look_below = |digraph: &mut _, skeleton: Skeleton, states: &mut [NodeState]| {
        pass.look_below(&skeleton, states, digraph);
    };
    tree.bottom_up(digraph, states, look_below, |_, _| ());
    tree.top_down(digraph, states, |digraph, skeleton, states| {
        let above = pass.above(&skeleton, states);
        if skeleton.kind == NodeKind::Parallel {
            pass.report_groups(&skeleton, above, states);
        }
        // Whatever is not clean above a node is not clean above its children.
        if above.is_none_or(|above| above.clean) {
            pass.look_around(&skeleton, above, states, digraph);
        }
    });
    pass.report_whole_block(tree, states, digraph);
}

/// An edge of a skeleton, with what it expands to.
#[derive(Clone, Copy)]
struct SkeletonEdge {
    expansion: Expansion,
    clean: bool,
}

impl SkeletonEdge {
    fn of(edge: &Edge, states: &[NodeState]) -> SkeletonEdge {
        let clean = match edge.content() {
            EdgeContent::Real(_) => true,
            EdgeContent::Child(child) => states[child].clean_below,
        };
        SkeletonEdge { expansion: Expansion::of(edge, |child| states[child].below), clean }
    }

    /// A clean one as an edge of the skeleton, with its one sign at each end.
    fn signed_ends(&self) -> [BlockSide; 2] {
        let sign = |end: usize| Sign::from_bit(self.expansion.signs[end].has(Sign::Minus).into());
        [0, 1].map(|end| (self.expansion.ends[end], sign(end)))
    }
}

fn skeleton_edges<'a>(
    skeleton: &Skeleton<'a>,
    states: &'a [NodeState],
) -> impl Iterator<Item = SkeletonEdge> + Clone + use<'a> {
    skeleton.edges.iter().map(|edge| SkeletonEdge::of(edge, states))
}

struct Pass<'a, R> {
    block: &'a SignedBlock<'a>,
    report: R,
    /// Whether an expansion with no extremity inside is not clean. The block then has a cycle.
    has_cycle: AtomicBool,
}

impl<R: Fn([BlockSide; 2])> Pass<'_, R> {
    fn is_extremity(&self, vertex: u32) -> bool {
        let corner = self.block.corner(vertex);
        !corner.inside.is_mixed()
            | corner.has_elsewhere(Sign::Plus)
            | corner.has_elsewhere(Sign::Minus)
    }

    /// The sides that face an expansion, if it has all their links and no others.
    fn gates(&self, expansion: &Expansion) -> Option<[BlockSide; 2]> {
        let gate = |end: usize| {
            let corner = self.block.corner(expansion.ends[end]);
            let sign = expansion.signs[end].fills(corner.inside)?;
            (!corner.has_elsewhere(sign)).then_some((expansion.ends[end], sign))
        };
        Some([gate(0)?, gate(1)?])
    }

    /// Phase 3, for an expansion that is clean and minimal.
    fn report(&self, expansion: &Expansion) {
        self.gates(expansion).map(&self.report);
    }

    /// Phase 1: whether all below a node's parent edge is clean.
    fn look_below(&self, skeleton: &Skeleton, states: &mut [NodeState], digraph: &mut Digraph) {
        let Some(all) = Expansion::below(skeleton, |edge| SkeletonEdge::of(edge, states).expansion)
        else {
            return;
        };
        let edges = || skeleton_edges(skeleton, states);
        let is_passable = |vertex: &u32| all.ends.contains(vertex) || !self.is_extremity(*vertex);
        let is_suspect =
            !edges().all(|edge| edge.clean && edge.expansion.ends.iter().all(is_passable));
        let clean = !is_suspect
            && all.is_unmixed()
            && (skeleton.kind != NodeKind::Rigid
                || digraph
                    .load(edges().map(|edge| edge.signed_ends()))
                    .is_acyclic_from(all.ends[0]));
        if !clean && !is_suspect {
            self.has_cycle.store(true, Relaxed);
        }
        if clean && skeleton.kind == NodeKind::Rigid {
            self.report(&all);
        }
        states[skeleton.id] =
            NodeState { below: all.signs, clean_below: clean, clean_above: false };
    }

    fn above(&self, skeleton: &Skeleton, states: &[NodeState]) -> Option<SkeletonEdge> {
        let NodeState { below, clean_above, .. } = states[skeleton.id];
        let expansion = self.block.complement(Expansion { ends: skeleton.poles?, signs: below });
        Some(SkeletonEdge { expansion, clean: clean_above })
    }

    /// Two or more clean edges of a P-node with one sign at the first pole are minimal. A single one is for
    /// the node at its other end to judge.
    fn report_groups(
        &self,
        skeleton: &Skeleton,
        above: Option<SkeletonEdge>,
        states: &[NodeState],
    ) {
        let mut groups = [(Expansion::empty(skeleton.edges[0].ends()), 0); 2];
        for edge in skeleton_edges(skeleton, states).chain(above).filter(|edge| edge.clean) {
            let [(_, sign), _] = edge.signed_ends();
            groups[sign as usize].0.add_beside(edge.expansion);
            groups[sign as usize].1 += 1;
        }
        groups.iter().filter(|(_, count)| *count > 1).for_each(|(group, _)| self.report(group));
    }

    /// Phase 2: for which edges of a node all the rest of the block is clean. In an R-node, that rest
    /// is minimal too.
    fn look_around(
        &self,
        skeleton: &Skeleton,
        above: Option<SkeletonEdge>,
        states: &mut [NodeState],
        digraph: &mut Digraph,
    ) {
        let Some(suspects) = self.suspects(skeleton, above, states) else { return };
        let clean = || {
            let edges = skeleton_edges(skeleton, states).chain(above).filter(|edge| edge.clean);
            edges.map(|edge| edge.signed_ends())
        };
        let edges = skeleton.edges;
        let feedback = match (skeleton.kind, suspects.unclean) {
            (NodeKind::Series, _) => (0..edges.len()).collect(),
            (_, None) => digraph.load(clean()).feedback_arcs(),
            (_, Some(index)) => {
                let rest = self.block.complement(SkeletonEdge::of(&edges[index], states).expansion);
                let is_clean =
                    rest.is_unmixed() && digraph.load(clean()).is_acyclic_from(rest.ends[0]);
                Vec::from_iter(is_clean.then_some(index))
            }
        };
        for (index, edge) in feedback.into_iter().filter_map(|i| Some((i, edges.get(i)?))) {
            if !suspects.are_all_at(index, edge) {
                continue;
            }
            if skeleton.kind == NodeKind::Rigid {
                self.report(&self.block.complement(SkeletonEdge::of(edge, states).expansion));
            }
            if let EdgeContent::Child(child) = edge.content() {
                states[child].clean_above = true;
            }
        }
    }

    /// What keeps a node from being clean, cycles aside, if leaving one edge out could mend it.
    ///
    /// A vertex that lacks a sign is in no result but the whole block, and so ends the search.
    fn suspects(
        &self,
        skeleton: &Skeleton,
        above: Option<SkeletonEdge>,
        states: &[NodeState],
    ) -> Option<Suspects> {
        let mut suspects = Suspects { unclean: None, extremities: [None; 2] };
        for (index, edge) in skeleton_edges(skeleton, states).chain(above).enumerate() {
            if !edge.clean && suspects.unclean.replace(index).is_some() {
                return None;
            }
            for vertex in
                edge.expansion.ends.into_iter().filter(|&vertex| self.is_extremity(vertex))
            {
                if !self.block.corner(vertex).inside.is_mixed() {
                    return None;
                }
                let mut places = suspects.extremities.iter_mut();
                *places.find(|place| place.is_none_or(|known| known == vertex))? = Some(vertex);
            }
        }
        let mut edges = skeleton.edges.iter().enumerate();
        edges.any(|(index, edge)| suspects.are_all_at(index, edge)).then_some(suspects)
    }

    /// A block with one source, one sink and no other extremity may be a result as a whole.
    ///
    /// Clean expansions stand as single edges, so that little of a large block is searched again.
    fn report_whole_block(&self, tree: &Tree, states: &[NodeState], digraph: &mut Digraph) {
        if self.has_cycle.load(Relaxed) {
            return;
        }
        let vertices = 0..self.block.block.vertex_count();
        let mut extremities = vertices.filter(|&vertex| self.is_extremity(vertex));
        let [Some(a), Some(b), None] = std::array::from_fn(|_| extremities.next()) else { return };
        let whole =
            Expansion { ends: [a, b], signs: [a, b].map(|end| self.block.corner(end).inside) };
        let unclean = tree.skeletons().filter(|(first, node)| !states[first + node.id].clean_below);
        let edges = unclean.flat_map(|(first, node)| skeleton_edges(&node, &states[first..]));
        let edges = edges.filter(|edge| edge.clean).map(|edge| edge.signed_ends());
        if self.gates(&whole).is_some() && digraph.load(edges).is_acyclic_from(a) {
            self.report(&whole);
        }
    }
}

struct Suspects {
    /// The one edge that is not clean.
    unclean: Option<usize>,
    extremities: [Option<u32>; 2],
}

impl Suspects {
    fn are_all_at(&self, index: usize, edge: &Edge) -> bool {
        self.unclean.is_none_or(|unclean| unclean == index)
            && self.extremities.iter().flatten().all(|vertex| edge.ends().contains(vertex))
    }
}
