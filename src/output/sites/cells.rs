//! The cells of a site's row, in the order of the columns that were asked for.

use std::marker::PhantomData;

use super::Column;
use crate::graph::write_number;
use crate::output::cells::Spelling;

/// The cells that a line still lacks. It is offered every column in turn, again and again, and takes
/// the one that is due. In the usual order one round does it, with no jump that is hard to predict.
pub struct Cells<'a, S> {
    columns: &'a [Column],
    line: &'a mut Vec<u8>,
    spelling: PhantomData<S>,
}

impl<'a, S: Spelling> Cells<'a, S> {
    pub fn new(columns: &'a [Column], line: &'a mut Vec<u8>) -> Self {
        Cells { columns, line, spelling: PhantomData }
    }

    pub fn is_done(&self) -> bool {
        self.columns.is_empty()
    }

    #[inline(always)]
    pub fn text<W: FnOnce(&mut Vec<u8>)>(
        &mut self,
        column: Column,
        value: impl FnOnce() -> Option<W>,
    ) {
        if self.take(column) {
            S::text(column.name(), value(), self.line);
        }
    }

    #[inline(always)]
    pub fn number(&mut self, column: Column, value: impl FnOnce() -> Option<u64>) {
        if self.take(column) {
            S::number(column.name(), value(), self.line);
        }
    }

    #[inline(always)]
    pub fn signed(&mut self, column: Column, value: impl FnOnce() -> Option<i64>) {
        if self.take(column) {
            let write = |value: i64| {
                move |line: &mut Vec<u8>| {
                    if value < 0 {
                        line.push(b'-');
                    }
                    write_number(value.unsigned_abs(), line);
                }
            };
            S::bare(column.name(), value().map(write), self.line);
        }
    }

    #[inline(always)]
    fn take(&mut self, column: Column) -> bool {
        self.columns.first() == Some(&column) && self.columns.split_off_first().is_some()
    }
}
