//! The first reading: segments and links, and with a plan the notes that later readings need.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Mutex;

use super::packed::PackedPaths;
use super::path_notes::PathNotes;
use super::paths::text_in_chunk;
use super::record::{GfaRecord, PathLine, SegmentBody};
use super::{Gfa, GfaNotes, measures};
use crate::graph::{Pattern, Sign};
use crate::input::bytes::Content;
use crate::input::depths::Depths;
use crate::input::error::{Failure, Problem};
use crate::input::format::{Details, Loaded, Options, Plan};
use crate::input::naming::{Chunk, Collector, Named};
use crate::input::notice::{Notice, NoticeKind};
use crate::input::path_source::Reading;
use crate::input::text::{Line, Lines, Need};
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
    let (pattern, is_gfa1, file) = (first_pattern(&head), is_gfa1(&head), body.plain_file());
    let packed = (plan.is_some() && file.is_none())
        .then(|| PackedPaths::new(&pattern, text_in_chunk(context), context));
    let reader = GfaReader { pattern: &pattern, is_gfa1, plan, packed: packed.as_ref() };
    let need = |start: &[u8]| reader.need(start);
    let mut named = Named::read(body, &need, pattern.clone(), context, |lines, out| {
        reader.read_lines(lines, out)
    })?;
    if named.names.len() == 0 && !named.chunks.iter().any(|chunk| chunk.notes.has_header) {
        let mut lines = Lines::new(&head).map(|line| line.text());
        let first =
            lines.find(|&line| !matches!(GfaRecord::parse(line, true), Ok(GfaRecord::Blank)));
        return Err(first.map_or(Problem::Empty, |line| Problem::NoGfaLine(line.to_vec())).into());
    }
    named.notices.extend(skipped_lines(&named.chunks));
    let Some(plan) = plan else {
        return Ok(named.into_graph(options.directed)?);
    };

    let mut lengths = measures::lengths(&named);
    let sequences = Mutex::new(plan.sequences.then(|| measures::sequences(&named, &lengths)));
    let depths =
        Depths::gather(named.segments_with(|notes| notes.measures.depths.iter()), &lengths);
    let (stable, unended_line) = (measures::stable(&named), named.unended_line);
    let mut path_notes = PathNotes::default();
    for Chunk { notes, lines_before, .. } in &mut named.chunks {
        path_notes.append(std::mem::take(&mut notes.paths), *lines_before);
    }
    let loaded = named.into_graph(options.directed)?;
    let graph = &loaded.graph;
    lengths.overlaps.settle(graph.links().len());
    let (mut path_index, paths) = path_notes.finish(graph, packed)?;
    path_index.stable = stable;
    if paths.grammar.is_some() {
        let (lengths, path_index) = (&lengths, &path_index);
        paths.check_lengths(Reading { file, graph, lengths, path_index, context })?;
    }
    let last = (0..).zip(&path_index.paths).last();
    let unended = last.filter(|(_, path)| path.line == unended_line).map(|(last, _)| last);
    let format = Box::new(Gfa { is_gfa1, paths, sequences });
    Ok(Loaded { details: Some(Details { lengths, depths, path_index, unended, format }), ..loaded })
}

fn skipped_lines(chunks: &[Chunk<GfaNotes>]) -> Vec<Notice> {
    let mut all = BTreeMap::new();
    for chunk in chunks {
        for (&kind, &(first, count)) in &chunk.notes.skipped {
            let line = Some(chunk.lines_before + first);
            all.entry(kind).or_insert(Notice { kind, count: 0, line, name: None }).count += count;
        }
    }
    all.into_values().collect()
}

fn head_records(head: &[u8]) -> impl Iterator<Item = GfaRecord<'_>> {
    Lines::new(head).filter_map(|line| GfaRecord::parse(line.text(), false).ok())
}

fn first_pattern(head: &[u8]) -> Pattern {
    let name = head_records(head).find_map(|record| match record {
        GfaRecord::Segment(name, _) => Some(name),
        GfaRecord::Link(link) => Some(link.sides[0].0),
        _ => None,
    });
    name.map_or_else(Pattern::plain, Pattern::of)
}

/// Goes by the first `S` line, which in GFA 2 has a length column, or else by the header.
fn is_gfa1(head: &[u8]) -> bool {
    let by_segment = head_records(head).find_map(|record| match record {
        GfaRecord::Segment(_, rest) => Some(SegmentBody::parse(rest).length.is_none()),
        _ => None,
    });
    by_segment.unwrap_or_else(|| {
        head_records(head).any(|record| match record {
            GfaRecord::Header(tags) => tags.get(b"VN:Z:").is_some_and(|v| v.starts_with(b"1")),
            _ => false,
        })
    })
}

struct GfaReader<'a> {
    pattern: &'a Pattern,
    is_gfa1: bool,
    plan: Option<Plan>,
    packed: Option<&'a PackedPaths>,
}

impl GfaReader<'_> {
    fn need(&self, start: &[u8]) -> Need {
        let shows_first_step = |path: PathLine| {
            path.name_and_steps()
                .is_some_and(|(_, steps)| path.notation.first_step(steps).is_some())
        };
        match (GfaRecord::parse(start, self.is_gfa1), self.plan) {
            (Ok(GfaRecord::Path(_)), None) => Need::Nothing,
            (Ok(GfaRecord::Path(_)), Some(_)) if self.packed.is_some() => Need::Whole,
            (Ok(GfaRecord::Path(path)), Some(_)) if shows_first_step(path) => Need::Nothing,
            (Ok(GfaRecord::Path(_)), Some(_)) | (_, None) => Need::Names,
            (_, Some(_)) => Need::Whole,
        }
    }

    fn read_lines(&self, lines: &mut Lines, out: &mut Collector<GfaNotes>) -> Result<(), Failure> {
        let take_usual = match (self.pattern.plain_base(), self.plan) {
            (Some(_), Some(_)) => Self::take_usual::<true, true>,
            (Some(_), None) => Self::take_usual::<true, false>,
            (None, Some(_)) => Self::take_usual::<false, true>,
            (None, None) => Self::take_usual::<false, false>,
        };
        while let Some(line) = take_usual(self, lines, out) {
            self.read_any(line, lines.span_of(line), out)?;
        }
        Ok(())
    }

    /// Reads up to the first line that is not usual, and returns that. `PLAIN` is whether names are
    /// bare numbers, and `PLANNED` whether there is a plan.
    #[inline(never)]
    fn take_usual<'t, const PLAIN: bool, const PLANNED: bool>(
        &self,
        lines: &mut Lines<'t>,
        out: &mut Collector<GfaNotes>,
    ) -> Option<Line<'t>> {
        let plan = self.plan.unwrap_or_default();
        loop {
            let line = lines.next()?;
            if self.read_usual::<PLAIN, PLANNED>(line, out, plan).is_none() {
                return Some(line);
            }
        }
    }

    /// A shortcut for an `S` or `L` line with single tabs and names that fit the pattern.
    #[inline(always)]
    fn read_usual<const PLAIN: bool, const PLANNED: bool>(
        &self,
        line: Line,
        out: &mut Collector<GfaNotes>,
        plan: Plan,
    ) -> Option<()> {
        // With a length that is known here, no index into it needs a check.
        let text = if PLAIN { line.onward.first_chunk::<PLAIN_LINK_BYTES>()? } else { line.onward };
        let in_line = |rest: &[u8]| line.after(text.len() - rest.len());
        let [kind @ (b'S' | b'L'), b'\t', rest @ ..] = text else { return None };
        let (first, [b'\t', rest @ ..]) = self.pattern.scan_as::<PLAIN>(rest)? else { return None };
        if *kind == b'S' {
            if PLANNED {
                out.chunk.notes.measures.add_usual_segment(in_line(rest), plan)?;
            }
            out.add_segment(first, line.number);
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
            out.chunk.notes.measures.add_usual_link(in_line(rest).text())?;
        }
        out.add_link([(first, from), (second, to.opposite())], line.number);
        Some(())
    }

    #[inline(never)]
    fn read_any(
        &self,
        line: Line,
        span: Range<u64>,
        out: &mut Collector<GfaNotes>,
    ) -> Result<(), Failure> {
        let (record, number) = (GfaRecord::parse(line.text(), self.is_gfa1)?, line.number);
        let mut skip = |kind| out.chunk.notes.skipped.entry(kind).or_insert((number, 0)).1 += 1;
        match record {
            GfaRecord::Segment(name, _) => out.add_named_segment(name, number)?,
            GfaRecord::Link(ref link) => out.add_named_link(link.sides, number)?,
            GfaRecord::Jump(_) => skip(NoticeKind::Jump),
            GfaRecord::Skipped(kind) => skip(kind),
            GfaRecord::Unread(kind) if self.plan.is_some() => skip(kind),
            GfaRecord::Header(tags) => {
                out.chunk.notes.has_header |= tags.take(1).all(starts_as_tag)
            }
            _ => {}
        }
        let Some(plan) = self.plan else { return Ok(()) };
        let GfaNotes { measures, paths, .. } = &mut out.chunk.notes;
        match record {
            GfaRecord::Segment(_, rest) => measures.add_segment(rest, plan),
            GfaRecord::Link(link) => measures.add_overlap(link.overlap),
            GfaRecord::Header(tags) => paths.add_header(tags),
            GfaRecord::Path(path) => paths.add_path(path, line, span, self.packed)?,
            GfaRecord::Rule(name, walk) => paths.add_rule(name, walk, number),
            GfaRecord::Jump(Some(jump)) => paths.add_jump(&jump),
            _ => {}
        }
        Ok(())
    }
}

/// Tells a header from a line of prose that starts with an H.
fn starts_as_tag(text: &[u8]) -> bool {
    text.iter().take_while(|byte| !byte.is_ascii_whitespace()).any(|&byte| byte == b':')
}
