//! `vcf --decompose`. Its rules are held against random graphs in `src/testing/`.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::harness::*;

/// Segments are numbered from 1, and a walk has a negative number for one that it reads in reverse.
fn graph(segments: &[impl AsRef<str>], walks: &[(&str, Vec<i32>)]) -> String {
    let step = |number: i32| format!("{}\t{}", number.abs(), if number < 0 { '-' } else { '+' });
    let mut text = String::new();
    for (number, bases) in (1..).zip(segments) {
        text += &format!("S\t{number}\t{}\n", bases.as_ref());
    }
    for pair in BTreeSet::from_iter(walks.iter().flat_map(|(_, steps)| steps.windows(2))) {
        text += &format!("L\t{}\t{}\t0M\n", step(pair[0]), step(pair[1]));
    }
    for (name, steps) in walks {
        let steps = Vec::from_iter(steps.iter().map(|&number| step(number).replace('\t', "")));
        text += &format!("P\t{name}\t{}\t*\n", steps.join(","));
    }
    text
}

fn bases(random: &mut Rng, count: usize) -> String {
    (0..count).map(|_| ['A', 'C', 'G', 'T'][random.usize(..4)]).collect()
}

/// Some cells of each record, counted from 0, and all its genotypes.
fn cells(options: &str, graph: &str, columns: &[usize]) -> Vec<String> {
    let text = out(format!("vcf --decompose {options}").trim(), graph);
    let chosen = |line: &str| {
        let all = line.split(' ').enumerate();
        let kept = all.filter(|(column, _)| columns.contains(column) || *column > 8);
        Vec::from_iter(kept.map(|(_, cell)| cell)).join(" ")
    };
    text.lines().filter(|line| !line.starts_with('#')).map(chosen).collect()
}

#[test]
fn indels_all_along_a_long_tandem_repeat_move_to_its_start() {
    let (units, mut segments, mut reference) = (150, vec!["GGT".to_owned()], vec![1]);
    for _ in 0..units {
        segments.extend(["AC".into(), "ACACAC".into()]);
        reference.extend([segments.len() as i32 - 1, segments.len() as i32]);
    }
    segments.push("AC".into());
    let names = Vec::from_iter((0..units).map(|unit| format!("s{unit:03}")));
    let mut walks = vec![("r", reference.clone())];
    for (unit, name) in names.iter().enumerate() {
        let mut steps = reference.clone();
        match unit {
            100 => steps.insert(2 * unit + 1, segments.len() as i32),
            _ => drop(steps.remove(2 * unit + 1)),
        }
        walks.push((name, steps));
    }
    let calls =
        |gains: bool| (0..units).map(move |unit| if (unit == 100) == gains { " 1" } else { " 0" });
    let expected = [("3 T TAC", true), ("3 TAC T", false)];
    let expected = expected.map(|(edit, gains)| edit.to_owned() + &String::from_iter(calls(gains)));
    assert_eq!(cells("", &graph(&segments, &walks), &[1, 3, 4]), expected);
}

/// Sixty bases, which `a` turns round, `b` loses, and `c` changes by a SNP.
fn structural() -> String {
    let mut random = Rng::with_seed(1);
    let [left, right] = [30, 29].map(|count| bases(&mut random, count));
    let walks = [
        ("r#0#c", vec![1, 2, 3, 5, 6]),
        ("a#1#c", vec![1, -5, -3, -2, 6]),
        ("b#1#c", vec![1, 6]),
        ("c#1#c", vec![1, 2, 4, 5, 6]),
    ];
    graph(&["N", &left, "C", "T", &right, "GG"], &walks)
}

#[test]
fn structural_variants_have_their_tags() {
    let expected = [
        "1 >1>6_1 AC=1;AF=0.333333;AN=3;NS=3;TYPE=del;SVTYPE=DEL;SVLEN=-60 0 1 0",
        "1 >1>6_2 AC=1;AF=0.333333;AN=3;NS=3;TYPE=inv;SVTYPE=INV;SVLEN=60;END=61 1 0 0",
        "32 >1>6_3 AC=1;AF=0.5;AN=2;NS=2;TYPE=snp 0 . 1",
    ];
    assert_eq!(cells("", &structural(), &[1, 2, 7]), expected);
    says("vcf --decompose", structural(), 0, "edits: 1 snp, 0 ins, 1 del, 0 complex, 1 inv");
}

#[test]
fn limits_and_regions_choose_among_the_edits() {
    assert_eq!(cells("--max-allele-length 59", &structural(), &[2]), [">1>6_3 0 . 1"]);
    let with_inversion = cells("--max-allele-length 60", &structural(), &[2]);
    assert_eq!(with_inversion, [">1>6_2 1 0 0", ">1>6_3 0 . 1"]);
    assert_eq!(cells("--region c:61-62", &structural(), &[2]), [">1>6_1 0 1 0", ">1>6_2 1 0 0"]);
    says("vcf --decompose --max-ref-length 9", structural(), 0, "2 records left out");
}

#[test]
fn options_for_whole_sites_are_refused() {
    for option in ["--all", "--off-reference", "-K", "-R"] {
        says(&format!("vcf --decompose {option}"), "", 2, "--decompose");
    }
}

#[test]
fn an_indel_stops_short_of_a_site_that_its_haplotype_does_not_cross() {
    let walks = [
        ("r#0#c", vec![1, 2, 4, 5, 6]),
        ("a#1#c", vec![1, 2, 4, 6]),
        ("b#1#c", vec![4, 6]),
        ("c#1#c", vec![1, 3, 4]),
    ];
    let text = graph(&["CGT", "T", "G", "TTT", "T", "CA"], &walks);
    assert_eq!(cells("", &text, &[1, 3, 4]), ["2 GT G 1 . 0", "4 T G 0 . 1", "5 TT T 0 1 0"]);
}

#[test]
fn a_haplotype_is_missing_where_it_has_a_gap_is_in_conflict_or_has_ended() {
    let walks = [
        ("r#0#c", vec![1, 2, 3, 5, 6, 8, 9]),
        ("a#1#c", vec![1, 2, 4, 5, 7, 8, 9]),
        ("broken#1#c", vec![1, 2, 4, 5]),
        ("gap#1#c", vec![1, 10, 9]),
        ("twice#1#c", vec![1, 2, 3, 5, 6, 8, 9]),
        ("twice#1#d", vec![1, 2, 4, 5, 6, 8, 9]),
    ];
    let text = graph(&["CG", "TTA", "C", "A", "GGA", "T", "C", "AAG", "TC", "NNNN"], &walks);
    assert_eq!(cells("", &text, &[1, 3, 4]), ["6 C A 1 1 . .", "10 T C 1 . . ."]);
    says("vcf --decompose", text, 0, "1 conflict");
}

#[test]
fn copies_of_a_site_have_their_own_ids() {
    let walks = [
        ("r#0#c", vec![1, 3, 4, 6, 7]),
        ("r#0#d", vec![2, 3, 4, 6, 8]),
        ("s#1#c", vec![1, 3, 5, 6, 7]),
        ("s#1#d", vec![2, 3, 5, 6, 8]),
    ];
    let text = graph(&["ACCA", "GTTG", "CAT", "A", "G", "TTC", "GAGA", "CTCT"], &walks);
    assert_eq!(cells("-C", &text, &[0, 2]), ["c >3>6_1 1", "d >3>6_2 1"]);
}

#[test]
#[ignore = "needs bcftools"]
fn bcftools_finds_it_normal_rebuilds_the_haplotype_and_joins_chromosomes() {
    let (mut random, (folder, _)) = (Rng::with_seed(2), scratch(""));
    for contig in ["c", "d"] {
        let mut segments = vec![bases(&mut random, 60)];
        let mut walks = [vec![1], vec![1]];
        for _ in 0..100 {
            let (core, last) = (bases(&mut random, 40), segments.len() as i32);
            for walk in &mut walks {
                let count = [0, 1, 1, 2, 70][random.usize(..5)];
                segments.push(format!("{}{core}", bases(&mut random, count)));
                walk.extend([segments.len() as i32, last + 3]);
            }
            segments.push(bases(&mut random, 30));
        }
        let spell =
            |walk: &[i32]| String::from_iter(walk.iter().map(|&at| &*segments[at as usize - 1]));
        let haplotype = spell(&walks[1]);
        let [reference, other] = walks;
        let names = ["r#0", "s#1"].map(|name| format!("{name}#{contig}"));
        let text = graph(&segments, &[(&names[0], reference), (&names[1], other)]);
        let stem = folder.path().join(contig).display().to_string();
        out(&format!("vcf --decompose -C -o {stem}.vcf.gz --index --fasta {stem}.fa"), text);

        let norm =
            format!("bcftools norm -c e -f {contig}.fa {contig}.vcf.gz 2> log | grep -v '^#'");
        let records = shell(&folder, &format!("bcftools view -H {contig}.vcf.gz"));
        assert_eq!(shell(&folder, &norm), records);
        let consensus =
            format!("bcftools consensus -f {contig}.fa -s s -H 1 {contig}.vcf.gz 2> log");
        assert_eq!(shell(&folder, &consensus).lines().skip(1).collect::<String>(), haplotype);
    }
    let joined = "bcftools concat c.vcf.gz d.vcf.gz 2> log | bcftools query -f '%CHROM\\n' | uniq";
    assert_eq!(shell(&folder, joined), "c\nd\n");
}
