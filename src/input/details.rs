//! The second reading of a GFA file: lengths, rGFA tags and a few chosen paths.

use std::collections::BTreeMap;

use super::error::Problem;
use super::notice::{Notice, Oddities, Oddity};
use super::paths::{Heading, Path};
use super::record::{PathLine, Record, SegmentBody, tag};
use super::text::{Line, Place, number};
use crate::graph::{Lengths, NameIndex, Segment};

/// What to keep, beside the lengths.
#[derive(Clone, Copy)]
pub struct Wanted<'a> {
    pub path: &'a (dyn Fn(&Heading) -> bool + Sync),
    /// With none, rGFA tags are not looked at.
    pub stable: Option<StableFilter<'a>>,
}

/// Is asked with a segment's rGFA sequence name and rank.
type StableFilter<'a> = &'a (dyn Fn(&[u8], Option<u64>) -> bool + Sync);

/// Every rGFA sequence name, each with the offsets and segments that were wanted.
pub type Stable = BTreeMap<Vec<u8>, Vec<(u64, Segment)>>;

pub struct Details {
    pub lengths: Lengths,
    /// In the order of the file.
    pub paths: Vec<Path>,
    pub stable: Stable,
    pub notices: Vec<Notice>,
}

/// One thread's findings.
#[derive(Default)]
pub struct Findings {
    pub paths: Vec<Path>,
    pub stable: Stable,
    pub oddities: Oddities,
}

pub struct Reader<'a> {
    pub index: &'a NameIndex<'a>,
    pub lengths: &'a Lengths,
    pub wanted: Wanted<'a>,
    pub is_gfa1: bool,
}

impl Reader<'_> {
    #[inline(always)]
    pub fn read(&self, line: Line, findings: &mut Findings) -> Result<(), Problem> {
        // Shortcuts for the usual links, and for a segment with nothing but its sequence.
        match line.text() {
            [b'L', .., b'\t', b'0', b'M'] | [b'L', .., b'+' | b'-', b'\t', b'*'] => return Ok(()),
            [b'L', b'\t', .., b'\t', b'1'..=b'9', b'0'..=b'9', b'M'] => {
                findings.oddities.add(Oddity::Overlap, line.place);
                return Ok(());
            }
            [b'S', b'\t', ..] => {
                if let Some((segment, rest @ [b'\t', b'A'..=b'z', ..])) =
                    self.index.scan(&line.onward[2..])
                    && let sequence = &line.text()[line.onward.len() - rest.len() + 1..]
                    && sequence.iter().fold(true, |letters, &byte| letters & (byte >= b'A'))
                {
                    self.lengths.set(segment, sequence.len() as u64);
                    return Ok(());
                }
            }
            _ => {}
        }
        self.read_any(line, findings)
    }

    #[inline(never)]
    fn read_any(&self, line: Line, findings: &mut Findings) -> Result<(), Problem> {
        match Record::parse(line.text(), self.is_gfa1)? {
            Record::Segment(name, rest) => {
                let segment = self.index.find(name).ok_or(Problem::Changed)?;
                let body = SegmentBody::parse(rest);
                body.bases().into_iter().for_each(|bases| self.lengths.set(segment, bases));
                self.read_stable(segment, &body, &mut findings.stable);
            }
            Record::Link(link) if link.shares_bases => {
                findings.oddities.add(Oddity::Overlap, line.place)
            }
            Record::Unread(oddity) => findings.oddities.add(oddity, line.place),
            Record::Path(path) => findings.paths.extend(self.read_path(path, line.place)),
            _ => {}
        }
        Ok(())
    }

    fn read_stable(&self, segment: Segment, body: &SegmentBody, stable: &mut Stable) -> Option<()> {
        let is_wanted = self.wanted.stable?;
        let (name, offset) = (tag(body.tags, b"SN:Z:")?, number(tag(body.tags, b"SO:i:")?)?);
        if !stable.contains_key(name) {
            stable.insert(name.to_vec(), Vec::new());
        }
        let is_wanted = is_wanted(name, tag(body.tags, b"SR:i:").and_then(number));
        stable.get_mut(name).map(|segments| segments.extend(is_wanted.then_some((offset, segment))))
    }

    fn read_path(&self, line: PathLine, place: Place) -> Option<Path> {
        let (name, text) = line.parse()?;
        let heading = Heading { name, first: self.index.find(text.first_name()?)?, place };
        let mut path = Path { heading: Some(heading).filter(self.wanted.path)?, steps: Vec::new() };
        text.parse(self.index, &mut path.steps).map(|()| path)
    }
}
