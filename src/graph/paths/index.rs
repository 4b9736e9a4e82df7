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
    /// The new names of those that are renamed, by the names in their tags.
    pub renamed_stable: HashMap<Vec<u8>, Vec<u8>>,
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
    /// The user has left it out altogether.
    pub is_excluded: bool,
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
        self.place.as_ref().map_or_else(|| self.name.start(length), |&(_, start)| start)
    }

    /// Whether it is no haplotype, however sound its steps.
    pub fn is_left_out(&self) -> bool {
        self.is_auxiliary || self.is_excluded || self.duplicate_of.is_some()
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

    /// The haplotypes and the auxiliary paths: what an excerpt holds.
    pub fn kept(&self) -> impl Iterator<Item = (u32, &PathEntry)> + Clone {
        let all = (0..).zip(&self.paths);
        all.filter(|(_, path)| {
            path.first.is_some() && path.duplicate_of.is_none() && !path.is_excluded
        })
    }

    /// The paths that count as haplotypes.
    pub fn haplotypes(&self) -> impl Iterator<Item = (u32, &PathEntry)> + Clone {
        self.kept().filter(|(_, path)| !path.is_auxiliary)
    }

    /// Gives these paths and rGFA sequences their new names. Returns the old names that none has.
    pub fn rename<'a>(&mut self, new_names: &'a BTreeMap<Vec<u8>, Vec<u8>>) -> Vec<&'a [u8]> {
        if new_names.is_empty() {
            return Vec::new();
        }
        let mut unused: BTreeSet<&[u8]> = new_names.keys().map(|old| &old[..]).collect();
        let mut find = |name: &[u8]| {
            let (old, new) = new_names.get_key_value(name)?;
            unused.remove(&old[..]);
            Some(new)
        };
        let mut changes = Vec::new();
        let mut rename = |path: &mut PathEntry| {
            let name =
                if let Some(new) = find(path.name.written()).or_else(|| find(path.name.plain())) {
                    path.place = None;
                    path.name.rewritten(new, self.range_syntax)
                } else if let Some(new) = find(path.sequence()) {
                    path.place = path.place.take().map(|(_, start)| (new.clone(), start));
                    path.name.with_sequence(new)
                } else {
                    return;
                };
            changes.push((std::mem::replace(&mut path.name, name.clone()), name));
        };
        self.paths.iter_mut().for_each(&mut rename);
        for (old, segments) in std::mem::take(&mut self.stable) {
            let mut sequence = PathEntry { name: PathName::parse(&old), ..PathEntry::default() };
            rename(&mut sequence);
            let new = sequence.name.written().to_vec();
            self.stable.entry(new.clone()).or_default().extend(segments);
            self.renamed_stable.extend((new != old).then_some((old, new)));
        }
        // Two sequences may have become one.
        self.stable.values_mut().for_each(|segments| segments.sort());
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

    /// Numbers the haplotypes that are words: in the order of their bytes, after their sample's highest
    /// number. An excluded path takes up no number.
    pub(super) fn number_words(&mut self) {
        let mut samples: HashMap<&[u8], (u64, BTreeSet<&[u8]>)> = HashMap::new();
        for path in self.paths.iter().filter(|path| !path.is_excluded) {
            let (highest, words) = samples.entry(path.name.sample()).or_default();
            *highest = PathName::split(path.sequence()).1.max(*highest);
            words.extend(PathName::haplotype_word(path.sequence()));
        }
        let mut of_words = HashMap::new();
        for (sample, (highest, words)) in samples {
            let numbers = (1..).map(|rank| highest.saturating_add(rank));
            of_words.extend(words.into_iter().map(|word| (sample, word)).zip(numbers));
        }
        let number = |path: &PathEntry| {
            let word = PathName::haplotype_word(path.sequence());
            let of_word = word.and_then(|word| of_words.get(&(path.name.sample(), word)).copied());
            of_word.unwrap_or_else(|| PathName::split(path.sequence()).1)
        };
        let numbers: Vec<u64> = self.paths.iter().map(number).collect();
        drop(of_words);
        self.paths.iter_mut().zip(numbers).for_each(|(path, number)| path.name.haplotype = number);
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
            if name.fragment().is_some() {
                let start = name.start(length);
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
                (name.fragment_name(), name.start_in_fragment(length))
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
        (name.sequence().to_vec(), name.start(segments.map(|at| lengths.of(at.segment)).sum()))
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
