//! The library, as another crate sees it. The types are written out, so that a change to one fails here.

use std::collections::{BTreeSet, HashSet};
use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};

use bubblefinder::petgraph::graph::{DiGraph, UnGraph};
use bubblefinder::{
    Bubble, Bubbles, BuildError, Graph, GraphBuilder, Link, Pangenome, ReadError, Segment, Side,
    Sign, VcfOptions,
};

fn is_plain<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Debug>() {}
fn is_key<T: Copy + Ord + Hash>() {}
fn is_error<T: Error + Send + Sync + 'static>() {}
fn is_shown(_: impl Display + Clone) {}

#[test]
fn types_keep_their_traits() {
    is_plain::<(Graph, GraphBuilder, Bubbles, Bubble, Segment, Side, Link, Sign)>();
    is_key::<(Segment, Side, Link, Sign)>();
    is_error::<BuildError>();
    is_error::<ReadError>();
    is_shown(Sign::Plus);
    let signs = [Sign::Plus, Sign::Minus].map(|sign| match sign {
        Sign::Plus => "+",
        Sign::Minus => "-",
    });
    assert_eq!(signs, [Sign::Plus.to_string(), Sign::Minus.to_string()]);
}

#[test]
fn a_graph_is_built_converted_and_searched() -> Result<(), BuildError> {
    let mut builder: GraphBuilder = GraphBuilder::default();
    let [a, b, c]: [Segment; 3] = ["a", "b", "c"].map(|name| builder.segment(name));
    for (from, to) in [(a, b), (b, c), (a, c)] {
        builder.link(from.side(Sign::Plus), to.side(Sign::Minus));
    }
    let graph: Graph = builder.build()?.clone();
    let (entry, exit): (Side, Side) = (a.side(Sign::Plus), c.side(Sign::Plus).opposite());
    assert_eq!((entry.segment().index(), exit.sign()), (0, Sign::Minus));
    assert_eq!((graph.segments().len(), graph.links().len()), (3, 3));
    assert_eq!((graph.name(b), graph.label(exit)), (b"b".to_vec(), "c-".to_string()));
    assert!(graph.links().collect::<BTreeSet<Link>>().contains(&Link::new(exit, entry)));
    assert_eq!(Link::new(entry, exit).sides(), [entry, exit]);

    let finders: [fn(&Graph) -> Bubbles; 3] =
        [bubblefinder::snarls, bubblefinder::superbubbles, bubblefinder::ultrabubbles];
    for find in finders {
        let found: HashSet<Bubble> = find(&graph).iter().collect();
        let snp = found.iter().find(|bubble| bubble.sides() == [entry, exit]);
        assert!(!Bubble::clone(snp.unwrap()).is_trivial());
    }

    let undirected: UnGraph<Vec<u8>, (Sign, Sign)> = graph.to_petgraph();
    assert!(Graph::from_petgraph(&undirected)?.links().eq(graph.links()));
    let mut directed = DiGraph::<&str, ()>::new();
    let [a, b, c] = ["a", "b", "c"].map(|name| directed.add_node(name));
    directed.extend_with_edges([(a, b), (b, c), (a, c)]);
    assert!(Graph::from_digraph(&directed)?.links().eq(graph.links()));
    Ok(())
}

#[test]
fn files_are_read_and_errors_have_their_fields() {
    let read: Result<Graph, ReadError> = bubblefinder::read("no such file");
    assert!(matches!(read, Err(ReadError::Io { file, source, .. })
        if file == "no such file" && source.kind() == std::io::ErrorKind::NotFound));
    let read: Result<Graph, ReadError> = bubblefinder::read_from(&b"L\t1\n"[..]);
    assert!(matches!(read, Err(ReadError::Invalid { file, line: Some(1u64), problem, .. })
        if file == "input" && problem.contains("too soon")));
    let error = bubblefinder::read_from(&b"S\t1\tA\nL\t1\n"[..]).unwrap_err();
    assert!(matches!(error, ReadError::Invalid { line: Some(2), .. }));

    let (mut builder, foreign) = (GraphBuilder::new(), GraphBuilder::new().segment("a"));
    builder.link(foreign.side(Sign::Plus), foreign.side(Sign::Minus));
    let error = builder.build().unwrap_err();
    assert!(matches!(error, BuildError::UnknownSegment(segment) if segment == foreign));
    assert!(!matches!(error, BuildError::TooLarge));
}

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
fn a_segment_is_found_by_its_name() {
    for names in [["7", "9"], ["utg01l", "utg03l"], ["left", "right"]] {
        let text = format!("S\t{}\tA\nS\t{}\tC\n", names[0], names[1]);
        let graph = bubblefinder::read_from(text.as_bytes()).unwrap();
        assert!(graph.segments().map(Some).eq(names.map(|name| graph.segment(name))));
        assert_eq!(["8", "07", "utg02l", ""].map(|name| graph.segment(name)), [None; 4]);
        assert_eq!(format!("{graph:?}"), "Graph { segments: 2, links: 0 }");
    }
}

#[test]
fn results_go_into_a_for_loop() {
    let graph =
        bubblefinder::read(concat!(env!("CARGO_MANIFEST_DIR"), "/data/example.gfa")).unwrap();
    let found = bubblefinder::snarls(&graph);
    let all: Vec<Bubble> = found.iter().collect();
    assert!(!all.is_empty());
    assert_eq!(Vec::from_iter(&found), all);
    assert_eq!(Vec::from_iter(found), all);
}

#[test]
fn sites_and_variants_go_into_a_for_loop_and_show_their_size() -> Result<(), bubblefinder::Error> {
    let pangenome = Pangenome::open(concat!(env!("CARGO_MANIFEST_DIR"), "/data/example.gfa"))?;
    let sites = pangenome.sites();
    let variants = sites.variants(&VcfOptions::default())?;
    assert_eq!(Vec::from_iter(&sites)[0].id(), ">1>4");
    assert_eq!(Result::<Vec<_>, _>::from_iter(&variants)?.len(), 4);
    assert_eq!(
        format!("{sites:?} {variants:?}"),
        "Sites { count: 5, .. } Variants { samples: 2, .. }"
    );
    assert!(format!("{pangenome:?}").contains("example.gfa"));
    Ok(())
}

#[test]
fn a_refusal_carries_what_was_asked_for() {
    use bubblefinder::{Error, OpenOptions, Pangenome, Reason, VcfOptions};

    let reason = |error| match error {
        Some(Error::Refused { reason, .. }) => reason,
        other => panic!("{other:?}"),
    };
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/data/example.gfa");
    let opened = Pangenome::open_with(path, OpenOptions::default().reference("nobody"));
    assert_eq!(reason(opened.err()), Reason::Reference("nobody".into()));
    let pangenome = Pangenome::open(path).unwrap();
    let sites = pangenome.sites();
    let refusal = |options| reason(sites.variants(&options).err());
    assert_eq!(refusal(VcfOptions::default().samples(["nobody"])), Reason::Sample("nobody".into()));
    assert_eq!(refusal(VcfOptions::default().region("chr9")), Reason::Region("chr9".into()));
}

#[test]
fn the_bcf_has_each_variant() -> Result<(), Box<dyn Error>> {
    let pangenome = Pangenome::open("data/example.gfa")?;
    let sites = pangenome.sites();
    let variants = sites.variants(&VcfOptions::default())?;
    let mut file = Vec::new();
    variants.write_bcf(&mut file)?;
    let mut reader = noodles_bcf::io::Reader::new(&file[..]);
    assert_eq!(reader.read_header()?.sample_names().len(), 2);
    let mut positions = Vec::new();
    for record in reader.records() {
        positions.push(record?.variant_start().unwrap()?.get() as u64);
    }
    assert!(variants.iter().map(|variant| variant.unwrap().position).eq(positions));
    Ok(())
}
