//! From a walk's number back to its steps.

use std::io;
use std::ops::Range;

use hashbrown::HashMap;

use super::Walks;
use super::walks::Symbol;
use crate::graph::Side;

const MOST_REMEMBERED: usize = 1 << 17;
const STEPS_IN_BATCH: usize = 1 << 9;

/// Why a walk was not spelled out.
#[derive(Debug)]
pub enum Unspelled {
    /// It holds a jump, whose bases no file gives.
    Jump,
    /// The caller has had enough.
    Stopped,
    Io(io::Error),
}

/// One thread's. The alleles of a large site are made of the same few walks through its children, so it
/// remembers the steps of those that would have to be read back.
#[derive(Default)]
pub struct Unfolder {
    own_level: Vec<Symbol>,
    deeper: Vec<Symbol>,
    batch: Vec<Side>,
    /// By a child's entry and its walk, where that is among the `steps`.
    remembered: HashMap<(Side, u32), Range<usize>>,
    steps: Vec<Side>,
}

/// Is shown some steps, and returns whether to go on.
type Visit<'a> = &'a mut dyn FnMut(&[Side]) -> bool;

impl Unfolder {
    /// Shows `visit` the steps between the ends of a walk, as taken from `entry`.
    pub fn steps(
        &mut self,
        walks: &Walks,
        entry: Side,
        number: u32,
        visit: Visit,
    ) -> Result<(), Unspelled> {
        let mut last = entry;
        self.batch.clear();
        self.own_level.clear();
        walks.unfold(entry, number, &mut self.own_level).map_err(Unspelled::Io)?;
        while let Some(symbol) = self.own_level.pop() {
            if let Some(step) = symbol.as_step() {
                last = step;
                self.batch.push(step);
            } else {
                let number = self.walk_or_jump(symbol, visit)?;
                match walks.short(last, number) {
                    Some([None, None]) => {}
                    Some([Some(only), None] | [None, Some(only)]) if only != Symbol::JUMP => {
                        self.batch.extend(only.as_step())
                    }
                    Some([first, second]) => self.own_level.extend(second.into_iter().chain(first)),
                    None => self.through_child(walks, last, number, visit)?,
                }
            }
            self.show(STEPS_IN_BATCH, visit)?;
        }
        self.show(1, visit)
    }

    /// Shows the batch, if it has so many steps.
    #[inline(always)]
    fn show(&mut self, least: usize, visit: Visit) -> Result<(), Unspelled> {
        if self.batch.len() >= least {
            visit(&self.batch).then_some(()).ok_or(Unspelled::Stopped)?;
            self.batch.clear();
        }
        Ok(())
    }

    /// At a jump, the steps before it are shown first.
    #[inline(always)]
    fn walk_or_jump(&mut self, symbol: Symbol, visit: Visit) -> Result<u32, Unspelled> {
        symbol.as_walk().map_or_else(|| self.show(1, visit).and(Err(Unspelled::Jump)), Ok)
    }

    fn through_child(
        &mut self,
        walks: &Walks,
        entry: Side,
        number: u32,
        visit: Visit,
    ) -> Result<(), Unspelled> {
        if let Some(known) = self.remembered.get(&(entry, number)) {
            self.batch.extend_from_slice(&self.steps[known.clone()]);
            return Ok(());
        }
        if self.steps.len() >= MOST_REMEMBERED {
            self.remembered.clear();
            self.steps.clear();
        }
        let (start, mut last) = (self.steps.len(), entry);
        self.deeper.clear();
        self.deeper.push(Symbol::walk(number));
        while let Some(symbol) = self.deeper.pop() {
            if let Some(step) = symbol.as_step() {
                last = step;
                self.steps.extend((self.steps.len() < MOST_REMEMBERED).then_some(step));
                self.batch.push(step);
                self.show(STEPS_IN_BATCH, visit)?;
            } else {
                let number = self.walk_or_jump(symbol, visit)?;
                walks.unfold(last, number, &mut self.deeper).map_err(Unspelled::Io)?;
            }
        }
        if self.steps.len() < MOST_REMEMBERED {
            self.remembered.insert((entry, number), start..self.steps.len());
        }
        Ok(())
    }
}
