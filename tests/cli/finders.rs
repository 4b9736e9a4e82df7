use std::io::{BufRead, BufReader, Write};

use crate::harness::*;

#[test]
fn each_finder_prints_inward_sides() {
    assert_eq!(out("snarls -T", gfa(SMALL)), "1+ 4-\n2+ 3+\n2- 3-\n4+ 5-\n5+ 7-\n7+ 8- 9-\n");
    assert_eq!(out("superbubbles", gfa(SMALL)), "1+ 4-\n5+ 7-\n");
    assert_eq!(out("ultrabubbles -T", gfa(SMALL)), "1+ 4-\n4+ 5-\n5+ 7-\n");
}

#[test]
fn directed_results_are_entrance_then_exit() {
    assert_eq!(out("superbubbles --directed", gfa(SMALL)), "1+ 4+\n5+ 7+\n");
    assert_eq!(out("superbubbles --directed", gfa("4-2- 4-3- 2-1- 3-1-")), "4- 1-\n");
    assert_eq!(out("superbubbles --directed", gfa("1+2+ 1+3+ 2+4+ 4-3-")), "");
    assert_eq!(out("superbubbles", "4 4\nb d\nc d\na b\na c\n"), "a d\n");
}

#[test]
fn a_superbubble_may_be_its_own_mirror() {
    assert_eq!(out("superbubbles", gfa("1+2+ 1+2-")), "1+ 1+\n");
    assert_eq!(out("ultrabubbles", gfa("1+2+ 1+2-")), "");
}

#[test]
fn a_circular_genome_has_ultrabubbles() {
    assert_eq!(out("ultrabubbles", gfa("1+2+ 1+3+ 2+4+ 3+4+ 4+1+")), "1+ 4-\n");
}

#[test]
fn a_bridge_inside_spoils_a_panbubble_and_no_bibubble() {
    let turning = gfa("1+2+ 2+4+ 1+4+ 2+3+ 3+3- 2-2+ 4+5+ 5+6+ 5+5+ 6+7+");
    assert_eq!(out("bibubbles", &turning), "1+ 4-\n4+ 6-\n");
    assert_eq!(out("panbubbles -T", &turning), "4+ 6-\n6+ 7-\n");
    assert_eq!(out("panbubbles --hairpins", &turning), "3+ 3+\n4+ 6-\n");
    assert_eq!(out("bibubbles", gfa("1+2+ 2+4+ 1+4+ 2+3+ 3+3+ 4+5+")), "");
}

#[test]
fn panbubbles_need_no_tip_and_nest_to_any_depth() {
    assert_eq!(out("panbubbles", gfa("1+2+ 1+2- 2+3+ 2-3+ 3+4+ 4+1+")), "1+ 3-\n");
    let around_loop = nest(60_000) + "60001+60001+";
    assert_eq!(out("panbubbles", gfa(&around_loop)).lines().count(), 60_000);
}

#[test]
fn the_summary_counts_and_quiet_hides_it() {
    assert_eq!(
        run(&["snarls"], gfa(SMALL)).err,
        "9 segments, 10 links: 5 snarl lines (-T adds 1 trivial)\n"
    );
    assert_eq!(run(&["snarls", "-q"], gfa(SMALL)).err, "");
    says("snarls -v", gfa(SMALL), 0, "trees and passes");
}

#[test]
fn pairs_spell_out_a_tip_set() {
    assert_eq!(out("snarls --pairs", gfa("1+2+ 1+3+")), "1+ 2-\n1+ 3-\n2- 3-\n");
}

#[test]
fn pairs_are_streamed_and_a_closed_pipe_ends_the_run_quietly() {
    let links: String = (2..200_000).map(|tip| format!("1+{tip}+ ")).collect();
    let mut child = command(&["snarls", "--pairs"]).spawn().unwrap();
    child.stdin.take().unwrap().write_all(gfa(&links).as_bytes()).unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next();
    assert_eq!(first.unwrap().unwrap(), "1+\t2-");
    let done = child.wait_with_output().unwrap();
    assert_eq!((done.status.code(), done.stderr), (Some(0), Vec::new()));
}

#[test]
fn the_bytes_are_the_same_on_any_number_of_threads() {
    let graph = gfa(&nest(60_000));
    for command in ["snarls", "superbubbles", "sites"] {
        let one = out(&format!("{command} -j 1"), &graph);
        assert!(one.lines().count() >= 60_000 && one == out(&format!("{command} -t 5"), &graph));
    }
}
