//! What an excerpt must say, so that it has the reference and the coordinates of its whole graph.
//!
//! A subpath is named for its range, and mostly that is enough. To know, the names are read back as any
//! file's are. Only what would then come out differently is stated in the header.

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};
use itertools::Itertools;

use super::{Excerpt, WholeGraph};
use crate::graph::paths::{
    PathEntry, PathIndex, PathName, Reference, Selection, StableSegment, Subpath,
};
use crate::graph::{Bases, Segment};

type Stable = BTreeMap<Vec<u8>, Vec<StableSegment>>;

pub struct PathNames {
    /// The subpaths to write, each with its name in the file.
    pub paths: Vec<(PathName, Subpath)>,
    /// For the `RS` tag.
    pub sample: Option<Vec<u8>>,
    /// Of the paths, those whose names do not tell their places.
    pub misplaced: Vec<usize>,
    /// Of the paths, those that are the reference, if the default would be another.
    pub marked: Option<Vec<usize>>,
    /// By their `SN` tags, new names for the rGFA sequences that the user has renamed, or whose own would
    /// count from another base.
    pub renamed: HashMap<Vec<u8>, Vec<u8>>,
}

impl Excerpt<'_> {
    /// `paths` are the subpaths that lie in it.
    pub fn name_paths(&self, mut paths: Vec<Subpath>) -> PathNames {
        let WholeGraph { graph, lengths, reference, .. } = self.whole;
        let on_reference: HashSet<u32> =
            reference.subpaths.iter().filter_map(|subpath| subpath.path).collect();
        let is_reference =
            |subpath: &Subpath| subpath.path.is_none_or(|path| on_reference.contains(&path));
        let tagged = self.reference.iter().filter(|subpath| subpath.path.is_none());
        let (sample, (stable, renamed)) = (self.sample(), self.stable());
        let samples = sample.iter().flat_map(|all| all.split(|&byte| byte == b' '));
        let reference_samples = samples.map(Vec::from).collect();
        let mut read_back = PathIndex { reference_samples, stable, ..PathIndex::default() };
        self.list_paths(&paths, &mut read_back);

        let is_same = Selection::default().choose(&read_back).is_ok_and(|choice| {
            let stable =
                read_back.stable_subpaths(|name, at| choice.takes_stable(name, at), graph, lengths);
            let loses_sample = self.is_spelled_by_sample(&stable, &paths);
            let stable = self.cut_reference(&Reference::new(stable, Vec::new(), String::new()));
            let key =
                |subpath: &Subpath| (subpath.name.clone(), subpath.start, subpath.steps.clone());
            let may_take_more = choice.takes_stand_ins
                && choice.paths.len() < paths.len()
                && self.subject.only_snarl().is_none();
            paths.iter().positions(is_reference).map(|at| at as u32).eq(choice.paths)
                && !may_take_more
                && !loses_sample
                && stable.iter().map(key).collect::<HashSet<_>>()
                    == tagged.clone().map(key).collect()
        });
        if !is_same {
            let is_twin = |path| reference.twins.binary_search(&path).is_ok();
            paths.retain(|subpath| !subpath.path.is_some_and(is_twin));
            paths.extend(tagged.cloned());
            self.list_paths(&paths, &mut read_back);
        }
        let marked = (!is_same).then(|| paths.iter().positions(is_reference).collect());
        let misplaced = read_back.paths.iter().positions(|path| path.place.is_some()).collect();
        let names = read_back.paths.into_iter().map(|path| path.name);
        PathNames { paths: names.zip(paths).collect(), sample, misplaced, marked, renamed }
    }

    /// Gives the index these paths, as a reader of the excerpt will find them.
    fn list_paths(&self, paths: &[Subpath], read_back: &mut PathIndex) {
        read_back.paths = self.entries(paths);
        let lengths = (0..).zip(paths.iter().map(|subpath| subpath.length(self.whole.lengths)));
        let stated = read_back.places(&lengths.collect_vec()).into_iter().zip(paths).map(
            |(found, subpath)| {
                (found != (&subpath.name[..], subpath.start))
                    .then(|| (subpath.name.clone(), subpath.start))
            },
        );
        for (place, path) in stated.collect_vec().into_iter().zip(&mut read_back.paths) {
            path.place = place;
        }
        Selection::default().interpret_names(read_back);
    }

    /// No two paths, and no path and segment, share a name.
    fn entries(&self, paths: &[Subpath]) -> Vec<PathEntry> {
        let WholeGraph { graph, lengths, .. } = self.whole;
        let segments = self.segments.iter().copied();
        let mut taken: HashSet<Vec<u8>> =
            segments.clone().map(|segment| graph.name(segment)).collect();
        let unlistable: HashSet<Segment> =
            segments.filter(|&segment| ends_listed_step(&graph.name(segment))).collect();
        let entry = |(number, subpath): (usize, &Subpath)| {
            let range = match (subpath.start.known(), subpath.end(lengths).known()) {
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
        paths.iter().enumerate().map(entry).collect()
    }

    /// The one name that was asked for, or else the header's sample that is the reference.
    fn sample(&self) -> Option<Vec<u8>> {
        let WholeGraph { path_index, selection, reference, .. } = self.whole;
        let is_reference = |sample: &&Vec<u8>| {
            reference.names().any(|name| PathName::parse(name).answers_to(sample))
        };
        let samples = &path_index.reference_samples;
        match (&selection.names[..], &selection.prefixes[..]) {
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
        let firsts = paths.iter().filter(|subpath| unspelled.remove(&subpath.steps));
        let mut entries =
            firsts.filter_map(|subpath| Some(self.whole.path_index.entry(subpath.path?)));
        entries.any(|entry| !self.whole.reference.has_haplotype(entry.name.haplotype()))
    }

    /// The rGFA sequences as the excerpt has them. Whether a range counts from 1 is told by the length
    /// of a whole sequence, so a part of one gets its start in a form that always counts from 0.
    fn stable(&self) -> (Stable, HashMap<Vec<u8>, Vec<u8>>) {
        let WholeGraph { path_index, lengths, .. } = self.whole;
        let (mut stable, mut renamed) = (Stable::new(), HashMap::new());
        for (written, all) in &path_index.stable {
            let some = all.iter().copied().filter(|at| self.contains(at.segment)).collect_vec();
            if some.is_empty() {
                continue;
            }
            let place = |segments: &[_]| path_index.stable_place(written, segments.iter(), lengths);
            let (name, Bases(start)) = place(all);
            if place(&some).1 != Bases(start) {
                renamed.insert(written.clone(), [name, format!("[{start}]").into()].concat());
            }
            stable.entry(renamed.get(written).unwrap_or(written).clone()).or_default().extend(some);
        }
        let mut by_tag = renamed.clone();
        for (tag, name) in &path_index.renamed_stable {
            by_tag.insert(tag.clone(), renamed.get(name).unwrap_or(name).clone());
        }
        (stable, by_tag)
    }
}

/// Whether a step of a `P` line would end within this name, as within `a+,b`.
fn ends_listed_step(name: &[u8]) -> bool {
    name.windows(2).any(|pair| matches!(pair, [b'+' | b'-', b',' | b' ']))
}
