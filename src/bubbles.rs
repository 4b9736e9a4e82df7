//! The three finders, as the library offers them.

use std::fmt;

use crate::graph::{Graph, Mates, Side};
use crate::support::Context;

/// Finds every snarl. The tips of one sign-cut graph, any two of which are a snarl, are one result.
pub fn snarls(graph: &Graph) -> Bubbles {
    Bubbles(crate::snarls::find(graph, Context::default()))
}

/// Finds every superbubble of the doubled graph. A superbubble and its mirror are one result.
pub fn superbubbles(graph: &Graph) -> Bubbles {
    Bubbles(crate::superbubbles::superbubbles(graph, Context::default()))
}

/// Finds every ultrabubble: a snarl with no dead end inside, and no walk that returns to a segment.
pub fn ultrabubbles(graph: &Graph) -> Bubbles {
    Bubbles(crate::superbubbles::ultrabubbles(graph, Context::default()))
}

/// The results of a finder.
pub struct Bubbles(pub(crate) Mates);

impl Bubbles {
    /// Every result once, trivial ones too, in the order of their smallest sides.
    pub fn iter(&self) -> impl Iterator<Item = Bubble> {
        self.0.starts(0..self.0.side_count(), true).map(|[first, _]| {
            let mut sides = Vec::new();
            self.0.collect(first, &mut sides);
            Bubble { sides, trivial: self.0.is_trivial(first) }
        })
    }
}

impl fmt::Debug for Bubbles {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

/// A snarl, a tip set, a superbubble or an ultrabubble.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Bubble {
    sides: Vec<Side>,
    trivial: bool,
}

impl Bubble {
    /// The sides that face inward, in order.
    ///
    /// There are two, except in a tip set of [`snarls`], which may have more. A superbubble that is
    /// its own mirror has the same side twice.
    pub fn sides(&self) -> &[Side] {
        &self.sides
    }

    /// Whether it is a single link and nothing else.
    pub fn is_trivial(&self) -> bool {
        self.trivial
    }
}
