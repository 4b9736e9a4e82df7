//! `vcf` and `deconstruct`. The records themselves are held against brute force in `src/testing/`.

use crate::harness::*;

fn example() -> String {
    std::fs::read_to_string(EXAMPLE).unwrap()
}

fn records(call: &str, graph: &str) -> Vec<String> {
    out(call, graph).lines().filter(|line| !line.starts_with('#')).map(String::from).collect()
}

fn ids(call: &str) -> Vec<String> {
    records(call, &example()).iter().map(|line| line.split(' ').nth(2).unwrap().into()).collect()
}

#[test]
fn a_region_keeps_the_records_whose_reference_allele_overlaps_it() {
    assert_eq!(ids("vcf -a --region chr1:1016-1030"), [">4>9"]);
    assert_eq!(ids("vcf -a --region chr1:1035-1053"), [">4>9", ">5>8"]);
    assert_eq!(ids("vcf --region chr1:1035-1035"), [">4>9"]);
    assert!(ids("vcf --region chr1:1016-1029").is_empty());
}

#[test]
fn samples_are_chosen_as_if_the_others_had_no_paths() {
    assert_eq!(ids("vcf --samples sampleB"), [">9>11"]);
    let text = out("vcf --samples sampleB,sampleA", example());
    assert!(text.contains("FORMAT sampleB sampleA\n") && text.contains(" GT 0 1|1\n"), "{text}");
    assert!(
        out("vcf --no-genotypes", example())
            .lines()
            .all(|line| line.starts_with("##") || line.split(' ').count() == 8)
    );
}

#[test]
fn what_gives_no_vcf_is_an_error_before_any_output() {
    let (_folder, path) = scratch("calls.vcf");
    std::fs::write(&path, "earlier").unwrap();
    let only =
        |lines: fn(&&str) -> bool| example().lines().filter(lines).collect::<Vec<_>>().join("\n");
    for (options, graph, words) in [
        ("-q", only(|line| !line.starts_with('W')), "the graph has no paths"),
        ("-q", only(|line| !line.contains("sample")), "a haplotype beside the reference"),
        ("-q", example().replace("0M", "1M"), "segments that overlap"),
        ("-q", example().replace("S\t12\tAC", "S\t12\t*\tLN:i:2"), "the sequence of segment '12'"),
        ("-q", example().replace("sampleB\t1", "sampleB\t256"), "the most is 255"),
        ("--samples sampleC", example(), "no sample is named 'sampleC'; the graph has 'sampleA'"),
        ("--samples sampleA,sampleA", example(), "asked for twice"),
        ("-C --reference ref --reference sampleB", example(), "would both be the contig 'chr1'"),
        ("--region chr9", example(), "names no contig"),
    ] {
        says(&format!("vcf {options} -o {path}"), &graph, 1, words);
        assert_eq!(run(&format!("vcf {options}").split(' ').collect::<Vec<_>>(), &graph).out, "");
    }
    says(&format!("vcf --index -o {path}"), example(), 2, "ends in .gz");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "earlier");
}

#[test]
fn an_overlap_that_only_a_haplotype_states_is_refused_too() {
    let graph = gfa("1+2+ 1+3+ 2+4+ 3+4+").replace("0M", "*") + "P\tr\t1+,2+,4+\t*\n";
    for last in ["1M,0M", "0M,1M\tCO:Z:+"] {
        says("vcf", format!("{graph}P\ts\t1+,3+,4+\t{last}\n"), 1, "segments that overlap");
    }
    says("vcf", format!("{graph}P\ts\t1+,3+,4+\t0M,0M\n"), 0, "1 sample");
}

#[test]
fn a_sequence_that_no_record_needs_may_be_missing() {
    let graph = example().replace("S\t13\tCCGGTAGT", "S\t13\t*\tLN:i:8");
    assert_eq!(out("vcf", graph), out("vcf", example()));
}

#[test]
fn a_path_that_stands_in_costs_its_haplotype_no_column() {
    let paths = "P\ta\t1+,2+,4+\t*\nP\tb#1#x\t1+,3+,4+\t*\nP\tb#1#y\t5+,6+,7+\t*\nP\tc\t5+,7+\t*\n";
    let lines = records(
        "vcf",
        &(gfa("1+2+ 1+3+ 2+4+ 3+4+ 5+6+ 6+7+ 5+7+").replace("3\tA", "3\tc") + paths),
    );
    assert!(lines[0].starts_with("a 2 >1>4 A C ") && lines[0].ends_with(" GT 1 ."), "{lines:?}");
    assert!(
        lines[1].starts_with("b#1#y 1 >5>7 AA A ") && lines[1].ends_with(" GT 0 1"),
        "{lines:?}"
    );
}

#[test]
fn a_jump_or_an_origin_in_a_crossing_gives_no_allele() {
    let graph = gfa("1+2+ 1+3+ 2+4+ 3+4+ 4+1+").replace("3\tA", "3\tC")
        + "P\tr\t1+,2+,4+\t*\nP\ts\t1+,3+,4+\t*\n";
    assert!(records("vcf", &format!("{graph}P\tt\t1+,3+;4+\t*\n"))[0].ends_with(" GT 1 ."));
    let circle = format!("{graph}P\tt\t3+,4+,1+\t*\tTP:Z:circular\n");
    assert!(records("vcf", &circle)[0].ends_with(" GT 1 1"));
    assert!(records("vcf --reference t", &circle).is_empty());
}

#[test]
fn a_copy_over_the_origin_of_one_contig_takes_no_calls_from_another() {
    let paths = ["r#0#a @4+,5+,1+,2+", "r#0#b 6+,1+,2+,4+,7+", "s#1#b 6+,1+,3+,4+,7+"];
    let graph = with_paths("1+2+ 1+3+ 2+4+ 3+4+ 4+5+ 4+7+ 5+1+ 6+1+", &paths);
    let lines = records("vcf -a", &graph);
    let is_called = |line: &String| line.starts_with("r#0#b 3 >1>4 A C") && line.ends_with("GT 1");
    assert!(lines.iter().any(is_called), "{lines:?}");
}

#[test]
fn a_circular_haplotype_is_called_at_the_copy_that_its_origin_lies_in() {
    let links = "8+1+ 1+2+ 1+3+ 2+4+ 3+4+ 4+5+ 5+1+ 4+9+ 9+8+";
    let mut steps = ["8+", "1+", "3+", "4+", "5+", "1+", "3+", "4+", "9+"];
    for _ in 0..steps.len() {
        steps.rotate_left(1);
        let paths = ["r 8+,1+,2+,4+,5+,1+,2+,4+,9+", &format!("s @{}", steps.join(","))];
        let lengthened = |graph: String, name| {
            graph.replace(&format!("S\t{name}\tA"), &format!("S\t{name}\t{}", "ACGT".repeat(8)))
        };
        let graph = [1, 4, 8, 9].into_iter().fold(with_paths(links, &paths), lengthened);
        let lines = records("vcf -a", &graph);
        let snps =
            lines.iter().filter(|line| line.contains(" >1>4 A C ") && line.ends_with("GT 1"));
        assert_eq!(snps.count(), 2, "{steps:?}: {lines:?}");
    }
}

#[test]
fn a_site_off_the_reference_passes_over_a_haplotype_that_cannot_be_its_reference() {
    let links = "5+6+ 5+1+ 1+2+ 1+3+ 2+4+ 3+4+ 4+6+ 6+5+";
    for first in ["a 5+,1+;4+,6+", "a @4+,6+,5+,1+,2+"] {
        let paths = ["r 5+,6+", first, "b 5+,1+,2+,4+,6+", "c 5+,1+,3+,4+,6+"];
        let lines = records("vcf --off-reference", &with_paths(links, &paths));
        assert!(lines[0].starts_with("b 3 >1>4 A C "), "{first}: {lines:?}");
    }
}

/// The SNP `>1>4` in an insertion.
const INSERTION: &str = "5+6+ 5+1+ 1+2+ 1+3+ 2+4+ 3+4+ 4+6+";

#[test]
fn contigs_off_the_reference_are_checked_as_its_own_are() {
    let graph = |paths: &[&str]| {
        with_paths(INSERTION, &[&["r#0#c 5+,6+", "z 5+,1+,3+,4+,6+"], paths].concat())
    };
    let call = "vcf --off-reference -C";
    says(call, graph(&["c 5+,1+,2+,4+,6+"]), 1, "would both be the contig 'c'");
    says(call, graph(&["a#1#c,d 5+,1+,2+,4+,6+"]), 0, "percent-encoded");
    says(call, graph(&["a#1#c[1] 5+,1+,2+,4+,6+", "a#1#c[0] 5+,6+"]), 0, "overlap another");
}

#[test]
fn samples_that_would_be_written_alike_are_refused() {
    let graph = with_paths(INSERTION, &["r 5+,6+", "a,b 5+,6+", "a%2Cb 5+,6+"]);
    says("vcf", graph, 1, "two samples would both be written as 'a%2Cb'");
}

#[test]
fn what_is_unknown_is_an_error_in_a_region_too() {
    let graph = with_paths(INSERTION, &["r 5+,1+,2+,4+", "s 5+,1+,3+,4+"]);
    says("vcf --region r", graph.replace("S\t5\tA", "S\t5\t*"), 1, "places on 'r' are unknown");
    says("vcf", graph + "S\t2\t*\tLN:i:9\n", 1, "needs the sequence of segment '2'");
}

#[test]
fn edits_need_one_base_of_the_reference_at_each_place() {
    let graph = |paths: &[&str]| with_paths(INSERTION, &[paths, &["s 1+,3+,4+"]].concat());
    let (call, words) = ("vcf --decompose", "the reference 'r#0#c' overlaps itself");
    says(call, graph(&["r#0#c[0] 5+,1+,2+,4+", "r#0#c[1] 1+,2+,4+,6+"]), 1, words);
    says(call, graph(&["r#0#c 1+,2+,4+;5+"]) + "J\t4\t+\t5\t+\t-2\n", 1, words);
    let empty_entry = with_paths("5+1+ 1+3+ 3+4+ 1+4+", &["r 5+,1+,3+,4+", "s 5+,1+,4+"]);
    let lines = records(call, &empty_entry.replace("S\t1\tA", "S\t1\t*\tLN:i:0"));
    assert!(lines[0].starts_with("r 1 >1>4_1 AC A "), "{lines:?}");
}

fn odd_names() -> String {
    gfa("a;b+2+ a;b+4+ 2+4+") + "P\tr#0#c<1>\ta;b+,2+,4+\t*\nP\ts=1%\ta;b+,4+\t*\n"
}

#[test]
fn what_vcf_forbids_in_a_name_is_percent_encoded() {
    let text = out("vcf", odd_names());
    assert!(text.contains("FORMAT s%3D1%25\nr#0#c%3C1%3E 1 >a%3Bb>4 AA A "), "{text}");
    says("vcf --strict", odd_names(), 1, "3 names with a character that VCF forbids");
}

#[test]
fn deconstruct_takes_the_command_line_of_vg() {
    let ours = out("vcf --reference-prefix ref# -a -C -K -R", example());
    assert_eq!(
        out("deconstruct -P ref# -H # -e -a -C -K -R -t 2 -d 2 -c 9 -r x.snarls -O -", example()),
        ours
    );
    says("deconstruct -g x.gbwt -", example(), 2, "-g is not among the options of vg deconstruct");
    says("deconstruct --cluster 0.9 -", example(), 2, "--cluster is not among");
}

/// To measure the inner sites too would take quadratic time.
#[test]
fn a_deep_nest_gives_its_outermost_record_alone() {
    let depth = 200_000;
    let steps = |skipped| {
        (1..=2 * depth + 1)
            .filter(|&at| at != skipped)
            .map(|at| format!(">{at}"))
            .collect::<String>()
    };
    let graph = gfa(&format!("{} {depth}+{}+", nest(depth), depth + 2));
    let lines = records(
        "vcf",
        &format!("{graph}W\tr\t0\tc\t0\t*\t{}\nW\ts\t1\tc\t0\t*\t{}\n", steps(0), steps(depth + 1)),
    );
    assert!(lines.len() == 1 && lines[0].starts_with(&format!("r#0#c 1 >1>{} ", 2 * depth + 1)));
}

/// A chain of SNPs and insertions from `start` on, and the bases of the reference and of one haplotype.
fn chain(start: u64) -> (String, [String; 2]) {
    let (mut random, mut text) = (fastrand::Rng::with_seed(1), String::from("S\t1\tA\n"));
    let (mut walks, mut bases) = ([">1"; 2].map(String::from), ["A"; 2].map(String::from));
    for entry in (1..15_000).step_by(3) {
        let [own, other, exit] = [1, random.usize(1..4), 9].map(|length| {
            (0..length).map(|_| random.choice(['A', 'C', 'G', 'T']).unwrap()).collect::<String>()
        });
        for (haplotype, (segment, inside)) in
            [(entry + 1, own), (entry + 2, other)].into_iter().enumerate()
        {
            text += &format!(
                "S\t{segment}\t{inside}\nL\t{entry}\t+\t{segment}\t+\t0M\nL\t{segment}\t+\t{}\t+\t0M\n",
                entry + 3
            );
            walks[haplotype] += &format!(">{segment}>{}", entry + 3);
            bases[haplotype] += &(inside + &exit);
        }
        text += &format!("S\t{}\t{exit}\n", entry + 3);
    }
    (format!("{text}W\tr\t0\tc\t{start}\t*\t{}\nW\ts\t1\tc\t0\t*\t{}\n", walks[0], walks[1]), bases)
}

#[test]
#[ignore = "needs bcftools"]
fn bcftools_takes_the_file_and_its_index() {
    for (start, ending) in [(3_000_000_000 / 2, "csi"), (0, "tbi")] {
        let ((folder, path), (graph, [reference, haplotype])) =
            (scratch("calls.vcf.gz"), chain(start));
        out(&format!("vcf -C --index -o {path}"), &graph);
        assert!(std::path::Path::new(&format!("{path}.{ending}")).exists());
        let all = shell(&folder, "bcftools view -H calls.vcf.gz");
        for (from, to) in [(1, 40), (16_000, 33_000), (49_900, 60_000)]
            .map(|(from, to)| (start + from, start + to))
        {
            let overlaps = |line: &&str| {
                let cells: Vec<&str> = line.split('\t').collect();
                let position: u64 = cells[1].parse().unwrap();
                position <= to && position + cells[3].len() as u64 > from
            };
            let found = shell(&folder, &format!("bcftools view -H -r c:{from}-{to} calls.vcf.gz"));
            assert!(
                !found.is_empty() && found.lines().eq(all.lines().filter(overlaps)),
                "{from}-{to}"
            );
        }
        if start == 0 {
            std::fs::write(folder.path().join("r.fa"), format!(">c\n{reference}\n")).unwrap();
            shell(&folder, "bcftools norm --check-ref e -f r.fa calls.vcf.gz -o normal.vcf 2> log");
            let applied =
                shell(&folder, "bcftools consensus -f r.fa -s s -H 1 calls.vcf.gz 2> log");
            assert_eq!(applied.lines().skip(1).collect::<String>(), haplotype);
        }
    }
    for graph in [example(), odd_names()] {
        let (folder, path) = scratch("calls.vcf");
        out(&format!("vcf -a -R -o {path}"), graph);
        assert!(shell(&folder, "bcftools view calls.vcf").contains("LV=0"));
    }
}

#[test]
fn paths_that_are_skipped_are_told_of() {
    let unsigned = "S\t1\tA\nS\t2\tC\nP\tref\t1,2\t*\nP\talt\t2,1\t*\n";
    says("vcf", unsigned, 1, "2 paths skipped");
}

#[test]
fn the_summary_says_what_the_records_do_not_show() {
    says("vcf", example(), 0, "calls: 0 missing (0.0%), 0 conflicts\ninside the records: 1 site,");
    says("vcf -a", example(), 0, "calls: 1 missing (6.7%), 0 conflicts\nreference");
    let left_out = "2 records left out by the length limit; the longest has 10 bases";
    says("vcf --max-allele-length 7", example(), 0, left_out);
}

/// A SNP, as the reference's `A` and as `G`.
const SNP: &str = "S\t1\tC\nS\t2\tA\nS\t3\tG\nS\t4\tT\n\
    L\t1\t+\t2\t+\nL\t1\t+\t3\t+\nL\t2\t+\t4\t+\nL\t3\t+\t4\t+\n";

fn snp_with(paths: &[(&str, u8)]) -> String {
    let line = |(name, allele): &(&str, u8)| format!("P\t{name}\t1+,{allele}+,4+\t*\n");
    SNP.to_owned() + &String::from_iter(paths.iter().map(line))
}

#[test]
fn a_haplotype_that_is_mostly_in_conflict_is_named() {
    let graph = snp_with(&[("ref#0#c", 2), ("fine#1#c", 3), ("two#1#a", 2), ("two#1#b", 3)]);
    for call in ["vcf", "vcf -K"] {
        says(call, &graph, 0, "1 haplotype in conflict at most of the records");
        says(&format!("{call} --strict"), &graph, 1, "'two'");
    }
}

#[test]
fn deconstruct_calls_a_conflict_and_several_references_as_vg_does() {
    let graph = snp_with(&[("ref#0#c", 2), ("s#1#a", 2), ("s#1#b", 2), ("s#1#c", 3)]);
    assert!(records("vcf -K", &graph)[0].ends_with(" 0"));
    assert!(records("deconstruct -P ref -K", &graph)[0].ends_with(" 1"));
    let graph = snp_with(&[("z#0#c", 2), ("y#0#c", 2), ("s#1#c", 3)]);
    assert_eq!(records("vcf --reference z --reference y", &graph).len(), 2);
    let lines = records("deconstruct -P z -P y", &graph);
    assert!(lines.len() == 1 && lines[0].starts_with("y#0#c 2 "), "{lines:?}");
}

#[test]
fn a_site_in_an_insertion_lies_on_its_first_haplotype() {
    let graph = snp_with(&[])
        + "S\t5\tGG\nS\t6\tTT\nL\t5\t+\t6\t+\nL\t5\t+\t1\t+\nL\t4\t+\t6\t+\n\
        W\tref\t0\tc\t0\t4\t>5>6\nW\ta\t1\tc\t10\t17\t<6<4<3<1<5\nW\tb\t1\tc\t0\t7\t>5>1>2>4>6\n";
    let (_folder, fasta) = scratch("contigs.fa");
    let lines = records(&format!("vcf --off-reference -C --fasta {fasta}"), &graph);
    let inner = "a#1#c 14 <4<1 C T 60 . AC=1;AF=0.5;AN=2;AT=<4<3<1,<4<2<1;NS=2;\
        LV=0;PS=>5>6;CH=1;RC=c;RS=2;RD=3 GT 0 1";
    assert_eq!(lines[0], inner);
    assert!(lines[1].contains(";LV=0;CH=0;RC=c;RS=2;RD=3 GT 1 2"), "{lines:?}");
    assert_eq!(std::fs::read_to_string(fasta).unwrap(), ">a#1#c\nNNNNNNNNNNAAACGCC\n>c\nGGTT\n");
}
