//! Settles which paths count, chooses the reference among them, and reads it.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashMap, HashSet};
use rayon::prelude::*;

use super::{Error, Pangenome};
use crate::graph::paths::{Choice, PathName, Reference, StableSegment, Subpath};
use crate::graph::{Bases, Components};
use crate::input::{Notice, NoticeKind};
use crate::support::{Context, counted};

impl Pangenome {
    pub(super) fn read_reference(&mut self, context: Context) -> Result<Reference, Error> {
        let unused = self.path_index.rename(&self.selection.new_names);
        self.note(Notice::of_names(NoticeKind::UnusedNewName, unused.into_iter()));
        self.path_index.interpret_names(&self.selection);
        self.mark_duplicates(context)?;
        if let Some(reference) = self.try_reference(context)? {
            return Ok(reference);
        }
        // A chosen path has a step that is no segment, so the choice is made again among the others.
        let all: Vec<u32> = self.selection.paths(&self.path_index).map(|(path, _)| path).collect();
        for (path, _) in
            self.read_paths(&all, context, |_, subpath| subpath.is_none().then_some(()))?
        {
            self.path_index.paths[path as usize].first = None;
        }
        let reference = self.try_reference(context)?;
        reference.ok_or_else(|| self.refuse("the file changed while it was being read"))
    }

    /// Finds the paths with the name, the start and the steps of an earlier one. Only those that share
    /// their name and their first segment are read.
    fn mark_duplicates(&mut self, context: Context) -> Result<(), Error> {
        let mut alike: HashMap<_, Vec<u32>> = HashMap::new();
        for (path, entry) in self.selection.paths(&self.path_index) {
            alike.entry((entry.sequence(), entry.first)).or_default().push(path);
        }
        let mut candidates =
            Vec::from_iter(alike.into_values().filter(|paths| paths.len() > 1).flatten());
        candidates.sort_unstable();

        let hasher = DefaultHashBuilder::default();
        let keys = self.read_paths(&candidates, context, |path, subpath| {
            let (entry, subpath) = (self.path_index.entry(path), subpath?);
            let start = entry.start(subpath.length(&self.lengths));
            Some((entry.sequence().to_vec(), start, hasher.hash_one(&subpath.steps)))
        })?;
        let mut originals: HashMap<_, Vec<(u32, Option<u64>)>> = HashMap::new();
        for (path, key) in keys {
            // Two fourth fields that differ may only count the pieces, whose starts then say nothing.
            let entry = &mut self.path_index.paths[path as usize];
            let fragment = entry.name.fragment();
            let earlier = originals.entry(key).or_default();
            let agrees = |other: Option<u64>| other.zip(fragment).is_none_or(|(a, b)| a == b);
            match earlier.iter().find(|&&(_, other)| agrees(other)) {
                Some(&(original, _)) => entry.duplicate_of = Some(original),
                None => earlier.push((path, fragment)),
            }
        }
        Ok(())
    }

    /// Gives none if a path that it needs is broken.
    fn try_reference(&mut self, context: Context) -> Result<Option<Reference>, Error> {
        let mut choice =
            self.selection.choose(&self.path_index).map_err(|error| self.refuse(error))?;
        self.path_index.admit_reference(&choice.paths);
        let Some(mut subpaths) = self.read_subpaths(&choice.paths, context)? else {
            return Ok(None);
        };
        let stand_ins =
            if choice.takes_stand_ins { self.stand_ins(&choice, &subpaths) } else { Vec::new() };
        if !stand_ins.is_empty() {
            let Some(more) = self.read_subpaths(&stand_ins, context)? else { return Ok(None) };
            subpaths.extend(more);
            let count = counted(stand_ins.len() as u64, "other path");
            choice.origin += &format!("; {count} where that does not go");
        }
        let is_misfit = |subpath: &Subpath| {
            let stated = self.path_index.entry(subpath.path?).name.stated_length()?;
            let length = subpath.length(&self.lengths).known()?;
            subpath.path.filter(|_| length < stated[0] || length > stated[1])
        };
        self.note_paths(
            NoticeKind::WrongRange,
            &subpaths.iter().filter_map(is_misfit).collect::<Vec<_>>(),
        );

        let mut tagged = Vec::new();
        if choice.is_rank_zero || !choice.sequences.is_empty() {
            let is_chosen = |name: &[u8], at: &StableSegment| choice.takes_stable(name, at);
            tagged = self.path_index.stable_subpaths(is_chosen, &self.graph, &self.lengths);
        }
        let haplotypes = self.reference_haplotypes(&choice.paths, &tagged, context)?;
        subpaths.extend(tagged);
        let reference = Reference::new(subpaths, haplotypes, choice.origin);
        let overlapping =
            reference.overlapping(&self.lengths).into_iter().map(|subpath| &subpath.name);
        self.note(Notice::of_names(NoticeKind::OverlappingPiece, overlapping));
        let auxiliary =
            self.selection.paths(&self.path_index).filter(|(_, path)| path.is_auxiliary);
        self.note_paths(
            NoticeKind::AuxiliaryPath,
            &Vec::from_iter(auxiliary.map(|(path, _)| path)),
        );
        Ok(Some(reference))
    }

    /// The haplotypes that a reference of these paths and rGFA sequences is made of.
    fn reference_haplotypes(
        &self,
        paths: &[u32],
        tagged: &[Subpath],
        context: Context,
    ) -> Result<Vec<(Vec<u8>, u64)>, Error> {
        let haplotype = |&path: &u32| self.path_index.entry(path).name.haplotype();
        let all = self.selection.haplotypes(&self.path_index);

        // A haplotype that has other paths too merely equals the reference there, and is a sample's.
        let spellers = self.paths_that_spell(tagged, context)?;
        let mut found: HashSet<_> = spellers.iter().map(haplotype).collect();
        for (_, other) in all.clone().filter(|(path, _)| !spellers.contains(path)) {
            found.remove(&other.name.haplotype());
        }
        found.extend(paths.iter().map(haplotype));
        found.extend(tagged.iter().map(|subpath| {
            let (sample, number, _) = PathName::split(&subpath.name);
            (sample, number)
        }));
        // vg gives no column to any haplotype of a reference's sample.
        if self.selection.follows_vg {
            let samples: HashSet<&[u8]> = found.iter().map(|&(sample, _)| sample).collect();
            let others = all.map(|(_, path)| path.name.haplotype());
            found.extend(others.filter(|(sample, _)| samples.contains(sample)));
        }
        Ok(found.into_iter().map(|(sample, number)| (sample.to_vec(), number)).collect())
    }

    /// For each of these rGFA sequences, the first path with exactly its steps. A sequence that has
    /// a path of its own name needs no other.
    fn paths_that_spell(
        &self,
        tagged: &[Subpath],
        context: Context,
    ) -> Result<HashSet<u32>, Error> {
        if tagged.is_empty() {
            return Ok(HashSet::new());
        }
        let all = self.selection.haplotypes(&self.path_index);
        let names: HashSet<&[u8]> = all.clone().map(|(_, path)| path.sequence()).collect();
        let unnamed = tagged.iter().filter(|subpath| !names.contains(&subpath.name[..]));
        let mut sought: HashMap<_, _> =
            unnamed.map(|subpath| (Some(subpath.steps[0].segment()), &subpath.steps)).collect();

        // All haplotypes may start where a sequence does, and its path is nearly always the first.
        let first_of = |path: u32| self.path_index.entry(path).first;
        let mut seen = HashSet::new();
        let (firsts, others): (Vec<u32>, _) =
            all.map(|(path, _)| path).partition(|&path| seen.insert(first_of(path)));
        let mut found = HashSet::new();
        for mut paths in [firsts, others] {
            paths.retain(|&path| sought.contains_key(&first_of(path)));
            let equal = self.read_paths(&paths, context, |path, subpath| {
                (subpath?.steps == *sought[&first_of(path)]).then_some(())
            })?;
            let equal = equal.into_iter().map(|(path, ())| path);
            found.extend(equal.filter(|&path| sought.remove(&first_of(path)).is_some()));
        }
        Ok(found)
    }

    /// In each component that the subpaths do not visit, the paths that are named as its first is.
    fn stand_ins(&self, choice: &Choice, subpaths: &[Subpath]) -> Vec<u32> {
        let all = self.selection.haplotypes(&self.path_index);
        if all.clone().count() == choice.paths.len() {
            return Vec::new();
        }
        let components = Components::new(&self.graph);
        let runs = subpaths.iter().flat_map(Subpath::runs);
        let visited: HashSet<usize> = runs.map(|run| components.of(run[0].segment())).collect();
        let mut firsts = HashMap::new();
        let stand_ins = all.filter(|(_, path)| {
            let component =
                path.first.map(|first| components.of(first)).filter(|at| !visited.contains(at));
            let name = path.name.sequence();
            component.is_some_and(|component| *firsts.entry(component).or_insert(name) == name)
        });
        stand_ins.map(|(path, _)| path).collect()
    }

    /// These paths with their names and starts. What a fourth field means depends on the other subpaths
    /// of its contig, so those are measured too.
    fn read_subpaths(
        &self,
        paths: &[u32],
        context: Context,
    ) -> Result<Option<Vec<Subpath>>, Error> {
        let name = |path: u32| &self.path_index.entry(path).name;
        let is_wanted = |path: &u32| paths.binary_search(path).is_ok();
        let fragmented = paths.iter().filter(|&&path| name(path).fragment().is_some());
        let fragmented: HashSet<&[u8]> = fragmented.map(|&path| name(path).sequence()).collect();
        let mut all: Vec<u32> =
            self.selection.haplotypes(&self.path_index).map(|(path, _)| path).collect();
        all.retain(|&path| {
            is_wanted(&path)
                || name(path).fragment().is_some() && fragmented.contains(name(path).sequence())
        });

        let read = self.read_paths(&all, context, |path, subpath| {
            let length = |subpath: &Subpath| match name(path).needs_length() {
                true => subpath.length(&self.lengths),
                false => Bases::UNKNOWN,
            };
            subpath.map(|subpath| (length(&subpath), is_wanted(&path).then_some(subpath)))
        })?;
        if read.len() < all.len() {
            return Ok(None);
        }
        let lengths: Vec<_> = read.iter().map(|&(path, (length, _))| (path, length)).collect();
        let placed = read.into_iter().zip(self.path_index.places(&lengths));
        let subpaths = placed.filter_map(|((path, (_, subpath)), (name, start))| {
            Some(Subpath { name: name.to_vec(), start, path: Some(path), ..subpath? })
        });
        Ok(Some(subpaths.collect()))
    }

    /// Warns if the path on a last line with no line end is shorter than it says.
    pub(super) fn check_last_path(&self, path: Option<u32>, context: Context) -> Result<(), Error> {
        let stated = |path: u32| Some((path, self.path_index.entry(path).name.stated_length()?));
        let Some((path, [least, _])) = path.and_then(stated) else { return Ok(()) };
        let is_short = |_, subpath: Option<Subpath>| {
            (subpath?.length(&self.lengths) < Bases(least)).then_some(())
        };
        if !self.read_paths(&[path], context, is_short)?.is_empty() {
            self.note_paths(NoticeKind::CutPath, &[path]);
        }
        Ok(())
    }

    /// Whether one of these paths states an overlap where its link does not.
    pub(super) fn paths_overlap(&self, paths: &[u32], context: Context) -> Result<bool, Error> {
        if !self.lengths.overlaps.has_unstated() {
            return Ok(false);
        }
        let listing = self.revisit(context, |format, reading| {
            let lists = |&path: &u32| {
                let may_list = format.paths().may_list_overlaps(reading, path);
                may_list.map(|may_list| may_list.then_some(path)).transpose()
            };
            paths.iter().filter_map(lists).collect::<Result<Vec<u32>, _>>()
        })?;
        let overlapping =
            self.read_paths(&listing, context, |_, subpath| subpath?.has_overlaps().then_some(()))?;
        Ok(!overlapping.is_empty())
    }

    /// What `keep` makes of each path, in the order of the file. A broken one is `None` to it.
    fn read_paths<T: Send>(
        &self,
        paths: &[u32],
        context: Context,
        keep: impl Fn(u32, Option<Subpath>) -> Option<T> + Sync,
    ) -> Result<Vec<(u32, T)>, Error> {
        self.revisit(context, |format, reading| {
            let source = format.paths();
            context.observer.expect_bytes(Some(paths.iter().map(|&path| source.size(path)).sum()));
            let read = |&path: &u32| {
                let kept = source.whole(reading, path).map(|subpath| keep(path, subpath));
                kept.transpose().map(|kept| Ok((path, kept?)))
            };
            paths.par_iter().with_max_len(1).filter_map(read).collect()
        })
    }
}
