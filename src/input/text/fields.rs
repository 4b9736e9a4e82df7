//! Splits a line at tabs and spaces.

use super::BYTE_ORDER_MARK;
use crate::input::error::Problem;

/// The words of a line. Any run of blanks separates two.
#[derive(Clone, Copy)]
pub struct Fields<'a>(&'a [u8]);

impl<'a> Fields<'a> {
    /// A byte-order mark may start any line, since files are joined with `cat`.
    pub fn new(line: &'a [u8]) -> Self {
        Fields(line.strip_prefix(BYTE_ORDER_MARK).unwrap_or(line))
    }

    /// All that is left, without the blanks around it.
    pub fn rest(self) -> &'a [u8] {
        self.0.trim_ascii()
    }

    /// The tags that are left. A word that does not start a tag belongs to the one before it.
    pub fn tags(self) -> Vec<Vec<u8>> {
        let mut tags: Vec<Vec<u8>> = Vec::new();
        for word in self {
            match tags.last_mut() {
                Some(tag) if !is_tag(word) => tag.extend([b" ", word].concat()),
                _ => tags.push(word.to_vec()),
            }
        }
        tags
    }

    pub fn require(&mut self, what: &'static str) -> Result<&'a [u8], Problem> {
        self.next().ok_or(Problem::MissingField(what))
    }

    /// A field that may hold spaces. It does if it stands between two tabs, and the word after it
    /// `fits` what must follow; otherwise its spaces stand for tabs.
    #[inline]
    pub fn name(&mut self, fits: impl FnOnce(&[u8]) -> bool) -> Option<&'a [u8]> {
        let before = self.0;
        let word = self.next()?;
        if self.0.starts_with(b" ")
            && before.starts_with(b"\t")
            && let start = before.trim_ascii_start()
            && let Some(tab) = memchr::memchr(b'\t', start)
            && Fields(&start[tab..]).next().is_some_and(fits)
        {
            self.0 = &start[tab..];
            return Some(start[..tab].trim_ascii_end());
        }
        Some(word)
    }
}

impl<'a> Iterator for Fields<'a> {
    type Item = &'a [u8];

    #[inline]
    fn next(&mut self) -> Option<&'a [u8]> {
        const SHORT: usize = 16;
        let is_blank = |byte: &u8| matches!(byte, b'\t' | b' ');
        let text = &self.0[self.0.iter().position(|byte| !is_blank(byte))?..];
        let end = text.iter().take(SHORT).position(is_blank);
        let end = end.or_else(|| memchr::memchr2(b'\t', b' ', text)).unwrap_or(text.len());
        self.0 = &text[end..];
        Some(&text[..end])
    }
}

/// A field of digits alone.
pub fn number(field: &[u8]) -> Option<u64> {
    field.first().filter(|first| first.is_ascii_digit())?;
    str::from_utf8(field).ok()?.parse().ok()
}

pub fn is_tag(field: &[u8]) -> bool {
    matches!(field, [_, _, b':', _, b':', ..])
}
