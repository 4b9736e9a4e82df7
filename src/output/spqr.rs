//! The `.spqr` format, version 0.4.

use std::io;

use fixedbitset::FixedBitSet;

use super::text::{Out, TextWriter};
use crate::finders::blocks::Block;
use crate::finders::spqr::{Builder, EdgeContent, Tree};
use crate::finders::structure::{Component, Structure};
use crate::graph::{Graph, Names, Segment};
use crate::support::Quoted;

const HEADER: &str = "H v0.4 https://github.com/sebschmi/SPQR-tree-file-format";

#[derive(Debug, thiserror::Error)]
#[error(
    "the .spqr format cannot hold the name {0}: it takes UTF-8 with no '#' and no blank; \
     rename the segment, or use --format dot"
)]
pub struct UnfitName(Quoted);

/// A made-up name: a letter and a number.
#[derive(Clone, Copy)]
struct Label(u8, usize);

/// Returns the underscores that keep a made-up name apart from every segment's name.
pub fn check_names(graph: &Graph) -> Result<String, UnfitName> {
    let (mut name, mut taken) = (Vec::new(), Vec::new());
    for segment in graph.segments() {
        name.clear();
        graph.names().write(segment, &mut name);
        let is_unfit = |character: char| character == '#' || character.is_whitespace();
        let text = str::from_utf8(&name).ok().filter(|text| !text.contains(is_unfit));
        let bare = text.ok_or_else(|| UnfitName(Quoted::new(&name)))?.trim_start_matches('_');
        if let [letter, digits @ ..] = bare.as_bytes()
            && b"GBSPRVE".contains(letter)
            && digits.iter().all(u8::is_ascii_digit)
            && !taken.contains(&(name.len() - bare.len()))
        {
            taken.push(name.len() - bare.len());
        }
    }
    Ok("_".repeat((0..).take_while(|count| taken.contains(count)).count()))
}

pub fn write(structure: &Structure, names: &Names, prefix: String, out: Out) -> io::Result<()> {
    let mut writer = SpqrWriter {
        stream: TextWriter::new(out),
        structure,
        names,
        prefix,
        loops_written: FixedBitSet::with_capacity(names.len()),
        blocks: 0,
        nodes: 0,
        links: 0,
    };
    writer.stream.put(HEADER).end_line()?;
    let mut builder = Builder::default();
    for (number, component) in structure.components().enumerate() {
        writer.component(Label(b'G', number), &component, &mut builder)?;
    }
    writer.stream.finish()
}

struct SpqrWriter<'a> {
    stream: TextWriter<'a>,
    structure: &'a Structure,
    names: &'a Names,
    prefix: String,
    loops_written: FixedBitSet,
    /// How many of each are named so far.
    blocks: usize,
    nodes: usize,
    links: usize,
}

impl SpqrWriter<'_> {
    fn component(
        &mut self,
        label: Label,
        component: &Component,
        builder: &mut Builder,
    ) -> io::Result<()> {
        let structure = self.structure;
        self.line(b'G', &[label], component.slots().map(|slot| structure.segment_in(slot)))?;
        let first = self.blocks;
        let blocks = || component.blocks().zip((first..).map(|number| Label(b'B', number)));
        for (block, name) in blocks() {
            self.line(b'B', &[name, label], segments(block, 0..block.vertex_count()))?;
            self.blocks += 1;
        }
        self.cut_segments(blocks())?;
        for (block, name) in blocks() {
            match structure.tree(block, builder) {
                Some(tree) => self.tree(name, block, tree)?,
                None => block.edges().try_for_each(|(a, b, _)| self.link(name, block, [b, a]))?,
            }
        }
        self.loops(label, structure.segment_in(component.slots().start))
    }

    /// A segment is in the block that has its slot, and in those that it is the head of.
    fn cut_segments<'b>(
        &mut self,
        blocks: impl Iterator<Item = (Block<'b>, Label)>,
    ) -> io::Result<()> {
        let (mut blocks, mut ends): (Vec<_>, Vec<_>) =
            blocks.map(|(block, name)| ((block.slot(0), name), (block.slots(), name))).unzip();
        blocks.sort_by_key(|&(head, _)| head);
        ends.reverse();
        for below in blocks.chunk_by(|a, b| a.0 == b.0) {
            let slot = below[0].0;
            while ends.pop_if(|(slots, _)| slots.end <= slot).is_some() {}
            let above = ends.last().filter(|(slots, _)| slots.contains(&slot));
            if above.is_some() || below.len() > 1 {
                self.stream.put("C");
                self.segment(self.structure.segment_in(slot));
                above.iter().for_each(|(_, name)| self.label(*name));
                below.iter().for_each(|(_, name)| self.label(*name));
                self.stream.end_line()?;
            }
        }
        Ok(())
    }

    fn tree(&mut self, name: Label, block: Block, tree: &Tree) -> io::Result<()> {
        let (mut labels, mut vertices) = (Vec::with_capacity(tree.node_count()), Vec::new());
        for (_, skeleton) in tree.skeletons() {
            let label = Label(skeleton.kind.letter() as u8, self.nodes + labels.len());
            skeleton.vertices(&mut vertices);
            self.line(label.0, &[label, name], segments(block, vertices.iter().copied()))?;
            labels.push(label);
        }
        self.nodes += labels.len();
        for ((offset, skeleton), &label) in tree.skeletons().zip(&labels) {
            for edge in skeleton.edges {
                match edge.content() {
                    EdgeContent::Real(_) => self.link(label, block, edge.ends())?,
                    EdgeContent::Child(child) => {
                        let child = labels[offset + child];
                        let labels = [Label(b'V', child.1), label, child];
                        self.line(b'V', &labels, segments(block, edge.ends()))?;
                    }
                }
            }
        }
        Ok(())
    }

    fn link(&mut self, owner: Label, block: Block, ends: [u32; 2]) -> io::Result<()> {
        let ends = ends.map(|vertex| Segment(block.original(vertex)));
        self.link_line(owner, ends)?;
        ends.into_iter().try_for_each(|segment| self.loops(owner, segment))
    }

    /// The links from a segment to itself go to the first owner that holds it.
    fn loops(&mut self, owner: Label, segment: Segment) -> io::Result<()> {
        if self.loops_written.put(segment.index()) {
            return Ok(());
        }
        for side in segment.sides() {
            let linked = self.structure.adjacency.linked(side).iter();
            for _ in linked.filter(|&&far| far.segment() == segment && far >= side) {
                self.link_line(owner, [segment; 2])?;
            }
        }
        Ok(())
    }

    fn link_line(&mut self, owner: Label, ends: [Segment; 2]) -> io::Result<()> {
        self.links += 1;
        self.line(b'E', &[Label(b'E', self.links - 1), owner], ends)
    }

    fn line(
        &mut self,
        kind: u8,
        labels: &[Label],
        segments: impl IntoIterator<Item = Segment>,
    ) -> io::Result<()> {
        self.stream.put([kind]);
        labels.iter().for_each(|&label| self.label(label));
        segments.into_iter().for_each(|segment| self.segment(segment));
        self.stream.end_line()
    }

    fn label(&mut self, Label(letter, number): Label) {
        self.stream.put(" ").put(&self.prefix).put([letter]);
        itoap::write_to_vec(&mut self.stream.text, number);
    }

    fn segment(&mut self, segment: Segment) {
        self.names.write(segment, &mut self.stream.put(" ").text);
    }
}

fn segments(
    block: Block,
    vertices: impl IntoIterator<Item = u32>,
) -> impl Iterator<Item = Segment> {
    vertices.into_iter().map(move |vertex| Segment(block.original(vertex)))
}
