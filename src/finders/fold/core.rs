//! What the fold leaves: a graph of its own, with the way back to the whole one.

use rayon::prelude::*;

use super::order::FoldOrder;
use super::twins::TwinList;
use crate::graph::{Adjacency, Link, Mates, Segment, Side};
use crate::support::{SortedSet, concatenated, offsets};

/// What is left of some ranges in a row, in the fold's numbers.
#[derive(Default)]
pub struct Remains {
    pub segments: Vec<u32>,
    /// Between places in `segments`.
    pub links: Vec<Link>,
    /// The links that lead to later ranges, which the fold has not looked at.
    pub crossing: Vec<Link>,
    pub twins: Vec<([Side; 2], TwinList)>,
}

/// The segments that did not fold and have a link, numbered afresh in the same order.
///
/// Two links of the core may join the same sides, where the fold missed a bundle.
pub struct Core {
    pub originals: Originals,
    pub order: FoldOrder,
    pub adjacency: Adjacency,
    /// Each list of twins, with the segments of a core link that it lies in.
    pub twins: Vec<([Segment; 2], TwinList)>,
}

impl Core {
    pub(super) fn new(mut remains: Vec<Remains>, order: FoldOrder, found: &Mates) -> Core {
        let kept: Vec<_> =
            remains.iter_mut().map(|part| std::mem::take(&mut part.segments)).collect();
        let sizes: Vec<usize> = kept.iter().map(Vec::len).collect();
        let segments = SortedSet::new(concatenated(&kept, 0));
        drop(kept);
        let renumber = |side: Side| {
            let place = segments.place(side.segment().0).expect("a link's segments are kept");
            Segment(place).side(side.sign())
        };
        let starts = offsets(&sizes);
        remains.par_iter_mut().zip(&starts).for_each(|(part, &start)| {
            part.links.iter_mut().for_each(|link| *link = link.shifted(start as u32));
            for link in &mut part.crossing {
                let [a, b] = link.sides();
                *link = Link::new(renumber(a), renumber(b));
            }
        });
        let twins = remains.par_iter().flat_map_iter(|part| &part.twins);
        let twins = twins.map(|&(sides, list)| (sides.map(|side| renumber(side).segment()), list));
        let twins = twins.collect();
        let mut segments = segments.into_numbers();
        order.restore(&mut segments);
        let parts = remains.iter().zip(&starts).zip(sizes).map(|((part, &start), size)| {
            (start..start + size, part.links.iter().chain(&part.crossing).copied())
        });
        let part_of =
            |segment: Segment| starts.partition_point(|&start| start <= segment.index()) - 1;
        let adjacency = Adjacency::new(&parts.collect::<Vec<_>>(), part_of);

        let core = Core { originals: Originals(segments), order, adjacency, twins };
        let links = remains.into_par_iter().flat_map_iter(|part| part.crossing);
        links.for_each(|link| core.report_if_lone(link, found));
        core
    }

    /// A link that is alone at both its sides is a result of every finder. The fold settles all those,
    /// so later stages never find a trivial pair of segments.
    fn report_if_lone(&self, link: Link, found: &Mates) {
        let [a, b] = link.sides();
        let is_lone = |side| self.adjacency.linked(side).len() == 1;
        if is_lone(a) && is_lone(b) {
            found.pair(self.originals.of(a), self.originals.of(b), true);
        }
    }
}

/// The way back from the core: each segment's number in the whole graph.
pub struct Originals(Vec<u32>);

impl Originals {
    pub fn of(&self, side: Side) -> Side {
        Segment(self.0[side.segment().index()]).side(side.sign())
    }
}
