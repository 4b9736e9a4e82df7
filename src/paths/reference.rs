//! The reference: the only paths that are held in memory.

use hashbrown::HashMap;

use super::Piece;
use crate::graph::{Bases, Lengths};

#[derive(Default)]
pub struct Reference {
    /// Those of one name stand together, in the order of their starts.
    pub pieces: Vec<Piece>,
    /// The paths that only stand in, in components that the chosen ones do not visit.
    pub stand_ins: Vec<u32>,
    /// Which it is and why, in words.
    pub origin: String,
}

impl Reference {
    /// Names stay in the order in which they first come.
    pub fn new(mut pieces: Vec<Piece>, stand_ins: Vec<u32>, origin: String) -> Reference {
        let mut ranks: HashMap<Vec<u8>, usize> = HashMap::new();
        for piece in &pieces {
            let next = ranks.len();
            ranks.entry_ref(&piece.name[..]).or_insert(next);
        }
        pieces.sort_by_cached_key(|piece| (ranks[&piece.name], piece.start));
        Reference { pieces, stand_ins, origin }
    }

    fn sequences(&self) -> impl Iterator<Item = &[Piece]> {
        self.pieces.chunk_by(|a, b| a.name == b.name)
    }

    pub fn names(&self) -> impl Iterator<Item = &[u8]> {
        self.sequences().map(|pieces| &pieces[0].name[..])
    }

    /// Each name with the furthest end of its pieces.
    pub fn contigs(&self, lengths: &Lengths) -> Vec<(&[u8], Bases)> {
        let end = |pieces: &[Piece]| pieces.iter().map(|piece| piece.end(lengths)).max();
        self.names().zip(self.sequences().map(|all| end(all).unwrap_or_default())).collect()
    }

    /// The pieces that start before an earlier one of their name has ended.
    pub fn overlapping(&self, lengths: &Lengths) -> Vec<&Piece> {
        let mut found = Vec::new();
        for pieces in self.sequences().filter(|pieces| pieces.len() > 1) {
            let mut furthest = 0;
            for piece in pieces {
                found.extend((piece.start.0 < furthest).then_some(piece));
                furthest = furthest.max(piece.end(lengths).known().unwrap_or(0));
            }
        }
        found
    }
}
