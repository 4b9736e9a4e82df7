//! The reference's bases by position, read from its steps so that no copy of it is held.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Mutex;

use super::events::ContigPosition;
use crate::graph::paths::Reference;
use crate::graph::{Lengths, Sequences, Side, Sign, reverse_complement};
use crate::support::locked;
use crate::variants::Contigs;

/// So many steps at most share one entry of the index.
const STRIDE: usize = 16;
/// A tandem repeat of more bases is remembered. To search it again for each of its indels would be quadratic.
const LONG_REPEAT: u64 = 256;

pub struct ReferenceBases<'a> {
    lengths: &'a Lengths,
    sequences: &'a Sequences,
    /// Steps that follow one another with no jump, each with where the first starts. They are sorted.
    strides: Vec<(ContigPosition, &'a [Side])>,
    /// In order, where the reference resumes after a jump.
    jumps: Vec<ContigPosition>,
    /// By their contig, their period and their start, how far long tandem repeats are known to reach.
    repeats: Mutex<BTreeMap<(u32, u64, u64), u64>>,
}

impl<'a> ReferenceBases<'a> {
    pub fn new(
        reference: &'a Reference,
        contigs: &Contigs,
        lengths: &'a Lengths,
        sequences: &'a Sequences,
    ) -> Self {
        let (mut strides, mut jumps) = (Vec::new(), Vec::new());
        for (subpath, &contig) in reference.subpaths.iter().zip(&contigs.of_subpath) {
            let mut places = subpath.places(lengths);
            for (number, run) in subpath.runs().enumerate() {
                let first = strides.len();
                for steps in run.chunks(STRIDE) {
                    let start = places.by_ref().take(steps.len()).reduce(|first, _| first);
                    strides.extend(start.map(|[start, _]| ((contig, start.0), steps)));
                }
                jumps.extend(strides.get(first).filter(|_| number > 0).map(|stride| stride.0));
            }
        }
        strides.sort_by_key(|stride| stride.0);
        jumps.sort_unstable();
        ReferenceBases { lengths, sequences, strides, jumps, repeats: Mutex::default() }
    }

    /// Whether the reference jumps within these bases, or at either end of them.
    pub fn has_jump(&self, contig: u32, bases: Range<u64>) -> bool {
        let next = self.jumps.partition_point(|&jump| jump < (contig, bases.start));
        self.jumps.get(next).is_some_and(|&jump| jump <= (contig, bases.end))
    }

    /// From where on each base before `end` is the same as the one a `period` later. The contig's first base
    /// does not count.
    pub fn repeat_start(&self, contig: u32, end: u64, period: u64) -> u64 {
        let (mut earlier, mut later) = (self.reader(contig), self.reader(contig));
        let mut after_difference = |bases: Range<u64>| {
            bases.rev().find(|&at| earlier.get(at) != later.get(at + period)).map(|at| at + 1)
        };
        let first = end.min(1);
        let near = end.saturating_sub(LONG_REPEAT).max(first);
        if let Some(start) = after_difference(near..end) {
            return start;
        }
        let before = (contig, period, 0)..=(contig, period, near);
        let known = locked(&self.repeats).range(before).next_back().map(|(key, &end)| key.2..end);
        let known = known.unwrap_or(first..first);
        let start = after_difference(known.end..near).unwrap_or(known.start);
        let mut repeats = locked(&self.repeats);
        let reach = repeats.entry((contig, period, start)).or_default();
        *reach = end.max(*reach);
        start
    }

    pub fn reader(&self, contig: u32) -> BaseReader<'_> {
        BaseReader { reference: self, contig, span: 0..0, bases: &[], sign: Sign::Plus }
    }
}

/// Reads one contig. It is quickest if each base is near the last.
pub struct BaseReader<'a> {
    reference: &'a ReferenceBases<'a>,
    contig: u32,
    /// The last step that was read: where it lies, its segment's bases, and its direction.
    span: Range<u64>,
    bases: &'a [u8],
    sign: Sign,
}

impl BaseReader<'_> {
    /// It is `N` where the graph lacks it.
    pub fn get(&mut self, position: u64) -> u8 {
        if !self.span.contains(&position) && self.seek(position).is_none() {
            return b'N';
        }
        let base = match self.sign {
            Sign::Plus => self.bases.get((position - self.span.start) as usize).copied(),
            Sign::Minus => {
                let at = (self.span.end - 1 - position) as usize;
                self.bases.get(at..=at).and_then(|base| reverse_complement(base).next())
            }
        };
        base.unwrap_or(b'N')
    }

    fn seek(&mut self, position: u64) -> Option<()> {
        let ReferenceBases { lengths, sequences, strides, .. } = self.reference;
        let after = strides.partition_point(|stride| stride.0 <= (self.contig, position));
        let &((_, mut start), steps) =
            strides[..after].last().filter(|own| own.0.0 == self.contig)?;
        for step in steps {
            let end = start.saturating_add(lengths.of(step.segment()).0);
            if position < end {
                self.span = start..end;
                (self.bases, self.sign) = (sequences.of(step.segment()), step.sign());
                return Some(());
            }
            start = end;
        }
        None
    }
}
