//! How crossings are told to whoever keeps them.

use std::ops::Range;

/// One crossing: the site's row, and the number of the walk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Call {
    pub row: u32,
    pub walk: u32,
}

/// The most crossings in a [`Run`].
pub const RUN: usize = 32;

/// Crossings of sites whose rows follow one another.
#[derive(Clone, Copy)]
pub struct Run {
    /// Row by row, one more than the number of each walk. The rest is 0.
    pub walks: [u8; RUN],
    pub lowest_row: u32,
    pub count: u8,
    /// Whether the highest row is crossed first. Then the walks are at the end of their array.
    pub is_backward: bool,
}

impl Run {
    /// Where the lowest row is among the walks.
    #[inline(always)]
    pub fn offset(&self) -> usize {
        if self.is_backward { RUN - usize::from(self.count) } else { 0 }
    }
}

/// What a path crosses next.
#[derive(Clone, Copy)]
pub enum Crossed {
    One(Call),
    Run(Run),
}

impl Crossed {
    /// In the path's order.
    #[inline(always)]
    pub fn for_each(&self, mut visit: impl FnMut(Call)) {
        let run = match self {
            Crossed::One(call) => return visit(*call),
            Crossed::Run(run) => run,
        };
        let walks = run.walks[run.offset()..][..run.count.into()].iter().enumerate();
        let calls = walks.map(|(above, &walk)| Call {
            row: run.lowest_row + above as u32,
            walk: u32::from(walk) - 1,
        });
        if run.is_backward { calls.rev().for_each(visit) } else { calls.for_each(visit) }
    }
}

/// Is told every crossing once, on any thread, in whichever batches suit the format.
pub trait Calls: Sync {
    /// Some crossings by one path, which mostly follow one another.
    fn of_path(&self, path: u32, crossed: &[Crossed]);

    /// Some crossings of one site. `walks` has the number of each, and which of `paths` take it.
    fn of_site(&self, row: u32, walks: &[(u32, Range<usize>)], paths: &[u32]);
}
