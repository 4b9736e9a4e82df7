//! The two rules, on one range of segments.
//!
//! There are no adjacency lists. Each side has a degree and the XOR of its strands' numbers, which
//! gives its only strand, or the other of two.

mod strand;

use std::ops::Range;

use self::strand::{End, Flagged, NO_SIDE, Strand};
use super::core::{CoreLink, Remains};
use super::order::Order;
use super::twins::{TwinList, Twins};
use crate::graph::{Link, Mates, Segment, Side};
use crate::support::AtomicBits;

/// Added to the degree of a side with a link that leaves the range, so that it is never lone.
const PINNED: u32 = 1 << 31;

/// What all ranges use.
#[derive(Clone, Copy)]
pub struct Shared<'a> {
    pub pinned: &'a AtomicBits,
    pub order: &'a Order,
    pub found: &'a Mates,
    pub twins: Option<&'a Twins>,
}

impl Shared<'_> {
    #[inline(always)]
    fn pair(&self, a: Side, b: Side, trivial: bool) {
        self.found.pair(self.order.original(a), self.order.original(b), trivial);
    }
}

#[derive(Clone, Copy)]
struct Attached {
    degree: u32,
    xor: u32,
    /// The strand that was last made here, which is the likeliest to run beside the next.
    latest: u32,
}

/// Scratch space for folding one range after another.
pub struct Folder<'a> {
    shared: Shared<'a>,
    first_side: u32,
    sides: Vec<Attached>,
    strands: Vec<Strand>,
    /// Segments that the sweep has passed, and that have lost a strand since.
    again: Vec<Segment>,
}

impl<'a> Folder<'a> {
    pub fn new(shared: Shared<'a>) -> Self {
        Folder { shared, first_side: 0, sides: Vec::new(), strands: Vec::new(), again: Vec::new() }
    }

    /// `links` are those whose first side is in the range.
    pub fn fold(&mut self, segments: Range<u32>, links: &[Link], remains: &mut Remains) {
        self.load(&segments, links, remains);
        self.sweep(segments.clone());
        for strand in 0..self.strands.len() {
            if self.strands[strand].ends[0].side != NO_SIDE {
                self.leave(self.strands[strand], remains);
            }
        }
        let kept = |segment: &u32| Segment(*segment).sides().iter().any(|&s| self.at(s).degree > 0);
        remains.segments.extend(segments.filter(kept));
    }

    /// Applies the rules to each segment in turn, and at once to those that this frees.
    fn sweep(&mut self, segments: Range<u32>) {
        for sweep in segments.map(Segment) {
            let mut next = Some(sweep);
            while let Some(segment) = next {
                if let Some(strand) = self.splice(segment) {
                    self.bundle_all(strand, sweep);
                }
                next = self.again.pop();
            }
        }
    }

    fn at(&self, side: Side) -> &Attached {
        &self.sides[(side.0 - self.first_side) as usize]
    }

    fn at_mut(&mut self, side: Side) -> &mut Attached {
        &mut self.sides[(side.0 - self.first_side) as usize]
    }

    fn load(&mut self, segments: &Range<u32>, links: &[Link], remains: &mut Remains) {
        self.first_side = 2 * segments.start;
        self.sides.clear();
        self.sides.extend((self.first_side..2 * segments.end).map(|side| Attached {
            degree: PINNED * u32::from(self.shared.pinned.contains(side as usize)),
            xor: 0,
            latest: 0,
        }));
        self.strands.clear();
        self.strands.reserve(links.len());
        for sides in links.iter().map(|link| link.sides()) {
            if sides[1].segment().0 >= segments.end {
                remains.links.push(CoreLink { sides, is_bundle: false });
                continue;
            }
            let number = self.strands.len() as u32;
            let ends = sides.map(|side| End { side, facing: Flagged::LINK });
            self.strands.push(Strand { ends, twins: TwinList::EMPTY });
            for side in sides {
                let attached = self.at_mut(side);
                attached.degree += 1;
                attached.xor ^= number;
            }
        }
    }

    fn has_lone_sides(&self, segment: Segment) -> bool {
        let [plus, minus] = segment.sides();
        (self.at(plus).degree == 1) & (self.at(minus).degree == 1)
    }

    /// The chain rule. Returns the chain, if the segment went into one.
    #[inline(always)]
    fn splice(&mut self, segment: Segment) -> Option<u32> {
        if !self.has_lone_sides(segment) {
            return None;
        }
        let [plus, minus] = segment.sides();
        let (kept, dropped) = (self.at(minus).xor, self.at(plus).xor);
        let (left, right) = (self.strands[kept as usize], self.strands[dropped as usize]);
        let (to_left, to_right) = (left.seen_from(minus), right.seen_from(plus));
        if to_left[1].side.segment() == to_right[1].side.segment() {
            return None;
        }
        let ends = [self.extend(to_left), self.extend(to_right)];
        let twins =
            self.shared.twins.map_or(TwinList::EMPTY, |all| all.join(left.twins, right.twins));
        self.strands[kept as usize] = Strand { ends, twins };
        self.strands[dropped as usize].ends[0].side = NO_SIDE;
        self.at_mut(ends[1].side).xor ^= kept ^ dropped;
        self.at_mut(plus).degree = 0;
        self.at_mut(minus).degree = 0;
        Some(kept)
    }

    /// Takes the segment at a strand's near end into it, and returns what becomes of the far end.
    #[inline(always)]
    fn extend(&self, [near, far]: [End; 2]) -> End {
        match near.facing.side() {
            Some(neighbour) => {
                self.shared.pair(near.side, neighbour, !near.facing.is_bundle());
                far
            }
            None => End { side: far.side, facing: far.facing.with_side(near.side) },
        }
    }

    /// The bundle rule, for as long as a strand beside this new one can be found without a search.
    #[inline(always)]
    fn bundle_all(&mut self, strand: u32, sweep: Segment) {
        let [a, b] = self.strands[strand as usize].ends.map(|end| end.side);
        while let Some(other) = self.beside(strand, a, b).or_else(|| self.beside(strand, b, a)) {
            self.bundle(strand, other);
            for side in [a, b] {
                let attached = self.at_mut(side);
                attached.degree -= 1;
                attached.xor ^= other;
                if attached.degree == 1 && side.segment() <= sweep {
                    self.again.push(side.segment());
                }
            }
        }
        self.at_mut(a).latest = strand;
        self.at_mut(b).latest = strand;
    }

    #[inline(always)]
    fn beside(&self, strand: u32, side: Side, far: Side) -> Option<u32> {
        let attached = self.at(side);
        let other = match attached.degree & !PINNED {
            1 => return None,
            2 => attached.xor ^ strand,
            _ => attached.latest,
        };
        (other != strand && self.strands[other as usize].joins(side, far)).then_some(other)
    }

    #[inline(always)]
    fn bundle(&mut self, kept: u32, dropped: u32) {
        let ends = self.strands[kept as usize].ends;
        let mut twins = TwinList::EMPTY;
        if let Some(all) = self.shared.twins {
            let other = self.strands[dropped as usize].seen_from(ends[0].side);
            if let [Some(first), Some(second)] = [ends, other].map(|ends| self.pair_outward(ends)) {
                twins = all.list_of(first, second);
            }
        }
        let ends = ends.map(|end| End { side: end.side, facing: Flagged::BUNDLE });
        self.strands[kept as usize] = Strand { ends, twins };
        self.strands[dropped as usize].ends[0].side = NO_SIDE;
    }

    /// The outward sides of a chain in a bundle are a snarl. Returns the first, if it is a chain.
    #[inline(always)]
    fn pair_outward(&self, ends: [End; 2]) -> Option<Side> {
        let (first, last) = (ends[0].facing.side()?, ends[1].facing.side()?);
        if first.segment() != last.segment() {
            self.shared.pair(first, last, false);
        }
        Some(first)
    }

    /// Hands a strand to the core: a chain as its end segments, with one link for all between them.
    fn leave(&mut self, strand: Strand, remains: &mut Remains) {
        let [a, b] = strand.ends;
        let first_link = remains.links.len();
        if a.facing.side().is_none() {
            remains
                .links
                .push(CoreLink { sides: [a.side, b.side], is_bundle: a.facing.is_bundle() });
        } else {
            let sides = strand.ends.map(|end| self.leave_end(end, remains));
            // The middle link's sides are settled already. A chain of one segment, put back for both
            // of its ends, has no middle.
            if Some(sides[0]) != b.facing.side() || Some(sides[1]) != a.facing.side() {
                remains.links.push(CoreLink { sides, is_bundle: false });
            }
        }
        if strand.twins != TwinList::EMPTY {
            remains.twins.push((remains.links[first_link].sides, strand.twins));
        }
    }

    /// Settles one end of a chain, and returns the side at which the middle link starts.
    fn leave_end(&mut self, end: End, remains: &mut Remains) -> Side {
        let facing = end.facing.side().expect("a chain has a segment");
        if self.at(end.side).degree == 1 {
            // A lone side is one more neighbour in the chain, and stands for its end segment.
            self.shared.pair(end.side, facing, !end.facing.is_bundle());
            return end.side;
        }
        remains
            .links
            .push(CoreLink { sides: [end.side, facing], is_bundle: end.facing.is_bundle() });
        self.at_mut(facing).degree = 1;
        facing.opposite()
    }
}
