//! The paths' stretches among some segments.

use fixedbitset::FixedBitSet;
use rayon::prelude::*;

use super::Gfa;
use crate::graph::{Segment, Side};
use crate::input::error::Failure;
use crate::input::format::{Cut, CutPath, Format, Reading};
use crate::input::path_source::PathSource;

pub fn cut(
    gfa: &Gfa,
    reading: Reading,
    paths: &[u32],
    segments: &[Segment],
) -> Result<Cut, Failure> {
    let (mut members, lengths) =
        (FixedBitSet::with_capacity(reading.graph.segment_count()), reading.lengths);
    segments.iter().for_each(|segment| members.insert(segment.index()));
    let is_member = |step: Side| members.contains(step.segment().index());
    let cut_path = |&path: &u32| {
        Ok(gfa.whole(reading, path)?.map(|whole| {
            let ends = [whole.steps[0], whole.steps[whole.steps.len() - 1]];
            CutPath {
                path,
                length: whole.end(lengths),
                subpaths: whole.stretches(lengths, is_member, |_, _| true),
                wraps: whole.is_circular && ends.into_iter().all(is_member),
            }
        }))
    };
    let all: Vec<_> = paths.par_iter().map(cut_path).collect::<Result<_, Failure>>()?;
    let broken = paths.iter().zip(&all).filter(|(_, cut)| cut.is_none());
    let broken = broken.map(|(&path, _)| path).collect();
    let paths = all.into_iter().flatten().collect();
    Ok(Cut { texts: gfa.texts(reading, segments)?, paths, broken })
}
