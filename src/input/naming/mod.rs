//! Segments and links by name, as the threads find them in a text, to a [`Graph`].
//!
//! While the text is read, each name gets a *key*. Once it is all read, keys become segments.

mod chunk;
mod line_log;
mod numbering;
mod order;

use std::ops::Range;

pub use self::chunk::{Batch, Collector, NamedSide};
use self::chunk::{ChunkLog, RawLink};
pub use self::numbering::Numbering;
use self::order::{KeyIndex, Order, all_numbers};
use super::error::Problem;
use super::format::Loaded;
use super::notice::{Notice, NoticeKind};
use super::text::{LineNumbers, NoticeCounts};
use crate::graph::{Graph, Link, MAX_COUNT, Names, Segment, Side, Sign, sorted_links};
use crate::support::Context;

/// All that the threads have collected, with the names settled.
pub struct Named<N> {
    names: Names,
    collectors: Vec<Collector<N>>,
    /// By how much each key is above its segment.
    offset: u32,
    notices: Vec<Notice>,
}

/// One chunk's records.
pub struct Chunk<'a, N> {
    log: &'a ChunkLog<N>,
    links: &'a [RawLink],
    offset: u32,
}

impl<N: Send + Sync> Named<N> {
    /// `defines_segments` is whether the format has lines that do so.
    pub fn new(
        numbering: Numbering,
        mut collectors: Vec<Collector<N>>,
        lines: &LineNumbers,
        defines_segments: bool,
        context: Context,
    ) -> Result<Self, Problem> {
        context.stage("sort links");
        let (pattern, texts) = numbering.finish();
        let (numbers, is_regular) = all_numbers(&collectors);
        let index = KeyIndex { pattern, numbers, texts };
        if index.len() > MAX_COUNT {
            return Err(Problem::TooMany("segments"));
        }
        let order = match is_regular && index.texts.len() == 0 {
            true => Order::default(),
            false => Order::new(&index, &collectors, defines_segments),
        };
        let (names, offset) = index.rename(&order, &mut collectors);
        let notice_counts = collectors.iter_mut().map(|all| std::mem::take(&mut all.notice_counts));
        let notices = NoticeCounts::notices(notice_counts.chain([order.notice_counts]), lines);
        Ok(Named { names, collectors, offset, notices })
    }

    pub fn segment_count(&self) -> usize {
        self.names.len()
    }

    /// Whether some segment is defined twice.
    pub fn has_repeats(&self) -> bool {
        self.notices.iter().any(|notice| notice.kind == NoticeKind::DefinedTwice)
    }

    /// In the order of the file.
    pub fn chunks(&self) -> Vec<Chunk<'_, N>> {
        chunks(&self.collectors, self.offset)
    }

    /// With `directed`, each link is an arc between oriented segments.
    pub fn into_graph(self, directed: bool) -> Result<Loaded, Problem> {
        let Named { mut names, collectors, offset, notices } = self;
        let in_order: fn(&Vec<Collector<N>>) -> Vec<&[RawLink]> =
            |all| chunks(all, 0).into_iter().map(|chunk| chunk.links).collect();
        let side = |raw: u32| Side(raw - 2 * offset);
        let links = if directed {
            if names.len() > MAX_COUNT / 2 {
                return Err(Problem::TooMany("oriented segments"));
            }
            names = Names::Oriented(Box::new(names));
            sorted_links(names.len(), collectors, in_order, |&[from, to]: &RawLink| {
                let (tail, head) = (Segment(side(from).0), Segment(side(to).opposite().0));
                Link::new(tail.side(Sign::Plus), head.side(Sign::Minus))
            })
        } else {
            sorted_links(names.len(), collectors, in_order, |&[from, to]| {
                Link::new(side(from), side(to))
            })
        };
        if links.len() > MAX_COUNT {
            return Err(Problem::TooMany("links"));
        }
        Ok(Loaded {
            graph: Graph::new(names, links),
            notices,
            is_directed: directed,
            details: None,
        })
    }
}

fn chunks<N>(collectors: &[Collector<N>], offset: u32) -> Vec<Chunk<'_, N>> {
    let chunks = collectors.iter().flat_map(|all| {
        all.chunks.iter().map(move |log| Chunk {
            log,
            links: &all.links[log.links.clone()],
            offset,
        })
    });
    let mut chunks = Vec::from_iter(chunks);
    chunks.sort_by_key(|chunk| chunk.log.chunk);
    chunks
}

impl<'a, N> Chunk<'a, N> {
    pub fn notes(&self) -> &'a N {
        &self.log.notes
    }

    /// The segment of each line that defines one.
    pub fn segments(&self) -> impl Iterator<Item = Segment> + Clone + use<'a, N> {
        let offset = self.offset;
        self.log.segments.iter().cloned().flatten().map(move |key| Segment(key - offset))
    }

    /// Whether the chunks' lines define each of so many segments once, in order.
    pub fn define_in_order(chunks: &[Self], segments: usize) -> bool {
        let reached = chunks.iter().try_fold(0, |next, Chunk { log, offset, .. }| {
            let goes_on = |next, keys: &Range<u32>| {
                (keys.start - offset == next).then_some(keys.end - offset)
            };
            log.segments.iter().try_fold(next, goes_on)
        });
        reached == Some(segments as u32)
    }

    pub fn link_count(&self) -> usize {
        self.links.len()
    }

    /// The side that a link is written to leave, and the side that it enters.
    pub fn link(&self, index: usize) -> [Side; 2] {
        self.links[index].map(|raw| Side(raw - 2 * self.offset))
    }
}
