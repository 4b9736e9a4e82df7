//! Genotypes in repeats. Where one haplotype of the reference crosses a site several times, each of those
//! crossings is a *copy*, and so is each crossing inside one.
//!
//! A copy has a row of its own among the genotypes, after those of the sites. The paths' subpaths through
//! the repeats are [chained](super::chain) to the reference's, and each of their crossings counts only at
//! the copy that it is aligned to.

use fixedbitset::FixedBitSet;
use hashbrown::{HashMap, HashSet};
use rayon::prelude::*;

use super::chain::{QueryEnds, ReferenceSteps, chain};
use super::finder::StepCrossing;
use super::{CrossedSites, Crossing, CrossingFinder, GenotypeWriter, Paths, SiteTable, Traversals};
use crate::graph::paths::Subpath;
use crate::graph::{Lengths, Side};
use crate::input::{Failure, Within};
use crate::support::{Memo, NONE};

/// So many bases on each side place a copy that lies in no other crossing.
const FLANK: u64 = 100_000;
/// What was found for distinct subpaths is forgotten once they have so many steps in all.
const REMEMBERED_STEPS: usize = 1 << 26;

#[derive(Default)]
pub struct Copies {
    /// For each of the reference's crossings, its own row or [`NONE`]. Empty if there is no copy.
    rows: Vec<u32>,
    pub count: usize,
    /// For each haplotype of the reference that has copies, its subpaths.
    haplotypes: Vec<Vec<u32>>,
    /// For each subpath with copies, the sorted ranges of bases that place them.
    windows: HashMap<u32, Vec<[u64; 2]>>,
}

impl Copies {
    /// `haplotypes` has the subpaths of each haplotype of the reference.
    pub fn new(table: &SiteTable, mut haplotypes: Vec<Vec<u32>>) -> Copies {
        let crossings = &table.crossings;
        let is_first = |(index, at): (usize, &Crossing)| table.first_index(at.row) == Some(index);
        if crossings.par_iter().enumerate().all(is_first) {
            return Copies::default();
        }
        let (mut is_copy, mut times) =
            (vec![false; crossings.len()], vec![0u32; table.sites.len()]);
        haplotypes.retain(|subpaths| {
            let own = || subpaths.iter().flat_map(|&subpath| table.indices_on(subpath));
            own().for_each(|index| times[crossings[index].row as usize] += 1);
            own().for_each(|index| is_copy[index] = times[crossings[index].row as usize] > 1);
            own().for_each(|index| times[crossings[index].row as usize] = 0);
            own().any(|index| is_copy[index])
        });
        let mut copies =
            Copies { rows: vec![NONE; crossings.len()], haplotypes, ..Copies::default() };
        let (parents, by_start) = Crossing::nest(crossings);
        for index in by_start.into_iter().map(|index| index as usize) {
            let parent = Some(parents[index]).filter(|&at| at != NONE).map(|at| at as usize);
            let is_in_copy = parent.is_some_and(|parent| copies.rows[parent] != NONE);
            if is_copy[index] || is_in_copy {
                copies.rows[index] = (table.sites.len() + copies.count) as u32;
                copies.count += 1;
            }
            if is_copy[index] && !is_in_copy {
                // The ends of the crossing around it place it, if there is one.
                let (at, flank) = parent.map_or((index, FLANK), |parent| (parent, 1));
                let Crossing { subpath, start, end, .. } = crossings[at];
                let window = [start.0.saturating_sub(flank), end.0.saturating_add(flank)];
                copies.windows.entry(subpath).or_default().push(window);
            }
        }
        copies.windows.values_mut().for_each(|windows| windows.sort_unstable());
        copies
    }

    /// Where the genotypes of one of the reference's crossings are.
    #[inline(always)]
    pub fn genotype_row(&self, index: usize, crossing: &Crossing) -> u32 {
        self.rows.get(index).copied().filter(|&row| row != NONE).unwrap_or(crossing.row)
    }

    /// Gives the writer each crossing that is aligned to a copy, by the copy's row. The traversals must
    /// still be open, and come with [those of the reference](SiteTable::number_traversals).
    pub fn assign(
        &self,
        table: &SiteTable,
        paths: Paths,
        (traversals, of_reference): (&Traversals, &[u32]),
        writer: GenotypeWriter,
    ) -> Result<(), Failure> {
        let (segments, lengths) = (self.segments(paths), paths.reading.lengths);
        let within = Within { segments: &segments, needs_lengths: false };
        let finder = || CrossingFinder::new(traversals, paths.chosen.adjacency);
        let index = |subpaths: &Vec<u32>| {
            let walks = subpaths.iter().flat_map(|&subpath| {
                let whole = &paths.chosen.reference.subpaths[subpath as usize];
                whole.stretches(lengths, |step| within.has(step), |_, _| true)
            });
            let indices = subpaths.iter().flat_map(|&subpath| table.indices_on(subpath));
            // One that runs past the origin is on none of the walks.
            let copies = indices.filter(|&at| self.rows[at] != NONE && of_reference[at] != NONE);
            let copies = copies.map(|at| (&table.crossings[at], self.rows[at]));
            Repeats::new(&Vec::from_iter(walks), copies, finder, lengths)
        };
        let all: Vec<Repeats> = self.haplotypes.par_iter().map(index).collect();
        let mut of_site: HashMap<u32, Vec<usize>> = HashMap::new();
        for (number, repeats) in all.iter().enumerate() {
            repeats.sites.iter().for_each(|&row| of_site.entry(row).or_default().push(number));
        }

        let align = |query: &Subpath| {
            let (mut crossings, mut near) = (Vec::new(), HashSet::<usize>::new());
            finder().for_each(query, |crossing| {
                near.extend(of_site.get(&crossing.row).into_iter().flatten());
                crossings.push(crossing);
            });
            let mut crossed = CrossedSites::default();
            for number in near {
                all[number].assign(&query.steps, &crossings, lengths, &mut crossed);
            }
            crossed
        };
        // Each distinct subpath is chained once.
        let memo = Memo::new(REMEMBERED_STEPS);
        let broken = paths.subpaths(within, |mut path| {
            if path.wraps {
                join_at_origin(&mut path.subpaths, finder(), |row| of_site.contains_key(&row));
            }
            for query in path.subpaths.into_iter().map(on_lower_strand) {
                let known = memo.cell(Vec::from_iter(query.runs()), query.steps.len());
                writer.add(path.path, known.get_or_init(|| align(&query)));
            }
        });
        broken.map(drop)
    }

    /// The reference's segments in the windows, and all that branches from them and is not on that haplotype.
    fn segments(&self, paths: Paths) -> FixedBitSet {
        let (reference, lengths) = (paths.chosen.reference, paths.reading.lengths);
        let mut found = FixedBitSet::with_capacity(lengths.segment_count());
        // For each segment, the last haplotype that has visited it or found it.
        let mut marks = vec![NONE; lengths.segment_count()];
        for (mark, subpaths) in (0..).zip(&self.haplotypes) {
            let whole = |&subpath: &u32| &reference.subpaths[subpath as usize];
            let steps = subpaths.iter().flat_map(|subpath| &whole(subpath).steps);
            steps.for_each(|step| marks[step.segment().index()] = mark);
            let mut sides = Vec::new();
            for subpath in subpaths {
                let mut windows = self.windows.get(subpath).map_or(&[][..], Vec::as_slice);
                let (whole, mut before) = (whole(subpath), None);
                for (&step, [start, end]) in whole.steps.iter().zip(whole.places(lengths)) {
                    while windows.first().is_some_and(|window| window[1] < start.0) {
                        windows = &windows[1..];
                    }
                    let is_inside = windows.first().is_some_and(|window| window[0] <= end.0);
                    if is_inside {
                        found.insert(step.segment().index());
                        sides.extend(before.into_iter().flat_map(|from| [from, step.opposite()]));
                    }
                    before = is_inside.then_some(step);
                }
            }
            sides.sort_unstable();
            sides.dedup();
            paths.chosen.adjacency.spread(sides, |segment| {
                let is_new = std::mem::replace(&mut marks[segment.index()], mark) != mark;
                found.extend(is_new.then_some(segment.index()));
                is_new
            });
        }
        found
    }
}

/// One haplotype of the reference, in its repeats.
struct Repeats {
    steps: ReferenceSteps,
    /// The sites that it has copies of.
    sites: HashSet<u32>,
    /// For each step of each walk, the copy that it enters and the one that it leaves.
    ends: Vec<Vec<[Option<Target>; 2]>>,
}

/// A copy, as a crossing's goal.
#[derive(Clone, Copy, PartialEq)]
struct Target {
    row: u32,
    traversal: u32,
}

impl Repeats {
    /// The walks hold all the copies, which come in the order of their ends, each with its row.
    fn new<'a>(
        walks: &[Subpath],
        copies: impl Iterator<Item = (&'a Crossing, u32)>,
        finder: impl Fn() -> CrossingFinder<'a>,
        lengths: &Lengths,
    ) -> Repeats {
        let mut rows: HashMap<u32, Vec<u32>> = HashMap::new();
        copies.for_each(|(crossing, own)| rows.entry(crossing.row).or_default().push(own));
        rows.values_mut().for_each(|rows| rows.reverse());
        let ends = walks.iter().map(|walk| {
            let mut ends = vec![[None; 2]; walk.steps.len()];
            finder().for_each(walk, |StepCrossing { row, traversal, first, last }| {
                let target =
                    rows.get_mut(&row).and_then(Vec::pop).map(|row| Target { row, traversal });
                (ends[first][0], ends[last][1]) = (target, target);
            });
            ends
        });
        let (ends, steps) = (ends.collect(), walks.iter().map(|walk| &walk.steps));
        Repeats {
            steps: ReferenceSteps::new(steps, lengths),
            sites: rows.into_keys().collect(),
            ends,
        }
    }

    /// Gives each copy one of the query's crossings at most.
    fn assign(
        &self,
        query: &[Side],
        crossings: &[StepCrossing],
        lengths: &Lengths,
        crossed: &mut CrossedSites,
    ) {
        let mut ends = vec![[None; 2]; query.len()];
        for anchor in chain(&self.steps, query, lengths, QueryEnds::Free) {
            let own = &mut ends[anchor.query_steps()];
            own.copy_from_slice(&self.ends[anchor.walk][anchor.reference_steps()]);
            if anchor.is_reversed {
                own.reverse();
                own.iter_mut().for_each(|both| both.reverse());
            }
        }
        let targets = |crossing: &StepCrossing| [ends[crossing.first][0], ends[crossing.last][1]];
        let (whole, split): (Vec<_>, Vec<_>) =
            crossings.iter().partition(|crossing| targets(crossing)[0] == targets(crossing)[1]);
        let (mut assigned, mut taken) = (Vec::new(), HashSet::new());
        // Where a copy is lost or gained, a crossing may start in one and end in another. It goes to one that
        // is free, and sooner to one whose traversal it has.
        for crossing in whole.into_iter().chain(split) {
            let free =
                targets(crossing).into_iter().flatten().filter(|own| !taken.contains(&own.row));
            if let Some(target) = free.min_by_key(|own| own.traversal != crossing.traversal) {
                taken.insert(target.row);
                assigned.push((target.row, crossing.traversal));
            }
        }
        assigned.sort_unstable();
        assigned.into_iter().for_each(|(row, traversal)| crossed.add(row, traversal));
    }
}

/// Makes whole the repeat in which the origin of a circular path lies. If one subpath goes all the way round,
/// it is cut elsewhere: where the outermost crossing over the origin starts.
fn join_at_origin(
    subpaths: &mut Vec<Subpath>,
    mut finder: CrossingFinder,
    has_copies: impl Fn(u32) -> bool,
) {
    let last = &subpaths[subpaths.len() - 1];
    let (origin, joined) = (last.steps.len(), last.followed_by(&subpaths[0]));
    if subpaths.len() > 1 {
        subpaths.pop();
        return subpaths[0] = joined;
    }
    let (mut start, mut cuts_copy) = (0, false);
    finder.for_each(&joined, |StepCrossing { row, first, last, .. }| {
        if first < origin && origin <= last {
            (start, cuts_copy) = (first, cuts_copy || has_copies(row));
        }
    });
    if cuts_copy {
        subpaths[0] = joined.stretch(joined.start, start..start + origin + 1);
    }
}

/// A subpath and its reverse are one traversal, and must be aligned alike.
fn on_lower_strand(mut subpath: Subpath) -> Subpath {
    let Subpath { steps, junctions, .. } = &mut subpath;
    if steps.iter().rev().map(|step| step.opposite()).lt(steps.iter().copied()) {
        steps.reverse();
        steps.iter_mut().for_each(|step| *step = step.opposite());
        junctions.reverse();
        junctions.iter_mut().for_each(|(at, _)| *at = steps.len() - *at);
    }
    subpath
}
