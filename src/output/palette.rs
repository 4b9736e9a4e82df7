//! The colours of an excerpt's segments. They stay apart for readers who cannot tell red from green.

use hashbrown::HashSet;

use crate::graph::Segment;
use crate::view::excerpt::{Excerpt, Role};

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

pub const REFERENCE_LINK: &str = "#1f6fb5";
/// These two differ in lightness, and a picture also tells them apart by a word and an arrow.
pub const TURNING_LINK: &str = "#9b1146";
pub const REPEATING_LINK: &str = "#009e73";
pub const OTHER_LINK: &str = "#d9962b";

pub fn paint(role: Role, on_reference: bool, has_reference: bool) -> Paint {
    match role {
        Role::End => END,
        Role::Context => CONTEXT,
        Role::Inside if on_reference => REFERENCE,
        Role::Inside if has_reference => ALTERNATIVE,
        Role::Inside => INSIDE,
    }
}

pub struct Palette<'a> {
    excerpt: &'a Excerpt<'a>,
    on_reference: HashSet<Segment>,
}

impl<'a> Palette<'a> {
    pub fn new(excerpt: &'a Excerpt) -> Self {
        let steps = excerpt.reference.iter().flat_map(|subpath| &subpath.steps);
        Palette { excerpt, on_reference: steps.map(|step| step.segment()).collect() }
    }

    pub fn paint(&self, segment: Segment) -> Paint {
        let on_reference = self.on_reference.contains(&segment);
        paint(self.excerpt.role(segment), on_reference, !self.on_reference.is_empty())
    }
}
