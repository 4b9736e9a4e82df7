//! A random graph with sequences and paths, and the ways to write it down.

use std::collections::BTreeSet;
use std::fmt::Write;

use fastrand::Rng;

use super::oracle::Oracle;
use super::random;
use crate::graph::{Graph, Segment, Side, Sign};

pub struct Sample {
    pub graph: Graph,
    pub names: Vec<String>,
    pub sequences: Vec<String>,
    /// Path `i` starts at `100 * i`.
    pub paths: Vec<Vec<Side>>,
    /// The sample, the haplotype and the contig of path `i`. At first they are `s{i}`, 0 and `chr`.
    pub owner: fn(usize) -> (String, usize, String),
    /// Whether some `S` lines have a length in place of their sequence.
    pub hides_sequences: bool,
}

pub const NAMINGS: [fn(usize) -> String; 8] = [
    |i| format!("{}", i + 1),
    |i| format!("{}", 7 * i + 5_000_000_000),
    |i| format!("utg{i:06}l"),
    |i| format!("{}{}", "0".repeat(i % 3), i / 3),
    |i| format!("{}", i as u128 + u128::from(u64::MAX) - 3),
    |i| format!("n{}{}", i / 3, ["", "+", "-"][i % 3]),
    |i| if i % 5 == 4 { format!("gène:{i}") } else { i.to_string() },
    |i| format!("\"a#{i}',\\&"),
];

pub fn reversed(steps: &[Side]) -> Vec<Side> {
    steps.iter().rev().map(|step| step.opposite()).collect()
}

impl Sample {
    pub fn new(random: &mut Rng, size: u32, naming: fn(usize) -> String) -> Sample {
        let graph = random::graph(random, size);
        let mut sequence =
            |_| (0..random.usize(1..6)).map(|_| ['A', 'C', 'G', 'T'][random.usize(..4)]).collect();
        let sequences = graph.segments().map(&mut sequence).collect();
        let oracle = Oracle::new(&graph);
        let walk = |random: &mut Rng| {
            let first = Side(random.u32(..2 * graph.segment_count() as u32));
            let steps =
                std::iter::successors(Some(first), |&step| random.choice(oracle.successors(step)));
            steps.take(3 * size as usize).collect()
        };
        let paths = (0..random.usize(..8)).map(|_| walk(random)).collect();
        let names = (0..graph.segment_count()).map(naming).collect();
        let owner = |i| (format!("s{i}"), 0, "chr".into());
        Sample { names, graph, sequences, paths, owner, hides_sequences: true }
    }

    /// One whose paths are the contigs of a few samples. Many start alike, some are broken off, and some
    /// are reversed. The graph is what they visit, as in a GBZ.
    pub fn cohort(random: &mut Rng, size: u32, naming: fn(usize) -> String) -> Sample {
        let whole = random::graph(random, size);
        let oracle = Oracle::new(&whole);
        let any = |random: &mut Rng| Side(random.u32(..2 * whole.segment_count() as u32));
        let walk = |first, most, random: &mut Rng| -> Vec<Side> {
            let steps =
                std::iter::successors(Some(first), |&step| random.choice(oracle.successors(step)));
            steps.take(most).collect()
        };
        let most = random.usize(size as usize..6 * size as usize);
        let tries = (0..8).map(|_| walk(any(random), most, random));
        let mut paths =
            Vec::from_iter(tries.max_by_key(|steps| BTreeSet::from_iter(steps.clone()).len()));
        for _ in 0..random.usize(3..40) {
            let first = if random.u8(..4) == 0 { any(random) } else { paths[0][0] };
            let steps =
                walk(first, if random.u8(..5) == 0 { random.usize(1..most) } else { most }, random);
            paths.push(if random.u8(..4) == 0 { reversed(&steps) } else { steps });
        }
        Sample::of_paths(paths, random, naming)
    }

    /// Haplotypes along a chain of sites that nest deeply. Some are cut short, and some reversed.
    pub fn chromosome(random: &mut Rng, naming: fn(usize) -> String) -> Sample {
        let mut paths = vec![Vec::new(); random.usize(4..30)];
        walk_chain(&mut Vec::from_iter(&mut paths), (12, 5), &mut 0, random);
        for steps in &mut paths[1..] {
            match random.u8(..8) {
                0 => drop(steps.drain(..random.usize(..steps.len()))),
                1 => steps.truncate(random.usize(1..steps.len())),
                2 | 3 => *steps = reversed(steps),
                _ => {}
            }
        }
        Sample::of_paths(paths, random, naming)
    }

    /// Hundreds of haplotypes along a long chain of sites with no children. One site has hundreds of walks,
    /// and a few have tens. Some haplotypes are reversed, and some go through it twice.
    pub fn crowd(random: &mut Rng, naming: fn(usize) -> String) -> Sample {
        let (mut paths, mut steps) =
            (vec![Vec::new(); 400], (0..).map(|at| Segment(at).side(Sign::Plus)));
        let mut next = || steps.next().unwrap();
        for site in 0..100 {
            let shared = next();
            paths.iter_mut().for_each(|path| path.push(shared));
            let variants = if site == 70 { 10 } else { [0, 2, 4, 1][random.usize(..20).min(3)] };
            for _ in 0..variants {
                let alleles = [Some(next()), Some(next()).filter(|_| random.u8(..4) > 0)];
                paths.iter_mut().for_each(|path| path.extend(alleles[random.usize(..2)]));
            }
        }
        let last = next();
        for (index, path) in paths.iter_mut().enumerate() {
            path.push(last);
            match index % 50 {
                1..15 => *path = reversed(path),
                15 => path.extend_from_within(..),
                _ => {}
            }
        }
        let owner = |i: usize| (format!("s{}", i / 2), 1 + i % 2, format!("c{i}"));
        Sample { owner, ..Sample::of_paths(paths, random, naming) }
    }

    /// The graph is what the paths visit.
    pub fn of_paths(
        mut paths: Vec<Vec<Side>>,
        random: &mut Rng,
        naming: fn(usize) -> String,
    ) -> Sample {
        let visited =
            Vec::from_iter(BTreeSet::from_iter(paths.iter().flatten().map(|step| step.segment())));
        for step in paths.iter_mut().flatten() {
            *step =
                Segment(visited.binary_search(&step.segment()).unwrap() as u32).side(step.sign());
        }
        let pairs = paths.iter().flat_map(|steps| steps.windows(2));
        let graph =
            random::numbered(visited.len(), pairs.map(|pair| [pair[0], pair[1].opposite()]));
        let sequence =
            |_| (0..random.usize(1..4)).map(|_| ['A', 'A', 'T', 'G'][random.usize(..4)]).collect();
        let (sequences, names) =
            (graph.segments().map(sequence).collect(), (0..visited.len()).map(naming).collect());
        let owner = |i: usize| {
            (
                format!("s{}", i % 11),
                [1, 2, 1, 3][i / 11] - usize::from(i % 11 == 5),
                format!("c{i}"),
            )
        };
        Sample { names, graph, sequences, paths, owner, hides_sequences: false }
    }

    pub fn spell(&self, steps: &[Side]) -> String {
        let complement = |base| "TGCA".chars().nth("ACGT".find(base).unwrap()).unwrap();
        let read = |step: &Side| match (&self.sequences[step.segment().index()], step.sign()) {
            (bases, Sign::Plus) => bases.clone(),
            (bases, Sign::Minus) => bases.chars().rev().map(complement).collect(),
        };
        steps.iter().map(read).collect()
    }

    /// As in a `W` line.
    pub fn walk(&self, steps: &[Side]) -> String {
        let arrow = |step: Side| if step.sign() == Sign::Plus { '>' } else { '<' };
        steps.iter().map(|&step| format!("{}{}", arrow(step), self.name(step))).collect()
    }

    pub fn name(&self, side: Side) -> &str {
        &self.names[side.segment().index()]
    }

    pub fn length(&self, segment: Segment) -> u64 {
        self.sequences[segment.index()].len() as u64
    }

    pub fn length_of(&self, steps: &[Side]) -> u64 {
        steps.iter().map(|step| self.length(step.segment())).sum()
    }

    /// Each link in one of its two directions.
    fn links(&self, random: &mut Rng) -> Vec<[Side; 2]> {
        let turn = |[a, b]: [Side; 2]| if random.bool() { [a, b] } else { [b, a] };
        self.graph.links().map(|link| link.sides()).map(turn).collect()
    }

    pub fn gfa(&self, random: &mut Rng) -> String {
        let mut text = String::from("H\tVN:Z:1.1\n");
        for (name, sequence) in self.names.iter().zip(&self.sequences) {
            match random.u8(..4) {
                0 if self.hides_sequences => {
                    writeln!(text, "S\t{name}\t*\tLN:i:{}", sequence.len())
                }
                _ => writeln!(text, "S\t{name}\t{sequence}"),
            }
            .unwrap();
        }
        for [a, b] in self.links(random) {
            let overlap = ["\t0M", "\t*", "", "\t0M\tID:Z:x"][random.usize(..4)];
            let (from, to) = (a.sign(), b.opposite().sign());
            writeln!(text, "L\t{}\t{from}\t{}\t{to}{overlap}", self.name(a), self.name(b)).unwrap();
        }
        for (i, steps) in self.paths.iter().enumerate() {
            text += &self.path_line(i, steps, random);
        }
        text
    }

    fn path_line(&self, i: usize, steps: &[Side], random: &mut Rng) -> String {
        let (start, end) = (100 * i as u64, 100 * i as u64 + self.length_of(steps));
        let ((sample, haplotype, contig), walked) = ((self.owner)(i), self.walk(steps));
        let listed: Vec<_> =
            steps.iter().map(|&step| format!("{}{}", self.name(step), step.sign())).collect();
        match random.u8(..3) {
            0 => format!("W\t{sample}\t{haplotype}\t{contig}\t{start}\t{end}\t{walked}\n"),
            1 => format!(
                "P\t{sample}#{haplotype}#{contig}[{start}-{end}]\t{}\t*\n",
                listed.join(",")
            ),
            _ => format!(
                "P\t{sample}#{haplotype}#{contig}:{}-{end}\t{}\n",
                start + 1,
                listed.join(",")
            ),
        }
    }

    /// A record for each segment, with its bases two to a line.
    fn fasta(&self, headers: impl Fn(Segment, &Oracle) -> Vec<String>) -> String {
        let (oracle, mut text) = (Oracle::new(&self.graph), String::new());
        for segment in self.graph.segments() {
            let lines =
                self.sequences[segment.index()].as_bytes().chunks(2).map(String::from_utf8_lossy);
            let bases = lines.collect::<Vec<_>>().join("\n");
            headers(segment, &oracle)
                .iter()
                .for_each(|header| writeln!(text, ">{header}\n{bases}").unwrap());
        }
        text
    }

    pub fn unitigs(&self) -> String {
        self.fasta(|segment, oracle| {
            let links = segment.sides().into_iter().flat_map(|from| {
                let link =
                    move |to: Side| format!("\tL:{}:{}:{}", from.sign(), self.name(to), to.sign());
                oracle.successors(from).into_iter().map(link)
            });
            let name = &self.names[segment.index()];
            vec![format!("{name}\tLN:i:{}{}", self.length(segment), links.collect::<String>())]
        })
    }

    pub fn fastg(&self) -> String {
        let strand = |step: Side| {
            format!("{}{}", self.name(step), if step.sign() == Sign::Plus { "" } else { "'" })
        };
        self.fasta(|segment, oracle| {
            let header = |from: Side| {
                let next =
                    oracle.successors(from).into_iter().map(strand).collect::<Vec<_>>().join(",");
                format!("{}{}{next};", strand(from), if next.is_empty() { "" } else { ":" })
            };
            segment.sides().map(header).into()
        })
    }

    pub fn gfa2(&self, random: &mut Rng) -> String {
        let mut text = String::from(["", "H\tVN:Z:2.0\n"][random.usize(..2)]);
        self.names.iter().for_each(|name| writeln!(text, "S\t{name}\t9\t*").unwrap());
        for [a, b] in self.links(random) {
            let [on_a, on_b] =
                [a, b].map(|side| if side.sign() == Sign::Plus { "7\t9$" } else { "0\t2" });
            let (from, to) = (a.sign(), b.opposite().sign());
            writeln!(
                text,
                "E\t*\t{}{from}\t{}{to}\t{on_a}\t{on_b}\t2M",
                self.name(a),
                self.name(b)
            )
            .unwrap();
        }
        text
    }
}

/// Takes the paths through a chain of so many `sites`, with chains inside to a `depth`. `count` is how many
/// segments there are.
fn walk_chain(
    paths: &mut [&mut Vec<Side>],
    (sites, depth): (u32, u32),
    count: &mut u32,
    random: &mut Rng,
) {
    let paths = &mut Vec::from_iter(paths.iter_mut().map(|steps| &mut **steps))[..];
    for site in 0..=sites {
        paths.iter_mut().for_each(|steps| steps.push(Segment(*count).side(Sign::Plus)));
        *count += 1;
        if site == sites {
            break;
        }
        random.shuffle(paths);
        let (some, starts) =
            (random.usize(..=paths.len()), Vec::from_iter(paths.iter().map(|steps| steps.len())));
        let inner =
            (if depth > 0 && random.bool() { random.u32(..4) } else { 0 }, depth.saturating_sub(1));
        match random.u8(..8) {
            0 => {
                walk_chain(paths, inner, count, random);
                for (steps, start) in paths[..some].iter_mut().zip(starts) {
                    let inside = steps.split_off(start);
                    steps.extend(reversed(&inside));
                }
            }
            1..4 => walk_chain(&mut paths[some / 4..], inner, count, random),
            _ => {
                walk_chain(&mut paths[..some], inner, count, random);
                walk_chain(&mut paths[some..], (0, 0), count, random);
            }
        }
    }
}
