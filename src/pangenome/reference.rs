//! Chooses the reference and reads it.

use std::sync::Mutex;

use hashbrown::{HashMap, HashSet};

use super::{Error, Pangenome};
use crate::graph::{Bases, Components};
use crate::input::{Notice, Oddity};
use crate::paths::{Choice, Piece, Reference, StableSegment};
use crate::support::{Context, counted, locked, unlocked};

impl Pangenome {
    pub(super) fn read_reference(&mut self, context: Context) -> Result<Reference, Error> {
        if let Some(reference) = self.try_reference(context)? {
            return Ok(reference);
        }
        // A chosen path has a step that is no segment, so the choice is made again among the others.
        let all: Vec<u32> =
            self.selection.haplotypes(&self.catalogue).map(|(path, _)| path).collect();
        for (path, _) in self.read_paths(&all, context, |_, piece| piece.is_none().then_some(()))? {
            self.catalogue.paths[path as usize].first = None;
        }
        let changed = || self.refuse("the file changed while it was being read");
        self.try_reference(context)?.ok_or_else(changed)
    }

    /// Gives none if a path that it needs is broken.
    fn try_reference(&self, context: Context) -> Result<Option<Reference>, Error> {
        let mut choice =
            self.selection.choose(&self.catalogue).map_err(|error| self.refuse(error))?;
        let Some(mut pieces) = self.read_pieces(&choice.paths, context)? else { return Ok(None) };
        let stand_ins =
            if choice.takes_stand_ins { self.stand_ins(&choice, &pieces) } else { Vec::new() };
        if !stand_ins.is_empty() {
            let Some(more) = self.read_pieces(&stand_ins, context)? else { return Ok(None) };
            pieces.extend(more);
            let count = counted(stand_ins.len() as u64, "other path");
            choice.origin += &format!("; {count} where that does not go");
        }
        let is_misfit = |piece: &Piece| {
            let stated = self.catalogue.heading(piece.path?).name.stated_length()?;
            let length = piece.length(&self.lengths).known()?;
            piece.path.filter(|_| length < stated[0] || length > stated[1])
        };
        self.note_paths(
            Oddity::WrongRange,
            &pieces.iter().filter_map(is_misfit).collect::<Vec<_>>(),
        );

        if choice.is_rank_zero || !choice.sequences.is_empty() {
            let is_chosen = |name: &[u8], at: &StableSegment| choice.takes_stable(name, at);
            pieces.extend(self.catalogue.stable_pieces(is_chosen, &self.graph, &self.lengths));
        }
        let reference = Reference::new(pieces, stand_ins, choice.origin);
        let overlapping = reference.overlapping(&self.lengths).into_iter().map(|piece| &piece.name);
        self.note(Notice::of_names(Oddity::OverlappingPiece, overlapping));
        Ok(Some(reference))
    }

    /// In each component that the pieces do not visit, the paths that are named as its first is.
    fn stand_ins(&self, choice: &Choice, pieces: &[Piece]) -> Vec<u32> {
        let all = self.selection.haplotypes(&self.catalogue);
        if all.clone().count() == choice.paths.len() {
            return Vec::new();
        }
        let components = Components::new(&self.graph);
        let runs = pieces.iter().flat_map(Piece::runs);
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

    /// These paths with their names and starts. What a fourth field means depends on the other pieces
    /// of its contig, so those are measured too.
    fn read_pieces(&self, paths: &[u32], context: Context) -> Result<Option<Vec<Piece>>, Error> {
        let name = |path: u32| &self.catalogue.heading(path).name;
        let is_wanted = |path: &u32| paths.binary_search(path).is_ok();
        let fragmented = paths.iter().filter(|&&path| name(path).fragment().is_some());
        let fragmented: HashSet<&[u8]> = fragmented.map(|&path| name(path).sequence()).collect();
        let mut all: Vec<u32> =
            self.selection.haplotypes(&self.catalogue).map(|(path, _)| path).collect();
        all.retain(|&path| {
            is_wanted(&path)
                || name(path).fragment().is_some() && fragmented.contains(name(path).sequence())
        });

        let read = self.read_paths(&all, context, |path, piece| {
            let length = |piece: &Piece| match name(path).needs_length() {
                true => piece.length(&self.lengths),
                false => Bases::UNKNOWN,
            };
            piece.map(|piece| (length(&piece), is_wanted(&path).then_some(piece)))
        })?;
        if read.len() < all.len() {
            return Ok(None);
        }
        let lengths: Vec<_> = read.iter().map(|&(path, (length, _))| (path, length)).collect();
        let placed = read.into_iter().zip(self.catalogue.places(&lengths));
        let pieces = placed.filter_map(|((path, (_, piece)), (name, start))| {
            Some(Piece { name: name.to_vec(), start, path: Some(path), ..piece? })
        });
        Ok(Some(pieces.collect()))
    }

    /// Warns if the path on a last line with no line end is shorter than it says.
    pub(super) fn check_last_path(&self, path: Option<u32>, context: Context) -> Result<(), Error> {
        let stated = |path: u32| Some((path, self.catalogue.heading(path).name.stated_length()?));
        let Some((path, [least, _])) = path.and_then(stated) else { return Ok(()) };
        let is_short =
            |_, piece: Option<Piece>| (piece?.length(&self.lengths) < Bases(least)).then_some(());
        if !self.read_paths(&[path], context, is_short)?.is_empty() {
            self.note_paths(Oddity::CutPath, &[path]);
        }
        Ok(())
    }

    /// What `keep` makes of each path, in the order of the file. A broken one is `None` to it.
    fn read_paths<T: Send>(
        &self,
        paths: &[u32],
        context: Context,
        keep: impl Fn(u32, Option<Piece>) -> Option<T> + Sync,
    ) -> Result<Vec<(u32, T)>, Error> {
        let kept = Mutex::new(Vec::new());
        let visit = |path, piece| {
            if let Some(made) = keep(path, piece) {
                locked(&kept).push((path, made));
            }
        };
        self.revisit(context, |format, reading| format.paths(reading, paths, &visit))?;
        let mut kept = unlocked(kept);
        kept.sort_unstable_by_key(|&(path, _)| path);
        Ok(kept)
    }
}
