//! Which nodes make up each segment.

use std::ops::Range;

use super::layout::{SequenceIndex, Translation};
use super::require;
use super::sds::damaged;
use crate::graph::{
    Lengths, Link, MAX_COUNT, NameList, Names, Numbers, Pattern, Segment, Side, Sign, sorted_links,
};
use crate::input::error::{Failure, Problem};
use crate::support::SortedSet;

pub struct Nodes {
    firsts: Numbers,
    /// Only with a translation does a segment have several nodes.
    lasts: Option<Numbers>,
}

impl Nodes {
    pub fn new(
        first_node: u64,
        is_visited: &[bool],
        translation: Option<Translation>,
    ) -> Result<(Nodes, Names), Failure> {
        let count = is_visited.len() as u32;
        let Some(Translation { names: all_names, firsts: starts }) = translation else {
            let firsts = match is_visited.contains(&false) {
                false => Numbers::Consecutive(0..count),
                true => with_gaps((0..count).filter(|&node| is_visited[node as usize]).collect()),
            };
            let names = Names::Numbered(Pattern::from_number(first_node), firsts.clone());
            return Ok((Nodes { firsts, lasts: None }, names));
        };
        let is_covered = starts.bound.checked_sub(first_node) >= Some(count.into());
        require(starts.count() == all_names.len() as u64 && is_covered, "its segments do not fit")?;
        let place = |node: u64| node.saturating_sub(first_node).min(count.into()) as u32;
        let (mut names, mut firsts, mut lasts) = (NameList::default(), Vec::new(), Vec::new());
        let ends = starts.values().skip(1).chain([starts.bound]);
        for (segment, (start, end)) in (0..).zip(starts.values().zip(ends)) {
            require(start <= end && end <= starts.bound, "its segments overlap")?;
            // A segment may have no nodes, as vg writes the first, or only nodes that no path visits.
            let mut nodes = (place(start)..place(end)).filter(|&node| is_visited[node as usize]);
            if let Some(first) = nodes.next() {
                names.push_with(|out| out.extend_from_slice(all_names.get(segment)));
                firsts.push(first);
                lasts.push(nodes.next_back().unwrap_or(first));
            }
        }
        Ok((
            Nodes { firsts: with_gaps(firsts), lasts: Some(with_gaps(lasts)) },
            Names::Listed(names),
        ))
    }

    fn ends(&self, sign: Sign) -> &Numbers {
        self.lasts.as_ref().filter(|_| sign == Sign::Plus).unwrap_or(&self.firsts)
    }

    /// The side of a segment that this side of a node is, if any.
    #[inline(always)]
    fn side(&self, of_node: Side) -> Option<Side> {
        Some(Segment(self.ends(of_node.sign()).place(of_node.segment().0)?).side(of_node.sign()))
    }

    /// The step that a path begins with this strand of a node, if it enters a segment there.
    #[inline(always)]
    pub fn entered(&self, node: Side) -> Option<Side> {
        self.side(node.opposite()).map(Side::opposite)
    }

    pub fn of(&self, segment: Segment) -> Range<u32> {
        self.firsts.get(segment.0)..self.ends(Sign::Plus).get(segment.0) + 1
    }

    /// The links between segments, from those between nodes.
    pub fn links(&self, mut links: Vec<Link>) -> Result<Vec<Link>, Failure> {
        if self.firsts.len().max(links.len()) > MAX_COUNT {
            return Err(Problem::TooMany("nodes or links").into());
        }
        let mut is_sound = true;
        links.retain_mut(|link| match link.sides().map(|side| self.side(side)) {
            [Some(a), Some(b)] => {
                *link = Link::new(a, b);
                true
            }
            sides => {
                is_sound &= sides == [None; 2] && self.lasts.is_some();
                false
            }
        });
        let links = sorted_links(self.firsts.len(), links, |all| vec![all], |&link| link);
        if is_sound { Ok(links) } else { Err(damaged("a link leads to no segment's end")) }
    }

    pub fn lengths(&self, index: &SequenceIndex) -> Lengths {
        let (lengths, mut of_nodes, mut next) =
            (Lengths::unknown(self.firsts.len()), index.lengths(), 0);
        for segment in (0..self.firsts.len() as u32).map(Segment) {
            let nodes = self.of(segment);
            let own = of_nodes.by_ref().skip((nodes.start - next) as usize).take(nodes.len());
            lengths.set(segment, own.sum());
            next = nodes.end;
        }
        lengths
    }
}

fn with_gaps(nodes: Vec<u32>) -> Numbers {
    Numbers::WithGaps(SortedSet::new(nodes))
}
