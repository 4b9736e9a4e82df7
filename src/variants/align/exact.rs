//! The cheapest alignment of two sequences, with two-piece gap costs (Gotoh 1990).
//!
//! The cells of an antidiagonal do not depend on one another, so they are filled a vector at a time.
//! Wavefronts would suit these costs badly: their work is the square of the cost, and a gap costs its length.

use std::array::from_fn;
use std::hint::black_box;

use super::edit::{GAP_COSTS, SNP_COST, gap_cost};
use super::pair::Match;

/// Up to this length of sequence, every cost fits in 16 bits.
pub const LONGEST: usize = 30_000;

const LANES: usize = 16;
type CostVector = [u16; LANES];

/// The four kinds of gap are a short and a long deletion, then a short and a long insertion.
const GAP_KINDS: usize = 4;
/// A cell's low bits say which kinds of gap are extended into it. The bits above say which ends there in
/// the cheapest alignment, counting from 1.
const SOURCE_SHIFT: usize = GAP_KINDS;

/// The stretches that the alignment keeps on one diagonal, in order. They may hold mismatches.
pub fn align(reference: &[u8], query: &[u8]) -> Vec<Match> {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has the feature that the function is compiled for.
        return unsafe { fill_with_avx2(reference, query) }.trace_back();
    }
    fill(reference, query).trace_back()
}

/// The same code in vectors twice as wide, which take half the time.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn fill_with_avx2(reference: &[u8], query: &[u8]) -> Choices {
    fill(reference, query)
}

/// How each cell was reached. A row is a base of the reference, and a column one of the query.
struct Choices {
    rows: usize,
    columns: usize,
    /// Where each antidiagonal starts in `cells`.
    starts: Vec<usize>,
    cells: Vec<u8>,
}

fn first_row(antidiagonal: usize, columns: usize) -> usize {
    antidiagonal.saturating_sub(columns).max(1)
}

#[inline(always)]
fn vectors<T>(values: &[T], start: usize, count: usize) -> &[[T; LANES]] {
    &values[start..].as_chunks().0[..count]
}

#[inline(always)]
fn vectors_mut<T>(values: &mut [T], start: usize, count: usize) -> &mut [[T; LANES]] {
    &mut values[start..].as_chunks_mut().0[..count]
}

/// Opens or extends one kind of gap, and takes it where it is cheapest.
#[inline(always)]
fn try_gap(
    kind: usize,
    gap: &mut CostVector,
    before: &CostVector,
    best: &mut CostVector,
    choices: &mut [CostVector; 2],
) {
    let (open, extend) = GAP_COSTS[kind % 2];
    let opened: CostVector = from_fn(|lane| before[lane].saturating_add(open as u16));
    let least: CostVector = from_fn(|lane| opened[lane].min(gap[lane]));
    let [extended, source] = choices;
    *extended = from_fn(|lane| extended[lane] | u16::from(least[lane] == gap[lane]) << kind);
    *gap = from_fn(|lane| least[lane].saturating_add(extend as u16));
    let number = ((kind + 1) << SOURCE_SHIFT) as u16;
    *source = from_fn(|lane| if gap[lane] < best[lane] { number } else { source[lane] });
    *best = from_fn(|lane| best[lane].min(gap[lane]));
}

/// A last vector runs past its antidiagonal. What it writes there is never read, or is set again first.
#[inline(always)]
fn fill(reference: &[u8], query: &[u8]) -> Choices {
    let (rows, columns) = (reference.len(), query.len());
    let padding = [0; LANES];
    let reference = [reference, &padding].concat();
    // Along an antidiagonal the columns descend, so whatever goes by column is stored backward.
    let query: Vec<u8> = query.iter().rev().chain(&padding).copied().collect();
    let mut deletions: [_; 2] = from_fn(|_| vec![u16::MAX; columns + LANES]);
    let mut insertions: [_; 2] = from_fn(|_| vec![u16::MAX; rows + 1 + LANES]);
    let [mut older, mut last, mut costs] = from_fn(|_| vec![0u16; rows + 1 + LANES]);
    last[..2].fill(gap_cost(1) as u16);
    let (mut starts, mut cells) = (vec![0; rows + columns + 1], vec![0; rows * columns + LANES]);
    let mut filled = 0;
    for (antidiagonal, start) in starts.iter_mut().enumerate().skip(2) {
        let (row, last_row) = (first_row(antidiagonal, columns), rows.min(antidiagonal - 1));
        let (count, back) = ((last_row + 1 - row).div_ceil(LANES), columns + row - antidiagonal);
        let bases = (vectors(&reference, row - 1, count), vectors(&query, back, count));
        // A compiler that sees these two overlap shuffles lanes to save a load, which is slower.
        let (above, left) = (black_box(vectors(&last, row - 1, count)), vectors(&last, row, count));
        let above = &above[..count];
        let diagonal = vectors(&older, row - 1, count);
        let [short_deletion, long_deletion] = &mut deletions;
        let [short_insertion, long_insertion] = &mut insertions;
        let deleted =
            (vectors_mut(short_deletion, back, count), vectors_mut(long_deletion, back, count));
        let inserted =
            (vectors_mut(short_insertion, row, count), vectors_mut(long_insertion, row, count));
        let (out, chosen) =
            (vectors_mut(&mut costs, row, count), vectors_mut(&mut cells, filled, count));
        for at in 0..count {
            let (ours, theirs) = (bases.0[at], bases.1[at]);
            let (above, left, diagonal) = (above[at], left[at], diagonal[at]);
            let mismatch = |lane: usize| u16::from(ours[lane] != theirs[lane]) * SNP_COST as u16;
            let mut best = from_fn(|lane| diagonal[lane].saturating_add(mismatch(lane)));
            let mut choices = [[0; LANES]; 2];
            try_gap(0, &mut deleted.0[at], &above, &mut best, &mut choices);
            try_gap(1, &mut deleted.1[at], &above, &mut best, &mut choices);
            try_gap(2, &mut inserted.0[at], &left, &mut best, &mut choices);
            try_gap(3, &mut inserted.1[at], &left, &mut best, &mut choices);
            out[at] = best;
            chosen[at] = from_fn(|lane| (choices[0][lane] | choices[1][lane]) as u8);
        }
        costs[0] = gap_cost(antidiagonal) as u16;
        if antidiagonal <= rows {
            costs[antidiagonal] = costs[0];
            insertions.iter_mut().for_each(|gaps| gaps[antidiagonal] = u16::MAX);
        }
        (older, last, costs) = (last, costs, older);
        *start = filled;
        filled += last_row + 1 - row;
    }
    Choices { rows, columns, starts, cells }
}

impl Choices {
    fn trace_back(&self) -> Vec<Match> {
        let mut matches: Vec<Match> = Vec::new();
        let (mut row, mut column, mut open_gap) = (self.rows, self.columns, None);
        while row > 0 && column > 0 {
            let place = self.starts[row + column] + row - first_row(row + column, self.columns);
            let cell = usize::from(self.cells[place]);
            if let Some(kind) = open_gap.or((cell >> SOURCE_SHIFT).checked_sub(1)) {
                open_gap = (cell >> kind & 1 == 1).then_some(kind);
                *(if kind < GAP_KINDS / 2 { &mut row } else { &mut column }) -= 1;
                continue;
            }
            let later = matches.pop_if(|later| (later.reference, later.query) == (row, column));
            (row, column) = (row - 1, column - 1);
            let length = 1 + later.map_or(0, |later| later.length);
            matches.push(Match { reference: row, query: column, length });
        }
        matches.reverse();
        matches
    }
}
