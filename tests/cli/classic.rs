use crate::harness::*;

#[test]
fn naming_the_graph_with_g_gives_the_originals_output() {
    assert_eq!(out("superbubbles -g -", gfa(SMALL)), "3\n1 4\n4 5\n5 7\n");
    assert_eq!(out("superbubbles -g - --gfa-directed", gfa(SMALL)), "3\n1+ 4+\n4+ 5+\n5+ 7+\n");
    assert_eq!(out("ultrabubbles --format classic", gfa(SMALL)), "2\n1+ 4-\n5+ 7-\n");
    assert_eq!(out("snarls -g - --pairs", gfa("1+2+ 1+3+")), "3\n1+ 2-\n1+ 3-\n2- 3-\n");
    assert_eq!(out("superbubbles -g - --format tsv", gfa(SMALL)), "1+ 4-\n5+ 7-\n");
}

#[test]
fn unsigned_pairs_of_names_come_once_and_differ() {
    assert_eq!(
        out("superbubbles -g -", gfa("1+2+ 2+3+ 1+4+ 4+3+ 3+5+ 5+1+ 3+6+ 6+1+")),
        "1\n1 3\n"
    );
    assert_eq!(out("superbubbles -g -", gfa("1+2+ 1+2-")), "0\n");
}

#[test]
fn choices_of_method_change_nothing() {
    let call = "ultrabubbles --doubled --d-bubbles --spqr-weak-superbubbles --sp-compress off -m 1000 --gfa";
    assert_eq!(out(call, gfa(SMALL)), out("ultrabubbles", gfa(SMALL)));
}

#[test]
fn the_d_bubbles_command_points_to_sites() {
    says(
        "d-bubbles -g -",
        "",
        2,
        "does not have the original's d-bubbles command; 'bubblefinder sites'",
    );
}

#[test]
fn the_format_can_be_forced() {
    says("snarls --gfa", "2 1\n1 2\n", 1, "no GFA segment, link or header");
    says("snarls --graph", gfa(SMALL), 1, "expected the numbers of vertices and arcs");
}

#[test]
fn chains_of_printed_lines_are_joined() {
    assert_eq!(out("ultrabubbles --compact-output-chains", gfa(SMALL)), "1+ 4-\n5+ 7-\n");
    assert_eq!(
        out("snarls -T --compact-output-chains", gfa(SMALL)),
        "1+ 7-\n2+ 3+\n2- 3-\n7+ 8- 9-\n"
    );
    assert_eq!(out("superbubbles -g - --compact-output-chains", gfa(SMALL)), "1\n1 7\n");
}

#[test]
fn trees_show_the_nesting_at_any_depth() {
    let (_folder, path) = scratch("trees.txt");
    let trees = |links: &str| {
        out(&format!("ultrabubbles --clsd-trees {path}"), gfa(links));
        std::fs::read_to_string(&path).unwrap()
    };
    assert_eq!(
        trees("1+2+ 2+3+ 3+4+ 2+4+ 4+5+ 5+6+ 1+6+ 6+7+"),
        "(<2+,4->,<4+,5->)<1+,6->\n<6+,7->\n"
    );
    let deep = trees(&nest(100_000));
    assert!(deep.starts_with(&"(".repeat(99_999)) && deep.ends_with(")<1+,200001->\n"));
}

#[test]
fn the_report_has_a_mark_for_each_stage() {
    let (_folder, path) = scratch("report.json");
    out(&format!("snarls --report-json {path}"), gfa(SMALL));
    let report: serde_json::Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    let marks = report["marks"].as_array().unwrap();
    assert_eq!([&marks[0]["label"], &marks[marks.len() - 1]["label"]], ["read", "write"]);
    assert!(marks.iter().all(|mark| mark["seconds"].is_f64() && mark["hwm_max_bytes"].is_u64()));
}
