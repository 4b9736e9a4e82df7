//! From the traversals that are taken through a site to its alleles. Every command numbers them here.
//!
//! Traversals that spell the same bases are one allele. Number 0 is the reference's. The others follow in
//! the order of the first haplotype that has each, and then of their bases.

use std::hash::BuildHasher;
use std::io;

use hashbrown::{DefaultHashBuilder, HashTable};
use smallvec::SmallVec;

use super::genotypes::SiteGenotypes;
use super::traversals::{Pending, Traversals};
use crate::graph::{Bases, Lengths, Sequences, Side};
use crate::support::NONE;

const USUAL_ALLELES: usize = 28;
/// The alleles of one [`AlleleNumbering`] keep so many of their bases in all. The others are spelled again
/// when they are written, since those of one site may be gigabytes.
const KEPT_BASES: usize = 1 << 20;

pub struct Allele {
    /// The walk of its first haplotype, with the site's two ends.
    pub steps: SmallVec<[Side; 4]>,
    /// Of the segments between the ends, together.
    pub length: Bases,
    /// Whether the file gives all those bases.
    pub has_sequence: bool,
    kept_bases: Option<SmallVec<[u8; 16]>>,
}

impl Allele {
    /// Of a walk that need be no path's.
    pub fn new(steps: Vec<Side>, sequences: &Sequences, lengths: &Lengths) -> Allele {
        let (length, has_sequence) = spell(&steps, sequences, lengths, &mut Vec::new());
        Allele { steps: steps.into(), length, has_sequence, kept_bases: None }
    }

    /// What its inner segments spell together, if the file gives that.
    pub fn bases(&self, sequences: &Sequences, lengths: &Lengths) -> Option<Vec<u8>> {
        self.has_sequence.then(|| {
            let mut bases = Vec::new();
            self.spell(sequences, lengths, &mut bases);
            bases
        })
    }

    pub fn inner_steps(&self) -> &[Side] {
        &self.steps[1..self.steps.len() - 1]
    }

    /// Appends its bases, if it [has them](Allele::has_sequence).
    #[inline]
    pub fn spell(&self, sequences: &Sequences, lengths: &Lengths, out: &mut Vec<u8>) {
        match &self.kept_bases {
            Some(bases) => out.extend_from_slice(bases),
            None => _ = spell(&self.steps, sequences, lengths, out),
        }
    }
}

/// Numbers the alleles of one site after another, on one thread: [`gather`](Self::gather), then
/// [`number`](Self::number), then [`allele_of`](Self::allele_of).
pub struct AlleleNumbering<'a> {
    traversals: &'a Traversals,
    sequences: &'a Sequences,
    lengths: &'a Lengths,
    /// The current site's traversals that are taken, each after its rank: 0 for the reference's, or else one
    /// more than its first haplotype.
    taken: Vec<(u32, u32)>,
    /// By the traversal, its rank and then its allele. All but those that are taken have [`NONE`].
    of_traversal: Vec<u32>,
    /// The current alleles, each with the hash of its bases.
    known: HashTable<(u64, u32)>,
    hasher: DefaultHashBuilder,
    pending: Pending,
    steps: Vec<Side>,
    bases: [Vec<u8>; 2],
    /// For the bases that alleles keep.
    room: usize,
}

impl<'a> AlleleNumbering<'a> {
    pub fn new(traversals: &'a Traversals, sequences: &'a Sequences, lengths: &'a Lengths) -> Self {
        let (taken, of_traversal, known, hasher, pending, steps, bases) = Default::default();
        AlleleNumbering {
            traversals,
            sequences,
            lengths,
            taken,
            of_traversal,
            known,
            hasher,
            pending,
            steps,
            bases,
            room: KEPT_BASES,
        }
    }

    /// Turns to a site. `reference` is the traversal that is to be allele 0, if any is.
    pub fn gather(&mut self, row: u32, reference: Option<u32>, genotypes: SiteGenotypes) {
        let AlleleNumbering { taken, of_traversal: ranks, .. } = self;
        taken.drain(..).for_each(|(_, traversal)| ranks[traversal as usize] = NONE);
        ranks.resize(ranks.len().max(self.traversals.count(row) as usize), NONE);
        let mut note = |rank: u32, traversal: u32| {
            let least = &mut ranks[traversal as usize];
            if *least == NONE {
                taken.push((rank, traversal));
            }
            *least = rank.min(*least);
        };
        reference.into_iter().for_each(|traversal| note(0, traversal));
        let all = (reference != Some(0)).then(|| genotypes.crossings());
        for &(haplotype, traversal) in all.as_deref().unwrap_or(genotypes.differences) {
            note(haplotype + 1, traversal);
        }
        taken.iter_mut().for_each(|(rank, traversal)| *rank = ranks[*traversal as usize]);
        taken.sort_unstable();
    }

    /// The traversals that the reference or a haplotype takes. The reference's is the first.
    pub fn taken(&self) -> impl ExactSizeIterator<Item = u32> + Clone {
        self.taken.iter().map(|&(_, traversal)| traversal)
    }

    /// The alleles as read from `entry`; or, for a caller that only counts them, at least `enough` of them.
    /// A traversal with a jump gives none.
    pub fn number(&mut self, entry: Side, enough: usize) -> io::Result<Vec<Allele>> {
        let taken = std::mem::take(&mut self.taken);
        let mut alleles = Vec::with_capacity(taken.len().min(enough));
        // To clear a table takes as long as it is large, and one site may have left it huge.
        self.known.clear();
        self.known.shrink_to(taken.len().max(USUAL_ALLELES), |&(hash, _)| hash);
        for peers in taken.chunk_by(|a, b| a.0 == b.0) {
            if alleles.len() >= enough {
                break;
            }
            if let [(_, traversal)] = *peers {
                self.add(entry, traversal, &mut alleles)?;
            } else {
                for traversal in self.sorted(entry, peers)? {
                    self.add(entry, traversal, &mut alleles)?;
                }
            }
        }
        self.taken = taken;
        Ok(alleles)
    }

    /// There is none for a traversal with a jump.
    #[inline(always)]
    pub fn allele_of(&self, traversal: u32) -> Option<u32> {
        Some(self.of_traversal[traversal as usize]).filter(|&allele| allele != NONE)
    }

    /// The traversals of one haplotype, by their bases and then their steps.
    fn sorted(&mut self, entry: Side, peers: &[(u32, u32)]) -> io::Result<Vec<u32>> {
        let mut all = Vec::new();
        for &(_, traversal) in peers {
            let (mut bases, mut steps) = (Vec::new(), Vec::new());
            self.traversals.steps((entry, traversal), &mut self.pending, &mut steps)?;
            spell(&steps, self.sequences, self.lengths, &mut bases);
            steps.pop();
            all.push((bases, steps, traversal));
        }
        all.sort_unstable();
        Ok(all.into_iter().map(|(.., traversal)| traversal).collect())
    }

    fn add(&mut self, entry: Side, traversal: u32, alleles: &mut Vec<Allele>) -> io::Result<()> {
        let AlleleNumbering { sequences, lengths, steps, bases: [own, other], .. } = self;
        steps.clear();
        if !self.traversals.steps((entry, traversal), &mut self.pending, steps)? {
            self.of_traversal[traversal as usize] = NONE;
            return Ok(());
        }
        own.clear();
        let (length, has_sequence) = spell(steps, sequences, lengths, own);
        let hash = self.hasher.hash_one(&*own);
        let is_same = |&(other_hash, allele): &(u64, u32)| {
            other_hash == hash && {
                other.clear();
                spell(&alleles[allele as usize].steps, sequences, lengths, other);
                own == other
            }
        };
        let next = alleles.len() as u32;
        let entry = self.known.entry(hash, is_same, |&(hash, _)| hash);
        let (_, allele) = *entry.or_insert((hash, next)).get();
        if allele == next {
            let left = self.room.checked_sub(own.len());
            self.room = left.unwrap_or(self.room);
            let (steps, kept_bases) =
                (SmallVec::from_slice(steps), left.map(|_| SmallVec::from_slice(own)));
            alleles.push(Allele { steps, length, has_sequence, kept_bases });
        }
        self.of_traversal[traversal as usize] = allele;
        Ok(())
    }
}

/// Appends the bases of a walk's inner segments, and returns their length and whether all are known.
/// A segment with no sequence stands for itself, so that such alleles are told apart by their walks.
#[inline]
fn spell(
    walk: &[Side],
    sequences: &Sequences,
    lengths: &Lengths,
    bases: &mut Vec<u8>,
) -> (Bases, bool) {
    let (inner, has_overlaps, origin) =
        (&walk[1..walk.len() - 1], lengths.has_overlaps(), bases.len());
    let is_plain = |&step: &Side| {
        let start = bases.len();
        sequences.spell(step, bases);
        bases.len() > start
    };
    if !has_overlaps && inner.iter().all(is_plain) {
        return (Bases((bases.len() - origin) as u64), true);
    }
    bases.truncate(origin);
    let (mut length, mut is_known) = (Bases(0), true);
    for (index, &step) in inner.iter().enumerate() {
        let start = bases.len();
        sequences.spell(step, bases);
        let spelled = bases.len() - start;
        let mut own = if spelled > 0 { Bases(spelled as u64) } else { lengths.of(step.segment()) };
        if spelled == 0 && own != Bases(0) {
            is_known = false;
            bases.push(u8::MAX);
            bases.extend_from_slice(&step.0.to_le_bytes());
        }
        if has_overlaps && index > 0 {
            let shared = lengths.overlap(inner[index - 1], step.opposite());
            bases.drain(start..start + spelled.min(shared as usize));
            own = own.shifted(-i64::from(shared));
        }
        length += own;
    }
    (length, is_known)
}
