//! Names and numbers as text.

use std::fmt::{self, Write};

/// A number with commas between its thousands.
#[derive(Clone, Copy, Debug)]
pub struct Grouped(pub u64);

impl fmt::Display for Grouped {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut text = self.0.to_string();
        (1..text.len()).rev().skip(2).step_by(3).for_each(|place| text.insert(place, ','));
        f.pad(&text)
    }
}

/// Such as `1 link` or `2,000 links`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", Grouped(count), if count == 1 { "" } else { "s" })
}

/// The value of a field of digits alone.
pub fn number(field: &[u8]) -> Option<u64> {
    field.first().filter(|first| first.is_ascii_digit())?;
    str::from_utf8(field).ok()?.parse().ok()
}

/// Some of the names, if there are any, for an error. Those that start like `asked` come first.
pub fn listed<'a>(names: impl IntoIterator<Item = &'a [u8]>, asked: &[u8]) -> Option<String> {
    const MOST: usize = 20;
    let mut names = Vec::from_iter(names);
    names.sort_by_cached_key(|name| {
        let shared = name.iter().zip(asked).take_while(|(a, b)| a.eq_ignore_ascii_case(b));
        std::cmp::Reverse(shared.count())
    });
    let shown: Vec<_> = names.iter().take(MOST).map(|name| Quoted::new(name).to_string()).collect();
    match names.len() {
        0 => None,
        1..=MOST => Some(shown.join(", ")),
        all => Some(format!("{} and {} more", shown.join(", "), all - MOST)),
    }
}

/// Bytes from the input or the user. They are shown short, and safe for a terminal.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Quoted(pub Vec<u8>);

impl Quoted {
    pub fn new(bytes: &[u8]) -> Quoted {
        Quoted(bytes.to_vec())
    }
}

impl fmt::Display for Quoted {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        const MOST: usize = 48;
        f.write_char('\'')?;
        for character in String::from_utf8_lossy(&self.0[..self.0.len().min(MOST)]).chars() {
            match character.is_control() {
                true => write!(f, "{}", character.escape_default())?,
                false => f.write_char(character)?,
            }
        }
        f.write_str(if self.0.len() > MOST { "…'" } else { "'" })
    }
}
