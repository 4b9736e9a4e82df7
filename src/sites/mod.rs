//! The site tree: those snarls that nest, with their measures and their place on the reference.
//!
//! Snarls that follow one another form *chains*. A chain either closes into a *ring*, or is part of
//! its component's tree of tip sets. Each component is seen from one *top chain*; that settles
//! which snarl of every other ring faces outward, and is left out.
//!
//! ```text
//! reference → top chains (top) → what lies in what (nest) → rows (order) → measures (walks)
//!                                                                → crossings → alleles
//! ```

mod class;
mod ends;
mod frontier;
mod nest;
mod net;
mod order;
mod reach;
mod top;
mod trace;
mod walks;

pub use self::class::Class;
use self::trace::Trace;
use crate::graph::{Adjacency, Bases, Components, Graph, Lengths, Mates, Side};
use crate::paths::Reference;
use crate::snarls;
use crate::support::Context;

const ROWS_IN_TASK: usize = 1 << 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Ultrabubble,
    /// A segment inside has a side with no link.
    Tipped,
    Cyclic,
}

impl Kind {
    pub fn name(self) -> &'static str {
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
    pub kind: Kind,
    pub segments: u32,
    pub bases: Bases,
    /// The shortest and the longest walk.
    pub walks: [Bases; 2],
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
        let snarls = snarls::find(self.graph, context);
        context.stage("site tree");
        let trace = Trace::new(reference, self.graph.segment_count());
        let adjacency = &self.adjacency;
        let ground = Ground { adjacency, lengths, snarls: &snarls, trace: &trace };
        let nodes = nest::nest(ground, &top::top_chains(ground, self));
        let mut sites = order::rows(ground, nodes, trivial);
        drop(snarls);
        context.stage("walk lengths");
        walks::measure(&mut sites, adjacency, lengths);
        sites
    }

    /// All sites, as they are with no lengths and no reference.
    pub fn bare_sites(&self, context: Context) -> Vec<Site> {
        let lengths = Lengths::unknown(self.graph.segment_count());
        self.sites(&lengths, &Reference::default(), true, context)
    }
}

/// What the steps that build the tree look things up in.
#[derive(Clone, Copy)]
struct Ground<'a> {
    adjacency: &'a Adjacency,
    lengths: &'a Lengths,
    snarls: &'a Mates,
    trace: &'a Trace,
}

impl Ground<'_> {
    /// See [`Adjacency::look_ahead`].
    #[inline(always)]
    fn look_ahead(&self, upcoming: impl Fn(usize) -> Option<Side>) {
        self.adjacency.look_ahead(upcoming, |side| {
            self.lengths.prefetch(side.segment());
            self.snarls.prefetch(side);
        });
    }
}
