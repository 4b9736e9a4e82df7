//! Finds the snarls that a user names, or says why a pair is none.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use crate::graph::{Adjacency, Mates, NameIndex, Side, Sign};
use crate::sites::Topology;
use crate::support::Quoted;

#[derive(Debug, thiserror::Error)]
pub enum BadPair {
    #[error("the graph has no segment {0}")]
    NoSegment(Quoted),
    #[error("{0} is no snarl: {1}")]
    NoSnarl(String, String),
}

type TypedSide<'a> = (&'a [u8], Sign);

/// Sites as a user has typed them: each as one word, or as two.
pub struct Words<'a>(Vec<&'a [u8]>);

impl<'a> Words<'a> {
    /// Fails if a word can be no part of a site's name, whatever the graph.
    pub fn new(words: Vec<&'a [u8]>) -> Option<Self> {
        let mut rest = &words[..];
        while !rest.is_empty() {
            rest = &rest[(1..=2).find(|&count| TypedPair::parse(rest, count).is_some())?..];
        }
        Some(Words(words))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Two words are one site if both are sides of the graph.
    pub fn find(&self, topology: &Topology, snarls: &Mates) -> Result<Vec<[Side; 2]>, BadPair> {
        let (mut rest, mut found) = (&self.0[..], Vec::new());
        while let Some(&word) = rest.first() {
            let (pair, count) = match [1, 2].map(|count| TypedPair::parse(rest, count)) {
                [Some(one), Some(two)] if two.sides(topology.graph.index()).is_empty() => (one, 1),
                [_, Some(two)] => (two, 2),
                [one, None] => (one.ok_or_else(|| BadPair::NoSegment(Quoted::new(word)))?, 1),
            };
            found.push(pair.find(topology, snarls)?);
            rest = &rest[count..];
        }
        Ok(found.into_iter().unique_by(|&[a, b]| [a.min(b), a.max(b)]).collect())
    }
}

/// Each way to read a user's words as two sides. There may be several, as names may hold any byte.
struct TypedPair<'a>(Vec<[TypedSide<'a>; 2]>);

impl<'a> TypedPair<'a> {
    /// Takes so many words: an id, a finder's line as one word, or two sides.
    fn parse(words: &[&'a [u8]], count: usize) -> Option<Self> {
        let side = |word: &'a [u8]| {
            let (&sign, name) = word.split_last()?;
            Some((name, Sign::from_byte(sign)?))
        };
        let step = |word: &'a [u8]| match word {
            [b'>', name @ ..] => Some((name, Sign::Plus)),
            [b'<', name @ ..] => Some((name, Sign::Minus)),
            _ => None,
        };
        let sides = |a: &'a [u8], b: &'a [u8]| Some([side(a)?, side(b)?]);
        let id = |(a, b): (&'a [u8], &'a [u8])| {
            Some([step(a)?, step(b).map(|(name, sign)| (name, sign.opposite()))?])
        };
        let line = |(a, b): (&'a [u8], &'a [u8])| {
            sides(a, b.strip_prefix(b"\t").or(b.strip_prefix(b" "))?)
        };
        let readings: Vec<_> = match *words.get(..count)? {
            [a, b] => sides(a, b).into_iter().collect(),
            [word] => (2..word.len())
                .map(|at| word.split_at(at))
                .flat_map(|halves| [id(halves), line(halves)])
                .flatten()
                .collect(),
            _ => Vec::new(),
        };
        (!readings.is_empty()).then_some(TypedPair(readings))
    }

    /// The readings whose segments the graph has.
    fn sides(&self, index: NameIndex) -> Vec<[Side; 2]> {
        let find = |(name, sign): TypedSide| Some(index.find(name)?.side(sign));
        self.0.iter().filter_map(|&[a, b]| Some([find(a)?, find(b)?])).collect()
    }

    /// The first reading that is a snarl.
    fn find(&self, topology: &Topology, snarls: &Mates) -> Result<[Side; 2], BadPair> {
        let (index, pairs) = (topology.graph.index(), self.sides(topology.graph.index()));
        match self.0[0].iter().find(|(name, _)| index.find(name).is_none()) {
            Some((name, _)) if pairs.is_empty() => Err(BadPair::NoSegment(Quoted::new(name))),
            _ => topology.snarl_among(&pairs, snarls),
        }
    }
}

/// The sides that are connected to the first end, once the segments of both are cut in half.
pub fn sides_between(adjacency: &Adjacency, ends: [Side; 2], seen: &mut FixedBitSet) -> Vec<Side> {
    let mut sides = vec![ends[0]];
    seen.insert(ends[0].index());
    let mut next = 0;
    while let Some(&side) = sides.get(next) {
        let is_whole = ends.iter().all(|end| end.segment() != side.segment());
        let around =
            adjacency.linked(side).iter().copied().chain(is_whole.then(|| side.opposite()));
        sides.extend(around.filter(|side| !seen.put(side.index())));
        next += 1;
    }
    sides.iter().for_each(|side| seen.toggle(side.index()));
    sides
}

impl Topology<'_> {
    fn snarl_among(&self, pairs: &[[Side; 2]], snarls: &Mates) -> Result<[Side; 2], BadPair> {
        let is_snarl = |&[a, b]: &[Side; 2]| snarls.others(a).any(|other| other == b);
        pairs.iter().copied().find(is_snarl).ok_or_else(|| {
            let ([a, b], spell) =
                (pairs[0], |pair: [Side; 2]| pair.map(|side| self.graph.label(side)).join(" "));
            let turned = [[a, b.opposite()], [a.opposite(), b], [a.opposite(), b.opposite()]];
            let near = turned.into_iter().find(is_snarl).or_else(|| Some([a, snarls.mate(a)?]));
            let hint = near.map(|pair| format!("; {} is one", spell(pair))).unwrap_or_default();
            BadPair::NoSnarl(spell([a, b]), self.why_no_snarl([a, b]) + &hint)
        })
    }

    fn why_no_snarl(&self, [a, b]: [Side; 2]) -> String {
        let label = |side| self.graph.label(side);
        let mut seen = FixedBitSet::with_capacity(2 * self.graph.segment_count());
        let sides = sides_between(self.adjacency(), [a, b], &mut seen);
        let leak = [a, b].map(Side::opposite).into_iter().find(|side| sides.contains(side));
        if a.segment() == b.segment() {
            "both sides are of one segment".into()
        } else if self.components().of(a.segment()) != self.components().of(b.segment()) {
            "the two are in different components".into()
        } else if !sides.contains(&b) {
            format!("{} and {} do not face each other", label(a), label(b))
        } else if let Some(leak) = leak {
            format!("what lies between them is also linked to {}", label(leak))
        } else {
            "it is a chain of several snarls".into()
        }
    }
}
