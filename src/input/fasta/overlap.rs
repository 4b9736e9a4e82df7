//! The overlap of a de Bruijn graph, which its FASTA does not state.

use rayon::prelude::*;

use crate::graph::{Graph, Link, Sequences, Side, Sign, reverse_complement};

/// The most bases by which all links can overlap. It is k - 1, and so less than any segment's length.
pub fn greatest_common(graph: &Graph, sequences: &Sequences) -> u32 {
    let bases = |side: Side| sequences.of(side.segment());
    let shorter = |link: &Link| link.sides().map(|side| bases(side).len()).into_iter().min();
    let links = || graph.sorted_links().par_iter().filter(|link| shorter(link) > Some(0));
    let agrees = |link: &Link, count: usize| {
        let end = |side: Side| match side.sign() {
            Sign::Plus => &bases(side)[bases(side).len() - count..],
            Sign::Minus => &bases(side)[..count],
        };
        let [a, b] = link.sides();
        match a.sign() == b.sign() {
            true => reverse_complement(end(a)).zip(end(b)).all(|(x, y)| x.eq_ignore_ascii_case(y)),
            false => end(a).eq_ignore_ascii_case(end(b)),
        }
    };
    let (Some(first), Some(bound)) =
        (links().find_first(|_| true), links().filter_map(shorter).min())
    else {
        return 0;
    };
    let fits = |&count: &usize| agrees(first, count) && links().all(|link| agrees(link, count));
    (1..bound.min(u32::MAX as usize)).rev().find(fits).unwrap_or(0) as u32
}
