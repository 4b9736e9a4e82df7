//! One line of GFA 1 or GFA 2, in any spelling.

use super::steps::Notation;
use crate::graph::paths::PathName;
use crate::graph::{Overlap, Sign};
use crate::input::error::Problem;
use crate::input::naming::NamedSide;
use crate::input::notice::NoticeKind;
use crate::input::text::{Fields, Tags, is_tag};
use crate::support::number;

pub enum GfaRecord<'a> {
    Header(Tags<'a>),
    /// The name, and what follows it.
    Segment(&'a [u8], Fields<'a>),
    Link(LinkLine<'a>),
    Path(PathLine<'a>),
    /// A `Q` line's name, and the walk that it stands for.
    Rule(&'a [u8], &'a [u8]),
    /// A `J` line, which has the fields of a link, if it can be parsed.
    Jump(Option<LinkLine<'a>>),
    /// A valid line that has no part in the graph.
    Skipped(NoticeKind),
    /// Paths in a form that is not read.
    Unread(NoticeKind),
    Blank,
    Other,
}

pub struct LinkLine<'a> {
    /// The side that the link is written to leave, and the side that it enters.
    pub sides: [NamedSide<'a>; 2],
    /// A CIGAR string, or `*`.
    pub cigar: &'a [u8],
    pub overlap: Overlap,
    pub tags: Tags<'a>,
}

impl<'a> GfaRecord<'a> {
    /// In a file that `is_gfa1` for certain, the line types of GFA 2 may mean anything.
    pub fn parse(line: &'a [u8], is_gfa1: bool) -> Result<GfaRecord<'a>, Problem> {
        let mut fields = Fields::new(line);
        let Some(kind) = fields.next() else { return Ok(GfaRecord::Blank) };
        Ok(match kind {
            b"H" => GfaRecord::Header(fields.tags()),
            b"S" => {
                let name = fields.name(|next| !is_tag(next));
                GfaRecord::Segment(name.ok_or(Problem::MissingField("a segment's name"))?, fields)
            }
            b"L" => GfaRecord::Link(link(fields)?),
            b"P" => GfaRecord::Path(PathLine { notation: Notation::Listed, fields }),
            b"W" | b"Z" => GfaRecord::Path(PathLine { notation: Notation::Walked, fields }),
            b"Q" => match (fields.next(), fields.next()) {
                (Some(name), Some(walk @ [b'>' | b'<', ..])) => GfaRecord::Rule(name, walk),
                _ => GfaRecord::Other,
            },
            b"J" => GfaRecord::Jump(link(fields).ok()),
            b"C" => GfaRecord::Skipped(NoticeKind::Containment),
            b"E" if is_gfa1 => GfaRecord::Skipped(NoticeKind::OtherEdge),
            b"E" => {
                edge(fields)?.map_or(GfaRecord::Skipped(NoticeKind::OtherEdge), GfaRecord::Link)
            }
            b"G" if !is_gfa1 => GfaRecord::Skipped(NoticeKind::Gap),
            b"O" if !is_gfa1 => GfaRecord::Unread(NoticeKind::OrderedGroup),
            [..=8, ..] => return Err(Problem::BinaryLine(kind[..kind.len().min(4)].to_vec())),
            _ => GfaRecord::Other,
        })
    }
}

/// The bases that a CIGAR string covers of its two segments. A bare number is taken for matches.
pub fn overlap(cigar: &[u8]) -> Overlap {
    let mut covered = [0u32; 2];
    for part in cigar.split_inclusive(|byte| !byte.is_ascii_digit()) {
        let (digits, on) = match part {
            [digits @ .., b'M' | b'=' | b'X'] => (digits, 0..2),
            [digits @ .., b'D' | b'N'] => (digits, 0..1),
            [digits @ .., b'I' | b'S'] => (digits, 1..2),
            [digits @ .., b'H' | b'P'] => (digits, 0..0),
            _ => (part, 0..2),
        };
        let Some(bases) = number(digits) else { return Overlap::UNSTATED };
        covered[on].iter_mut().for_each(|sum| *sum = narrow(u64::from(*sum).saturating_add(bases)));
    }
    Overlap(covered)
}

fn narrow(bases: u64) -> u32 {
    bases.min(u64::from(u32::MAX - 1)) as u32
}

fn link(mut fields: Fields) -> Result<LinkLine, Problem> {
    const EXPECTED: &str = "two segments with their orientations, as in 'L 1 + 2 -'";
    let mut oriented = || -> Result<NamedSide, Problem> {
        let name =
            fields.name(|next| sign(next).is_some()).ok_or(Problem::MissingField(EXPECTED))?;
        let field = fields.require(EXPECTED)?;
        Ok((
            name,
            sign(field)
                .ok_or_else(|| Problem::bad_field("link orientation", field, "'+' or '-'"))?,
        ))
    };
    let (from, (to, to_sign)) = (oriented()?, oriented()?);
    let (sides, cigar) =
        ([from, (to, to_sign.opposite())], positional(&mut fields).unwrap_or(b"*"));
    Ok(LinkLine { sides, cigar, overlap: overlap(cigar), tags: fields.tags() })
}

/// The next field, unless it is left out and the tags have begun.
pub fn positional<'a>(fields: &mut Fields<'a>) -> Option<&'a [u8]> {
    let mut after = *fields;
    after.next().filter(|field| !is_tag(field)).inspect(|_| *fields = after)
}

fn sign(field: &[u8]) -> Option<Sign> {
    <[u8; 1]>::try_from(field).ok().and_then(|[byte]| Sign::from_byte(byte))
}

/// A GFA 2 edge, if it is a dovetail: it aligns an end of each segment, and they run on from there.
fn edge(mut fields: Fields) -> Result<Option<LinkLine>, Problem> {
    const EXPECTED: &str = "a name, two segments and four positions, as in 'E * 1+ 2- 5 9$ 3 7$ *'";
    fields.require(EXPECTED)?;
    let mut reference = || -> Result<NamedSide, Problem> {
        let field = fields.require(EXPECTED)?;
        let (name, last) = field.split_at(field.len() - 1);
        let found = sign(last).filter(|_| !name.is_empty()).map(|sign| (name, sign));
        found.ok_or_else(|| Problem::bad_field("edge's segment", field, "a name and '+' or '-'"))
    };
    let ((a, a_orientation), (b, b_orientation)) = (reference()?, reference()?);
    let mut position = || -> Result<(u64, bool), Problem> {
        let field = fields.require(EXPECTED)?;
        let digits = field.strip_suffix(b"$").unwrap_or(field);
        let found = number(digits).map(|at| (at, digits != field));
        found.ok_or_else(|| {
            Problem::bad_field("edge's position", field, "a number, perhaps with '$'")
        })
    };
    let on_segments = [(position()?, position()?), (position()?, position()?)];
    let ends = on_segments.map(|((start, _), (_, at_end))| match (start == 0, at_end) {
        (true, false) => Some(Sign::Minus),
        (false, true) => Some(Sign::Plus),
        _ => None,
    });
    let [Some(a_end), Some(b_end)] = ends else { return Ok(None) };
    let overlap =
        Overlap(on_segments.map(|((start, _), (end, _))| narrow(end.saturating_sub(start))));
    let (sides, overlap) = match (a_end == a_orientation, b_end == b_orientation) {
        (true, false) => ([(a, a_end), (b, b_end)], overlap),
        (false, true) => ([(b, b_end), (a, a_end)], overlap.reversed()),
        _ => return Ok(None),
    };
    // Only an alignment with no gap is the same in GFA 1, whichever segment comes first.
    let is_gapless = |alignment: &&[u8]| alignment.strip_suffix(b"M").and_then(number).is_some();
    let cigar = positional(&mut fields).filter(is_gapless).unwrap_or(b"*");
    Ok(Some(LinkLine { sides, cigar, overlap, tags: fields.tags() }))
}

/// What follows the first letter of a `P`, `W` or `Z` line.
#[derive(Clone, Copy)]
pub struct PathLine<'a> {
    pub notation: Notation,
    fields: Fields<'a>,
}

impl<'a> PathLine<'a> {
    /// The name, and the rest of the line from the first step on.
    pub fn name_and_steps(self) -> Option<(PathName, &'a [u8])> {
        let mut fields = self.fields;
        let name = match self.notation {
            Notation::Listed => {
                PathName::parse(fields.name(|steps| memchr::memchr2(b'+', b'-', steps).is_some())?)
            }
            Notation::Walked => {
                let is_number = |field: &[u8]| field == b"*" || number(field).is_some();
                let name = [fields.name(is_number)?, fields.next()?, fields.name(is_number)?];
                let (start, end) =
                    (fields.next().filter(|start| is_number(start))?, fields.next()?);
                PathName::of_walk(name, number(start), number(end))
            }
        };
        Some((name, fields.rest()))
    }
}

/// What follows the name on an `S` line.
pub struct SegmentBody<'a> {
    /// GFA 2's length column.
    pub length: Option<u64>,
    pub sequence: Option<&'a [u8]>,
    pub tags: Tags<'a>,
}

impl<'a> SegmentBody<'a> {
    pub fn parse(mut fields: Fields<'a>) -> Self {
        let first = positional(&mut fields);
        let length = first.and_then(number);
        let sequence = if length.is_some() { positional(&mut fields) } else { first };
        SegmentBody {
            length,
            sequence: sequence.filter(|&bases| bases != b"*"),
            tags: fields.tags(),
        }
    }

    pub fn bases(&self) -> Option<u64> {
        let stated = || self.tags.number(b"LN:i:");
        self.length.or(self.sequence.map(|bases| bases.len() as u64)).or_else(stated)
    }
}
