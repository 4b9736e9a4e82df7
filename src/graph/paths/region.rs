//! A region of the reference, as samtools writes it: `NAME`, `NAME:FROM` or `NAME:FROM-TO`.

use std::collections::BTreeSet;

use super::{PathName, Reference};
use crate::graph::{Bases, Lengths};
use crate::support::{Grouped, Quoted, listed, number};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Region {
    /// As `ref_path` prints it.
    pub name: Vec<u8>,
    /// Counted as BED does.
    pub start: u64,
    pub end: u64,
}

#[derive(Debug, thiserror::Error)]
pub enum BadRegion {
    #[error("the region {0} names no contig of the reference, which has {1}")]
    NoContig(Quoted, String),
    #[error("the region {0} fits several contigs: {1}")]
    Ambiguous(Quoted, String),
    #[error(
        "the region {0} has no range such as 100-200, which counts from 1, holds both ends and has the lower first"
    )]
    NoRange(Quoted),
    #[error("the region {0} lies past the end of {1}, which is at {2}")]
    PastEnd(Quoted, Quoted, Grouped),
    #[error(
        "places on {0} are unknown after its first {1} bases, for a segment with no sequence and no \
         length, or a start that is not stated; a region must end before that, or be the whole contig"
    )]
    Unplaced(Quoted, Grouped),
    #[error("the region holds no segment of {0}, which the graph has at {1}")]
    Empty(Quoted, String),
}

impl Region {
    /// `contigs` are the reference's names and ends. The name may also be a contig alone, such as
    /// `chr1` for `CHM13#0#chr1`, or a sample alone, if only one has it.
    pub fn parse(text: &[u8], contigs: &[(&[u8], Bases)]) -> Result<Region, BadRegion> {
        let asked = Quoted::new(text);
        let colon = memchr::memrchr(b':', text);
        let split = colon.map(|colon| (&text[..colon], Some(&text[colon + 1..])));
        for (name, range) in [Some((text, None)), split].into_iter().flatten() {
            let mut found: Vec<_> = contigs.iter().filter(|(other, _)| *other == name).collect();
            if found.is_empty() {
                found.extend(contigs.iter().filter(|(other, _)| PathName::split(other).2 == name));
            }
            if found.is_empty() {
                let stem = [name, b"#"].concat();
                found.extend(contigs.iter().filter(|(other, _)| other.starts_with(&stem)));
            }
            let (name, length) = match found[..] {
                [] => continue,
                [&only] => only,
                _ => return Err(BadRegion::Ambiguous(asked, list(found.into_iter(), text))),
            };
            let Some([start, end]) = range.map_or(Some([0, u64::MAX]), parse_range) else {
                return Err(BadRegion::NoRange(asked));
            };
            if start >= length.0 && start > 0 {
                return Err(BadRegion::PastEnd(asked, Quoted::new(name), Grouped(length.0)));
            }
            return Ok(Region { name: name.to_vec(), start, end });
        }
        Err(BadRegion::NoContig(asked, list(contigs.iter(), text)))
    }

    fn is_whole(&self) -> bool {
        (self.start, self.end) == (0, u64::MAX)
    }

    /// Fails if a step of the reference may lie in it or not, as its place is unknown.
    pub fn require_places(
        self,
        reference: &Reference,
        lengths: &Lengths,
    ) -> Result<Self, BadRegion> {
        if self.is_whole() {
            return Ok(self);
        }
        let subpaths = reference.subpaths.iter().filter(|subpath| subpath.name == self.name);
        let unplaced = subpaths.filter_map(|subpath| {
            let [start, _] = subpath.places(lengths).find(|[_, end]| end.known().is_none())?;
            Some(start.known().unwrap_or(0))
        });
        match unplaced.min().filter(|&known| known < self.end) {
            Some(known) => Err(BadRegion::Unplaced(Quoted(self.name), Grouped(known))),
            None => Ok(self),
        }
    }

    /// For a region that lies before or between the subpaths of its contig.
    pub fn explain_emptiness(&self, reference: &Reference, lengths: &Lengths) -> BadRegion {
        const MOST: usize = 8;
        let subpaths = reference.subpaths.iter().filter(|subpath| subpath.name == self.name);
        let mut ranges: Vec<String> = subpaths
            .take(MOST + 1)
            .map(|subpath| match subpath.end(lengths).known() {
                Some(end) => format!("{}-{end}", subpath.start.0 + 1),
                None => "an unknown place".into(),
            })
            .collect();
        ranges.iter_mut().skip(MOST).for_each(|more| *more = "…".into());
        BadRegion::Empty(Quoted::new(&self.name), ranges.join(", "))
    }

    /// Whether a stretch of a contig overlaps it. An empty one counts as the base before it.
    pub fn overlaps(&self, name: &[u8], start: Bases, end: Bases) -> bool {
        let Some(end) = end.known() else { return self.is_whole() && name == self.name };
        start.0.min(end.saturating_sub(1)) < self.end && end > self.start && name == self.name
    }
}

fn list<'a>(contigs: impl Iterator<Item = &'a (&'a [u8], Bases)>, like: &[u8]) -> String {
    let names: BTreeSet<&[u8]> = contigs.map(|&(name, _)| name).collect();
    listed(names, like).unwrap_or("none".into())
}

fn parse_range(text: &[u8]) -> Option<[u64; 2]> {
    let plain: Vec<u8> = text.iter().copied().filter(|&byte| byte != b',').collect();
    let mut ends = plain.splitn(2, |&byte| byte == b'-');
    let mut next = |open| match ends.next() {
        None | Some([]) => Some(open),
        Some(digits) => number(digits),
    };
    let (from, to) = (next(1)?.max(1), next(u64::MAX)?);
    (from <= to).then_some([from - 1, to])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_region_counts_as_samtools_does() {
        let contigs: [(&[u8], _); 4] = [b"R#0#chr1", b"R#0#chr2", b"S#0#chr2", b"HLA:1-90"]
            .map(|name| (&name[..], Bases(5000)));
        let parse = |text: &str| Region::parse(text.as_bytes(), &contigs);
        for (text, name, start, end) in [
            ("R#0#chr2", "R#0#chr2", 0, u64::MAX),
            ("chr1:1,001-2,000", "R#0#chr1", 1000, 2000),
            ("S:1-5", "S#0#chr2", 0, 5),
            ("chr1:5000", "R#0#chr1", 4999, u64::MAX),
            ("HLA:1-90", "HLA:1-90", 0, u64::MAX),
            ("HLA:1-90:-7", "HLA:1-90", 0, 7),
        ] {
            assert_eq!(parse(text).unwrap(), Region { name: name.into(), start, end });
        }
        for (text, words) in [
            ("chr2:1-5", "several"),
            ("R:1-5", "several"),
            ("chr3", "'R#0#chr1'"),
            ("chr1:9-8", "no range"),
            ("chr1:5001-6000", "at 5,000"),
        ] {
            assert!(parse(text).unwrap_err().to_string().contains(words), "{text}");
        }
    }
}
