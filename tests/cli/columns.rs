//! The columns and filters of `sites`, and its file for vg.

use std::io::Write;

use crate::harness::*;

/// An indel around a SNP, a trivial site, an inversion, a repeat, and a site with a dead end.
const KINDS: &str = "1+2+ 2+3+ 2+4+ 3+5+ 4+5+ 5+6+ 1+6+ 6+7+ 7+8+ 7+8- 8+9+ 8-9+ \
                     9+10+ 10+10+ 10+11+ 11+12+ 11+13+";

fn kinds() -> String {
    gfa(KINDS) + "P\tx\t1+,2+,3+,5+,6+,7+,8+,9+,10+,11+,12+\t*\n"
}

fn ids(options: &str, graph: &str) -> String {
    let table = out(&format!("sites --columns id {options}"), graph);
    table.lines().skip(1).collect::<Vec<_>>().join(" ")
}

#[test]
fn columns_come_as_asked_for() {
    assert_eq!(
        out("sites -T --columns class,id,children,inside", kinds()),
        "class id children inside\nindel >1>6 1 2,5\nsnp >2>5 0 3,4\n. >6>7 0 .\n\
         inversion >7>9 0 8\nrepeat >9>11 0 10\n. >11>12 0 13\n"
    );
    assert_eq!(
        out("sites --format jsonl --columns inside,class,children --type tipped", kinds()),
        "{\"inside\":\"13\",\"class\":null,\"children\":0}\n"
    );
    assert_eq!(
        out(
            "sites --columns alleles,ref_end,ref_start,ref_path,bases,type,id --class snp",
            kinds()
        ),
        "alleles ref_end ref_start ref_path bases type id\n1 3 2 x 2 ultrabubble >2>5\n"
    );
    says("sites --columns id,size", "", 2, "alleles, class, children, inside");
    says("sites --columns id,type,id", "", 2, "names 'id' twice");
    says("sites --columns id --format vg", "", 2, "does not apply to --format vg");
    let bed = out("sites --format bed --columns class,alleles --class snp", kinds());
    assert_eq!(bed, "x 2 3 >2>5 0 + snp 1\n");
}

#[test]
fn contigs_are_sorted_by_their_short_names() {
    let graph = gfa("1+2+ 1+3+ 2+3+ 4+5+ 4+6+ 5+6+") + "P\ta#0#y\t1+,3+\t*\nP\tb#0#x\t4+,6+\t*\n";
    let call = "sites -C --reference a --reference b --format bed --columns ref_path";
    assert_eq!(out(call, &graph), "x 1 1 >4>6 0 + x\ny 1 1 >1>3 0 + y\n");
    says(call, graph.replace("#y", "#x"), 1, "would both be the contig 'x'");
}

#[test]
fn filters_only_hide_rows() {
    assert_eq!(ids("--class snp,repeat", &kinds()), ">2>5 >9>11");
    assert_eq!(ids("--leaves --type ultrabubble", &kinds()), ">2>5");
    assert_eq!(ids("--class snp --max-depth 0", &kinds()), "");
    let around_link = gfa("1+2+ 2+3+ 3+4+ 1+4+");
    assert_eq!([ids("--leaves", &around_link), ids("--leaves -T", &around_link)], [">1>4", ">2>3"]);
}

#[test]
fn a_region_counts_from_1_and_an_empty_inside_is_the_base_before_it() {
    for (region, shown) in [
        ("x:1-1", ""),
        ("x:2-2", ">1>6"),
        ("x:3-5", ">1>6 >2>5 >6>7"),
        ("x:6-7", ">7>9"),
        ("x:9", ">9>11 >11>12"),
    ] {
        assert_eq!(ids(&format!("-T --region {region}"), &kinds()), shown, "{region}");
    }
    says("sites --region y", kinds(), 1, "names no contig of the reference, which has 'x'");
    says("sites --region x:12-20", kinds(), 1, "past the end");
}

#[test]
fn a_region_finds_any_crossing_and_bed_has_only_those_in_it() {
    let ring = gfa("1+2+ 1+3+ 2+4+ 3+4+ 4+1+");
    let twice = ring.clone() + "P\tx\t1+,2+,4+,1+,3+,4+\t*\n";
    assert_eq!(ids("--region x:5-5", &twice), ">1>4");
    let bed = out("sites --region x:5-5 --format bed", &twice);
    assert!(bed.starts_with("x 4 5 >1>4 ") && bed.lines().count() == 1);
    let circular = ring + "P\tx\t2+,4+,1+\t*\tTP:Z:circular\n";
    assert_eq!([ids("--region x:1-1", &circular), ids("--region x:2-3", &circular)], [">1>4", ""]);
}

fn for_vg(options: &[&str], graph: &str) -> Vec<u8> {
    let mut child = command(&[&["sites", "--format", "vg"], options].concat()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(graph.as_bytes()).unwrap();
    child.wait_with_output().unwrap().stdout
}

#[test]
fn the_file_for_vg_has_a_message_for_each_row_that_is_shown() {
    // Each byte before a value is eight times the field's number, plus 2 if a length follows.
    let inversion = b"\x02\x05SNARL\x0e\x12\x02\x08\x07\x1a\x02\x08\x09\x30\x01\x38\x01\x40\x01";
    let with_turns = gfa("7+8+ 7+8- 8+9+ 8-9+ 8+8- 8-8+");
    assert_eq!(for_vg(&[], &with_turns), inversion);
    let backward = b"\x02\x05SNARL\x12\x08\x01\x12\x04\x08\x03\x18\x01\x1a\x04\x08\x01\x18\x01\x40\x01\x48\x01";
    assert_eq!(for_vg(&[], &(gfa("1+2+ 2+3+ 1+3+") + "P\tx\t3-,1-\t*\n")), backward);
    assert_eq!(for_vg(&[], &gfa("1+2+")), b"\x01\x05SNARL");

    // A SNP in an indel in a repeat.
    let nested = gfa("10+11+ 11+1+ 1+2+ 2+3+ 2+4+ 3+5+ 4+5+ 5+6+ 1+6+ 6+11+ 6+12+");
    let in_parent = |start, end| [0x22, 8, 0x12, 2, 8, start, 0x1a, 2, 8, end, 0x40, 1, 0x48, 1];
    assert!(for_vg(&["--class", "snp,indel"], &nested).ends_with(&in_parent(1, 6)));
    assert!(for_vg(&["--class", "snp,repeat"], &nested).ends_with(&in_parent(10, 12)));
}

#[test]
fn vg_needs_names_that_are_positive_numbers() {
    for name in ["s2", "0", "02", "9223372036854775808"] {
        let words = format!("positive numbers, and '{name}' is none");
        says("sites --format vg", gfa(&format!("1+{name}+")), 1, &words);
    }
}

/// Lines near the end of a file take the general path of the reader, and the others a shortcut.
#[test]
fn a_segment_has_the_same_length_wherever_its_line_is() {
    let long = "ACGT".repeat(40);
    let cases = [
        ("S\t2\tACG\tLN:i:9\n", "3"),
        ("S\t2\tACG LN:i:9\n", "3"),
        (&format!("S\t2\t{long}\tDP:i:9\n"), "160"),
        ("S\t2\t*\tLN:i:22\tKC:i:5\n", "22"),
        ("S\t2\t*\tLN:i:22x\n", "."),
        ("S\t2\tLN:i:7\n", "7"),
        ("S\t2\t*\tLN:i:5000000000\n", "5000000000"),
        ("S\t2\tAC\nS\t2\tACGT\nS\t2\tA\nS\t2\t*\n", "4"),
    ];
    let rest = "S\t1\tA\nS\t3\tA\nL\t1\t+\t2\t+\t0M\nL\t2\t+\t3\t+\t0M\nL\t1\t+\t3\t+\t0M\n";
    let comment = format!("#{long}\n");
    for (lines, bases) in cases {
        for graph in [format!("H\tVN:Z:1.0\n{lines}{rest}{comment}"), format!("{rest}{lines}")] {
            assert_eq!(
                out("sites --columns bases", &graph),
                format!("bases\n{bases}\n"),
                "{graph}"
            );
        }
    }
}
