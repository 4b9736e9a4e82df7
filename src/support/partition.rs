//! The classes that pairs join small numbers into, by union-find on all threads.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use super::SortedSet;

const TASK: usize = 1 << 14;

/// Classes are numbered in the order of their smallest members.
pub struct Partition {
    classes: Vec<u32>,
    pub count: usize,
}

impl Partition {
    pub fn new(bound: usize, pairs: impl ParallelIterator<Item = [u32; 2]>) -> Self {
        let members = || (0..bound as u32).into_par_iter().with_min_len(TASK);
        let leaders = Leaders(members().map(AtomicU32::new).collect());
        pairs.for_each(|pair| leaders.join(pair));
        let roots = SortedSet::new(members().filter(|&at| leaders.of(at) == at).collect());
        let class = |member| roots.place(leaders.root(member)).expect("every root is listed");
        Partition { classes: members().map(class).collect(), count: roots.numbers().len() }
    }

    pub fn class(&self, member: usize) -> usize {
        self.classes[member] as usize
    }
}

/// A leader is never greater than its follower, and is only ever replaced by one of its own
/// leaders. So whatever a thread reads leads to the root.
struct Leaders(Vec<AtomicU32>);

impl Leaders {
    fn of(&self, member: u32) -> u32 {
        self.0[member as usize].load(Relaxed)
    }

    #[inline]
    fn root(&self, mut at: u32) -> u32 {
        loop {
            let leader = self.of(at);
            let above = self.of(leader);
            if above == leader {
                return leader;
            }
            self.0[at as usize].store(above, Relaxed);
            at = above;
        }
    }

    #[inline]
    fn join(&self, mut pair: [u32; 2]) {
        loop {
            pair = pair.map(|member| self.root(member));
            let (low, high) = (pair[0].min(pair[1]), pair[0].max(pair[1]));
            if low == high
                || self.0[high as usize].compare_exchange(high, low, Relaxed, Relaxed).is_ok()
            {
                return;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use petgraph::unionfind::UnionFind;

    use super::*;

    #[test]
    fn agrees_with_a_serial_union_find() {
        let mut random = fastrand::Rng::with_seed(1);
        for (bound, count) in [(0, 0), (9, 4), (60_000, 30_000), (60_000, 90_000)] {
            let pairs: Vec<_> = (0..count).map(|_| [(); 2].map(|()| random.u32(..bound))).collect();
            let partition = Partition::new(bound as usize, pairs.par_iter().copied());
            let mut twin = UnionFind::new(bound as usize);
            pairs.iter().for_each(|&[a, b]| _ = twin.union(a, b));
            let mut classes = hashbrown::HashMap::new();
            for member in 0..bound {
                let next = classes.len();
                let class = *classes.entry(twin.find_mut(member)).or_insert(next);
                assert_eq!(partition.class(member as usize), class);
            }
            assert_eq!(partition.count, classes.len());
        }
    }
}
