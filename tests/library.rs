//! The library, as another crate sees it.

use bubblefinder::petgraph::graph::DiGraph;
use bubblefinder::{Bubbles, BuildError, Graph, GraphBuilder, ReadError, Sign};

fn labels(graph: &Graph, found: Bubbles) -> Vec<String> {
    let line = |bubble: bubblefinder::Bubble| {
        bubble.sides().iter().map(|&side| graph.label(side)).collect()
    };
    found.iter().map(line).collect()
}

#[test]
fn a_file_is_read_and_searched() {
    let graph =
        bubblefinder::read(concat!(env!("CARGO_MANIFEST_DIR"), "/data/example.gbz")).unwrap();
    assert_eq!(labels(&graph, bubblefinder::ultrabubbles(&graph)), ["1+4-", "4+9-", "5+8-"]);
    for found in [bubblefinder::bibubbles(&graph), bubblefinder::panbubbles(&graph)] {
        assert_eq!(labels(&graph, found), ["1+4-", "4+9-", "5+8-", "9+11-", "11+13-"]);
    }
    assert_eq!(bubblefinder::hairpins(&graph).iter().count(), 0);
}

#[test]
fn a_digraph_has_its_superbubbles() {
    let mut digraph = DiGraph::<&str, ()>::new();
    let [t, v, s] = ["t", "v", "s"].map(|name| digraph.add_node(name));
    digraph.extend_with_edges([(s, v), (v, t), (s, t)]);
    let graph = Graph::from_digraph(&digraph).unwrap();
    assert_eq!(labels(&graph, bubblefinder::superbubbles(&graph)), ["t-s+"]);
}

#[test]
fn errors_say_what_is_wrong() {
    let error = bubblefinder::read_from(&b"S\t1\tA\nL\t1\n"[..]).unwrap_err();
    assert!(matches!(error, ReadError::Invalid { line: Some(2), .. }));

    let (mut builder, foreign) = (GraphBuilder::new(), GraphBuilder::new().segment("a"));
    builder.link(foreign.side(Sign::Plus), foreign.side(Sign::Minus));
    assert!(matches!(builder.build(), Err(BuildError::UnknownSegment(_))));
}
