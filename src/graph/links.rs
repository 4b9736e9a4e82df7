//! Puts links in order and drops repeats, in parallel and in linear time.
//!
//! Links are dealt into buckets by the high bits of their first side. A bucket fits in the cache,
//! where a counting sort finishes the job.

use rayon::prelude::*;

use super::{Link, Side};
use crate::support::{sort_by_key, split};

/// More buckets than this would be more streams of writes than the cache can follow.
const MAX_BUCKETS: usize = 2048;
const MIN_BUCKET_BITS: u32 = 13;
const BUCKETS_IN_TASK: usize = 32;

/// The distinct links among `batches`, in order. `to_link` reads an item as a link.
pub fn sorted_links<T: Sync>(
    segments: usize,
    batches: Vec<Vec<T>>,
    to_link: impl Fn(&T) -> Link + Sync,
) -> Vec<Link> {
    let sides = 2 * segments;
    let shift = (sides / MAX_BUCKETS).next_power_of_two().ilog2().max(MIN_BUCKET_BITS);
    let (mut words, sizes) = deal(&batches, (sides >> shift) + 1, shift, to_link);
    drop(batches);

    let buckets = split(&mut words, sizes.iter().copied());
    let distinct: Vec<usize> = buckets
        .into_par_iter()
        .with_max_len(BUCKETS_IN_TASK)
        .map_init(Sorter::default, |sorter, bucket| sorter.sort(bucket, shift))
        .collect();
    let (mut read, mut written) = (0, 0);
    for (size, distinct) in sizes.into_iter().zip(distinct) {
        if read != written {
            words.copy_within(read..read + distinct, written);
        }
        read += size;
        written += distinct;
    }
    words.truncate(written);
    words.shrink_to_fit();
    words.into_iter().map(Link).collect()
}

/// Returns all links, bucket after bucket, and the size of each bucket.
fn deal<T: Sync>(
    batches: &[Vec<T>],
    buckets: usize,
    shift: u32,
    to_link: impl Fn(&T) -> Link + Sync,
) -> (Vec<u64>, Vec<usize>) {
    let bucket_of = |link: Link| link.sides()[0].index() >> shift;
    let total: usize = batches.iter().map(Vec::len).sum();
    let share = (total / (4 * rayon::current_num_threads())).max(1 << 14);
    let shares: Vec<&[T]> = batches.iter().flat_map(|batch| batch.chunks(share)).collect();
    let counts: Vec<Vec<usize>> = shares
        .par_iter()
        .map(|share| {
            let mut counts = vec![0; buckets];
            share.iter().for_each(|item| counts[bucket_of(to_link(item))] += 1);
            counts
        })
        .collect();

    let mut words = vec![0; total];
    let mut places: Vec<Vec<_>> = shares.iter().map(|_| Vec::with_capacity(buckets)).collect();
    let sizes = (0..buckets).flat_map(|bucket| counts.iter().map(move |counts| counts[bucket]));
    for (i, place) in split(&mut words, sizes).into_iter().enumerate() {
        places[i % shares.len()].push(place.iter_mut());
    }
    shares.par_iter().zip(places).for_each(|(share, mut places)| {
        for link in share.iter().map(&to_link) {
            *places[bucket_of(link)].next().expect("the link was counted") = link.0;
        }
    });
    let sizes = (0..buckets).map(|bucket| counts.iter().map(|counts| counts[bucket]).sum());
    (words, sizes.collect())
}

#[derive(Default)]
struct Sorter {
    starts: Vec<u32>,
    sorted: Vec<u64>,
}

impl Sorter {
    /// Leaves the bucket's distinct links at its start, in order, and returns how many there are.
    fn sort(&mut self, bucket: &mut [u64], shift: u32) -> usize {
        if bucket.is_sorted_by(|a, b| a < b) {
            return bucket.len();
        }
        self.order_by_first_side(bucket, shift);
        let first_side = |word: &u64| -> Side { Link(*word).sides()[0] };
        if !self.sorted.is_sorted() {
            for run in self.sorted.chunk_by_mut(|a, b| first_side(a) == first_side(b)) {
                sort_by_key(run, |&word| word as u32);
            }
        }
        let (mut distinct, mut last) = (0, u64::MAX);
        for &word in &self.sorted {
            bucket[distinct] = word;
            distinct += usize::from(word != last);
            last = word;
        }
        distinct
    }

    fn order_by_first_side(&mut self, bucket: &[u64], shift: u32) {
        let key = |word: u64| (word >> 32) as usize & ((1 << shift) - 1);
        self.starts.clear();
        self.starts.resize(1 << shift, 0);
        bucket.iter().for_each(|&word| self.starts[key(word)] += 1);
        let mut total = 0;
        for start in &mut self.starts {
            total += std::mem::replace(start, total);
        }
        self.sorted.resize(bucket.len(), 0);
        for &word in bucket {
            let next = &mut self.starts[key(word)];
            self.sorted[*next as usize] = word;
            *next += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_sorting_and_dropping_repeats() {
        let mut random = fastrand::Rng::with_seed(1);
        for (segments, count) in [(1, 0), (3, 50), (40, 3000), (20_000, 60_000)] {
            let mut side = || Side(random.u32(..2 * segments));
            let mut expected: Vec<Link> = (0..count).map(|_| Link::new(side(), side())).collect();
            let batches = expected.chunks(17_000).map(<[Link]>::to_vec).collect();
            expected.sort();
            expected.dedup();
            assert_eq!(sorted_links(segments as usize, batches, |&link| link), expected);
        }
    }
}
