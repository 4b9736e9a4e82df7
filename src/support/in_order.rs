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
/// the first failure. `spare` keeps the rooms for a later call. `take` may call parallel code.
pub fn in_order<T: Default + Send>(
    tasks: usize,
    spare: &mut Vec<T>,
    make: impl Fn(usize, &mut T) -> io::Result<()> + Sync,
    mut take: impl FnMut(&T) -> io::Result<()> + Send,
) -> io::Result<()> {
    let lead = LEAD_FOR_THREAD * rayon::current_num_threads();
    let state = Mutex::new(State { due: 0, waiting: BTreeMap::new(), spare, outcome: Ok(()) });
    let job = Job { tasks, lead, make: &make, take: Mutex::new(&mut take), state };
    rayon::scope_fifo(|scope| (0..lead).for_each(|task| job.start(task, scope)));
    unlocked(job.state).outcome
}

type Take<'a, T> = &'a mut (dyn FnMut(&T) -> io::Result<()> + Send);

struct Job<'a, T> {
    tasks: usize,
    lead: usize,
    make: &'a (dyn Fn(usize, &mut T) -> io::Result<()> + Sync),
    take: Mutex<Take<'a, T>>,
    state: Mutex<State<'a, T>>,
}

struct State<'a, T> {
    /// It moves on only once a result is taken, so one thread at most finds that it has one to take.
    due: usize,
    waiting: BTreeMap<usize, io::Result<T>>,
    /// The last is the likeliest to be still in the cache.
    spare: &'a mut Vec<T>,
    outcome: io::Result<()>,
}

impl<T: Default + Send> Job<'_, T> {
    fn start<'s>(&'s self, task: usize, scope: &ScopeFifo<'s>) {
        if task < self.tasks {
            scope.spawn_fifo(move |scope| self.run(task, scope));
        }
    }

    fn run<'s>(&'s self, task: usize, scope: &ScopeFifo<'s>) {
        let mut room = locked(&self.state).spare.pop().unwrap_or_default();
        let made = (self.make)(task, &mut room).map(|()| room);
        let mut state = locked(&self.state);
        state.waiting.insert(task, made);
        while let due = state.due
            && let Some(made) = state.waiting.remove(&due)
        {
            drop(state);
            let taken = made.and_then(|room| locked(&self.take)(&room).map(|()| room));
            state = locked(&self.state);
            match taken {
                Ok(room) => state.spare.push(room),
                Err(error) => return state.outcome = Err(error),
            }
            state.due += 1;
            self.start(due + self.lead, scope);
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
            let outcome = pool.install(|| in_order(300, &mut spare, make, take));
            let failure = Some(unmade.min(untaken)).filter(|&task| task < 300);
            assert_eq!(outcome.err().map(|error| error.to_string().parse().unwrap()), failure);
            assert_eq!(taken, Vec::from_iter(0..failure.unwrap_or(300)));
            assert!(spare.len() <= LEAD_FOR_THREAD * threads);
        }
    }
}
