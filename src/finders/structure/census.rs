//! Counts a graph's blocks and SPQR nodes from its reduced form.

use std::ops::Range;

use rayon::prelude::*;

use super::reduce::{Composition, NodeCounts, Reduced, SeriesParallel, ends_of, reduce};
use crate::finders::blocks::{Block, Blocks, Undirected};
use crate::finders::spqr::{Builder, EdgeContent, NodeKind};
use crate::graph::Graph;
use crate::support::{Context, Groups, SortedSet};

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Census {
    pub components: usize,
    /// Item `i` counts the blocks with at least 2^i links, and fewer than twice that.
    pub blocks_by_links: Vec<usize>,
    /// Its links and its segments.
    pub largest_block: (usize, usize),
    /// S-, P- and R-nodes.
    pub nodes: [usize; 3],
}

/// The reduced graph, numbered afresh. An edge is its far vertex above its [`label`].
struct ReducedGraph(Groups<u32>);

impl Census {
    pub fn new(graph: &Graph, context: Context) -> Census {
        context.stage("reduce");
        let mut ranges = reduce(graph, context);
        context.stage("blocks");
        let kept = ranges.iter_mut().flat_map(|range| std::mem::take(&mut range.segments));
        let kept = SortedSet::new(kept.collect());
        let number = |segment| kept.place(segment).expect("an edge's segments are kept");
        let edges = ranges.iter().flat_map(|range| &range.edges);
        let edges =
            Vec::from_iter(edges.map(|edge| (ends_of(&edge.link).map(number), label(edge.part))));
        let blocks = Blocks::new(&ReducedGraph::new(kept.numbers().len(), &edges), context);

        let mut block_of = vec![0; kept.numbers().len()];
        for block in blocks.iter() {
            let vertices = &blocks.vertices()[block.slots()];
            vertices.iter().for_each(|&vertex| block_of[vertex as usize] = block.index as u32);
        }
        // A head lies in an earlier block than the other end of its edge.
        let owners =
            edges.into_iter().map(|([a, b], _)| block_of[a as usize].max(block_of[b as usize]));
        let (mut census, mut nodes) = (Census::default(), NodeCounts::default());
        census.add_blocks(&blocks, ranges, owners, &mut nodes);

        context.stage("trees");
        let large = (0..blocks.len()).into_par_iter().map(|index| blocks.get(index));
        let counts = large
            .filter(|block| block.vertex_count() > 2)
            .map_init(Builder::default, |builder, block| count_nodes(block, builder, context));
        nodes = nodes.plus(counts.reduce(NodeCounts::default, NodeCounts::plus));
        Census { nodes: nodes.0.map(|count| count as usize), ..census }
    }

    /// `owners` gives each edge's block.
    fn add_blocks(
        &mut self,
        blocks: &Blocks,
        ranges: Vec<Reduced>,
        mut owners: impl Iterator<Item = u32>,
        nodes: &mut NodeCounts,
    ) {
        let mut sums: Vec<Option<SeriesParallel>> = vec![None; blocks.len()];
        for range in ranges {
            *nodes = nodes.plus(range.nodes);
            let mut bundles = &range.bundles[..];
            for ((index, edge), owner) in (0..).zip(&range.edges).zip(&mut owners) {
                let count = bundles.iter().take_while(|&&(of, _)| of == index).count();
                let own = bundles.split_off(..count).unwrap_or_default();
                let (block, sum) = (blocks.get(owner as usize), &mut sums[owner as usize]);
                if block.edge_count() == 1 && edge.part.kind() == Some(NodeKind::Series) {
                    self.add_chain(edge.part, own.iter().map(|&(_, bundle)| bundle), nodes);
                } else {
                    // In a block with a tree, only the sizes of the sum count.
                    let nodes = if block.vertex_count() == 2 {
                        &mut *nodes
                    } else {
                        &mut NodeCounts::default()
                    };
                    *sum = Some(sum.map_or(edge.part, |sum| sum.beside(edge.part, nodes)));
                }
            }
        }
        for (block, sum) in blocks.iter().zip(sums) {
            match (sum, block.vertex_count()) {
                (None, _) => self.components += usize::from(block.head().is_none()),
                (Some(sum), 2) => self.add_part(sum, nodes),
                (Some(sum), vertices) => self.add_sizes(sum.links, sum.segments + vertices, 1),
            }
        }
    }

    /// A chain that is a bridge: each of its links and bundles is a block.
    fn add_chain(
        &mut self,
        chain: SeriesParallel,
        bundles: impl Iterator<Item = SeriesParallel>,
        nodes: &mut NodeCounts,
    ) {
        nodes.add(NodeKind::Series, -1);
        let mut links = chain.links;
        for bundle in bundles {
            links -= bundle.links;
            self.add_part(bundle, nodes);
        }
        if links > 0 {
            self.add_sizes(1, 2, links);
        }
    }

    /// A link or a bundle that is a whole block. With only two members it is a cycle, and with no
    /// chain it has no tree.
    fn add_part(&mut self, part: SeriesParallel, nodes: &mut NodeCounts) {
        if let Composition::Bundle { members, chains } = part.composition {
            nodes.add(NodeKind::Parallel, -i64::from(members == 2 || chains == 0));
            nodes.add(NodeKind::Series, -i64::from(members == 2 && chains == 2));
        }
        self.add_sizes(part.links, part.segments + 2, 1);
    }

    pub(crate) fn add_sizes(&mut self, links: u32, segments: u32, blocks: u32) {
        let class = links.ilog2() as usize;
        self.blocks_by_links.resize(self.blocks_by_links.len().max(class + 1), 0);
        self.blocks_by_links[class] += blocks as usize;
        self.largest_block = self.largest_block.max((links as usize, segments as usize));
    }
}

/// The kind of node that an edge would merge with. No part is rigid, so that stands for a link.
fn label(part: SeriesParallel) -> u32 {
    part.kind().unwrap_or(NodeKind::Rigid) as u32
}

fn count_nodes(block: Block, builder: &mut Builder, context: Context) -> NodeCounts {
    let mut nodes = NodeCounts::default();
    for (_, skeleton) in builder.build(block, context.branch_vertices).skeletons() {
        let merges = EdgeContent::Real(skeleton.kind as u32);
        let merged = match skeleton.kind {
            NodeKind::Rigid => 0,
            _ => skeleton.edges.iter().filter(|edge| edge.content() == merges).count(),
        };
        nodes.add(skeleton.kind, 1 - merged as i64);
    }
    nodes
}

impl ReducedGraph {
    fn new(vertices: usize, edges: &[([u32; 2], u32)]) -> ReducedGraph {
        let both_ways = edges.iter().flat_map(|&([a, b], label)| {
            [(a as usize, b << 2 | label), (b as usize, a << 2 | label)]
        });
        ReducedGraph(Groups::new(&[(0..vertices, both_ways)], 0))
    }
}

impl Undirected for ReducedGraph {
    fn vertex_count(&self) -> usize {
        self.0.keys()
    }

    fn degrees(&self, vertices: Range<u32>) -> usize {
        self.0.span(vertices.start as usize..vertices.end as usize).len()
    }

    fn for_each_edge(&self, vertex: u32, mut visit: impl FnMut(u32, u32)) {
        self.0.get(vertex as usize).iter().for_each(|edge| visit(edge >> 2, edge & 3));
    }
}
