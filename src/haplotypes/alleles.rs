//! From the traversals that are taken through a site to its alleles. Every command numbers them here.
//!
//! Traversals that spell the same bases are one allele. Number 0 is the reference's. The others follow in
//! the order of the first haplotype that has each, and then of their bases. Two traversals are spelled only
//! if they are of one length, and then only from where they part to where their bases differ.

use std::cmp::Ordering;
use std::io;

use smallvec::SmallVec;

use super::genotypes::SiteGenotypes;
use super::traversals::{Pending, Symbol, Traversals};
use crate::graph::{Bases, Lengths, Sequences, Side};
use crate::support::NONE;

pub struct Allele {
    /// The walk of its first haplotype, with the site's two ends.
    pub steps: SmallVec<[Side; 4]>,
    /// Of the segments between the ends, together.
    pub length: Bases,
    /// Whether the file gives all those bases.
    pub has_sequence: bool,
}

impl Allele {
    /// Of a walk that need be no path's.
    #[inline]
    pub fn new(steps: SmallVec<[Side; 4]>, sequences: &Sequences, lengths: &Lengths) -> Allele {
        let inner = &steps[1..steps.len() - 1];
        let segments = inner.iter().map(|step| step.segment());
        let (mut spelled, mut shortest) = (0, usize::MAX);
        for bases in segments.clone().map(|segment| sequences.0.length_of(segment.0)) {
            (spelled, shortest) = (spelled + bases, shortest.min(bases));
        }
        let unspelled = segments.take_while(|_| shortest == 0);
        let unspelled = unspelled.filter(|&segment| sequences.of(segment).is_empty());
        let unspelled: Bases = unspelled.map(|segment| lengths.of(segment)).sum();
        let (mut length, has_sequence) = (Bases(spelled as u64) + unspelled, unspelled == Bases(0));
        if lengths.has_overlaps() {
            // As in `spell`, an overlap takes no more of a segment than that has.
            let shared = inner.array_windows().map(|&[from, to]| {
                lengths.of(to.segment()).0.min(lengths.overlap(from, to.opposite()).into())
            });
            length = length.shifted(-(shared.sum::<u64>() as i64));
        }
        Allele { steps, length, has_sequence }
    }

    pub fn inner_steps(&self) -> &[Side] {
        &self.steps[1..self.steps.len() - 1]
    }

    /// What its inner segments spell together, if the file gives that.
    pub fn bases(&self, sequences: &Sequences, lengths: &Lengths) -> Option<Vec<u8>> {
        self.has_sequence.then(|| {
            let mut bases = Vec::new();
            spell(self.inner_steps(), 0, sequences, lengths, &mut bases);
            bases
        })
    }
}

/// Numbers the alleles of one site after another, on one thread: [`gather`](Self::gather), then
/// [`number`](Self::number), then [`allele_of`](Self::allele_of).
pub struct AlleleNumbering<'a> {
    /// Those of the site that was last numbered, for the caller to take.
    pub alleles: Vec<Allele>,
    traversals: &'a Traversals,
    /// The current site's traversals that are taken, each after its rank: 0 for the reference's, or else one
    /// more than its first haplotype.
    taken: Vec<(u32, u32)>,
    /// By the traversal, its rank and then its allele. All but those that are taken have [`NONE`].
    of_traversal: Vec<u32>,
    comparer: Comparer<'a>,
    pending: Pending,
    walk: Vec<Symbol>,
    candidates: Vec<Candidate>,
    by_bases: Vec<usize>,
}

/// A traversal that is taken, as the allele that it would be.
struct Candidate {
    rank: u32,
    traversal: u32,
    allele: Allele,
    /// The traversal of the first candidate that has its bases.
    first_alike: u32,
}

impl<'a> AlleleNumbering<'a> {
    pub fn new(traversals: &'a Traversals, sequences: &'a Sequences, lengths: &'a Lengths) -> Self {
        AlleleNumbering {
            alleles: Vec::new(),
            traversals,
            taken: Vec::new(),
            of_traversal: Vec::new(),
            comparer: Comparer { sequences, lengths, bases: Default::default() },
            pending: Pending::default(),
            walk: Vec::new(),
            candidates: Vec::new(),
            by_bases: Vec::new(),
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
        if reference == Some(0) && self.traversals.count(row) == 2 {
            // As at most sites, there is one other traversal, whose rank makes no difference.
            return genotypes.differences.first().into_iter().for_each(|&(_, own)| note(1, own));
        }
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

    /// Makes the alleles, as read from `entry`. A traversal with a jump gives none.
    pub fn number(&mut self, entry: Side) -> io::Result<()> {
        self.candidates.clear();
        for index in 0..self.taken.len() {
            let (rank, traversal) = self.taken[index];
            self.of_traversal[traversal as usize] = NONE;
            if let Some(allele) = self.unfold(entry, traversal)? {
                self.candidates.push(Candidate { rank, traversal, allele, first_alike: traversal });
            }
        }
        self.order_candidates();
        self.alleles.clear();
        for Candidate { traversal, allele, first_alike, .. } in self.candidates.drain(..) {
            if traversal == first_alike {
                self.of_traversal[traversal as usize] = self.alleles.len() as u32;
                self.alleles.push(allele);
            } else {
                self.of_traversal[traversal as usize] = self.of_traversal[first_alike as usize];
            }
        }
        Ok(())
    }

    /// Puts them in the order of their alleles, and finds those that are alike. The steps break the last tie,
    /// since the numbers of traversals differ from run to run.
    fn order_candidates(&mut self) {
        let AlleleNumbering { candidates, comparer, by_bases, .. } = self;
        candidates.sort_unstable_by(|a, b| {
            let by_bases = || comparer.compare(&a.allele, &b.allele);
            let by_steps = || a.allele.inner_steps().cmp(b.allele.inner_steps());
            a.rank.cmp(&b.rank).then_with(by_bases).then_with(by_steps)
        });
        by_bases.clear();
        by_bases.extend(0..candidates.len());
        let mut has_alike = false;
        by_bases.sort_by(|&a, &b| {
            let order = comparer.by_length_first(&candidates[a].allele, &candidates[b].allele);
            has_alike |= order.is_eq();
            order
        });
        for &[before, own] in by_bases.array_windows().take_while(|_| has_alike) {
            if comparer.by_length_first(&candidates[before].allele, &candidates[own].allele).is_eq()
            {
                candidates[own].first_alike = candidates[before].first_alike;
            }
        }
    }

    /// Whether some traversal gives an allele other than the first's. It mostly unfolds just two.
    pub fn has_alternative(&mut self, entry: Side) -> io::Result<bool> {
        let Some(first) = self.unfold(entry, self.taken[0].1)? else { return Ok(false) };
        for index in 1..self.taken.len() {
            let other = self.unfold(entry, self.taken[index].1)?;
            if other.is_some_and(|other| self.comparer.by_length_first(&first, &other).is_ne()) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// There is none for a traversal with a jump.
    #[inline(always)]
    pub fn allele_of(&self, traversal: u32) -> Option<u32> {
        Some(self.of_traversal[traversal as usize]).filter(|&allele| allele != NONE)
    }

    #[inline(always)]
    fn unfold(&mut self, entry: Side, traversal: u32) -> io::Result<Option<Allele>> {
        let Comparer { sequences, lengths, .. } = self.comparer;
        let AlleleNumbering { traversals, pending, walk, .. } = self;
        let is_unbroken = traversals.unfold((entry, traversal), |_| true, pending, walk)?;
        Ok(is_unbroken.then(|| Allele::new(Symbol::to_steps(walk), sequences, lengths)))
    }
}

/// Compares alleles by their bases.
struct Comparer<'a> {
    sequences: &'a Sequences,
    lengths: &'a Lengths,
    bases: [Vec<u8>; 2],
}

impl Comparer<'_> {
    #[inline(always)]
    fn by_length_first(&mut self, a: &Allele, b: &Allele) -> Ordering {
        a.length.cmp(&b.length).then_with(|| self.compare(a, b))
    }

    /// It spells ever more steps after those that the two start with, until their bases differ.
    fn compare(&mut self, a: &Allele, b: &Allele) -> Ordering {
        let [a, b] = [a, b].map(Allele::inner_steps);
        let shared = a.iter().zip(b).take_while(|(a, b)| a == b).count();
        let mut end = shared + 1;
        loop {
            for (steps, bases) in [a, b].iter().zip(&mut self.bases) {
                bases.clear();
                spell(&steps[..end.min(steps.len())], shared, self.sequences, self.lengths, bases);
            }
            let [first, second] = &self.bases;
            let both = first.len().min(second.len());
            if end >= a.len().max(b.len()) || first[..both] != second[..both] {
                return first.cmp(second);
            }
            end += 3 * (end - shared);
        }
    }
}

/// Appends what some steps spell after the first so many. A segment with no sequence stands for itself, so that
/// such alleles are told apart by their walks.
fn spell(
    steps: &[Side],
    skipped: usize,
    sequences: &Sequences,
    lengths: &Lengths,
    bases: &mut Vec<u8>,
) {
    for (index, &step) in steps.iter().enumerate().skip(skipped) {
        let start = bases.len();
        sequences.spell(step, bases);
        if bases.len() == start && lengths.of(step.segment()) != Bases(0) {
            bases.push(u8::MAX);
            bases.extend_from_slice(&step.0.to_le_bytes());
        } else if lengths.has_overlaps() && index > 0 {
            let shared = lengths.overlap(steps[index - 1], step.opposite()) as usize;
            bases.drain(start..bases.len().min(start + shared));
        }
    }
}
