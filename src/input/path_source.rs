//! What a format offers of its paths: their steps, in chunks or whole.

use std::any::Any;

use super::bytes::{Content, StoredFile};
use super::error::Failure;
use crate::graph::paths::{Junction, PathIndex, Subpath};
use crate::graph::{Graph, Lengths, Side};
use crate::support::Context;

/// What a later reading goes by.
#[derive(Clone, Copy)]
pub struct Reading<'a> {
    /// There is none for a pipe that nothing comes back to.
    pub file: Option<&'a StoredFile>,
    pub graph: &'a Graph,
    pub lengths: &'a Lengths,
    pub path_index: &'a PathIndex,
    pub context: Context<'a>,
}

impl<'a> Reading<'a> {
    pub(super) fn stored_file(self) -> &'a StoredFile {
        self.file.expect("a pipe is stored if the plan comes back to it")
    }

    /// Goes through the file again.
    pub fn read<T>(self, work: impl FnOnce(Content) -> Result<T, Failure>) -> Result<T, Failure> {
        Content::read(self.stored_file(), self.context.observer, work)
    }

    pub fn check_unchanged(self) -> Result<(), Failure> {
        self.file.map_or(Ok(()), StoredFile::check_unchanged)
    }
}

/// A path is known by its place in the [`PathIndex`].
///
/// Nothing here notices a file that has changed. After a pass, [`Reading::check_unchanged`] does.
pub trait PathSource: Any + Send + Sync {
    /// Any path can be opened at any time, on any thread, and several at once.
    fn steps<'a>(&'a self, reading: Reading<'a>, path: u32) -> Box<dyn StepReader + 'a>;

    /// The whole path with its junctions, as if it started at 0. None if a step is no segment.
    fn whole(&self, reading: Reading, path: u32) -> Result<Option<Subpath>, Failure> {
        self.steps(reading, path).read_to_end()
    }

    /// Whether the whole path may have overlaps of its own. It is told without reading the steps.
    fn may_list_overlaps(&self, _: Reading, _path: u32) -> Result<bool, Failure> {
        Ok(false)
    }

    /// By how many bytes reading the path advances the observer.
    fn size(&self, path: u32) -> u64;
}

pub trait StepReader {
    /// Replaces the chunk's steps with the next ones: about an eighth of the context's `chunk_bytes`
    /// of text. It may be empty with `More`, and may hold steps with `End` or `Broken`.
    fn read(&mut self, chunk: &mut StepChunk) -> Result<ChunkEnd, Failure>;

    /// With no distance for any jump. None if the path is broken or empty.
    fn read_to_end(&mut self) -> Result<Option<Subpath>, Failure> {
        let (mut chunk, mut whole) = (StepChunk::default(), Subpath::default());
        loop {
            let chunk_end = self.read(&mut chunk)?;
            let jump = |at| (whole.steps.len() + at, Junction::Jump(0));
            whole.junctions.extend(chunk.jumps.iter().map(jump));
            whole.steps.extend_from_slice(&chunk.steps);
            match chunk_end {
                ChunkEnd::More => {}
                ChunkEnd::End { is_circular } if !whole.steps.is_empty() => {
                    return Ok(Some(Subpath { is_circular, ..whole }));
                }
                _ => return Ok(None),
            }
        }
    }
}

#[derive(Default)]
pub struct StepChunk {
    pub steps: Vec<Side>,
    /// The indices of the steps that come after a jump.
    pub jumps: Vec<usize>,
    /// What the steps are read from. It is kept here so that an open reader is tiny.
    pub(super) buffer: Vec<u8>,
}

impl StepChunk {
    pub(super) fn clear(&mut self) {
        self.steps.clear();
        self.jumps.clear();
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChunkEnd {
    More,
    /// The chunk has the last steps.
    End {
        is_circular: bool,
    },
    /// A step is no segment. The chunk has the steps before it.
    Broken,
}

/// The source of a format whose path index is always empty.
pub struct NoPaths;

impl PathSource for NoPaths {
    fn steps<'a>(&'a self, _: Reading<'a>, path: u32) -> Box<dyn StepReader + 'a> {
        unreachable!("there is no path {path}")
    }

    fn size(&self, path: u32) -> u64 {
        unreachable!("there is no path {path}")
    }
}
