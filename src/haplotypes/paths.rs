//! The two things that are asked of a file's paths: their crossings, and their subpaths among some segments.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::finder::CrossingFinder;
use super::{CrossedSites, GenotypeWriter, Traversals, gbz};
use crate::graph::Side;
use crate::input::gbz::{Gbz, SweepOrder};
use crate::input::{
    ChosenPaths, ChunkEnd, Failure, PathSource, PathSubpaths, Reading, StepChunk, Within,
};

/// Some paths, and where they are read from.
#[derive(Clone, Copy)]
pub struct Paths<'a> {
    pub source: &'a dyn PathSource,
    pub reading: Reading<'a>,
    pub chosen: ChosenPaths<'a>,
}

/// The paths in which something was amiss.
#[derive(Default)]
pub struct Faults {
    /// With a step that is no segment. Their crossings up to there have been counted.
    pub broken: Vec<u32>,
    pub with_missing_link: Vec<u32>,
}

/// What one thread reuses from path to path.
#[derive(Default)]
struct Scratch {
    chunk: StepChunk,
    crossed: CrossedSites,
}

impl Paths<'_> {
    /// Numbers the traversal of each crossing, and gives it to the writer. What `first` numbers comes before
    /// all those.
    pub fn find_crossings(
        self,
        first: impl FnOnce() + Send,
        traversals: &Traversals,
        writer: Option<GenotypeWriter>,
    ) -> Result<Faults, Failure> {
        let Paths { source, reading, chosen } = self;
        if let Some(gbz) = Gbz::of(source) {
            let ((), order) = rayon::join(first, || SweepOrder::new(gbz, reading, chosen));
            gbz::find_crossings(gbz, &order, traversals, writer, reading.context)?;
            return Ok(Faults::default());
        }
        first();
        self.expect_bytes();
        let next = AtomicUsize::new(0);
        let threads = (0..rayon::current_num_threads()).into_par_iter().with_max_len(1);
        let broken = threads.map(|_| {
            let (mut scratch, mut broken) = (Scratch::default(), Vec::new());
            while let Some(&path) = self.chosen.paths.get(next.fetch_add(1, Relaxed)) {
                let is_whole = self.cross(path, traversals, writer, &mut scratch)?;
                broken.extend((!is_whole).then_some(path));
            }
            Ok(broken)
        });
        let broken = broken.collect::<Result<Vec<Vec<u32>>, Failure>>()?.concat();
        let with_missing_link = self.with_missing_link(traversals)?;
        Ok(Faults { broken, with_missing_link })
    }

    fn expect_bytes(self) {
        let sizes = self.chosen.paths.iter().map(|&path| self.source.size(path));
        self.reading.context.observer.expect_bytes(Some(sizes.sum()));
    }

    /// Returns whether all steps are of segments.
    fn cross(
        self,
        path: u32,
        traversals: &Traversals,
        writer: Option<GenotypeWriter>,
        Scratch { chunk, crossed }: &mut Scratch,
    ) -> Result<bool, Failure> {
        let mut finder = CrossingFinder::new(traversals, self.chosen.adjacency);
        let mut reader = self.source.steps(self.reading, path);
        while !finder.is_done() {
            let chunk_end = reader.read(chunk)?;
            finder.take(&chunk.steps, &chunk.jumps, crossed);
            writer.inspect(|writer| writer.add(path, crossed));
            crossed.clear();
            match chunk_end {
                ChunkEnd::More => {}
                ChunkEnd::End { is_circular: true } if finder.start_second_round() => {
                    reader = self.source.steps(self.reading, path)
                }
                ChunkEnd::End { .. } => break,
                ChunkEnd::Broken => return Ok(false),
            }
        }
        finder.finish();
        Ok(true)
    }

    /// Only the first path to take a traversal is sure to have had its links checked. So if one was amiss, all
    /// are read again.
    pub(super) fn with_missing_link(self, traversals: &Traversals) -> Result<Vec<u32>, Failure> {
        if !traversals.has_missing_link.load(Relaxed) {
            return Ok(Vec::new());
        }
        let check = |&path: &u32| {
            let whole = self.source.whole(self.reading, path)?.unwrap_or_default();
            Ok(whole.has_missing_link(self.chosen.adjacency).then_some(path))
        };
        self.chosen.paths.par_iter().filter_map(|path| check(path).transpose()).collect()
    }

    /// Shows `visit` what each path does among some segments, on any thread. It may pass over a path that
    /// cannot reach them. Returns the paths that are broken.
    pub fn subpaths(
        self,
        within: Within,
        visit: impl Fn(PathSubpaths) + Sync,
    ) -> Result<Vec<u32>, Failure> {
        if let Some(gbz) = Gbz::of(self.source) {
            return gbz.subpaths(self.reading, self.chosen, within, visit).map(|()| Vec::new());
        }
        self.expect_bytes();
        let lengths = self.reading.lengths;
        let cut = |&path: &u32| {
            let Some(whole) = self.source.whole(self.reading, path)? else { return Ok(Some(path)) };
            let ends = [whole.steps[0], whole.steps[whole.steps.len() - 1]];
            // A path that leaves the segments along no link may still be in a crossing, and is followed back.
            let (mut last, mut is_away) = (None, false);
            let is_kept = |step: Side| {
                let before = std::mem::replace(&mut last, within.has(step).then_some(step));
                let has_no_link = |from| !self.chosen.adjacency.has_link(from, step.opposite());
                is_away = last.is_none() && (is_away || before.is_some_and(has_no_link));
                last.is_some() || is_away
            };
            visit(PathSubpaths {
                path,
                length: whole.end(lengths),
                subpaths: whole.stretches(lengths, is_kept, |_, _| true),
                wraps: whole.is_closed(self.chosen.adjacency)
                    && ends.into_iter().all(|step| within.has(step)),
            });
            Ok(None)
        };
        self.chosen
            .paths
            .par_iter()
            .with_max_len(1)
            .filter_map(|path| cut(path).transpose())
            .collect()
    }
}
