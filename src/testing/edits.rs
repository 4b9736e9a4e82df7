//! Makes a haplotype from its edits, by their definition.

use crate::graph::reverse_complement;
use crate::variants::align::{Edit, EditKind};

/// The edits are in order, with an inversion before those inside it. It panics if two collide.
pub fn apply(reference: &[u8], edits: &[Edit]) -> Vec<u8> {
    let (mut made, mut done, mut rest) = (Vec::new(), 0, edits);
    while let [edit, later @ ..] = rest {
        made.extend_from_slice(&reference[done..edit.start]);
        (done, rest) = (edit.end, later);
        if edit.kind != EditKind::Inversion {
            made.extend_from_slice(&edit.bases);
            continue;
        }
        let inside;
        (inside, rest) = later.split_at(later.partition_point(|inner| inner.start < edit.end));
        assert!(inside.iter().all(|inner| inner.kind != EditKind::Inversion));
        assert!(inside.iter().all(|inner| inner.start >= edit.start && inner.end > edit.start));
        let turned = apply(&reference[..edit.end], inside);
        made.extend(reverse_complement(&turned[edit.start..]));
    }
    made.extend_from_slice(&reference[done..]);
    made
}
