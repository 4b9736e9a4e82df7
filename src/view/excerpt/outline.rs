//! An excerpt as the subject of a picture.

use hashbrown::{HashMap, HashSet};
use itertools::Itertools;

use super::Excerpt;
use crate::graph::{Segment, Side};
use crate::view::GraphWithSites;
use crate::view::picture::{Outline, Scope};

/// The sites that an excerpt has all of.
#[derive(Default)]
struct WholeSites {
    rows: HashSet<u32>,
    /// For each segment inside one, the innermost.
    around: HashMap<Segment, u32>,
}

impl Excerpt<'_> {
    /// The sites that were named are open, and so are those around them.
    pub fn outline(&self, source: GraphWithSites) -> Outline {
        let whole = self.whole_sites(source);
        let (mut anchors, mut open) = (Vec::new(), HashSet::new());
        for step in self.landmarks(source) {
            let innermost = whole.around.get(&step.segment()).copied();
            anchors.extend(innermost.is_none().then_some(step));
            let parent =
                |&row: &u32| Some(source.site(row).parent).filter(|up| whole.rows.contains(up));
            // Around a site that is open, all is done.
            let around =
                std::iter::successors(innermost, parent).take_while(|&row| open.insert(row));
            let outermost = around.filter(|row| parent(row).is_none());
            anchors.extend(outermost.flat_map(|row| as_steps(source.site(row).ends)));
        }
        open.extend(self.subject.snarls.iter().filter_map(|&ends| source.row_of(ends)));
        let scope = Scope {
            anchors: &anchors.into_iter().unique_by(|anchor| anchor.segment()).collect_vec(),
            open: &open.into_iter().sorted_unstable().collect_vec(),
            segments: self.segments.len() as u32,
            has_link: &|a, b| self.has_link(a, b),
            is_whole: &|row| whole.rows.contains(&row),
        };
        Outline::new(source, &scope)
    }

    /// The ends of each unbroken stretch of the region, and of each snarl.
    fn landmarks(&self, source: GraphWithSites) -> impl Iterator<Item = Side> {
        let stretches = self.subject.along.chunk_by(|&from, &to| self.leads(from, to));
        let snarls = self.subject.snarls.iter();
        let snarls =
            snarls.map(move |&ends| source.row_of(ends).map_or(ends, |row| source.site(row).ends));
        stretches
            .flat_map(|steps| [steps[0], steps[steps.len() - 1]])
            .chain(snarls.flat_map(as_steps))
    }

    fn whole_sites(&self, source: GraphWithSites) -> WholeSites {
        let sides = self.segments.iter().flat_map(|segment| segment.sides());
        let rows = sides.filter_map(|side| source.site_at(side));
        let mut whole = WholeSites::default();
        // Both ends name a site, and children come after their parent.
        for row in rows.duplicates().sorted_unstable().rev() {
            if let Some(inside) = self.own_segments(source, row, &whole.rows) {
                whole.rows.insert(row);
                whole.around.extend(inside.into_iter().map(|segment| (segment, row)));
            }
        }
        whole
    }

    /// What lies in a site and in no child, if the excerpt has all its links and all its children.
    fn own_segments(
        &self,
        source: GraphWithSites,
        row: u32,
        whole: &HashSet<u32>,
    ) -> Option<HashSet<Segment>> {
        let ends = source.site(row).ends;
        let (mut inside, mut waiting) = (HashSet::new(), ends.to_vec());
        while let Some(side) = waiting.pop() {
            let reached = match source.site_at(side).filter(|&child| child != row) {
                Some(child) => whole.contains(&child).then_some(&source.site(child).ends[..])?,
                None => Some(source.linked(side))
                    .filter(|linked| linked.iter().all(|&far| self.has_link(side, far)))?,
            };
            let new =
                reached.iter().filter(|far| !ends.contains(far) && inside.insert(far.segment()));
            waiting.extend(new.flat_map(|far| far.segment().sides()));
        }
        Some(inside)
    }
}

fn as_steps([entry, exit]: [Side; 2]) -> [Side; 2] {
    [entry, exit.opposite()]
}
