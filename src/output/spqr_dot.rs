//! A picture of the SPQR trees: a box for each block, and in it a shape for each node. Blocks meet
//! in the cut segments between the boxes.

use std::io::{self, BufWriter, Write};

use itertools::Itertools;

use super::escape;
use super::text::Out;
use crate::finders::blocks::Block;
use crate::finders::spqr::{Builder, EdgeContent, NodeKind, Tree};
use crate::finders::structure::Structure;
use crate::graph::{Graph, Segment};

/// A label names this many segments at most.
const NAMES: usize = 8;

const PREAMBLE: &str = "graph spqr {
  compound=true; fontname=Helvetica; color=gray60;
  node [fontname=Helvetica]; edge [fontname=Helvetica, fontsize=10];";

pub fn write(structure: &Structure, graph: &Graph, out: Out) -> io::Result<()> {
    let out = &mut BufWriter::new(out);
    writeln!(out, "{PREAMBLE}")?;
    let mut blocks_at = vec![0u32; graph.segment_count()];
    let blocks = structure.blocks.iter().filter(|block| block.head().is_some());
    let slots = |block: Block| block.slots().chain([block.slot(0)]);
    blocks.clone().flat_map(slots).for_each(|slot| blocks_at[slot] += 1);
    for slot in blocks_at.iter().positions(|&count| count != 1) {
        let name = escape::dot(&graph.name(structure.segment_in(slot)));
        writeln!(out, "  c{slot} [label=\"{name}\", shape=plain];")?;
    }
    let mut builder = Builder::default();
    for (number, block) in blocks.enumerate() {
        writeln!(out, "  subgraph cluster_{number} {{\n    label=\"B{number}\";")?;
        let names = |vertices: &[u32]| names(graph, block, vertices);
        let tree = structure.tree(block, &mut builder);
        match tree {
            Some(tree) => write_tree(number, tree, names, out)?,
            None => writeln!(out, "    n{number}_0 [label=\"{}\", shape=box];", names(&[0, 1]))?,
        }
        writeln!(out, "  }}")?;
        let root = format!("n{number}_{}", tree.map_or(0, |tree| tree.node_count() - 1));
        for slot in slots(block).filter(|&slot| blocks_at[slot] > 1) {
            match slot == block.slot(0) {
                true => write!(out, "  c{slot} -- {root} [lhead")?,
                false => write!(out, "  {root} -- c{slot} [ltail")?,
            }
            writeln!(out, "=cluster_{number}, style=dotted];")?;
        }
    }
    writeln!(out, "}}")?;
    out.flush()
}

fn write_tree(
    number: usize,
    tree: &Tree,
    names: impl Fn(&[u32]) -> String,
    out: Out,
) -> io::Result<()> {
    let mut vertices = Vec::new();
    for (offset, skeleton) in tree.skeletons() {
        let node = format!("n{number}_{}", offset + skeleton.id);
        let colour = match skeleton.kind {
            NodeKind::Series => "#cfe8f7",
            NodeKind::Parallel => "#fbe3b5",
            NodeKind::Rigid => "#f3c9dc",
        };
        skeleton.vertices(&mut vertices);
        let label = format!("{}\\n{}", skeleton.kind.letter(), names(&vertices));
        writeln!(out, "    {node} [label=\"{label}\", style=filled, fillcolor=\"{colour}\"];")?;
        for edge in skeleton.edges {
            if let EdgeContent::Child(child) = edge.content() {
                let (child, poles) = (offset + child, names(&edge.ends()));
                writeln!(out, "    {node} -- n{number}_{child} [label=\" {poles}\"];")?;
            }
        }
    }
    Ok(())
}

fn names(graph: &Graph, block: Block, vertices: &[u32]) -> String {
    let name = |&vertex| escape::dot(&graph.name(Segment(block.original(vertex))));
    let more = (vertices.len() > NAMES).then(|| format!("and {} more", vertices.len() - NAMES));
    vertices.iter().take(NAMES).map(name).chain(more).join(" ")
}
