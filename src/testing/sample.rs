//! A random graph with sequences and paths, and the ways to write it down.

use std::fmt::Write;

use fastrand::Rng;

use super::oracle::Oracle;
use super::random;
use crate::graph::{Graph, Segment, Side, Sign};

pub struct Sample {
    pub graph: Graph,
    pub names: Vec<String>,
    pub sequences: Vec<String>,
    /// Path `i` is haplotype 0 of `chr` in sample `s{i}`, and starts at `100 * i`.
    pub paths: Vec<Vec<Side>>,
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
        Sample { names: (0..graph.segment_count()).map(naming).collect(), graph, sequences, paths }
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
                0 => writeln!(text, "S\t{name}\t*\tLN:i:{}", sequence.len()),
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
        let arrow = |step: Side| if step.sign() == Sign::Plus { '>' } else { '<' };
        let walked: String =
            steps.iter().map(|&step| format!("{}{}", arrow(step), self.name(step))).collect();
        let listed: Vec<_> =
            steps.iter().map(|&step| format!("{}{}", self.name(step), step.sign())).collect();
        match random.u8(..3) {
            0 => format!("W\ts{i}\t0\tchr\t{start}\t{end}\t{walked}\n"),
            1 => format!("P\ts{i}#0#chr[{start}-{end}]\t{}\t*\n", listed.join(",")),
            _ => format!("P\ts{i}#0#chr:{}-{end}\t{}\n", start + 1, listed.join(",")),
        }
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
