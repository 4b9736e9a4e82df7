//! Aligns a walk to the reference by the steps that the two share.
//!
//! ```text
//!     reference   >1 >2 >3 >5 >2 >4 >5 >6       two copies of a unit
//!     query       >1 >2 >3 >5          >6       one of them is lost
//!     anchors     [----------]        [--]      the jump between them costs 81
//! ```
//!
//! A **pair** is a step of the query and a like one of the reference, and an **anchor** is a run of
//! pairs. The heaviest **chain** of anchors is the alignment: a shared base gains 2, a base of a short
//! substitution costs 17, and any other jump costs 81. Those are the costs of base alignment, less the 1
//! that a base costs if it is left out. Inversions are reversed chains in the gaps of that chain.

mod area;
mod band;
mod contig;
mod reference;
mod table;
#[cfg(test)]
mod tests;

use std::ops::Range;

use self::area::{Area, Query};
pub use self::reference::ReferenceSteps;
use crate::graph::{Lengths, Side};

/// A run of steps that the query shares with a walk of the reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Anchor {
    /// Which of the reference's walks.
    pub walk: usize,
    /// The run's lowest step in that walk.
    pub reference: usize,
    /// Its lowest step in the query.
    pub query: usize,
    pub steps: usize,
    /// Whether the query's first step is the reference's last, read the other way.
    pub is_reversed: bool,
}

impl Anchor {
    pub fn query_steps(&self) -> Range<usize> {
        self.query..self.query + self.steps
    }

    pub fn reference_steps(&self) -> Range<usize> {
        self.reference..self.reference + self.steps
    }

    /// The same run, where a query of so many steps is read from its other end.
    fn mirrored(self, query_steps: usize) -> Anchor {
        let query = query_steps - self.query_steps().end;
        Anchor { query, is_reversed: !self.is_reversed, ..self }
    }
}

/// Where the query starts and ends on the reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum QueryEnds {
    /// The query and the reference's first walk are traversals of one site, on one strand. Forward
    /// anchors are in the order of both, and reversed ones lie in their gaps.
    Fixed,
    /// The query is part of a contig. It may lie anywhere, on either strand, and on several walks.
    Free,
}

/// The anchors, in the order of the query. No step of the query or the reference is in two.
pub fn chain(
    reference: &ReferenceSteps,
    query: &[Side],
    lengths: &Lengths,
    ends: QueryEnds,
) -> Vec<Anchor> {
    let mut query = Query::new(reference, query, lengths);
    let steps = query.len();
    let mut anchors = match ends {
        QueryEnds::Fixed => {
            let whole = Area::whole(&query, 0, false);
            let mut anchors = whole.heaviest_chain(&query, QueryEnds::Fixed, table::JUMP).anchors;
            for gap in whole.gaps(&anchors) {
                anchors.extend(gap.inversions(&query));
            }
            anchors
        }
        // Of a walk and its reverse, the lesser is aligned, so that ties fall alike for both.
        QueryEnds::Free if query.is_greater_than_its_reverse() => {
            query.reverse();
            contig::align(&query).into_iter().map(|anchor| anchor.mirrored(steps)).collect()
        }
        QueryEnds::Free => contig::align(&query),
    };
    anchors.sort_by_key(|anchor| anchor.query);
    anchors
}
