//! Ranges of vertices that no edge leaves, such as a file's chromosomes. Each is searched by itself.

use std::ops::Range;

use rayon::prelude::*;

use super::Undirected;

/// The ranges follow one another from 0. At most one starts in each `stretch` of vertices.
pub fn separate(graph: &impl Undirected, stretch: usize) -> Vec<Range<u32>> {
    let count = graph.vertex_count();
    // For each stretch: the last vertex that none of its edges passes, and one more than all reach.
    let stretches = (0..count).into_par_iter().step_by(stretch).map(|first| {
        let (mut gap, mut reach) = (first as u32, 0);
        for vertex in first as u32..count.min(first + stretch) as u32 {
            gap = if reach <= vertex { vertex } else { gap };
            graph.for_each_edge(vertex, |far, _| reach = reach.max(far + 1));
        }
        (gap, reach)
    });
    let (mut bounds, mut reach_so_far) = (vec![0], 0);
    for (gap, reach) in stretches.collect::<Vec<_>>() {
        if gap >= reach_so_far.max(1) {
            bounds.push(gap);
        }
        reach_so_far = reach.max(reach_so_far);
    }
    bounds.push(count as u32);
    bounds.windows(2).map(|pair| pair[0]..pair[1]).collect()
}
