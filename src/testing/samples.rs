//! Who is a sample, from the names that real files have, in GFA and in GBZ.

use gbz::FullPathName;

use super::gbz_file;
use crate::{OpenOptions, Pangenome, VcfOptions};

/// Two SNPs: `1 → {2, 3} → 4 → {5, 6} → 7`.
const SEQUENCES: [&str; 7] = ["TT", "A", "C", "TT", "A", "G", "TT"];
const LINKS: [[usize; 2]; 8] = [[1, 2], [1, 3], [2, 4], [3, 4], [4, 5], [4, 6], [5, 7], [6, 7]];

/// Each path is its name, `=`, and its allele at each SNP.
fn paths(list: &str) -> impl Iterator<Item = (&str, [usize; 5])> {
    list.split(' ').map(|path| {
        let (name, alleles) = path.rsplit_once('=').unwrap();
        let allele = |at: usize| usize::from(alleles.as_bytes()[at] - b'0');
        (name, [1, 2 + allele(0), 4, 5 + allele(1), 7])
    })
}

fn gfa(list: &str) -> Vec<u8> {
    let segments = (1..).zip(SEQUENCES).map(|(name, bases)| format!("S\t{name}\t{bases}\n"));
    let links = LINKS.iter().map(|[from, to]| format!("L\t{from}\t+\t{to}\t+\t0M\n"));
    let paths = paths(list).map(|(name, steps)| {
        format!("P\t{name}\t{}\t*\n", steps.map(|step| format!("{step}+")).join(","))
    });
    segments.chain(links).chain(paths).collect::<String>().into()
}

/// As vg writes it: all paths are generic, and the translation starts with a segment of no nodes.
fn gbz(list: &str) -> Vec<u8> {
    let segments =
        [("", 1)].into_iter().chain(["1", "2", "3", "4", "5", "6", "7"].into_iter().zip(1..));
    let paths = paths(list)
        .map(|(name, steps)| (FullPathName::generic(name), steps.map(|step| 2 * step).to_vec()));
    let mut file = Vec::new();
    gbz_file::write(SEQUENCES.to_vec(), segments.collect(), paths, 1 << 12, &mut file).unwrap();
    file
}

/// `CHROM`, `POS` and the columns of the VCF, which both formats must agree on.
#[track_caller]
fn calls(list: &str, open: OpenOptions, options: VcfOptions) -> String {
    let [from_gfa, from_gbz] = [gfa(list), gbz(list)].map(|bytes| {
        let (file, mut text) = (tempfile::NamedTempFile::new().unwrap(), Vec::new());
        std::fs::write(&file, bytes).unwrap();
        let pangenome = Pangenome::open_with(&file, open.clone()).unwrap();
        pangenome.sites().variants(&options).unwrap().write_vcf(&mut text).unwrap();
        String::from_utf8(text).unwrap()
    });
    assert_eq!(from_gfa, from_gbz);
    let shorten = |line: &str| {
        let cells: Vec<&str> = line.split('\t').collect();
        let place = if cells[0] == "#CHROM" { &[] } else { &cells[..2] };
        [place, &cells[9..]].concat().join(" ")
    };
    let lines = from_gfa.lines().filter(|line| !line.starts_with("##"));
    lines.map(shorten).collect::<Vec<_>>().join("; ")
}

#[track_caller]
fn by_default(list: &str) -> String {
    calls(list, OpenOptions::default(), VcfOptions::default())
}

#[track_caller]
fn against(reference: &str, list: &str) -> String {
    calls(list, OpenOptions::default().reference(reference), VcfOptions::default())
}

#[test]
fn words_are_numbered_by_their_bytes_after_the_numbers() {
    assert_eq!(by_default("r=00 k#pat#c=01 k#mat#c=10"), "k; r 3 1|0; r 6 0|1");
    assert_eq!(by_default("r=00 k#alt#c=01 k#2#c=10"), "k; r 3 .|1|0; r 6 .|0|1");
    assert_eq!(by_default("k#pat#c=00 k#mat#c=11"), "k; k#pat#c 3 1|0; k#pat#c 6 1|0");
    let contig_only = VcfOptions::default().contig_only(true);
    assert_eq!(
        calls("k#pat#c#50=00 s=11", OpenOptions::default(), contig_only),
        "s; c 53 1; c 56 1"
    );
}

#[test]
fn paths_that_are_no_genome_count_only_as_the_reference() {
    let list =
        "_MINIGRAPH_#0#s1=01 _alt_9f_1=11 gref_r#0#c=00 r#0#c=00 s#1#c=11 path_cover_0#0#c=10";
    assert_eq!(by_default(list), "s; r#0#c 3 1; r#0#c 6 1");
    assert_eq!(against("gref_r", list), "s; gref_r#0#c 3 1; gref_r#0#c 6 1");
    assert_eq!(against("_alt_9f_1", list), "r s; _alt_9f_1 3 1 0; _alt_9f_1 6 1 0");
    assert_eq!(by_default("s=10 r=00 path_cover_0#0#s=11"), "s; r 3 1");
    let by_prefix = OpenOptions::default().reference_prefix("g");
    let found = calls("gref_r=00 r=00 gorilla=11", by_prefix, VcfOptions::default());
    assert_eq!(found, "r; gorilla 3 1; gorilla 6 1");
}

#[test]
fn a_path_that_is_written_twice_counts_once() {
    let list = "r#0#c=00 s=11 r#0#c:0-8=00";
    assert_eq!(by_default(list), "s; r#0#c 3 1; r#0#c 6 1");
    assert_eq!(against("r#0#c:0-8", list), by_default(list));
}

#[test]
fn a_primary_assembly_that_is_the_reference_has_no_place() {
    let list = "m#0#c=00 m#1#c=10 m#2#c=01";
    assert_eq!(by_default(list), "m; m#0#c 3 1|0; m#0#c 6 0|1");
    assert_eq!(against("m#1", list), "m; m#1#c 3 1|0|1; m#1#c 6 0|0|1");
}

#[test]
fn no_sample_and_no_contig_is_empty() {
    let contig_only = VcfOptions::default().contig_only(true);
    assert_eq!(
        calls("r#0#=00 #a=11", OpenOptions::default(), contig_only),
        "#a; r#0# 3 1; r#0# 6 1"
    );
    assert_eq!(by_default("#a=00 s=11"), "s; %23a 3 1; %23a 6 1");
}

#[test]
fn paths_are_renamed_before_all_else_and_keep_their_offsets() {
    let open = OpenOptions::default()
        .rename_path("chr", "R#0#chr")
        .rename_path("x", "k#pat#c")
        .rename_path("y", "k#mat#c")
        .rename_path("z", "skip")
        .exclude_prefix("sk")
        .reference("R");
    let found = calls("x=01 y=10 z=11 chr:100-108=00", open, VcfOptions::default());
    assert_eq!(found, "k; R#0#chr 103 1|0; R#0#chr 106 0|1");
}

#[test]
fn a_listed_sample_may_be_absent() {
    let options = VcfOptions::default().samples(["t", "gone", "s"]).allow_absent_samples(true);
    let found = calls("r=00 s=10 t#2#c=11", OpenOptions::default(), options.clone());
    assert_eq!(found, "t gone s; r 3 .|1 . 1; r 6 .|1 . 0");
    let found = calls("r=00 s=10 t#2#c=11", OpenOptions::default(), options.clone().ploidy(2));
    assert_eq!(found, "t gone s; r 3 .|1 .|. 1|1; r 6 .|1 .|. 0|0");
    assert_eq!(calls("r=00 u=11", OpenOptions::default(), options), "t gone s");
}
