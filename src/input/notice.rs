//! What is worth saying about an input that was read all the same.

use std::fmt;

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
    BadPath,
    StepWithNoLink,
    WrongRange,
    CutPath,
    OverlappingPiece,
    EncodedName,
    UnnumberedHaplotype,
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
            Oddity::CutPath => {
                ("path", "shorter than its stated range, with no line end; was the file cut?")
            }
            Oddity::OverlappingPiece => ("reference piece", "found to overlap another of its name"),
            Oddity::EncodedName => ("name", "with a character that VCF forbids, percent-encoded"),
            Oddity::UnnumberedHaplotype => {
                ("path", "with no number for its haplotype, taken for haplotype 0")
            }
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
    /// One for all of these names, if there are any.
    pub fn of_names(
        oddity: Oddity,
        mut names: impl Iterator<Item = impl AsRef<[u8]>>,
    ) -> Option<Notice> {
        let name = Some(Quoted::new(names.next()?.as_ref()));
        Some(Notice { oddity, count: 1 + names.count() as u64, line: None, name })
    }

    /// The others are notes, on what may well be meant.
    pub fn is_warning(&self) -> bool {
        use Oddity::{Containment, Gap, Jump, OtherEdge, UnnumberedHaplotype, WrongRange};
        !matches!(
            self.oddity,
            Jump | Containment | OtherEdge | Gap | WrongRange | UnnumberedHaplotype
        )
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
