//! What a file says of its paths, apart from their steps.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::{HashMap, HashSet};

use super::name::RangeSyntax;
use super::{PathName, Subpath};
use crate::graph::{Bases, Graph, Lengths, Link, Segment, Sign};

#[derive(Default)]
pub struct PathIndex {
    /// In the order of the file. A path is known by its place here.
    pub paths: Vec<PathEntry>,
    /// The `RS` tags' samples, or a GBZ's reference samples.
    pub reference_samples: Vec<Vec<u8>>,
    /// The names of the very paths that an excerpt marks as its reference.
    pub marked: Option<Vec<Vec<u8>>>,
    /// rGFA's sequences, each with its segments in order.
    pub stable: BTreeMap<Vec<u8>, Vec<StableSegment>>,
    pub range_syntax: RangeSyntax,
}

#[derive(Clone, Default)]
pub struct PathEntry {
    pub name: PathName,
    /// The segment of its first step. A path that is found to be no walk of segments has none.
    pub first: Option<Segment>,
    /// A GBZ keeps it under no sample.
    pub is_generic: bool,
    /// It is no genome, or is the original of a copy that is the reference.
    pub is_auxiliary: bool,
    /// An earlier path with the same name, start and steps.
    pub duplicate_of: Option<u32>,
    pub line: Option<u64>,
    /// The printed name and the start, where an excerpt states them as no name could.
    pub place: Option<(Vec<u8>, Bases)>,
}

impl PathEntry {
    /// Its name without the offsets.
    pub fn sequence(&self) -> &[u8] {
        self.place.as_ref().map_or(self.name.sequence(), |(name, _)| name)
    }

    /// Where a path of this length starts, if a fourth field is an offset.
    pub fn start(&self, length: Bases) -> Bases {
        match self.place {
            Some((_, start)) => start,
            None => self.name.start(length) + Bases(self.name.fragment().unwrap_or(0)),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct StableSegment {
    pub offset: u64,
    pub segment: Segment,
    pub has_rank_zero: bool,
}

impl PathIndex {
    pub fn entry(&self, path: u32) -> &PathEntry {
        &self.paths[path as usize]
    }

    /// Gives these paths their new names. Returns the old names that no path has.
    pub fn rename<'a>(&mut self, new_names: &'a BTreeMap<Vec<u8>, Vec<u8>>) -> Vec<&'a [u8]> {
        let mut unused: BTreeSet<&[u8]> = new_names.keys().map(|old| &old[..]).collect();
        let mut find = |name: &[u8]| {
            let (old, new) = new_names.get_key_value(name)?;
            unused.remove(&old[..]);
            Some(new)
        };
        let mut changes = Vec::new();
        for path in &mut self.paths {
            let whole = find(path.name.written()).or_else(|| find(path.name.plain()));
            let name = if let Some(new) = whole {
                path.place = None;
                path.name.rewritten(new, self.range_syntax)
            } else if let Some(new) = find(path.sequence()) {
                path.place = path.place.take().map(|(_, start)| (new.clone(), start));
                path.name.with_sequence(new)
            } else {
                continue;
            };
            changes.push((std::mem::replace(&mut path.name, name.clone()), name));
        }
        self.rename_in_header(&changes);
        unused.into_iter().collect()
    }

    /// Keeps the reference that the header states. A sample's new name follows its old one, and so
    /// counts only if no path is left to that.
    fn rename_in_header(&mut self, changes: &[(PathName, PathName)]) {
        let new_names: HashMap<_, _> =
            changes.iter().map(|(old, new)| (old.written(), new.written())).collect();
        for mark in self.marked.iter_mut().flatten() {
            if let Some(new) = new_names.get(&mark[..]) {
                *mark = new.to_vec();
            }
        }
        for sample in std::mem::take(&mut self.reference_samples) {
            let renamed = changes.iter().find(|(old, _)| old.answers_to(&sample));
            self.reference_samples.push(sample);
            self.reference_samples.extend(renamed.map(|(_, new)| new.sample().to_vec()));
        }
    }

    /// Reads the ranges in all names anew.
    pub(super) fn set_range_syntax(&mut self, syntax: RangeSyntax) {
        self.range_syntax = syntax;
        for PathEntry { name, .. } in &mut self.paths {
            *name = name.rewritten(name.written(), syntax);
        }
    }

    /// Each path's haplotype. Words are numbered in the order of their bytes, after their sample's highest
    /// number. Only the paths that count take up a number.
    pub(super) fn haplotype_numbers(&self, counts: impl Fn(&PathName) -> bool) -> Vec<u64> {
        let word_of = |path| {
            let word = PathName::haplotype_word(PathEntry::sequence(path))?;
            Some((path.name.sample(), word))
        };
        let number_of = |path: &PathEntry| PathName::split(path.sequence()).1;
        let counted = self.paths.iter().filter(|path| counts(&path.name));
        let mut words: BTreeMap<_, u64> =
            counted.clone().filter_map(word_of).map(|word| (word, 0)).collect();
        let mut highest: HashMap<&[u8], u64> =
            words.keys().map(|&(sample, _)| (sample, 0)).collect();
        for path in counted {
            if let Some(highest) = highest.get_mut(path.name.sample()) {
                *highest = number_of(path).max(*highest);
            }
        }
        for (&(sample, _), number) in &mut words {
            let highest = highest.entry(sample).or_default();
            *highest = highest.saturating_add(1);
            *number = *highest;
        }
        let number = |path| word_of(path).and_then(|word| words.get(&word).copied());
        self.paths.iter().map(|path| number(path).unwrap_or_else(|| number_of(path))).collect()
    }

    /// Lets the paths of the reference count, whatever their names. If they are vg's copy of a sample,
    /// that sample makes way for them.
    pub fn admit_reference(&mut self, paths: &[u32]) {
        let copied = paths.iter().filter_map(|&path| self.entry(path).name.copied_sample());
        let copied: HashSet<Vec<u8>> = copied.map(<[u8]>::to_vec).collect();
        for path in &mut self.paths {
            path.is_auxiliary |= copied.contains(path.name.sample());
        }
        for &path in paths {
            self.paths[path as usize].is_auxiliary = false;
        }
    }

    /// The printed name and the start of each path, from its length. Where fourth fields would make
    /// these paths overlap, they only count the subpaths.
    pub fn places(&self, paths: &[(u32, Bases)]) -> Vec<(&[u8], Bases)> {
        let mut fragments: HashMap<&[u8], Vec<[Bases; 2]>> = HashMap::new();
        for &(path, length) in paths {
            let name = &self.entry(path).name;
            if let Some(offset) = name.fragment() {
                let start = name.start(length) + Bases(offset);
                let end = start + length.known().map_or(Bases(1), Bases);
                fragments.entry(name.sequence()).or_default().push([start, end]);
            }
        }
        fragments.retain(|_, ranges| {
            ranges.sort_unstable();
            ranges.windows(2).any(|pair| pair[0][1] > pair[1][0])
        });
        let place = |&(path, length): &(u32, Bases)| match self.entry(path) {
            PathEntry { name, place: None, .. } if fragments.contains_key(name.sequence()) => {
                (name.fragment_name(), name.start(length))
            }
            path => (path.sequence(), path.start(length)),
        };
        paths.iter().map(place).collect()
    }

    /// The name of an rGFA sequence, and what its offsets count from, given some of its segments.
    pub fn stable_place<'a>(
        &self,
        name: &[u8],
        segments: impl Iterator<Item = &'a StableSegment>,
        lengths: &Lengths,
    ) -> (Vec<u8>, Bases) {
        let name = PathName::parse_with(name, self.range_syntax);
        let start = name.start(segments.map(|at| lengths.of(at.segment)).sum());
        (name.sequence().to_vec(), start + Bases(name.fragment().unwrap_or(0)))
    }

    /// The subpaths of the rGFA sequences, of the segments that are `wanted`. Segments make one subpath
    /// for as long as each is linked to the next, and ends where it starts.
    pub fn stable_subpaths(
        &self,
        wanted: impl Fn(&[u8], &StableSegment) -> bool,
        graph: &Graph,
        lengths: &Lengths,
    ) -> Vec<Subpath> {
        let follows = |a: &&StableSegment, b: &&StableSegment| {
            let (from, to) = (a.segment.side(Sign::Plus), b.segment.side(Sign::Minus));
            let end = Bases(a.offset) + lengths.of(a.segment);
            let next = end.shifted(-i64::from(lengths.overlap(from, to)));
            next.known().is_none_or(|next| next == b.offset) && graph.has_link(Link::new(from, to))
        };
        let mut subpaths = Vec::new();
        for (written, all) in &self.stable {
            let (name, start) = self.stable_place(written, all.iter(), lengths);
            let segments: Vec<_> = all.iter().filter(|at| wanted(written, at)).collect();
            subpaths.extend(segments.chunk_by(follows).map(|run| Subpath {
                name: name.clone(),
                start: start + Bases(run[0].offset),
                steps: run.iter().map(|at| at.segment.side(Sign::Plus)).collect(),
                ..Subpath::default()
            }));
        }
        subpaths
    }
}
