//! The segments' bases.

use rayon::prelude::*;

use super::{NameList, Segment, Side, Sign};

/// Each segment's sequence as the file has it. One that the file does not give is empty.
#[derive(Default)]
pub struct Sequences(pub NameList);

impl Sequences {
    /// From parts in any order. Of several for one segment, the last of the longest stays.
    pub fn gather<'a>(
        segments: usize,
        parts: impl Iterator<Item = (Segment, &'a [u8])> + Clone,
    ) -> Sequences {
        let mut lengths = vec![0; segments];
        for (segment, bases) in parts.clone() {
            lengths[segment.index()] = bases.len().max(lengths[segment.index()]);
        }
        let mut list = NameList::of_lengths(lengths);
        for (segment, bases) in parts {
            let room = list.get_mut(segment.0);
            if room.len() == bases.len() {
                room.copy_from_slice(bases);
            }
        }
        Sequences(list)
    }

    pub fn of(&self, segment: Segment) -> &[u8] {
        self.0.get(segment.0)
    }

    pub fn are_complete(&self) -> bool {
        (0..self.0.len() as u32).into_par_iter().all(|segment| !self.0.get(segment).is_empty())
    }

    /// Puts all bases in upper case, with `N` for any letter but `ACGT`.
    pub fn simplify(&mut self) {
        self.0.bytes_mut().par_chunks_mut(1 << 20).for_each(|bases| {
            for base in bases {
                let upper = *base & !0x20;
                let is_known = b"ACGT".iter().fold(false, |is, &known| is | (upper == known));
                *base = if is_known { upper } else { b'N' };
            }
        });
    }

    /// The last base that a step reads.
    pub fn last_base(&self, step: Side) -> Option<u8> {
        let bases = self.of(step.segment());
        if step.sign() == Sign::Plus {
            bases.last().copied()
        } else {
            reverse_complement(bases.get(..1)?).next()
        }
    }

    /// Appends the bases that a step reads.
    #[inline]
    pub fn spell(&self, step: Side, out: &mut Vec<u8>) {
        match (self.of(step.segment()), step.sign()) {
            (&[base], Sign::Plus) => out.push(base),
            (bases, Sign::Plus) => out.extend_from_slice(bases),
            (bases, Sign::Minus) => out.extend(reverse_complement(bases)),
        }
    }

    /// Appends the bases that a walk reads. In a sorted graph most steps are followed by the next segment's,
    /// whose bases lie just behind. To copy those together wins a tenth of the time of `vcf` on a GBZ.
    #[inline]
    pub fn spell_walk(&self, steps: &[Side], out: &mut Vec<u8>) {
        for run in steps.chunk_by(|a, b| a.sign() == Sign::Plus && b.0 == a.0 + 2) {
            let segments = run[0].segment().0..run[0].segment().0 + run.len() as u32;
            match run[0].sign() {
                Sign::Plus => out.extend_from_slice(self.0.joined(segments)),
                Sign::Minus => self.spell(run[0], out),
            }
        }
    }
}

pub fn reverse_complement(bases: &[u8]) -> impl Iterator<Item = u8> {
    const COMPLEMENTS: [u8; 256] = {
        let (pairs, mut table, mut at) = (b"ATCGRYKMBVDHatcgrykmbvdh", [0; 256], 0);
        while at < table.len() {
            table[at] = at as u8;
            at += 1;
        }
        at = 0;
        while at < pairs.len() {
            table[pairs[at] as usize] = pairs[at ^ 1];
            at += 1;
        }
        table
    };
    bases.iter().rev().map(|&base| COMPLEMENTS[usize::from(base)])
}
