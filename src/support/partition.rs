//! The classes that pairs join small numbers into, by union-find on all threads.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use super::SortedSet;

const TASK: usize = 1 << 14;
const BATCH: usize = 256;
const STEPS_TOGETHER: usize = 3;

/// Classes are numbered in the order of their smallest members.
pub struct Partition {
    /// Empty if there is only one.
    classes: Vec<u32>,
    pub count: usize,
}

impl Partition {
    pub fn new(bound: usize, pairs: impl ParallelIterator<Item = [u32; 2]> + Clone) -> Self {
        // Following any one smaller partner needs no search and no lock. Where numbers are in the
        // order of a graph, that does nearly all of the work.
        let mut leaders = Leaders(bytemuck::zeroed_vec(bound));
        pairs.clone().filter(|[a, b]| a != b).for_each(|[a, b]| leaders.set(a.max(b), a.min(b)));
        let mut roots = leaders.shorten();
        if roots.len() > 1 {
            let gather = |mut batch: Vec<_>, pair| {
                if batch.len() == BATCH {
                    leaders.join_all(&mut batch);
                }
                batch.push(pair);
                batch
            };
            pairs.fold(Vec::new, gather).for_each(|mut batch| leaders.join_all(&mut batch));
            roots = roots.into_par_iter().filter(|&root| leaders.of(root) == root).collect();
        }
        let (count, roots) = (roots.len(), SortedSet::new(roots));
        let members = (0..if count > 1 { bound as u32 } else { 0 }).into_par_iter();
        let class = |member| roots.place(leaders.root(member)).expect("every root is listed");
        Partition { classes: members.with_min_len(TASK).map(class).collect(), count }
    }

    /// All numbers in one class.
    pub fn whole() -> Self {
        Partition { classes: Vec::new(), count: 1 }
    }

    pub fn class(&self, member: usize) -> usize {
        if self.count > 1 { self.classes[member] as usize } else { 0 }
    }
}

/// How far before each number its leader is. A leader is only ever replaced by one of its own leaders,
/// so whatever a thread reads leads to the root.
struct Leaders(Vec<AtomicU32>);

impl Leaders {
    fn of(&self, member: u32) -> u32 {
        member - self.0[member as usize].load(Relaxed)
    }

    fn set(&self, member: u32, leader: u32) {
        self.0[member as usize].store(member - leader, Relaxed);
    }

    /// Makes each leader a root or one of an earlier task. Returns the roots.
    fn shorten(&mut self) -> Vec<u32> {
        let tasks = self.0.par_chunks_mut(TASK).enumerate();
        let roots = tasks.flat_map_iter(|(task, distances)| {
            let mut roots = Vec::new();
            for index in 0..distances.len() {
                let distance = *distances[index].get_mut();
                roots.extend((distance == 0).then_some((task * TASK + index) as u32));
                if let Some(leader) = index.checked_sub(distance as usize) {
                    *distances[index].get_mut() = distance + *distances[leader].get_mut();
                }
            }
            roots
        });
        roots.collect()
    }

    #[inline]
    fn root(&self, mut at: u32) -> u32 {
        loop {
            let leader = self.of(at);
            let above = self.of(leader);
            if above == leader {
                return leader;
            }
            self.set(at, above);
            at = above;
        }
    }

    /// Empties the batch. Its pairs take their first steps together, so that their waits for memory
    /// overlap, and most meet on the way.
    fn join_all(&self, batch: &mut Vec<[u32; 2]>) {
        for _ in 0..STEPS_TOGETHER {
            batch.iter_mut().flatten().for_each(|member| *member = self.of(*member));
            let mut apart = 0;
            for index in 0..batch.len() {
                let [a, b] = batch[index];
                batch[apart] = [a, b];
                apart += usize::from(a != b);
            }
            batch.truncate(apart);
        }
        batch.drain(..).for_each(|pair| self.join(pair));
    }

    #[inline]
    fn join(&self, mut pair: [u32; 2]) {
        while self.of(pair[0]) != self.of(pair[1]) {
            pair = pair.map(|member| self.root(member));
            let (low, high) = (pair[0].min(pair[1]), pair[0].max(pair[1]));
            if self.0[high as usize].compare_exchange(0, high - low, Relaxed, Relaxed).is_ok() {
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
        for (bound, count) in [(0, 0), (1, 1), (9, 4), (9, 99), (60_000, 30_000), (60_000, 90_000)]
        {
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
