//! The first reading: segments and links, and with a plan the notes that later readings need.

use std::ops::Range;
use std::sync::Mutex;

use super::Gfa;
use super::measures::{self, Measures};
use super::packed::PackedPaths;
use super::path_notes::PathNotes;
use super::paths::text_in_chunk;
use super::record::{PathLine, Record, SegmentBody};
use crate::graph::{Pattern, Sign};
use crate::input::bytes::{Body, Content};
use crate::input::error::{Failure, Problem};
use crate::input::format::{Details, Loaded, Options, Plan};
use crate::input::naming::{Batch, Collector, Named, Numbering};
use crate::input::notice::NoticeKind;
use crate::input::path_source::Reading;
use crate::input::text::{Line, Lines, Need, scan};
use crate::support::Context;

/// Holds the names and signs of an `L` line, if the names are plain numbers.
const PLAIN_LINK_BYTES: usize = 40;

pub fn read(
    content: Content,
    options: Options,
    plan: Option<Plan>,
    context: Context,
) -> Result<Loaded, Failure> {
    let Content { head, body } = content;
    let (numbering, is_gfa1) = (Numbering::new(first_pattern(&head)), is_gfa1(&head));
    let file = match body {
        Body::Plain(file) => Some(file),
        Body::Streamed(_) => None,
    };
    let packed = (plan.is_some() && file.is_none())
        .then(|| PackedPaths::new(numbering.pattern(), text_in_chunk(context), context));
    let reader = Reader { pattern: numbering.pattern(), is_gfa1, plan, packed: packed.as_ref() };

    let need = |start: &[u8]| reader.need(start);
    let (states, lines) = scan(body, &need, context, |(collector, notes): &mut State, lines| {
        collector.collect(&numbering, lines.place().chunk, |batch| {
            reader.read_lines(lines, batch, notes)
        })
    })?;
    let (collectors, notes): (Vec<_>, Vec<_>) = states.into_iter().unzip();
    if collectors.iter().all(Collector::is_empty) {
        let mut lines = Lines::new(&head, 0).map(|line| line.text());
        let first = lines.find(|&line| !matches!(Record::parse(line, true), Ok(Record::Blank)));
        return Err(first.map_or(Problem::Empty, |line| Problem::NoGfaLine(line.to_vec())).into());
    }
    let named = Named::new(numbering, collectors, &lines, true, context)?;
    let Some(plan) = plan else {
        return Ok(named.into_graph(options.directed)?);
    };

    let chunks = named.chunks();
    let lengths = measures::lengths(&chunks, named.segment_count(), named.has_repeats());
    let sequences = plan.sequences.then(|| measures::sequences(&chunks, named.segment_count()));
    let depths = measures::depths(&chunks, &lengths);
    let stable = measures::stable(&chunks);
    let loaded = named.into_graph(options.directed)?;
    let graph = &loaded.graph;
    let (mut path_index, paths) = PathNotes::join(notes).finish(graph, &lines, packed)?;
    path_index.stable = stable;
    if paths.grammar.is_some() {
        paths.check_lengths(Reading {
            file,
            graph,
            lengths: &lengths,
            path_index: &path_index,
            context,
        })?;
    }
    let last = path_index.paths.len().checked_sub(1);
    let unended = last.filter(|&last| path_index.paths[last].line == lines.unended());
    let format = Box::new(Gfa { is_gfa1, paths, sequences: Mutex::new(sequences) });
    let details =
        Details { lengths, depths, path_index, unended: unended.map(|path| path as u32), format };
    Ok(Loaded { details: Some(details), ..loaded })
}

type State = (Collector<Measures>, PathNotes);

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
fn is_gfa1(head: &[u8]) -> bool {
    let by_segment = head_records(head).find_map(|record| match record {
        Record::Segment(_, rest) => Some(SegmentBody::parse(rest).length.is_none()),
        _ => None,
    });
    by_segment.unwrap_or_else(|| {
        head_records(head).any(|record| match record {
            Record::Header(tags) => tags.get(b"VN:Z:").is_some_and(|v| v.starts_with(b"1")),
            _ => false,
        })
    })
}

struct Reader<'a> {
    pattern: &'a Pattern,
    is_gfa1: bool,
    plan: Option<Plan>,
    packed: Option<&'a PackedPaths>,
}

impl Reader<'_> {
    fn need(&self, start: &[u8]) -> Need {
        let shows_first_step = |path: PathLine| {
            path.name_and_steps()
                .is_some_and(|(_, steps)| path.notation.first_step(steps).is_some())
        };
        match (Record::parse(start, self.is_gfa1), self.plan) {
            (Ok(Record::Path(_)), None) => Need::Nothing,
            (Ok(Record::Path(_)), Some(_)) if self.packed.is_some() => Need::Whole,
            (Ok(Record::Path(path)), Some(_)) if shows_first_step(path) => Need::Nothing,
            (Ok(Record::Path(_)), Some(_)) | (_, None) => Need::Names,
            (_, Some(_)) => Need::Whole,
        }
    }

    fn read_lines(
        &self,
        lines: &mut Lines,
        batch: &mut Batch<Measures>,
        notes: &mut PathNotes,
    ) -> Result<(), Failure> {
        let take_usual = match (self.pattern.plain_base(), self.plan) {
            (Some(_), Some(_)) => Self::take_usual::<true, true>,
            (Some(_), None) => Self::take_usual::<true, false>,
            (None, Some(_)) => Self::take_usual::<false, true>,
            (None, None) => Self::take_usual::<false, false>,
        };
        while let Some(line) = take_usual(self, lines, batch) {
            self.read_any(line, lines.extent.of(line), batch, notes)?;
        }
        Ok(())
    }

    /// Reads up to the first line that is not usual, and returns that. `PLAIN` is whether names are
    /// bare numbers, and `PLANNED` whether there is a plan.
    #[inline(never)]
    fn take_usual<'t, const PLAIN: bool, const PLANNED: bool>(
        &self,
        lines: &mut Lines<'t>,
        batch: &mut Batch<Measures>,
    ) -> Option<Line<'t>> {
        let plan = self.plan.unwrap_or_default();
        loop {
            let line = lines.next()?;
            if self.read_usual::<PLAIN, PLANNED>(line, batch, plan).is_none() {
                return Some(line);
            }
        }
    }

    /// A shortcut for an `S` or `L` line with single tabs and names that fit the pattern.
    #[inline(always)]
    fn read_usual<const PLAIN: bool, const PLANNED: bool>(
        &self,
        line: Line,
        batch: &mut Batch<Measures>,
        plan: Plan,
    ) -> Option<()> {
        // With a length that is known here, no index into it needs a check.
        let text = if PLAIN { line.onward.first_chunk::<PLAIN_LINK_BYTES>()? } else { line.onward };
        let in_line = |rest: &[u8]| line.after(text.len() - rest.len());
        let [kind @ (b'S' | b'L'), b'\t', rest @ ..] = text else { return None };
        let (first, [b'\t', rest @ ..]) = self.pattern.scan_as::<PLAIN>(rest)? else { return None };
        if *kind == b'S' {
            if PLANNED {
                batch.notes().add_usual_segment(in_line(rest), plan)?;
            }
            batch.add_segment(first, line.place);
            return Some(());
        }
        let [from, b'\t', rest @ ..] = rest else { return None };
        let (second, [b'\t', to, b'\t' | b'\n' | b'\r', rest @ ..]) =
            self.pattern.scan_as::<PLAIN>(rest)?
        else {
            return None;
        };
        let (from, to) = (Sign::from_byte(*from)?, Sign::from_byte(*to)?);
        if PLANNED {
            batch.notes().add_usual_link(in_line(rest).text())?;
        }
        batch.add_link([(first, from), (second, to.opposite())], line.place);
        Some(())
    }

    #[inline(never)]
    fn read_any(
        &self,
        line: Line,
        span: Range<u64>,
        batch: &mut Batch<Measures>,
        notes: &mut PathNotes,
    ) -> Result<(), Failure> {
        let record = Record::parse(line.text(), self.is_gfa1)?;
        match &record {
            Record::Segment(name, _) => batch.add_named_segment(name, line.place)?,
            Record::Link(link) => batch.add_named_link(link.sides, line.place)?,
            Record::Jump(_) => batch.add_notice(NoticeKind::Jump, line.place),
            Record::Skipped(kind) => batch.add_notice(*kind, line.place),
            Record::Header(tags) if tags.take(1).all(starts_as_tag) => batch.add_header(),
            _ => {}
        }
        let Some(plan) = self.plan else { return Ok(()) };
        match record {
            Record::Segment(_, rest) => batch.notes().add_segment(rest, plan),
            Record::Link(link) => batch.notes().add_overlap(link.overlap),
            Record::Unread(kind) => batch.add_notice(kind, line.place),
            Record::Header(tags) => notes.add_header(tags, line.place),
            Record::Path(path) => notes.add_path(path, line, span, self.packed)?,
            Record::Rule(name, walk) => notes.add_rule(name, walk, line.place),
            Record::Jump(Some(jump)) => notes.add_jump(&jump, line.place),
            _ => {}
        }
        Ok(())
    }
}

/// Tells a header from a line of prose that starts with an H.
fn starts_as_tag(text: &[u8]) -> bool {
    text.iter().take_while(|byte| !byte.is_ascii_whitespace()).any(|&byte| byte == b':')
}
