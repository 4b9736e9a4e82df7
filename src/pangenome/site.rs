//! One site, as the library shows it.

use std::fmt;
use std::ops::Range;

use super::Sites;
use crate::graph::Side;
use crate::output::sites::write_id;
use crate::sites::{self, SiteKind};
use crate::support::NONE;

impl Sites<'_> {
    /// Every site, each followed by those inside it. A chain's sites stand in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Site<'_>> {
        (0..self.table.sites.len() as u32).map(|row| self.site(row))
    }

    pub(crate) fn site(&self, row: u32) -> Site<'_> {
        Site { all: self, row }
    }
}

impl<'a> IntoIterator for &'a Sites<'_> {
    type Item = Site<'a>;
    type IntoIter = Box<dyn ExactSizeIterator<Item = Site<'a>> + Send + 'a>;

    fn into_iter(self) -> Self::IntoIter {
        Box::new(self.iter())
    }
}

impl fmt::Debug for Sites<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Sites").field("count", &self.iter().len()).finish_non_exhaustive()
    }
}

/// A snarl of the site tree: a row of `bubblefinder sites`.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    all: &'a Sites<'a>,
    row: u32,
}

/// Where a site's inside lies on the reference.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place<'a> {
    /// The path's name, without any offsets.
    pub path: &'a [u8],
    /// Counted from 0, as BED does. It is empty where the reference has no bases inside.
    pub range: Range<u64>,
}

impl<'a> Site<'a> {
    fn fields(&self) -> &'a sites::Site {
        &self.all.table.sites[self.row as usize]
    }

    /// Its place in [`Sites::iter`].
    pub fn index(&self) -> usize {
        self.row as usize
    }

    /// Its ends as a walk, such as `>1>4`. Bytes that are not UTF-8 are replaced.
    pub fn id(&self) -> String {
        let mut id = Vec::new();
        write_id(self.ends(), self.all.pangenome.graph.names(), &mut id);
        String::from_utf8_lossy(&id).into()
    }

    /// The entry and the exit, each facing inward, in the direction of the reference.
    pub fn ends(&self) -> [Side; 2] {
        self.fields().ends
    }

    /// The site directly around it.
    pub fn parent(&self) -> Option<Site<'a>> {
        Some(Site { row: self.fields().parent, ..*self }).filter(|parent| parent.row != NONE)
    }

    /// How many sites lie around it.
    pub fn depth(&self) -> usize {
        self.fields().depth as usize
    }

    /// A number that sites share if they follow one another.
    pub fn chain(&self) -> usize {
        self.fields().chain as usize
    }

    /// Whether it has a dead end or a cycle inside.
    pub fn kind(&self) -> SiteKind {
        self.fields().kind
    }

    /// How many segments lie inside, at any depth, without the two ends.
    pub fn segment_count(&self) -> usize {
        self.fields().segments as usize
    }

    /// The bases of those segments, if all their lengths are known.
    pub fn bases(&self) -> Option<u64> {
        self.fields().bases.known()
    }

    /// Where the reference first crosses it, if it does and the place is known.
    pub fn place(&self) -> Option<Place<'a>> {
        let crossing = self.all.table.first_crossing(self.row)?;
        let path = &self.all.pangenome.reference.subpaths[crossing.subpath as usize].name;
        Some(Place { path, range: crossing.start.known()?..crossing.end.known()? })
    }
}

impl fmt::Debug for Site<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Site({})", self.id())
    }
}
