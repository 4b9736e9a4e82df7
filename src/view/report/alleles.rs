//! A site's commonest walks, with their lengths.

use std::cmp::Reverse;
use std::io;
use std::sync::Mutex;

use hashbrown::HashMap;

use super::tally::Carriers;
use crate::graph::{Bases, Side};
use crate::haplotypes::{Element, Next, Pending, Traversals};
use crate::support::locked;
use crate::view::picture::Source;

const MOST_ALLELES: usize = 50;
const MOST_STEPS: usize = 12;
/// The length of a walk through a site with more segments is kept, so that deep nesting costs no
/// more than the walks themselves.
const FEW_SEGMENTS: u32 = 64;

pub struct Allele {
    pub is_reference: bool,
    pub haplotypes: u32,
    pub bases: Bases,
    /// The first of those between the ends, and whether they are all.
    pub steps: Vec<Side>,
    pub is_whole: bool,
}

/// A walk, by the end that it enters by and its number.
type Walk = (Side, u32);

pub struct AlleleLister<'a> {
    walks: &'a Traversals,
    source: Source<'a>,
    /// From the end of the entry to the start of the exit. Overlaps can make that negative.
    distances: Mutex<HashMap<Walk, Option<i64>>>,
}

impl<'a> AlleleLister<'a> {
    pub fn new(walks: &'a Traversals, source: Source<'a>) -> Self {
        AlleleLister { walks, source, distances: Mutex::default() }
    }

    /// The reference's come first. Walks' numbers differ from run to run, so they break no tie.
    pub fn list(&self, row: u32, carriers: &[Carriers]) -> io::Result<Vec<Allele>> {
        let rank = |&number: &usize| {
            let Carriers { haplotypes, has_reference } = &carriers[number];
            (Reverse((*has_reference, haplotypes.count())), haplotypes)
        };
        let mut numbers = Vec::from_iter(0..carriers.len());
        numbers.sort_by_cached_key(rank);
        let last = numbers.get(MOST_ALLELES - 1).map(rank);
        numbers.retain(|number| last.is_none_or(|last| rank(number) <= last));

        let entry = self.source.site(row).ends[0];
        let mut alleles = Vec::new();
        for number in numbers {
            let (walk, mut steps) = ((entry, number as u32), Vec::new());
            let mut is_whole = true;
            self.walks.visit(walk, &mut Pending::default(), |part| {
                match part {
                    Element::Step(step) if steps.len() < MOST_STEPS => steps.push(step),
                    Element::Step(_) | Element::Jump => is_whole = false,
                    Element::Child { .. } => {}
                }
                if is_whole { Next::On } else { Next::Stop }
            })?;
            let bases = self.distance(walk)?.map_or(Bases::UNKNOWN, |by| Bases(0).shifted(by));
            let (Reverse((is_reference, haplotypes)), _) = rank(&number);
            alleles
                .push((rank(&number), Allele { is_reference, haplotypes, bases, steps, is_whole }));
        }
        alleles.sort_by(|(a, x), (b, y)| {
            (a.0, x.bases, a.1, &x.steps).cmp(&(b.0, y.bases, b.1, &y.steps))
        });
        Ok(alleles.into_iter().take(MOST_ALLELES).map(|(_, allele)| allele).collect())
    }

    /// It is unknown if a segment's length is, or if the walk jumps.
    fn distance(&self, walk: Walk) -> io::Result<Option<i64>> {
        let (mut waiting, mut distance) = (vec![walk], None);
        while let Some(&walk) = waiting.last() {
            let (count, known) = (waiting.len(), self.kept(walk));
            distance = known.map_or_else(|| self.add_up(walk, &mut waiting), Ok)?;
            if waiting.len() == count {
                waiting.pop();
                if self.is_large(walk.0) {
                    locked(&self.distances).insert(walk, distance);
                }
            }
        }
        Ok(distance)
    }

    fn kept(&self, walk: Walk) -> Option<Option<i64>> {
        locked(&self.distances).get(&walk).copied()
    }

    fn is_large(&self, end: Side) -> bool {
        self.source.site_at(end).is_some_and(|row| self.source.site(row).segments > FEW_SEGMENTS)
    }

    /// The sum is right only if it adds nothing to the walks that are `missing`.
    fn add_up(&self, (entry, number): Walk, missing: &mut Vec<Walk>) -> io::Result<Option<i64>> {
        let (lengths, mut sum) = (self.source.lengths, Some(0));
        let mut add =
            |bases: Option<i64>| sum = sum.zip(bases).and_then(|(a, b): (i64, _)| a.checked_add(b));
        let overlap = |last: Option<Side>, far| {
            Some(last.map_or(0, |last| -i64::from(lengths.overlap(last, far))))
        };
        let mut last = Some(entry);
        self.walks.visit((entry, number), &mut Pending::default(), |part| {
            match part {
                Element::Step(step) => {
                    add(overlap(last.replace(step), step.opposite()));
                    add(lengths.of(step.segment()).0.try_into().ok());
                }
                Element::Jump => add(None),
                Element::Child { entry, traversal: number } if self.is_large(entry) => {
                    match self.kept((entry, number)) {
                        Some(distance) => add(distance),
                        None => missing.push((entry, number)),
                    }
                    last = None;
                    return Next::Past;
                }
                Element::Child { .. } => {}
            }
            Next::On
        })?;
        add(self.source.ends.at(entry).and_then(|end| overlap(last, end.other)));
        Ok(sum)
    }
}
