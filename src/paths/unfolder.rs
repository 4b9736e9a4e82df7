//! From a walk's number to what its steps spell.

use std::io;
use std::ops::Range;

use hashbrown::HashMap;

use super::{Next, Part, Walks};
use crate::graph::Side;

/// The most bytes that are remembered of one child's walk, and of all.
const MOST_OF_CHILD: usize = 1 << 14;
const MOST_OF_SITE: usize = 1 << 24;

/// Why a walk was not spelled out.
#[derive(Debug)]
pub enum Unspelled {
    /// It holds a jump, whose bases no file gives.
    Jump,
    /// The caller has had enough.
    Stopped,
    Io(io::Error),
}

/// One thread's, for one way of spelling a step. The alleles of a large site are made of the same few
/// walks through its children, so it remembers what those spell until it is asked for another site.
pub struct Unfolder<T> {
    entry: Option<Side>,
    /// By a child's entry and its walk, where in `texts` that walk is, with the step out of the child.
    remembered: HashMap<(Side, u32), Range<usize>>,
    texts: Vec<T>,
}

impl<T> Default for Unfolder<T> {
    fn default() -> Self {
        Unfolder { entry: None, remembered: HashMap::new(), texts: Vec::new() }
    }
}

impl<T: Copy> Unfolder<T> {
    /// Appends what `spell` makes of each step between the ends of a walk, as taken from `entry`. Now and
    /// then, and at the end, `goes_on` is shown `out`, and may empty it.
    #[inline]
    pub fn append(
        &mut self,
        walks: &Walks,
        (entry, number): (Side, u32),
        out: &mut Vec<T>,
        spell: impl Fn(Side, &mut Vec<T>),
        mut goes_on: impl FnMut(&mut Vec<T>) -> bool,
    ) -> Result<(), Unspelled> {
        if self.entry.replace(entry) != Some(entry) && !self.remembered.is_empty() {
            *self = Unfolder { entry: Some(entry), ..Unfolder::default() };
        }
        let (mut outcome, mut is_spelled) = (Ok(()), false);
        let visit = |part| {
            match part {
                Part::Step(_) if std::mem::take(&mut is_spelled) => {}
                Part::Step(step) => spell(step, out),
                Part::Jump => outcome = Err(Unspelled::Jump),
                Part::Child { entry, number } => {
                    is_spelled = true;
                    match self.remembered.get(&(entry, number)) {
                        Some(known) => out.extend_from_slice(&self.texts[known.clone()]),
                        None => {
                            outcome =
                                self.add_child(walks, (entry, number), out, &spell, &mut goes_on)
                        }
                    }
                    if outcome.is_ok() && size_of_val(&out[..]) > MOST_OF_CHILD && !goes_on(out) {
                        outcome = Err(Unspelled::Stopped);
                    }
                }
            }
            if outcome.is_ok() { Next::Past } else { Next::Stop }
        };
        walks.parts(entry, number, visit).map_err(Unspelled::Io)?;
        match outcome {
            Ok(()) | Err(Unspelled::Jump) if !goes_on(out) => Err(Unspelled::Stopped),
            outcome => outcome,
        }
    }

    #[inline(never)]
    fn add_child(
        &mut self,
        walks: &Walks,
        (entry, number): (Side, u32),
        out: &mut Vec<T>,
        spell: impl Fn(Side, &mut Vec<T>),
        mut goes_on: impl FnMut(&mut Vec<T>) -> bool,
    ) -> Result<(), Unspelled> {
        let (mut start, mut outcome) = (Some(out.len()), Ok(()));
        let visit = |part| {
            match part {
                Part::Step(step) => spell(step, out),
                Part::Jump => outcome = Err(Unspelled::Jump),
                Part::Child { .. } => {
                    start.take_if(|start| size_of_val(&out[*start..]) > MOST_OF_CHILD);
                    if start.is_none() && !goes_on(out) {
                        outcome = Err(Unspelled::Stopped);
                    }
                }
            }
            if outcome.is_ok() { Next::On } else { Next::Stop }
        };
        walks.parts(entry, number, visit).map_err(Unspelled::Io)?;
        outcome?;
        spell(walks.site(entry).other.opposite(), out);
        if let Some(text) = start.map(|start| &out[start..])
            && size_of_val(&self.texts[..]) + size_of_val(text) <= MOST_OF_SITE
        {
            self.remembered
                .insert((entry, number), self.texts.len()..self.texts.len() + text.len());
            self.texts.extend_from_slice(text);
        }
        Ok(())
    }
}
