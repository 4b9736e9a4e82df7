//! Paths, and the `P` and `W` lines that hold them.

use super::text::{Fields, Place, number};
use crate::graph::{Bases, NameIndex, Segment, Side, Sign};

/// A path's name, and where the path starts on the sequence that it names.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct PathName {
    whole: Vec<u8>,
    /// How much of `whole` comes before a range.
    stem: usize,
    range: Option<(u64, Option<u64>)>,
    /// A `W` line's own start and end.
    offset: u64,
    end: Option<u64>,
}

impl PathName {
    pub fn new(whole: Vec<u8>, offset: u64) -> PathName {
        let (stem, range) = split_range(&whole).unzip();
        PathName { stem: stem.unwrap_or(whole.len()), whole, range, offset, end: None }
    }

    /// The name without its range.
    pub fn sequence(&self) -> &[u8] {
        &self.whole[..self.stem]
    }

    /// Whether this is the path's name, its sequence's, or its sample's.
    pub fn answers_to(&self, wanted: &[u8]) -> bool {
        let rest = self.whole.strip_prefix(wanted);
        self.sequence() == wanted || rest.is_some_and(|rest| matches!(rest, [] | [b'#', ..]))
    }

    /// A range counts from 1 if the path is one base longer than its ends are apart. An offset counts
    /// from the range's start, unless the path would then not fit in it.
    pub fn start(&self, length: Bases) -> Bases {
        let (start, end) = self.range.unwrap_or((0, None));
        let width = end.map(|end| Bases(end - start) + Bases(1));
        if self.offset >= start && width.is_some_and(|width| Bases(self.offset) + length > width) {
            return Bases(self.offset);
        }
        let from_one = start > 0 && width == Some(length);
        Bases(start - u64::from(from_one)) + Bases(self.offset)
    }

    /// Whether a path of this length fills the range that it states, if any.
    pub fn fits(&self, length: u64) -> bool {
        match (self.end, self.range) {
            (Some(end), _) => end.checked_sub(self.offset) == Some(length),
            (None, Some((start, Some(end)))) => {
                length.checked_sub(end - start).is_some_and(|more| more <= 1)
            }
            _ => true,
        }
    }
}

/// Takes `name:100-200`, `name[100-200]` and `name[100]`.
fn split_range(name: &[u8]) -> Option<(usize, (u64, Option<u64>))> {
    let (text, opener) = name.strip_suffix(b"]").map_or((name, b':'), |text| (text, b'['));
    let stem = memchr::memrchr(opener, text).filter(|&stem| stem > 0)?;
    let mut numbers = text[stem + 1..].splitn(2, |&byte| byte == b'-').map(number);
    match (numbers.next()??, numbers.next()) {
        (start, Some(Some(end))) if start <= end => Some((stem, (start, Some(end)))),
        (start, None) if opener == b'[' => Some((stem, (start, None))),
        _ => None,
    }
}

/// What is known of a path before its steps are read.
#[derive(Clone)]
pub struct Heading {
    pub name: PathName,
    pub first: Segment,
    /// Gives the order of the file.
    pub place: Place,
}

#[derive(Clone)]
pub struct Path {
    pub heading: Heading,
    /// Each is the side that the path leaves a segment through.
    pub steps: Vec<Side>,
}

/// The steps of a line, not yet parsed.
#[derive(Clone, Copy)]
pub enum Steps<'a> {
    /// `1+,2-`
    Listed(&'a [u8]),
    /// `>1<2`
    Walked(&'a [u8]),
}

pub fn path_line(mut fields: Fields) -> Option<(PathName, Steps)> {
    let name = fields.name(|steps| memchr::memchr2(b'+', b'-', steps).is_some())?;
    Some((PathName::new(name.to_vec(), 0), Steps::Listed(fields.rest())))
}

pub fn walk_line(mut fields: Fields) -> Option<(PathName, Steps)> {
    let is_number = |field: &[u8]| field == b"*" || number(field).is_some();
    let name = [fields.name(is_number)?, fields.next()?, fields.name(is_number)?].join(&b'#');
    let (start, end) =
        (number(fields.next().filter(|start| is_number(start))?), number(fields.next()?));
    let name = PathName { end: start.and(end), ..PathName::new(name, start.unwrap_or(0)) };
    Some((name, Steps::Walked(fields.rest())))
}

impl<'a> Steps<'a> {
    pub fn first_name(self) -> Option<&'a [u8]> {
        match self {
            Steps::Listed(text) => Some(&text[..listed_name_end(text)?]),
            Steps::Walked(text) => text.get(1..).map(|text| &text[..walked_name_end(text)]),
        }
    }

    /// Overwrites `steps`. Fails on a step that is no segment.
    pub fn parse(self, index: &NameIndex, steps: &mut Vec<Side>) -> Option<()> {
        steps.clear();
        match self {
            Steps::Listed(text) => parse_listed(text, index, steps),
            Steps::Walked(text) => parse_walked(text, index, steps),
        }
    }
}

/// Whether the text starts with a sign that ends a step. A name may hold signs and commas too.
#[inline(always)]
fn ends_listed_name(text: &[u8]) -> bool {
    matches!(text, [b'+' | b'-'] | [b'+' | b'-', b',' | b';' | b'\t' | b' ', ..])
}

fn listed_name_end(text: &[u8]) -> Option<usize> {
    (0..text.len()).find(|&end| ends_listed_name(&text[end..]))
}

fn parse_listed(mut text: &[u8], index: &NameIndex, steps: &mut Vec<Side>) -> Option<()> {
    loop {
        let (segment, rest) = match index.scan(text).filter(|(_, rest)| ends_listed_name(rest)) {
            Some(found) => found,
            None => {
                let (name, rest) = text.split_at(listed_name_end(text)?);
                (index.find(name)?, rest)
            }
        };
        steps.push(segment.side(Sign::from_byte(rest[0])?));
        match rest {
            [_, b',' | b';'] | [_, b',' | b';', b'\t', ..] => return Some(()),
            [_, b',' | b';', rest @ ..] => text = rest,
            _ => return Some(()),
        }
    }
}

#[inline(always)]
fn ends_walked_name(text: &[u8]) -> bool {
    matches!(text, [] | [b'>' | b'<' | b'\t' | b' ', ..])
}

fn walked_name_end(text: &[u8]) -> usize {
    (0..text.len()).find(|&end| ends_walked_name(&text[end..])).unwrap_or(text.len())
}

fn parse_walked(mut text: &[u8], index: &NameIndex, steps: &mut Vec<Side>) -> Option<()> {
    while let [arrow @ (b'>' | b'<'), name @ ..] = text {
        let (segment, rest) = match index.scan(name).filter(|(_, rest)| ends_walked_name(rest)) {
            Some(found) => found,
            None => {
                let (name, rest) = name.split_at(walked_name_end(name));
                (index.find(name)?, rest)
            }
        };
        steps.push(segment.side(if *arrow == b'>' { Sign::Plus } else { Sign::Minus }));
        text = rest;
    }
    (!steps.is_empty()).then_some(())
}
