//! The names of paths and samples: in headers and rGFA tags, in lists, and as vg takes them.

use crate::harness::*;

/// A SNP, with these lines after it. Spaces stand for their tabs.
fn snp(lines: &str) -> String {
    gfa("1+2+ 1+3+ 2+4+ 3+4+").replace("3\tA", "3\tC") + &lines.replace(' ', "\t")
}

/// The samples, and then each record's `CHROM`, `POS` and genotypes.
#[track_caller]
fn calls(call: &str, graph: &str) -> String {
    let shorten = |line: &str| {
        let cells: Vec<&str> = line.split(' ').collect();
        let place = if cells[0] == "#CHROM" { &[] } else { &cells[..2] };
        [place, &cells[9..]].concat().join(" ")
    };
    let text = out(call, graph);
    let lines = text.lines().filter(|line| !line.starts_with("##"));
    lines.map(shorten).collect::<Vec<_>>().join("; ")
}

/// A folder that goes away, and the path of a file in it with these bytes.
fn list(bytes: impl AsRef<[u8]>) -> (tempfile::TempDir, String) {
    let (folder, path) = scratch("list");
    std::fs::write(&path, bytes).unwrap();
    (folder, path)
}

#[test]
fn the_header_makes_no_auxiliary_path_the_reference() {
    let walks = "W _MINIGRAPH_ 0 s1 0 3 >1>3>4\nW gref_r 0 c 0 3 >1>2>4\nW r 0 c 0 3 >1>2>4\n\
                 W k pat c 0 3 >1>3>4\nW k mat c 0 3 >1>2>4\n";
    let graph = snp(walks) + "H\tRS:Z:_MINIGRAPH_ gref_r r\n";
    assert_eq!(calls("vcf --strict", &graph), "k; r#0#c 2 0|1");
    for options in ["", " --reference gref_r", " --reference k#pat"] {
        let excerpt = out(&format!("extract - >1>4{options}"), &graph);
        assert_eq!(excerpt.matches("\nP ").count(), 5);
        assert_eq!(calls("vcf", &excerpt), calls(&format!("vcf{options}"), &graph));
    }
}

#[test]
fn a_walk_and_its_path_count_once() {
    let graph = snp("W r 0 c 5 8 >1>2>4\nP r#0#c:5-8 1+,2+,4+ *\nP s 1+,3+,4+ *\n");
    assert_eq!(calls("vcf --strict", &graph), "s; r#0#c 7 1");
    assert_eq!(out("extract - >1>4", &graph).matches("\nP ").count(), 2);
    for others in ["P r[0] 1+,2+,4+ *\nP r[9] 1+,2+,4+ *\n", "P r 1+,2+,4+ *\nP r 1+,3+,4+ *\n"] {
        assert_eq!(out("sites --format bed", snp(others)).lines().count(), 2);
    }
    let counted = snp("P r#1#c#0:1-4 1+,2+,4+ *\nP r#1#c#1:0-3 1+,2+,4+ *\n");
    assert_eq!(out("sites --format bed", counted).lines().count(), 2);
}

/// Two SNPs whose segments 1, 2, 4, 5 and 7 are of rank 0.
fn rgfa(paths: &str) -> String {
    let mut graph = gfa("1+2+ 1+3+ 2+4+ 3+4+ 4+5+ 4+6+ 5+7+ 6+7+");
    for (offset, segment) in [1, 2, 4, 5, 7].into_iter().enumerate() {
        let tagged = format!("S\t{segment}\tT\tSN:Z:chr\tSO:i:{offset}\tSR:i:0");
        graph = graph.replace(&format!("S\t{segment}\tA"), &tagged);
    }
    graph + &paths.replace(' ', "\t")
}

#[test]
fn the_first_path_that_spells_rank_zero_is_no_sample() {
    let graph = rgfa("P s 1+,3+,4+,5+,7+ *\nP r 1+,2+,4+,5+,7+ *\nP same 1+,2+,4+,5+,7+ *\n");
    assert_eq!(calls("vcf", &graph), "s same; chr 2 1 0");
    assert_eq!(calls("vcf --reference s", &graph), "r same; s 2 1 1");
    let with_more = rgfa("P a#1#x 1+,2+,4+,5+,7+ *\nP a#1#y 3+ *\nP b 1+,3+,4+ *\n");
    assert_eq!(calls("vcf", &with_more), "a b; chr 2 0 1");
}

#[test]
fn a_sample_that_equals_rank_zero_within_an_excerpt_keeps_its_column() {
    let graph = rgfa("P s 1+,2+,4+,6+,7+ *\nP t 1+,3+,4+,5+,7+ *\n");
    assert_eq!(calls("vcf", &out("extract - >1>4", graph)), "s t; chr 2 0 1");
}

#[test]
fn an_excerpt_is_read_back_whatever_its_segments_are_named() {
    let walks = "W s 1 c 0 3 >1>2>4\nW r 0 c 7 10 >1>a+,b>4\n";
    let graph = snp(walks).replace("\t3\t+", "\ta+,b\t+").replace("S\t3", "S\ta+,b");
    let excerpt = out("extract - >1>4 --reference r", &graph);
    assert_eq!(calls("vcf", &excerpt), "s; r#0#c 9 1");
}

const TWO_REFERENCES: &str = "H RS:Z:b\nH RS:Z:a\nW b 0 c 0 3 >1>2>4\nW a 0 c 0 3 >1>3>4\n\
                              W ab 1 x 0 3 >1>2>4\nW ab 2 x 0 3 >1>3>4\n";

#[test]
fn deconstruct_chooses_the_reference_as_vg_does() {
    let graph = snp(TWO_REFERENCES);
    assert!(calls("deconstruct -C", &graph).starts_with("ab; a#0#c 2 1|0"));
    assert_eq!(calls("deconstruct -P a -P none -C -C -t 1 -t 2 -S", &graph), "ab b; c 2 1|0 1");
    assert_eq!(calls("deconstruct -P ab#1", &graph), "a b; ab#1#x 2 1 0");
    says("deconstruct -P none -P neither", &graph, 1, "starts with 'none'");
    says("deconstruct -P a -p none", &graph, 1, "is named 'none'");
}

#[test]
fn deconstruct_takes_only_brackets_for_an_offset() {
    let graph = snp("P c:10-13 1+,2+,4+ *\nP d[20] 1+,3+,4+ *\n");
    assert_eq!(calls("deconstruct -p c:10-13", &graph), "d; c:10-13 2 1");
    assert_eq!(calls("deconstruct -p d[20]", &graph), "c:10-13; d 22 1");
    let pieces = snp("W r 0 c 0 3 >1>3>4\nW r 0 c 70 73 >1>2>4\nW s 1 c 0 3 >1>3>4\n");
    for name in ["r#0#c[70]", "r#0#c[70-73]", "r#0#c#70"] {
        assert_eq!(calls(&format!("deconstruct -p {name}"), &pieces), "s; r#0#c 72 1");
    }
}

const PLAIN_NAMES: &str = "P r 1+,2+,4+ *\nP x 1+,3+,4+ *\nP y 1+,2+,4+ *\n";

#[test]
fn new_names_are_read_as_editors_and_spreadsheets_save_them() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    for bytes in [
        &b"x\tk#1#c\ny\tk#2#c\n"[..],
        b"\xef\xbb\xbfx,k#1#c,,\r\n,,,\r\n\r\ny, \"k#2#c\",,",
        b"sep=;\r\"x\";\"k#1#c,d\"\ry;k#2#c\r",
        b"# by hand\n x   k#1#c \ny k#2#c\ny k#2#c\n",
        &utf16("\u{feff}x\tk#1#c;d\r\ny\u{a0}\tk#2#c\r\n"),
    ] {
        let (_folder, path) = list(bytes);
        let found = calls(&format!("vcf --strict --rename-paths {path}"), &snp(PLAIN_NAMES));
        assert_eq!(found, "k; r 2 1|0", "{}", bytes.escape_ascii());
    }
}

#[test]
fn a_bad_line_of_a_list_is_an_error_with_its_number() {
    for (option, bytes, words) in [
        ("rename-paths", &b"x,a\r\ry\r"[..], "list:3: 'y' holds 1 name, expected a path's name"),
        ("rename-paths", b"x\ta\tb\n", "list:1: 'x\\ta\\tb' holds 3 names"),
        ("rename-paths", b"x,a\nx,b\n", "list:2: 'x' has another new name on line 1"),
        ("rename-paths", b"x,a;b\n", "list:1: either commas or semicolons"),
        ("rename-paths", b"x,\"a\ny,b\n", "list:1: 'x,\"a' has a quote"),
        ("rename-paths", b"x,a\ny,caf\xe9\n", "list:2: this is not UTF-8"),
        ("samples-file", b"x\n\nx,y\n", "list:3: 'x,y' holds 2 names"),
        ("samples-file", b"x\ny\nx\n", "list:3: 'x' is on line 1 too"),
        ("samples-file", b"\n,,\n", "list: the list is empty"),
    ] {
        let (_folder, path) = list(bytes);
        says(&format!("vcf --{option} {path}"), snp(PLAIN_NAMES), 1, words);
    }
}

#[test]
fn a_listed_name_that_the_graph_lacks_is_a_warning() {
    let (_folder, path) = list("y,\r\ngone,\r\nx,\r\n");
    let (call, graph) = (format!("vcf --samples-file {path}"), snp(PLAIN_NAMES));
    assert_eq!(calls(&call, &graph), "y gone x; r 2 0 . 1");
    says(&format!("{call} --strict"), &graph, 1, "no calls (first: 'gone')");
    let (_folder, path) = list("x\ta\ngone\tb\n");
    says(
        &format!("sites --strict --rename-paths {path}"),
        &graph,
        1,
        "no path has (first: 'gone')",
    );
}

#[test]
fn the_reference_of_the_header_stays_so_under_a_new_name() {
    let (_folder, path) = list("r#0#c\tR#0#chr1\n");
    let graph = snp("H RS:Z:r\nW s 1 c 0 3 >1>3>4\nW r 0 c 40 43 >1>2>4\n");
    assert_eq!(calls(&format!("vcf --rename-paths {path}"), &graph), "s; R#0#chr1 42 1");
    let excerpt = out(&format!("extract - >1>4 --rename-paths {path}"), &graph);
    assert_eq!(calls("vcf", &excerpt), "s; R#0#chr1 42 1");
}

#[test]
fn an_rgfa_sequence_is_renamed_as_a_path_is() {
    let (_folder, path) = list("chr\tR#0#chr1\n");
    let rename = format!("--strict --rename-paths {path}");
    for (tag, expected) in [("chr", "s; R#0#chr1 2 1"), ("chr:11-15", "s; R#0#chr1 12 1")] {
        let graph = rgfa("P s 1+,3+,4+,5+,7+ *\n").replace("SN:Z:chr", &format!("SN:Z:{tag}"));
        assert_eq!(calls(&format!("vcf {rename}"), &graph), expected);
        assert_eq!(calls(&format!("vcf {rename} --reference R"), &graph), expected);
        assert_eq!(calls("vcf", &out(&format!("extract - >1>4 {rename}"), &graph)), expected);
    }
}

#[test]
fn ploidy_repeats_a_lone_haplotype_zero_and_pads_the_others() {
    let graph =
        snp("P r 1+,2+,4+ *\nP a 1+,3+,4+ *\nP b#1#c 1+,3+,4+ *\nP c#2#c 1+,2+,4+ *\nP d 1+ *\n");
    assert_eq!(calls("vcf --ploidy 3", &graph), "a b c d; r 2 1|1|1 1|.|. .|0|. .|.|.");
    let text = out("vcf --ploidy 2", &graph);
    assert!(text.contains(" AC=3;AF=0.75;AN=4;") && text.contains(";NS=3 GT 1|1 1|. .|0 .|.\n"));
    says("vcf --ploidy 2", &graph, 0, "4 samples with 4 haplotypes");
    says("vcf --ploidy 1", &graph, 1, "the sample 'c' needs 2 places");
    says("vcf --ploidy 0", &graph, 2, "--ploidy");
}
