//! What an output's name chooses, and the files beside a VCF: its index and its FASTA.

use std::fs;
use std::io::Read;

use crate::harness::*;

fn example() -> String {
    fs::read_to_string(EXAMPLE).unwrap()
}

fn inflated(path: &str) -> String {
    let mut text = String::new();
    noodles_bgzf::io::Reader::new(fs::File::open(path).unwrap()).read_to_string(&mut text).unwrap();
    text
}

fn files_in(folder: &tempfile::TempDir) -> String {
    let entries = fs::read_dir(folder).unwrap();
    let mut names = Vec::from_iter(entries.map(|entry| entry.unwrap().file_name()));
    names.sort();
    names.join(" ".as_ref()).into_string().unwrap()
}

#[test]
fn the_ending_chooses_the_format_unless_one_is_asked_for() {
    for (call, ending, format) in [
        ("sites", "bed", "bed"),
        ("sites", "BED", "bed"),
        ("sites", "jsonl", "jsonl"),
        ("sites", "bed.txt", "tsv"),
        ("sites --format jsonl", "bed", "jsonl"),
        ("extract - >1>4", "svg", "svg"),
        ("extract - >1>4", "gv", "dot"),
        ("spqr-tree", "dot", "dot"),
        ("stats", "json", "json"),
    ] {
        let (_folder, path) = scratch(&format!("out.{ending}"));
        let plain = call.split(" --format").next().unwrap();
        let expected = out(&format!("{plain} --format {format}"), example());
        out(&format!("{call} -o {path}"), example());
        assert_eq!(fs::read_to_string(&path).unwrap().replace('\t', " "), expected, "{path}");
        for path in [format!("{path}.gz"), format!("{path}.bgz")] {
            out(&format!("{call} -o {path}"), example());
            assert_eq!(inflated(&path).replace('\t', " "), expected, "{path}");
        }
    }
}

#[test]
fn an_ending_that_is_not_written_is_refused_before_the_graph_is_read() {
    says("snarls no-such.gfa -o out.tsv.zst", "", 2, ".zst is not written");
    says("vcf no-such.gfa --fasta out.fa.xz", "", 2, ".xz is not written");
    says("sites no-such.gfa -o out.bcf", "", 2, "does not write BCF");
}

#[test]
fn a_higher_level_gives_a_smaller_file_of_the_same_text() {
    let ((_folder, path), graph) = (scratch("calls.vcf.gz"), cohort(0, 100));
    let [fast, small] = [1, 9].map(|level| {
        out(&format!("vcf --compression-level {level} -o {path}"), &graph);
        (fs::metadata(&path).unwrap().len(), inflated(&path))
    });
    assert!(small.0 < fast.0 && small.1 == fast.1);
    says("vcf --compression-level 0", "", 2, "from 1 to 9");
}

#[test]
fn the_index_of_a_replaced_file_goes_with_it() {
    let (folder, path) = scratch("c.vcf.gz");
    let fasta = path.replace("c.vcf.gz", "r.fa");
    for stale in [format!("{path}.csi"), format!("{path}.gzi"), format!("{fasta}.fai")] {
        fs::write(stale, "earlier").unwrap();
    }
    let call = format!("vcf -o {path} --index --fasta {fasta}");
    says(&call, "L\t1\t+\n", 1, "ends too soon");
    assert_eq!(files_in(&folder), "c.vcf.gz.csi c.vcf.gz.gzi r.fa.fai");
    out(&call, example());
    assert_eq!(files_in(&folder), "c.vcf.gz c.vcf.gz.tbi r.fa");
    out(&format!("vcf -C -o {path}"), example());
    assert_eq!(files_in(&folder), "c.vcf.gz r.fa");
}

#[test]
fn the_fasta_has_n_where_the_graph_lacks_a_base() {
    let graph = "S\t1\tacgR\nS\t2\tT\nS\t3\tGGA\nS\t4\t*\tLN:i:2\n\
                 L\t1\t+\t2\t+\t0M\nL\t2\t+\t3\t+\t0M\nL\t1\t+\t3\t+\t0M\nL\t3\t+\t4\t+\t0M\n\
                 W\tr\t0\ty\t58\t*\t>1>2>3>4\nW\tr\t0\ty\t70\t*\t<3\nW\tr\t0\ty\t72\t*\t>3\n\
                 W\tr\t0\tx\t57\t*\t>3\nW\ts\t1\ty\t0\t*\t>1>3\n";
    let gap = "N".repeat(57);
    let (_folder, path) = scratch("calls.vcf");
    assert_eq!(
        out(&format!("vcf -C --fasta - -o {path}"), graph),
        format!(">x\n{gap}GGA\n>y\n{gap}NAC\nGNTGGANNNNTCCGA\n")
    );
    says("vcf --fasta -", graph, 2, "give --fasta a file");
    says(&format!("vcf --fasta {path} -o {path}"), graph, 2, "named for two outputs");
    let far = graph.replace("\t57\t", "\t900000000000\t");
    says(&format!("vcf --fasta {path}"), far, 1, "too far to write its FASTA");
}

#[cfg(target_os = "linux")]
#[test]
fn the_fasta_is_not_replaced_if_the_records_fail() {
    let (_folder, path) = scratch("r.fa");
    fs::write(&path, "earlier").unwrap();
    says(&format!("vcf -o /dev/full --fasta {path}"), example(), 1, "cannot write");
    assert_eq!(fs::read_to_string(&path).unwrap(), "earlier");
}

fn random_bases(length: usize, random: &mut fastrand::Rng) -> String {
    (0..length).map(|_| char::from(b"ACGT"[random.usize(..4)])).collect()
}

/// Two contigs from `start` on, each with so many sites. A few have alleles that span several bins of an
/// index, or a great many alleles. Samples have one to three haplotypes, and some of those end early.
fn cohort(start: u64, sites: usize) -> String {
    let mut random = fastrand::Rng::with_seed(start);
    let mut haplotypes = vec![("r".to_owned(), 0)];
    for sample in 0..150 {
        haplotypes.extend((1..=1 + sample % 3).map(|number| (format!("s{sample}"), number)));
    }
    let (mut text, mut count) = (String::new(), 0);
    let mut segment = |length: usize, text: &mut String, random: &mut fastrand::Rng| {
        let bases = random_bases(length, random);
        count += 1;
        *text += &format!("S\t{count}\t{bases}\n");
        count
    };
    for contig in ["a", "b"] {
        let mut entry = segment(1, &mut text, &mut random);
        let mut walks = vec![vec![entry]; haplotypes.len()];
        for site in 0..sites {
            let (alleles, longest) = match site % 50 {
                7 => (400, 20),
                11 | 12 | 30 => (2, 60_000),
                _ => (2, 3),
            };
            let inside = Vec::from_iter(
                (0..alleles).map(|_| segment(random.usize(1..longest), &mut text, &mut random)),
            );
            let exit = segment(random.usize(1..2_000), &mut text, &mut random);
            for allele in &inside {
                text += &format!("L\t{entry}\t+\t{allele}\t+\t0M\nL\t{allele}\t+\t{exit}\t+\t0M\n");
            }
            walks.iter_mut().for_each(|walk| walk.extend([inside[random.usize(..alleles)], exit]));
            entry = exit;
        }
        for (index, ((sample, number), walk)) in haplotypes.iter().zip(&walks).enumerate() {
            let end = if index % 7 == 1 { random.usize(1..walk.len()) } else { walk.len() };
            let steps = String::from_iter(walk[..end].iter().map(|step| format!(">{step}")));
            text += &format!("W\t{sample}\t{number}\t{contig}\t{start}\t*\t{steps}\n");
        }
    }
    text
}

/// Seeded regions of a [`cohort`], as the arguments of a command.
fn queries(start: u64, sites: usize, count: usize) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let query = |_| {
        let from = start + random.u64(1..3_000 * sites as u64);
        let length = [1, 100, 20_000, 200_000][random.usize(..4)];
        format!(" {}:{from}-{}", ["a", "b"][random.usize(..2)], from + random.u64(..length))
    };
    (0..count).map(query).collect()
}

#[test]
#[ignore = "needs tabix"]
fn an_index_answers_as_that_of_htslib_does() {
    for (start, ending) in [(0, "tbi"), ((1 << 29) - 300_000, "csi"), (5_000_000_000, "csi")] {
        let (folder, path) = scratch("ours.vcf.gz");
        out(&format!("vcf -C --index -o {path}"), cohort(start, 300));
        assert_eq!(files_in(&folder), format!("ours.vcf.gz ours.vcf.gz.{ending}"));
        let kind = if ending == "csi" { "--csi" } else { "" };
        shell(&folder, &format!("cp ours.vcf.gz theirs.vcf.gz && tabix {kind} theirs.vcf.gz"));
        let [ours, theirs] = ["ours", "theirs"].map(|name| {
            shell(
                &folder,
                &format!("tabix {name}.vcf.gz {} | cut -f 1-3", queries(start, 300, 400)),
            )
        });
        assert!(theirs.lines().count() > 1_000 && ours == theirs, "from {start}");
    }
}

#[test]
fn a_compressed_file_and_its_index_are_the_same_on_any_number_of_threads() {
    let graph = cohort(0, 300);
    for (name, index) in [("calls.vcf.gz", "tbi"), ("calls.bcf", "csi")] {
        let (_folder, path) = scratch(name);
        let [one, several] = [1, 5].map(|threads| {
            out(&format!("vcf -j {threads} --index -o {path}"), &graph);
            [fs::read(&path).unwrap(), fs::read(format!("{path}.{index}")).unwrap()]
        });
        assert!(one == several, "{name}");
    }
}

#[test]
fn what_bcf_cannot_hold_is_an_error() {
    let far = example().replace("chr1\t1000\t1085", "chr1\t3000000000\t*");
    says("vcf --format bcf", far, 1, "longer than 2,147,483,646 bases, which BCF cannot hold");
    let latin = [example().as_bytes(), b"W\tJos\xe9\t1\tc\t0\t*\t>1>3>4\n"].concat();
    says("vcf --format bcf", latin, 1, "is not UTF-8");
}

/// One site, where each haplotype has an allele of its own.
fn one_site(samples: usize, ploidy: usize) -> String {
    let mut text = String::from("S\t1\tA\nS\t2\tC\nL\t1\t+\t2\t+\t0M\nW\tr\t0\tc\t0\t*\t>1>2\n");
    for haplotype in 0..samples * ploidy {
        let (segment, sample, number) = (haplotype + 3, haplotype / ploidy, haplotype % ploidy + 1);
        let bases = format!("{segment:b}").replace('0', "G").replace('1', "T");
        text += &format!(
            "S\t{segment}\t{bases}\nL\t1\t+\t{segment}\t+\t0M\nL\t{segment}\t+\t2\t+\t0M\n\
             W\ts{sample}\t{number}\tc\t0\t*\t>1>{segment}>2\n"
        );
    }
    text
}

/// A haplotype has the 40,000 bases after the first turned round, and lacks 60 of those after them.
fn inversion() -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let mut text = String::new();
    for (segment, length) in (1..).zip([1, 40_000, 100, 60, 100]) {
        text += &format!("S\t{segment}\t{}\n", random_bases(length, &mut random));
    }
    let links = gfa("1+2+ 2+3+ 1+2- 2-3+ 3+4+ 4+5+ 3+5+");
    text.extend(links.split_inclusive('\n').filter(|line| line.starts_with('L')));
    text + "W\tr\t0\tc\t0\t*\t>1>2>3>4>5\nW\ts\t1\tc\t0\t*\t>1<2>3>5\n"
}

#[test]
#[ignore = "needs bcftools"]
fn a_query_finds_an_inversion_up_to_its_end() {
    for name in ["calls.vcf.gz", "calls.bcf"] {
        let (folder, path) = scratch(name);
        out(&format!("vcf -C --decompose --index -o {path}"), inversion());
        let at = |position| shell(&folder, &format!("bcftools view -H -r c:{position} {name}"));
        assert_eq!(
            [20_000, 39_990, 40_020].map(at).map(|all| all.contains("<INV>")),
            [true, true, false]
        );
    }
}

#[test]
#[ignore = "needs bcftools"]
fn bcf_has_the_records_of_the_vcf() {
    let conflict = example() + "W\tsampleB\t1\tother\t0\t*\t>1>3>4\n";
    // BCF has wider integers from 64 and from 16,384 alleles on, and a longer count from a ploidy of 15 on.
    let edges = [(62, 1), (63, 1), (16_382, 1), (16_383, 1), (2, 14), (2, 15), (1, 200)];
    let edges = edges.map(|(samples, ploidy)| ("-C", one_site(samples, ploidy)));
    let others = [
        ("-C", cohort(0, 60)),
        ("--no-genotypes", cohort(0, 10)),
        ("--decompose --ploidy 3", cohort(0, 10)),
        ("--decompose", inversion()),
        ("-a -R", conflict),
        ("--off-reference --reference sampleB", example()),
        ("--region chr1:1016-1029", example()),
    ];
    for (options, graph) in others.into_iter().chain(edges) {
        let (folder, path) = scratch("calls");
        let text = out(&format!("vcf {options}"), &graph);
        out(&format!("vcf {options} -o {path}.bcf"), &graph);
        let viewed = shell(&folder, "bcftools view --no-version calls.bcf").replace('\t', " ");
        let [mut expected, mut found] = [&text, &viewed].map(|all| Vec::from_iter(all.lines()));
        found.retain(|line| !line.starts_with("##FILTER=<ID=PASS"));
        for lines in [&mut expected, &mut found] {
            let definitions = lines.partition_point(|line| line.starts_with("##"));
            lines[..definitions].sort_unstable();
        }
        assert!(
            found == expected,
            "{options}: {:?}",
            found.iter().zip(&expected).find(|(a, b)| a != b)
        );
    }
}

#[test]
#[ignore = "needs bcftools"]
fn the_index_of_a_bcf_answers_as_that_of_htslib_does() {
    for start in [0, (1 << 29) - 300_000] {
        let (folder, path) = scratch("ours.bcf");
        // The header's first contig has no record.
        let graph = cohort(start, 300) + "S\tlone\tA\nW\tr\t0\tA\t0\t*\t>lone\n";
        out(&format!("vcf -C --index -o {path}"), graph);
        shell(&folder, "cp ours.bcf theirs.bcf && bcftools index theirs.bcf");
        let [ours, theirs] = ["ours", "theirs"].map(|name| {
            let query = format!("bcftools query -f '%CHROM %POS\\n' {name}.bcf -r $region");
            let counts = format!("bcftools index --stats {name}.bcf");
            shell(
                &folder,
                &format!("for region in {}; do {query}; done; {counts}", queries(start, 300, 100)),
            )
        });
        assert!(theirs.lines().count() > 200 && ours == theirs, "from {start}");
    }
}
