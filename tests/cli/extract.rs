use crate::harness::*;

fn example() -> String {
    std::fs::read_to_string(EXAMPLE).unwrap()
}

#[test]
fn an_id_and_two_sides_name_the_same_site() {
    let by_id = out("extract - >5>8", example());
    assert!(
        by_id.contains("\nS 6 C\n") && by_id.contains("\nP ref#0#chr1:1030-1039 5+,6+,8+ *\n"),
        "{by_id}"
    );
    for site in ["<8<5", "5+ 8-", "8-\t5+"] {
        assert_eq!(out(&format!("extract - {site}"), example()), by_id);
    }
}

#[test]
fn a_picture_of_many_nested_sites_is_titled_by_the_first_and_the_last() {
    let ids = Vec::from_iter((1..100).map(|site| format!(">{site}>{}", 202 - site)));
    let picture = out(&format!("extract - --format svg {}", ids.join(" ")), gfa(&nest(100)));
    let title = ids.iter().map(|id| format!("site {id}")).collect::<Vec<_>>().join("; ");
    let shown = format!("\"{}…{}\"", &title[..59], &title[title.len() - 60..]);
    assert!(picture.contains(&shown.replace('>', "&gt;")), "{picture}");
    assert_eq!(picture.matches("<g data-site").count(), 99);
}

#[test]
fn an_excerpt_is_valid_by_itself_and_keeps_its_coordinates() {
    let excerpt = out("extract - >4>9", example());
    let row = ">5>8 >4>9 1 1 ultrabubble 2 2 1 1 ref#0#chr1 1034 1035 2\n";
    assert!(out("sites --strict", excerpt).ends_with(row));
}

#[test]
fn tags_overlaps_and_lengths_are_kept() {
    let text = out(
        "extract - >1>2",
        "S\t1\tAC\tCO:Z:two words\nS\t2\t*\tLN:i:7\nL\t2\t-\t1\t-\t1M\tRC:i:3\n",
    );
    assert_eq!(text, "H VN:Z:1.0\nS 1 AC CO:Z:two words\nS 2 * LN:i:7\nL 2 - 1 - 1M RC:i:3\n");
    let from_gfa2 =
        out("extract - >1>2", "S\t1\t5\t*\nS\t2\t7\t*\nE\t*\t1+\t2+\t5$\t5$\t0\t0\t*\n");
    assert_eq!(from_gfa2, "H VN:Z:1.0\nS 1 * LN:i:5\nS 2 * LN:i:7\nL 1 + 2 + *\n");
}

#[test]
fn context_reaches_so_many_links() {
    let segments = |context: u32| {
        out(&format!("extract - >4>5 --context {context}"), gfa(SMALL)).matches("\nS ").count()
    };
    assert_eq!([0, 1, 2, u32::MAX].map(segments), [2, 6, 9, 9]);
}

#[test]
fn a_pair_that_is_no_snarl_is_explained() {
    let graph = gfa(&format!("{SMALL} 20+21+"));
    for (site, words) in [
        (">1>5", "it is a chain of several snarls; 1+ 4- is one"),
        ("1- 4+", "do not face each other; 1+ 4- is one"),
        (">1>2", "also linked to 2+"),
        (">1>1", "both sides are of one segment"),
        (">1>21", "different components"),
        (">1>99", "no segment '99'"),
    ] {
        says(&format!("extract - {site}"), &graph, 1, words);
    }
}

#[test]
fn a_picture_boxes_nested_sites_and_marks_the_reference() {
    let picture = out("extract - >4>9 --format dot", example());
    assert!(
        picture.contains("label=\">5>8\\nultrabubble\"")
            && picture.contains("ref#0#chr1: 1,030-1,039"),
        "{picture}"
    );
    assert_eq!(picture.matches("penwidth=3").count(), 4);
    says("extract - >1>401 --format dot", gfa(&nest(200)), 1, "too many to draw");
}

#[test]
fn an_svg_has_coordinates_boxes_inversions_and_repeats() {
    let picture = out("extract - --region chr1 --format svg", example());
    for words in [
        "aria-label=\"ref#0#chr1\"",
        ">1,014<",
        "snp &gt;5&gt;8",
        ">inversion",
        ">repeat",
        "4 haplotypes",
    ] {
        assert!(picture.contains(words), "{words} in {picture}");
    }
    let two = out("extract - >1>4 >9>11 --format svg", example());
    assert_eq!(two.matches("<title>segment ").count(), 7);
}

#[test]
fn a_large_site_is_folded_and_not_refused() {
    let picture = out("extract - >1>200001 --format svg", gfa(&nest(100_000)));
    assert!(picture.contains(">1 site<") && picture.len() < 50_000, "{picture}");
}

#[test]
fn odd_names_stay_plain_text() {
    let graph = gfa("a>\"+<b>\\N&lt;+ <b>\\N&lt;+c,#+ a>\"+c,#+");
    assert!(out("extract - >a>\">c,#", &graph).contains("\nL a>\" + c,# + 0M\n"));
    assert!(
        out("extract - >a>\">c,# --format dot", &graph).contains("label=\"<b>\\\\N&amp;lt;\\nA\"")
    );
    let picture = out("extract - >a>\">c,# --format svg", &graph);
    assert!(picture.contains(">&lt;b&gt;\\N&amp;lt;<") && !picture.contains("<b>"), "{picture}");
    let colours = out("extract - >a>\">c,# --format bandage", &graph);
    assert!(
        colours.starts_with("Name,Colour,Role\n") && colours.contains("\n\"a>\"\"\",#"),
        "{colours}"
    );
}

#[test]
fn an_excerpt_names_the_reference_that_was_asked_for() {
    assert!(
        out("extract - >1>4 --reference sampleB", example())
            .starts_with("H VN:Z:1.0 RS:Z:sampleB\n")
    );
}

#[test]
fn a_link_that_changes_strand_turns_at_a_circle() {
    assert_eq!(out("extract - >9>11 --format dot", example()).matches("shape=circle").count(), 2);
}

fn segments(text: &str) -> Vec<&str> {
    text.lines().filter_map(|line| line.strip_prefix("S ")?.split(' ').next()).collect()
}

#[test]
fn several_sites_are_one_excerpt() {
    let text = out("extract - >1>4 5+ 8- >1>4", example());
    assert_eq!(segments(&text), ["1", "2", "3", "4", "5", "6", "7", "8"]);
    assert!(text.contains("\nP ref#0#chr1:1000-1039 1+,2+,4+,5+,6+,8+ *\n"), "{text}");
    assert!(out("extract - >1>4 >9>11 --format dot", example()).contains("1,015<br/>site &gt;9"));
}

#[test]
fn a_region_is_the_references_segments_and_the_sites_between_them() {
    for (region, expected) in [
        ("chr1:1014-1016", &["1", "2", "3", "4"][..]),
        ("ref#0#chr1:1,015-1,016", &["2", "4"]),
        ("chr1:1031-1040", &["5", "6", "7", "8", "9"]),
        ("chr1:1078", &["13"]),
    ] {
        assert_eq!(segments(&out(&format!("extract - --region {region}"), example())), expected);
    }
    assert!(
        out("extract - --region chr1:1020 --format dot", example()).contains("chr1 from 1,019")
    );
    says(
        "extract - --region chr2:1-9",
        example(),
        1,
        "no contig of the reference, which has 'ref#0#chr1'",
    );
    says(
        "extract - --region chr1:2000-3000",
        example(),
        1,
        "past the end of 'ref#0#chr1', which is at 1,085",
    );
    says("extract - --region chr1:1-9", example(), 1, "which the graph has at 1001-1085");
    says("extract -", example(), 2, "<SITE>");
}

#[test]
fn an_rgfa_excerpt_does_not_move_by_one_base() {
    let tags =
        |name: &str, at: u32| format!("SN:Z:c:11-14\tSO:i:{at}\tSR:i:{}", u32::from(name == "3"));
    let mut graph = gfa("0+1+ 1+2+ 1+3+ 2+4+ 3+4+");
    for (name, at) in [("0", 0), ("1", 1), ("2", 2), ("4", 3)] {
        graph =
            graph.replace(&format!("S\t{name}\tA"), &format!("S\t{name}\tA\t{}", tags(name, at)));
    }
    let excerpt = out("extract - >1>4", &graph).replace(' ', "\t");
    for text in [graph, excerpt] {
        assert!(out("sites", text).ends_with(" c 12 13 .\n"));
    }
}

#[test]
fn bandage_takes_no_name_for_a_path_and_a_spreadsheet_none_for_a_formula() {
    let graph = gfa("13+=A1+ =A1+7+ 13+7+") + "P\t130\t13+,7+\t*\n";
    let table = out("extract - >13>7 --format bandage", graph);
    let names: Vec<_> = table.lines().filter_map(|line| line.split(',').next()).collect();
    assert_eq!(names, ["Name", "13+", "7", "NODE_=A1+"]);
}

const CIRCLE: &str = "1+2+ 1+3+ 2+4+ 3+4+ 4+5+ 5+6+ 5+7+ 6+8+ 7+8+ 8+9+ 9+10+ 10+11+ 11+1+";

/// The rows of the SNP `>1>4`, with each path's place.
fn at_snp(graph: &str) -> Vec<String> {
    let text = out("alleles - >1>4 --haplotypes", graph);
    text.lines().skip(1).map(String::from).collect()
}

#[test]
fn the_origin_of_a_circular_path_doubles_no_site_and_loses_none() {
    let mut steps = ["1+", "2+", "4+", "5+", "6+", "8+", "9+", "10+", "11+"];
    for _ in 0..steps.len() {
        steps.rotate_left(1);
        let reference = format!("r @{}", steps.join(","));
        let graph =
            with_paths(CIRCLE, &[&reference, &reference.replace('2', "3").replace('r', "s")]);
        assert_eq!(at_snp(&graph).len(), 2);
        for call in ["extract - >1>4", "extract - >1>4 --context 1", "extract - --region r:1-9"] {
            assert_eq!(at_snp(&out(call, &graph)), at_snp(&graph), "{call}: {steps:?}");
        }
    }
}

#[test]
fn the_path_that_spells_an_rgfa_reference_is_no_sample_of_an_excerpt() {
    let mut graph = with_paths(CIRCLE, &["a 1+,2+,4+", "r 1+,2+,4+,5+", "b 1+,3+,4+"]);
    for (offset, name) in [1, 2, 4, 5].into_iter().enumerate() {
        let line = format!("S\t{name}\tA");
        graph = graph.replace(&line, &format!("{line}\tSN:Z:chr1\tSO:i:{offset}\tSR:i:0"));
    }
    assert!(out("vcf", out("extract - >1>4", &graph)).contains("FORMAT a b\n"));
}

#[test]
fn a_path_that_is_cut_at_a_missing_link_is_told_of() {
    let graph = with_paths(CIRCLE, &["r 1+,2+,4+", "s 1+,2+,3+,4+"]);
    says("extract - >1>4", graph, 0, "1 path with a step along no link, cut in two there");
}

#[test]
fn unknown_places_are_in_their_whole_contig_and_in_no_range() {
    let graph = with_paths(&CIRCLE.replace("11+1+", ""), &["r 1+,2+,4+,5+,6+,8+"]);
    let graph = graph.replace("S\t4\tA", "S\t4\t*");
    assert_eq!(out("sites --region r", &graph), out("sites", &graph));
    assert!(out("extract - --region r", &graph).contains("\nS 7 A\n"));
    assert_eq!(out("sites --region r:1-2", &graph).lines().count(), 2);
    for command in ["sites", "extract"] {
        says(&format!("{command} - --region r:1-3"), &graph, 1, "unknown after its first 2 bases");
    }
}
