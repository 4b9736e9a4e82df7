//! From a walk's number to what its steps spell.

use std::io;
use std::ops::Range;

use hashbrown::HashMap;

use super::{Next, Part, Symbol, Walks};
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

/// What steps are spelled in.
pub trait Item: Copy {
    /// One that may stand for all of these.
    fn merged(_items: &[Self]) -> Option<Self> {
        None
    }
}

impl Item for u8 {}

/// One thread's, for one way of spelling a step. The alleles of a large site are made of the same few
/// walks through its children, so it remembers what those spell until it is asked for another site.
/// Nearly all of them spell at most `USUAL` items, and a copy of a fixed size is faster.
pub struct Unfolder<T, const USUAL: usize> {
    entry: Option<Side>,
    /// By a child's entry and its walk, where in `texts` that walk is, with the step out of the child.
    remembered: HashMap<(Side, u32), Range<u32>>,
    texts: Vec<T>,
    stack: Vec<Symbol>,
}

impl<T, const USUAL: usize> Default for Unfolder<T, USUAL> {
    fn default() -> Self {
        Unfolder { entry: None, remembered: HashMap::new(), texts: Vec::new(), stack: Vec::new() }
    }
}

impl<T: Item, const USUAL: usize> Unfolder<T, USUAL> {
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
        if self.entry.replace(entry) != Some(entry) && !self.texts.is_empty() {
            self.forget();
        }
        let mut stack = std::mem::take(&mut self.stack);
        walks.unfold(entry, number, &mut stack).map_err(Unspelled::Io)?;
        let (mut symbols, mut last) = (stack.iter().rev(), entry);
        let outcome = loop {
            let Some(symbol) = symbols.next() else { break Ok(()) };
            if let Some(step) = symbol.as_step() {
                spell(step, out);
                last = step;
            } else {
                let Some(number) = symbol.as_walk() else { break Err(Unspelled::Jump) };
                let walk = (last, number);
                if !self.recall(walk, out)
                    && let Err(reason) = self.add_child(walks, walk, out, &spell, &mut goes_on)
                {
                    break Err(reason);
                }
                last =
                    symbols.next().and_then(|exit| exit.as_step()).expect("a step leaves a child");
            }
            if size_of_val(&out[..]) > MOST_OF_CHILD && !goes_on(out) {
                break Err(Unspelled::Stopped);
            }
        };
        stack.clear();
        self.stack = stack;
        match outcome {
            Ok(()) | Err(Unspelled::Jump) if !goes_on(out) => Err(Unspelled::Stopped),
            outcome => outcome,
        }
    }

    /// Keeps the memory, unless it is much.
    fn forget(&mut self) {
        if size_of_val(&self.texts[..]) > MOST_OF_CHILD {
            (self.remembered, self.texts) = Default::default();
        }
        self.remembered.clear();
        self.texts.clear();
    }

    /// Appends a child's walk, if it is remembered.
    #[inline(always)]
    fn recall(&self, walk: (Side, u32), out: &mut Vec<T>) -> bool {
        let Some(place) = self.remembered.get(&walk) else { return false };
        let (text, end) = (&self.texts[place.start as usize..], out.len() + place.len());
        match text.first_chunk::<USUAL>().filter(|_| place.len() <= USUAL) {
            Some(more) => out.extend_from_slice(more),
            None => out.extend_from_slice(&text[..place.len()]),
        }
        out.truncate(end);
        true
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
                Part::Child { .. } => {}
            }
            start.take_if(|start| size_of_val(&out[*start..]) > MOST_OF_CHILD);
            if start.is_none() && !goes_on(out) {
                outcome = Err(Unspelled::Stopped);
            }
            if outcome.is_ok() { Next::On } else { Next::Stop }
        };
        walks.parts(entry, number, visit).map_err(Unspelled::Io)?;
        outcome?;
        spell(walks.site(entry).other.opposite(), out);
        if let Some(text) = start.map(|start| &out[start..])
            && size_of_val(&self.texts[..]) + size_of_val(text) <= MOST_OF_SITE
        {
            let (start, merged) = (self.texts.len() as u32, T::merged(text));
            self.texts.extend_from_slice(merged.as_ref().map_or(text, std::slice::from_ref));
            self.remembered.insert((entry, number), start..self.texts.len() as u32);
        }
        Ok(())
    }
}
