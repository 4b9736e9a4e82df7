//! From the walks that are taken through a site to its alleles, and to each haplotype's.

use std::cmp::{Ordering, Reverse};
use std::hash::BuildHasher;
use std::io;

use hashbrown::DefaultHashBuilder;

use super::speller::Measure;
use super::spellings::Size;
use super::strip::LISTED;
use super::{Allele, Record, Rules, Speller, VcfError};
use crate::graph::{Graph, Segment, Side};
use crate::support::{NONE, Quoted, sort_by_key};

/// One of the different walks that the reference and the haplotypes take through a site.
#[derive(Clone, Copy, Default)]
struct Walk {
    number: u32,
    /// The first haplotype that takes it, plus one. For the reference's it is 0.
    first: u32,
    /// The haplotypes whose cells name it.
    count: u32,
    size: Size,
    /// Of its bases, if another walk's size leaves in doubt whether they are the same.
    hash: u64,
    /// The place of its allele's leader: the walk that stands for all that spell the same.
    leader: usize,
}

/// Makes records, on one thread.
pub struct RecordMaker<'a> {
    rules: Rules,
    graph: &'a Graph,
    speller: Speller<'a>,
    hasher: DefaultHashBuilder,
    /// The current crossing's entry, and its site's walks.
    entry: Side,
    walks: Vec<Walk>,
    /// The places of the leaders in the order of their alleles, and for each of those places its allele.
    leaders: Vec<usize>,
    of_leader: Vec<u32>,
    /// Each listed walk's number, and its first haplotype.
    takers: Vec<[u32; 2]>,
    texts: [Vec<u8>; 2],
}

impl<'a> RecordMaker<'a> {
    pub fn new(rules: Rules, graph: &'a Graph, speller: Speller<'a>) -> Self {
        let (hasher, walks, leaders, of_leader, takers, texts) = Default::default();
        let entry = Side(0);
        RecordMaker {
            rules,
            graph,
            speller,
            hasher,
            entry,
            walks,
            leaders,
            of_leader,
            takers,
            texts,
        }
    }

    /// `own` is the reference's walk. With stars, a site with one allele may yet give a record, so
    /// that is made too.
    pub fn make(
        &mut self,
        crossing: u32,
        (entry, own): (Side, u32),
        (cells, listed): (&[u8], &[[u32; 3]]),
    ) -> Result<Option<Record>, VcfError> {
        self.entry = entry;
        self.collect_walks(own, cells, listed);
        let least = if self.rules.has_stars { 1 } else { 2 };
        if self.walks.len() < least || !self.measure_walks()? || self.walks.len() < least {
            return Ok(None);
        }
        let own_bases = self.walks[0].size.bases;
        let needs_anchor =
            self.walks.iter().any(|walk| walk.size.bases != own_bases || walk.size.bases == 0);
        let printed = |walk: &Walk| walk.size.bases.saturating_add(needs_anchor.into());
        if printed(&self.walks[0]) > self.rules.longest_reference
            || self.walks.iter().any(|walk| printed(walk) > self.rules.longest_allele)
        {
            return Ok(None);
        }
        self.require_sequences()?;
        self.find_leaders()?;
        self.order_leaders()?;
        if self.leaders.len() < least {
            return Ok(None);
        }
        let last_base =
            || self.speller.last_base(entry).ok_or_else(|| self.no_sequence(entry.segment()));
        let anchor = needs_anchor.then(last_base).transpose()?;
        Ok(Some(Record { crossing, anchor, ..self.call(cells, listed) }))
    }

    fn require_sequences(&self) -> Result<(), VcfError> {
        let mut least = None;
        for walk in self.walks.iter().filter(|walk| walk.size.lacking > 0) {
            least = least.into_iter().chain(self.speller.lacking(self.entry, walk.number)?).min();
        }
        least.map_or(Ok(()), |segment| Err(self.no_sequence(segment)))
    }

    fn no_sequence(&self, segment: Segment) -> VcfError {
        VcfError::NoSequence(Quoted::new(&self.graph.name(segment)))
    }

    /// Leaves the reference's first.
    fn collect_walks(&mut self, own: u32, cells: &[u8], listed: &[[u32; 3]]) {
        let walk = |number, first, count| Walk { number, first, count, ..Walk::default() };
        self.walks.clear();
        self.walks.push(walk(own, 0, 0));
        let past_highest = cells.iter().map(|cell| (cell + 1) & LISTED).max().unwrap_or(0);
        self.walks.extend((1..past_highest).filter_map(|cell| {
            let first = memchr::memchr(cell, cells)? as u32;
            Some(walk(
                u32::from(cell - 1),
                first + 1,
                memchr::memchr_iter(cell, cells).count() as u32,
            ))
        }));
        self.takers.clear();
        self.takers.extend(listed.iter().map(|&[_, haplotype, number]| [number, haplotype]));
        sort_by_key(&mut self.takers, |&[number, _]| number);
        self.takers.dedup_by_key(|&mut [number, _]| number);
        self.walks.extend(self.takers.iter().map(|&[number, first]| walk(number, first + 1, 0)));
        self.walks.sort_unstable_by_key(|walk| (walk.number != own, walk.number, walk.first));
        self.walks.dedup_by(|later, kept| {
            kept.count += if later.number == kept.number { later.count } else { 0 };
            later.number == kept.number
        });
    }

    /// Drops those that jump. Returns whether there can still be a record.
    fn measure_walks(&mut self) -> io::Result<bool> {
        let Rules { longest_allele, longest_reference, .. } = self.rules;
        for walk in &mut self.walks {
            let most = if walk.first == 0 {
                longest_allele.min(longest_reference)
            } else {
                longest_allele
            };
            match self.speller.measure(self.entry, walk.number, most)? {
                Measure::Fits(size) => walk.size = size,
                Measure::Jumps if walk.first > 0 => walk.number = NONE,
                Measure::Jumps | Measure::TooLong => return Ok(false),
            }
        }
        self.walks.retain(|walk| walk.number != NONE);
        Ok(true)
    }

    /// A leader is the walk of its allele's first haplotype. Of several, it is the least by its steps,
    /// since the numbers of walks differ from run to run.
    fn find_leaders(&mut self) -> io::Result<()> {
        let kind = |walk: &Walk| (walk.size.bases, walk.size.sum, walk.hash);
        self.walks.sort_unstable_by_key(kind);
        for peers in self.walks.chunk_by_mut(|a, b| kind(a) == kind(b)).filter(|all| all.len() > 1)
        {
            for walk in &mut *peers {
                self.texts[0].clear();
                self.speller.spell(self.entry, walk.number, &mut self.texts[0])?;
                walk.hash = self.hasher.hash_one(&self.texts[0]);
            }
            peers.sort_unstable_by_key(|walk| (walk.hash, walk.first));
        }
        let mut start = 0;
        for at in 0..self.walks.len() {
            let walk = self.walks[at];
            if kind(&self.walks[start]) != kind(&walk) {
                start = at;
            }
            self.walks[at].leader = at;
            for earlier in start..at {
                let other = self.walks[earlier];
                if other.leader == earlier && self.compare_bases(walk, other)?.is_eq() {
                    self.walks[at].leader = earlier;
                    if walk.first == other.first && self.steps(walk)? < self.steps(other)? {
                        self.walks.swap(earlier, at);
                    }
                    break;
                }
            }
        }
        Ok(())
    }

    fn compare_bases(&mut self, a: Walk, b: Walk) -> io::Result<Ordering> {
        for (walk, text) in [a, b].iter().zip(&mut self.texts) {
            text.clear();
            self.speller.spell(self.entry, walk.number, text)?;
        }
        Ok(self.texts[0].cmp(&self.texts[1]))
    }

    fn steps(&self, walk: Walk) -> io::Result<Vec<Side>> {
        self.speller.steps(self.entry, walk.number)
    }

    /// By their first haplotypes, and then by their bases.
    fn order_leaders(&mut self) -> io::Result<()> {
        let RecordMaker { walks, leaders, .. } = self;
        leaders.clear();
        leaders.extend((0..walks.len()).filter(|&at| walks[at].leader == at));
        leaders.sort_unstable_by_key(|&at| walks[at].first);
        let tied = leaders.chunk_by_mut(|&a, &b| walks[a].first == walks[b].first);
        for peers in tied.filter(|peers| peers.len() > 1) {
            let mut spelled: Vec<_> = peers.iter().map(|&at| (Vec::new(), at)).collect();
            for (text, at) in &mut spelled {
                self.speller.spell(self.entry, walks[*at].number, text)?;
            }
            spelled.sort_unstable();
            peers.iter_mut().zip(spelled).for_each(|(peer, (_, at))| *peer = at);
        }
        Ok(())
    }

    fn call(&mut self, cells: &[u8], listed: &[[u32; 3]]) -> Record {
        let of_leader = &mut self.of_leader;
        of_leader.resize(self.walks.len(), NONE);
        let alleles = (0..).zip(&self.leaders).map(|(allele, &at)| {
            let Walk { number, size: Size { bases, steps, .. }, .. } = self.walks[at];
            of_leader[at] = allele;
            Allele { walk: number, bases, steps, count: 0 }
        });
        let mut record = Record::new(alleles.collect(), cells.to_vec());
        for walk in self.walks.iter().filter(|walk| walk.count > 0) {
            record.of_cell[walk.number as usize + 1] = of_leader[walk.leader];
            record.alleles[of_leader[walk.leader] as usize].count += walk.count;
        }

        self.walks.sort_unstable_by_key(|walk| walk.number);
        let allele_of = |&[.., number]: &[u32; 3]| {
            let at = self.walks.binary_search_by_key(&number, |walk| walk.number).ok()?;
            Some(of_leader[self.walks[at].leader])
        };
        let mut taken = Vec::new();
        for crossings in listed.chunk_by(|a, b| a[1] == b[1]) {
            let haplotype = crossings[0][1];
            taken.clear();
            taken.extend(crossings.iter().filter_map(allele_of));
            taken.sort_unstable();
            let commonest = taken.chunk_by(|a, b| a == b).min_by_key(|run| Reverse(run.len()));
            let is_conflict = taken.first() != taken.last();
            record.conflicts.extend(is_conflict.then_some(haplotype));
            let called = commonest.filter(|_| !is_conflict || self.rules.keeps_conflicted);
            record.others.push([haplotype, called.map_or(NONE, |run| run[0])]);
            called.inspect(|run| record.alleles[run[0] as usize].count += 1);
        }
        record
    }
}
