//! The site tree: those snarls that nest, with their measures and their place on the reference.
//!
//! Snarls that follow one another form *chains*. A chain either closes into a *ring*, or is part of
//! its component's tree of tip sets. Each component is seen from one *top chain*; that settles
//! which snarl of every other ring faces outward, and is left out.
//!
//! ```text
//! reference → top chains (top) → what lies in what (nest) → rows (order) → measures (walks)
//! ```

mod bibubbles;
mod chains;
mod class;
mod ends;
mod nest;
mod net;
mod order;
mod reach;
mod top;
mod visits;
mod walks;

pub use self::bibubbles::{bibubbles, hairpins, panbubbles};
pub use self::class::Class;
pub use self::ends::{SiteEnd, SiteEnds};
pub use self::net::Connectivity;
use self::visits::Visits;
pub use self::walks::WalkLengths;
use crate::finders::snarls::{self, Snarls};
use crate::graph::paths::Reference;
use crate::graph::{Adjacency, Bases, Components, Graph, Lengths, Mates, Segment, Side};
use crate::support::Context;

const ROWS_IN_TASK: usize = 1 << 12;

/// What a site has inside.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SiteKind {
    /// No dead end, and no walk that returns to a segment.
    Ultrabubble,
    /// A segment inside has a side with no link.
    Tipped,
    /// No dead end, but a walk that returns to a segment.
    Cyclic,
}

impl SiteKind {
    pub(crate) const ALL: [SiteKind; 3] =
        [SiteKind::Ultrabubble, SiteKind::Tipped, SiteKind::Cyclic];

    pub(crate) fn name(self) -> &'static str {
        ["ultrabubble", "tipped", "cyclic"][self as usize]
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Site {
    /// The entry and the exit, each facing inward.
    pub ends: [Side; 2],
    /// The row of the site directly around it, or [`NONE`](crate::support::NONE).
    pub parent: u32,
    pub depth: u32,
    pub chain: u32,
    pub kind: SiteKind,
    pub segments: u32,
    pub bases: Bases,
    pub walks: WalkLengths,
}

/// A graph with what the tree is built from.
pub struct Topology<'a> {
    pub graph: &'a Graph,
    adjacency: Adjacency,
    components: Components,
}

impl<'a> Topology<'a> {
    pub fn new(graph: &'a Graph, context: Context) -> Self {
        context.stage("components");
        let (adjacency, components) = rayon::join(|| graph.adjacency(), || Components::new(graph));
        Topology { graph, adjacency, components }
    }

    /// For a caller that needs the snarls anyway, which is quicker than one after the other.
    pub fn with_snarls(graph: &'a Graph, context: Context) -> (Self, Snarls) {
        context.stage("adjacency");
        let adjacency = graph.adjacency();
        let snarls = snarls::survey(graph, Some(&adjacency), context);
        context.stage("components");
        let is_connected = snarls.linked_components == 1 && !adjacency.has_unlinked_segment();
        let components = if is_connected { Components::one() } else { Components::new(graph) };
        (Topology { graph, adjacency, components }, snarls)
    }

    pub fn adjacency(&self) -> &Adjacency {
        &self.adjacency
    }

    pub fn components(&self) -> &Components {
        &self.components
    }

    /// The sites, each followed by those inside it. Trivial ones shape the chains even if they are
    /// not kept.
    pub fn sites(
        &self,
        lengths: &Lengths,
        reference: &Reference,
        trivial: bool,
        context: Context,
    ) -> Vec<Site> {
        self.sites_among(snarls::find(self.graph, context), lengths, reference, trivial, context)
    }

    /// The same, for a caller that has the snarls.
    pub fn sites_among(
        &self,
        snarls: Mates,
        lengths: &Lengths,
        reference: &Reference,
        trivial: bool,
        context: Context,
    ) -> Vec<Site> {
        context.stage("site tree");
        let visits = Visits::new(reference, self.graph.segment_count());
        let adjacency = &self.adjacency;
        let graph = SnarlGraph { adjacency, lengths, snarls: &snarls, visits: &visits };
        let tops = top::top_chains(graph, self, reference);
        context.stage("nest");
        let nesting = nest::nest(graph, &tops, context.sites_in_task);
        drop(snarls);
        context.stage("order");
        let mut sites =
            order::rows(nesting, self.components(), &visits, trivial, context.sites_in_task);
        context.stage("walk lengths");
        walks::measure(&mut sites, adjacency, lengths, context.sites_in_task);
        sites
    }

    /// All sites, as they are with no lengths and no reference.
    pub fn bare_sites(&self, context: Context) -> Vec<Site> {
        let lengths = Lengths::unknown(self.graph.segment_count());
        self.sites(&lengths, &Reference::default(), true, context)
    }
}

/// The graph with its snarls, as the steps that build the tree see it.
#[derive(Clone, Copy)]
struct SnarlGraph<'a> {
    adjacency: &'a Adjacency,
    lengths: &'a Lengths,
    snarls: &'a Mates,
    visits: &'a Visits,
}

impl SnarlGraph<'_> {
    /// In the choice of a top chain, a segment of no or unknown length counts as one base.
    fn weight(&self, segment: Segment) -> Bases {
        Bases(self.lengths.of(segment).known().unwrap_or(1).max(1))
    }

    /// See [`Adjacency::look_ahead`].
    #[inline(always)]
    fn look_ahead(&self, upcoming: impl Fn(usize) -> Option<Side>) {
        self.adjacency.look_ahead(upcoming, |side| {
            self.lengths.prefetch(side.segment());
            self.snarls.prefetch(side);
        });
    }
}
