//! The order in which the paths of a plain file are read.
//!
//! A long path goes through more of the sites' tables than a cache holds. So those that start near one
//! another, on the same strand, form a *convoy*: each in turn is followed for one short window. They keep
//! roughly abreast, and all but the first find the tables in the cache.

use std::mem::replace;
use std::ops::Range;

use crate::graph::Side;

const MOST_PATHS: usize = 256;
/// However small the graph, a convoy may hold so many steps.
const FEW_STEPS: usize = 1 << 20;
/// How many of a convoy's windows make one of the usual size.
const SHORT_WINDOWS: usize = 8;

/// How many paths go together. Each holds its steps in the site that it is in, and all together are to
/// hold about as many as the graph has segments.
pub fn size(segments: usize, largest_site: usize) -> usize {
    (segments.max(FEW_STEPS) / largest_site.max(1)).clamp(1, MOST_PATHS)
}

/// Windows of at most `most_bytes` that hold each path's span once, and in order. The spans are in the
/// order of the file, and `first_step` takes an index into them.
pub fn windows(
    spans: &[Range<u64>],
    first_step: impl Fn(usize) -> Option<Side>,
    convoy_size: usize,
    most_bytes: usize,
) -> Vec<Range<u64>> {
    let short = most_bytes.div_ceil(SHORT_WINDOWS) as u64;
    let is_long = |span: &Range<u64>| span.end - span.start > short;
    let mut windows = Vec::new();
    spans.split(is_long).for_each(|neighbours| pack(neighbours, most_bytes as u64, &mut windows));
    let mut long: Vec<usize> = (0..spans.len()).filter(|&index| is_long(&spans[index])).collect();
    long.sort_by_key(|&index| first_step(index).map(|step| (step.sign(), step.segment())));
    for convoy in long.chunks(convoy_size) {
        let mut rests: Vec<_> = convoy.iter().map(|&index| spans[index].clone()).collect();
        while !rests.is_empty() {
            rests.retain_mut(|rest| {
                let end = rest.end.min(rest.start + short);
                windows.push(replace(&mut rest.start, end)..end);
                !rest.is_empty()
            });
        }
    }
    windows
}

/// Short paths share a window.
fn pack(mut spans: &[Range<u64>], most_bytes: u64, windows: &mut Vec<Range<u64>>) {
    while let [first, ..] = spans {
        let count = spans.partition_point(|span| span.end - first.start <= most_bytes);
        windows.push(first.start..spans[count - 1].end);
        spans = &spans[count..];
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_windows_hold_each_byte_of_a_path_once_and_in_order() {
        let random = &mut fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let (mut end, most_bytes) = (0, random.usize(1..200));
            let mut span = |_| {
                let start = end + random.u64(1..40);
                end = start + 1 + (random.u64(..300) >> random.u32(..8));
                start..end
            };
            let spans: Vec<_> = (0..30).map(&mut span).collect();
            let first_step = |index| Some(Side(index as u32 * 7 % 11));
            let windows = windows(&spans, first_step, random.usize(1..6), most_bytes);
            assert!(windows.iter().all(|window| window.clone().count() <= most_bytes));
            for span in spans {
                let handed_out = windows.iter().cloned().flatten().filter(|at| span.contains(at));
                assert!(handed_out.eq(span.clone()));
            }
        }
    }

    #[test]
    fn paths_that_start_together_take_turns() {
        let (spans, firsts) = ([0..20, 100..120, 200..220, 300..320], [0, 900, 2, 902]);
        let windows = windows(&spans, |index| Some(Side(firsts[index])), 2, 10 * SHORT_WINDOWS);
        let starts: Vec<u64> = windows.iter().map(|window| window.start).collect();
        assert_eq!(starts, [0, 200, 10, 210, 100, 300, 110, 310]);
    }

    #[test]
    fn paths_go_alone_where_one_site_is_most_of_a_large_graph() {
        assert_eq!(
            [0, 1_000_000, 9_000_000].map(|site| size(10_000_000, site)),
            [MOST_PATHS, 10, 1]
        );
    }
}
