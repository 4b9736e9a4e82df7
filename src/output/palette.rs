//! The colours of an excerpt's segments. They stay apart for readers who cannot tell red from green.

use hashbrown::HashSet;

use crate::excerpt::{Excerpt, Role};
use crate::graph::Segment;
use crate::paths::Piece;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Paint {
    pub colour: &'static str,
    pub meaning: &'static str,
}

const END: Paint = Paint { colour: "#b8b8b8", meaning: "end of the site" };
const REFERENCE: Paint = Paint { colour: "#9ccbf0", meaning: "reference" };
const ALTERNATIVE: Paint = Paint { colour: "#ffc766", meaning: "not in the reference" };
const INSIDE: Paint = Paint { colour: ALTERNATIVE.colour, meaning: "inside" };
const CONTEXT: Paint = Paint { colour: "#f0f0f0", meaning: "outside" };
pub const PAINTS: [Paint; 5] = [END, REFERENCE, ALTERNATIVE, INSIDE, CONTEXT];

pub struct Palette<'a> {
    excerpt: &'a Excerpt,
    on_reference: HashSet<Segment>,
}

impl<'a> Palette<'a> {
    pub fn new(excerpt: &'a Excerpt, reference: &[Piece]) -> Self {
        let steps = reference.iter().flat_map(|piece| &piece.steps);
        Palette { excerpt, on_reference: steps.map(|step| step.segment()).collect() }
    }

    pub fn paint(&self, segment: Segment) -> Paint {
        match self.excerpt.role(segment) {
            Role::End => END,
            Role::Context => CONTEXT,
            Role::Inside if self.on_reference.contains(&segment) => REFERENCE,
            Role::Inside if self.on_reference.is_empty() => INSIDE,
            Role::Inside => ALTERNATIVE,
        }
    }
}
