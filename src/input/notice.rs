//! What is worth saying about an input that was read all the same.

use std::fmt;

use crate::support::{Quoted, counted};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum NoticeKind {
    UndefinedSegment,
    DefinedTwice,
    Jump,
    Containment,
    OtherEdge,
    Gap,
    ExtraArc,
    ExtraVertex,
    UnknownLength,
    BadPath,
    MissingLink,
    CutAtMissingLink,
    WrongRange,
    CutPath,
    OverlappingSubpath,
    EncodedName,
    AuxiliaryPath,
    UnusedNewName,
    AbsentSample,
    OrderedGroup,
}

impl NoticeKind {
    /// What is counted, and what there is to say of it.
    fn words(self) -> (&'static str, &'static str) {
        match self {
            NoticeKind::UndefinedSegment => ("segment", "used by a link but never defined"),
            NoticeKind::DefinedTwice => ("S line", "for a segment that is already defined"),
            NoticeKind::Jump => ("J line", "skipped: a jump is not a link"),
            NoticeKind::Containment => ("C line", "skipped: a containment is not a link"),
            NoticeKind::OtherEdge => ("E line", "skipped: only a GFA 2 dovetail is a link"),
            NoticeKind::Gap => ("G line", "skipped: a gap is not a link"),
            NoticeKind::ExtraArc => ("arc", "more than the first line promises"),
            NoticeKind::ExtraVertex => ("name", "more than the first line promises"),
            NoticeKind::MissingLink => ("path", "with a step along no link, counted as written"),
            NoticeKind::CutAtMissingLink => ("path", "with a step along no link, cut in two there"),
            NoticeKind::WrongRange => {
                ("reference path", "not as long as its stated range; is the file whole?")
            }
            NoticeKind::UnknownLength => ("segment", "of unknown length, so some values are '.'"),
            NoticeKind::CutPath => {
                ("path", "shorter than its stated range, with no line end; was the file cut?")
            }
            NoticeKind::OverlappingSubpath => {
                ("reference piece", "found to overlap another of its name")
            }
            NoticeKind::EncodedName => {
                ("name", "with a character that VCF forbids, percent-encoded")
            }
            NoticeKind::AuxiliaryPath => ("path", "not counted among the haplotypes, as no genome"),
            NoticeKind::UnusedNewName => ("name", "to be replaced, which no path has"),
            NoticeKind::AbsentSample => {
                ("listed sample", "with no path in the graph, and so with no calls")
            }
            NoticeKind::BadPath => {
                ("path", "skipped, for a step that is no segment or a missing field")
            }
            NoticeKind::OrderedGroup => ("O line", "not read: GFA 2 groups count as no paths"),
        }
    }
}

/// All cases of one kind.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Notice {
    pub kind: NoticeKind,
    pub count: u64,
    /// Of the first case.
    pub line: Option<u64>,
    pub name: Option<Quoted>,
}

impl Notice {
    /// One for all of these names, if there are any.
    pub fn of_names(
        kind: NoticeKind,
        mut names: impl Iterator<Item = impl AsRef<[u8]>>,
    ) -> Option<Notice> {
        let name = Some(Quoted::new(names.next()?.as_ref()));
        Some(Notice { kind, count: 1 + names.count() as u64, line: None, name })
    }

    /// The others are notes, on what may well be meant.
    pub fn is_warning(&self) -> bool {
        use NoticeKind::{AuxiliaryPath, Containment, Gap, Jump, OtherEdge, WrongRange};
        !matches!(self.kind, Jump | Containment | OtherEdge | Gap | WrongRange | AuxiliaryPath)
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (noun, rest) = self.kind.words();
        write!(f, "{} {rest}", counted(self.count, noun))?;
        match (&self.name, self.line) {
            (Some(name), Some(line)) => write!(f, " (first: {name}, line {line})"),
            (Some(name), None) => write!(f, " (first: {name})"),
            (None, Some(line)) => write!(f, " (first: line {line})"),
            (None, None) => Ok(()),
        }
    }
}
