//! The crossings of a GBZ's paths, which are moved all together. One path at a time takes fifty times as long.
//!
//! A bundle of paths keeps its last steps as one [`Suffix`], so the traversal of a small site is numbered once
//! for all of them. Bundles with different suffixes stay apart. So in a large site the suffixes are now and
//! then moved to each path's own prefix, and the bundles can join again.

mod prefixes;
mod suffixes;
mod writer;

use std::ops::Range;

use rayon::prelude::*;

use self::prefixes::Prefixes;
use self::suffixes::{Suffix, Suffixes};
use self::writer::SweepWriter;
use super::{GenotypeWriter, Traversals};
use crate::graph::Side;
use crate::input::Failure;
use crate::input::gbz::{Gbz, Sweep, SweepOrder, Visitor};
use crate::sites::SiteEnds;
use crate::support::Context;

/// Suffixes of this length are moved to the prefixes at one segment in so many. All do that at the same ones,
/// and so can go on as one bundle.
const LONG_SUFFIX: u32 = 8;
const STORING_SEGMENTS: u32 = 32;
/// About this part of a sweep's work is to move the paths, where traversals are only counted and where
/// genotypes are written.
const MOVING: [f64; 2] = [0.42, 0.26];
/// Further threads would do little but move the paths.
const MOST_INTERVALS: usize = 8;

pub fn find_crossings(
    gbz: &Gbz,
    order: &SweepOrder,
    traversals: &Traversals,
    writer: Option<GenotypeWriter>,
    context: Context,
) -> Result<(), Failure> {
    context.observer.expect_items(gbz.step_count());
    let share = order.components.iter().map(|component| component.work).sum::<u64>() as f64
        / rayon::current_num_threads() as f64;
    let moving = MOVING[usize::from(writer.is_some())];
    let tasks = order.components.iter().flat_map(|component| {
        let count =
            (component.work as f64 / share.max(context.chunk_bytes as f64)).round() as usize;
        intervals(component.work, count.clamp(1, MOST_INTERVALS), moving)
            .map(move |work| (component, work))
    });
    // They are begun in order, the largest component first.
    tasks.par_bridge().try_for_each(|(component, work)| {
        let mut sweep = Sweep::along(gbz, order, component);
        while work.start > 0 && sweep.has_paths() && !is_past(&sweep, work.start, &traversals.ends)
        {
            sweep.advance(&mut ())?;
        }
        let finder = BundleFinder {
            traversals,
            context,
            suffixes: Suffixes::default(),
            prefixes: Prefixes::new(component.paths.len()),
            writer: writer
                .map(|writer| SweepWriter::new(writer, &component.paths, context.chunk_bytes / 8)),
            crossed: ExitTraversals::default(),
            unreported: 0,
        };
        finder.run(sweep.with_states(), work.end)
    })
}

/// Shares a sweep's work among so many threads. Each first moves the paths to where its interval starts, so
/// the later intervals are shorter. On two threads that wins a sixth of the time of `vcf`.
fn intervals(work: u64, count: usize, moving: f64) -> impl Iterator<Item = Range<u64>> {
    let reached = move |done: usize| 1.0 - (1.0 - moving).powi(done as i32);
    let bound = move |done| match done < count {
        true => (work as f64 * reached(done) / reached(count)) as u64,
        false => u64::MAX,
    };
    (0..count).map(move |done| bound(done)..bound(done + 1))
}

/// An interval ends where all paths leave a site of the top chain together, so the next one needs to know
/// nothing of them but where they are. Both take that step, and the later one sees no crossing in it.
#[inline(always)]
fn is_past<S: Copy + Default + PartialEq>(sweep: &Sweep<S>, work: u64, ends: &SiteEnds) -> bool {
    let leaves_top = |step: Side| ends.at(step.opposite()).is_some_and(|site| site.shape.is_top());
    sweep.work() >= work && sweep.only_step().is_some_and(leaves_top)
}

struct BundleFinder<'a> {
    traversals: &'a Traversals,
    context: Context<'a>,
    suffixes: Suffixes,
    prefixes: Prefixes,
    writer: Option<SweepWriter<'a>>,
    crossed: ExitTraversals,
    /// The steps that the observer has not heard of.
    unreported: u64,
}

/// What the paths of a bundle have in common.
#[derive(Clone, Copy, Default, PartialEq)]
struct BundleState {
    suffix: Suffix,
    /// Whether any of their prefixes may be in a site. If none is, what lies in no site concerns nobody.
    is_in_site: bool,
}

impl BundleFinder<'_> {
    fn run(mut self, mut sweep: Sweep<BundleState>, end: u64) -> Result<(), Failure> {
        let most_symbols = sweep.path_count() + self.context.chunk_bytes / 128;
        let mut is_done = false;
        while !is_done && sweep.has_paths() {
            is_done = is_past(&sweep, end, &self.traversals.ends);
            sweep.advance(&mut self)?;
            if self.suffixes.symbol_count() > most_symbols {
                self.free_suffixes(&mut sweep);
            }
        }
        self.writer.iter_mut().for_each(SweepWriter::flush);
        Ok(())
    }

    #[cold]
    fn free_suffixes(&mut self, sweep: &mut Sweep<BundleState>) {
        let mut is_any_in_site = false;
        sweep.for_each_bundle(|state, _| is_any_in_site |= state.is_in_site);
        if !is_any_in_site {
            self.prefixes.clear();
        }
        sweep.for_each_bundle(|state, paths| self.store(state, paths));
        self.suffixes.clear();
        self.context.observer.advance(std::mem::take(&mut self.unreported));
    }

    /// Moves a bundle's suffix to the prefixes of its paths.
    fn store(&mut self, state: &mut BundleState, paths: &[u32]) {
        state.is_in_site |= self.suffixes.is_in_site(state.suffix);
        self.suffixes.replay(std::mem::take(&mut state.suffix), |symbols, enters| {
            self.prefixes.extend(paths, symbols, enters)
        });
    }
}

impl Visitor for BundleFinder<'_> {
    type State = BundleState;

    #[inline]
    fn step(&mut self, step: Side, state: &mut BundleState, paths: &[u32]) {
        let (traversals, first) = (self.traversals, self.crossed.moved);
        self.crossed.moved += paths.len();
        if let Some(exit) = traversals.ends.at(step.opposite()) {
            self.crossed.row = exit.row;
            match self.suffixes.cross(&mut state.suffix, exit, traversals, state.is_in_site) {
                Some(traversal) => self.crossed.add(traversal, first..first + paths.len()),
                None => {
                    self.store(state, paths);
                    if state.is_in_site {
                        state.is_in_site = !exit.shape.is_top();
                        self.prefixes.leave(paths, exit, traversals, |traversal, among| {
                            self.crossed.add(traversal, first + among.start..first + among.end)
                        });
                    }
                }
            }
        }
        if step.segment().0.is_multiple_of(STORING_SEGMENTS)
            && self.suffixes.length(state.suffix) >= LONG_SUFFIX
        {
            self.store(state, paths);
        }
        let is_entry = traversals.ends.at(step).is_some();
        if is_entry || state.is_in_site || self.suffixes.is_in_site(state.suffix) {
            state.suffix = self.suffixes.with_step(state.suffix, step, is_entry);
        }
    }

    #[inline]
    fn settle(&mut self, paths: &[u32], unstarted: Option<usize>) {
        let ExitTraversals { row, traversals, moved } = &mut self.crossed;
        if let Some(writer) = self.writer.as_mut().filter(|_| !traversals.is_empty()) {
            writer.add(*row, traversals, paths, unstarted);
        }
        traversals.clear();
        self.unreported += std::mem::take(moved) as u64;
    }
}

/// The crossings of the site that the current step leaves.
#[derive(Default)]
struct ExitTraversals {
    row: u32,
    /// Each with those of the waiting paths that take it.
    traversals: Vec<(u32, Range<usize>)>,
    /// How many paths have taken the step so far.
    moved: usize,
}

impl ExitTraversals {
    #[inline(always)]
    fn add(&mut self, traversal: u32, among: Range<usize>) {
        match self.traversals.last_mut() {
            Some((last, before)) if *last == traversal && before.end == among.start => {
                before.end = among.end
            }
            _ => self.traversals.push((traversal, among)),
        }
    }
}
