//! Graphs that are written as FASTA: the unitigs of BCALM and GGCAT, and the FASTG of SPAdes and MEGAHIT.

mod header;
mod overlap;

use std::sync::Mutex;

use self::header::Header;
use super::bytes::{Content, FASTA};
use super::depths::{Depth, Depths};
use super::error::{Failure, Problem};
use super::format::{Details, Format, Loaded, Options, Plan, Reading, Texts};
use super::naming::{Batch, Chunk, Collector, Named, Numbering};
use super::path_source::{NoPaths, PathSource};
use super::text::{Fields, Line, Lines, Need, Scan};
use crate::graph::{Lengths, Overlap, Overlaps, Pattern, Segment, Sequences};
use crate::support::{Context, locked};

/// One chunk's sequence lines, end to end. A record may run on over several chunks.
#[derive(Default)]
struct Bases {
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
    let first = Lines::new(&content.head, 0).find_map(|line| Header::of(line.text()));
    let is_surely_graph = first.as_ref().is_some_and(Header::is_of_graph);
    let numbering =
        Numbering::new(first.map_or_else(Pattern::plain, |first| Pattern::of(first.name)));
    let need = |start: &[u8]| match plan.is_some() || Header::of(start).is_some() {
        true => Need::Whole,
        false => Need::Nothing,
    };
    let (collectors, lines) = Scan::all(&need, context).run(
        content.body,
        |collector: &mut Collector<Bases>, lines| {
            collector.collect(&numbering, lines.place().chunk, |batch| {
                lines.try_for_each(|line| read_line(line, batch, plan))
            })
        },
    )?;
    if !is_surely_graph && collectors.iter().all(|collector| collector.links.is_empty()) {
        return Err(FASTA.into());
    }
    let named = Named::new(numbering, collectors, &lines, true, context)?;
    let sequences = plan.map(|_| sequences(&named.chunks(), named.segment_count()));
    let mut depths = Vec::new();
    for chunk in named.chunks() {
        let stated = chunk.segments().zip(&chunk.notes().depths);
        depths.extend(stated.filter_map(|(segment, &depth)| Some((segment, depth?))));
    }
    let loaded = named.into_graph(options.directed)?;
    let details = sequences.map(|sequences| {
        let mut lengths = Lengths::unknown(loaded.graph.segment_count());
        for segment in loaded.graph.segments().filter(|&segment| !sequences.of(segment).is_empty())
        {
            lengths.set(segment, sequences.of(segment).len() as u64);
        }
        let bases = overlap::greatest_common(&loaded.graph, &sequences);
        lengths.overlaps = Overlaps::new(Overlap([bases; 2]));
        let format = Box::new(Fasta(Mutex::new(sequences)));
        let depths = Depths::gather(depths.into_iter(), &lengths);
        Details { lengths, depths, path_index: Default::default(), unended: None, format }
    });
    Ok(Loaded { details, ..loaded })
}

fn read_line(line: Line, batch: &mut Batch<Bases>, plan: Option<Plan>) -> Result<(), Problem> {
    let Some(header) = Header::of(line.text()) else {
        if plan.is_some() {
            batch.notes().bytes.extend_from_slice(Fields::new(line.text()).rest());
        }
        return Ok(());
    };
    if plan.is_some() {
        let Bases { bytes, records, .. } = batch.notes();
        records.push((bytes.len(), !header.is_reversed));
    }
    if !header.is_reversed {
        batch.add_named_segment(header.name, line.place)?;
        if plan.is_some_and(|plan| plan.depths) {
            batch.notes().depths.push(header.depth());
        }
    }
    header.for_each_link(|sides| batch.add_named_link(sides, line.place))
}

fn sequences(chunks: &[Chunk<Bases>], segments: usize) -> Sequences {
    let (mut bytes, mut starts) = (Vec::new(), Vec::new());
    for chunk in chunks {
        let (notes, mut segments) = (chunk.notes(), chunk.segments());
        for &(start, defines) in &notes.records {
            starts.push((bytes.len() + start, defines.then(|| segments.next()).flatten()));
        }
        bytes.extend_from_slice(&notes.bytes);
    }
    starts.push((bytes.len(), None));
    let records = starts.windows(2).filter_map(|two| Some((two[0].1?, &bytes[two[0].0..two[1].0])));
    Sequences::gather(segments, records)
}

struct Fasta(Mutex<Sequences>);

impl Format for Fasta {
    fn paths(&self) -> &dyn PathSource {
        &NoPaths
    }

    fn texts(&self, _: Reading, segments: &[Segment]) -> Result<Texts, Failure> {
        let all = locked(&self.0);
        let sequences = segments.iter().map(|&segment| (segment, all.of(segment).to_vec()));
        Ok(Texts::of_sequences(sequences))
    }

    fn sequences(&self, _: Reading) -> Result<Sequences, Failure> {
        Ok(std::mem::take(&mut locked(&self.0)))
    }
}
