//! The snarls in one block, node by node (Sena et al., "Finding all snarls").
//!
//! An expansion is separable if at both its ends it has all the block's links of one sign, and none of
//! the other, and no other block joins the two halves of either end. Each node reports the separable
//! expansions that it knows to be minimal. Two nodes may report the same one.

use crate::finders::passes::{BlockSide, Expansion, SignCounts, SignedBlock};
use crate::finders::spqr::{Edge, EdgeContent, NodeKind, Skeleton, Tree};

/// For each node, the links that it and its descendants have at its poles.
type Below = Vec<[SignCounts; 2]>;

pub fn find(
    tree: &Tree,
    block: &SignedBlock,
    below: &mut Below,
    report: impl Fn([BlockSide; 2]) + Sync,
) {
    crate::support::reset(below, tree.node_count());
    let add_up = |(): &mut (), skeleton: Skeleton, below: &mut [[SignCounts; 2]]| {
        if let Some(all) =
            Expansion::below(&skeleton, |edge| Expansion::of(edge, |child| below[child]))
        {
            below[skeleton.id] = all.signs;
        }
    };
    tree.bottom_up(&mut (), below, add_up, |skeleton, below| {
        let node = NodePass { block, skeleton, below, report: &report };
        let all = skeleton.poles.map(|ends| Expansion { ends, signs: below[skeleton.id] });
        let above = all.map(|all| block.complement(all));
        match skeleton.kind {
            NodeKind::Series => node.report_cycle(above),
            NodeKind::Parallel => node.report_groups(above),
            NodeKind::Rigid => node.report_complements(above),
        }
    });
}

struct NodePass<'a, R> {
    block: &'a SignedBlock<'a>,
    skeleton: Skeleton<'a>,
    below: &'a [[SignCounts; 2]],
    report: &'a R,
}

impl<R: Fn([BlockSide; 2]) + Sync> NodePass<'_, R> {
    #[inline(always)]
    fn expansion(&self, edge: &Edge) -> Expansion {
        Expansion::of(edge, |child| self.below[child])
    }

    /// The side of `vertex` that faces an expansion with these links there, if cutting it parts that
    /// expansion from the rest.
    #[inline(always)]
    fn facing(&self, vertex: u32, signs: SignCounts) -> Option<BlockSide> {
        let corner = self.block.corner(vertex);
        let sign = signs.fills(corner.inside)?;
        ((signs != corner.inside) & !corner.has_dangling()).then_some((vertex, sign))
    }

    #[inline(always)]
    fn separable(&self, Expansion { ends, signs }: &Expansion) -> Option<[BlockSide; 2]> {
        Some([self.facing(ends[0], signs[0])?, self.facing(ends[1], signs[1])?])
    }

    /// Around a cycle, each good vertex pairs with the next.
    fn report_cycle(&self, above: Option<Expansion>) {
        let edges = self.skeleton.edges;
        let mut first_and_last = None;
        let mut pass = |vertex: u32, expansion: Expansion| {
            let Some(exit) = self.facing(vertex, expansion.at(vertex)) else { return };
            let first = first_and_last.map_or(exit, |(first, last)| {
                (self.report)([last, turned(exit)]);
                first
            });
            first_and_last = Some((first, exit));
        };
        edges.iter().for_each(|edge| pass(edge.from, self.expansion(edge)));
        above.inspect(|&above| pass(edges[edges.len() - 1].to, above));
        if let Some((first, last)) = first_and_last.filter(|(first, last)| first != last) {
            (self.report)([last, turned(first)]);
        }
    }

    /// The edges of a P-node with one sign at the first pole are minimal if there are two or more.
    /// A single virtual edge is for the node at its other end to judge.
    fn report_groups(&self, above: Option<Expansion>) {
        let edges = self.skeleton.edges;
        let mut groups = [(Expansion::empty(edges[0].ends()), 0); 2];
        for expansion in edges.iter().map(|edge| self.expansion(edge)).chain(above) {
            let Some(sign) = expansion.signs[0].only_sign() else { return };
            groups[sign as usize].0.add_beside(expansion);
            groups[sign as usize].1 += 1;
        }
        let several = groups.iter().filter(|(_, count)| *count > 1);
        several.filter_map(|(group, _)| self.separable(group)).for_each(self.report);
        let links = edges.iter().filter(|edge| is_real(edge));
        links.filter_map(|link| self.separable(&self.expansion(link))).for_each(self.report);
    }

    /// An R-node less any one edge has two disjoint paths between that edge's ends, so it is minimal.
    fn report_complements(&self, above: Option<Expansion>) {
        self.skeleton.for_each_edge(|edge| {
            if let Some(ends) = self.separable(&self.expansion(edge)) {
                (self.report)(ends.map(turned));
                if is_real(edge) {
                    (self.report)(ends);
                }
            }
        });
        if let Some(ends) = above.and_then(|above| self.separable(&above)) {
            (self.report)(ends.map(turned));
        }
    }
}

fn turned((vertex, sign): BlockSide) -> BlockSide {
    (vertex, sign.opposite())
}

fn is_real(edge: &Edge) -> bool {
    matches!(edge.content(), EdgeContent::Real(_))
}
