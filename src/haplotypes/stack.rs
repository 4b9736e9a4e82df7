//! The stack of the sites that a path is in. It finds every crossing, of the reference as of any path.

use std::ops::Range;

use crate::graph::Side;
use crate::sites::{SiteEnd, SiteEnds};

/// Each open site has a *mark*, which is whatever its caller wants to know again when the site is crossed.
/// For each step, call [`leave`](SiteStack::leave) and then [`enter`](SiteStack::enter).
pub struct SiteStack<'a, M> {
    ends: &'a SiteEnds,
    /// Each lies in those before it, even where a path jumps. So crossings nest as their sites do.
    open: Vec<OpenSite<M>>,
}

struct OpenSite<M> {
    entry: Side,
    /// The rows of the sites in it.
    inside: Range<u32>,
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
        let open = self.close_beside(exit.row)?;
        (open.entry == exit.other).then_some((exit, open.mark))
    }

    /// Goes into the site that lies ahead of a step, if one does.
    #[inline(always)]
    pub fn enter(&mut self, step: Side, mark: M) {
        if let Some(SiteEnd { row, shape, .. }) = self.make_room(step) {
            let inside = row + 1..row + 1 + shape.descendants();
            self.open.push(OpenSite { entry: step, inside, mark });
        }
    }

    /// If a site lies ahead of a step, closes those that are not around it, and returns it.
    #[inline(always)]
    pub fn make_room(&mut self, step: Side) -> Option<SiteEnd> {
        self.ends.at(step).inspect(|site| _ = self.close_beside(site.row))
    }

    /// Closes the sites that are not around this one, and returns the outermost of them.
    #[inline(always)]
    fn close_beside(&mut self, row: u32) -> Option<OpenSite<M>> {
        std::iter::from_fn(|| self.open.pop_if(|open| !open.inside.contains(&row))).last()
    }

    /// The mark of the outermost open site.
    pub fn outermost(&self) -> Option<&M> {
        self.open.first().map(|open| &open.mark)
    }

    pub fn is_empty(&self) -> bool {
        self.open.is_empty()
    }
}
