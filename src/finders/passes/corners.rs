//! The signs at each vertex of each block, inside the block and outside it.

use rayon::prelude::*;

use super::SignCounts;
use crate::finders::blocks::{Block, Blocks};
use crate::graph::{Adjacency, Segment, Sign};
use crate::support::LOOK_AHEAD;

/// A vertex as one block sees it.
#[derive(Clone, Copy, Default)]
pub struct Corner {
    pub inside: SignCounts,
    /// For each sign, whether another block, or a link from the vertex to itself, has it here.
    elsewhere: [bool; 2],
    /// How many other blocks have both signs here, up to 255. A loop counts as one.
    dangling: u8,
}

impl Corner {
    pub fn has_elsewhere(&self, sign: Sign) -> bool {
        self.elsewhere[sign as usize]
    }

    /// Whether cutting the vertex in half leaves the halves joined outside this block.
    pub fn has_dangling(&self) -> bool {
        self.dangling > 0
    }

    /// Whether cutting the vertex in half parts its component: the paper's "sign-consistent".
    pub fn splits(&self) -> bool {
        !self.inside.is_mixed() && !self.has_dangling()
    }

    fn note_elsewhere(&mut self, signs: SignCounts) {
        for sign in Sign::BOTH {
            self.elsewhere[sign as usize] |= signs.has(sign);
        }
        self.dangling = self.dangling.saturating_add(u8::from(signs.is_mixed()));
    }
}

/// Each vertex in the block that has its slot, and each block's head.
pub fn of_slots_and_heads(adjacency: &Adjacency, blocks: &Blocks) -> (Vec<Corner>, Vec<Corner>) {
    let vertices = blocks.vertices();
    let slots = (0..vertices.len()).into_par_iter().with_min_len(1 << 10);
    let slots = slots.with_max_len(1 << 16).map(|slot| {
        if adjacency.is_scattered()
            && let Some(&soon) = vertices.get(slot + LOOK_AHEAD)
        {
            adjacency.prefetch(Segment(soon).side(Sign::Plus));
        }
        all_but_loops(adjacency, Segment(vertices[slot]))
    });
    let mut slots: Vec<Corner> = slots.collect();
    let indices = (0..blocks.len()).into_par_iter().with_min_len(1 << 10);
    let mut heads: Vec<Corner> = indices.map(|index| at_head(blocks.get(index))).collect();

    // A slot starts with all its vertex's links, and hands them to the blocks that it heads. Each
    // of those has elsewhere what was handed out before it, and what is still left.
    let pairs = || blocks.iter().filter_map(|block| Some((block.index, block.head()? as usize)));
    for (block, slot) in pairs() {
        let (head, own) = (&mut heads[block], &mut slots[slot]);
        own.inside = own.inside - head.inside;
        *head = Corner { inside: head.inside, ..*own };
        head.note_elsewhere(own.inside);
        own.note_elsewhere(head.inside);
    }
    // Which blocks are mixed is known only now.
    for (block, slot) in pairs() {
        let (head, own) = (&mut heads[block], slots[slot]);
        let mixed = |corner: &Corner| u8::from(corner.inside.is_mixed());
        head.dangling = (own.dangling - mixed(head)).saturating_add(mixed(&own));
    }
    (slots, heads)
}

/// A vertex as if all its blocks were one.
fn all_but_loops(adjacency: &Adjacency, segment: Segment) -> Corner {
    let (linked, at_plus) = adjacency.around(segment);
    let inside = SignCounts::new(at_plus, linked.len() - at_plus);
    let mut corner = Corner { inside, ..Corner::default() };
    for (index, far) in linked.iter().enumerate().filter(|(_, far)| far.segment() == segment) {
        let here = SignCounts::one(Sign::from_bit(u32::from(index >= at_plus)));
        corner.inside = corner.inside - here;
        corner.note_elsewhere(here + SignCounts::one(far.sign()));
    }
    corner
}

fn at_head(block: Block) -> Corner {
    let labels = block.edges_at_head();
    let inside = labels
        .fold(SignCounts::default(), |sum, label| sum + SignCounts::one(Sign::from_bit(label)));
    Corner { inside, ..Corner::default() }
}
