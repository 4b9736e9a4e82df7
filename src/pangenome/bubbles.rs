//! The finders, as the library offers them.

use std::borrow::Borrow;
use std::fmt;

use crate::graph::{Graph, Mates, Side};
use crate::support::Context;

/// Finds every snarl. The tips of one sign-cut graph, any two of which are a snarl, are one result.
pub fn snarls(graph: &Graph) -> Bubbles {
    Bubbles(crate::finders::snarls::find(graph, Context::default()))
}

/// Finds every superbubble of the doubled graph. A superbubble and its mirror are one result.
pub fn superbubbles(graph: &Graph) -> Bubbles {
    Bubbles(crate::finders::superbubbles::superbubbles(graph, Context::default()))
}

/// Finds every ultrabubble: a snarl with no dead end inside, and no walk that returns to a segment.
pub fn ultrabubbles(graph: &Graph) -> Bubbles {
    Bubbles(crate::finders::superbubbles::ultrabubbles(graph, Context::default()))
}

/// Finds every bibubble: a site with a walk from end to end, in which every inner segment lies on
/// such a walk. The walk stays inside, and may repeat and invert.
///
/// Sites are the snarls that nest, seen from each component's heaviest chain.
pub fn bibubbles(graph: &Graph) -> Bubbles {
    Bubbles(crate::sites::bibubbles(graph, Context::default()))
}

/// Finds every panbubble: a [bibubble](bibubbles) with no bridge inside. A bridge is a segment whose
/// cutting splits its component.
pub fn panbubbles(graph: &Graph) -> Bubbles {
    Bubbles(crate::sites::panbubbles(graph, false, Context::default()))
}

/// Finds every side of a bridge with no other bridge behind it, where a walk that leaves by that side
/// can arrive back at it, and at every side behind it. Each result has that side twice.
pub fn hairpins(graph: &Graph) -> Bubbles {
    Bubbles(crate::sites::hairpins(graph, Context::default()))
}

/// The results of a finder.
pub struct Bubbles(pub(crate) Mates);

impl Bubbles {
    /// Every result once, trivial ones too, in the order of their smallest sides.
    pub fn iter(&self) -> impl Iterator<Item = Bubble> {
        results(&self.0)
    }
}

impl IntoIterator for Bubbles {
    type Item = Bubble;
    type IntoIter = Box<dyn Iterator<Item = Bubble> + Send>;

    fn into_iter(self) -> Self::IntoIter {
        Box::new(results(self.0))
    }
}

impl<'a> IntoIterator for &'a Bubbles {
    type Item = Bubble;
    type IntoIter = Box<dyn Iterator<Item = Bubble> + Send + 'a>;

    fn into_iter(self) -> Self::IntoIter {
        Box::new(self.iter())
    }
}

fn results(found: impl Borrow<Mates>) -> impl Iterator<Item = Bubble> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let found = found.borrow();
        let [first, _] = found.starts(next..found.side_count(), true).next()?;
        next = first.index() + 1;
        let mut sides = Vec::new();
        found.collect(first, &mut sides);
        Some(Bubble { sides, trivial: found.is_trivial(first) })
    })
}

impl fmt::Debug for Bubbles {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

/// One result of a finder.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Bubble {
    sides: Vec<Side>,
    trivial: bool,
}

impl Bubble {
    /// The sides that face inward, in order.
    ///
    /// There are two, except in a tip set of [`snarls`], which may have more. A superbubble that is
    /// its own mirror has the same side twice, and so has each of the [`hairpins`].
    pub fn sides(&self) -> &[Side] {
        &self.sides
    }

    /// Whether it is a single link and nothing else.
    pub fn is_trivial(&self) -> bool {
        self.trivial
    }
}
