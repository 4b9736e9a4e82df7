//! The stack of the sites that a path is in. It finds every crossing, of the reference as of any path.

use crate::graph::Side;
use crate::sites::{SiteEnd, SiteEnds};

/// Each open site has a *mark*, which is whatever its caller wants to know again when the site is crossed.
/// For each step, call [`leave`](SiteStack::leave) and then [`enter`](SiteStack::enter).
pub struct SiteStack<'a, M> {
    ends: &'a SiteEnds,
    /// The outermost first. A path is in one site of each depth at most.
    open: Vec<OpenSite<M>>,
}

struct OpenSite<M> {
    entry: Side,
    depth: u32,
    mark: M,
}

impl<'a, M> SiteStack<'a, M> {
    pub fn new(ends: &'a SiteEnds) -> Self {
        SiteStack { ends, open: Vec::new() }
    }

    /// Comes out of the site that lies behind a step, if one does. If the path went in at its other end,
    /// that is a crossing: returns the site as seen from the exit, and its mark.
    #[inline(always)]
    pub fn leave(&mut self, step: Side) -> Option<(SiteEnd, M)> {
        let exit = self.ends.at(step.opposite())?;
        let open = self.close_from(exit.depth)?;
        (open.entry == exit.other).then_some((exit, open.mark))
    }

    /// Goes into the site that lies ahead of a step, if one does.
    #[inline(always)]
    pub fn enter(&mut self, step: Side, mark: M) {
        if let Some(depth) = self.make_room(step) {
            self.open.push(OpenSite { entry: step, depth, mark });
        }
    }

    /// If a site lies ahead of a step, closes those that cannot be around it, and returns its depth.
    #[inline(always)]
    pub fn make_room(&mut self, step: Side) -> Option<u32> {
        let depth = self.ends.at(step)?.depth;
        self.close_from(depth);
        Some(depth)
    }

    /// Closes the sites of this depth and more, and returns the outermost of them.
    #[inline(always)]
    fn close_from(&mut self, depth: u32) -> Option<OpenSite<M>> {
        std::iter::from_fn(|| self.open.pop_if(|open| open.depth >= depth)).last()
    }

    /// The mark of the outermost open site.
    pub fn outermost(&self) -> Option<&M> {
        self.open.first().map(|open| &open.mark)
    }

    pub fn is_empty(&self) -> bool {
        self.open.is_empty()
    }
}
