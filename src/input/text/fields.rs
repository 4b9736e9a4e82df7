//! Splits a line at tabs and spaces.

use crate::input::bytes::kind::BYTE_ORDER_MARK;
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

    /// The tags that are left.
    pub fn tags(self) -> Tags<'a> {
        Tags(self)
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

/// GFA's optional fields, such as `LN:i:5`.
#[derive(Clone, Copy)]
pub struct Tags<'a>(Fields<'a>);

impl<'a> Tags<'a> {
    /// The value of the first that starts with `key`, such as `SN:Z:`.
    pub fn get(mut self, key: &[u8; 5]) -> Option<&'a [u8]> {
        self.find_map(|tag| tag.strip_prefix(key))
    }

    /// The value of an integer tag, if it is not negative.
    pub fn number(self, key: &[u8; 5]) -> Option<u64> {
        str::from_utf8(self.get(key)?).ok()?.parse().ok()
    }
}

impl<'a> Iterator for Tags<'a> {
    type Item = &'a [u8];

    /// A text tag after a tab runs to the next tab, whatever it holds. Where spaces stand for tabs,
    /// a word that starts no tag belongs to the one before it.
    fn next(&mut self) -> Option<&'a [u8]> {
        let (before, Tags(fields)) = (self.0.0, self);
        let (text, first) = (before.trim_ascii_start(), fields.next()?);
        let follows_tab = before[..before.len() - text.len()].contains(&b'\t');
        if follows_tab && matches!(first, [_, _, b':', b'Z' | b'J', b':', ..]) {
            fields.0 = &text[memchr::memchr(b'\t', text).unwrap_or(text.len())..];
        }
        while fields.clone().next().is_some_and(|word| !is_tag(word)) {
            fields.next();
        }
        Some(text[..text.len().saturating_sub(fields.0.len())].trim_ascii_end())
    }
}

pub fn is_tag(field: &[u8]) -> bool {
    matches!(field, [_, _, b':', _, b':', ..])
}
