//! What an excerpt must say, so that it has the reference and the coordinates of its whole graph.
//!
//! A subpath is named for its range, and mostly that is enough. To know, the names are read back as any
//! file's are. Only what would then come out differently is stated in the header.

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};

use super::Excerpt;
use crate::graph::paths::{
    PathEntry, PathIndex, PathName, Reference, Selection, StableSegment, Subpath,
};
use crate::graph::{Bases, Graph, Lengths, Segment};

pub struct Labels {
    /// The subpaths to write, each with its name in the file.
    pub paths: Vec<(PathName, Subpath)>,
    /// For the `RS` tag.
    pub sample: Option<Vec<u8>>,
    /// Of the paths, those whose names do not tell their places.
    pub misplaced: Vec<usize>,
    /// Of the paths, those that are the reference, if the default would be another.
    pub marked: Option<Vec<usize>>,
    /// New names for the rGFA sequences whose own would count from another base.
    pub renamed: HashMap<Vec<u8>, Vec<u8>>,
}

/// The whole graph.
#[derive(Clone, Copy)]
pub struct Origin<'a> {
    pub graph: &'a Graph,
    pub lengths: &'a Lengths,
    pub path_index: &'a PathIndex,
    pub selection: &'a Selection,
    pub reference: &'a Reference,
}

impl Labels {
    /// `paths` and `reference` are the subpaths that lie in the excerpt.
    pub fn new(
        excerpt: &Excerpt,
        mut paths: Vec<Subpath>,
        reference: &[Subpath],
        origin: Origin,
    ) -> Labels {
        let on_reference: HashSet<u32> =
            origin.reference.subpaths.iter().filter_map(|subpath| subpath.path).collect();
        let is_reference =
            |subpath: &Subpath| subpath.path.is_none_or(|path| on_reference.contains(&path));
        let tagged: Vec<Subpath> =
            reference.iter().filter(|subpath| subpath.path.is_none()).cloned().collect();
        let sample = origin.sample();
        let (stable, renamed) = origin.stable_in(excerpt);
        let mut read_back = PathIndex {
            reference_samples: sample
                .iter()
                .flat_map(|all| all.split(|&byte| byte == b' '))
                .map(Vec::from)
                .collect(),
            stable,
            ..PathIndex::default()
        };
        list_paths(&mut read_back, &paths, excerpt, origin);

        let is_same = Selection::default().choose(&read_back).is_ok_and(|choice| {
            let wanted =
                (0..).zip(&paths).filter(|(_, subpath)| is_reference(subpath)).map(|(at, _)| at);
            let stable = read_back.stable_subpaths(
                |name, at| choice.takes_stable(name, at),
                origin.graph,
                origin.lengths,
            );
            let loses_sample = origin.is_spelled_by_sample(&stable, &paths);
            let stable = excerpt.subpaths_of_reference(
                &Reference::new(stable, Vec::new(), String::new()),
                origin.lengths,
            );
            let key =
                |subpath: &Subpath| (subpath.name.clone(), subpath.start, subpath.steps.clone());
            let may_take_more = choice.takes_stand_ins
                && choice.paths.len() < paths.len()
                && excerpt.subject.only_snarl().is_none();
            wanted.eq(choice.paths)
                && !may_take_more
                && !loses_sample
                && stable.iter().map(key).collect::<HashSet<_>>()
                    == tagged.iter().map(key).collect()
        });
        if !is_same {
            paths.extend(tagged);
            list_paths(&mut read_back, &paths, excerpt, origin);
        }
        let marked =
            (!is_same).then(|| (0..paths.len()).filter(|&at| is_reference(&paths[at])).collect());
        let misplaced =
            (0..paths.len()).filter(|&at| read_back.paths[at].place.is_some()).collect();
        let names = read_back.paths.into_iter().map(|path| path.name);
        Labels { paths: names.zip(paths).collect(), sample, misplaced, marked, renamed }
    }
}

/// Gives the index these paths, as a reader of the excerpt will find them.
fn list_paths(read_back: &mut PathIndex, paths: &[Subpath], excerpt: &Excerpt, origin: Origin) {
    read_back.paths = headings(paths, excerpt, origin);
    let lengths: Vec<_> =
        (0..).zip(paths).map(|(at, subpath)| (at, subpath.length(origin.lengths))).collect();
    let stated = read_back.places(&lengths).into_iter().zip(paths).map(|(found, subpath)| {
        (found != (&subpath.name[..], subpath.start)).then(|| (subpath.name.clone(), subpath.start))
    });
    let stated: Vec<_> = stated.collect();
    for (path, place) in read_back.paths.iter_mut().zip(stated) {
        path.place = place;
    }
    Selection::default().interpret_names(read_back);
}

/// No two paths, and no path and segment, share a name.
fn headings(paths: &[Subpath], excerpt: &Excerpt, origin: Origin) -> Vec<PathEntry> {
    let mut taken: HashSet<Vec<u8>> =
        excerpt.segments.iter().map(|&segment| origin.graph.name(segment)).collect();
    let unlistable: HashSet<Segment> = excerpt
        .segments
        .iter()
        .copied()
        .filter(|&segment| ends_listed_step(&origin.graph.name(segment)))
        .collect();
    let heading = |(number, subpath): (usize, &Subpath)| {
        let range = match (subpath.start.known(), subpath.end(origin.lengths).known()) {
            (Some(start), Some(end)) => format!(":{start}-{end}"),
            (Some(start @ 1..), None) => format!("[{start}]"),
            _ => String::new(),
        };
        let mut name = subpath.name.clone();
        while !taken.insert([&name, range.as_bytes()].concat()) {
            name.extend(format!("#piece{number}").bytes());
        }
        name.extend(range.bytes());
        let name = match subpath.steps.iter().any(|step| unlistable.contains(&step.segment())) {
            true => PathName::of_walk([b"*", b"0", &name], Some(0), None),
            false => PathName::parse(&name),
        };
        PathEntry { name, first: Some(subpath.steps[0].segment()), ..PathEntry::default() }
    };
    paths.iter().enumerate().map(heading).collect()
}

/// Whether a step of a `P` line would end within this name, as within `a+,b`.
fn ends_listed_step(name: &[u8]) -> bool {
    name.windows(2).any(|pair| matches!(pair, [b'+' | b'-', b',' | b' ']))
}

type Stable = BTreeMap<Vec<u8>, Vec<StableSegment>>;

impl Origin<'_> {
    /// The one name that was asked for, or else the header's sample that is the reference.
    fn sample(&self) -> Option<Vec<u8>> {
        let is_reference = |sample: &&Vec<u8>| {
            self.reference
                .subpaths
                .iter()
                .any(|subpath| PathName::parse(&subpath.name).answers_to(sample))
        };
        let samples = &self.path_index.reference_samples;
        match (&self.selection.names[..], &self.selection.prefixes[..]) {
            ([name], []) => Some(name),
            ([], []) => samples.iter().find(is_reference).or(samples.first()),
            _ => None,
        }
        .cloned()
    }

    /// Whether the first of the paths with the steps of one of these rGFA sequences is a sample's. A
    /// reader would take it for that sequence.
    fn is_spelled_by_sample(&self, sequences: &[Subpath], paths: &[Subpath]) -> bool {
        let mut unspelled: HashSet<_> = sequences.iter().map(|subpath| &subpath.steps).collect();
        let spellers = paths.iter().filter(|subpath| unspelled.remove(&subpath.steps));
        spellers
            .filter_map(|subpath| subpath.path)
            .any(|path| !self.reference.has_haplotype(self.path_index.entry(path).name.haplotype()))
    }

    /// The rGFA sequences as the excerpt has them. Whether a range counts from 1 is told by the length
    /// of a whole sequence, so a part of one gets its start in a form that always counts from 0.
    fn stable_in(&self, excerpt: &Excerpt) -> (Stable, HashMap<Vec<u8>, Vec<u8>>) {
        let (mut stable, mut renamed) = (Stable::new(), HashMap::new());
        for (written, all) in &self.path_index.stable {
            let some: Vec<_> =
                all.iter().copied().filter(|at| excerpt.contains(at.segment)).collect();
            if some.is_empty() {
                continue;
            }
            let place = |segments: &[_]| {
                self.path_index.stable_place(written, segments.iter(), self.lengths)
            };
            let (name, Bases(start)) = place(all);
            if place(&some).1 != Bases(start) {
                renamed.insert(written.clone(), [name, format!("[{start}]").into()].concat());
            }
            stable.entry(renamed.get(written).unwrap_or(written).clone()).or_default().extend(some);
        }
        (stable, renamed)
    }
}
