//! The order of the segments.
//!
//! If every name fits the pattern, segments are in the order of their numbers. Otherwise they are in
//! the order of their `S` lines, and then of the links that name undefined ones.

use std::ops::Range;

use rayon::prelude::*;

use super::chunk::{ChunkLog, Collector, RawLink};
use super::numbering::{FIRST_TEXT_KEY, TextNames};
use crate::graph::{NameList, Names, Numbers, Pattern};
use crate::input::notice::NoticeKind;
use crate::input::text::{LinePlace, NoticeCounts};
use crate::support::{NONE, Quoted, SortedSet};

/// The numbers in use, and whether each is defined exactly once.
pub fn all_numbers<N: Sync>(collectors: &[Collector<N>]) -> (Numbers, bool) {
    let logs = collectors.iter().flat_map(|collector| &collector.chunks);
    let runs = logs.flat_map(|log| log.segments.iter().filter(|run| run.start < FIRST_TEXT_KEY));
    let mut runs: Vec<Range<u32>> = runs.cloned().collect();
    let definitions: usize = runs.iter().map(Range::len).sum();
    let defined = merge(&mut runs);

    let links = collectors.par_iter().flat_map(|collector| collector.links.par_chunks(1 << 14));
    let links = links.filter(|links| !is_within(links, &defined));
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

/// A test with no branches, which passes over nearly all links of nearly all files.
fn is_within(links: &[RawLink], numbers: &Numbers) -> bool {
    let Numbers::Consecutive(Range { start, end }) = *numbers else { return false };
    let keys = links.as_flattened().iter().map(|raw| raw >> 1);
    keys.fold(true, |all, key| all & (key.wrapping_sub(start) < end - start))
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
pub struct KeyIndex {
    pub pattern: Pattern,
    pub numbers: Numbers,
    pub texts: TextNames,
}

impl KeyIndex {
    pub fn len(&self) -> usize {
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

    /// Rewrites all keys so that each is its segment plus the offset that is returned.
    pub fn rename<N: Send>(self, order: &Order, collectors: &mut [Collector<N>]) -> (Names, u32) {
        let mut rewrite = |segment: &(dyn Fn(u32) -> u32 + Sync)| {
            let logs = collectors.par_iter_mut().flat_map(|collector| &mut collector.chunks);
            logs.for_each(|log| {
                let mut runs: Vec<Range<u32>> = Vec::new();
                for segment in log.segments.drain(..).flatten().map(segment) {
                    match runs.last_mut() {
                        Some(run) if run.end == segment => run.end += 1,
                        _ => runs.push(segment..segment + 1),
                    }
                }
                log.segments = runs;
            });
            let links = collectors.par_iter_mut().flat_map(|c| c.links.par_chunks_mut(1 << 14));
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

/// The order in which the file brings its segments up, and what there is to say of that.
#[derive(Default)]
pub struct Order {
    /// For each index of the table.
    segments: Vec<u32>,
    /// For each segment.
    keys: Vec<u32>,
    pub notice_counts: NoticeCounts,
}

impl Order {
    pub fn new<N>(table: &KeyIndex, collectors: &[Collector<N>], defines_segments: bool) -> Order {
        let logs = collectors
            .iter()
            .flat_map(|c| c.chunks.iter().map(|log| (log, &c.links[log.links.clone()])));
        let mut logs: Vec<(&ChunkLog<N>, &[RawLink])> = logs.collect();
        logs.sort_by_key(|(log, _)| log.chunk);
        let mut order = Order { segments: vec![NONE; table.len()], ..Order::default() };
        let case = |chunk, line, key| {
            let mut name = Vec::new();
            table.write_name(key, &mut name);
            (LinePlace { chunk, line }, Some(Quoted::new(&name)))
        };
        for (log, _) in &logs {
            for (index, key) in log.segments.iter().cloned().flatten().enumerate() {
                if !order.add(table, key) {
                    let first = || case(log.chunk, log.segment_lines.line(index), key);
                    order.notice_counts.add_named(NoticeKind::DefinedTwice, first);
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
                    order.notice_counts.add_named(NoticeKind::UndefinedSegment, first);
                }
            }
        }
        order
    }

    /// Returns whether the key is new.
    fn add(&mut self, table: &KeyIndex, key: u32) -> bool {
        let segment = &mut self.segments[table.index(key) as usize];
        let is_new = *segment == NONE;
        if is_new {
            *segment = self.keys.len() as u32;
            self.keys.push(key);
        }
        is_new
    }
}
