//! Chooses the reference and reads it.

use hashbrown::{HashMap, HashSet};
use itertools::Itertools;

use super::{Error, Pangenome, Reason};
use crate::graph::paths::{Choice, PathName, Reference, StableSegment, Subpath};
use crate::graph::{Bases, Components};
use crate::input::{Failure, Notice, NoticeKind, Problem};
use crate::support::{Context, counted};

impl Pangenome {
    pub(super) fn read_reference(&mut self, context: Context) -> Result<Reference, Error> {
        if let Some(reference) = self.try_reference(context)? {
            return Ok(reference);
        }
        // A chosen path has a step that is no segment, so the choice is made again among the others.
        self.mark_broken(context)?;
        let reference = self.try_reference(context)?;
        reference.ok_or_else(|| Failure::from(Problem::Changed).in_file(&self.name).into())
    }

    /// Gives none if a path that it needs is broken.
    fn try_reference(&mut self, context: Context) -> Result<Option<Reference>, Error> {
        let mut choice = self
            .selection
            .choose(&self.path_index)
            .map_err(|error| self.refuse(Reason::Reference(error.asked().to_vec()), error))?;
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
        let equal_paths = self.paths_that_spell(&tagged, context)?;
        let haplotypes = self.reference_haplotypes(&choice.paths, &tagged, &equal_paths);
        subpaths.extend(tagged);
        let mut reference = Reference::new(subpaths, haplotypes, choice.origin);
        let is_twin = |path: &u32| {
            reference.has_haplotype(self.path_index.entry(*path).name.haplotype())
                && choice.paths.binary_search(path).is_err()
        };
        reference.twins = equal_paths.into_iter().filter(is_twin).sorted_unstable().collect();
        let overlapping =
            reference.overlapping(&self.lengths).into_iter().map(|subpath| &subpath.name);
        self.note(Notice::of_names(NoticeKind::OverlappingSubpath, overlapping));
        let auxiliary = self.path_index.kept().filter(|(_, path)| path.is_auxiliary);
        self.note_paths(
            NoticeKind::AuxiliaryPath,
            &Vec::from_iter(auxiliary.map(|(path, _)| path)),
        );
        Ok(Some(reference))
    }

    /// The haplotypes that a reference of these paths and rGFA sequences is made of. The equal paths spell
    /// those sequences.
    fn reference_haplotypes(
        &self,
        paths: &[u32],
        tagged: &[Subpath],
        equal_paths: &HashSet<u32>,
    ) -> Vec<(Vec<u8>, u64)> {
        let haplotype = |&path: &u32| self.path_index.entry(path).name.haplotype();
        let all = self.path_index.haplotypes();

        // A haplotype that has other paths too merely equals the reference there, and is a sample's.
        let mut found: HashSet<_> = equal_paths.iter().map(haplotype).collect();
        for (_, other) in all.clone().filter(|(path, _)| !equal_paths.contains(path)) {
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
        found.into_iter().map(|(sample, number)| (sample.to_vec(), number)).collect()
    }

    /// In each component that the subpaths do not visit, the paths that are named as its first is.
    fn stand_ins(&self, choice: &Choice, subpaths: &[Subpath]) -> Vec<u32> {
        let all = self.path_index.haplotypes();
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
        let mut all: Vec<u32> = self.path_index.haplotypes().map(|(path, _)| path).collect();
        all.retain(|&path| {
            is_wanted(&path)
                || name(path).fragment().is_some() && fragmented.contains(name(path).sequence())
        });

        let read = self.read_whole(&all, context, |path, subpath| {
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
}
