//! The lines of the finders.

use std::io;
use std::ops::Add;
use std::sync::Mutex;

use rayon::prelude::*;

use super::text::{Out, TextWriter, write_in_order};
use crate::graph::{Mates, Names, Side, Sign};
use crate::support::{locked, unlocked};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spelling {
    /// Each side, facing inward.
    Sides,
    /// A line for each two sides of a tip set.
    Pairs,
    /// The entrance and the exit in a directed graph.
    Vertices,
    /// Two different names, and each two only once.
    Unsigned,
}

pub struct Results<'a> {
    pub found: &'a Mates,
    pub names: &'a Names,
    pub spelling: Spelling,
    pub trivial: bool,
    /// The original's format: the count of lines comes first, and a space separates fields.
    pub classic: bool,
}

/// How many lines there are, and how many trivial ones are left out.
#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub shown: u64,
    pub hidden: u64,
}

impl Add for Counts {
    type Output = Counts;

    fn add(self, other: Counts) -> Counts {
        Counts { shown: self.shown + other.shown, hidden: self.hidden + other.hidden }
    }
}

impl Results<'_> {
    pub fn write(&self, out: Out) -> io::Result<Counts> {
        if self.classic {
            writeln!(out, "{}", self.count().shown)?;
        }
        if self.spelling == Spelling::Pairs {
            return self.write_pairs(out).map(|()| self.count());
        }
        let total = Mutex::new(Counts::default());
        write_in_order(out, 0..self.found.range_count(), |task, text| {
            let mut tip_set = Vec::new();
            let counts = self.for_each_shown(task, |[first, mate]| {
                if self.spelling == Spelling::Sides && self.found.branches(first) {
                    self.found.collect(first, &mut tip_set);
                    self.write_line(&tip_set, text);
                } else {
                    let turns = self.spelling == Spelling::Vertices && first.sign() == Sign::Minus;
                    self.write_pair(if turns { [mate, first] } else { [first, mate] }, text);
                }
                1
            });
            let mut total = locked(&total);
            *total = *total + counts;
        })?;
        Ok(unlocked(total))
    }

    fn count(&self) -> Counts {
        let lines = |[first, _]: [Side; 2]| match self.spelling {
            Spelling::Pairs => (1..=self.found.others(first).count() as u64).sum(),
            _ => 1,
        };
        let tasks = (0..self.found.range_count()).into_par_iter();
        tasks.map(|task| self.for_each_shown(task, lines)).reduce(Counts::default, Counts::add)
    }

    /// `visit` gets a result's smallest side and its mate, and returns how many lines the result has.
    #[inline(always)]
    fn for_each_shown(&self, task: usize, mut visit: impl FnMut([Side; 2]) -> u64) -> Counts {
        let repeats_names = |[a, b]: [Side; 2]| {
            let is_second =
                a.sign() == Sign::Minus && self.found.mate(a.opposite()) == Some(b.opposite());
            is_second || a.segment() == b.segment()
        };
        let mut counts = Counts::default();
        for ends in self.found.starts(self.found.range(task), true) {
            if self.spelling == Spelling::Unsigned && repeats_names(ends) {
                continue;
            }
            if self.trivial || !self.found.is_trivial(ends[0]) {
                counts.shown += visit(ends);
            } else {
                counts.hidden += 1;
            }
        }
        counts
    }

    #[inline(always)]
    fn write_field(&self, side: Side, is_last: bool, text: &mut Vec<u8>) {
        let after = if is_last {
            b'\n'
        } else if self.classic {
            b' '
        } else {
            b'\t'
        };
        self.names.write(side.segment(), text);
        match self.spelling {
            Spelling::Sides | Spelling::Pairs => {
                text.extend_from_slice(&[side.sign().byte(), after])
            }
            Spelling::Vertices | Spelling::Unsigned => text.push(after),
        }
    }

    #[inline(always)]
    fn write_pair(&self, [first, second]: [Side; 2], text: &mut Vec<u8>) {
        self.write_field(first, false, text);
        self.write_field(second, true, text);
    }

    #[inline(never)]
    fn write_line(&self, sides: &[Side], text: &mut Vec<u8>) {
        for (count, &side) in (1..).zip(sides) {
            self.write_field(side, count == sides.len(), text);
        }
    }

    /// One tip set may give more lines than memory holds, so no task's text is gathered first.
    fn write_pairs(&self, out: Out) -> io::Result<()> {
        let (mut stream, mut later) = (TextWriter::new(out), Vec::new());
        let sides = (0..self.found.side_count() as u32).map(Side);
        for side in sides.filter(|&side| self.trivial || !self.found.is_trivial(side)) {
            later.extend(self.found.others(side).filter(|&other| other > side));
            while let Some(other) = later.pop() {
                self.write_field(side, false, &mut stream.text);
                self.names.write_side(other, &mut stream.text);
                stream.end_line()?;
            }
        }
        stream.finish()
    }
}
