//! Names and numbers as messages show them.

use std::fmt;

/// A number with commas between its thousands.
#[derive(Clone, Copy)]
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
