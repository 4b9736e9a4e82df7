//! The heaviest chain among given pairs, by sparse dynamic programming.
//!
//! Rows are the query's steps and columns the reference's. Runs of pairs overlap where a copy is lost or
//! gained. The steps of an overlap gain the same in either run, so a chain loses nothing if it enters each
//! run at its start and may leave it anywhere. Only the start of a run then needs a search.

use std::ops::Range;

use hashbrown::HashMap;

use super::QueryEnds;
use crate::support::NONE;

/// What a shared base gains.
pub const GAIN: i64 = 2;
/// What each base costs of a stretch that keeps to its diagonal.
pub const MISMATCH: i64 = 17;
/// What any other stretch between two anchors costs.
pub const JUMP: i64 = 81;

/// Pairs that follow one another in both walks.
#[derive(Clone, Copy)]
pub struct DiagonalRun {
    pub row: usize,
    pub column: usize,
    pub steps: usize,
}

/// A run, and the one before it in the heaviest chain that enters it.
struct LinkedRun {
    row: u32,
    column: u32,
    /// Known once the run is closed.
    steps: u32,
    previous: u32,
}

/// A chain's score, and its last run.
#[derive(Clone, Copy)]
struct Scored {
    score: i64,
    run: u32,
}

impl Scored {
    const EMPTY: Scored = Scored { score: 0, run: NONE };
    const IMPOSSIBLE: Scored = Scored { score: i64::MIN / 2, run: NONE };

    fn plus(self, gain: i64) -> Scored {
        Scored { score: self.score + gain, ..self }
    }

    fn or_better(self, other: Scored) -> Scored {
        if other.score > self.score { other } else { self }
    }
}

/// The best chain that ends before each column: a Fenwick tree of maxima.
struct PrefixBest(Vec<Scored>);

impl PrefixBest {
    fn raise(&mut self, mut column: usize, chain: Scored) {
        while let Some(node) = self.0.get_mut(column).filter(|node| node.score < chain.score) {
            *node = chain;
            column |= column + 1;
        }
    }

    fn before(&self, mut column: usize) -> Scored {
        let mut best = Scored::EMPTY;
        while column > 0 {
            best = best.or_better(self.0[column - 1]);
            column &= column - 1;
        }
        best
    }
}

/// The columns that may have pairs. Each has a *place* in the table's arrays.
pub enum PairedColumns {
    Span(Range<usize>),
    /// In order. A short contig's few pairs may lie in copies that are far apart.
    Listed(Vec<usize>),
}

impl PairedColumns {
    fn len(&self) -> usize {
        match self {
            PairedColumns::Span(span) => span.len(),
            PairedColumns::Listed(all) => all.len(),
        }
    }

    #[inline]
    fn place(&self, column: usize) -> usize {
        match self {
            PairedColumns::Span(span) => column - span.start,
            PairedColumns::Listed(all) => all.partition_point(|&other| other < column),
        }
    }
}

pub struct ChainTable<'a> {
    /// The bases before each row, and after the last.
    row_offsets: &'a [i64],
    /// The bases before each column, and after the last.
    column_offsets: &'a [i64],
    paired: PairedColumns,
    ends: QueryEnds,
    jump: i64,
    row: usize,
    runs: Vec<LinkedRun>,
    /// The last row's pairs, by column.
    open: Vec<(u32, Scored)>,
    spare: Vec<(u32, Scored)>,
    /// The best chain that ends in each of those columns.
    in_column: Vec<Scored>,
    closed: PrefixBest,
    best_closed: Scored,
    /// The run that closed last on each diagonal of bases, scored as if mismatches began at offset 0.
    on_diagonal: HashMap<i64, Scored>,
}

impl<'a> ChainTable<'a> {
    pub fn new(
        row_offsets: &'a [i64],
        column_offsets: &'a [i64],
        paired: PairedColumns,
        ends: QueryEnds,
        jump: i64,
    ) -> Self {
        let mut on_diagonal = HashMap::new();
        if ends == QueryEnds::Fixed {
            let start = Scored::EMPTY.plus(MISMATCH * row_offsets[0]);
            on_diagonal.insert(column_offsets[0] - row_offsets[0], start);
        }
        ChainTable {
            in_column: vec![Scored::EMPTY; paired.len()],
            closed: PrefixBest(vec![Scored::EMPTY; paired.len()]),
            best_closed: Scored::IMPOSSIBLE,
            row: 0,
            runs: Vec::new(),
            open: Vec::new(),
            spare: Vec::new(),
            row_offsets,
            column_offsets,
            paired,
            ends,
            jump,
            on_diagonal,
        }
    }

    /// Adds the next row, which has pairs in these columns. They ascend.
    pub fn push_row(&mut self, columns: impl Iterator<Item = usize>) {
        let bases = self.row_offsets[self.row + 1] - self.row_offsets[self.row];
        let (above, mut open) = (std::mem::take(&mut self.open), std::mem::take(&mut self.spare));
        let mut rest = &above[..];
        // The best chain that leaves a run of the row above before its end.
        let mut best_above = Scored::EMPTY;
        for column in columns {
            let mut continued = None;
            while let [(before, chain), later @ ..] = rest
                && (*before as usize) < column
            {
                if *before as usize + 1 == column {
                    continued = Some(*chain);
                    best_above = best_above.or_better(*chain);
                    let best = &mut self.in_column[self.paired.place(*before as usize)];
                    *best = best.or_better(*chain);
                } else {
                    self.close(*before as usize, *chain);
                }
                rest = later;
            }
            let chain = continued.unwrap_or_else(|| self.start_run(column, best_above));
            open.push((column as u32, chain.plus(GAIN * bases)));
        }
        for &(column, chain) in rest {
            self.close(column as usize, chain);
        }
        if MISMATCH * bases > self.jump {
            self.on_diagonal.clear();
        }
        (self.open, self.spare) = (open, above);
        self.spare.clear();
        self.row += 1;
    }

    fn start_run(&mut self, column: usize, best_above: Scored) -> Scored {
        let place = self.paired.place(column);
        let mut source = self.closed.before(place).or_better(best_above);
        if place > 0 {
            source = source.or_better(self.in_column[place - 1]);
        }
        let entry = if self.ends == QueryEnds::Free && self.row == 0 {
            Scored::EMPTY
        } else {
            self.along_diagonal(column).or_better(source.plus(-self.jump))
        };
        let (row, column) = (self.row as u32, column as u32);
        self.runs.push(LinkedRun { row, column, steps: 0, previous: entry.run });
        Scored { score: entry.score, run: self.runs.len() as u32 - 1 }
    }

    /// The best chain that comes to a column of this row by mismatches.
    fn along_diagonal(&self, column: usize) -> Scored {
        let offset = self.row_offsets[self.row];
        let last = self.on_diagonal.get(&(self.column_offsets[column] - offset));
        last.map_or(Scored::IMPOSSIBLE, |chain| chain.plus(-MISMATCH * offset))
    }

    /// Ends a run at a column of the row above.
    fn close(&mut self, column: usize, chain: Scored) {
        let run = &mut self.runs[chain.run as usize];
        run.steps = self.row as u32 - run.row;
        self.closed.raise(self.paired.place(column), chain);
        self.best_closed = self.best_closed.or_better(chain);
        let offset = self.row_offsets[self.row];
        let diagonal = self.column_offsets[column + 1] - offset;
        self.on_diagonal.insert(diagonal, chain.plus(MISMATCH * offset));
    }

    /// The heaviest chain's score and runs, once all rows are in. With free ends, it costs a jump to
    /// leave out either end of the query, and the chain is empty only if there is no pair.
    pub fn finish(mut self) -> (i64, Vec<DiagonalRun>) {
        let mut in_last_row = Scored::IMPOSSIBLE;
        for (column, chain) in std::mem::take(&mut self.open) {
            self.close(column as usize, chain);
            in_last_row = in_last_row.or_better(chain);
        }
        let last_column = self.column_offsets.len() - 1;
        let best = match self.ends {
            QueryEnds::Fixed => {
                let source = Scored::EMPTY.or_better(self.best_closed);
                self.along_diagonal(last_column).or_better(source.plus(-self.jump))
            }
            QueryEnds::Free => in_last_row.or_better(self.best_closed.plus(-self.jump)),
        };
        let mut chain = Vec::new();
        let (mut next_row, mut next_column, mut at) = (self.row, last_column, best.run);
        while at != NONE {
            let run = &self.runs[at as usize];
            let (row, column) = (run.row as usize, run.column as usize);
            let steps = (run.steps as usize).min(next_row - row).min(next_column - column);
            chain.push(DiagonalRun { row, column, steps });
            (next_row, next_column, at) = (row, column, run.previous);
        }
        chain.reverse();
        (best.score, chain)
    }
}
