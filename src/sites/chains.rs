//! Lists the snarls of chains whose ends are known.

use std::ops::Range;

use rayon::prelude::*;

use super::SnarlGraph;
use crate::graph::{Bases, Side};
use crate::support::split;

/// So many chains are walked in turns, so that their waits for memory overlap.
const CHAINS_IN_TURNS: usize = 16;

/// A snarl that does not face outward. Those of one chain stand together.
#[derive(Clone, Copy)]
pub struct Snarl {
    pub ends: [Side; 2],
    /// Its chain's place among the sites' chains, once those are known.
    pub chain: u32,
    pub is_in_ring: bool,
    pub is_trivial: bool,
}

impl Snarl {
    const BLANK: Snarl =
        Snarl { ends: [Side(0); 2], chain: 0, is_in_ring: false, is_trivial: false };
}

#[derive(Clone)]
pub struct Chain {
    /// The entry of its first snarl, and the side beyond the exit of its last.
    pub span: [Side; 2],
    /// The snarl that it lies directly in, or [`NONE`](crate::support::NONE).
    pub parent: u32,
    pub is_ring: bool,
    /// These two are filled by [`list`]. The bases are those of each snarl's exit segment.
    pub snarls: Range<u32>,
    pub bases: Bases,
}

impl Chain {
    pub fn new(span: [Side; 2], parent: u32, is_ring: bool) -> Chain {
        Chain { span, parent, is_ring, snarls: 0..0, bases: Bases(0) }
    }
}

/// Appends the snarls of each chain, `task` chains at a time.
pub fn list(graph: SnarlGraph, chains: &mut [Chain], snarls: &mut Vec<Snarl>, task: usize) {
    if chains.len() <= task {
        return list_on_one_thread(graph, chains, snarls);
    }
    let listed = chains.par_chunks_mut(task).with_max_len(1).map(|chains| {
        let mut snarls = Vec::new();
        list_on_one_thread(graph, chains, &mut snarls);
        snarls
    });
    let (listed, first): (Vec<Vec<Snarl>>, _) = (listed.collect(), snarls.len());
    snarls.par_extend(rayon::iter::repeat_n(Snarl::BLANK, listed.iter().map(Vec::len).sum()));
    let places = split(&mut snarls[first..], listed.iter().map(Vec::len));
    places.into_par_iter().zip(listed).for_each(|(place, listed)| place.copy_from_slice(&listed));
    chains.iter_mut().fold(first as u32, |start, chain| {
        chain.snarls = start..start + chain.snarls.len() as u32;
        chain.snarls.end
    });
}

fn list_on_one_thread(graph: SnarlGraph, chains: &mut [Chain], snarls: &mut Vec<Snarl>) {
    for chains in chains.chunks_mut(CHAINS_IN_TURNS) {
        if graph.adjacency.is_scattered() && chains.len() > 1 {
            prefetch(graph, chains);
        }
        for chain in chains {
            let (start, [mut entry, beyond]) = (snarls.len() as u32, chain.span);
            let (is_in_ring, mut bases) = (chain.is_ring, Bases(0));
            while let Some(exit) = graph.snarls.mate(entry) {
                let is_trivial = graph.snarls.is_trivial(entry);
                snarls.push(Snarl { ends: [entry, exit], chain: 0, is_in_ring, is_trivial });
                bases += graph.lengths.of(exit.segment());
                entry = exit.opposite();
                if entry == beyond {
                    break;
                }
            }
            (chain.snarls, chain.bases) = (start..snarls.len() as u32, bases);
        }
    }
}

fn prefetch(graph: SnarlGraph, chains: &[Chain]) {
    let mut spans: Vec<[Side; 2]> = chains.iter().map(|chain| chain.span).collect();
    while spans.len() > 1 {
        spans.retain_mut(|[entry, beyond]| {
            *entry = graph.snarls.mate(*entry).map_or(*beyond, Side::opposite);
            graph.snarls.prefetch(*entry);
            graph.lengths.prefetch(entry.segment());
            entry != beyond
        });
    }
}
