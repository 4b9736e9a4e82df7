//! The tips of each sign-cut graph, any two of which are a snarl.

use crate::fold::Core;
use crate::graph::{Mates, Segment, Side, Sign};
use crate::passes::{Decomposition, Segments};
use crate::support::{filled, sort_by_key};

/// Goes down the block-cut trees. A block is in the same sign-cut graph as the side of its head that
/// it meets, and a new one starts beyond each segment that splits. It is known by that first side.
pub fn find(parts: &Decomposition<Segments>, core: &Core, found: &Mates) {
    let vertices = parts.blocks.vertices();
    let mut owners = filled([0u32; 2], vertices.len());
    let mut tips: Vec<(u32, Side)> = Vec::new();
    for block in parts.blocks.iter() {
        let owner = match block.head() {
            None => Segment(vertices[block.slots().start]).side(Sign::Plus).0,
            Some(head) => {
                let at_head = parts.corners.of(block).corner(0).inside;
                owners[head as usize][usize::from(at_head.has(Sign::Minus))]
            }
        };
        for slot in block.slots() {
            owners[slot] = [owner; 2];
            let corner = parts.corners.in_slot(slot);
            if corner.splits() {
                let segment = Segment(vertices[slot]);
                let beyond = corner.inside.only_sign().map_or(Sign::Minus, Sign::opposite);
                owners[slot][beyond as usize] = segment.side(beyond).0;
                tips.extend(owners[slot].into_iter().zip(segment.sides()));
            }
        }
    }

    sort_by_key(&mut tips, |&(owner, _)| owner);
    let mut sides = Vec::new();
    for set in tips.chunk_by(|a, b| a.0 == b.0) {
        sides.clear();
        sides.extend(set.iter().map(|&(_, side)| core.original(side)));
        sort_by_key(&mut sides, |side| side.0);
        found.join(&sides);
    }
}
