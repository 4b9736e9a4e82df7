//! The vocabulary of haplotypes. It knows no file format.

use crate::graph::{Bases, Side};

/// An unbroken stretch of one reference sequence.
pub struct Piece {
    pub name: Vec<u8>,
    pub start: Bases,
    pub steps: Vec<Side>,
}

#[derive(Default)]
pub struct Reference {
    /// Those of one name stand together, in the order of their starts.
    pub pieces: Vec<Piece>,
    /// Which it is and why, in words.
    pub origin: String,
}
