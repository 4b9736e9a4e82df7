//! Follows all paths through the sites, a window of text at a time.
//!
//! A thread follows the whole steps that lie in its window, whichever paths they are of. Then the
//! stretches of a path that spans several are joined in order, with the steps that a
//! window's edge has cut in two. So three long paths use the threads as well as a thousand short ones.
//! The windows of a plain file come in the order of [`convoys`].

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Mutex;

use super::stretch::{Part, Stretch};
use super::{PathPlace, convoys};
use crate::haplotypes::{Calls, Follower, Walks};
use crate::input::bytes::{Body, Content, Wanted, Window};
use crate::input::error::Failure;
use crate::input::format::{Faults, Reading, Route};
use crate::support::{locked, unlocked};

/// A thread keeps the memory of so many stretches.
const MOST_SPARE: usize = 4;

pub fn follow(
    places: &[PathPlace],
    reading: Reading,
    route: Route,
    walks: &Walks,
    calls: Option<&dyn Calls>,
) -> Result<Faults, Failure> {
    let spans: Vec<_> = route.paths.iter().map(|&path| places[path as usize].span()).collect();
    let stretch =
        || Stretch::new(Follower::new(walks, route.adjacency), reading.graph.index(), calls);
    let job = Job {
        places,
        paths: route.paths,
        spans: &spans,
        under_way: spans.iter().map(|_| Mutex::default()).collect(),
        faults: Mutex::default(),
        stretch: &stretch,
    };
    let first_step = |index: usize| places[route.paths[index] as usize].first;
    let convoy_size = convoys::size(reading.graph.segment_count(), walks.ends.largest_site);
    reading.read(|Content { body, .. }| {
        let windows = matches!(body, Body::Plain(_)).then(|| {
            convoys::windows(&spans, first_step, convoy_size, reading.context.chunk_bytes)
        });
        let wanted = windows.as_deref().map_or(Wanted::Spans(&spans), Wanted::Windows);
        let work = |spare: &mut _, window: Window| {
            job.read(&window, spare);
            true
        };
        Ok(body.for_each_window(wanted, reading.context, Vec::new, work)?.len())
    })?;
    Ok(unlocked(job.faults))
}

struct Job<'a, 's> {
    places: &'a [PathPlace],
    paths: &'a [u32],
    /// For each of the paths, from its first step to the end of its line.
    spans: &'a [Range<u64>],
    /// For each of the paths, while some of its parts are followed and not all.
    under_way: Vec<Mutex<Option<Box<UnderWay<'s>>>>>,
    faults: Mutex<Faults>,
    stretch: &'a (dyn Fn() -> Stretch<'s> + Sync),
}

struct UnderWay<'s> {
    joined: Stretch<'s>,
    /// Where in the file that ends.
    reached: u64,
    /// Parts whose turn has not come, by where they start and with where they end.
    waiting: BTreeMap<u64, (u64, Part<'s>)>,
}

impl<'s> Job<'_, 's> {
    fn read(&self, window: &Window, spare: &mut Vec<Stretch<'s>>) {
        let end = window.start + window.bytes.len() as u64;
        let first = self.spans.partition_point(|span| span.end <= window.start);
        for index in first..self.spans.partition_point(|span| span.start < end) {
            let whole = &self.spans[index];
            let span = whole.start.max(window.start)..whole.end.min(end);
            let [from, to] = [span.start, span.end].map(|at| (at - window.start) as usize);
            let text = &window.bytes[from..to];
            let mut stretch = self.start(index, spare.pop());
            if span == *whole {
                stretch.follow(text);
                stretch.finish(&self.faults);
                spare.push(stretch);
            } else {
                self.hand_in(index, span, Part::follow(text, stretch), spare);
            }
        }
        spare.truncate(MOST_SPARE);
    }

    fn start(&self, index: usize, spare: Option<Stretch<'s>>) -> Stretch<'s> {
        let (mut stretch, path) = (spare.unwrap_or_else(self.stretch), self.paths[index]);
        stretch.start(path, self.places[path as usize].notation);
        stretch
    }

    /// A part whose turn has not come is left for the thread of the one before it, so nobody waits.
    fn hand_in(
        &self,
        index: usize,
        span: Range<u64>,
        part: Part<'s>,
        spare: &mut Vec<Stretch<'s>>,
    ) {
        let (whole, before) = (&self.spans[index], spare.len());
        let mut under_way = locked(&self.under_way[index]);
        let UnderWay { joined, reached, waiting } = &mut **under_way.get_or_insert_with(|| {
            let (joined, waiting) = (self.start(index, None), BTreeMap::new());
            Box::new(UnderWay { joined, reached: whole.start, waiting })
        });
        waiting.insert(span.start, (span.end, part));
        while let Some((end, part)) = waiting.remove(reached) {
            spare.push(joined.join(part));
            *reached = end;
        }
        if *reached == whole.end {
            joined.finish(&self.faults);
            *under_way = None;
        }
        drop(under_way);
        spare[before..].iter_mut().for_each(Stretch::report);
    }
}
