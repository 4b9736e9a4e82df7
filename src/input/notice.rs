//! What is worth saying about an input that was read all the same.

use std::fmt;

use super::paths::Heading;
use super::text::{LineNumbers, Place};
use crate::support::{Quoted, counted};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Oddity {
    UndefinedSegment,
    DefinedTwice,
    Jump,
    Containment,
    OtherEdge,
    Gap,
    ExtraArc,
    ExtraVertex,
    UnknownLength,
    Overlap,
    BadPath,
    StepWithNoLink,
    WrongRange,
    CompressedWalk,
    OrderedGroup,
}

impl Oddity {
    /// What is counted, and what there is to say of it.
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Oddity::UndefinedSegment => ("segment", "used by a link but never defined"),
            Oddity::DefinedTwice => ("S line", "for a segment that is already defined"),
            Oddity::Jump => ("J line", "skipped: a jump is not a link"),
            Oddity::Containment => ("C line", "skipped: a containment is not a link"),
            Oddity::OtherEdge => ("E line", "skipped: only a GFA 2 dovetail is a link"),
            Oddity::Gap => ("G line", "skipped: a gap is not a link"),
            Oddity::ExtraArc => ("arc", "more than the first line promises"),
            Oddity::ExtraVertex => ("name", "more than the first line promises"),
            Oddity::StepWithNoLink => ("path", "with a step along no link, counted as written"),
            Oddity::WrongRange => {
                ("reference path", "not as long as its stated range; is the file whole?")
            }
            Oddity::UnknownLength => ("segment", "of unknown length, so some values are '.'"),
            Oddity::Overlap => ("link", "with an overlap, whose bases lengths count twice"),
            Oddity::BadPath => {
                ("path", "skipped, for a step that is no segment or a missing field")
            }
            Oddity::CompressedWalk => ("Z line", "not read: compressed walks count as no paths"),
            Oddity::OrderedGroup => ("O line", "not read: GFA 2 groups count as no paths"),
        }
    }
}

/// All cases of one oddity.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Notice {
    pub oddity: Oddity,
    pub count: u64,
    /// Of the first case.
    pub line: Option<u64>,
    pub name: Option<Quoted>,
}

impl Notice {
    /// One for all of these paths, if there are any.
    pub fn of_paths<'a>(
        oddity: Oddity,
        paths: impl Iterator<Item = &'a Heading> + Clone,
    ) -> Option<Notice> {
        let name = Some(Quoted::new(paths.clone().min_by_key(|path| path.place)?.name.sequence()));
        Some(Notice { oddity, count: paths.count() as u64, line: None, name })
    }

    /// The others are notes, on what may well be meant.
    pub fn is_warning(&self) -> bool {
        use Oddity::{Containment, Gap, Jump, OtherEdge, WrongRange};
        !matches!(self.oddity, Jump | Containment | OtherEdge | Gap | WrongRange)
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (noun, rest) = self.oddity.words();
        write!(f, "{} {rest}", counted(self.count, noun))?;
        match (&self.name, self.line) {
            (Some(name), Some(line)) => write!(f, " (first: {name}, line {line})"),
            (Some(name), None) => write!(f, " (first: {name})"),
            (None, Some(line)) => write!(f, " (first: line {line})"),
            (None, None) => Ok(()),
        }
    }
}

struct Cases {
    oddity: Oddity,
    count: u64,
    first: Place,
    name: Option<Quoted>,
}

/// Counts oddities, and keeps the first of each kind. They are added in the order of the file.
#[derive(Default)]
pub struct Oddities(Vec<Cases>);

impl Oddities {
    pub fn add(&mut self, oddity: Oddity, place: Place) {
        self.add_named(oddity, || (place, None));
    }

    /// `first` is called for the first case only.
    pub fn add_named(&mut self, oddity: Oddity, first: impl FnOnce() -> (Place, Option<Quoted>)) {
        if let Some(cases) = self.0.iter_mut().find(|cases| cases.oddity == oddity) {
            cases.count += 1;
        } else {
            let (first, name) = first();
            self.0.push(Cases { oddity, count: 1, first, name });
        }
    }

    /// Joins what several threads have seen.
    pub fn notices(all: impl IntoIterator<Item = Oddities>, lines: &LineNumbers) -> Vec<Notice> {
        let mut all: Vec<Cases> = all.into_iter().flat_map(|oddities| oddities.0).collect();
        all.sort_by_key(|cases| (cases.oddity, cases.first));
        let kinds = all.chunk_by(|a, b| a.oddity == b.oddity).map(|kind| Notice {
            oddity: kind[0].oddity,
            count: kind.iter().map(|cases| cases.count).sum(),
            line: Some(lines.of(kind[0].first)),
            name: kind[0].name.clone(),
        });
        kinds.collect()
    }
}
