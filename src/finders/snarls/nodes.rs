//! The snarls in one block, node by node (Sena et al., "Finding all snarls").
//!
//! A piece is separable if at both its ends it has all the block's links of one sign, and none of
//! the other, and no other block joins the two halves of either end. Each node reports the separable
//! pieces that it knows to be minimal. Two nodes may report the same one.

use crate::finders::passes::{End, Piece, SignedBlock, Tally};
use crate::finders::spqr::{Content, Edge, Kind, Skeleton, Tree};

/// For each node, the links that it and its descendants have at its poles.
type Below = Vec<[Tally; 2]>;

pub fn find(tree: &Tree, block: &SignedBlock, below: &mut Below, report: impl Fn([End; 2]) + Sync) {
    crate::support::reset(below, tree.node_count());
    let add_up = |(): &mut (), skeleton: Skeleton, below: &mut [[Tally; 2]]| {
        if let Some(all) = Piece::below(&skeleton, |edge| Piece::of(edge, |child| below[child])) {
            below[skeleton.id] = all.tallies;
        }
    };
    tree.bottom_up(&mut (), below, add_up, |skeleton, below| {
        let node = Node { block, skeleton, below, report: &report };
        let all = skeleton.poles.map(|ends| Piece { ends, tallies: below[skeleton.id] });
        let above = all.map(|all| block.complement(all));
        match skeleton.kind {
            Kind::Series => node.report_cycle(above),
            Kind::Parallel => node.report_groups(above),
            Kind::Rigid => node.report_complements(above),
        }
    });
}

struct Node<'a, R> {
    block: &'a SignedBlock<'a>,
    skeleton: Skeleton<'a>,
    below: &'a [[Tally; 2]],
    report: &'a R,
}

impl<R: Fn([End; 2]) + Sync> Node<'_, R> {
    #[inline(always)]
    fn piece(&self, edge: &Edge) -> Piece {
        Piece::of(edge, |child| self.below[child])
    }

    /// The side of `vertex` that faces a piece with these links there, if cutting it parts the piece
    /// from the rest.
    #[inline(always)]
    fn facing(&self, vertex: u32, tally: Tally) -> Option<End> {
        let corner = self.block.corner(vertex);
        let sign = tally.fills(corner.inside)?;
        ((tally != corner.inside) & !corner.has_dangling()).then_some((vertex, sign))
    }

    #[inline(always)]
    fn separable(&self, Piece { ends, tallies }: &Piece) -> Option<[End; 2]> {
        Some([self.facing(ends[0], tallies[0])?, self.facing(ends[1], tallies[1])?])
    }

    /// Around a cycle, each good vertex pairs with the next.
    fn report_cycle(&self, above: Option<Piece>) {
        let edges = self.skeleton.edges;
        let mut first_and_last = None;
        let mut pass = |vertex: u32, piece: Piece| {
            let Some(exit) = self.facing(vertex, piece.at(vertex)) else { return };
            let first = first_and_last.map_or(exit, |(first, last)| {
                (self.report)([last, turned(exit)]);
                first
            });
            first_and_last = Some((first, exit));
        };
        edges.iter().for_each(|edge| pass(edge.from, self.piece(edge)));
        above.inspect(|&above| pass(edges[edges.len() - 1].to, above));
        if let Some((first, last)) = first_and_last.filter(|(first, last)| first != last) {
            (self.report)([last, turned(first)]);
        }
    }

    /// The edges of a P-node with one sign at the first pole are minimal if there are two or more.
    /// A single virtual edge is for the node at its other end to judge.
    fn report_groups(&self, above: Option<Piece>) {
        let edges = self.skeleton.edges;
        let mut groups = [(Piece::empty(edges[0].ends()), 0); 2];
        for piece in edges.iter().map(|edge| self.piece(edge)).chain(above) {
            let Some(sign) = piece.tallies[0].only_sign() else { return };
            groups[sign as usize].0.add_beside(piece);
            groups[sign as usize].1 += 1;
        }
        let several = groups.iter().filter(|(_, count)| *count > 1);
        several.filter_map(|(group, _)| self.separable(group)).for_each(self.report);
        let links = edges.iter().filter(|edge| is_real(edge));
        links.filter_map(|link| self.separable(&self.piece(link))).for_each(self.report);
    }

    /// An R-node less any one edge has two disjoint paths between that edge's ends, so it is minimal.
    fn report_complements(&self, above: Option<Piece>) {
        self.skeleton.for_each_edge(|edge| {
            if let Some(ends) = self.separable(&self.piece(edge)) {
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

fn turned((vertex, sign): End) -> End {
    (vertex, sign.opposite())
}

fn is_real(edge: &Edge) -> bool {
    matches!(edge.content(), Content::Real(_))
}
