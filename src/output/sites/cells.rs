//! How tab-separated text and JSON spell the cells of a row.

use super::Column;
use crate::graph::write_number;
use crate::output::escape;

/// Each cell is followed by a separator.
pub trait Cells {
    fn text(column: Column, write: Option<impl FnOnce(&mut Vec<u8>)>, line: &mut Vec<u8>);
    fn number(column: Column, value: Option<u64>, line: &mut Vec<u8>);
}

pub struct Tabs;

impl Cells for Tabs {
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
    fn number(_: Column, value: Option<u64>, line: &mut Vec<u8>) {
        match value {
            Some(value) => {
                write_number(value, line);
                line.push(b'\t');
            }
            None => line.extend_from_slice(b".\t"),
        }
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

impl Cells for Json {
    fn text(column: Column, write: Option<impl FnOnce(&mut Vec<u8>)>, line: &mut Vec<u8>) {
        Json::member(column, write.map(|write| |line: &mut _| escape::json(line, write)), line);
    }

    fn number(column: Column, value: Option<u64>, line: &mut Vec<u8>) {
        Json::member(
            column,
            value.map(|value| move |line: &mut _| write_number(value, line)),
            line,
        );
    }
}
