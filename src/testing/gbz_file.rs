//! Writes a GBZ from the parts that the `gbz` crate offers. The benchmark uses this file too.

use std::io::{self, Write};

use gbz::headers::{GBZPayload, Header, SequencesPayload};
use gbz::support::StringArray;
use gbz::{FullPathName, GBWTBuilder, Tags};
use simple_sds::serialize::Serialize;
use simple_sds::sparse_vector::{SparseBuilder, SparseVector};

/// Nodes are numbered from 1, and a step is twice that number, plus one if it is reversed. `segments`
/// has each one's name and first node, or is empty. So many steps are indexed in one `batch`.
pub fn write(
    nodes: Vec<&str>,
    segments: Vec<(&str, usize)>,
    paths: impl Iterator<Item = (FullPathName, Vec<usize>)>,
    batch: usize,
    out: &mut impl Write,
) -> io::Result<()> {
    let mut index = GBWTBuilder::new(true, true, batch);
    for (name, steps) in paths {
        index.insert(&steps, Some(name)).map_err(io::Error::other)?;
    }
    let mut header = Header::<SequencesPayload>::new();
    header.payload_mut().nodes = nodes.len();
    let mut bound = 0;
    if !segments.is_empty() {
        header.set(SequencesPayload::FLAG_TRANSLATION);
        bound = nodes.len() + 1;
    }
    let mut firsts = SparseBuilder::multiset(bound, segments.len());
    segments.iter().for_each(|&(_, first)| firsts.set(first));

    Header::<GBZPayload>::new().serialize(out)?;
    Tags::new().serialize(out)?;
    index.build().map_err(io::Error::other)?.serialize(out)?;
    header.serialize(out)?;
    StringArray::from(nodes).compress(out, None)?;
    StringArray::from(Vec::from_iter(segments.iter().map(|&(name, _)| name))).serialize(out)?;
    SparseVector::try_from(firsts).map_err(io::Error::other)?.serialize(out)
}
