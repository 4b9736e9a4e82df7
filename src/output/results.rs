//! The lines of the finders.

use std::io;

use rayon::prelude::*;

use super::text::{Out, Stream, write_in_order};
use crate::graph::{Mates, Names, Side, Sign};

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

impl Results<'_> {
    pub fn write(&self, out: Out) -> io::Result<()> {
        if self.classic {
            writeln!(out, "{}", self.line_count())?;
        }
        if self.spelling == Spelling::Pairs {
            return self.write_pairs(out);
        }
        write_in_order(out, self.found.range_count(), |task, text| {
            let mut tip_set = Vec::new();
            for [first, mate] in self.shown(task) {
                if self.spelling == Spelling::Sides && self.found.branches(first) {
                    self.found.collect(first, &mut tip_set);
                    self.write_fields(&tip_set, text);
                } else if self.spelling == Spelling::Vertices && first.sign() == Sign::Minus {
                    self.write_fields(&[mate, first], text);
                } else {
                    self.write_fields(&[first, mate], text);
                }
                text.push(b'\n');
            }
        })
    }

    pub fn line_count(&self) -> u64 {
        let lines = |[first, _]: [Side; 2]| match self.spelling {
            Spelling::Pairs => (1..=self.found.others(first).count() as u64).sum(),
            _ => 1,
        };
        let tasks = (0..self.found.range_count()).into_par_iter();
        tasks.map(|task| self.shown(task).map(lines).sum::<u64>()).sum()
    }

    fn shown(&self, task: usize) -> impl Iterator<Item = [Side; 2]> {
        let repeats_names = |[a, b]: [Side; 2]| {
            let is_second =
                a.sign() == Sign::Minus && self.found.mate(a.opposite()) == Some(b.opposite());
            is_second || a.segment() == b.segment()
        };
        let starts = self.found.starts(self.found.range(task), self.trivial);
        starts.filter(move |&ends| self.spelling != Spelling::Unsigned || !repeats_names(ends))
    }

    #[inline(always)]
    fn write_fields(&self, sides: &[Side], text: &mut Vec<u8>) {
        for &side in sides {
            self.names.write(side.segment(), text);
            if matches!(self.spelling, Spelling::Sides | Spelling::Pairs) {
                text.push(side.sign().byte());
            }
            text.push(if self.classic { b' ' } else { b'\t' });
        }
        text.pop();
    }

    /// One tip set may give more lines than memory holds, so no task's text is gathered first.
    fn write_pairs(&self, out: Out) -> io::Result<()> {
        let (mut stream, mut later) = (Stream::new(out), Vec::new());
        let sides = (0..self.found.side_count() as u32).map(Side);
        for side in sides.filter(|&side| self.trivial || !self.found.is_trivial(side)) {
            later.extend(self.found.others(side).filter(|&other| other > side));
            while let Some(other) = later.pop() {
                self.write_fields(&[side, other], &mut stream.text);
                stream.end_line()?;
            }
        }
        stream.finish()
    }
}
