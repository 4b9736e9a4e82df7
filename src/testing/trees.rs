//! The `.spqr` text, read back by the `spqr-tree` crate and held against the properties that make a
//! block's tree unique.

use std::collections::BTreeSet;

use bidirected_adjacency_array::graph::BidirectedAdjacencyArray;
use bidirected_adjacency_array::io::gfa1::{PlainGfaEdgeData, PlainGfaNodeData};
use fastrand::Rng;
use spqr_tree::decomposition::SPQRDecomposition;

use super::{describe, random};
use crate::finders::structure::Structure;
use crate::graph::Graph;
use crate::output::spqr::{check_names, write};
use crate::support::Context;

type Edge<'a> = [&'a str; 2];

fn spqr_text(graph: &Graph, branch_vertices: u32) -> String {
    let (structure, mut text) =
        (Structure::new(graph, Context { branch_vertices, ..Context::default() }), Vec::new());
    write(&structure, graph.names(), check_names(graph).unwrap(), &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

fn is_connected_without(edges: &[Edge], gone: &[&str]) -> bool {
    let left: BTreeSet<&str> =
        edges.iter().flatten().copied().filter(|end| !gone.contains(end)).collect();
    let mut reached: BTreeSet<&str> = left.first().copied().into_iter().collect();
    while let Some(next) = edges.iter().flat_map(|&[a, b]| [[a, b], [b, a]]).find_map(|[a, b]| {
        (reached.contains(a) && left.contains(b) && !reached.contains(b)).then_some(b)
    }) {
        reached.insert(next);
    }
    reached == left
}

fn has_its_shape(kind: &str, vertices: &[&str], edges: &[Edge]) -> bool {
    let degree = |vertex: &&str| edges.iter().flatten().filter(|&end| end == vertex).count();
    let is_simple = edges.iter().map(|&edge| BTreeSet::from(edge)).collect::<BTreeSet<_>>().len()
        == edges.len();
    let holds = match kind {
        "S" => {
            vertices.iter().all(|vertex| degree(vertex) == 2) && is_connected_without(edges, &[])
        }
        "P" => vertices.len() == 2,
        _ => {
            let mut pairs = vertices.iter().flat_map(|&a| vertices.iter().map(move |&b| [a, b]));
            is_simple && vertices.len() > 3 && pairs.all(|pair| is_connected_without(edges, &pair))
        }
    };
    holds && edges.len() >= 3 && vertices.iter().map(degree).sum::<usize>() == 2 * edges.len()
}

#[test]
fn trees_have_their_defining_properties() {
    for seed in 0..1500 {
        let graph = random::graph(&mut Rng::with_seed(seed), 4 + seed as u32 % 20);
        let text = spqr_text(&graph, [2, 4, 1000][seed as usize % 3]);
        let case = format!("{}\n{text}", describe(&graph));
        let lines: Vec<Vec<&str>> = text.lines().map(|line| line.split(' ').collect()).collect();
        let of_kind =
            |kinds: &'static str| lines.iter().filter(move |line| kinds.contains(line[0]));
        let edges_of = |owner: &str| -> Vec<Edge> {
            let owned = of_kind("EV").filter(|line| line[2..line.len() - 2].contains(&owner));
            owned
                .map(|line| [line[line.len() - 2], line[line.len() - 1]])
                .filter(|[a, b]| a != b)
                .collect()
        };
        assert_eq!(of_kind("E").count(), graph.links().len(), "{case}");
        assert!(
            of_kind("SPR").all(|node| has_its_shape(node[0], &node[3..], &edges_of(node[1]))),
            "{case}"
        );
        assert!(
            of_kind("V").all(|edge| edge[2][..1] != edge[3][..1] || edge[2].starts_with('R')),
            "{case}"
        );
        for block in of_kind("B").filter(|block| block.len() > 5) {
            // The nodes that hold a vertex form a tree, and so do all nodes of the block.
            for vertex in block[3..].iter().map(Some).chain([None]) {
                let holds =
                    |vertices: &[&str]| vertex.is_none_or(|vertex| vertices.contains(vertex));
                let nodes = of_kind("SPR").filter(|node| node[2] == block[1] && holds(&node[3..]));
                let nodes: Vec<&str> = nodes.map(|node| node[1]).collect();
                let joins =
                    of_kind("V").filter(|edge| nodes.contains(&edge[2]) && holds(&edge[4..]));
                assert_eq!(joins.count() + 1, nodes.len(), "{case}");
            }
        }
    }
}

#[test]
fn the_spqr_tree_crate_reads_the_text_back() {
    for seed in 0..500 {
        let graph = random::graph(&mut Rng::with_seed(seed), 20);
        let mut gfa = String::from("H\tVN:Z:1.0\n");
        gfa.extend(graph.segments().map(|segment| format!("S\t{}\tA\n", segment.index() + 1)));
        for [a, b] in graph.links().map(|link| link.sides()) {
            let [from, to] = [a, b.opposite()]
                .map(|step| format!("{}\t{}", step.segment().index() + 1, step.sign()));
            gfa += &format!("L\t{from}\t{to}\t0M\n");
        }
        let theirs =
            BidirectedAdjacencyArray::<u32, PlainGfaNodeData, PlainGfaEdgeData>::read_gfa1(
                &mut gfa.as_bytes(),
            )
            .unwrap();
        let text = spqr_text(&graph, 1000);
        let read = SPQRDecomposition::read_plain_spqr(&theirs, text.as_bytes())
            .unwrap_or_else(|error| panic!("{error}\n{text}"));
        let count = |kinds: &[char]| text.lines().filter(|line| line.starts_with(kinds)).count();
        let counts = [read.component_count(), read.block_count(), read.spqr_node_count()];
        assert_eq!(counts, [count(&['G']), count(&['B']), count(&['S', 'P', 'R'])], "{text}");
    }
}
