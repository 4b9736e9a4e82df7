//! Two sequences, and the matches and gaps between them.

use std::ops::Range;

/// A stretch of one diagonal.
#[derive(Clone, Copy, Debug)]
pub struct Match {
    pub reference: usize,
    pub query: usize,
    pub length: usize,
}

impl Match {
    pub fn reference_end(&self) -> usize {
        self.reference + self.length
    }

    pub fn query_end(&self) -> usize {
        self.query + self.length
    }

    /// Without so many bases at its start and its end.
    pub fn shortened(self, start: usize, end: usize) -> Match {
        let length = self.length - start - end;
        Match { reference: self.reference + start, query: self.query + start, length }
    }

    /// The part that lies in a gap.
    pub fn clipped(self, gap: &Gap) -> Option<Match> {
        let start = gap.reference.start.saturating_sub(self.reference);
        let start = start.max(gap.query.start.saturating_sub(self.query));
        let end = self.reference_end().saturating_sub(gap.reference.end);
        let end = end.max(self.query_end().saturating_sub(gap.query.end));
        (start + end < self.length).then(|| self.shortened(start, end))
    }
}

/// Bases of the reference, and those that the query has in their place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Gap {
    pub reference: Range<usize>,
    pub query: Range<usize>,
}

impl Gap {
    /// How many pairs of bases an exact alignment compares.
    pub fn cells(&self) -> usize {
        self.reference.len().saturating_mul(self.query.len())
    }

    /// Whether it is a SNP, an indel or nothing, and so needs no alignment.
    pub fn is_plain(&self) -> bool {
        self.cells() <= 1
    }

    pub fn before(&self, inner: &Match) -> Gap {
        Gap {
            reference: self.reference.start..inner.reference,
            query: self.query.start..inner.query,
        }
    }

    pub fn after(&self, inner: &Match) -> Gap {
        let reference = inner.reference_end()..self.reference.end;
        Gap { reference, query: inner.query_end()..self.query.end }
    }
}

pub fn matched_bases(chain: &[Match]) -> usize {
    chain.iter().map(|found| found.length).sum()
}

/// So many bases are compared at once.
const CHUNK: usize = 16;

pub fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let chunks = a.as_chunks::<CHUNK>().0.iter().zip(b.as_chunks::<CHUNK>().0);
    let same = CHUNK * chunks.take_while(|(a, b)| a == b).count();
    same + a[same..].iter().zip(&b[same..]).take_while(|(a, b)| a == b).count()
}

pub fn common_suffix(a: &[u8], b: &[u8]) -> usize {
    let [a_chunks, b_chunks] = [a, b].map(|bases| bases.as_rchunks::<CHUNK>().1.iter().rev());
    let same = CHUNK * a_chunks.zip(b_chunks).take_while(|(a, b)| a == b).count();
    let [a, b] = [a, b].map(|bases| bases[..bases.len() - same].iter().rev());
    same + a.zip(b).take_while(|(a, b)| a == b).count()
}

#[derive(Clone, Copy)]
pub struct Pair<'a> {
    pub reference: &'a [u8],
    pub query: &'a [u8],
}

impl<'a> Pair<'a> {
    pub fn whole(self) -> Gap {
        Gap { reference: 0..self.reference.len(), query: 0..self.query.len() }
    }

    pub fn part(self, gap: &Gap) -> Pair<'a> {
        let reference = &self.reference[gap.reference.clone()];
        Pair { reference, query: &self.query[gap.query.clone()] }
    }

    /// Without the bases that both end and start with. Some cheapest alignment matches those.
    pub fn trimmed(self, mut gap: Gap) -> Gap {
        let part = self.part(&gap);
        let end = common_suffix(part.reference, part.query);
        gap.reference.end -= end;
        gap.query.end -= end;
        let part = self.part(&gap);
        let start = common_prefix(part.reference, part.query);
        gap.reference.start += start;
        gap.query.start += start;
        gap
    }
}
