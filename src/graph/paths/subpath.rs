//! A path, or a stretch of one, and where each of its steps lies.

use std::ops::Range;

use crate::graph::{Adjacency, Bases, Lengths, Side};

/// An unbroken stretch of one sequence.
#[derive(Clone, Default)]
pub struct Subpath {
    pub name: Vec<u8>,
    pub start: Bases,
    /// Each is the side that the path leaves a segment through.
    pub steps: Vec<Side>,
    /// By the index of the step after them, the junctions that the graph's links do not tell.
    pub junctions: Vec<(usize, Junction)>,
    /// The last step leads to the first.
    pub is_circular: bool,
    /// Its path's place in the path index. A sequence of rGFA tags has none.
    pub path: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Junction {
    /// So many bases of the next segment are spelled already.
    Overlap(u32),
    /// So many bases lie between the two segments.
    Jump(i64),
}

impl Subpath {
    /// Where each step starts and ends.
    pub fn places<'a>(&'a self, lengths: &'a Lengths) -> impl Iterator<Item = [Bases; 2]> + 'a {
        self.places_from(self.start, lengths)
    }

    /// The same, if the subpath started there.
    pub fn places_from<'a>(
        &'a self,
        start: Bases,
        lengths: &'a Lengths,
    ) -> impl Iterator<Item = [Bases; 2]> + 'a {
        let (mut end, mut junctions) = (start, &self.junctions[..]);
        self.steps.iter().enumerate().map(move |(index, &step)| {
            let start = match junctions {
                [(at, junction), rest @ ..] if *at == index => {
                    junctions = rest;
                    match *junction {
                        Junction::Overlap(bases) => end.shifted(-i64::from(bases)),
                        Junction::Jump(bases) => end.shifted(bases),
                    }
                }
                _ if index > 0 && lengths.has_overlaps() => {
                    let bases = lengths.overlap(self.steps[index - 1], step.opposite());
                    end.shifted(-i64::from(bases))
                }
                _ => end,
            };
            end = start + lengths.of(step.segment());
            [start, end]
        })
    }

    pub fn end(&self, lengths: &Lengths) -> Bases {
        self.places(lengths).last().map_or(self.start, |[_, end]| end)
    }

    pub fn length(&self, lengths: &Lengths) -> Bases {
        self.places_from(Bases(0), lengths).last().map_or(Bases(0), |[_, end]| end)
    }

    /// What lies before a step, unless the link there tells.
    pub fn junction(&self, index: usize) -> Option<Junction> {
        let found = self.junctions.binary_search_by_key(&index, |&(at, _)| at);
        found.ok().map(|found| self.junctions[found].1)
    }

    /// Whether it states an overlap that the graph's links do not.
    pub fn has_overlaps(&self) -> bool {
        self.junctions.iter().any(|(_, junction)| matches!(junction, Junction::Overlap(_)))
    }

    /// The steps, cut at each jump.
    pub fn runs(&self) -> impl Iterator<Item = &[Side]> {
        let jumps = self.junctions.iter().filter(|(_, kind)| matches!(kind, Junction::Jump(_)));
        let ends = jumps.map(|&(at, _)| at).chain([self.steps.len()]);
        ends.scan(0, |start, end| Some(&self.steps[std::mem::replace(start, end)..end]))
    }

    /// The longest stretches in which each step `is_kept`, and each two in a row are `joined` or
    /// have a jump between them.
    pub fn stretches(
        &self,
        lengths: &Lengths,
        mut is_kept: impl FnMut(Side) -> bool,
        joined: impl Fn(Side, Side) -> bool,
    ) -> Vec<Subpath> {
        let mut found: Vec<(Bases, Range<usize>)> = Vec::new();
        let places = self.places(lengths).enumerate();
        for (index, [start, _]) in places.filter(|&(index, _)| is_kept(self.steps[index])) {
            match found.last_mut() {
                Some((_, run))
                    if run.end == index
                        && (joined(self.steps[index - 1], self.steps[index])
                            || matches!(self.junction(index), Some(Junction::Jump(_)))) =>
                {
                    run.end += 1
                }
                _ => found.push((start, index..index + 1)),
            }
        }
        found.into_iter().map(|(start, run)| self.stretch(start, run)).collect()
    }

    /// Some of its steps, of which the first lies at `start`.
    pub fn stretch(&self, start: Bases, run: Range<usize>) -> Subpath {
        let before = |index| self.junctions.partition_point(|&(at, _)| at < index);
        let junctions = &self.junctions[before(run.start + 1)..before(run.end)];
        Subpath {
            name: self.name.clone(),
            start,
            junctions: junctions.iter().map(|&(at, kind)| (at - run.start, kind)).collect(),
            is_circular: self.is_circular && run.len() == self.steps.len(),
            steps: self.steps[run].to_vec(),
            path: self.path,
        }
    }

    /// Its steps and then those of `next`, along a link.
    pub fn followed_by(&self, next: &Subpath) -> Subpath {
        let mut both = Subpath { is_circular: false, ..self.clone() };
        both.append(next);
        both
    }

    /// Stretches of a circular path as one, which jumps over what lies between them, if that is of known length.
    pub fn circle(stretches: &[Subpath], lengths: &Lengths) -> Option<Subpath> {
        let mut all = Subpath { is_circular: true, ..stretches.first()?.clone() };
        for [before, next] in stretches.array_windows() {
            let gap = next.start.known()?.checked_signed_diff(before.end(lengths).known()?)?;
            all.junctions.push((all.steps.len(), Junction::Jump(gap)));
            all.append(next);
        }
        Some(all)
    }

    fn append(&mut self, next: &Subpath) {
        let count = self.steps.len();
        self.junctions.extend(next.junctions.iter().map(|&(at, kind)| (count + at, kind)));
        self.steps.extend(&next.steps);
    }

    /// Whether it jumps anywhere between two steps.
    pub fn jumps_between(&self, first: usize, last: usize) -> bool {
        let before = |index| self.junctions.partition_point(|&(at, _)| at <= index);
        let between = &self.junctions[before(first)..before(last)];
        between.iter().any(|(_, junction)| matches!(junction, Junction::Jump(_)))
    }

    pub fn has_missing_link(&self, adjacency: &Adjacency) -> bool {
        let is_missing = |&[from, to]: &[Side; 2]| !adjacency.has_link(from, to.opposite());
        self.runs().flat_map(<[Side]>::array_windows).any(is_missing)
    }

    /// Whether it is circular, and a link leads from its last step to its first.
    pub fn is_closed(&self, adjacency: &Adjacency) -> bool {
        let ends = self.steps.last().zip(self.steps.first()).filter(|_| self.is_circular);
        ends.is_some_and(|(&last, first)| adjacency.has_link(last, first.opposite()))
    }
}
