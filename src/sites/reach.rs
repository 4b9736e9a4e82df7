//! Where walks from a site's ends can get to, in one pass up the tree.
//!
//! Each site is searched at its own level only. A child stands as at most three links: one through
//! it, and one back out at either end. What walks reach inside the child follows from the ends by
//! which they enter it.

use std::collections::VecDeque;

use super::{Site, SiteKind};
use crate::graph::{Adjacency, Segment, Side};

/// A set of a site's ends.
type EndSet = u8;
const ENTRY: EndSet = 1;
const EXIT: EndSet = 2;

/// What walks that start at a site's ends, and stay inside it, can do.
#[derive(Clone, Copy, Default)]
pub struct Reach {
    /// For the entry and the exit, the ends from which a walk arrives there.
    at_ends: [EndSet; 2],
    /// The same for the two sides of each inner segment, as a set of the 16 possible pairs.
    at_segments: u16,
    /// Whether a walk reaches one of the segments that were asked about.
    pub meets_marked: bool,
}

impl Reach {
    fn of_ultrabubble(has_segments: bool) -> Reach {
        let mut reach = Reach { at_ends: [EXIT, ENTRY], ..Reach::default() };
        if has_segments {
            reach.add_segment([ENTRY, EXIT]);
        }
        reach
    }

    fn add_segment(&mut self, [one, other]: [EndSet; 2]) {
        self.at_segments |= 1 << (4 * one + other);
    }

    fn segments(self) -> impl Iterator<Item = [EndSet; 2]> {
        (0..16)
            .filter(move |pair| self.at_segments >> pair & 1 == 1)
            .map(|pair| [pair / 4, pair % 4])
    }

    pub fn goes_through(self) -> bool {
        self.at_ends[1] & ENTRY != 0
    }

    /// Whether a walk that goes in at the entry (0) or the exit (1) can come back out there.
    pub fn turns_back(self, end: usize) -> bool {
        self.at_ends[end] & [ENTRY, EXIT][end] != 0
    }

    /// Whether walks from the entry reach an inner segment in both directions.
    pub fn inverts(self) -> bool {
        self.segments().any(|[one, other]| one & other & ENTRY != 0)
    }

    /// Whether a walk goes from end to end, and every inner segment lies on such a walk.
    pub fn is_bibubble(self) -> bool {
        let passes = |before: EndSet, after: EndSet| before & ENTRY != 0 && after & EXIT != 0;
        self.goes_through() && self.segments().all(|[a, b]| passes(a, b) || passes(b, a))
    }
}

/// The reach of each site. Tipped ones, which are often vast, reach nothing unless `with_tipped`.
pub fn reaches(
    adjacency: &Adjacency,
    sites: &[Site],
    with_tipped: bool,
    is_marked: impl Fn(Segment) -> bool,
) -> Vec<Reach> {
    let is_searched =
        |site: &Site| site.kind == SiteKind::Cyclic || site.kind == SiteKind::Tipped && with_tipped;
    let mut search = ReachSearch::new(adjacency);
    let mut reaches = vec![Reach::default(); sites.len()];
    for (site, reach) in sites.iter().zip(&mut reaches).rev() {
        if site.kind == SiteKind::Ultrabubble {
            *reach = Reach::of_ultrabubble(site.segments > 0);
        } else if is_searched(site) {
            *reach = search.run(site, &is_marked);
        }
        if sites.get(site.parent as usize).is_some_and(is_searched) {
            search.add_child(site, *reach);
        }
    }
    reaches
}

/// A site, or several ultrabubbles in a row, which walks pass as they would pass one.
struct Child {
    ends: [Side; 2],
    segments: u32,
    reach: Reach,
    is_ultrabubble: bool,
}

struct ReachSearch<'a> {
    adjacency: &'a Adjacency,
    children: Vec<Child>,
    /// For each end of the first `indexed` children, one more than the child's index.
    child_at: Vec<u32>,
    indexed: usize,
    /// For each side, the ends of the site directly around it from which a walk arrives there.
    arrivals: Vec<EndSet>,
    /// The sides that walks have yet to leave by, with the ends that those came from.
    waiting: VecDeque<(Side, EndSet)>,
    reached: Vec<Segment>,
}

impl<'a> ReachSearch<'a> {
    fn new(adjacency: &'a Adjacency) -> Self {
        let sides = 2 * adjacency.segment_count();
        ReachSearch {
            adjacency,
            children: Vec::new(),
            child_at: vec![0; sides],
            indexed: 0,
            arrivals: vec![0; sides],
            waiting: VecDeque::new(),
            reached: Vec::new(),
        }
    }

    fn add_child(&mut self, &Site { ends, segments, kind, .. }: &Site, reach: Reach) {
        let is_ultrabubble = kind == SiteKind::Ultrabubble;
        match self.children[self.indexed..].last_mut() {
            Some(next)
                if is_ultrabubble && next.is_ultrabubble && next.ends[0] == ends[1].opposite() =>
            {
                next.ends[0] = ends[0];
                next.segments += segments + 1;
                next.reach = Reach::of_ultrabubble(true);
            }
            _ => self.children.push(Child { ends, segments, reach, is_ultrabubble }),
        }
    }

    fn child_at(&self, side: Side) -> Option<&Child> {
        Some(&self.children[self.child_at[side.index()].checked_sub(1)? as usize])
    }

    fn run(&mut self, site: &Site, is_marked: impl Fn(Segment) -> bool) -> Reach {
        for child in &self.children[self.indexed..] {
            self.indexed += 1;
            child.ends.iter().for_each(|end| self.child_at[end.index()] = self.indexed as u32);
        }
        let mut reach = Reach { at_ends: self.walk(site.ends), ..Reach::default() };
        let mut unreached = site.segments;
        for &segment in &self.reached {
            reach.add_segment(segment.sides().map(|side| self.arrivals[side.index()]));
            reach.meets_marked |= is_marked(segment);
            unreached -= 1;
            for side in segment.sides() {
                unreached -= self.add_inside_of_child(side, &mut reach);
            }
        }
        if unreached > 0 {
            reach.add_segment([0, 0]);
        }
        reach
    }

    /// Fills `arrivals` and `reached`, and returns the arrivals at the ends themselves.
    fn walk(&mut self, ends: [Side; 2]) -> [EndSet; 2] {
        let mut at_ends = [0; 2];
        let mut arrive =
            |search: &mut Self, side, from| match ends.iter().position(|&end| end == side) {
                Some(end) => at_ends[end] |= from,
                None => search.arrive(side, from),
            };
        self.reached.clear();
        self.waiting.extend([(ends[0], ENTRY), (ends[1], EXIT)]);
        while let Some((side, from)) = self.waiting.pop_front() {
            self.adjacency.look_ahead(|steps| Some(self.waiting.get(steps)?.0), |_| {});
            let Some(&Child { ends, reach, .. }) = self.child_at(side) else {
                self.adjacency.linked(side).iter().for_each(|&far| arrive(self, far, from));
                continue;
            };
            let entered = if ends[0] == side { ENTRY } else { EXIT };
            for end in (0..2).filter(|&end| reach.at_ends[end] & entered != 0) {
                arrive(self, ends[end], from);
            }
        }
        at_ends
    }

    fn arrive(&mut self, side: Side, from: EndSet) {
        let new = from & !self.arrivals[side.index()];
        if new != 0 {
            if side.segment().sides().iter().all(|side| self.arrivals[side.index()] == 0) {
                self.reached.push(side.segment());
            }
            self.arrivals[side.index()] |= new;
            self.waiting.push_back((side.opposite(), new));
        }
    }

    /// Adds the segments of the child, if `side` is the first end by which walks enter one, and
    /// returns how many they are.
    fn add_inside_of_child(&self, side: Side, reach: &mut Reach) -> u32 {
        let Some(child) = self.child_at(side) else { return 0 };
        let entering = child.ends.map(|end| self.arrivals[end.opposite().index()]);
        if entering.iter().position(|&from| from != 0).is_none_or(|end| child.ends[end] != side) {
            return 0;
        }
        let [by_entry, by_exit] = entering;
        let from_outer_ends = [0, by_entry, by_exit, by_entry | by_exit];
        for sides in child.reach.segments() {
            reach.add_segment(sides.map(|from| from_outer_ends[from as usize]));
        }
        reach.meets_marked |= child.reach.meets_marked;
        child.segments
    }
}
