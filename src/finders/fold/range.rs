//! The two rules, on one range of segments.
//!
//! An *edge* is what joins two sides meanwhile: a link, a bundle or a chain.
//!
//! There are no adjacency lists. Each side has a degree and the XOR of the numbers of the edges'
//! ends there, which gives its only end, or the other of two.

use std::ops::Range;

use bytemuck::Zeroable;

use super::core::Remains;
use super::order::FoldOrder;
use super::twins::{TwinList, Twins};
use crate::graph::{Link, Mates, Segment, Side};
use crate::support::{AtomicBits, NONE, reset};

/// Added to the degree of a side with a link that leaves the range, so that it is never lone.
const PINNED: u32 = 1 << 31;

const NO_SIDE: Side = Side(NONE);

/// The number of one of an edge's two ends, which lie side by side.
#[derive(Clone, Copy, PartialEq, Eq)]
struct EndId(u32);

impl EndId {
    fn far(self) -> EndId {
        EndId(self.0 ^ 1)
    }

    fn edge(self) -> usize {
        self.0 as usize / 2
    }
}

#[derive(Clone, Copy)]
struct EdgeEnd {
    /// The side that the edge is attached to. Once the edge is part of another, one of its ends
    /// has [`NO_SIDE`].
    side: Side,
    /// In a chain, the side that faces `side`, and whether the gap between the two is a bundle.
    /// Elsewhere, [`NO_SIDE`] and whether the edge itself is one.
    facing: Flagged,
}

/// A side and a flag in one word.
#[derive(Clone, Copy)]
struct Flagged(u32);

impl Flagged {
    const LINK: Flagged = Flagged(NONE - 1);
    const BUNDLE: Flagged = Flagged(NONE);

    fn side(self) -> Option<Side> {
        (self.0 < Self::LINK.0).then_some(Side(self.0 >> 1))
    }

    fn is_bundle(self) -> bool {
        self.0 & 1 == 1
    }

    fn with_side(self, side: Side) -> Flagged {
        Flagged(side.0 << 1 | self.0 & 1)
    }
}

/// What all ranges use.
#[derive(Clone, Copy)]
pub struct Shared<'a> {
    pub pinned: &'a AtomicBits,
    pub order: &'a FoldOrder,
    pub found: &'a Mates,
    pub twins: Option<&'a Twins>,
}

impl Shared<'_> {
    #[inline(always)]
    fn pair(&self, a: Side, b: Side, trivial: bool) {
        self.found.pair(self.order.original(a), self.order.original(b), trivial);
    }
}

#[derive(Clone, Copy, Zeroable)]
struct Attached {
    degree: u32,
    xor: u32,
    /// The end of the edge that was last made here, which is the likeliest to run beside the next.
    latest: u32,
}

/// Space for folding one range after another.
#[derive(Default)]
pub struct FoldScratch {
    sides: Vec<Attached>,
    ends: Vec<[EdgeEnd; 2]>,
    twins: Vec<TwinList>,
    again: Vec<Segment>,
}

impl FoldScratch {
    /// `links` are those whose first side is in the range.
    pub fn fold(
        &mut self,
        segments: Range<u32>,
        links: &[Link],
        shared: Shared,
        remains: &mut Remains,
    ) {
        reset(&mut self.sides, 2 * segments.len());
        reset(&mut self.twins, links.len());
        self.ends.clear();
        self.ends.extend(
            links
                .iter()
                .map(|link| link.sides().map(|side| EdgeEnd { side, facing: Flagged::LINK })),
        );
        let mut folder = Folder {
            shared,
            first_side: 2 * segments.start,
            sides: &mut self.sides,
            ends: self.ends.as_flattened_mut(),
            twins: &mut self.twins,
            again: &mut self.again,
        };
        folder.attach(remains);
        folder.sweep(segments.clone());
        folder.leave_all(segments, remains);
    }
}

struct Folder<'a> {
    shared: Shared<'a>,
    first_side: u32,
    sides: &'a mut [Attached],
    ends: &'a mut [EdgeEnd],
    /// For each edge.
    twins: &'a mut [TwinList],
    /// Segments that the sweep has passed, and that have lost an edge since.
    again: &'a mut Vec<Segment>,
}

impl Folder<'_> {
    fn at(&mut self, side: Side) -> &mut Attached {
        &mut self.sides[(side.0 - self.first_side) as usize]
    }

    fn is_lone(&mut self, side: Side) -> bool {
        self.at(side).degree == 1
    }

    fn end(&mut self, id: EndId) -> &mut EdgeEnd {
        &mut self.ends[id.0 as usize]
    }

    /// Hands the links that leave the range to the core, and attaches the others to their sides.
    fn attach(&mut self, remains: &mut Remains) {
        let first = self.first_side as usize;
        let range = first..first + self.sides.len();
        self.shared
            .pinned
            .within(range.clone())
            .for_each(|side| self.sides[side - first].degree = PINNED);
        for ([a, b], id) in self.ends.as_chunks_mut().0.iter_mut().zip((0..).step_by(2)) {
            if b.side.index() >= range.end {
                remains.crossing.push(Link::new(a.side, b.side));
                a.side = NO_SIDE;
                continue;
            }
            for (side, id) in [(a.side, id), (b.side, id + 1)] {
                let attached = &mut self.sides[side.index() - first];
                attached.degree += 1;
                attached.xor ^= id;
            }
        }
    }

    /// Applies the rules to each segment in turn, and at once to those that this frees.
    #[inline(never)]
    fn sweep(&mut self, segments: Range<u32>) {
        for sweep in segments.map(Segment) {
            let mut next = Some(sweep);
            while let Some(segment) = next {
                if let Some(chain) = self.splice(segment) {
                    self.bundle_all(chain, sweep);
                }
                next = self.again.pop();
            }
        }
    }

    /// The chain rule. Returns the chain, if the segment went into one.
    #[inline(always)]
    fn splice(&mut self, segment: Segment) -> Option<[(EndId, Side); 2]> {
        let [plus, minus] = segment.sides();
        let (at_plus, at_minus) = (*self.at(plus), *self.at(minus));
        if (at_plus.degree != 1) | (at_minus.degree != 1) {
            return None;
        }
        let (kept, dropped) = (EndId(at_minus.xor), EndId(at_plus.xor));
        let [left, right] = [kept, dropped].map(|near| self.end(near.far()).side);
        if left.segment() == right.segment() {
            return None;
        }
        let facing = [self.extend(minus, kept), self.extend(plus, dropped)];
        self.end(kept.far()).facing = facing[0];
        *self.end(kept) = EdgeEnd { side: right, facing: facing[1] };
        self.end(dropped).side = NO_SIDE;
        if let Some(all) = self.shared.twins {
            let lists = [kept, dropped].map(|end| self.twins[end.edge()]);
            self.twins[kept.edge()] = all.join(lists[0], lists[1]);
        }
        self.at(right).xor ^= kept.0 ^ dropped.far().0;
        self.at(plus).degree = 0;
        self.at(minus).degree = 0;
        Some([(kept.far(), left), (kept, right)])
    }

    /// Takes the segment at an edge's near end into it, and returns what then faces the far end.
    #[inline(always)]
    fn extend(&mut self, side: Side, near: EndId) -> Flagged {
        let [near, far] = [near, near.far()].map(|end| self.end(end).facing);
        match near.side() {
            Some(neighbour) => {
                self.shared.pair(side, neighbour, !near.is_bundle());
                far
            }
            None => far.with_side(side),
        }
    }

    /// The bundle rule, for as long as an edge beside this new one can be found without a search.
    #[inline(always)]
    fn bundle_all(&mut self, [(at_a, a), (at_b, b)]: [(EndId, Side); 2], sweep: Segment) {
        while let Some(other) =
            self.beside(at_a, a, b).or_else(|| self.beside(at_b, b, a).map(EndId::far))
        {
            self.bundle(at_a, other);
            for (side, end) in [(a, other), (b, other.far())] {
                let attached = self.at(side);
                attached.degree -= 1;
                attached.xor ^= end.0;
                if attached.degree == 1 && side.segment() <= sweep {
                    self.again.push(side.segment());
                }
            }
        }
        self.at(a).latest = at_a.0;
        self.at(b).latest = at_b.0;
    }

    /// Another end at `side`, whose edge leads to `far` too.
    #[inline(always)]
    fn beside(&mut self, end: EndId, side: Side, far: Side) -> Option<EndId> {
        let attached = self.at(side);
        let other = EndId(match attached.degree & !PINNED {
            1 => return None,
            2 => attached.xor ^ end.0,
            _ => attached.latest,
        });
        let joins = self.end(other.far()).side == far && self.end(other).side == side;
        (joins && other != end).then_some(other)
    }

    /// The two ends are at the same side.
    #[inline(always)]
    fn bundle(&mut self, kept: EndId, dropped: EndId) {
        if let Some(all) = self.shared.twins {
            self.twins[kept.edge()] = match [kept, dropped].map(|end| self.pair_outward(end)) {
                [Some(first), Some(second)] => all.list_of(first, second),
                _ => TwinList::EMPTY,
            };
        }
        self.end(kept).facing = Flagged::BUNDLE;
        self.end(kept.far()).facing = Flagged::BUNDLE;
        self.end(dropped).side = NO_SIDE;
    }

    /// The outward sides of a chain in a bundle are a snarl. Returns the near one, if it is a chain.
    #[inline(always)]
    fn pair_outward(&mut self, near: EndId) -> Option<Side> {
        let (first, last) = (self.end(near).facing.side()?, self.end(near.far()).facing.side()?);
        if first.segment() != last.segment() {
            self.shared.pair(first, last, false);
        }
        Some(first)
    }

    fn leave_all(&mut self, segments: Range<u32>, remains: &mut Remains) {
        let first_link = remains.links.len();
        for edge in 0..self.ends.len() / 2 {
            let ends: [EdgeEnd; 2] = self.ends.as_chunks().0[edge];
            if (ends[0].side != NO_SIDE) & (ends[1].side != NO_SIDE) {
                self.leave(ends, self.twins[edge], remains);
            }
        }
        // The rules are done with the sides, which now hold their own new numbers.
        for ([plus, minus], segment) in self.sides.as_chunks_mut().0.iter_mut().zip(segments) {
            if plus.degree | minus.degree > 0 {
                [plus.xor, minus.xor] =
                    Segment(remains.segments.len() as u32).sides().map(|side| side.0);
                remains.segments.push(segment);
            }
        }
        for link in &mut remains.links[first_link..] {
            let [a, b] = link.sides();
            *link = Link::new(Side(self.at(a).xor), Side(self.at(b).xor));
        }
    }

    /// Hands an edge to the core: a chain as its end segments, with one link for all between them.
    fn leave(&mut self, [a, b]: [EdgeEnd; 2], twins: TwinList, remains: &mut Remains) {
        let first_link = remains.links.len();
        if a.facing.side().is_none() {
            remains.links.push(Link::new(a.side, b.side));
            if self.is_lone(a.side) && self.is_lone(b.side) && a.side.segment() != b.side.segment()
            {
                self.shared.pair(a.side, b.side, !a.facing.is_bundle());
            }
        } else {
            let sides = [a, b].map(|end| self.leave_end(end, remains));
            // The middle link's sides are settled already. A chain of one segment, put back for both
            // of its ends, has no middle.
            if Some(sides[0]) != b.facing.side() || Some(sides[1]) != a.facing.side() {
                remains.links.push(Link::new(sides[0], sides[1]));
            }
        }
        if twins != TwinList::EMPTY {
            remains.twins.push((remains.links[first_link].sides(), twins));
        }
    }

    /// Settles one end of a chain, and returns the side at which the middle link starts.
    fn leave_end(&mut self, end: EdgeEnd, remains: &mut Remains) -> Side {
        let facing = end.facing.side().expect("a chain has a segment");
        if self.is_lone(end.side) {
            // A lone side is one more neighbour in the chain, and stands for its end segment.
            self.shared.pair(end.side, facing, !end.facing.is_bundle());
            return end.side;
        }
        remains.links.push(Link::new(end.side, facing));
        self.at(facing).degree = 1;
        facing.opposite()
    }
}
