//! Measures and spells the walks through a site.

use std::io;
use std::sync::MutexGuard;

use super::Allele;
use super::spellings::{Measuring, Size, Text, Writing};
use crate::graph::{Lengths, Segment, Sequences, Side};
use crate::haplotypes::{Next, Part, Unfolder, Unspelled, Walks};

/// One thread's.
pub struct Speller<'a> {
    walks: &'a Walks,
    sequences: &'a Sequences,
    lengths: &'a Lengths,
    scratch: MutexGuard<'a, Scratch>,
}

/// What a [`Speller`] leaves for the next one on its thread.
#[derive(Default)]
pub struct Scratch {
    of_sizes: Unfolder<Size, Size>,
    of_bases: Unfolder<usize, Text>,
    of_names: Unfolder<usize, Text>,
}

#[derive(Clone, Copy)]
pub enum Measure {
    Fits(Size),
    TooLong,
    /// It holds a jump, whose bases no file gives.
    Jumps,
}

impl<'a> Speller<'a> {
    pub fn new(
        walks: &'a Walks,
        sequences: &'a Sequences,
        lengths: &'a Lengths,
        scratch: MutexGuard<'a, Scratch>,
    ) -> Self {
        Speller { walks, sequences, lengths, scratch }
    }

    fn measuring(&self, most_bases: u64) -> Measuring<'a> {
        let Speller { sequences, lengths, .. } = *self;
        Measuring { sequences, lengths, most_bases, size: Size::default() }
    }

    /// Stops soon after `most` bases.
    pub fn measure(&mut self, entry: Side, walk: u32, most: u64) -> io::Result<Measure> {
        let mut measuring = self.measuring(most);
        match self.scratch.of_sizes.add_walk(self.walks, (entry, walk), &mut measuring) {
            Ok(()) => Ok(Measure::Fits(measuring.size)),
            Err(Unspelled::Stopped) => Ok(Measure::TooLong),
            Err(Unspelled::Jump) => Ok(Measure::Jumps),
            Err(Unspelled::Io(error)) => Err(error),
        }
    }

    /// The steps between the ends. This and the others take only a walk that was measured to fit.
    pub fn steps(&self, entry: Side, walk: u32) -> io::Result<Vec<Side>> {
        let mut steps = Vec::new();
        self.walks.parts(entry, walk, |part| {
            if let Part::Step(step) = part {
                steps.push(step);
            }
            Next::On
        })?;
        Ok(steps)
    }

    /// The least of the segments between the ends that have no sequence.
    pub fn lacking(&self, entry: Side, walk: u32) -> io::Result<Option<Segment>> {
        let (steps, measuring) = (self.steps(entry, walk)?, self.measuring(u64::MAX));
        let lacking = steps.into_iter().filter(|&step| measuring.size_of(step).lacking > 0);
        Ok(lacking.map(Side::segment).min())
    }

    /// Appends the bases between the ends.
    pub fn spell(&mut self, entry: Side, walk: u32, out: &mut Vec<u8>) -> io::Result<()> {
        let write_step = |step, out: &mut Vec<u8>| self.sequences.spell(step, out);
        let mut writing = Writing::<_, 128> { out, write_step };
        whole(self.scratch.of_bases.add_walk(self.walks, (entry, walk), &mut writing))
    }

    /// Appends the names of the steps between the ends. All callers must write them alike.
    pub fn name_steps(
        &mut self,
        entry: Side,
        walk: u32,
        out: &mut Vec<u8>,
        write_step: impl Fn(Side, &mut Vec<u8>),
    ) -> io::Result<()> {
        let mut writing = Writing::<_, 32> { out, write_step };
        whole(self.scratch.of_names.add_walk(self.walks, (entry, walk), &mut writing))
    }

    /// Appends an allele as VCF has it.
    pub fn spell_allele(
        &mut self,
        entry: Side,
        anchor: Option<u8>,
        allele: &Allele,
        out: &mut Vec<u8>,
    ) -> io::Result<()> {
        if allele.is_star() {
            out.push(b'*');
            return Ok(());
        }
        out.extend(anchor);
        self.spell(entry, allele.walk, out)
    }

    /// The last base that a step reads.
    pub fn last_base(&self, step: Side) -> Option<u8> {
        self.sequences.last_base(step)
    }
}

fn whole(outcome: Result<(), Unspelled>) -> io::Result<()> {
    match outcome {
        Err(Unspelled::Io(error)) => Err(error),
        _ => Ok(()),
    }
}
