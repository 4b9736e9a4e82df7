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

mod alleles;
mod components;
mod crossings;
mod excerpt;
mod nest;
mod order;
mod pair;
mod reference;
mod top;
mod walks;

use self::components::Components;
pub use self::crossings::Crossing;
pub use self::excerpt::{Excerpt, Role};
pub use self::pair::Pair;
use self::reference::Trace;
pub use self::reference::{Piece, Reference};
use crate::graph::{Adjacency, Bases, Graph, Lengths, Mates, Side};
use crate::input::{Notice, ReadError, Revisit};
use crate::snarls;
use crate::support::{Context, NONE};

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
    /// The row of the site directly around it, or [`NONE`].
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
pub struct Survey<'a> {
    pub graph: &'a Graph,
    pub adjacency: Adjacency,
    components: Components,
}

impl<'a> Survey<'a> {
    pub fn new(graph: &'a Graph, context: Context) -> Self {
        context.stage("components");
        let (adjacency, components) = rayon::join(|| graph.adjacency(), || Components::new(graph));
        Survey { graph, adjacency, components }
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

/// The sites, and what the paths say of those that are shown.
pub struct Table {
    pub sites: Vec<Site>,
    /// The rows to show.
    pub shown: Vec<u32>,
    /// In the order of the reference.
    pub crossings: Vec<Crossing>,
    /// For each site, an index into `crossings` or [`NONE`]. Empty if there are none.
    first_crossings: Vec<u32>,
    /// For each site. Empty if the file has no paths.
    pub alleles: Vec<u32>,
}

impl Table {
    /// Also turns each shown site the way that the reference first crosses it.
    pub fn new(
        mut sites: Vec<Site>,
        is_shown: impl Fn(&Site) -> bool,
        reference: &Reference,
        lengths: &Lengths,
        input: &mut Revisit,
    ) -> Result<(Table, Vec<Notice>), ReadError> {
        let shown: Vec<u32> =
            (0..sites.len() as u32).filter(|&row| is_shown(&sites[row as usize])).collect();
        let side_count = 2 * lengths.segment_count();
        let gates = std::sync::OnceLock::new();
        let gates = || gates.get_or_init(|| crossings::Gates::new(&sites, &shown, side_count));
        let mut crossings = crossings::of_reference(gates, reference, lengths);
        let (alleles, notices) = alleles::count(gates, sites.len(), input)?;

        let mut first_crossings = vec![NONE; if crossings.is_empty() { 0 } else { sites.len() }];
        for (index, crossing) in crossings.iter_mut().enumerate() {
            let row = crossing.row as usize;
            if first_crossings[row] == NONE {
                first_crossings[row] = index as u32;
                if crossing.entry != sites[row].ends[0] {
                    sites[row].ends.reverse();
                }
            }
        }
        Ok((Table { sites, shown, crossings, first_crossings, alleles }, notices))
    }

    pub fn first_crossing(&self, row: u32) -> Option<&Crossing> {
        self.crossings.get(*self.first_crossings.get(row as usize)? as usize)
    }
}
