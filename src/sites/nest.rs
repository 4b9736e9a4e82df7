//! Finds what lies directly in each snarl, from the top chains down.
//!
//! A snarl is searched from its ends. Where the search meets a chain, it notes it for the next level,
//! and goes on beyond its far end. So each side is looked at once, and the snarls of one level, in all
//! components, can be searched side by side.

use std::collections::VecDeque;
use std::iter::successors;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rayon::prelude::*;

use super::chains::{self, Chain, Snarl};
use super::top::Top;
use super::{SiteKind, SnarlGraph, WalkLengths};
use crate::graph::{Bases, Side};
use crate::support::NONE;

/// For the size of tasks, a chain counts as this many snarls.
const SNARLS_IN_CHAIN: usize = 32;

/// Snarls and chains stand level after level, and then in the order of their parents.
#[derive(Default)]
pub struct NestedSnarls {
    pub snarls: Vec<Snarl>,
    pub interiors: Vec<Interior>,
    pub chains: Vec<Chain>,
}

/// What lies directly in a snarl. Of each chain there, this has only the first segment.
#[derive(Clone, Copy)]
pub struct Interior {
    pub bases: Bases,
    pub walks: WalkLengths,
    pub segments: u32,
    /// Cyclic stands for any site without a tip whose walks are yet to be measured.
    pub kind: SiteKind,
    /// Whether the exit of the nearest tip set, its own or one around it, lies here.
    pub holds_exit: bool,
}

impl Interior {
    const EMPTY: Interior = Interior {
        bases: Bases(0),
        walks: WalkLengths::UNKNOWN,
        segments: 0,
        kind: SiteKind::Cyclic,
        holds_exit: false,
    };
}

pub fn nest(graph: SnarlGraph, tops: &[Top], task: usize) -> NestedSnarls {
    let reached: Vec<AtomicBool> = bytemuck::zeroed_vec(graph.snarls.side_count());
    let search = || LevelSearch::new(graph, &reached);
    let (NestedSnarls { mut snarls, mut interiors, mut chains }, mut alone) =
        (NestedSnarls::default(), search());
    let of_tops = tops.par_iter().fold(search, LevelSearch::with_top);
    chains.par_extend(of_tops.flat_map_iter(|search| search.found));
    // One top chain may be a whole chromosome.
    let mut chains_in_task = tops.len() / task + 1;

    let mut listed = 0;
    while listed < chains.len() {
        let start = snarls.len();
        chains::list(graph, &mut chains[listed..], &mut snarls, chains_in_task);
        (listed, chains_in_task) = (chains.len(), task.div_ceil(SNARLS_IN_CHAIN));
        if snarls.len() - start <= task {
            interiors.resize(snarls.len(), Interior::EMPTY);
            alone.fill(start, &snarls[start..], &mut interiors[start..]);
            chains.append(&mut alone.found);
            continue;
        }
        interiors.par_extend(rayon::iter::repeat_n(Interior::EMPTY, snarls.len() - start));
        let tasks = snarls[start..].par_chunks(task).zip(interiors[start..].par_chunks_mut(task));
        let tasks = tasks.enumerate().with_max_len(1);
        chains.par_extend(tasks.flat_map_iter(|(index, (snarls, interiors))| {
            let mut search = search();
            search.fill(start + index * task, snarls, interiors);
            search.found
        }));
    }
    NestedSnarls { snarls, interiors, chains }
}

struct LevelSearch<'a> {
    graph: SnarlGraph<'a>,
    /// The sides that searches have come to. The exit of a tip set is yet to be found from within if
    /// only its opposite is here.
    reached: &'a [AtomicBool],
    /// The sides that it has reached, and not yet left. The first in is the first out, so that what lies
    /// around a side can be fetched while it waits.
    waiting: VecDeque<Side>,
    current: u32,
    interior: Interior,
    /// Chains of the next level.
    found: Vec<Chain>,
}

impl<'a> LevelSearch<'a> {
    fn new(graph: SnarlGraph<'a>, reached: &'a [AtomicBool]) -> Self {
        let (waiting, found) = Default::default();
        LevelSearch { graph, reached, waiting, current: NONE, interior: Interior::EMPTY, found }
    }

    fn with_top(mut self, top: &Top) -> Self {
        match *top {
            Top::Path([entry, exit]) => self.pass_chain([entry.opposite(), exit.opposite()], false),
            Top::Ring(entry) => self.found.push(Chain::new([entry; 2], NONE, true)),
        }
        self.spread();
        self
    }

    /// `first` is the index of the first of `snarls`.
    fn fill(&mut self, first: usize, snarls: &[Snarl], interiors: &mut [Interior]) {
        for (index, (snarl, interior)) in snarls.iter().zip(interiors).enumerate() {
            self.graph.look_ahead(|steps| Some(snarls.get(index + steps)?.ends[0]));
            *interior = self.of_simple(snarl).unwrap_or_else(|| self.of_any(first + index, snarl));
        }
    }

    /// Nine sites in ten are *simple*: each walk through them is one segment or none.
    #[inline(always)]
    fn of_simple(&self, snarl: &Snarl) -> Option<Interior> {
        let SnarlGraph { adjacency, lengths, .. } = self.graph;
        let [entry, exit] = snarl.ends;
        let (mut interior, mut walks) = (Interior::EMPTY, [Bases::UNKNOWN, Bases(0)]);
        let linked = |side, mate| if snarl.is_trivial { mate } else { adjacency.linked(side) };
        let at_entry = linked(entry, &snarl.ends[1..]);
        for &far in at_entry {
            let mut length = Bases(0);
            if far != exit {
                if adjacency.linked(far).len() != 1 || adjacency.linked(far.opposite()) != [exit] {
                    return None;
                }
                length = lengths.of(far.segment());
                interior.segments += 1;
            }
            interior.bases += length;
            walks = [walks[0].min(length), walks[1].max(length)];
        }
        if !lengths.has_overlaps() {
            interior.kind = SiteKind::Ultrabubble;
            interior.walks = WalkLengths::new(walks.map(|bases| bases.0.into()), interior.bases);
        }
        (linked(exit, &snarl.ends[..1]).len() == at_entry.len()).then_some(interior)
    }

    fn of_any(&mut self, index: usize, snarl: &Snarl) -> Interior {
        (self.current, self.interior) = (index as u32, Interior::EMPTY);
        let [entry, exit] = snarl.ends;
        self.reach(entry);
        if snarl.is_in_ring {
            self.reach(exit)
        } else {
            self.mark(exit.opposite())
        }
        self.spread();
        self.interior
    }

    fn spread(&mut self) {
        while let Some(side) = self.waiting.pop_front() {
            self.graph.look_ahead(|steps| self.waiting.get(steps).copied());
            let linked = self.graph.adjacency.linked(side);
            if linked.is_empty() {
                self.interior.kind = SiteKind::Tipped;
            }
            for &far in linked {
                if self.is_reached(far) {
                    continue;
                }
                if self.is_reached(far.opposite()) {
                    self.interior.holds_exit = true;
                    self.reach(far);
                } else {
                    self.enter(far);
                }
            }
        }
    }

    fn is_reached(&self, side: Side) -> bool {
        self.reached[side.index()].load(Relaxed)
    }

    fn mark(&self, side: Side) {
        self.reached[side.index()].store(true, Relaxed);
    }

    fn reach(&mut self, side: Side) {
        self.mark(side);
        self.waiting.push_back(side);
    }

    /// Takes the segment of this side, and passes the chain that may start behind it. If the side
    /// itself has a snarl, that is the one of its ring which faces outward.
    fn enter(&mut self, side: Side) {
        let snarls = self.graph.snarls;
        self.interior.bases += self.graph.lengths.of(side.segment());
        self.interior.segments += 1;
        let entries = successors(Some(side.opposite()), |&at| Some(snarls.mate(at)?.opposite()));
        let outward = snarls.mate(side);
        let beyond = outward.or_else(|| entries.last()).unwrap_or(side);
        self.pass_chain([side, beyond], outward.is_some());
    }

    /// From the two sides that face away from it. If those are of one segment, it has no snarl.
    fn pass_chain(&mut self, [before, beyond]: [Side; 2], is_ring: bool) {
        self.reach(before);
        self.reach(beyond);
        if beyond != before.opposite() {
            self.found.push(Chain::new([before.opposite(), beyond], self.current, is_ring));
        }
    }
}
