//! Chains a stretch of the query with a stretch of one reference walk.

use std::ops::Range;

use itertools::Itertools;

use super::reference::{ReferenceSteps, offsets, within};
use super::table::{ChainTable, DiagonalRun, JUMP, PairedColumns};
use super::{Anchor, QueryEnds, band};
use crate::graph::{Lengths, Side};

/// How often the room beside an inversion is searched for another. This keeps the work linear.
const INVERSION_ROUNDS: usize = 8;
/// Where pairs are sparser than this, only their own columns take room.
const COLUMNS_FOR_PAIR: usize = 16;

/// The query, read in one direction.
pub struct Strand<'r> {
    pub steps: Vec<Side>,
    /// The bases before each step, and in all.
    pub offsets: Vec<i64>,
    /// Where the reference has each step.
    pub columns: Vec<&'r [u32]>,
}

/// A walk that is being aligned to a reference.
pub struct Query<'r> {
    pub reference: &'r ReferenceSteps,
    /// Forward, then reversed.
    strands: [Strand<'r>; 2],
}

impl<'r> Query<'r> {
    pub fn new(reference: &'r ReferenceSteps, steps: &[Side], lengths: &Lengths) -> Self {
        let reversed = steps.iter().rev().map(|step| step.opposite()).collect();
        let strands = [steps.to_vec(), reversed].map(|steps| Strand {
            offsets: offsets(&steps, lengths),
            columns: steps.iter().map(|&step| reference.columns_of_step(step)).collect(),
            steps,
        });
        Query { reference, strands }
    }

    pub fn len(&self) -> usize {
        self.strands[0].steps.len()
    }

    pub fn strand(&self, is_reversed: bool) -> &Strand<'r> {
        &self.strands[usize::from(is_reversed)]
    }

    pub fn is_greater_than_its_reverse(&self) -> bool {
        self.strands[0].steps > self.strands[1].steps
    }

    pub fn reverse(&mut self) {
        self.strands.reverse();
    }

    /// The bases in some steps.
    pub fn bases(&self, steps: Range<usize>) -> i64 {
        self.strands[0].offsets[steps.end] - self.strands[0].offsets[steps.start]
    }
}

pub struct AnchorChain {
    pub score: i64,
    /// In the order of the reference.
    pub anchors: Vec<Anchor>,
}

/// Steps of the query and of a reference walk, and the strand on which to compare them.
#[derive(Clone)]
pub struct Area {
    pub walk: usize,
    pub reference: Range<usize>,
    pub query: Range<usize>,
    pub is_reversed: bool,
}

impl Area {
    pub fn whole(query: &Query, walk: usize, is_reversed: bool) -> Area {
        let reference = 0..query.reference.walk(walk).len();
        Area { walk, reference, query: 0..query.len(), is_reversed }
    }

    /// The least area that holds a chain, unless that is empty.
    pub fn around(chain: &[Anchor]) -> Option<Area> {
        let (first, last) = (chain.first()?, chain.last()?);
        let query_end = first.query_steps().end.max(last.query_steps().end);
        Some(Area {
            walk: first.walk,
            reference: first.reference..last.reference_steps().end,
            query: first.query.min(last.query)..query_end,
            is_reversed: first.is_reversed,
        })
    }

    /// What is left before and after a part of this area, in the order of the reference.
    fn beside(&self, query: Range<usize>, reference: Range<usize>) -> [Area; 2] {
        let (mut before, mut after) = (self.query.start..query.start, query.end..self.query.end);
        if self.is_reversed {
            (before, after) = (after, before);
        }
        [
            Area { query: before, reference: self.reference.start..reference.start, ..*self },
            Area { query: after, reference: reference.end..self.reference.end, ..*self },
        ]
    }

    fn is_empty(&self) -> bool {
        self.query.is_empty() || self.reference.is_empty()
    }

    /// The areas that a chain in this one leaves, where both walks have steps.
    pub fn gaps(&self, chain: &[Anchor]) -> Vec<Area> {
        let (mut gaps, mut rest) = (Vec::new(), self.clone());
        for anchor in chain {
            let [before, after] = rest.beside(anchor.query_steps(), anchor.reference_steps());
            gaps.push(before);
            rest = after;
        }
        gaps.push(rest);
        gaps.retain(|gap| !gap.is_empty());
        gaps
    }

    /// The anchors of chains on the other strand. The chains themselves follow this strand's order.
    pub fn inversions(&self, query: &Query) -> Vec<Anchor> {
        let (mut anchors, mut pending) = (Vec::new(), vec![(self.clone(), INVERSION_ROUNDS)]);
        while let Some((area, rounds)) = pending.pop() {
            let turned = Area { is_reversed: !area.is_reversed, ..area.clone() };
            let chain = turned.heaviest_chain(query, QueryEnds::Free, JUMP).anchors;
            if let Some(inverted) = Area::around(&chain).filter(|_| rounds > 1) {
                let beside = area.beside(inverted.query, inverted.reference);
                pending.extend(beside.map(|area| (area, rounds - 1)));
            }
            anchors.extend(chain);
        }
        anchors
    }

    pub fn heaviest_chain(&self, query: &Query, ends: QueryEnds, jump: i64) -> AnchorChain {
        let rows = if self.is_reversed {
            query.len() - self.query.end..query.len() - self.query.start
        } else {
            self.query.clone()
        };
        let walk_start = query.reference.columns_of_walk(self.walk).start;
        let columns = walk_start + self.reference.start..walk_start + self.reference.end;
        let (reference, strand) = (query.reference, query.strand(self.is_reversed));
        let pairs = Pairs { reference, strand, rows: rows.clone(), columns: columns.clone() };
        let (score, runs) = pairs.chain(ends, jump);
        let runs = centre_jumps(&runs, &strand.steps[rows.clone()], &reference.steps[columns]);
        let anchors = runs.into_iter().map(|run| {
            let anchor = Anchor {
                walk: self.walk,
                reference: self.reference.start + run.column,
                query: rows.start + run.row,
                steps: run.steps,
                is_reversed: false,
            };
            if self.is_reversed { anchor.mirrored(query.len()) } else { anchor }
        });
        AnchorChain { score, anchors: anchors.collect() }
    }
}

/// The pairs in some rows and columns. Runs are counted from the first of each.
struct Pairs<'a> {
    reference: &'a ReferenceSteps,
    strand: &'a Strand<'a>,
    rows: Range<usize>,
    columns: Range<usize>,
}

impl Pairs<'_> {
    fn by_row(&self) -> impl Iterator<Item = &[u32]> {
        self.strand.columns[self.rows.clone()].iter().map(|all| within(all, &self.columns))
    }

    fn table(&self, paired: PairedColumns, ends: QueryEnds, jump: i64) -> ChainTable<'_> {
        let row_offsets = &self.strand.offsets[self.rows.start..=self.rows.end];
        let column_offsets = &self.reference.offsets[self.columns.start..=self.columns.end];
        ChainTable::new(row_offsets, column_offsets, paired, ends, jump)
    }

    fn local(&self, column: u32) -> usize {
        column as usize - self.columns.start
    }

    fn chain(&self, ends: QueryEnds, jump: i64) -> (i64, Vec<DiagonalRun>) {
        let (mut count, mut start, mut end) = (0, usize::MAX, 0);
        for columns in self.by_row().filter(|columns| !columns.is_empty()) {
            count += columns.len();
            start = start.min(self.local(columns[0]));
            end = end.max(self.local(columns[columns.len() - 1]) + 1);
        }
        if count == 0 {
            return (-jump, Vec::new());
        }
        let guide = band::is_needed(count, self.rows.len()).then(|| self.guide(start..end, ends));
        let paired = if end - start > COLUMNS_FOR_PAIR * count {
            let all = self.by_row().flatten().map(|&column| self.local(column));
            PairedColumns::Listed(all.sorted_unstable().dedup().collect())
        } else {
            PairedColumns::Span(start..end)
        };
        let (mut table, mut chosen) = (self.table(paired, ends, jump), Vec::new());
        for (row, mut columns) in self.by_row().enumerate() {
            if let Some(guide) = guide.as_ref().filter(|_| columns.len() > band::MOST_COPIES) {
                band::choose(guide, row, columns, self.columns.start, &mut chosen);
                columns = &chosen;
            }
            table.push_row(columns.iter().map(|&column| self.local(column)));
        }
        table.finish()
    }

    /// The chain of rare steps and seeds, which is never empty. Its jumps are nearly free, since the
    /// steps that would pay for them are left out.
    fn guide(&self, span: Range<usize>, ends: QueryEnds) -> Vec<DiagonalRun> {
        let mut table = self.table(PairedColumns::Span(span.clone()), ends, 1);
        let steps = &self.strand.steps[self.rows.clone()];
        for ((mut columns, seed), &step) in self.by_row().zip(band::seeds(steps)).zip(steps) {
            if columns.len() > band::MOST_COPIES {
                let seeded = within(self.reference.columns_of_seed(seed), &self.columns);
                columns = if seeded.len() <= band::MOST_SEED_COPIES { seeded } else { &[] };
            }
            let alike = columns.iter().filter(|&&at| self.reference.steps[at as usize] == step);
            table.push_row(alike.map(|&column| self.local(column)));
        }
        let (_, mut guide) = table.finish();
        if ends == QueryEnds::Fixed || guide.is_empty() {
            let corners = if ends == QueryEnds::Fixed { 0..self.columns.len() } else { span };
            guide.insert(0, DiagonalRun { row: 0, column: corners.start, steps: 0 });
            guide.push(DiagonalRun { row: self.rows.len(), column: corners.end, steps: 0 });
        }
        guide
    }
}

/// Where copies are alike, a lost or gained one may begin anywhere in a stretch. The table puts the jump
/// at the start of that stretch, or on a SNP, whose cost the jump then hides. This moves it to the middle
/// of the steps that follow, where it parts no SNP's neighbours and gives the fewest to the wrong copy.
fn centre_jumps(runs: &[DiagonalRun], query: &[Side], reference: &[Side]) -> Vec<DiagonalRun> {
    let mut centred: Vec<DiagonalRun> = Vec::with_capacity(runs.len());
    for &(mut run) in runs {
        if let Some(before) = centred.last_mut() {
            let (row, column) = (before.row + before.steps, before.column + before.steps);
            let (gained, lost) = (run.row - row, run.column - column);
            let hidden = gained.min(lost);
            if gained != lost && hidden <= 1 {
                let (row, column) = (row + hidden, column + hidden);
                let onward = query[row..].iter().zip(&reference[column..]).take(run.steps - 1);
                let steps = onward.take_while(|(a, b)| a == b).count().div_ceil(2);
                if hidden == 0 {
                    before.steps += steps;
                } else if steps > 0 {
                    centred.push(DiagonalRun { row, column, steps });
                }
                run = DiagonalRun {
                    row: run.row + steps,
                    column: run.column + steps,
                    steps: run.steps - steps,
                };
            }
        }
        centred.push(run);
    }
    centred
}
