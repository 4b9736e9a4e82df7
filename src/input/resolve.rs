//! Turns keys into segments, once the whole text is read.
//!
//! If every name fits the pattern, segments are in the order of their numbers. Otherwise they are in
//! the order of their `S` lines, and then of the links that name undefined ones.

use std::ops::Range;

use rayon::prelude::*;

use super::Loaded;
use super::collect::{ChunkLog, Collector, RawLink};
use super::error::{Failure, Problem};
use super::keys::{FIRST_TEXT_KEY, Keys, TextNames};
use super::notice::{Oddities, Oddity};
use super::text::{LineNumbers, Place};
use crate::graph::{
    Graph, Link, MAX_COUNT, NameList, Names, Numbers, Pattern, Segment, Side, Sign, sorted_links,
};
use crate::support::{Context, NONE, Quoted, SortedSet};

pub struct Unresolved {
    pub keys: Keys,
    pub collectors: Vec<Collector>,
    pub lines: LineNumbers,
    /// Whether each link is an arc between oriented segments.
    pub directed: bool,
    /// Whether the format has lines that define segments.
    pub defines_segments: bool,
}

pub fn resolve(unresolved: Unresolved, context: Context) -> Result<Loaded, Failure> {
    context.stage("sort links");
    let Unresolved { keys, collectors, lines, directed, defines_segments } = unresolved;
    let (pattern, texts) = keys.finish();
    let (numbers, is_regular) = all_numbers(&collectors);
    let table = Table { pattern, numbers, texts };
    if table.len() > if directed { MAX_COUNT / 2 } else { MAX_COUNT } {
        return Err(
            Problem::TooMany(if directed { "oriented segments" } else { "segments" }).into()
        );
    }
    let is_plain = is_regular && table.texts.len() == 0;
    let mut order =
        if is_plain { Order::default() } else { Order::new(&table, &collectors, defines_segments) };

    let (mut batches, oddities): (Vec<_>, Vec<_>) =
        collectors.into_iter().map(|c| (c.links, c.oddities)).unzip();
    let notices = Oddities::notices(
        oddities.into_iter().chain([std::mem::take(&mut order.oddities)]),
        &lines,
    );
    let (names, offset) = table.rename(order, &mut batches);
    let side = |raw: u32| Side(raw - 2 * offset);
    let (names, links) = if directed {
        let arc = |&[from, to]: &RawLink| {
            let (tail, head) = (Segment(side(from).0), Segment(side(to).opposite().0));
            Link::new(tail.side(Sign::Plus), head.side(Sign::Minus))
        };
        let links = sorted_links(2 * names.len(), batches, arc);
        (Names::Oriented(Box::new(names)), links)
    } else {
        let links =
            sorted_links(names.len(), batches, |&[from, to]| Link::new(side(from), side(to)));
        (names, links)
    };
    if links.len() > MAX_COUNT {
        return Err(Problem::TooMany("links").into());
    }
    Ok(Loaded { graph: Graph::new(names, links), notices, is_directed: directed })
}

/// The numbers in use, and whether each is defined exactly once.
fn all_numbers(collectors: &[Collector]) -> (Numbers, bool) {
    let logs = collectors.iter().flat_map(|collector| &collector.chunks);
    let runs = logs.flat_map(|log| log.segments.iter().filter(|run| run.start < FIRST_TEXT_KEY));
    let mut runs: Vec<Range<u32>> = runs.cloned().collect();
    let definitions: usize = runs.iter().map(Range::len).sum();
    let defined = merge(&mut runs);

    let links = collectors.par_iter().flat_map(|collector| collector.links.par_chunks(1 << 14));
    let keys = links.flat_map_iter(|links| links.as_flattened().iter().map(|raw| raw >> 1));
    let undefined = keys.filter(|&key| defined.place(key).is_none() && key < FIRST_TEXT_KEY);
    let undefined: Vec<Range<u32>> = undefined.map(|key| key..key + 1).collect();
    if undefined.is_empty() {
        let is_regular = defined.len() == definitions;
        return (defined, is_regular);
    }
    runs.extend(undefined);
    (merge(&mut runs), false)
}

fn merge(runs: &mut Vec<Range<u32>>) -> Numbers {
    runs.par_sort_unstable_by_key(|run| run.start);
    runs.dedup_by(|next, run| {
        let touches = next.start <= run.end;
        run.end = if touches { run.end.max(next.end) } else { run.end };
        touches
    });
    match &runs[..] {
        [only] => Numbers::Consecutive(only.clone()),
        runs => Numbers::WithGaps(SortedSet::new(runs.iter().cloned().flatten().collect())),
    }
}

/// Gives each key an index: the numbers first, then the other names.
struct Table {
    pattern: Pattern,
    numbers: Numbers,
    texts: TextNames,
}

impl Table {
    fn len(&self) -> usize {
        self.numbers.len() + self.texts.len()
    }

    fn index(&self, key: u32) -> u32 {
        if key < FIRST_TEXT_KEY {
            self.numbers.place(key).expect("every number in use is listed")
        } else {
            self.numbers.len() as u32 + self.texts.index(key)
        }
    }

    fn write_name(&self, key: u32, out: &mut Vec<u8>) {
        if key < FIRST_TEXT_KEY {
            self.pattern.write(key, out);
        } else {
            out.extend_from_slice(self.texts.name(key));
        }
    }

    /// Rewrites the links' keys so that each is its segment plus the offset that is returned.
    fn rename(self, order: Order, batches: &mut [Vec<RawLink>]) -> (Names, u32) {
        let mut rewrite = |segment: &(dyn Fn(u32) -> u32 + Sync)| {
            let links = batches.par_iter_mut().flat_map(|batch| batch.par_chunks_mut(1 << 14));
            links.for_each(|links| {
                links
                    .as_flattened_mut()
                    .iter_mut()
                    .for_each(|raw| *raw = segment(*raw >> 1) << 1 | *raw & 1);
            });
        };
        if self.texts.len() > 0 {
            rewrite(&|key| order.segments[self.index(key) as usize]);
            let mut list = NameList::default();
            order.keys.iter().for_each(|&key| list.push_with(|out| self.write_name(key, out)));
            return (Names::Listed(list), 0);
        }
        let offset = match &self.numbers {
            Numbers::Consecutive(range) => range.start,
            Numbers::WithGaps(_) => {
                rewrite(&|key| self.index(key));
                0
            }
        };
        (Names::Numbered(self.pattern, self.numbers), offset)
    }
}

/// The order in which the file brings its segments up, and what is odd in that.
#[derive(Default)]
struct Order {
    /// For each index of the table.
    segments: Vec<u32>,
    /// For each segment.
    keys: Vec<u32>,
    oddities: Oddities,
}

impl Order {
    fn new(table: &Table, collectors: &[Collector], defines_segments: bool) -> Order {
        let logs = collectors
            .iter()
            .flat_map(|c| c.chunks.iter().map(|log| (log, &c.links[log.links.clone()])));
        let mut logs: Vec<(&ChunkLog, &[RawLink])> = logs.collect();
        logs.sort_by_key(|(log, _)| log.chunk);
        let mut order = Order { segments: vec![NONE; table.len()], ..Order::default() };
        let case = |chunk, line, key| {
            let mut name = Vec::new();
            table.write_name(key, &mut name);
            (Place { chunk, line }, Some(Quoted::new(&name)))
        };
        for (log, _) in &logs {
            for (index, key) in log.segments.iter().cloned().flatten().enumerate() {
                if !order.add(table, key) {
                    let first = || case(log.chunk, log.segment_lines.line(index), key);
                    order.oddities.add_named(Oddity::DefinedTwice, first);
                }
            }
        }
        for (log, links) in logs {
            if order.keys.len() == table.len() {
                break;
            }
            for (index, key) in links.as_flattened().iter().map(|raw| raw >> 1).enumerate() {
                if order.add(table, key) && defines_segments {
                    let first = || case(log.chunk, log.link_lines.line(index / 2), key);
                    order.oddities.add_named(Oddity::UndefinedSegment, first);
                }
            }
        }
        order
    }

    /// Returns whether the key is new.
    fn add(&mut self, table: &Table, key: u32) -> bool {
        let segment = &mut self.segments[table.index(key) as usize];
        let is_new = *segment == NONE;
        if is_new {
            *segment = self.keys.len() as u32;
            self.keys.push(key);
        }
        is_new
    }
}
