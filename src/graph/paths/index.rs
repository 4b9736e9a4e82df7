//! What a file says of its paths, apart from their steps.

use std::collections::BTreeMap;

use hashbrown::HashMap;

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
}

#[derive(Clone, Default)]
pub struct PathEntry {
    pub name: PathName,
    /// The segment of its first step. A path that is found to be no walk of segments has none.
    pub first: Option<Segment>,
    /// A GBZ keeps it under no sample.
    pub is_generic: bool,
    pub line: Option<u64>,
    /// The printed name and the start, where an excerpt states them as no name could.
    pub place: Option<(Vec<u8>, Bases)>,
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
            PathEntry { place: Some((name, start)), .. } => (&name[..], *start),
            PathEntry { name, .. } if fragments.contains_key(name.sequence()) => {
                (name.fragment_name(), name.start(length))
            }
            PathEntry { name, .. } => {
                (name.sequence(), name.start(length) + Bases(name.fragment().unwrap_or(0)))
            }
        };
        paths.iter().map(place).collect()
    }

    /// The name of an rGFA sequence, and what its offsets count from, given some of its segments.
    pub fn stable_place<'a>(
        name: &[u8],
        segments: impl Iterator<Item = &'a StableSegment>,
        lengths: &Lengths,
    ) -> (Vec<u8>, Bases) {
        let name = PathName::parse(name);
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
            let (name, start) = PathIndex::stable_place(written, all.iter(), lengths);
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
