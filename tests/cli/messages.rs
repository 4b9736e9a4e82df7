use crate::harness::*;

#[test]
fn a_bad_line_is_named_with_its_value() {
    let error = "error: standard input:3: link orientation is 'x', expected '+' or '-'\n";
    assert_eq!(run(&["snarls"], "S\t1\tA\nS\t2\tC\nL\t1\t+\t2\tx\t0M\n").err, error);
    says("snarls", format!("S\t{}\tA\n", "n".repeat(70_000)), 1, "longer than the limit");
}

#[test]
fn a_file_of_another_kind_is_named() {
    let kinds = [
        ("", "empty"),
        (">chr1\nACGT\n", "FASTA"),
        ("@read\nACGT\n+\nIIII\n", "FASTQ"),
        ("GFAZ\x05\0\0\0", "gfaz decompress"),
        ("##fileformat=VCFv4.2\n", "vg construct"),
        ("Dear reader,\n", "no GFA segment, link or header"),
        ("\0\x01\x02", "binary data"),
    ];
    for (content, words) in kinds {
        says("snarls", content, 1, words);
    }
    says("snarls no-such.gfa", "", 1, "cannot read no-such.gfa");
}

#[test]
fn warnings_count_and_strict_makes_them_errors() {
    let graph = "S\t1\tA\nS\t1\tA\nL\t1\t+\t2\t+\nL\t1\t+\t3\t+\n";
    says("snarls -q", graph, 0, "2 segments used by a link but never defined (first: '2', line 3)");
    says(
        "snarls -q",
        graph,
        0,
        "1 S line for a segment that is already defined (first: '1', line 2)",
    );
    says("snarls --strict", graph, 1, "--strict makes this an error");
}

#[test]
fn jumps_and_containments_bring_a_note_that_strict_allows() {
    let graph = gfa("1+2+") + "J\t1\t+\t2\t+\t*\nC\t1\t+\t2\t+\t0\t*\n";
    says("snarls --strict", &graph, 0, "note: standard input: 1 J line skipped");
    says("snarls --strict", &graph, 0, "1 C line skipped");
}

#[test]
fn a_damaged_gbz_is_one_plain_error() {
    let whole = std::fs::read(EXAMPLE.replace(".gfa", ".gbz")).unwrap();
    for at in (0..whole.len()).step_by(8) {
        let mut damaged = whole.clone();
        damaged[at] ^= 0x11;
        let done = run(&["sites", "-q"], damaged);
        let is_plain =
            done.err.starts_with("error: standard input") && done.err.lines().count() == 1;
        assert!(
            done.status == Some(0) || done.status == Some(1) && is_plain,
            "byte {at}: {}",
            done.err
        );
    }
}

#[test]
fn an_edge_list_may_have_comments_and_must_keep_its_promises() {
    assert_eq!(
        out("superbubbles -T --strict", "#two vertices\n2 1\n#\n#one arc only\n#a #b\n"),
        "#a #b\n"
    );
    says("superbubbles", "1 2\n1 3\n2 4\n", 0, "3 names more than the first line promises");
}
