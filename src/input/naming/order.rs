//! The order of the segments.
//!
//! If every name fits the pattern, segments are in the order of their numbers. Otherwise they are in
//! the order of their `S` lines, and then of the links that name undefined ones.

use std::ops::Range;

use rayon::prelude::*;

use super::chunk::{Chunk, RawLink, keys_of, replace_keys};
use super::numbering::{FIRST_TEXT_KEY, KeyIndex};
use crate::graph::{NameList, Names, Numbers};
use crate::input::notice::{Notice, NoticeKind};
use crate::support::{NONE, Quoted, SortedSet};

const LINKS_IN_TASK: usize = 1 << 14;

/// The numbers in use, and whether each is defined exactly once.
pub fn all_numbers<N>(chunks: &[Chunk<N>], links: &[Vec<RawLink>]) -> (Numbers, bool) {
    let runs = chunks.iter().flat_map(|chunk| &chunk.segments);
    let runs = runs.filter(|run| run.start < FIRST_TEXT_KEY);
    let mut runs: Vec<Range<u32>> = runs.cloned().collect();
    let definitions: usize = runs.iter().map(Range::len).sum();
    let defined = merge(&mut runs);

    let links = links.par_iter().flat_map(|list| list.par_chunks(LINKS_IN_TASK));
    let keys = links.filter(|links| !is_within(links, &defined)).flat_map_iter(keys_of);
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
    keys_of(links).fold(true, |all, key| all & (key.wrapping_sub(start) < end - start))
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

/// The order in which the file brings its segments up.
#[derive(Default)]
pub struct FileOrder {
    /// For each key's index.
    segments: Vec<u32>,
    /// For each segment.
    keys: Vec<u32>,
}

impl FileOrder {
    /// Also tells of the segments that are never defined, and of those that are defined twice.
    pub fn new<N>(
        index: &KeyIndex,
        chunks: &[Chunk<N>],
        links: &[Vec<RawLink>],
    ) -> (FileOrder, Vec<Notice>) {
        let mut order = FileOrder { segments: vec![NONE; index.len()], keys: Vec::new() };
        let first_case = |kind, chunk: &Chunk<N>, line, key| {
            let mut name = Vec::new();
            index.write_name(key, &mut name);
            Notice {
                kind,
                count: 0,
                line: Some(chunk.lines_before + line),
                name: Some(Quoted(name)),
            }
        };
        let (mut undefined, mut repeated) = (None, None);
        for chunk in chunks {
            for (at, key) in chunk.keys().enumerate().filter(|&(_, key)| !order.add(index, key)) {
                let first = || {
                    first_case(NoticeKind::DefinedTwice, chunk, chunk.segment_lines.line(at), key)
                };
                repeated.get_or_insert_with(first).count += 1;
            }
        }
        for chunk in chunks {
            if order.keys.len() == index.len() {
                break;
            }
            let keys = keys_of(chunk.links(links)).enumerate();
            for (at, key) in keys.filter(|&(_, key)| order.add(index, key)) {
                let line = || chunk.link_lines.line(at / 2);
                let first = || first_case(NoticeKind::UndefinedSegment, chunk, line(), key);
                undefined.get_or_insert_with(first).count += 1;
            }
        }
        (order, undefined.into_iter().chain(repeated).collect())
    }

    /// Returns whether the key is new.
    fn add(&mut self, index: &KeyIndex, key: u32) -> bool {
        let segment = &mut self.segments[index.index(key) as usize];
        let is_new = *segment == NONE;
        if is_new {
            *segment = self.keys.len() as u32;
            self.keys.push(key);
        }
        is_new
    }

    /// Rewrites all keys so that each is its segment plus the offset that is returned. The order may be
    /// empty if every name fits the pattern.
    pub fn apply<N: Send>(
        self,
        index: KeyIndex,
        chunks: &mut [Chunk<N>],
        links: &mut [Vec<RawLink>],
    ) -> (Names, u32) {
        if index.text_count > 0 {
            rewrite(chunks, links, &|key| self.segments[index.index(key) as usize]);
            let mut list = NameList::default();
            self.keys.iter().for_each(|&key| list.push_with(|out| index.write_name(key, out)));
            return (Names::Listed(list), 0);
        }
        let offset = match &index.numbers {
            Numbers::Consecutive(range) => range.start,
            Numbers::WithGaps(_) => {
                rewrite(chunks, links, &|key| index.index(key));
                0
            }
        };
        (Names::Numbered(index.pattern, index.numbers), offset)
    }
}

fn rewrite<N: Send>(
    chunks: &mut [Chunk<N>],
    links: &mut [Vec<RawLink>],
    segment: &(impl Fn(u32) -> u32 + Sync),
) {
    chunks.par_iter_mut().for_each(|chunk| {
        let mut runs: Vec<Range<u32>> = Vec::new();
        for segment in chunk.keys().map(segment) {
            match runs.last_mut() {
                Some(run) if run.end == segment => run.end += 1,
                _ => runs.push(segment..segment + 1),
            }
        }
        chunk.segments = runs;
    });
    let links = links.par_iter_mut().flat_map(|list| list.par_chunks_mut(LINKS_IN_TASK));
    links.for_each(|links| replace_keys(links, segment));
}
