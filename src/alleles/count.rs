//! Counts the different walks that the paths take through each site.
//!
//! A walk is known by a polynomial hash of its steps, modulo the prime 2^61 - 1. Two running sums
//! give the hash of any stretch of a path, in either direction, in constant time. Two different
//! walks of `n` steps have the same hash for at most `n` of the 2^61 possible bases.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use hashbrown::HashSet;

use super::crossings::{Follower, Gates};
use crate::graph::{Adjacency, Side};
use crate::input::{Heading, Notice, Oddity, ReadError, Revisit};

const PRIME: u64 = (1 << 61) - 1;
const BASE: u64 = 0x1234_5678_9abc_def1;
const INVERSE: u64 = power(BASE, PRIME - 2);
const SHARDS: usize = 256;

/// The count for each site, or no counts if there is no valid path.
pub fn count<'a>(
    gates: impl Fn() -> &'a Gates + Sync + Send,
    sites: usize,
    adjacency: &Adjacency,
    input: &mut Revisit,
) -> Result<(Vec<u32>, Vec<Notice>), ReadError> {
    let seen = Seen {
        first_two: bytemuck::zeroed_vec(sites),
        others: std::array::from_fn(|_| Mutex::default()),
    };
    let (states, mut notices) = input.walk(|state: &mut State, heading, steps| {
        state.has_paths = true;
        if !steps.windows(2).all(|pair| adjacency.has_link(pair[0], pair[1].opposite())) {
            state.astray.push(heading.clone());
        }
        state.follower.follow(
            gates(),
            steps,
            Sums::START,
            Sums::after,
            |row, [entry, exit], [from, to]| {
                seen.insert(
                    row,
                    if entry < exit { from.forward_to(to) } else { from.backward_from(to) },
                );
            },
        );
    })?;
    notices.extend(Notice::of_paths(
        Oddity::StepWithNoLink,
        states.iter().flat_map(|state| &state.astray),
    ));
    Ok((
        if states.iter().any(|state| state.has_paths) { seen.counts() } else { Vec::new() },
        notices,
    ))
}

#[derive(Default)]
struct State {
    follower: Follower<Sums>,
    has_paths: bool,
    astray: Vec<Heading>,
}

/// Most sites have two alleles, which are found with no lock and no hashing.
struct Seen {
    /// Hashes plus one.
    first_two: Vec<[AtomicU64; 2]>,
    others: [Mutex<HashSet<(u32, u64)>>; SHARDS],
}

impl Seen {
    fn insert(&self, row: u32, hash: u64) {
        let holds = |slot: &AtomicU64| match slot.load(Relaxed) {
            0 => slot
                .compare_exchange(0, hash + 1, Relaxed, Relaxed)
                .err()
                .is_none_or(|held| held == hash + 1),
            held => held == hash + 1,
        };
        if !self.first_two[row as usize].iter().any(holds) {
            // Neighbouring rows share a shard, so that a thread stays with one for a while.
            let shard = &self.others[(row as usize >> 10) % SHARDS];
            shard.lock().expect("no thread panics with the lock").insert((row, hash));
        }
    }

    fn counts(self) -> Vec<u32> {
        let filled = |slots: &[AtomicU64; 2]| {
            slots.iter().filter(|slot| slot.load(Relaxed) != 0).count() as u32
        };
        let mut counts: Vec<u32> = self.first_two.iter().map(filled).collect();
        for shard in self.others {
            let shard = shard.into_inner().expect("no thread panics with the lock");
            shard.into_iter().for_each(|(row, _)| counts[row as usize] += 1);
        }
        counts
    }
}

/// After `i` steps: the sums of step `k` times `BASE^k`, and of its reverse times `BASE^-(k+1)`.
#[derive(Clone, Copy, Default)]
struct Sums {
    forward: u64,
    backward: u64,
    /// `BASE^i` and `BASE^-i`.
    up: u64,
    down: u64,
}

impl Sums {
    const START: Sums = Sums { forward: 0, backward: 0, up: 1, down: 1 };

    #[inline(always)]
    fn after(self, step: Side) -> Sums {
        let (term, down) = (|side: Side| u64::from(side.0) + 1, times(self.down, INVERSE));
        Sums {
            forward: reduce(self.forward + times(term(step), self.up)),
            backward: reduce(self.backward + times(term(step.opposite()), down)),
            up: times(self.up, BASE),
            down,
        }
    }

    fn forward_to(self, end: Sums) -> u64 {
        times(reduce(end.forward + PRIME - self.forward), self.down)
    }

    fn backward_from(self, end: Sums) -> u64 {
        times(reduce(end.backward + PRIME - self.backward), end.up)
    }
}

/// For a number below twice the prime.
const fn reduce(number: u64) -> u64 {
    if number >= PRIME { number - PRIME } else { number }
}

const fn times(a: u64, b: u64) -> u64 {
    let product = a as u128 * b as u128;
    reduce((product as u64 & PRIME) + (product >> 61) as u64)
}

const fn power(mut base: u64, mut exponent: u64) -> u64 {
    let mut result = 1;
    while exponent > 0 {
        if exponent & 1 == 1 {
            result = times(result, base);
        }
        (base, exponent) = (times(base, base), exponent >> 1);
    }
    result
}
