//! Turns segments so that their links lead from left to right.

use hashbrown::HashSet;

use crate::graph::{Link, Side};

/// The side of each segment that is drawn on the right, roughly from left to right. The first that
/// is `given` for a segment holds, and the others follow from the links.
pub fn orient(mut given: Vec<Side>, links: &[Link]) -> Vec<Side> {
    let mut placed = HashSet::new();
    given.retain(|right| placed.insert(right.segment()));
    let (mut rights, mut next) = (given, 0);
    while let Some(&right) = rights.get(next) {
        let both_ways = links.iter().map(|link| link.sides()).flat_map(|[a, b]| [[a, b], [b, a]]);
        let from_here = both_ways.filter(|[here, _]| here.segment() == right.segment());
        let mut around: Vec<Side> =
            from_here.map(|[here, far]| if here == right { far.opposite() } else { far }).collect();
        around.sort_by_key(|side| side.sign() != right.sign());
        rights.extend(around.into_iter().filter(|side| placed.insert(side.segment())));
        next += 1;
    }
    rights
}
