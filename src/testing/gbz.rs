//! Writes a sample as GBZ, from the parts that the `gbz` crate offers.

use gbz::headers::{GBZPayload, Header, SequencesPayload};
use gbz::support::StringArray;
use gbz::{FullPathName, GBWTBuilder, Tags};
use simple_sds::serialize::Serialize;
use simple_sds::sparse_vector::{SparseBuilder, SparseVector};

use super::sample::Sample;
use crate::graph::{Side, Sign};

/// Segments are cut into nodes of two bases. There must be a path.
pub fn write(sample: &Sample) -> Vec<u8> {
    let (mut nodes, mut firsts, mut names) = (Vec::new(), Vec::new(), Vec::new());
    let mut ranges = vec![0..0; sample.names.len()];
    for segment in sample.graph.segments().map(|segment| segment.index()) {
        if sample.paths.iter().flatten().any(|step| step.segment().index() == segment) {
            let first = nodes.len() + 1;
            nodes.extend(
                sample.sequences[segment]
                    .as_bytes()
                    .chunks(2)
                    .map(|bases| str::from_utf8(bases).unwrap()),
            );
            ranges[segment] = first..nodes.len() + 1;
            firsts.push(first);
            names.push(&sample.names[segment]);
        }
    }
    let encode = |step: &Side| -> Vec<usize> {
        let nodes =
            ranges[step.segment().index()].clone().map(|node| 2 * node + step.sign() as usize);
        if step.sign() == Sign::Plus { nodes.collect() } else { nodes.rev().collect() }
    };
    let mut index = GBWTBuilder::new(true, true, 1 << 12);
    for (i, steps) in sample.paths.iter().enumerate() {
        let (owner, haplotype, contig) = (sample.owner)(i);
        let name = FullPathName::haplotype(&owner, &contig, haplotype, 100 * i);
        index.insert(&steps.iter().flat_map(encode).collect::<Vec<_>>(), Some(name)).unwrap();
    }
    let mut header = Header::<SequencesPayload>::new();
    header.payload_mut().nodes = nodes.len();
    header.set(SequencesPayload::FLAG_TRANSLATION);
    let mut mapping = SparseBuilder::new(nodes.len() + 1, firsts.len()).unwrap();
    firsts.into_iter().for_each(|first| mapping.set(first));

    let mut file = Vec::new();
    Header::<GBZPayload>::new().serialize(&mut file).unwrap();
    Tags::new().serialize(&mut file).unwrap();
    index.build().unwrap().serialize(&mut file).unwrap();
    header.serialize(&mut file).unwrap();
    StringArray::from(nodes).compress(&mut file, None).unwrap();
    StringArray::from(names).serialize(&mut file).unwrap();
    SparseVector::try_from(mapping).unwrap().serialize(&mut file).unwrap();
    file
}
