//! Some snarls or a region, cut out of their graph with all that the file says of them.

mod outline;
mod pair;
mod path_names;

use fixedbitset::FixedBitSet;
use hashbrown::HashMap;
use itertools::Itertools;

pub use self::pair::Words;
use self::pair::sides_between;
pub use self::path_names::PathNames;
use crate::graph::paths::{PathIndex, Reference, Region, Selection, Subpath};
use crate::graph::{Graph, Lengths, Link, Segment, Side};
use crate::sites::{Site, Topology};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    End,
    Inside,
    Context,
}

/// What an excerpt is to hold.
#[derive(Default)]
pub struct Subject {
    /// The snarls that are named.
    pub snarls: Vec<[Side; 2]>,
    pub region: Option<Region>,
    /// The reference's steps in the region, and the outermost sites between them.
    pub along: Vec<Side>,
    pub between: Vec<[Side; 2]>,
}

impl Subject {
    /// Its one snarl, if it is no more than that.
    pub fn only_snarl(&self) -> Option<[Side; 2]> {
        self.snarls.iter().copied().exactly_one().ok().filter(|_| self.region.is_none())
    }
}

/// What an excerpt is cut from.
#[derive(Clone, Copy)]
pub struct WholeGraph<'a> {
    pub graph: &'a Graph,
    pub lengths: &'a Lengths,
    pub path_index: &'a PathIndex,
    pub selection: &'a Selection,
    pub reference: &'a Reference,
}

pub struct Excerpt<'a> {
    pub whole: WholeGraph<'a>,
    pub subject: Subject,
    /// Sorted, as are the links.
    pub segments: Vec<Segment>,
    pub links: Vec<Link>,
    /// What it has of the reference.
    pub reference: Vec<Subpath>,
    roles: HashMap<Segment, Role>,
    members: FixedBitSet,
}

impl<'a> Excerpt<'a> {
    /// Takes in what lies within `context` links outside, and all links among its segments. Only a
    /// single snarl with no context goes without those from the outer sides of its ends.
    pub fn new(whole: WholeGraph<'a>, topology: &Topology, subject: Subject, context: u32) -> Self {
        let adjacency = topology.adjacency();
        let mut roles: HashMap<_, _> =
            subject.along.iter().map(|step| (step.segment(), Role::Inside)).collect();
        let mut seen = FixedBitSet::with_capacity(2 * adjacency.segment_count());
        for &ends in subject.snarls.iter().chain(&subject.between) {
            let sides = sides_between(adjacency, ends, &mut seen);
            let inside = sides.into_iter().filter(|side| !ends.contains(side));
            roles.extend(inside.map(|side| (side.segment(), Role::Inside)));
        }
        for end in subject.snarls.iter().flatten() {
            roles.entry(end.segment()).or_insert(Role::End);
        }
        let mut rim: Vec<Segment> = roles.keys().copied().collect();
        for _ in 0..context {
            let sides = rim.iter().flat_map(|segment| segment.sides());
            let reached = sides.flat_map(|side| adjacency.linked(side)).map(|far| far.segment());
            rim = reached
                .filter(|&segment| roles.try_insert(segment, Role::Context).is_ok())
                .collect();
            if rim.is_empty() {
                break;
            }
        }

        let segments = roles.keys().copied().sorted_unstable().collect_vec();
        let mut members = FixedBitSet::with_capacity(adjacency.segment_count());
        segments.iter().for_each(|segment| members.insert(segment.index()));
        let outer =
            subject.only_snarl().filter(|_| context == 0).map(|ends| ends.map(Side::opposite));
        let sides = segments.iter().flat_map(|segment| segment.sides());
        let sides = sides.filter(|side| outer.is_none_or(|outer| !outer.contains(side)));
        let links =
            sides.flat_map(|side| adjacency.linked(side).iter().map(move |&far| [side, far]));
        let within =
            links.filter(|[side, far]| side <= far && members.contains(far.segment().index()));
        let links = within.map(|[side, far]| Link::new(side, far)).sorted_unstable().collect();
        let excerpt =
            Excerpt { whole, subject, segments, links, reference: Vec::new(), roles, members };
        Excerpt { reference: excerpt.cut_reference(whole.reference), ..excerpt }
    }

    pub fn contains(&self, segment: Segment) -> bool {
        self.members.contains(segment.index())
    }

    pub fn role(&self, segment: Segment) -> Role {
        self.roles[&segment]
    }

    fn has_link(&self, a: Side, b: Side) -> bool {
        self.links.binary_search(&Link::new(a, b)).is_ok()
    }

    pub fn leads(&self, from: Side, to: Side) -> bool {
        self.has_link(from, to.opposite())
    }

    /// The stretches of a path's `parts` that run along the excerpt's links. One that only touches a
    /// segment on its way past is none. If the path `wraps` along a link of the excerpt, it stays one circle.
    pub fn cut(&self, parts: &[Subpath], wraps: bool) -> Vec<Subpath> {
        let is_member = |step: Side| self.contains(step.segment());
        let leads = |from, to| self.leads(from, to);
        let stretches =
            parts.iter().flat_map(|part| part.stretches(self.whole.lengths, is_member, leads));
        let mut subpaths: Vec<Subpath> = stretches.collect();
        subpaths.iter_mut().for_each(|subpath| subpath.is_circular = false);
        if let Some((first, last)) = subpaths.first().zip(subpaths.last())
            && wraps
            && self.leads(last.steps[last.steps.len() - 1], first.steps[0])
            && let Some(circle) = Subpath::circle(&subpaths, self.whole.lengths)
        {
            subpaths = vec![circle];
        }
        subpaths.retain(|subpath| {
            subpath.steps.len() > 1 || self.role(subpath.steps[0].segment()) == Role::Inside
        });
        subpaths
    }

    fn cut_reference(&self, reference: &Reference) -> Vec<Subpath> {
        let cut = |subpath: &Subpath| {
            let mut ends = subpath.steps.first().into_iter().chain(subpath.steps.last());
            let wraps = subpath.is_circular && ends.all(|end| self.contains(end.segment()));
            self.cut(std::slice::from_ref(subpath), wraps)
        };
        reference.subpaths.iter().flat_map(cut).collect()
    }

    /// The sites that lie wholly in the excerpt and are not all of it, parents first, each with the
    /// segments inside it.
    pub fn nested(&self, topology: &Topology, sites: &[Site]) -> Vec<(Site, Vec<Segment>)> {
        let mut seen = FixedBitSet::with_capacity(2 * topology.adjacency().segment_count());
        let may_fit = |site: &&Site| {
            (1..self.segments.len().saturating_sub(2)).contains(&(site.segments as usize))
                && site.ends.iter().all(|end| self.contains(end.segment()))
        };
        let with_inside = |site: &Site| {
            let sides = sides_between(topology.adjacency(), site.ends, &mut seen).into_iter();
            let inside = sides.filter(|side| !site.ends.contains(side) && side.opposite() > *side);
            (*site, inside.map(Side::segment).collect::<Vec<_>>())
        };
        let all = sites.iter().filter(may_fit).map(with_inside);
        all.filter(|(_, inside)| inside.iter().all(|&segment| self.contains(segment))).collect()
    }
}
