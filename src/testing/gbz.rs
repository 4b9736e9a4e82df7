//! Writes a sample as GBZ.

use gbz::FullPathName;

use super::gbz_file;
use super::sample::Sample;
use crate::graph::{Side, Sign};

/// Segments are cut into nodes of two bases. There must be a path.
pub fn write(sample: &Sample) -> Vec<u8> {
    let (mut nodes, mut segments) = (Vec::new(), Vec::new());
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
            segments.push((&sample.names[segment][..], first));
        }
    }
    let encode = |step: &Side| -> Vec<usize> {
        let nodes =
            ranges[step.segment().index()].clone().map(|node| 2 * node + step.sign() as usize);
        if step.sign() == Sign::Plus { nodes.collect() } else { nodes.rev().collect() }
    };
    let paths = sample.paths.iter().enumerate().map(|(i, steps)| {
        let (owner, haplotype, contig) = (sample.owner)(i);
        let name = FullPathName::haplotype(&owner, &contig, haplotype, 100 * i);
        (name, steps.iter().flat_map(encode).collect())
    });
    let mut file = Vec::new();
    gbz_file::write(nodes, segments, paths, 1 << 12, &mut file).unwrap();
    file
}
