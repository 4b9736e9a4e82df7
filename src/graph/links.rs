//! Puts links in order and drops repeats, in parallel and in linear time.
//!
//! Links are put into buckets by the high bits of their first side. A bucket fits in the cache,
//! where a counting sort finishes the job.

use std::ops::Range;

use rayon::prelude::*;

use super::Link;
use crate::support::{concatenated, offsets, sort_by_key, split};

/// More buckets than this would be more streams of writes than the cache can follow.
const MAX_BUCKETS: usize = 2048;
const MIN_BUCKET_BITS: u32 = 13;
const BUCKETS_IN_TASK: usize = 32;
const LINKS_IN_CHUNK: usize = 1 << 14;
const RUN: usize = 64;
const MAX_MISPLACED: usize = 256;

/// The distinct links among the `parts` of `items`, in order. `to_link` reads an item as a link. It is
/// quickest if the parts are in the order of the file.
pub fn sorted_links<I, T: Sync>(
    segments: usize,
    items: I,
    parts: impl FnOnce(&I) -> Vec<&[T]>,
    to_link: impl Fn(&T) -> Link + Sync,
) -> Vec<Link> {
    let sides = 2 * segments;
    let shift = (sides / MAX_BUCKETS).next_power_of_two().ilog2().max(MIN_BUCKET_BITS);
    let bucket_of = |link: Link| link.sides()[0].0 >> shift;
    let (mut links, sizes) = into_buckets(&parts(&items), to_link, (sides >> shift) + 1, bucket_of);
    drop(items);

    let buckets = split(&mut links, sizes.iter().copied());
    let distinct: Vec<usize> = buckets
        .into_par_iter()
        .with_max_len(BUCKETS_IN_TASK)
        .map_init(Sorter::default, |sorter, bucket| sorter.sort(bucket, shift))
        .collect();
    if distinct == sizes {
        return links;
    }
    let kept = offsets(&sizes).into_iter().zip(distinct).map(|(at, count)| &links[at..][..count]);
    concatenated(&Vec::from_iter(kept), Link(0))
}

/// The links whose first segment is in a range. Those before it and those after must stand apart.
pub fn starting_in(links: &[Link], segments: Range<usize>) -> &[Link] {
    let before = |segment| links.partition_point(|link| link.segments()[0].index() < segment);
    &links[before(segments.start)..before(segments.end)]
}

/// Returns all links, bucket after bucket but otherwise in order, and the size of each bucket.
pub fn into_buckets<T: Sync>(
    parts: &[impl AsRef<[T]>],
    to_link: impl Fn(&T) -> Link + Sync,
    buckets: usize,
    bucket_of: impl Fn(Link) -> u32 + Sync,
) -> (Vec<Link>, Vec<usize>) {
    let bucket_of = |item: &T| bucket_of(to_link(item));
    let chunks = Vec::from_iter(parts.iter().flat_map(|part| part.as_ref().chunks(LINKS_IN_CHUNK)));
    let shares =
        Vec::from_iter(chunks.chunks(chunks.len() / (8 * rayon::current_num_threads()) + 1));
    let counts: Vec<Vec<usize>> = shares
        .par_iter()
        .map(|share| {
            let mut counts = vec![0; buckets];
            for_each_run(share, bucket_of, |bucket, run| counts[bucket] += run.len());
            counts
        })
        .collect();

    let mut words = vec![0; counts.iter().flatten().sum()];
    let mut places: Vec<Vec<_>> = shares.iter().map(|_| Vec::with_capacity(buckets)).collect();
    let sizes = (0..buckets).flat_map(|bucket| counts.iter().map(move |counts| counts[bucket]));
    for (i, place) in split(&mut words, sizes).into_iter().enumerate() {
        places[i % shares.len()].push(place);
    }
    shares.par_iter().zip(places).with_max_len(1).for_each(|(share, mut places)| {
        for_each_run(share, bucket_of, |bucket, run| {
            let words = places[bucket].split_off_mut(..run.len()).expect("the links were counted");
            words.iter_mut().zip(run).for_each(|(word, item)| *word = to_link(item).0);
        });
    });
    let sizes = (0..buckets).map(|bucket| counts.iter().map(|counts| counts[bucket]).sum());
    (words.into_iter().map(Link).collect(), sizes.collect())
}

/// Visits items with their bucket: many at once where they share it, as they do in most files.
#[inline(always)]
fn for_each_run<T>(
    chunks: &[&[T]],
    bucket_of: impl Fn(&T) -> u32,
    mut visit: impl FnMut(usize, &[T]),
) {
    for run in chunks.iter().flat_map(|items| items.chunks(RUN)) {
        let first = bucket_of(&run[0]);
        let differences = || run.iter().fold(0, |bits, item| bits | bucket_of(item) ^ first);
        if bucket_of(&run[run.len() - 1]) == first && differences() == 0 {
            visit(first as usize, run);
        } else {
            run.chunks_exact(1).for_each(|one| visit(bucket_of(&one[0]) as usize, one));
        }
    }
}

#[derive(Default)]
struct Sorter {
    starts: Vec<u32>,
    sorted: Vec<Link>,
    misplaced: Vec<Link>,
}

impl Sorter {
    /// Leaves the bucket's distinct links at its start, in order, and returns how many there are.
    fn sort(&mut self, bucket: &mut [Link], shift: u32) -> usize {
        let ascending = bucket.chunk_by(|a, b| a < b).next().unwrap_or_default();
        let Some(least) = bucket[ascending.len()..].iter().min() else { return bucket.len() };
        let settled = ascending.partition_point(|link| link < least);
        settled + self.sort_all(&mut bucket[settled..], shift)
    }

    fn sort_all(&mut self, bucket: &mut [Link], shift: u32) -> usize {
        if self.take_out_misplaced(bucket) {
            return self.merge_misplaced(bucket);
        }
        self.order_by_first_side(bucket, shift);
        if !self.sorted.is_sorted() {
            for run in self.sorted.chunk_by_mut(|a, b| a.sides()[0] == b.sides()[0]) {
                sort_by_key(run, |link| link.sides()[1].0);
            }
        }
        let (mut distinct, mut last) = (0, Link(u64::MAX));
        for &link in &self.sorted {
            bucket[distinct] = link;
            distinct += usize::from(link != last);
            last = link;
        }
        distinct
    }

    /// Most files have few links out of place. Of two that are in the wrong order, one is; both are
    /// taken out. Returns whether they were few.
    fn take_out_misplaced(&mut self, bucket: &[Link]) -> bool {
        self.sorted.clear();
        self.misplaced.clear();
        for mut run in bucket.chunk_by(|a, b| a < b) {
            while let [link, rest @ ..] = run
                && let Some(last) = self.sorted.pop_if(|last| *last >= *link)
            {
                self.misplaced.extend([last, *link]);
                run = rest;
                if self.misplaced.len() > MAX_MISPLACED {
                    return false;
                }
            }
            self.sorted.extend_from_slice(run);
        }
        true
    }

    fn merge_misplaced(&mut self, bucket: &mut [Link]) -> usize {
        self.misplaced.sort_unstable();
        self.misplaced.dedup();
        let (mut rest, mut count) = (&self.sorted[..], 0);
        let mut put = |links: &[Link]| {
            bucket[count..][..links.len()].copy_from_slice(links);
            count += links.len();
        };
        for link in &self.misplaced {
            if let Err(place) = rest.binary_search(link) {
                put(&rest[..place]);
                put(&[*link]);
                rest = &rest[place..];
            }
        }
        put(rest);
        count
    }

    fn order_by_first_side(&mut self, bucket: &[Link], shift: u32) {
        let key = |link: Link| link.sides()[0].index() & ((1 << shift) - 1);
        self.starts.clear();
        self.starts.resize(1 << shift, 0);
        bucket.iter().for_each(|&link| self.starts[key(link)] += 1);
        let mut total = 0;
        for start in &mut self.starts {
            total += std::mem::replace(start, total);
        }
        self.sorted.resize(bucket.len(), Link(0));
        for &link in bucket {
            let next = &mut self.starts[key(link)];
            self.sorted[*next as usize] = link;
            *next += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Side;

    #[test]
    fn agrees_with_sorting_and_dropping_repeats() {
        let mut random = fastrand::Rng::with_seed(1);
        let sizes = [(1, 0), (3, 50), (40, 200), (40, 3000), (20_000, 60_000)];
        for ((segments, count), is_sorted) in
            sizes.into_iter().flat_map(|size| [(size, false), (size, true)])
        {
            let mut side = || Side(random.u32(..2 * segments));
            let mut expected: Vec<Link> = (0..count).map(|_| Link::new(side(), side())).collect();
            if is_sorted {
                // But for a few that are misplaced.
                expected.sort();
                (0..count / 500)
                    .for_each(|_| expected.swap(random.usize(..count), random.usize(..count)));
            }
            let sorted = sorted_links(
                segments as usize,
                &expected,
                |all| all.chunks(17_000).collect(),
                |&link| link,
            );
            expected.sort();
            expected.dedup();
            assert_eq!(sorted, expected);
        }
    }
}
