//! Follows the reference through any number of pictures, in one pass.

use fixedbitset::FixedBitSet;

use super::{Outline, Source};
use crate::graph::paths::{Junction, Reference};
use crate::graph::{Bases, Side};

pub fn add_reference(outlines: &mut [Outline], reference: &Reference, source: Source) {
    let mut is_drawn = FixedBitSet::with_capacity(2 * source.adjacency.segment_count());
    let mut drawn_in: Vec<(Side, u32)> = Vec::new();
    for (number, outline) in (0..).zip(&*outlines) {
        drawn_in.extend(outline.sides().map(|side| (side, number)));
    }
    drawn_in.sort_unstable();
    drawn_in.iter().for_each(|(side, _)| is_drawn.insert(side.index()));
    let pictures_of = |side: Side| {
        let from_here = &drawn_in[drawn_in.partition_point(|&(other, _)| other < side)..];
        from_here.iter().take_while(move |&&(other, _)| other == side).map(|&(_, number)| number)
    };

    let mut pictures = Vec::new();
    for (number, subpath) in reference.subpaths.iter().enumerate() {
        let mut take = |step: Side, next: Side, at: Bases| {
            pictures.extend(pictures_of(step).chain(pictures_of(next.opposite())));
            pictures.sort_unstable();
            pictures.dedup();
            for picture in pictures.drain(..) {
                outlines[picture as usize].add_reference_step([step, next], number, at);
            }
        };
        let nexts = subpath.steps.iter().zip(subpath.places(source.lengths)).enumerate().skip(1);
        for (&step, (index, (&next, [at, _]))) in subpath.steps.iter().zip(nexts) {
            if (is_drawn.contains(step.index()) || is_drawn.contains(next.opposite().index()))
                && !matches!(subpath.junction(index), Some(Junction::Jump(_)))
            {
                take(step, next, at);
            }
        }
        if let Some((&last, &first)) = subpath.steps.last().zip(subpath.steps.first())
            && subpath.is_circular
            && source.adjacency.has_link(last, first.opposite())
        {
            take(last, first, subpath.start);
        }
    }
}
