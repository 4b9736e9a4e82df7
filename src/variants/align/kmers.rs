//! Finds the matches that the graph does not draw: a chain of shared k-mers.

use hashbrown::HashMap;

use super::edit::{GAP_COSTS, SNP_COST};
use super::pair::{Match, common_prefix, common_suffix};

const K: usize = 16;
/// The reference's k-mers are indexed so far apart, which finds every match of 19 bases.
const STRIDE: usize = 4;
/// Of a k-mer with more copies, only those near the first and the last diagonal are tried.
const MOST_COPIES: usize = 16;
/// Matches overlap in a tandem repeat. They are chained in pieces, so that a chain can take part of one.
const PIECE: usize = 32;

/// The heaviest chain among exact matches, in order.
pub fn chain(matches: &[Match]) -> Vec<Match> {
    let mut pieces = Vec::new();
    for found in matches {
        pieces.extend((0..found.length).step_by(PIECE).map(|skipped| Match {
            reference: found.reference + skipped,
            query: found.query + skipped,
            length: PIECE.min(found.length - skipped),
        }));
    }
    pieces.sort_unstable_by_key(|piece| (piece.query, piece.reference));
    heaviest(&pieces)
}

/// Each k-mer's code, in order. `N` has the code of a base, so a hit is only a hint.
fn codes(bases: &[u8]) -> impl Iterator<Item = u32> {
    let rolled = bases.iter().scan(0u32, |code, base| {
        *code = *code << 2 | u32::from(base >> 1 & 3);
        Some(*code)
    });
    rolled.skip(K - 1)
}

/// The maximal exact matches that hold an indexed k-mer.
pub fn matches(reference: &[u8], query: &[u8]) -> Vec<Match> {
    let mut index: Vec<(u32, usize)> = codes(reference).zip(0..).step_by(STRIDE).collect();
    index.sort_unstable();
    let mut copies = HashMap::with_capacity(index.len());
    copies.extend(index.chunk_by(|a, b| a.0 == b.0).map(|copies| (copies[0].0, copies)));
    // How far in the query the last match on each diagonal reaches.
    let (mut reached, mut matches) = (HashMap::new(), Vec::new());
    for (column, code) in codes(query).enumerate() {
        let Some(&copies) = copies.get(&code) else { continue };
        let near = |row: usize| {
            let centre = copies.partition_point(|copy| copy.1 < row);
            let half = MOST_COPIES / 4;
            &copies[centre.saturating_sub(half)..copies.len().min(centre + half)]
        };
        let tried = if copies.len() <= MOST_COPIES {
            [copies, &[]]
        } else {
            [column, (column + reference.len()).saturating_sub(query.len())].map(near)
        };
        for &(_, row) in tried.into_iter().flatten() {
            let reach = reached.entry(row + query.len() - column).or_insert(0);
            if column >= *reach {
                let before = common_suffix(&reference[..row], &query[..column]);
                let after = common_prefix(&reference[row..], &query[column..]);
                *reach = column + after.max(1);
                let length = before + after;
                if length >= K {
                    matches.push(Match { reference: row - before, query: column - before, length });
                }
            }
        }
    }
    matches
}

/// A chain's score, and its last piece.
type Scored = (i64, Option<usize>);

/// A matched base gains 2, which is what it would cost to lose and gain it. The pieces are sorted by query.
fn heaviest(pieces: &[Match]) -> Vec<Match> {
    const JUMP: i64 = GAP_COSTS[1].0 as i64;
    let mut by_query_end: Vec<usize> = (0..pieces.len()).collect();
    by_query_end.sort_by_key(|&piece| pieces[piece].query_end());
    let mut ended = by_query_end.into_iter().peekable();
    let mut reference_ends: Vec<usize> = pieces.iter().map(Match::reference_end).collect();
    reference_ends.sort_unstable();
    let ends_up_to = |place: usize| reference_ends.partition_point(|&end| end <= place);
    // A Fenwick tree of the best chains that have ended in the query, by their end in the reference.
    let mut tree: Vec<Scored> = vec![(0, None); pieces.len() + 1];
    let mut last_on_diagonal: HashMap<usize, usize> = HashMap::new();
    // For each piece, the score with it and the piece before it.
    let mut links: Vec<Scored> = Vec::with_capacity(pieces.len());
    for (at, piece) in pieces.iter().enumerate() {
        while let Some(earlier) = ended.next_if(|&at| pieces[at].query_end() <= piece.query) {
            let mut node = ends_up_to(pieces[earlier].reference_end());
            while node < tree.len() {
                tree[node] = tree[node].max((links[earlier].0, Some(earlier)));
                node += node & node.wrapping_neg();
            }
        }
        let (mut best, mut node) = ((0, None), ends_up_to(piece.reference));
        while node > 0 {
            best = best.max(tree[node]);
            node &= node - 1;
        }
        best.0 -= JUMP;
        let diagonal = piece.reference.wrapping_sub(piece.query);
        if let Some(earlier) = last_on_diagonal.insert(diagonal, at) {
            // The stretch between them has a mismatch. Its other bases are taken to pay for any others.
            let is_apart = piece.query > pieces[earlier].query_end();
            best =
                best.max((links[earlier].0 - SNP_COST as i64 * i64::from(is_apart), Some(earlier)));
        }
        links.push((best.0 + 2 * piece.length as i64, best.1));
    }
    let mut next = (0..pieces.len()).max_by_key(|&at| links[at].0);
    let mut chain: Vec<Match> = Vec::new();
    while let Some(at) = next {
        let piece = pieces[at];
        let end = (piece.reference_end(), piece.query_end());
        let later = chain.pop_if(|later| (later.reference, later.query) == end);
        chain.push(Match { length: piece.length + later.map_or(0, |later| later.length), ..piece });
        next = links[at].1;
    }
    chain.reverse();
    chain
}
