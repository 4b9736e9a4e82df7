//! How tab-separated text and JSON Lines spell the cells of a row.

use super::escape;
use crate::graph::write_number;

/// Each cell is followed by a separator, which the line's end replaces.
pub trait Spelling {
    fn start_line(line: &mut Vec<u8>);
    fn end_line(line: &mut Vec<u8>);
    fn text(column: &str, write: Option<impl FnOnce(&mut Vec<u8>)>, line: &mut Vec<u8>);
    /// For a value that needs neither quotes nor escapes.
    fn bare(column: &str, write: Option<impl FnOnce(&mut Vec<u8>)>, line: &mut Vec<u8>);

    #[inline(always)]
    fn number(column: &str, value: Option<u64>, line: &mut Vec<u8>) {
        let write = |value| move |line: &mut Vec<u8>| write_number(value, line);
        Self::bare(column, value.map(write), line);
    }
}

/// Writes a cell's text as it stands.
pub fn word(word: &[u8]) -> impl FnOnce(&mut Vec<u8>) {
    move |text| text.extend_from_slice(word)
}

pub struct Tabs;

impl Spelling for Tabs {
    #[inline(always)]
    fn start_line(_: &mut Vec<u8>) {}

    #[inline(always)]
    fn end_line(line: &mut Vec<u8>) {
        line.pop();
        line.push(b'\n');
    }

    #[inline(always)]
    fn text(_: &str, write: Option<impl FnOnce(&mut Vec<u8>)>, line: &mut Vec<u8>) {
        match write {
            Some(write) => {
                write(line);
                line.push(b'\t');
            }
            None => line.extend_from_slice(b".\t"),
        }
    }

    #[inline(always)]
    fn bare(column: &str, write: Option<impl FnOnce(&mut Vec<u8>)>, line: &mut Vec<u8>) {
        Tabs::text(column, write, line);
    }
}

pub struct Json;

impl Spelling for Json {
    fn start_line(line: &mut Vec<u8>) {
        line.push(b'{');
    }

    fn end_line(line: &mut Vec<u8>) {
        line.pop();
        line.extend_from_slice(b"}\n");
    }

    fn text(column: &str, write: Option<impl FnOnce(&mut Vec<u8>)>, line: &mut Vec<u8>) {
        Json::bare(column, write.map(|write| |line: &mut _| escape::json(line, write)), line);
    }

    #[inline(always)]
    fn bare(column: &str, write: Option<impl FnOnce(&mut Vec<u8>)>, line: &mut Vec<u8>) {
        line.push(b'"');
        line.extend_from_slice(column.as_bytes());
        line.extend_from_slice(b"\":");
        match write {
            Some(write) => write(line),
            None => line.extend_from_slice(b"null"),
        }
        line.push(b',');
    }
}
