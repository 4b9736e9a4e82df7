//! Locks, and a way for threads to take turns.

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
