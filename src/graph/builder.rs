//! Builds a graph in code.

use super::{Graph, Interner, Link, MAX_COUNT, Names, Segment, Side, sorted_links};

/// Collects segments and links for a [`Graph`]. The [crate's example](crate) uses one.
#[derive(Debug, Default)]
pub struct GraphBuilder {
    names: Interner,
    links: Vec<Link>,
}

/// Why a [`GraphBuilder`] made no graph.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BuildError {
    /// There are more segments or links than 32-bit indices hold.
    #[error("the graph has more than {MAX_COUNT} segments or links")]
    TooLarge,
    /// A link has a side of a segment that came from elsewhere.
    #[error("a link has a side of segment number {}, which this builder did not make", .0.index())]
    UnknownSegment(Segment),
}

impl GraphBuilder {
    /// A builder with no segments.
    pub fn new() -> Self {
        Self::default()
    }

    /// The segment with this name, which is added if it is new.
    pub fn segment(&mut self, name: impl AsRef<[u8]>) -> Segment {
        Segment(self.names.intern(name.as_ref()))
    }

    /// Links two sides. A repeated link counts once.
    ///
    /// GFA's `L a + b +` joins `a+` and `b-`.
    pub fn link(&mut self, a: Side, b: Side) {
        self.links.push(Link::new(a, b));
    }

    /// The graph, with its segments in the order they were added.
    pub fn build(self) -> Result<Graph, BuildError> {
        let names = Names::Listed(self.names.into_list());
        if names.len().max(self.links.len()) > MAX_COUNT {
            return Err(BuildError::TooLarge);
        }
        let mut segments = self.links.iter().map(|link| link.segments()[1]);
        if let Some(unknown) = segments.find(|segment| segment.index() >= names.len()) {
            return Err(BuildError::UnknownSegment(unknown));
        }
        let links = sorted_links(names.len(), self.links, |all| vec![all], |&link| link);
        Ok(Graph::new(names, links))
    }
}
