//! How tab-separated text and JSON spell the cells of a row.

use std::marker::PhantomData;

use super::Column;
use crate::graph::write_number;
use crate::output::escape;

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
            S::text(column, value(), self.line);
        }
    }

    #[inline(always)]
    pub fn number(&mut self, column: Column, value: impl FnOnce() -> Option<u64>) {
        if self.take(column) {
            let write = |value| move |line: &mut Vec<u8>| write_number(value, line);
            S::bare(column, value().map(write), self.line);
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
            S::bare(column, value().map(write), self.line);
        }
    }

    #[inline(always)]
    fn take(&mut self, column: Column) -> bool {
        self.columns.first() == Some(&column) && self.columns.split_off_first().is_some()
    }
}

/// Each cell is followed by a separator.
pub trait Spelling {
    fn text(column: Column, write: Option<impl FnOnce(&mut Vec<u8>)>, line: &mut Vec<u8>);
    /// For a value that needs neither quotes nor escapes.
    fn bare(column: Column, write: Option<impl FnOnce(&mut Vec<u8>)>, line: &mut Vec<u8>);
}

pub struct Tabs;

impl Spelling for Tabs {
    #[inline(always)]
    fn text(_: Column, write: Option<impl FnOnce(&mut Vec<u8>)>, line: &mut Vec<u8>) {
        match write {
            Some(write) => {
                write(line);
                line.push(b'\t');
            }
            None => line.extend_from_slice(b".\t"),
        }
    }

    #[inline(always)]
    fn bare(column: Column, write: Option<impl FnOnce(&mut Vec<u8>)>, line: &mut Vec<u8>) {
        Tabs::text(column, write, line);
    }
}

pub struct Json;

impl Json {
    #[inline(always)]
    fn member(column: Column, write: Option<impl FnOnce(&mut Vec<u8>)>, line: &mut Vec<u8>) {
        line.push(b'"');
        line.extend_from_slice(column.name().as_bytes());
        line.extend_from_slice(b"\":");
        match write {
            Some(write) => write(line),
            None => line.extend_from_slice(b"null"),
        }
        line.push(b',');
    }
}

impl Spelling for Json {
    fn text(column: Column, write: Option<impl FnOnce(&mut Vec<u8>)>, line: &mut Vec<u8>) {
        Json::member(column, write.map(|write| |line: &mut _| escape::json(line, write)), line);
    }

    fn bare(column: Column, write: Option<impl FnOnce(&mut Vec<u8>)>, line: &mut Vec<u8>) {
        Json::member(column, write, line);
    }
}
