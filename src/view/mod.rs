//! What a person looks at: a subgraph, its layout as a picture, and what a report shows.

pub mod excerpt;
pub mod picture;
pub mod report;
