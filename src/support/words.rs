//! Names and numbers as text.

use std::fmt;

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

/// Bytes from the input, made short and safe to show on a terminal.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Quoted(String);

impl Quoted {
    pub fn new(bytes: &[u8]) -> Quoted {
        const MOST: usize = 48;
        let mut text = String::new();
        for character in String::from_utf8_lossy(&bytes[..bytes.len().min(MOST)]).chars() {
            if character.is_control() {
                text.extend(character.escape_default());
            } else {
                text.push(character);
            }
        }
        Quoted(if bytes.len() > MOST { text + "…" } else { text })
    }
}

impl fmt::Display for Quoted {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "'{}'", self.0)
    }
}
