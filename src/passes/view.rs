//! The two ways in which the passes see a graph. Neither is ever built.

use crate::blocks::Undirected;
use crate::graph::{Adjacency, Segment, Side, Sign};

/// A graph whose edges have a sign at each end, derived from adjacency lists.
///
/// As an [`Undirected`] graph, an edge's label is the sign at this vertex above that at the far one.
pub trait View: Sync {
    fn adjacency(&self) -> &Adjacency;

    /// How many vertices there are for each segment.
    const COPIES: usize;

    /// The side whose links are a vertex's edges of one sign.
    fn side(vertex: u32, sign: Sign) -> Side;

    /// The vertex and sign at which an edge arrives, that left with `sign` by a link to `far`.
    fn arrival(far: Side, sign: Sign) -> (u32, Sign);

    /// Calls `visit` with the sign here, the far vertex and the sign there.
    #[inline(always)]
    fn for_each_signed_edge(&self, vertex: u32, mut visit: impl FnMut(Sign, u32, Sign)) {
        for sign in Sign::BOTH {
            for &far in self.adjacency().linked(Self::side(vertex, sign)) {
                let (far, far_sign) = Self::arrival(far, sign);
                visit(sign, far, far_sign);
            }
        }
    }
}

impl<V: View> Undirected for V {
    fn vertex_count(&self) -> usize {
        V::COPIES * self.adjacency().segment_count()
    }

    fn edge_count(&self) -> usize {
        V::COPIES * self.adjacency().link_ends() / 2
    }

    #[inline(always)]
    fn for_each_edge(&self, vertex: u32, mut visit: impl FnMut(u32, u32)) {
        self.for_each_signed_edge(vertex, |sign, far, far_sign| {
            visit(far, (sign as u32) << 1 | far_sign as u32);
        });
    }

    fn is_scattered(&self) -> bool {
        self.adjacency().is_scattered()
    }

    #[inline(always)]
    fn prefetch(&self, vertex: u32) {
        self.adjacency().prefetch(Self::side(vertex, Sign::Plus));
    }

    fn twin(&self, vertex: u32) -> u32 {
        vertex ^ (V::COPIES as u32 - 1)
    }
}

/// A vertex for each segment.
pub struct Segments<'a>(pub &'a Adjacency);

impl View for Segments<'_> {
    const COPIES: usize = 1;

    fn adjacency(&self) -> &Adjacency {
        self.0
    }

    fn side(vertex: u32, sign: Sign) -> Side {
        Segment(vertex).side(sign)
    }

    fn arrival(far: Side, _: Sign) -> (u32, Sign) {
        (far.segment().0, far.sign())
    }
}

/// The doubled graph: a vertex for each oriented segment, numbered as the side that it leaves
/// through. An arc has `+` at its tail and `-` at its head. Where a component and its mirror image
/// are apart, only one of them is looked at.
pub struct Doubled<'a>(pub &'a Adjacency);

impl View for Doubled<'_> {
    const COPIES: usize = 2;

    fn adjacency(&self) -> &Adjacency {
        self.0
    }

    fn side(vertex: u32, sign: Sign) -> Side {
        Side(vertex ^ sign as u32)
    }

    fn arrival(far: Side, sign: Sign) -> (u32, Sign) {
        (far.0 ^ sign.opposite() as u32, sign.opposite())
    }
}
