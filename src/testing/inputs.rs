//! Every format and spelling reads back as the graph that was written, however it is cut up.

use std::collections::BTreeSet;
use std::io::{Read, Seek, Write};

use fastrand::Rng;

use super::sample::{NAMINGS, Sample};
use super::{gbz, on_threads};
use crate::graph::paths::Selection;
use crate::graph::{Graph, Link};
use crate::input::{Input, Loaded, Options, Plan, ReadError};
use crate::pangenome::Pangenome;
use crate::support::Context;

/// The names of the segments, and the labels of the links' sides.
type Shape = (BTreeSet<String>, BTreeSet<BTreeSet<String>>);

fn shape(graph: &Graph) -> Shape {
    let names =
        graph.segments().map(|segment| String::from_utf8_lossy(&graph.name(segment)).into());
    (
        names.collect(),
        graph.links().map(|link| link.sides().map(|side| graph.label(side)).into()).collect(),
    )
}

fn shape_of(sample: &Sample, links: impl Iterator<Item = Link>) -> Shape {
    let label = |side| format!("{}{}", sample.name(side), side.sign());
    (
        sample.names.iter().cloned().collect(),
        links.map(|link| link.sides().map(label).into()).collect(),
    )
}

/// Gives a few bytes at a time, and is sometimes interrupted, as a pipe may be.
struct Trickle<'a>(&'a [u8], Rng);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        if self.1.u8(..8) == 0 {
            return Err(std::io::ErrorKind::Interrupted.into());
        }
        let most = buffer.len().min(self.1.usize(1..200));
        self.0.read(&mut buffer[..most])
    }
}

/// From a file or from a pipe.
pub fn input<'a>(bytes: &'a [u8], random: &mut Rng) -> Input<'a> {
    if random.bool() {
        return Input::from_reader(Trickle(bytes, random.fork()), "graph");
    }
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(bytes).unwrap();
    file.rewind().unwrap();
    Input::from_file(Ok(file), "graph").unwrap()
}

/// So that small graphs take the ways of large ones.
pub fn small_context(random: &mut Rng) -> Context<'static> {
    let (held_bytes, sites_in_block) = (random.usize(..200), random.usize(..20));
    Context { chunk_bytes: random.usize(1..300), held_bytes, sites_in_block, ..Context::default() }
}

pub fn open(file: &[u8], reference: Option<&str>, random: &mut Rng, context: Context) -> Pangenome {
    let selection =
        Selection { names: Vec::from_iter(reference.map(Vec::from)), ..Selection::default() };
    let plan = Plan { texts: true, ..Plan::SEQUENCES };
    Pangenome::read(input(file, random), Options::default(), plan, selection, context).unwrap()
}

fn load(bytes: &[u8], random: &mut Rng) -> Result<Loaded, ReadError> {
    let context = Context {
        chunk_bytes: 1 + random.usize(..1024) / random.usize(1..64),
        ..Context::default()
    };
    input(bytes, random).load(Options::default(), context)
}

fn all_of(mut reader: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).unwrap();
    bytes
}

type Pack = fn(&[u8]) -> Vec<u8>;

const ARCHIVES: [Pack; 5] = [
    |bytes| all_of(flate2::read::GzEncoder::new(bytes, flate2::Compression::fast())),
    |bytes| zstd::encode_all(bytes, 1).unwrap(),
    |bytes| all_of(liblzma::read::XzEncoder::new(bytes, 0)),
    |bytes| all_of(bzip2::read::BzEncoder::new(bytes, bzip2::Compression::fast())),
    |bytes| {
        let mut writer = noodles_bgzf::io::Writer::new(Vec::new());
        bytes
            .chunks(100)
            .for_each(|block| writer.write_all(block).and_then(|()| writer.flush()).unwrap());
        writer.finish().unwrap()
    },
];

/// The same lines, as some editor or script might have saved them.
pub fn respell(text: &str, random: &mut Rng) -> Vec<u8> {
    let end = ["\n", "\r\n", "\r", " \t\n"][random.usize(..4)];
    let text = text.replace('\t', ["\t", "\t", " ", "  "][random.usize(..4)]).replace('\n', end);
    let text = if random.bool() { text.trim_end() } else { &text };
    let marked = format!("\u{feff}{text}");
    let bytes = match random.u8(..8) {
        0 => marked.into_bytes(),
        1 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        2 => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        _ => text.into(),
    };
    let (first, second) = bytes.split_at(random.usize(..=bytes.len()));
    match ARCHIVES.get(random.usize(..10)) {
        Some(pack) if random.bool() => [pack(first), pack(second)].concat(),
        Some(pack) => pack(&bytes),
        None => bytes,
    }
}

fn disorder(text: &str, random: &mut Rng) -> String {
    let repeats = text.lines().filter(|line| line.starts_with(['L', 'E']) && random.u8(..4) == 0);
    let mut lines: Vec<&str> =
        text.lines().chain(repeats).chain(["", "# a comment", "X\tother"]).collect();
    random.shuffle(&mut lines);
    lines.join("\n") + "\n"
}

#[test]
fn gfa_reads_back_in_every_spelling() {
    for seed in 0..1500 {
        let random = &mut Rng::with_seed(seed);
        let sample = Sample::new(random, 14, NAMINGS[seed as usize % NAMINGS.len()]);
        let text = if random.u8(..4) == 0 { sample.gfa2(random) } else { sample.gfa(random) };
        let text = if random.bool() { disorder(&text, random) } else { text };
        let loaded = load(&respell(&text, random), random)
            .unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert_eq!(shape(&loaded.graph), shape_of(&sample, sample.graph.links()), "seed {seed}");
        assert_eq!(loaded.notices, [], "seed {seed}");
    }
}

#[test]
fn an_edge_list_reads_back_in_every_spelling() {
    for seed in 0..300 {
        let random = &mut Rng::with_seed(seed);
        let name = NAMINGS[seed as usize % NAMINGS.len()];
        let arcs: Vec<[String; 2]> =
            (0..20).map(|_| [(); 2].map(|()| name(random.usize(..12)))).collect();
        let text: String = arcs.iter().map(|[from, to]| format!("{from}\t{to}\n")).collect();
        let loaded = load(&respell(&format!("12\t20\n{text}"), random), random).unwrap();
        let links = arcs.iter().map(|[from, to]| [format!("{from}+"), format!("{to}-")].into());
        assert_eq!(
            shape(&loaded.graph),
            (arcs.concat().into_iter().collect(), links.collect()),
            "seed {seed}"
        );
    }
}

#[test]
fn a_gbz_holds_what_its_paths_visit() {
    for seed in 0..200 {
        let random = &mut Rng::with_seed(seed);
        let sample = Sample::new(random, 14, NAMINGS[seed as usize % NAMINGS.len()]);
        if !sample.paths.is_empty() {
            let pairs = sample.paths.iter().flat_map(|steps| steps.windows(2));
            let (_, links) =
                shape_of(&sample, pairs.map(|pair| Link::new(pair[0], pair[1].opposite())));
            let names = sample.paths.iter().flatten().map(|&step| sample.name(step).to_owned());
            assert_eq!(
                shape(&load(&gbz::write(&sample), random).unwrap().graph),
                (names.collect(), links)
            );
        }
    }
}

#[test]
fn messages_name_the_same_line_on_any_number_of_threads() {
    for seed in 0..300 {
        let random = &mut Rng::with_seed(seed);
        let sample = Sample::new(random, 30, NAMINGS[seed as usize % NAMINGS.len()]);
        let text = disorder(&sample.gfa(random), random);
        let (planted, message) = [
            ("L\t1\t+\t2\tx\t0M", "link orientation is 'x', expected '+' or '-'"),
            ("L\tnowhere\t+\tnowhere\t-\t0M", "1 segment used by a link but never defined"),
        ][seed as usize % 2];
        let mut lines: Vec<&str> = text.lines().collect();
        let line = random.usize(1..=lines.len());
        lines.insert(line - 1, planted);
        lines.insert(random.usize(line..=lines.len()), planted);
        let bytes = respell(&lines.join("\n"), random);
        match on_threads(random.usize(1..=4), || load(&bytes, random)) {
            Err(error) => assert_eq!(error.to_string(), format!("graph:{line}: {message}")),
            Ok(loaded) => assert_eq!(
                loaded.notices[0].to_string(),
                format!("{message} (first: 'nowhere', line {line})")
            ),
        }
    }
}

fn sample_with_paths(random: &mut Rng) -> Sample {
    let mut samples = std::iter::repeat_with(|| Sample::new(random, 10, NAMINGS[0]));
    samples.find(|sample| sample.paths.len() > 2).unwrap()
}

#[test]
fn text_that_is_cut_short_is_an_error_or_a_smaller_graph() {
    let random = &mut Rng::with_seed(1);
    let sample = sample_with_paths(random);
    let (_, all_links) = shape_of(&sample, sample.graph.links());
    for text in [sample.gfa(random), sample.gfa2(random)] {
        for length in 0..text.len() {
            if let Ok(loaded) = load(&text.as_bytes()[..length], random) {
                assert!(shape(&loaded.graph).1.is_subset(&all_links), "{}", &text[..length]);
            }
        }
    }
    let edge_list = b"3 3\n1 2\n2 3\n1 3";
    assert!((0..edge_list.len()).all(|length| load(&edge_list[..length], random).is_err()));
}

#[test]
fn an_archive_or_a_gbz_that_is_cut_short_is_an_error() {
    let random = &mut Rng::with_seed(2);
    let sample = sample_with_paths(random);
    let text = sample.gfa(random);
    for whole in ARCHIVES.map(|pack| pack(text.as_bytes())).into_iter().chain([gbz::write(&sample)])
    {
        assert!(load(&whole, random).is_ok());
        for length in 0..whole.len() {
            assert!(load(&whole[..length], random).is_err(), "{length} bytes of {:?}", &whole[..4]);
        }
    }
}

#[test]
fn a_damaged_gbz_ends_in_an_error_or_a_graph() {
    let random = &mut Rng::with_seed(3);
    let whole = gbz::write(&sample_with_paths(random));
    let is_refused = |&at: &usize| {
        let mut damaged = whole.clone();
        damaged[at] ^= 1 << random.u8(..8);
        load(&damaged, random).is_err()
    };
    assert!((0..whole.len()).filter(is_refused).count() > whole.len() / 4);
}

#[test]
fn a_line_may_be_longer_than_any_chunk() {
    let random = &mut Rng::with_seed(4);
    let (bases, steps) = ("ACGT".repeat(100_000), "1+,2+,".repeat(100_000));
    let text =
        format!("S\t1\t{bases}\nP\tp\t{steps}1+\t*\r\nS\t2\t{bases}\rL\t1\t+\t2\t+\t0M\nL\t1\n");
    for _ in 0..6 {
        let error = load(text.as_bytes(), random).err().unwrap().to_string();
        assert!(error.starts_with("graph:5: the line ends too soon"), "{error}");
    }
}

#[test]
fn unitigs_and_fastg_read_back_in_every_spelling() {
    for seed in 0..400 {
        let random = &mut Rng::with_seed(seed);
        let sample = Sample::new(
            random,
            14,
            [NAMINGS[0], |i| format!("EDGE_{i}_length_5_cov_1.5")][seed as usize % 2],
        );
        let text = if seed % 2 == 0 { sample.unitigs() } else { sample.fastg() };
        let bytes = respell(&text, random);
        let loaded = load(&bytes, random).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert_eq!(shape(&loaded.graph), shape_of(&sample, sample.graph.links()), "seed {seed}");
        let context = small_context(random);
        let lengths = open(&bytes, None, random, context).lengths;
        assert!(
            sample.graph.segments().all(|segment| lengths.of(segment).0 == sample.length(segment)),
            "seed {seed}"
        );
    }
}

#[test]
fn a_file_that_changes_between_readings_is_an_error() {
    let (random, file) = (&mut Rng::with_seed(5), tempfile::NamedTempFile::new().unwrap());
    let text = Sample::cohort(random, 20, NAMINGS[0]).gfa(random);
    std::fs::write(&file, &text).unwrap();
    let pangenome = Pangenome::open(&file).unwrap();
    let mut sites = pangenome.sites();
    file.as_file().set_len(text.len() as u64 - 20).unwrap();
    assert!(
        sites.count_alleles().unwrap_err().to_string().ends_with("changed while it was being read")
    );
}

#[test]
fn depths_come_from_tags_and_from_fastg_names() {
    let gfa = "S\t1\tAC\tKC:i:9\tdp:f:1.5\nS\t2\t*\tLN:i:4\tRC:i:10\nS\t3\tA\tDP:f:nan\n";
    let unitigs = ">1 KC:i:9 km:f:1.5 L:+:2:+\nAC\n>2 KC:i:10\nACGT\n>3\nA\n";
    let fastg = ">NODE_1_cov_1.5_ID_1;\nAC\n>NODE_1_cov_1.5_ID_1';\nGT\n>b_cov_2.5;\nA\n>c;\nA\n";
    for text in [gfa, unitigs, fastg] {
        let random = &mut Rng::with_seed(6);
        let (plan, context) = (Plan { depths: true, ..Plan::default() }, small_context(random));
        let input = input(text.as_bytes(), random);
        let read = Pangenome::read(input, Options::default(), plan, Selection::default(), context)
            .unwrap();
        let depths = Vec::from_iter(read.graph.segments().map(|segment| read.depths.of(segment)));
        assert_eq!(depths, [Some(1.5), Some(2.5), None], "{text}");
    }
}
