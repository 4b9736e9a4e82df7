use crate::harness::*;

#[test]
fn made_up_names_differ_from_those_of_segments() {
    let text = out("spqr-tree", gfa("B0+_E1+"));
    assert!(text.ends_with("\nG __G0 B0 _E1\nB __B0 __G0 B0 _E1\nE __E0 __B0 B0 _E1\n"), "{text}");
}

#[test]
fn a_loop_belongs_to_the_component_only_if_its_segment_is_alone() {
    let text = out("spqr-tree", gfa("1+1+ 2+2- 2+3+"));
    assert!(text.contains("\nE E0 G0 1 1\n") && text.contains("\nE E2 B0 2 2\n"), "{text}");
}

#[test]
fn a_name_that_spqr_cannot_hold_is_an_error_but_can_be_drawn() {
    let graph = gfa("a#\"1+b+ b+c+ c+a#\"1+");
    says("spqr-tree", &graph, 1, "cannot hold the name 'a#\"1'");
    assert!(out("spqr-tree --format dot", &graph).contains("[label=\"S\\na#\\\"1 "));
}

#[test]
fn stats_count_the_same_as_text_and_as_json() {
    let stats: serde_json::Value =
        serde_json::from_str(&out("stats --format json", gfa(SMALL))).unwrap();
    let text = out("stats", gfa(SMALL));
    let counts =
        [("segments", 9), ("links", 10), ("tips", 3), ("blocks", 5), ("S-nodes", 2), ("snarls", 5)];
    for (what, count) in counts {
        assert_eq!(stats[what.to_lowercase().replace('-', "_")], count);
        assert!(text.contains(&format!("{what:<13}{count:>12}")), "{text}");
    }
    assert_eq!(stats["largest_block"]["share_of_links"], 0.4);
}

#[test]
fn a_header_alone_is_an_empty_graph() {
    for (command, lines) in
        [("snarls", 0), ("superbubbles", 0), ("sites", 1), ("spqr-tree", 1), ("stats", 11)]
    {
        assert_eq!(out(command, "H\tVN:Z:1.0\n").lines().count(), lines);
    }
}
