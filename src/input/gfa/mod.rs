//! GFA 1, rGFA and GFA 2.
//!
//! The first reading takes the graph, and notes the lengths and where each path lies. Later work
//! goes straight to those bytes. An archive or a pipe has no such way in, so its paths are packed and
//! put aside as they pass.

mod grammar;
mod graph;
mod measures;
#[cfg(target_arch = "x86_64")]
mod numbered_steps;
mod packed;
mod path_notes;
mod paths;
mod record;
mod steps;
mod texts;

use std::collections::BTreeMap;
use std::sync::Mutex;

pub use self::graph::read;
use self::measures::Measures;
use self::path_notes::PathNotes;
use self::paths::GfaPaths;
use super::error::Failure;
use super::format::{InputFormat, Texts};
use super::notice::NoticeKind;
use super::path_source::{PathSource, Reading};
use crate::graph::{Segment, Sequences};
use crate::support::locked;

/// What the first reading keeps of one chunk, beside its segments and links.
#[derive(Default)]
struct GfaNotes {
    has_header: bool,
    /// For each kind of line that is not read, the first one's number and how many there are.
    skipped: BTreeMap<NoticeKind, (u64, u64)>,
    /// These two stay empty with no plan.
    measures: Measures,
    paths: PathNotes,
}

/// What the first reading leaves for the later ones.
struct Gfa {
    is_gfa1: bool,
    paths: GfaPaths,
    sequences: Mutex<Option<Sequences>>,
}

impl InputFormat for Gfa {
    fn paths(&self) -> &dyn PathSource {
        &self.paths
    }

    fn texts(&self, reading: Reading, segments: &[Segment]) -> Result<Texts, Failure> {
        texts::read(self.is_gfa1, reading, segments)
    }

    fn sequences(&self, _: Reading) -> Result<Sequences, Failure> {
        Ok(locked(&self.sequences).take().expect("the sequences were planned for, once"))
    }
}
