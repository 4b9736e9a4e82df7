//! The method of Sena et al. (arXiv 2511.21919), from a graph to its snarls and superbubbles.
//!
//! ```text
//! graph → fold → blocks → SPQR trees → passes (snarls, superbubbles) → results
//!           └──────────── what the fold settled ────────────────────────┘
//! ```

pub mod blocks;
mod fold;
mod passes;
pub mod snarls;
pub mod spqr;
pub mod structure;
pub mod superbubbles;
