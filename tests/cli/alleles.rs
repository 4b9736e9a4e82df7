use crate::harness::*;

fn example() -> String {
    std::fs::read_to_string(EXAMPLE).unwrap()
}

/// Lines whose fields are separated by spaces here, and by `;` from one another.
fn lines(text: &str) -> String {
    text.split(';').map(|line| line.trim().replace(' ', "\t") + "\n").collect()
}

/// Without the header.
fn rows(call: &str, input: impl AsRef<[u8]>) -> Vec<String> {
    out(call, input).lines().skip(1).map(String::from).collect()
}

const SNP: &str =
    "S 1 GG; S 2 A; S 3 C; S 4 TT; L 1 + 2 + 0M; L 1 + 3 + 0M; L 2 + 4 + 0M; L 3 + 4 + 0M";

#[test]
fn sites_are_chosen_by_id_by_sides_and_by_filter() {
    let snp = [">1>4 0 1 2 1 0 . >1>2>4", ">1>4 1 1 2 1 0 . >1>3>4"];
    for choice in [
        ">1>4",
        "<4<1",
        "1+ 4-",
        "--region chr1:1015-1015",
        "--class snp --max-depth 0",
        ">1>4 >4>9 --leaves",
    ] {
        assert_eq!(rows(&format!("alleles - {choice}"), example()), snp, "{choice}");
    }
    says("alleles", example(), 0, "5 sites, 12 alleles");
}

#[test]
fn what_does_not_exist_is_an_error() {
    says("alleles - >1>99", example(), 1, "no segment '99'");
    says("alleles - >1>9", example(), 1, "a chain of several snarls");
    says("alleles - 4+ 5-", gfa(SMALL), 1, "is a snarl but no site");
    says("alleles - chr1:5-9", example(), 2, "--region");
    says("alleles --region chr9", example(), 1, "no contig of the reference");
    says("alleles --haplotypes", gfa(SMALL), 1, "has no paths");
    says("alleles --format fasta", gfa(SMALL).replace("\tA\n", "\t*\n"), 1, "needs sequences");
}

#[test]
fn json_and_fasta_hold_what_the_table_does() {
    let json = out("alleles - >5>8 --format jsonl", example());
    let first = r#"{"site":">5>8","allele":0,"length":1,"haplotypes":2,"copies":1,"inverted":0,"depth":null,"walk":">5>6>8"}"#;
    assert_eq!(json.lines().next(), Some(first));
    let json = out("alleles - >5>8 --haplotypes --format jsonl", example());
    assert!(
        json.contains(r#""sample":"sampleA","haplotype":1,"path":"sampleA#1#chr1","start":34,"#)
    );
    let (_folder, path) = scratch("site.fa");
    out(&format!("alleles - >5>8 -o {path}"), example());
    let fasta = ">a0_>5>8 length=1 haplotypes=2\nC\n>a1_>5>8 length=1 haplotypes=1\nT\n";
    assert_eq!(std::fs::read_to_string(path).unwrap(), fasta);
}

#[test]
fn an_arm_has_the_bases_and_the_mean_depth_of_its_inner_segments() {
    let graph = lines(
        "S a TTGA; S b GACCCT DP:f:10; S c CTAG KC:i:20; S d GAAG; S e AGTT; \
         L a + b + 2M; L b + c + 2M; L c + e + 2M; L a + d + 2M; L d + e + 2M",
    );
    assert_eq!(rows("alleles", &graph), [">a>e 0 8 . 1 0 8 >a>b>c>e", ">a>e 1 4 . 1 0 . >a>d>e"]);
    assert!(
        out("alleles --format fasta", &graph).starts_with(">a0_>a>e length=8 depth=8\nGACCCTAG\n")
    );
    says("alleles --max-walks 1", &graph, 0, "the walks after the first 1 of 1 site");
}

#[test]
fn a_reference_of_rgfa_tags_is_allele_zero_and_a_haplotype() {
    let mut graph = lines(SNP);
    for (segment, offset) in [("GG", 0), ("C", 2), ("TT", 3)] {
        let tagged = format!("\t{segment}\tSN:Z:chr1\tSO:i:{offset}\tSR:i:0\n");
        graph = graph.replace(&format!("\t{segment}\n"), &tagged);
    }
    assert_eq!(rows("alleles", &graph), [">1>4 0 1 . 1 0 . >1>3>4", ">1>4 1 1 . 1 0 . >1>2>4"]);
    graph += &lines("W a 1 x 10 15 <4<2<1");
    assert_eq!(rows("alleles", &graph), [">1>4 0 1 1 1 0 . >1>3>4", ">1>4 1 1 1 1 0 . >1>2>4"]);
    let crossings = [">1>4 0 chr1 0 chr1 2 3 + 1 1 0", ">1>4 1 a 1 a#1#x 12 13 - 1 1 0"];
    assert_eq!(rows("alleles --haplotypes", &graph), crossings);
}

#[test]
fn a_circular_path_crosses_at_its_origin_and_one_that_jumps_has_no_allele() {
    let graph = lines(&format!("{SNP}; S 5 A; L 4 + 5 + 0M; L 5 + 1 + 0M"))
        + "P\tr\t3+,4+,5+,1+\t*\tTP:Z:circular\nP\ta\t1+,2+,4+\t*\nP\tb\t1+;4+\t*\n";
    assert_eq!(
        rows("alleles - >1>4", &graph),
        [">1>4 0 1 1 1 0 . >1>3>4", ">1>4 1 1 1 1 0 . >1>2>4"]
    );
    let crossings =
        [">1>4 0 r 0 r 6 7 + 1 1 0", ">1>4 1 a 0 a 2 3 + 1 1 0", ">1>4 . b 0 b 2 2 + . . ."];
    assert_eq!(rows("alleles - >1>4 --haplotypes", &graph), crossings);
}

#[test]
fn a_broken_path_is_left_out_with_a_warning() {
    let graph = lines(&format!("{SNP}; P r 1+,2+,4+ *; P a 1+,3+,4+,9+ *"));
    for call in ["alleles", "alleles --haplotypes"] {
        says(call, &graph, 0, "warning");
        assert_eq!(rows(call, &graph).len(), 1);
    }
}

#[test]
fn walks_are_listed_at_any_depth_of_nesting() {
    says("alleles --max-depth 0 --max-walks 3", gfa(&nest(50_000)), 0, "1 site, 3 alleles");
}

#[test]
fn overlaps_that_only_paths_state_count_as_those_of_links_do() {
    let stated = lines(
        "S 1 AAAA; S 2 AACC; S 3 CCGG; S 4 GGTT; S 5 AACCGG; L 1 + 2 + 2M; L 2 + 3 + 2M; L 3 + 4 + 2M;
        L 1 + 5 + 2M; L 5 + 4 + 2M; P r 1+,2+,3+,4+ 2M,2M,2M; P s 1+,5+,4+ 2M,2M",
    );
    let unstated = stated.replace("+\t2M\n", "+\t*\n");
    for call in ["alleles", "alleles --haplotypes --format fasta"] {
        assert_eq!(out(call, &unstated), out(call, &stated));
    }
    assert_eq!(out("alleles --format fasta", &unstated).lines().nth(1), Some("AACCGG"));
    for (overlaps, link) in [("2M,1M", "'5' and '4'"), ("0M,0M", "'1' and '5'")] {
        let graph = unstated.clone() + &lines(&format!("P t 1+,5+,4+ {overlaps}"));
        says("alleles", graph, 1, &format!("the link between {link} different overlaps"));
    }
}

#[test]
fn a_crossing_that_steps_or_jumps_out_of_the_site_has_its_place() {
    let graph =
        with_paths("1+2+ 1+3+ 2+4+ 3+4+ 8+9+", &["r 1+,2+,4+", "x 1+,8+,9+,4+", "y 1+;9+;4+"]);
    let text = out("alleles --haplotypes", &graph);
    assert!(text.contains(">1>4 1 x 0 x 1 3 ") && text.contains(">1>4 . y 0 y 1 2 "), "{text}");
    says("alleles --haplotypes", graph, 0, "1 path with a step along no link");
}

#[test]
fn a_path_that_is_an_rgfa_sequence_is_listed_once() {
    let graph = lines(
        "S 1 A SN:Z:chr1 SO:i:0 SR:i:0; S 2 C SN:Z:chr1 SO:i:1 SR:i:0; S 4 T SN:Z:chr1 SO:i:2 SR:i:0;
        S 3 G SN:Z:x SO:i:1 SR:i:1; L 1 + 2 +; L 1 + 3 +; L 2 + 4 +; L 3 + 4 +; P s 1+,3+,4+ *",
    );
    for (name, call) in [("chr1", "alleles --haplotypes"), ("hg38", "alleles")] {
        let twin = lines(&format!("P {name} 1+,2+,4+ *"));
        assert_eq!(out(call, graph.clone() + &twin), out(call, &graph), "{name}");
    }
    let longer =
        graph + &lines("S 5 A; S 6 C; L 4 + 5 +; L 5 + 6 +; L 4 + 6 +; P chr1 1+,2+,4+,6+ *");
    assert!(out("alleles --haplotypes", longer).contains("\n>4>6 0 chr1 "));
}

#[test]
fn an_allele_is_as_long_as_its_bases_where_an_overlap_exceeds_a_segment() {
    let graph = lines(
        "S 1 TT; S 2 AACC; S 3 C; S 4 GG; L 1 + 2 + 0M; L 2 + 3 + 3M; L 3 + 4 + 0M; L 1 + 4 + 0M; \
         P r 1+,2+,3+,4+ *",
    );
    assert_eq!(out("alleles --format fasta", &graph).lines().nth(1), Some("AACC"));
    assert!(out("alleles", &graph).contains("\n>1>4 0 4 "));
}
