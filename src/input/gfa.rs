//! The segments and links of a GFA file, version 1 or 2.

use super::catalogue::Catalogue;
use super::collect::{Batch, Collector};
use super::error::{Failure, Problem};
use super::keys::Keys;
use super::record::{Record, SegmentBody, tag};
use super::resolve::{Unresolved, resolve};
use super::text::{Line, Lines, LongLines, Scan};
use super::{Loaded, Options, bytes::Content};
use crate::graph::{Pattern, Sign};
use crate::support::{Context, Quoted};

/// The catalogue is empty unless the input will be read again.
pub fn read(
    content: Content,
    options: Options,
    context: Context,
) -> Result<(Loaded, Catalogue), Failure> {
    let (keys, is_gfa1) = (Keys::new(first_pattern(&content.head)), is_gfa1(&content.head));
    let scan = Scan { long_lines: LongLines::StartOnly, context };
    let (states, lines) =
        scan.run(content.body, |(collector, catalogue): &mut (Collector, Catalogue), lines| {
            collector.collect(&keys, lines.place().chunk, |batch| {
                lines.try_for_each(|line| match read_usual(line, keys.pattern(), batch) {
                    Some(()) => Ok(()),
                    None => {
                        read_any(line, is_gfa1, batch, options.will_return.then_some(catalogue))
                    }
                })
            })
        })?;
    let (collectors, catalogues): (Vec<_>, Vec<_>) = states.into_iter().unzip();
    if collectors.iter().all(Collector::is_empty) {
        let mut lines = Lines::new(&content.head, 0).map(|line| line.text());
        let first = lines.find(|&line| !matches!(Record::parse(line, true), Ok(Record::Blank)));
        return Err(first
            .map_or(Problem::Empty, |line| Problem::NoGfaLine(Quoted::new(line)))
            .into());
    }
    let unresolved =
        Unresolved { keys, collectors, lines, directed: options.directed, defines_segments: true };
    Ok((resolve(unresolved, context)?, Catalogue::join(catalogues)))
}

fn head_records(head: &[u8]) -> impl Iterator<Item = Record<'_>> {
    Lines::new(head, 0).filter_map(|line| Record::parse(line.text(), false).ok())
}

fn first_pattern(head: &[u8]) -> Pattern {
    let name = head_records(head).find_map(|record| match record {
        Record::Segment(name, _) => Some(name),
        Record::Link(link) => Some(link.sides[0].0),
        _ => None,
    });
    name.map_or_else(Pattern::plain, Pattern::of)
}

/// Goes by the first `S` line, which in GFA 2 has a length column, or else by the header.
pub fn is_gfa1(head: &[u8]) -> bool {
    let by_segment = head_records(head).find_map(|record| match record {
        Record::Segment(_, rest) => Some(SegmentBody::parse(rest).length.is_none()),
        _ => None,
    });
    by_segment.unwrap_or_else(|| {
        head_records(head).any(|record| match record {
            Record::Header(tags) => tag(tags, b"VN:Z:").is_some_and(|v| v.starts_with(b"1")),
            _ => false,
        })
    })
}

/// A shortcut for an `S` or `L` line with single tabs and names that fit the pattern.
#[inline(always)]
fn read_usual(line: Line, pattern: &Pattern, batch: &mut Batch) -> Option<()> {
    let [kind @ (b'S' | b'L'), b'\t', rest @ ..] = line.onward else { return None };
    let (first, [b'\t', rest @ ..]) = pattern.scan(rest)? else { return None };
    if *kind == b'S' {
        batch.add_segment(first, line.place);
        return Some(());
    }
    let [from, b'\t', rest @ ..] = rest else { return None };
    let (second, [b'\t', to, b'\t' | b'\n' | b'\r', ..]) = pattern.scan(rest)? else { return None };
    let (from, to) = (Sign::from_byte(*from)?, Sign::from_byte(*to)?);
    batch.add_link([(first, from), (second, to.opposite())], line.place);
    Some(())
}

#[inline(never)]
fn read_any(
    line: Line,
    is_gfa1: bool,
    batch: &mut Batch,
    catalogue: Option<&mut Catalogue>,
) -> Result<(), Problem> {
    let record = Record::parse(line.text(), is_gfa1)?;
    if let Some(catalogue) = catalogue {
        catalogue.note(&record, line.place);
    }
    match record {
        Record::Segment(name, _) => batch.add_named_segment(name, line.place)?,
        Record::Link(link) => batch.add_named_link(link.sides, line.place)?,
        Record::Skipped(oddity) => batch.add_oddity(oddity, line.place),
        Record::Header(tags) if tags.take(1).all(|tag| tag.contains(&b':')) => batch.add_header(),
        _ => {}
    }
    Ok(())
}
