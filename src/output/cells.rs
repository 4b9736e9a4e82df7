//! A row as a line of tab-separated text or of JSON Lines.

use super::escape;

pub const TABS: bool = false;
pub const JSON: bool = true;

/// Each cell is followed by a separator, which the line's end replaces.
pub struct RowWriter<'a, const FORMAT: bool>(&'a mut Vec<u8>);

impl<'a, const FORMAT: bool> RowWriter<'a, FORMAT> {
    #[inline(always)]
    pub fn start(text: &'a mut Vec<u8>) -> Self {
        if FORMAT == JSON {
            text.push(b'{');
        }
        RowWriter(text)
    }

    #[inline(always)]
    pub fn end(self) {
        self.0.pop();
        self.0.extend_from_slice(if FORMAT == JSON { b"}\n" } else { b"\n" });
    }

    /// For a value that needs neither quotes nor escapes.
    #[inline(always)]
    pub fn bare(&mut self, column: &str, write: Option<impl FnOnce(&mut Vec<u8>)>) {
        if FORMAT == JSON {
            self.0.push(b'"');
            self.0.extend_from_slice(column.as_bytes());
            self.0.extend_from_slice(b"\":");
        }
        match write {
            Some(write) => {
                write(self.0);
                self.0.push(if FORMAT == JSON { b',' } else { b'\t' });
            }
            None => self.0.extend_from_slice(if FORMAT == JSON { b"null," } else { b".\t" }),
        }
    }

    #[inline(always)]
    pub fn text(&mut self, column: &str, write: Option<impl FnOnce(&mut Vec<u8>)>) {
        match FORMAT {
            JSON => self.bare(column, write.map(|write| |text: &mut _| escape::json(text, write))),
            TABS => self.bare(column, write),
        }
    }

    #[inline(always)]
    pub fn number(&mut self, column: &str, value: Option<impl itoap::Integer>) {
        self.bare(column, value.map(|value| move |text: &mut _| itoap::write_to_vec(text, value)));
    }
}

/// Writes a cell's text as it stands.
pub fn word(word: &[u8]) -> impl FnOnce(&mut Vec<u8>) {
    move |text| text.extend_from_slice(word)
}
