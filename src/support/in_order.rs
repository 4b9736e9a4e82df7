//! Tasks that run side by side, and whose results are taken in order.
//!
//! No thread waits for another. The one that finishes the task that is due takes its result, and any that
//! wait behind it. Each result that is taken starts one more task, which bounds the memory.

use std::collections::BTreeMap;
use std::io;
use std::sync::Mutex;

use rayon::ScopeFifo;

use super::threads::{locked, unlocked};

/// So many tasks may be under way or wait to be taken.
const LEAD_FOR_THREAD: usize = 4;

/// Has each task `make` its result in the room of an earlier one, and shows them to `take` in order, up to
/// the first failure. `spare` keeps the rooms for a later call. `tasks` and `take` may call parallel code.
pub fn in_order<I: Send, T: Default + Send>(
    tasks: impl Iterator<Item = I> + Send,
    spare: &mut Vec<T>,
    make: impl Fn(I, &mut T) -> io::Result<()> + Sync,
    mut take: impl FnMut(&T) -> io::Result<()> + Send,
) -> io::Result<()> {
    let mut tasks = tasks.enumerate().fuse();
    let first = Vec::from_iter(tasks.by_ref().take(LEAD_FOR_THREAD * rayon::current_num_threads()));
    let state = Mutex::new(JobState { due: 0, waiting: BTreeMap::new(), spare, outcome: Ok(()) });
    let mut take = |result: &T| take(result).map(|()| tasks.next());
    let job = Job { make: &make, take: Mutex::new(&mut take), state };
    rayon::scope_fifo(|scope| first.into_iter().for_each(|task| job.start(task, scope)));
    unlocked(job.state).outcome
}

/// Takes a result, and gives the next task with its number.
type Take<'a, I, T> = &'a mut (dyn FnMut(&T) -> io::Result<Option<(usize, I)>> + Send);

struct Job<'a, I, T> {
    make: &'a (dyn Fn(I, &mut T) -> io::Result<()> + Sync),
    take: Mutex<Take<'a, I, T>>,
    state: Mutex<JobState<'a, T>>,
}

struct JobState<'a, T> {
    /// It moves on only once a result is taken, so one thread at most finds that it has one to take.
    due: usize,
    waiting: BTreeMap<usize, io::Result<T>>,
    /// The last is the likeliest to be still in the cache.
    spare: &'a mut Vec<T>,
    outcome: io::Result<()>,
}

impl<I: Send, T: Default + Send> Job<'_, I, T> {
    fn start<'s>(&'s self, task: (usize, I), scope: &ScopeFifo<'s>) {
        scope.spawn_fifo(move |scope| self.run(task, scope));
    }

    fn run<'s>(&'s self, (number, task): (usize, I), scope: &ScopeFifo<'s>) {
        let mut room = locked(&self.state).spare.pop().unwrap_or_default();
        let made = (self.make)(task, &mut room).map(|()| room);
        let mut state = locked(&self.state);
        state.waiting.insert(number, made);
        while let due = state.due
            && let Some(made) = state.waiting.remove(&due)
        {
            drop(state);
            let taken = made.and_then(|room| locked(&self.take)(&room).map(|next| (room, next)));
            state = locked(&self.state);
            let (room, next) = match taken {
                Ok(taken) => taken,
                Err(error) => return state.outcome = Err(error),
            };
            state.spare.push(room);
            state.due += 1;
            next.into_iter().for_each(|task| self.start(task, scope));
        }
    }
}

#[cfg(test)]
mod tests {
    use rayon::prelude::*;

    use super::*;

    /// The taker's own parallel work lets it steal tasks while it has a result in hand.
    #[test]
    fn results_come_in_order_up_to_the_first_failure() {
        for (threads, [unmade, untaken]) in
            [(1, [500, 500]), (5, [500, 500]), (5, [70, 71]), (5, [71, 70])]
        {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let (mut taken, mut spare) = (Vec::new(), Vec::new());
            let refuse = |task, bad| match task < bad {
                true => Ok(()),
                false => Err(io::Error::other(format!("{task}"))),
            };
            let make = |task, room: &mut usize| refuse(task, unmade).map(|()| *room = task);
            let take = |&task: &usize| {
                refuse(task, untaken).map(|()| taken.push((0..task).into_par_iter().count()))
            };
            let tasks = (0..300).map(|task| (0..task).into_par_iter().count());
            let outcome = pool.install(|| in_order(tasks, &mut spare, make, take));
            let failure = Some(unmade.min(untaken)).filter(|&task| task < 300);
            assert_eq!(outcome.err().map(|error| error.to_string().parse().unwrap()), failure);
            assert_eq!(taken, Vec::from_iter(0..failure.unwrap_or(300)));
            assert!(spare.len() <= LEAD_FOR_THREAD * threads);
        }
    }
}
