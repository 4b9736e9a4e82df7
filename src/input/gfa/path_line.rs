//! `P` and `W` lines.

use hashbrown::HashMap;

use super::record::{overlap, positional};
pub use super::steps::Notation;
use super::steps::Steps;
use crate::graph::paths::{Junction, PathName, Subpath};
use crate::graph::{Lengths, Link, Overlap};
use crate::input::text::Fields;
use crate::support::number;

pub const CIRCULAR: &[u8] = b"TP:Z:circular";

/// The distances that `J` lines state.
pub type Jumps = HashMap<Link, i64>;

/// What follows the line's first letter.
#[derive(Clone, Copy)]
pub enum PathLine<'a> {
    Listed(Fields<'a>),
    Walked(Fields<'a>),
}

impl<'a> PathLine<'a> {
    pub fn notation(self) -> Notation {
        match self {
            PathLine::Listed(_) => Notation::Listed,
            PathLine::Walked(_) => Notation::Walked,
        }
    }

    /// The name, and the rest of the line from the first step on.
    pub fn heading(self) -> Option<(PathName, &'a [u8])> {
        match self {
            PathLine::Listed(mut fields) => {
                let name = fields.name(|steps| memchr::memchr2(b'+', b'-', steps).is_some())?;
                Some((PathName::parse(name), fields.rest()))
            }
            PathLine::Walked(mut fields) => {
                let is_number = |field: &[u8]| field == b"*" || number(field).is_some();
                let name = [fields.name(is_number)?, fields.next()?, fields.name(is_number)?];
                let (start, end) =
                    (fields.next().filter(|start| is_number(start))?, fields.next()?);
                Some((PathName::of_walk(name, number(start), number(end)), fields.rest()))
            }
        }
    }
}

/// A whole path, as if it started at 0, from its steps and the fields after them.
pub fn subpath(steps: Steps, mut fields: Fields, lengths: &Lengths, jumps: &Jumps) -> Subpath {
    let Steps { sides, jumps: jumps_at } = steps;
    let listed = positional(&mut fields).filter(|&field| field != b"*");
    let listed = listed.map(|field| field.split(|&byte| byte == b',').collect::<Vec<_>>());
    // Old vg wrote one for each step, which means something else.
    let listed = listed.filter(|all| all.len() + 1 == sides.len()).unwrap_or_default();

    let junction = |at: usize| {
        let (from, to, stated) = (sides[at - 1], sides[at].opposite(), listed.get(at - 1));
        if jumps_at.binary_search(&at).is_ok() {
            let stated = || str::from_utf8(stated?.strip_suffix(b"J")?).ok()?.parse().ok();
            let distance = jumps.get(&Link::new(from, to)).copied().or_else(stated);
            return Some((at, Junction::Jump(distance.unwrap_or(0))));
        }
        let is_unstated = lengths.overlaps.of(from, to) == Overlap::UNSTATED;
        let bases = overlap(stated.filter(|_| is_unstated)?).entered()?;
        (bases > 0).then_some((at, Junction::Overlap(bases)))
    };
    let junctions = match listed.is_empty() {
        true => jumps_at.iter().copied().filter_map(junction).collect(),
        false => (1..sides.len()).filter_map(junction).collect(),
    };
    let is_circular = fields.tags().any(|tag| tag == CIRCULAR);
    Subpath { steps: sides, junctions, is_circular, ..Subpath::default() }
}
