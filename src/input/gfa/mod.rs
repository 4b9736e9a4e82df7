//! GFA 1, rGFA and GFA 2.
//!
//! The first reading takes the graph, and notes the lengths and where each path lies. Later work
//! goes straight to those bytes. An archive has no such way in, so its paths are put aside as they pass.

mod graph;
mod headings;
mod measures;
#[cfg(target_arch = "x86_64")]
mod numbered_steps;
mod path_line;
mod paths;
mod record;
mod steps;
mod texts;

use std::ops::Range;
use std::sync::Mutex;

pub use self::graph::read;
use self::path_line::{Jumps, Notation};
use super::error::Failure;
use super::format::{Format, Reading, Texts};
use super::path_source::PathSource;
use crate::graph::{Segment, Sequences, Side};
use crate::support::{Spill, locked};

/// What the first reading leaves for the later ones.
struct Gfa {
    is_gfa1: bool,
    /// For each path of the path index.
    places: Vec<PathPlace>,
    kept_lines: Spill,
    jumps: Jumps,
    sequences: Mutex<Option<Sequences>>,
}

#[derive(Clone)]
struct PathPlace {
    /// Without its line end.
    line: Range<u64>,
    /// Where its first step starts.
    steps: u64,
    /// That step, if it is of a segment.
    first: Option<Side>,
    notation: Notation,
    /// Where a copy of the line is, among those that were put aside.
    kept: Option<u64>,
}

impl PathPlace {
    /// From its first step to the end of its line.
    fn span(&self) -> Range<u64> {
        self.steps..self.line.end
    }
}

impl Format for Gfa {
    fn paths(&self) -> &dyn PathSource {
        self
    }

    fn texts(&self, reading: Reading, segments: &[Segment]) -> Result<Texts, Failure> {
        texts::read(self.is_gfa1, reading, segments)
    }

    fn sequences(&self, _: Reading) -> Result<Sequences, Failure> {
        Ok(locked(&self.sequences).take().expect("the sequences were planned for, once"))
    }
}
