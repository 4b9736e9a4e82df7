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
    /// Row by row from `offset` on, one more than the number of each walk. The rest is 0.
    pub walks: [u8; RUN],
    pub lowest_row: u32,
    pub offset: u8,
    pub count: u8,
    /// Whether the highest row is crossed first.
    pub is_backward: bool,
}

impl Run {
    /// In the path's order.
    #[inline(always)]
    pub fn for_each(&self, visit: impl FnMut(Call)) {
        let walks = self.walks[self.offset.into()..][..self.count.into()].iter().enumerate();
        let calls = walks.map(|(above, &walk)| Call {
            row: self.lowest_row + above as u32,
            walk: u32::from(walk) - 1,
        });
        if self.is_backward { calls.rev().for_each(visit) } else { calls.for_each(visit) }
    }

    /// Parts the lowest rows from the others. The two are in the path's order.
    pub fn split(&self, count: u8) -> [Run; 2] {
        let (mut low, offset) = (Run { count, ..*self }, self.offset + count);
        let lowest_row = self.lowest_row + u32::from(count);
        let mut high = Run { lowest_row, offset, count: self.count - count, ..*self };
        low.walks[offset.into()..].fill(0);
        high.walks[..offset.into()].fill(0);
        if self.is_backward { [high, low] } else { [low, high] }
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
        match self {
            Crossed::One(call) => visit(*call),
            Crossed::Run(run) => run.for_each(visit),
        }
    }
}

/// Is told every crossing once, on any thread, in whichever batches suit the format.
pub trait Calls: Sync {
    /// Some crossings by one path, which mostly follow one another.
    fn of_path(&self, path: u32, crossed: &[Crossed]);

    /// For a thread that tells of one site after another.
    fn by_site(&self) -> SiteListener<'_>;
}

pub type SiteListener<'a> = Box<dyn FnMut(SiteCalls) + 'a>;

/// Some crossings of one site.
pub struct SiteCalls<'a> {
    pub row: u32,
    /// The number of each walk, and which of `paths` take it.
    pub walks: &'a [(u32, Range<usize>)],
    pub paths: &'a [u32],
    /// If so, these crossings are by just the same paths as the last that this thread told of.
    pub is_same_company: bool,
}

impl SiteCalls<'_> {
    /// Each walk with the paths that take it.
    #[inline(always)]
    pub fn takers(&self) -> impl Iterator<Item = (u32, &[u32])> {
        self.walks.iter().map(|(walk, among)| (*walk, &self.paths[among.clone()]))
    }
}
