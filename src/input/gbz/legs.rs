//! Shares one sweep among threads, in *legs*.
//!
//! To find where a leg starts, the paths are moved there and nothing else is done, which is a small part
//! of the work. A leg ends where all paths leave a site of the top chain together. So the next one needs
//! to know nothing of them but where they are.

use super::sweep::{Sweep, Visitor};
use crate::graph::Side;
use crate::input::error::Failure;
use crate::paths::SiteEnds;

/// About this part of a sweep's work is to move the paths.
const MOVING: f64 = 0.2;

pub struct Leg<'a, S> {
    pub sweep: Sweep<'a, S>,
    ends: &'a SiteEnds,
    /// The work after which it ends at the first chance.
    limit: u64,
    is_done: bool,
}

/// Cuts a sweep of about so much `work` into at most `count` legs. Each is shorter than the last by the
/// time that it starts later.
pub fn split<'a, S: Copy + Default + PartialEq>(
    sweep: Sweep<'a, ()>,
    ends: &'a SiteEnds,
    (work, count): (u64, usize),
) -> impl Iterator<Item = Result<Leg<'a, S>, Failure>> {
    let share_of_first = |legs: usize| 1.0 - (1.0 - MOVING).powf(legs as f64);
    let limit = move |leg: usize| match leg + 1 < count {
        true => (work as f64 * share_of_first(leg + 1) / share_of_first(count)) as u64,
        false => u64::MAX,
    };
    let mut scout = Some(Leg { sweep, ends, limit: 0, is_done: false });
    (0..count).map_while(move |leg| {
        let mut at = scout.take()?;
        while leg > 0 && at.sweep.has_paths() && !at.is_at_end() {
            if let Err(failure) = at.sweep.advance(&mut Scout) {
                return Some(Err(failure));
            }
        }
        // The leg before has taken the first step too, which then leaves no site that is known to be entered.
        let limit = limit(leg).max(at.sweep.work() + 1);
        let next = Leg { sweep: at.sweep.with_states(), ends, limit, is_done: false };
        scout = Some(Leg { limit, ..at });
        Some(Ok(next))
    })
}

impl<S: Copy + Default + PartialEq> Leg<'_, S> {
    #[inline(always)]
    fn is_at_end(&self) -> bool {
        let leaves_top = |step: Side| {
            self.ends.at(step.opposite()).is_some_and(|site| self.ends.depth(site.row) == 0)
        };
        self.sweep.work() >= self.limit && self.sweep.only_step().is_some_and(leaves_top)
    }

    /// Goes on until the visitor wants a pause. Returns whether there may be more to do.
    pub fn run(&mut self, visitor: &mut impl Visitor<State = S>) -> Result<bool, Failure> {
        while !self.is_done && self.sweep.has_paths() {
            self.is_done = self.is_at_end();
            if !self.sweep.advance(visitor)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

struct Scout;

impl Visitor for Scout {
    type State = ();

    fn step(&mut self, _: Side, (): &mut (), _: &[u32]) {}

    fn settle(&mut self, _: &[u32]) -> bool {
        true
    }
}
