//! GFA 1, rGFA and GFA 2.
//!
//! The first reading takes the graph, and notes the lengths and where each path lies. Later work
//! goes straight to those bytes. An archive has no such way in, so the lines that may be the reference
//! are put aside as they pass, and it is inflated only once more.

mod convoys;
mod crossings;
mod cut;
mod graph;
mod headings;
mod measures;
#[cfg(target_arch = "x86_64")]
mod numbered_steps;
mod path_line;
mod record;
mod steps;
mod stretch;

use std::ops::Range;
use std::sync::Mutex;

use rayon::prelude::*;

pub use self::graph::read;
use self::path_line::{Jumps, Notation};
use self::record::Record;
use super::bytes::Wanted;
use super::error::Failure;
use super::format::{Cut, Faults, Format, PathVisitor, Reading, Route};
use super::text::{Need, Scan};
use crate::graph::paths::Subpath;
use crate::graph::{Segment, Sequences, Side};
use crate::haplotypes::{Calls, Walks};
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

impl Gfa {
    /// The path whose line starts here.
    fn path_at(&self, start: u64) -> Option<u32> {
        self.places.binary_search_by_key(&start, |place| place.line.start).ok().map(|at| at as u32)
    }

    fn parse_path(&self, line: &[u8], reading: Reading) -> Option<Subpath> {
        let Ok(Record::Path(path)) = Record::parse(line, self.is_gfa1) else { return None };
        path.parse(reading.graph.index(), reading.lengths, &self.jumps)
    }
}

impl Format for Gfa {
    fn paths(&self, reading: Reading, paths: &[u32], visit: PathVisitor) -> Result<(), Failure> {
        let place = |path: u32| &self.places[path as usize];
        paths.par_iter().try_for_each(|&path| {
            let PathPlace { line, kept: Some(start), .. } = place(path) else { return Ok(()) };
            let mut text = vec![0; (line.end - line.start) as usize];
            self.kept_lines
                .get(*start, &mut text)
                .map(|()| visit(path, self.parse_path(&text, reading)))
        })?;
        let others = paths.iter().map(|&path| place(path)).filter(|place| place.kept.is_none());
        let spans: Vec<_> = others.map(|place| place.line.start..place.line.end + 1).collect();
        if spans.is_empty() {
            return Ok(());
        }
        let scan =
            Scan { wanted: Wanted::Spans(&spans), ..Scan::all(&|_| Need::Whole, reading.context) };
        reading.read(|content| {
            scan.run(content.body, |(), lines| {
                let extent = lines.extent;
                for line in lines {
                    let start = extent.of(line).start;
                    if spans.binary_search_by_key(&start, |span| span.start).is_ok() {
                        let path = self.path_at(start).expect("a span is a path's line");
                        visit(path, self.parse_path(line.text(), reading));
                    }
                }
                Ok(())
            })
        })?;
        Ok(())
    }

    fn crossings(
        &self,
        reading: Reading,
        route: Route,
        walks: &Walks,
        calls: Option<&dyn Calls>,
    ) -> Result<Faults, Failure> {
        crossings::follow(&self.places, reading, route, walks, calls)
    }

    fn cut(&self, reading: Reading, route: Route, segments: &[Segment]) -> Result<Cut, Failure> {
        cut::cut(self, reading, route.paths, segments)
    }

    fn sequences(&self, _: Reading) -> Result<Sequences, Failure> {
        Ok(locked(&self.sequences).take().expect("the sequences were planned for, once"))
    }
}
