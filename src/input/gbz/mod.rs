//! GBZ, through the `gbz` crate. A GBZ holds only the segments and links that its paths visit.

mod layout;
mod paths;

use std::hash::BuildHasher;
use std::io::Read;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use gbz::{GBZ, Orientation};
use hashbrown::DefaultHashBuilder;
use rayon::prelude::*;
use simple_sds::serialize::Serialize;

use super::bytes::Body;
use super::error::{Failure, Problem};
use crate::graph::{
    Graph, Link, MAX_COUNT, NameList, Names, Numbers, Pattern, Segment, Side, Sign, sorted_links,
};
use crate::support::SortedSet;

const ORIENTATIONS: [Orientation; 2] = [Orientation::Forward, Orientation::Reverse];

/// A loaded GBZ. It cuts long segments into several *nodes*, and may keep the way back.
pub struct Gbz {
    gbz: GBZ,
    /// Each segment's first node and last node, less the smallest node.
    firsts: SortedSet,
    lasts: Option<SortedSet>,
}

/// How many calls of [`guarded`] are under way, on any thread.
static GUARDS: AtomicUsize = AtomicUsize::new(0);

/// The crate panics on data that is inconsistent in ways that only using it shows.
fn guarded<T>(work: impl FnOnce() -> Result<T, Problem>) -> Result<T, Problem> {
    GUARDS.fetch_add(1, Relaxed);
    let outcome = catch_unwind(AssertUnwindSafe(work));
    GUARDS.fetch_sub(1, Relaxed);
    outcome.unwrap_or_else(|_| Err(damaged("its parts do not agree")))
}

/// Whether a panic would now become an error, so that its own message is not wanted.
pub fn panics_are_caught() -> bool {
    GUARDS.load(Relaxed) > 0
}

fn damaged(why: impl ToString) -> Problem {
    Problem::DamagedGbz(why.to_string())
}

impl Gbz {
    pub fn load(body: Body) -> Result<Gbz, Failure> {
        let load = |file: &[u8]| {
            guarded(|| GBZ::load(&mut layout::check(file).map_err(damaged)?).map_err(damaged))
        };
        let gbz = match body {
            Body::Mapped(map) => load(&map)?,
            Body::Streamed(mut stream) => {
                let mut file = Vec::new();
                stream.read_to_end(&mut file)?;
                load(&file)?
            }
        };
        Ok(guarded(|| Gbz::new(gbz))?)
    }

    fn new(gbz: GBZ) -> Result<Gbz, Problem> {
        if gbz.max_node().saturating_sub(gbz.min_node()) >= u32::MAX as usize
            || gbz.nodes() > MAX_COUNT
        {
            return Err(Problem::TooMany("nodes"));
        }
        let set = |nodes: &mut dyn Iterator<Item = usize>| {
            let nodes: Vec<u32> = nodes.map(|node| (node - gbz.min_node()) as u32).collect();
            let is_ordered = nodes.is_sorted_by(|a, b| a < b);
            is_ordered.then(|| SortedSet::new(nodes)).ok_or_else(|| damaged("segments overlap"))
        };
        let (firsts, lasts) = match gbz.segment_iter() {
            None => (set(&mut gbz.node_iter())?, None),
            Some(segments) => {
                let nodes: Vec<_> = segments.map(|segment| segment.nodes).collect();
                let lasts = set(&mut nodes.iter().map(|nodes| nodes.end - 1))?;
                (set(&mut nodes.iter().map(|nodes| nodes.start))?, Some(lasts))
            }
        };
        Ok(Gbz { gbz, firsts, lasts })
    }

    fn ends(&self, sign: Sign) -> &SortedSet {
        self.lasts.as_ref().filter(|_| sign == Sign::Plus).unwrap_or(&self.firsts)
    }

    /// The node at one end of a segment.
    fn node_at(&self, side: Side) -> usize {
        self.gbz.min_node() + self.ends(side.sign()).numbers()[side.segment().index()] as usize
    }

    /// The side through which a step onto this node enters a segment, if it does.
    fn entry(&self, node: usize, orientation: Orientation) -> Option<Side> {
        let sign = if orientation == Orientation::Forward { Sign::Minus } else { Sign::Plus };
        let node = u32::try_from(node.checked_sub(self.gbz.min_node())?).ok()?;
        Some(Segment(self.ends(sign).place(node)?).side(sign))
    }

    pub fn graph(&self) -> Result<Graph, Problem> {
        guarded(|| {
            let names = self.names();
            let links = sorted_links(names.len(), self.links()?, |&link| link);
            if links.len() > MAX_COUNT {
                return Err(Problem::TooMany("links"));
            }
            Ok(Graph::new(names, links))
        })
    }

    fn names(&self) -> Names {
        let Some(segments) = self.gbz.segment_iter() else {
            let pattern = Pattern::from_number(self.gbz.min_node() as u64);
            return Names::Numbered(pattern, Numbers::WithGaps(self.firsts.clone()));
        };
        let mut list = NameList::default();
        segments.for_each(|segment| list.push_with(|out| out.extend_from_slice(segment.name)));
        Names::Listed(list)
    }

    /// Each link is stored at both its sides. The format has no checksum, but the two must agree.
    fn links(&self) -> Result<Vec<Vec<Link>>, Problem> {
        let hasher = DefaultHashBuilder::default();
        let sides = (0..2 * self.firsts.numbers().len() as u32).into_par_iter().map(Side);
        let batches =
            sides.try_fold(<(Vec<Link>, u64)>::default, |(mut links, mut parity), side| {
                let next =
                    self.gbz.successors(self.node_at(side), ORIENTATIONS[side.sign() as usize]);
                for (node, orientation) in next? {
                    let far = self.entry(node, orientation)?;
                    links.extend((side <= far).then(|| Link::new(side, far)));
                    parity ^= if side == far { 0 } else { hasher.hash_one(Link::new(side, far)) };
                }
                Some((links, parity))
            });
        let batches: Option<Vec<_>> = batches.collect();
        let agreeing =
            batches.filter(|all| all.iter().fold(0, |sum, (_, parity)| sum ^ parity) == 0);
        let batches = agreeing.ok_or_else(|| damaged("its links do not agree"))?;
        Ok(batches.into_iter().map(|(links, _)| links).collect())
    }
}
