//! Which paths are the reference, and where that puts a site.

use crate::harness::*;

const SNP: &str = "1+2+ 1+3+ 2+4+ 3+4+";
const TWO_SNPS: &str = "1+2+ 1+3+ 2+4+ 3+4+ 5+6+ 5+7+ 6+8+ 7+8+";

/// Each row's id and place, from a call that warns of nothing. Spaces stand for the tabs of `lines`.
#[track_caller]
fn places(options: &str, links: &str, lines: &str) -> Vec<String> {
    let table =
        out(format!("sites --strict {options}").trim(), gfa(links) + &lines.replace(' ', "\t"));
    let cells = table.lines().skip(1).map(|row| row.split(' ').collect::<Vec<_>>());
    cells.map(|row| [row[0], row[9], row[10], row[11]].join(" ")).collect()
}

#[test]
fn the_default_is_the_first_sample_of_the_header_that_has_a_path() {
    let graph = gfa(SNP) + "H\tRS:Z:gone b\nP\ta\t1+,2+,4+\t*\nP\tb#0#c\t1+,3+,4+\t*\n";
    assert!(out("sites", graph).contains(" b#0#c 1 2 2"));
}

#[test]
fn an_allele_path_is_neither_the_reference_nor_a_haplotype() {
    let graph = gfa(SNP) + "P\t_alt_x_1\t1+,3+,4+\t*\nP\tx\t1+,2+,4+\t*\n";
    assert!(out("sites", &graph).ends_with(" x 1 2 1\n"));
    assert!(out("extract - >1>4", &graph).contains("P _alt_x_1:0-3 "));
    says("sites --reference x --exclude-prefix x", &graph, 1, "it is left out");
}

#[test]
fn samples_do_not_mix_across_components() {
    let paths = "P a#1#x 1+,2+,4+ *\nP b#1#y 5+,6+,8+ *\n";
    assert_eq!(places("", TWO_SNPS, paths), [">1>4 a#1#x 1 2", ">5>8 b#1#y 1 2"]);
    let paths = format!("{paths}P a#1#y 8-,7-,5- *\n");
    assert_eq!(places("", TWO_SNPS, &paths), [">1>4 a#1#x 1 2", "<8<5 a#1#y 1 2"]);
}

#[test]
fn prefixes_choose_and_exclude_and_all_may_repeat() {
    let paths = "P skip 1+,3+,4+ *\nP R.x 1+,2+,4+ *\nP Q.y 5+,6+,8+ *\n";
    let both = [">1>4 R.x 1 2", ">5>8 Q.y 1 2"];
    for options in [
        "--reference-prefix R. --reference-prefix Q.",
        "--reference R.x --reference Q.y",
        "--exclude-prefix sk --exclude-prefix none",
    ] {
        assert_eq!(places(options, TWO_SNPS, paths), both);
    }
    says(
        "sites --reference-prefix Z",
        gfa(TWO_SNPS) + paths,
        1,
        "starts with 'Z'; the graph has 'Q.y', 'R.x'",
    );
}

#[test]
fn a_fourth_field_that_would_make_pieces_overlap_only_counts_them() {
    let paths = "P a#1#c#0 1+,2+,4+ *\nP a#1#c#1 5+,6+,8+ *\n";
    assert_eq!(places("", TWO_SNPS, paths), [">1>4 a#1#c#0 1 2", ">5>8 a#1#c#1 1 2"]);
    let overlapping = gfa(TWO_SNPS) + "P\tc[0]\t1+,2+,4+\t*\nP\tc[2]\t5+,6+,8+\t*\n";
    says("sites --strict", overlapping, 1, "1 reference piece found to overlap");
}

#[test]
fn a_jump_adds_its_distance() {
    for (lines, start) in [
        ("J 4 + 5 + 50\nP p 1+,2+,4+;5+,6+,8+ *\n", 54),
        ("J 4 + 5 + *\nP p 1+,2+,4+;5+,6+,8+ *\n", 4),
        ("J 4 + 5 + *\nP p 1+,2+,4+;5+,6+,8+ 0M,0M,7J,0M,0M\n", 11),
    ] {
        assert_eq!(places("", TWO_SNPS, lines)[1], format!(">5>8 p {start} {}", start + 1));
    }
}

#[test]
fn an_overlap_is_counted_once() {
    let long = |overlap: &str| gfa(SNP).replace("\tA\n", "\tACGTA\n").replace("0M", overlap);
    for (overlap, listed, place) in [
        ("2M", "*", "1 1 p 5 6"),
        ("2M", "1M,1M", "1 1 p 5 6"),
        ("4M", "*", "-3 -3 p 5 5"),
        ("*", "2M,1M", "5 5 p 5 7"),
        ("*", "5M,5M,5M", "5 5 p 5 10"),
    ] {
        let table = out("sites --strict", long(overlap) + &format!("P\tp\t1+,2+,4+\t{listed}\n"));
        assert!(table.ends_with(&format!(" {place} 1\n")), "{overlap} {listed}: {table}");
    }
}

#[test]
fn a_repeated_link_has_the_first_overlap_that_is_stated() {
    let graph = gfa(SNP).replace("\tA\n", "\tACGTA\n").replace("0M", "2M") + "P\tp\t1+,2+,4+\t*\n";
    let (again, expected) = ("L\t2\t-\t1\t-\t", out("sites", &graph));
    for repeated in
        [format!("{again}*\n{graph}"), format!("{graph}{again}*\n"), format!("{graph}{again}1M\n")]
    {
        assert_eq!(out("sites", &repeated), expected, "{repeated}");
        assert_eq!(out("sites", out("extract - >1>4", &repeated)), expected, "{repeated}");
    }
}

#[test]
fn an_overlap_that_does_not_count_changes_no_command() {
    let paths = "P\tp\t1+,2+,4+\t*\nP\tq\t1+,3+,4+\t*\n";
    let blunt = gfa(SNP).replace("\tA\n", "\tACGTA\n").replace("3\tA", "3\tC") + paths;
    let overlapping = blunt.replace("0M", "2M");
    assert_eq!(out("vcf", format!("{blunt}L\t1\t+\t2\t+\t2M\n")), out("vcf", &blunt));
    assert_eq!(out("vcf", blunt.clone() + &overlapping.replace(paths, "")), out("vcf", &blunt));
    let excerpt = out("extract - >1>4", format!("L\t1\t+\t2\t+\tM\n{overlapping}"));
    assert_eq!(out("sites", excerpt), out("sites", overlapping));
}

#[test]
fn walks_within_the_overlap_of_their_ends_keep_their_difference() {
    let graph = |long: usize| {
        let even = gfa(SNP).replace("0M", "60M").replace("\tA\n", "\t*\tLN:i:61\n");
        even.replace("3\t*\tLN:i:61", &format!("3\t*\tLN:i:{long}"))
    };
    for (long, row) in [(61, ". -59 -59"), (62, "indel -59 -58"), (111, "sv -59 -9")] {
        let table = out("sites --columns class,min_length,max_length", graph(long));
        assert_eq!(table.lines().nth(1), Some(row));
    }
    assert_eq!(
        out("sites --format jsonl --columns min_length", graph(62)),
        "{\"min_length\":-59}\n"
    );
}

#[test]
fn a_circular_path_crosses_the_site_at_its_origin() {
    let ring = format!("{SNP} 4+5+ 4+6+ 5+1+ 6+1+");
    assert_eq!(places("", &ring, "P p 2+,4+,5+,1+ * TP:Z:circular\n").len(), 2);
    assert!(places("", &ring, "P p 2+,4+,5+,1+ * TP:Z:circular\n").contains(&">1>4 p 4 5".into()));
    assert!(places("", &ring, "P p 2+,4+,5+,1+ *\n").iter().any(|row| row.ends_with(". . .")));
}

#[test]
fn valid_gfa_is_read_as_it_is_meant() {
    for first in ["*\tLN:i:+4", "*\tCO:Z:was LN:i:99 once\tLN:i:4"] {
        let graph = gfa(SNP).replace("S\t1\tA", &format!("S\t1\t{first}")) + "P\tp\t1+,2+,4+\t*\n";
        assert!(out("sites --strict", graph).ends_with(" p 4 5 1\n"), "{first}");
    }
    assert_eq!(places("", "1+a;b+ 1+3+ a;b+4+ 3+4+", "P p 1+,a;b+,4+ *\n"), [">1>4 p 1 2"]);
}

#[test]
fn a_file_that_is_cut_inside_its_last_walk_fails_a_strict_run() {
    let graph = gfa(SNP) + "W\tr\t0\tc\t0\t3\t>1>2>4\nW\ts\t1\tc\t0\t3\t>1>3>4";
    says("sites --strict", &graph, 0, "1 site");
    says(
        "sites --strict",
        &graph[..graph.len() - 2],
        1,
        "was the file cut? (first: 's#1#c', line 10)",
    );
}

#[test]
fn unitigs_and_fastg_overlap_by_what_all_links_allow() {
    let unitigs =
        ">0 L:+:1:+ L:+:2:+\nTTACG\n>1 L:+:3:+\nACGAGGC\n>2 L:+:3:+\nACGTTGGC\n>3\nGGCAA\n";
    let fastg = ">a:b,c;\nTTACG\n>b:d;\nACGAGGC\n>c:d;\nACGTTGGC\n>d;\nGGCAA\n>d':b',c';\nTTGCC\n";
    for (graph, id) in [(unitigs, ">0>3"), (fastg, ">a>d")] {
        assert!(
            out("sites --strict", graph).contains(&format!("{id} . 0 0 ultrabubble 2 15 1 2 "))
        );
        assert_eq!(out(&format!("extract - {id}"), graph).matches(" 3M\n").count(), 4);
    }
    says("snarls", ">0 L:+:1:+ L:+:9:+\nAC\n>1\nCC\n", 0, "(first: '9', line 1)");
}

#[test]
fn a_fasta_graph_with_an_empty_name_is_an_error() {
    for graph in [">a:b;\nAC\n>:a;\nAC\n", ">a:b,';\nAC\n", ">0 L:+:1:+\nAC\n>\nAC\n"] {
        says("snarls", graph, 1, "a record's name is ''");
    }
}
