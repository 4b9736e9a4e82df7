use crate::harness::*;

const SNP: &str = "1+2+ 1+3+ 2+4+ 3+4+";

/// Some columns of each row, by their numbers from 0.
fn columns(call: &str, graph: &str, wanted: &[usize]) -> Vec<String> {
    let pick = |line: &str| {
        wanted.iter().map(|&at| line.split(' ').nth(at).unwrap()).collect::<Vec<_>>().join(" ")
    };
    out(call, graph).lines().skip(1).map(pick).collect()
}

fn places(call: &str, graph: &str) -> Vec<String> {
    columns(call, graph, &[0, 9, 10, 11, 12])
}

#[test]
fn the_example_gives_one_table_as_gfa_and_as_gbz() {
    let gbz = std::fs::read(EXAMPLE.replace(".gfa", ".gbz")).unwrap();
    assert_eq!(out("sites", gbz), run(&["sites", EXAMPLE], "").out);
}

#[test]
fn offsets_count() {
    for (path, place) in [
        ("W\ts\t1\tc\t100\t103\t>1>2>4", ">1>4 s#1#c 101 102 1"),
        ("P\tc:100-103\t1+,2+,4+\t*", ">1>4 c 101 102 1"),
        ("P\tc[100-102]\t4-,2-,1-\t*", "<4<1 c 100 101 1"),
        ("W\ts\t1\tc:100-200\t5\t8\t>1>2>4", ">1>4 s#1#c 106 107 1"),
        ("W\ts\t1\tc:100-900\t100\t103\t>1>2>4", ">1>4 s#1#c 201 202 1"),
        ("W\t*\t0\tc\t*\t103\t>1>2>4", ">1>4 c 101 102 1"),
        ("W\ts\t4294967295\tc\t7\t10\t>1>2>4", ">1>4 s#c 8 9 1"),
        ("P\ts#1#c#5000\t1+,2+,4+\t*", ">1>4 s#1#c 5001 5002 1"),
        ("P\tc:1000-9000:200-203\t1+,2+,4+\t*", ">1>4 c 1201 1202 1"),
        ("P\tc:x\t1+,2+,4+\t*", ">1>4 c:x 1 2 1"),
    ] {
        assert_eq!(places("sites", &(gfa(SNP) + path)), [place]);
    }
}

#[test]
fn the_default_reference_is_the_headers_then_rank_0_then_the_first_path() {
    let paths = gfa(SNP) + "P\ta\t1+,2+,4+\t*\nP\tb#0#c\t1+,3+,4+\t*\n";
    let tag = |text: String, (name, at)| {
        text.replace(
            &format!("S\t{name}\tA"),
            &format!("S\t{name}\tA\tSN:Z:chr\tSO:i:{at}\tSR:i:0"),
        )
    };
    let tagged = [(1, 50), (2, 51), (4, 52)].into_iter().fold(paths.clone(), tag);
    assert_eq!(places("sites", &paths), [">1>4 a 1 2 2"]);
    assert_eq!(places("sites", &tagged), [">1>4 chr 51 52 2"]);
    assert_eq!(places("sites", &format!("H\tRS:Z:b a\n{tagged}")), [">1>4 b#0#c 1 2 2"]);
    assert_eq!(places("sites --reference a", &tagged), [">1>4 a 1 2 2"]);
    says("sites", &tagged, 0, "reference: rank 0 of the rGFA tags");
    says(
        "sites --reference z",
        &tagged,
        1,
        "no path or sample is named 'z'; the graph has 'a', 'b#0#c', 'chr'",
    );
}

#[test]
fn each_component_has_its_own_first_path_with_all_its_pieces() {
    let graph = gfa(&format!("{SNP} 4+5+ 5+6+ 4+6+ 7+8+ 8+9+ 7+9+"))
        + "P\ta[0-3]\t1+,2+,4+\t*\nP\tb\t4+,6+\t*\nP\tc\t7+,9+\t*\nP\ta[9-12]\t4+,5+,6+\t*\n";
    assert_eq!(places("sites", &graph), [">1>4 a 1 2 1", ">4>6 a 10 11 2", ">7>9 c 1 1 1"]);
}

#[test]
fn a_path_with_a_bad_step_is_skipped_even_as_the_reference() {
    let graph = gfa(SNP) + "P\ta\t1+,2+,4+,9+\t*\nP\tb\t1+,3+,4+\t*\n";
    assert_eq!(places("sites", &graph), [">1>4 b 1 2 1"]);
    says("sites", &graph, 0, "1 path skipped, for a step that is no segment");
}

#[test]
fn what_cannot_be_measured_is_a_dot_with_a_warning() {
    let graph = gfa(SNP).replace("S\t3\tA", "S\t3\t*") + "Z\tw\t0\tc\t0\t3\t>r\n";
    assert_eq!(columns("sites", &graph, &[5, 6, 7, 8, 12]), ["2 . . . ."]);
    for words in ["1 segment of unknown length", "1 path skipped"] {
        says("sites", &graph, 0, words);
    }
    says("sites --format bed", gfa(SNP), 0, "the BED is empty");
}

#[test]
fn bed_has_a_sorted_row_for_each_crossing() {
    let graph = gfa(&format!("{SNP} 4+4-")) + "P\ts#z\t1+,2+,4+,4-,3-,1-\t*\nP\ts#y\t1+,2+,4+\t*\n";
    let bed = out("sites --format bed --reference s", graph);
    let rest = ". 0 0 ultrabubble 2 2 1 1 2";
    assert_eq!(
        bed,
        format!("s#y 1 2 >1>4 0 + {rest}\ns#z 1 2 >1>4 0 + {rest}\ns#z 4 5 >1>4 0 - {rest}\n")
    );
}

#[test]
fn filters_only_hide_rows() {
    let graph = std::fs::read_to_string(EXAMPLE).unwrap();
    let all = out("sites", &graph);
    for (filter, ids) in [
        ("--min-bases 8", ">4>9 >9>11"),
        ("--max-depth 0 --type ultrabubble", ">1>4 >4>9"),
        ("--type cyclic,tipped", ">9>11 >11>13"),
    ] {
        assert_eq!(columns(&format!("sites {filter}"), &graph, &[0]).join(" "), ids);
        assert!(out(&format!("sites {filter}"), &graph).lines().all(|line| all.contains(line)));
    }
}

#[test]
fn json_keeps_odd_names() {
    let graph = gfa("a\"<+b+ b+c>#\\+ a\"<+c>#\\+") + "P\tp\"\ta\"<+,b+,c>#\\+\t*\n";
    let row: serde_json::Value = serde_json::from_str(&out("sites --format jsonl", graph)).unwrap();
    assert_eq!([&row["id"], &row["ref_path"]], [">a\"<>c>#\\", "p\""]);
    assert!(row["parent"].is_null() && row["max_length"] == 1);
}

#[test]
fn without_a_reference_the_top_chain_is_the_heaviest_path_or_the_longest_ring() {
    let fork = gfa("1+2+ 1+3+ 1+4+").replace("S\t2\tA", "S\t2\tAAA").replace("S\t4\tA", "S\t4\tAA");
    assert_eq!(columns("sites", &fork, &[0, 4, 5]), ["<2>4 tipped 2"]);
    let circle = gfa(&format!("{SNP} 4+1+")).replace("S\t2\tA", "S\t2\tAAAAAAAA");
    assert_eq!(columns("sites -T", &circle, &[0, 2, 3]), [">1>4 0 0", ">4>1 0 0"]);
}

#[test]
fn a_path_that_contradicts_the_graph_or_its_own_range_is_pointed_out() {
    says("sites", gfa(SNP) + "P\ta\t1+,4+\t*\n", 0, "1 path with a step along no link");
    says("sites", gfa(SNP) + "W\ts\t0\tc\t0\t3\t>1>2", 0, "not as long as its stated range");
    says("sites --reference a", gfa(SNP) + "P\ta\t1+,9+\t*\n", 1, "'a' cannot be the reference");
}

#[test]
fn a_name_like_the_one_that_was_asked_for_is_listed_first() {
    let paths: String = (0..30).map(|i| format!("P\tHG{i}#1\t1+\t*\n")).collect();
    says(
        "sites --reference CHM13",
        gfa(SNP) + &paths + "P\tchm13#0\t1+\t*\n",
        1,
        "has 'chm13', 'HG0'",
    );
}

#[test]
fn a_hidden_parent_keeps_the_direction_of_the_reference() {
    let graph = gfa("1+2+ 2+3+ 3+4+ 2+4+ 4+5+ 1+5+ 4+2+ 5+6+ 6+7+ 7+8+")
        + "P\tr#1\t5-,1-\t*\nP\tr#2\t5+,6+,7+,8+\t*\n";
    assert_eq!(columns("sites --reference r --type ultrabubble", &graph, &[1]), ["<5<1"]);
}
