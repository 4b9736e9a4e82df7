//! Segments and links by name, as the threads find them in a text, to a [`Graph`].
//!
//! While the text is read, each name gets a *key*. Once it is all read, keys become segments.

mod chunk;
mod numbering;
mod order;

use std::mem::take;
use std::ops::Range;
use std::sync::Mutex;

pub use self::chunk::{Chunk, Collector, NamedSide};
use self::chunk::{RawLink, ThreadLists};
use self::numbering::NameNumbering;
use self::order::{FileOrder, all_numbers};
use super::bytes::Body;
use super::error::{Failure, Problem};
use super::format::Loaded;
use super::notice::{Notice, NoticeKind};
use super::text::{Lines, NeedOf, Scanned, scan};
use crate::graph::{Graph, Link, MAX_COUNT, Names, Pattern, Segment, Side, Sign, sorted_links};
use crate::support::{Context, locked, unlocked};

/// All that the threads have collected, with the names settled.
pub struct Named<N> {
    pub names: Names,
    /// In the order of the file.
    pub chunks: Vec<Chunk<N>>,
    /// Each thread's.
    links: Vec<Vec<RawLink>>,
    /// By how much each key is above its segment.
    offset: u32,
    pub notices: Vec<Notice>,
    /// The number of the last line, if it has no line end.
    pub unended_line: Option<u64>,
}

impl<N: Default + Send> Named<N> {
    /// Scans a text in which most names fit the pattern. `read` adds the records of one chunk.
    pub fn read(
        body: Body,
        need: NeedOf,
        pattern: Pattern,
        context: Context,
        read: impl Fn(&mut Lines, &mut Collector<N>) -> Result<(), Failure> + Sync,
    ) -> Result<Self, Failure> {
        let keys = NameNumbering::new(pattern);
        let threads = 0..rayon::current_num_threads();
        let lists: Vec<Mutex<ThreadLists>> = threads.map(|_| Mutex::default()).collect();
        let Scanned { chunks, unended_line } = scan(body, need, context, |lines, thread| {
            // The lists are moved out, so that no two threads write to one line of the cache.
            let mut collector = Collector::new(&keys, thread, take(&mut locked(&lists[thread])));
            read(lines, &mut collector)?;
            let (chunk, own) = collector.finish()?;
            *locked(&lists[thread]) = own;
            Ok(chunk)
        })?;
        let mut links = Vec::from_iter(lists.into_iter().map(|own| unlocked(own).links));
        let mut chunks = Vec::from_iter(
            chunks.into_iter().map(|(lines_before, chunk)| Chunk { lines_before, ..chunk }),
        );

        context.stage("sort links");
        let (numbers, is_regular) = all_numbers(&chunks, &links);
        let index = keys.finish(numbers);
        if index.len() > MAX_COUNT {
            return Err(Problem::TooMany("segments").into());
        }
        let (order, notices) = match is_regular && index.text_count == 0 {
            true => Default::default(),
            false => FileOrder::new(&index, &chunks, &links),
        };
        let (names, offset) = order.apply(index, &mut chunks, &mut links);
        Ok(Named { names, chunks, links, offset, notices, unended_line })
    }

    /// Whether some segment is defined twice.
    pub fn has_repeats(&self) -> bool {
        self.notices.iter().any(|notice| notice.kind == NoticeKind::DefinedTwice)
    }

    /// Whether the lines define each segment once, in order.
    pub fn defines_in_order(&self) -> bool {
        let goes_on = |next, keys: &Range<u32>| (keys.start == next).then_some(keys.end);
        let mut runs = self.chunks.iter().flat_map(|chunk| &chunk.segments);
        runs.try_fold(self.offset, goes_on) == Some(self.offset + self.names.len() as u32)
    }

    /// The segment of each of a chunk's lines that defines one.
    pub fn segments(&self, chunk: &Chunk<N>) -> impl Iterator<Item = Segment> + Clone {
        let offset = self.offset;
        chunk.keys().map(move |key| Segment(key - offset))
    }

    /// The segment of each line that defines one, with what the chunks' notes list for those lines.
    pub fn segments_with<'a, I: Iterator + Clone>(
        &'a self,
        listed: impl Fn(&'a N) -> I + Clone,
    ) -> impl Iterator<Item = (Segment, I::Item)> + Clone {
        self.chunks.iter().flat_map(move |chunk| self.segments(chunk).zip(listed(&chunk.notes)))
    }

    /// As written, with any repeats.
    pub fn link_count(&self) -> usize {
        self.links.iter().map(Vec::len).sum()
    }

    /// The side that one of a chunk's links is written to leave, and the side that it enters.
    pub fn link(&self, chunk: &Chunk<N>, index: usize) -> [Side; 2] {
        chunk.links(&self.links)[index].map(|raw| Side(raw - 2 * self.offset))
    }

    /// With `directed`, each link is an arc between oriented segments.
    pub fn into_graph(self, directed: bool) -> Result<Loaded, Problem> {
        let Named { mut names, chunks, links, offset, notices, .. } = self;
        let side = |raw: u32| Side(raw - 2 * offset);
        let links = if directed {
            if names.len() > MAX_COUNT / 2 {
                return Err(Problem::TooMany("oriented segments"));
            }
            names = Names::Oriented(Box::new(names));
            sorted_links(names.len(), (chunks, links), in_file_order, |&[from, to]| {
                let (tail, head) = (Segment(side(from).0), Segment(side(to).opposite().0));
                Link::new(tail.side(Sign::Plus), head.side(Sign::Minus))
            })
        } else {
            let link = |&[from, to]: &RawLink| Link::new(side(from), side(to));
            sorted_links(names.len(), (chunks, links), in_file_order, link)
        };
        if links.len() > MAX_COUNT {
            return Err(Problem::TooMany("links"));
        }
        let graph = Graph::new(names, links);
        Ok(Loaded { graph, notices, is_directed: directed, details: None })
    }
}

fn in_file_order<N>((chunks, links): &(Vec<Chunk<N>>, Vec<Vec<RawLink>>)) -> Vec<&[RawLink]> {
    chunks.iter().map(|chunk| chunk.links(links)).collect()
}
