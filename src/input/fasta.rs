//! Graphs that are written as FASTA: the unitigs of BCALM and GGCAT, and the FASTG of SPAdes and MEGAHIT.

use std::sync::Mutex;

use rayon::prelude::*;

use super::bytes::{Content, kind};
use super::depths::{Depth, Depths};
use super::error::{Failure, Problem};
use super::format::{Details, InputFormat, Loaded, Options, Plan, Texts};
use super::naming::{Collector, Named, NamedSide};
use super::path_source::Reading;
use super::text::{Fields, Line, Lines, Need};
use crate::graph::{
    Graph, Lengths, Link, Overlap, Overlaps, Pattern, Segment, Sequences, Side, Sign,
    reverse_complement,
};
use crate::support::{Context, locked};

/// What one chunk holds beside the graph. A record may run on over several chunks.
#[derive(Default)]
struct FastaNotes {
    /// Its sequence lines, end to end.
    bytes: Vec<u8>,
    /// Where each record starts, and whether it defines a segment, as a reverse strand does not.
    records: Vec<(usize, bool)>,
    /// For each segment, if they are wanted.
    depths: Vec<Option<Depth>>,
}

pub fn read(
    content: Content,
    options: Options,
    plan: Option<Plan>,
    context: Context,
) -> Result<Loaded, Failure> {
    let first = Lines::new(&content.head).find_map(|line| FastaHeader::of(line.text()));
    let is_surely_graph = first.as_ref().is_some_and(FastaHeader::is_of_graph);
    let pattern = first.map_or_else(Pattern::plain, |first| Pattern::of(first.name));
    let need = |start: &[u8]| match plan.is_some() || FastaHeader::of(start).is_some() {
        true => Need::Whole,
        false => Need::Nothing,
    };
    let named = Named::read(content.body, &need, pattern, context, |lines, out| {
        Ok(lines.try_for_each(|line| read_line(line, out, plan))?)
    })?;
    if !is_surely_graph && named.link_count() == 0 {
        return Err(kind::FASTA.into());
    }
    if plan.is_none() {
        return Ok(named.into_graph(options.directed)?);
    }
    let (sequences, mut lengths) = (sequences(&named), Lengths::unknown(named.names.len()));
    for (segment, bases) in (0..).zip(sequences.0.iter()).filter(|(_, bases)| !bases.is_empty()) {
        lengths.set(Segment(segment), bases.len() as u64);
    }
    let depths = Depths::gather(named.segments_with(|notes| notes.depths.iter()), &lengths);
    let loaded = named.into_graph(options.directed)?;
    lengths.overlaps = Overlaps::new(Overlap([common_overlap(&loaded.graph, &sequences); 2]));
    let details = Details { depths, ..Details::new(lengths, FastaReader(Mutex::new(sequences))) };
    Ok(Loaded { details: Some(details), ..loaded })
}

fn read_line(
    line: Line,
    out: &mut Collector<FastaNotes>,
    plan: Option<Plan>,
) -> Result<(), Problem> {
    let header = FastaHeader::of(line.text());
    if let Some(plan) = plan {
        let FastaNotes { bytes, records, depths } = &mut out.chunk.notes;
        match &header {
            Some(header) => {
                records.push((bytes.len(), !header.is_reversed));
                depths.extend((plan.depths && !header.is_reversed).then(|| header.depth()));
            }
            None => bytes.extend_from_slice(Fields::new(line.text()).rest()),
        }
    }
    let Some(header) = header else { return Ok(()) };
    if !header.is_reversed {
        out.add_named_segment(header.name, line.number)?;
    }
    header.for_each_link(|sides| out.add_named_link(sides, line.number))
}

fn sequences(named: &Named<FastaNotes>) -> Sequences {
    let (mut bytes, mut starts) = (Vec::new(), Vec::new());
    for chunk in &named.chunks {
        let mut segments = named.segments(chunk);
        for &(start, defines) in &chunk.notes.records {
            starts.push((bytes.len() + start, defines.then(|| segments.next()).flatten()));
        }
        bytes.extend_from_slice(&chunk.notes.bytes);
    }
    starts.push((bytes.len(), None));
    let records = starts.windows(2).filter_map(|two| Some((two[0].1?, &bytes[two[0].0..two[1].0])));
    Sequences::gather(named.names.len(), records)
}

struct FastaReader(Mutex<Sequences>);

impl InputFormat for FastaReader {
    fn texts(&self, _: Reading, segments: &[Segment]) -> Result<Texts, Failure> {
        let all = locked(&self.0);
        let sequences = segments.iter().map(|&segment| (segment, all.of(segment).to_vec()));
        Ok(Texts::of_sequences(sequences))
    }

    fn sequences(&self, _: Reading) -> Result<Sequences, Failure> {
        Ok(std::mem::take(&mut locked(&self.0)))
    }
}

/// The overlap of a de Bruijn graph, which its FASTA does not state: the most bases by which all links
/// can overlap. It is k - 1, and so less than any segment's length.
fn common_overlap(graph: &Graph, sequences: &Sequences) -> u32 {
    let bases = |side: Side| sequences.of(side.segment());
    let shorter = |link: &Link| link.sides().map(|side| bases(side).len()).into_iter().min();
    let links = || graph.sorted_links().par_iter().filter(|link| shorter(link) > Some(0));
    let agrees = |link: &Link, count: usize| {
        let end = |side: Side| match side.sign() {
            Sign::Plus => &bases(side)[bases(side).len() - count..],
            Sign::Minus => &bases(side)[..count],
        };
        let [a, b] = link.sides();
        match a.sign() == b.sign() {
            true => reverse_complement(end(a)).zip(end(b)).all(|(x, y)| x.eq_ignore_ascii_case(y)),
            false => end(a).eq_ignore_ascii_case(end(b)),
        }
    };
    let (Some(first), Some(bound)) =
        (links().find_first(|_| true), links().filter_map(shorter).min())
    else {
        return 0;
    };
    let fits = |&count: &usize| agrees(first, count) && links().all(|link| agrees(link, count));
    (1..bound.min(u32::MAX as usize)).rev().find(fits).unwrap_or(0) as u32
}

/// A record's first line: `>7 LN:i:31 L:+:9:-` for a unitig, and `>a:b,c';` in FASTG.
struct FastaHeader<'a> {
    name: &'a [u8],
    /// FASTG has a record for each strand, and marks the reverse one with `'`.
    is_reversed: bool,
    links: Links<'a>,
}

#[derive(Clone, Copy)]
enum Links<'a> {
    Unitig(Fields<'a>),
    Fastg(&'a [u8]),
}

impl<'a> FastaHeader<'a> {
    fn of(line: &'a [u8]) -> Option<FastaHeader<'a>> {
        let mut fields = Fields::new(Fields::new(line).rest().strip_prefix(b">")?);
        let word = fields.next().unwrap_or_default();
        let Some(fastg) = word.strip_suffix(b";").filter(|_| fields.rest().is_empty()) else {
            return Some(FastaHeader {
                name: word,
                is_reversed: false,
                links: Links::Unitig(fields),
            });
        };
        let mut parts = fastg.splitn(2, |&byte| byte == b':');
        let (name, sign) = strand(parts.next()?);
        let links = Links::Fastg(parts.next().unwrap_or_default());
        Some(FastaHeader { name, is_reversed: sign == Sign::Minus, links })
    }

    /// Whether it is of a graph even if that has no link.
    fn is_of_graph(&self) -> bool {
        match self.links {
            Links::Unitig(mut fields) => fields.any(|field| field.starts_with(b"LN:i:")),
            Links::Fastg(_) => {
                [b"EDGE_", b"NODE_"].iter().any(|start| self.name.starts_with(*start))
            }
        }
    }

    fn depth(&self) -> Option<Depth> {
        match self.links {
            Links::Unitig(fields) => Depth::of_tags(fields),
            Links::Fastg(_) => Depth::of_name(self.name),
        }
    }

    fn for_each_link(
        &self,
        mut add: impl FnMut([NamedSide<'a>; 2]) -> Result<(), Problem>,
    ) -> Result<(), Problem> {
        let named = |name: &'a [u8]| match name {
            [] => Err(Problem::bad_field("a record's name", name, "at least one character")),
            _ => Ok(name),
        };
        let own = named(self.name)?;
        let mut link = |from, (to, sign)| add([(own, from), (named(to)?, Sign::opposite(sign))]);
        match self.links {
            Links::Unitig(fields) => {
                let mut links = fields.filter(|field| field.starts_with(b"L:"));
                links.try_for_each(|field| match unitig_link(field) {
                    Some((from, to)) => link(from, to),
                    None => Err(Problem::bad_field("a unitig's link", field, "one like 'L:+:7:-'")),
                })
            }
            Links::Fastg(all) => {
                let from = if self.is_reversed { Sign::Minus } else { Sign::Plus };
                let mut next = all.split(|&byte| byte == b',').filter(|name| !name.is_empty());
                next.try_for_each(|name| link(from, strand(name)))
            }
        }
    }
}

fn strand(text: &[u8]) -> NamedSide<'_> {
    text.strip_suffix(b"'").map_or((text, Sign::Plus), |name| (name, Sign::Minus))
}

fn unitig_link(field: &[u8]) -> Option<(Sign, NamedSide<'_>)> {
    let [b'L', b':', from, b':', name @ .., b':', to] = field else { return None };
    Some((Sign::from_byte(*from)?, (name, Sign::from_byte(*to)?))).filter(|_| !name.is_empty())
}
