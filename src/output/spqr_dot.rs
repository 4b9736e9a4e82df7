//! A picture of the SPQR trees: a box for each block, and in it a shape for each node. Blocks meet
//! in the cut segments between the boxes.

use std::io;

use super::escape;
use super::text::{Out, Stream};
use crate::finders::blocks::Block;
use crate::finders::spqr::{Builder, Content, Kind, Tree};
use crate::finders::structure::Structure;
use crate::graph::{Graph, Segment};

/// A label names this many segments at most.
const NAMES: usize = 8;

pub fn write(structure: &Structure, graph: &Graph, out: Out) -> io::Result<()> {
    let mut picture = Picture { stream: Stream::new(out), graph };
    picture.line("graph spqr {\n  compound=true; fontname=Helvetica; color=gray60;".into())?;
    picture.line("  node [fontname=Helvetica]; edge [fontname=Helvetica, fontsize=10];".into())?;
    let mut blocks_at = vec![0u32; graph.segment_count()];
    let blocks = structure.blocks.iter().filter(|block| block.head().is_some());
    let slots = |block: Block| block.slots().chain([block.slot(0)]);
    blocks.clone().flat_map(slots).for_each(|slot| blocks_at[slot] += 1);
    for slot in (0..blocks_at.len()).filter(|&slot| blocks_at[slot] != 1) {
        let name = escape::dot(&graph.name(structure.segment_in(slot)));
        picture.line(format!("  c{slot} [label=\"{name}\", shape=plain];"))?;
    }
    let mut builder = Builder::default();
    for (number, block) in blocks.enumerate() {
        picture.line(format!("  subgraph cluster_{number} {{\n    label=\"B{number}\";"))?;
        let root = match structure.tree(block, &mut builder) {
            Some(tree) => picture.tree(number, block, tree).map(|()| tree.node_count() - 1)?,
            None => {
                let names = picture.names(block, &[0, 1]);
                picture
                    .line(format!("    n{number}_0 [label=\"{names}\", shape=box];"))
                    .map(|()| 0)?
            }
        };
        picture.line("  }".into())?;
        for slot in slots(block).filter(|&slot| blocks_at[slot] > 1) {
            let (cut, node) = (format!("c{slot}"), format!("n{number}_{root}"));
            let (from, to, end) =
                if slot == block.slot(0) { (cut, node, "lhead") } else { (node, cut, "ltail") };
            picture.line(format!("  {from} -- {to} [{end}=cluster_{number}, style=dotted];"))?;
        }
    }
    picture.line("}".into())?;
    picture.stream.finish()
}

struct Picture<'a> {
    stream: Stream<'a>,
    graph: &'a Graph,
}

impl Picture<'_> {
    fn line(&mut self, text: String) -> io::Result<()> {
        self.stream.put(text).end_line()
    }

    fn tree(&mut self, number: usize, block: Block, tree: &Tree) -> io::Result<()> {
        let mut vertices = Vec::new();
        for (offset, skeleton) in tree.skeletons() {
            let (id, letter) = (offset + skeleton.id, skeleton.kind.letter());
            let colour = match skeleton.kind {
                Kind::Series => "#cfe8f7",
                Kind::Parallel => "#fbe3b5",
                Kind::Rigid => "#f3c9dc",
            };
            skeleton.vertices(&mut vertices);
            let label = format!("{letter}\\n{}", self.names(block, &vertices));
            self.line(format!(
                "    n{number}_{id} [label=\"{label}\", style=filled, fillcolor=\"{colour}\"];"
            ))?;
            for edge in skeleton.edges {
                if let Content::Child(child) = edge.content() {
                    let (child, poles) = (offset + child, self.names(block, &edge.ends()));
                    self.line(format!(
                        "    n{number}_{id} -- n{number}_{child} [label=\" {poles}\"];"
                    ))?;
                }
            }
        }
        Ok(())
    }

    fn names(&self, block: Block, vertices: &[u32]) -> String {
        let name = |&vertex| escape::dot(&self.graph.name(Segment(block.original(vertex))));
        let mut names: Vec<String> = vertices.iter().take(NAMES).map(name).collect();
        if vertices.len() > NAMES {
            names.push(format!("and {} more", vertices.len() - NAMES));
        }
        names.join(" ")
    }
}
