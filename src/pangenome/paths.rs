//! Settles which paths count, and answers the questions that need some of them read whole.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashMap, HashSet};
use rayon::prelude::*;

use super::{Error, Pangenome};
use crate::graph::Bases;
use crate::graph::paths::Subpath;
use crate::input::{Notice, NoticeKind};
use crate::support::Context;

impl Pangenome {
    /// Gives each path its name and its haplotype, and marks those that are none.
    pub(super) fn settle_paths(&mut self, context: Context) -> Result<(), Error> {
        let unused = self.path_index.rename(&self.selection.new_names);
        self.note(Notice::of_names(NoticeKind::UnusedNewName, unused.into_iter()));
        self.selection.interpret_names(&mut self.path_index);
        self.mark_duplicates(context)
    }

    /// Finds the paths with the name, the start and the steps of an earlier one. Only those that share
    /// their name and their first segment are read.
    fn mark_duplicates(&mut self, context: Context) -> Result<(), Error> {
        let mut alike: HashMap<_, Vec<u32>> = HashMap::new();
        for (path, entry) in self.path_index.kept() {
            alike.entry((entry.sequence(), entry.first)).or_default().push(path);
        }
        let mut candidates =
            Vec::from_iter(alike.into_values().filter(|paths| paths.len() > 1).flatten());
        candidates.sort_unstable();

        let hasher = DefaultHashBuilder::default();
        let keys = self.read_whole(&candidates, context, |path, subpath| {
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

    /// Reads all paths, to find those with a step that is no segment.
    pub(super) fn mark_broken(&mut self, context: Context) -> Result<(), Error> {
        let all: Vec<u32> = self.path_index.kept().map(|(path, _)| path).collect();
        for (path, _) in
            self.read_whole(&all, context, |_, subpath| subpath.is_none().then_some(()))?
        {
            self.path_index.paths[path as usize].first = None;
        }
        Ok(())
    }

    /// For each of these rGFA sequences, the first path with exactly its steps. A sequence that has
    /// a path of its own name needs no other.
    pub(super) fn paths_that_spell(
        &self,
        tagged: &[Subpath],
        context: Context,
    ) -> Result<HashSet<u32>, Error> {
        if tagged.is_empty() {
            return Ok(HashSet::new());
        }
        let all = self.path_index.haplotypes();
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
            let equal = self.read_whole(&paths, context, |path, subpath| {
                (subpath?.steps == *sought[&first_of(path)]).then_some(())
            })?;
            let equal = equal.into_iter().map(|(path, ())| path);
            found.extend(equal.filter(|&path| sought.remove(&first_of(path)).is_some()));
        }
        Ok(found)
    }

    /// Warns if the path on a last line with no line end is shorter than it says.
    pub(super) fn check_last_path(&self, path: Option<u32>, context: Context) -> Result<(), Error> {
        let stated = |path: u32| Some((path, self.path_index.entry(path).name.stated_length()?));
        let Some((path, [least, _])) = path.and_then(stated) else { return Ok(()) };
        let is_short = |_, subpath: Option<Subpath>| {
            (subpath?.length(&self.lengths) < Bases(least)).then_some(())
        };
        if !self.read_whole(&[path], context, is_short)?.is_empty() {
            self.note_paths(NoticeKind::CutPath, &[path]);
        }
        Ok(())
    }

    /// What `keep` makes of each path, in the order of the file. A broken one is `None` to it.
    pub(super) fn read_whole<T: Send>(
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
