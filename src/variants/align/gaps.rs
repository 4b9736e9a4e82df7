//! Aligns two sequences on one strand, in the gaps between matches.

use std::ops::Range;

use super::edit::{GAP_COSTS, SNP_COST, gap_cost};
use super::pair::{Gap, Match, Pair, matched_bases};
use super::{exact, kmers};
use crate::support::Memo;

/// A gap of so many cells is aligned at once, with no search for matches in it.
const TINY_CELLS: usize = 1 << 14;
/// One of so many is aligned whole if it has any.
const FEW_CELLS: usize = 1 << 18;
/// No more cells are filled for a gap with no chain of k-mers.
const MOST_CELLS: usize = 1 << 20;
/// No more are filled for a tandem repeat, where a chain may cost a fifth too much. Each takes a byte.
const MOST_REPEAT_CELLS: usize = 1 << 25;
/// A match of so many bases is always kept.
const TRUSTED: usize = 30;
/// One of fewer bases may be a coincidence, and never is.
const SHORTEST: usize = 16;
/// So many bases at each end of a match are aligned again with the gap beside them.
const MARGIN: usize = 8;
/// Sequences of so many bases that share no k-mer are taken to be unrelated.
const LEAST_SEEDED: usize = 64;
/// So many bases at each end of those are tried first.
const TRIED_END: usize = 32;
/// How often a gap is searched for k-mers. One that is too frequent in a gap may be rare in a part of it.
const KMER_ROUNDS: usize = 3;

pub fn is_tiny(gap: &Gap) -> bool {
    gap.cells() <= TINY_CELLS
}

fn is_small(gap: &Gap) -> bool {
    gap.cells() <= FEW_CELLS
}

/// The changes in the gaps that were aligned for one site, by their two sequences. Its alleles mostly
/// combine the same few variants, and this halves the time for hundreds of haplotypes.
pub type KnownGaps = Memo<Vec<Gap>>;

impl Pair<'_> {
    /// The changes in a gap, in order: each is a SNP, or bases lost, gained or both. The chain's matches
    /// lie in that gap.
    pub fn align(self, gap: Gap, chain: &[Match], known: &KnownGaps) -> Vec<Gap> {
        let mut changes = Vec::new();
        for part in split(gap, chain).into_iter().map(|part| self.trimmed(part)) {
            if part.is_plain() {
                self.push_change(part, &mut changes);
                continue;
            }
            let pair = self.part(&part);
            let cell =
                known.cell((pair.reference, pair.query), pair.reference.len() + pair.query.len());
            let found = cell.get_or_init(|| {
                let mut found = Vec::new();
                pair.align_gap(pair.whole(), KMER_ROUNDS, &mut found);
                found
            });
            let placed = |own: &Range<usize>, by: usize| by + own.start..by + own.end;
            changes.extend(found.iter().map(|change| Gap {
                reference: placed(&change.reference, part.reference.start),
                query: placed(&change.query, part.query.start),
            }));
        }
        changes
    }

    fn align_gap(self, gap: Gap, kmer_rounds: usize, changes: &mut Vec<Gap>) {
        let gap = self.trimmed(gap);
        let Pair { reference, query } = self.part(&gap);
        let placed = |found: Match| Match {
            reference: gap.reference.start + found.reference,
            query: gap.query.start + found.query,
            ..found
        };
        if gap.is_plain() {
            return self.push_change(gap, changes);
        }
        let shorter = reference.len().min(query.len());
        let aligned = if has_only_snps(reference, query) {
            vec![Match { reference: 0, query: 0, length: query.len() }]
        } else if is_tiny(&gap) || kmer_rounds == 0 {
            align_ends(reference, query, MOST_CELLS)
        } else {
            let matches = kmers::matches(reference, query);
            let chain: Vec<Match> = kmers::chain(&matches).into_iter().map(placed).collect();
            let matched = matched_bases(&chain);
            let is_repeat = matched_bases(&matches) > 2 * matched && 4 * matched > shorter;
            let parts = split(gap.clone(), &chain);
            if matches.is_empty() && shorter >= LEAST_SEEDED {
                align_unrelated(reference, query)
            } else if is_repeat && gap.cells() <= MOST_REPEAT_CELLS {
                align_ends(reference, query, MOST_REPEAT_CELLS)
            // A lone match must pay for the two gaps that it opens.
            } else if !is_small(&gap) && parts.len() > 1 && matched > GAP_COSTS[1].0 / 2 {
                let align = |part| self.align_gap(part, kmer_rounds - 1, changes);
                return parts.into_iter().for_each(align);
            } else {
                align_ends(reference, query, MOST_CELLS)
            }
        };
        let mut rest = gap.clone();
        for found in aligned.into_iter().map(placed) {
            self.push_change(rest.before(&found), changes);
            self.push_snps(found, changes);
            rest = rest.after(&found);
        }
        self.push_change(rest, changes);
    }

    fn push_change(self, gap: Gap, changes: &mut Vec<Gap>) {
        let gap = self.trimmed(gap);
        if !gap.reference.is_empty() || !gap.query.is_empty() {
            changes.push(gap);
        }
    }

    fn push_snps(self, found: Match, changes: &mut Vec<Gap>) {
        for (row, column) in (found.reference..found.reference_end()).zip(found.query..) {
            if self.reference[row] != self.query[column] {
                changes.push(Gap { reference: row..row + 1, query: column..column + 1 });
            }
        }
    }
}

/// Whether the two differ by SNPs that cost less than any two gaps.
fn has_only_snps(reference: &[u8], query: &[u8]) -> bool {
    let mut snps = reference.iter().zip(query).filter(|(a, b)| a != b);
    reference.len() == query.len() && snps.nth(2 * gap_cost(1) / SNP_COST).is_none()
}

/// The gaps between those matches of a chain that are kept. A match is kept if it is trusted, or if the
/// gap would be too large without it.
fn split(gap: Gap, chain: &[Match]) -> Vec<Gap> {
    let (mut parts, mut rest) = (Vec::new(), gap);
    for (at, found) in chain.iter().enumerate() {
        let merged = chain.get(at + 1).map_or(rest.clone(), |next| rest.before(next));
        if found.length >= TRUSTED || (found.length >= SHORTEST && !is_small(&merged)) {
            let margin = MARGIN.min((found.length - 1) / 2);
            let kept = found.shortened(margin, margin);
            parts.push(rest.before(&kept));
            rest = rest.after(&kept);
        }
    }
    parts.push(rest);
    parts
}

/// Sequences that share no k-mer are aligned at length only if their ends are alike. That saves nearly
/// all cells where one sequence replaces another.
fn align_unrelated(reference: &[u8], query: &[u8]) -> Vec<Match> {
    let ends = align_ends(reference, query, (2 * TRIED_END).pow(2));
    if matched_bases(&ends) < TRIED_END { ends } else { align_ends(reference, query, MOST_CELLS) }
}

/// The exact alignment, unless that has too many cells. Then the two have no k-mers worth chaining, so
/// their middles are left unmatched, and only their ends are aligned.
fn align_ends(reference: &[u8], query: &[u8], most_cells: usize) -> Vec<Match> {
    let shorter = reference.len().min(query.len()).min(most_cells.isqrt());
    let longest = (most_cells / shorter).min(exact::LONGEST);
    if reference.len().max(query.len()) <= longest {
        return exact::align(reference, query);
    }
    // For each sequence, its two ends: where each lies in the joined ends, and how much is cut before it.
    let ends = [reference, query].map(|bases| {
        let kept = bases.len().min(longest);
        [(0..kept / 2, 0), (kept / 2..kept, bases.len() - kept)]
    });
    let joined = |bases: &[u8], [(head, _), (tail, cut)]: &[(Range<usize>, usize); 2]| {
        [&bases[head.clone()], &bases[tail.start + cut..]].concat()
    };
    let mut matches = Vec::new();
    for found in exact::align(&joined(reference, &ends[0]), &joined(query, &ends[1])) {
        for (rows, rows_cut) in &ends[0] {
            for (columns, columns_cut) in &ends[1] {
                let part = found.clipped(&Gap { reference: rows.clone(), query: columns.clone() });
                matches.extend(part.map(|part| Match {
                    reference: part.reference + rows_cut,
                    query: part.query + columns_cut,
                    ..part
                }));
            }
        }
    }
    matches
}
