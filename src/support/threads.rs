//! Locks, and a way for threads to take turns.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const SPIN: Duration = Duration::from_millis(2);

/// A panic ends the run, so nothing is ever made of what a panicking thread left behind.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn unlocked<T>(mutex: Mutex<T>) -> T {
    mutex.into_inner().unwrap_or_else(PoisonError::into_inner)
}

/// State that tasks 0, 1, 2… each use once, in that order, whichever thread they run on.
///
/// A task waits for those before it, so tasks must start in order and call no parallel code.
#[derive(Default)]
pub struct Turns<T> {
    state: Mutex<(usize, T)>,
    passed: Condvar,
}

impl<T> Turns<T> {
    pub fn take<R>(&self, task: usize, work: impl FnOnce(&mut T) -> R) -> R {
        // The wait is mostly short. Threads that slept in turns would be put on one core.
        let start = Instant::now();
        while !self.state.try_lock().is_ok_and(|state| state.0 == task) && start.elapsed() < SPIN {
            std::thread::yield_now();
        }
        let waited = self.passed.wait_while(locked(&self.state), |(next, _)| *next != task);
        let (next, state) = &mut *waited.unwrap_or_else(PoisonError::into_inner);
        *next += 1;
        self.passed.notify_all();
        work(state)
    }

    /// How many turns were taken, and the state after them.
    pub fn finish(self) -> (usize, T) {
        unlocked(self.state)
    }
}

/// Like [`Turns`], but a task whose turn has not come leaves its item for the one before it to take along.
/// So a thread waits only if it is far ahead.
pub struct Relay<T, I> {
    state: Mutex<(usize, T, BTreeMap<usize, I>)>,
    passed: Condvar,
}

impl<T, I> Relay<T, I> {
    pub fn new(state: T) -> Self {
        Relay { state: Mutex::new((0, state, BTreeMap::new())), passed: Condvar::new() }
    }

    /// Does `work` on each item whose turn has now come, and returns those.
    pub fn hand_in(&self, task: usize, item: I, mut work: impl FnMut(&mut T, &mut I)) -> Vec<I> {
        let lead = 2 * rayon::current_num_threads();
        let waited = self.passed.wait_while(locked(&self.state), |(next, ..)| task > *next + lead);
        let (next, state, waiting) = &mut *waited.unwrap_or_else(PoisonError::into_inner);
        waiting.insert(task, item);
        self.passed.notify_all();
        let due = std::iter::from_fn(|| waiting.remove(next).inspect(|_| *next += 1));
        let mut due = Vec::from_iter(due);
        due.iter_mut().for_each(|item| work(state, item));
        due
    }
}
