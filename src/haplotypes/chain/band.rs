//! Keeps the pairs of a satellite few, where all of them would be quadratic.
//!
//! A first chain, the **guide**, takes only rare steps and rare seeds of several steps. A frequent step
//! is then paired only with the copies that lie nearest to the guide's diagonals.

use super::table::DiagonalRun;
use crate::graph::Side;

/// A step with more copies than this is frequent.
pub const MOST_COPIES: usize = 32;
/// A seed with more copies than this is no guide.
pub const MOST_SEED_COPIES: usize = 4;
/// How many copies a band holds on each side of its diagonal.
const HALF_WIDTH: usize = 3;

/// Whether so many pairs in so many rows are too many to try them all.
pub fn is_needed(pairs: usize, rows: usize) -> bool {
    pairs > 2 * MOST_COPIES * rows + (1 << 18)
}

/// For each step, a hash of the 32 that end with it. Each step shifts the earlier ones out by two bits.
pub fn seeds(steps: &[Side]) -> impl Iterator<Item = u64> {
    steps.iter().scan(0u64, |hash, step| {
        let spread = (step.index() as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let mixed = (spread ^ spread >> 32).wrapping_mul(0xD6E8_FEB8_6659_FD93);
        *hash = (*hash << 2).wrapping_add(mixed ^ mixed >> 32);
        Some(*hash)
    })
}

/// Chooses among a frequent step's columns. They are near the diagonals of the guide's runs before and
/// after its row, and of the first and last, which still hold if a seed between them is a coincidence.
pub fn choose(
    guide: &[DiagonalRun],
    row: usize,
    columns: &[u32],
    first_column: usize,
    out: &mut Vec<u32>,
) {
    let next = guide.partition_point(|run| run.row <= row).min(guide.len() - 1);
    let mut centres = [0, next.saturating_sub(1), next, guide.len() - 1].map(|run| {
        let expected = (first_column + guide[run].column + row).saturating_sub(guide[run].row);
        columns.partition_point(|&column| (column as usize) < expected)
    });
    centres.sort_unstable();
    out.clear();
    let mut taken = 0;
    for centre in centres {
        let start = centre.saturating_sub(HALF_WIDTH).max(taken);
        taken = (centre + HALF_WIDTH + 1).min(columns.len());
        out.extend_from_slice(&columns[start..taken]);
    }
}
