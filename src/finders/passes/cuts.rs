//! The tree of sign-cut graphs: what is left when each segment that parts its component is cut in half.

use super::SignedBlocks;
use crate::graph::{Segment, Side, Sign};
use crate::support::filled;

/// A segment that splits. Each of its sides is a tip of a sign-cut graph.
#[derive(Clone, Copy)]
pub struct CutSegment {
    /// The side that faces the root, with the number of its graph.
    pub near: (u32, Side),
    pub far: (u32, Side),
}

/// The cuts, each before those beyond it, and how many sign-cut graphs they make.
///
/// Goes down the block-cut trees. A block is in the same sign-cut graph as the side of its head that
/// it meets, and a new one starts beyond each segment that splits.
pub fn cuts(parts: &SignedBlocks) -> (Vec<CutSegment>, usize) {
    let vertices = parts.blocks.vertices();
    let mut graphs = filled([0u32; 2], vertices.len());
    let (mut cuts, mut count) = (Vec::new(), 0);
    let mut new_graph = || {
        count += 1;
        count - 1
    };
    for block in parts.blocks.iter() {
        let graph = block.head().map_or_else(&mut new_graph, |head| {
            let at_head = parts.heads[block.index].inside;
            graphs[head as usize][usize::from(at_head.has(Sign::Minus))]
        });
        for slot in block.slots() {
            graphs[slot] = [graph; 2];
            let corner = parts.slots[slot];
            if corner.splits() {
                let sign = corner.inside.only_sign().unwrap_or(Sign::Plus);
                let (side, beyond) = (Segment(vertices[slot]).side(sign), new_graph());
                graphs[slot][sign.opposite() as usize] = beyond;
                cuts.push(CutSegment { near: (graph, side), far: (beyond, side.opposite()) });
            }
        }
    }
    (cuts, count as usize)
}
