//! One snarl, cut out of its graph with all that the file says of it.

mod pair;

use hashbrown::HashMap;

pub use self::pair::Pair;
use self::pair::piece;
use crate::graph::{Bases, Lengths, Link, Segment, Side};
use crate::input::{Notice, ReadError, Revisit};
use crate::paths::{Piece, Reference};
use crate::sites::{Site, Topology};
use crate::support::Bits;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    End,
    Inside,
    Context,
}

pub struct Excerpt {
    pub ends: [Side; 2],
    /// Sorted, as are the links.
    pub segments: Vec<Segment>,
    pub links: Vec<Link>,
    roles: HashMap<Segment, Role>,
    members: Bits,
}

impl Excerpt {
    /// Takes in what lies within `context` links outside. With none, a link from the outer side of
    /// an end is left out too.
    pub fn new(topology: &Topology, ends: [Side; 2], context: u32) -> Excerpt {
        let adjacency = topology.adjacency();
        let mut sides = piece(adjacency, ends, &mut Bits::new(2 * adjacency.segment_count()));
        let mut roles: HashMap<_, _> =
            sides.iter().map(|side| (side.segment(), Role::Inside)).collect();
        roles.extend(ends.map(|end| (end.segment(), Role::End)));
        let mut rim = if context > 0 { ends.map(Side::opposite).to_vec() } else { Vec::new() };
        for _ in 0..context {
            let reached =
                rim.iter().flat_map(|&side| adjacency.linked(side)).map(|far| far.segment());
            let new = reached.filter(|&segment| roles.try_insert(segment, Role::Context).is_ok());
            let next = new.flat_map(Segment::sides).collect();
            sides.extend(std::mem::replace(&mut rim, next));
            if rim.is_empty() {
                break;
            }
        }
        sides.extend(rim);

        let from = |&side: &Side| adjacency.linked(side).iter().map(move |&far| [side, far]);
        let within = sides
            .iter()
            .flat_map(from)
            .filter(|[side, far]| side <= far && roles.contains_key(&far.segment()));
        let mut links: Vec<Link> = within.map(|[side, far]| Link::new(side, far)).collect();
        let mut segments: Vec<Segment> = roles.keys().copied().collect();
        links.sort_unstable();
        segments.sort_unstable();
        let mut members = Bits::new(adjacency.segment_count());
        segments.iter().for_each(|segment| _ = members.insert(segment.index()));
        Excerpt { ends, segments, links, roles, members }
    }

    pub fn contains(&self, segment: Segment) -> bool {
        self.members.contains(segment.index())
    }

    pub fn role(&self, segment: Segment) -> Role {
        self.roles[&segment]
    }

    /// The stretches of a path that run along the excerpt's links. One that only touches a segment
    /// on its way past is none.
    fn cut(&self, name: &[u8], mut start: Bases, steps: &[Side], lengths: &Lengths) -> Vec<Piece> {
        let stays =
            |&a: &Side, &b: &Side| match (self.contains(a.segment()), self.contains(b.segment())) {
                (true, true) => self.links.binary_search(&Link::new(a, b.opposite())).is_ok(),
                (a_within, b_within) => a_within == b_within,
            };
        let mut pieces = Vec::new();
        for run in steps.chunk_by(stays) {
            let first = run[0].segment();
            if self.contains(first) && (run.len() > 1 || self.role(first) == Role::Inside) {
                pieces.push(Piece { name: name.to_vec(), start, steps: run.to_vec() });
            }
            start += lengths.of_walk(run);
        }
        pieces
    }

    pub fn pieces_of_reference(&self, reference: &Reference, lengths: &Lengths) -> Vec<Piece> {
        let cut = |piece: &Piece| self.cut(&piece.name, piece.start, &piece.steps, lengths);
        reference.pieces.iter().flat_map(cut).collect()
    }

    /// In the order of the file.
    pub fn pieces_of_paths(
        &self,
        lengths: &Lengths,
        input: &mut Revisit,
    ) -> Result<(Vec<Piece>, Vec<Notice>), ReadError> {
        let (found, notices) = input.walk(|found: &mut Vec<_>, heading, steps| {
            if steps.iter().any(|step| self.contains(step.segment())) {
                let start = heading.name.start(lengths.of_walk(steps));
                found.push((
                    heading.place,
                    self.cut(heading.name.sequence(), start, steps, lengths),
                ));
            }
        })?;
        let mut found: Vec<_> = found.into_iter().flatten().collect();
        found.sort_by_key(|&(place, _)| place);
        Ok((found.into_iter().flat_map(|(_, pieces)| pieces).collect(), notices))
    }

    /// The sites that lie wholly in the excerpt and are not all of it, parents first, each with the
    /// segments inside it.
    pub fn nested(&self, topology: &Topology, sites: &[Site]) -> Vec<(Site, Vec<Segment>)> {
        let mut seen = Bits::new(2 * topology.adjacency().segment_count());
        let may_fit = |site: &&Site| {
            (1..self.segments.len() - 2).contains(&(site.segments as usize))
                && site.ends.iter().all(|end| self.contains(end.segment()))
        };
        let with_inside = |site: &Site| {
            let sides = piece(topology.adjacency(), site.ends, &mut seen).into_iter();
            let inside = sides.filter(|side| !site.ends.contains(side) && side.opposite() > *side);
            (*site, inside.map(Side::segment).collect::<Vec<_>>())
        };
        let all = sites.iter().filter(may_fit).map(with_inside);
        all.filter(|(_, inside)| inside.iter().all(|&segment| self.contains(segment))).collect()
    }
}
