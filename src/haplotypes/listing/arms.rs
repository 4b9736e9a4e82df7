//! The walks through an ultrabubble, which are its alleles in a graph with no paths.

use std::iter;

use hashbrown::HashMap;

use crate::graph::paths::Reference;
use crate::graph::{Adjacency, Side};

/// A site's list of walks ends once it has so many, or once they have so many steps together.
#[derive(Clone, Copy, Debug)]
pub struct ArmLimit {
    pub walks: usize,
    pub steps: usize,
}

pub struct Arms<'a> {
    adjacency: &'a Adjacency,
    /// The step that the reference takes after another, on either strand. With no paths it is made of
    /// rGFA tags, and so visits a segment once.
    reference_steps: HashMap<Side, Side>,
    limit: ArmLimit,
}

impl<'a> Arms<'a> {
    pub fn new(adjacency: &'a Adjacency, reference: &Reference, limit: ArmLimit) -> Self {
        let pairs = reference.subpaths.iter().flat_map(|subpath| subpath.steps.array_windows());
        let both_strands = |&[from, to]: &[Side; 2]| [(from, to), (to.opposite(), from.opposite())];
        Arms { adjacency, reference_steps: pairs.flat_map(both_strands).collect(), limit }
    }

    /// Those within the limit, and whether there are more.
    pub fn first_walks(&self, ends: [Side; 2]) -> (Vec<Vec<Side>>, bool) {
        let (mut first, mut steps) = (Vec::new(), 0);
        for walk in self.walks(ends) {
            if first.len() >= self.limit.walks || steps >= self.limit.steps {
                return (first, true);
            }
            steps += walk.len();
            first.push(walk);
        }
        (first, false)
    }

    /// Each with both ends. The reference's is the first, and the others follow in the order of a
    /// depth-first search. Every walk in an ultrabubble reaches the exit, so no step is taken in vain.
    fn walks(&self, [entry, exit]: [Side; 2]) -> impl Iterator<Item = Vec<Side>> {
        let mut steps = Vec::new();
        // Steps that are yet to be tried, each with how many come before it.
        let mut pending = vec![(0, entry)];
        iter::from_fn(move || {
            while let Some((before, step)) = pending.pop() {
                steps.truncate(before);
                steps.push(step);
                if step == exit.opposite() {
                    return Some(steps.clone());
                }
                let preferred = self.reference_steps.get(&step).copied();
                let onward = self.adjacency.linked(step).iter().map(|far| far.opposite());
                let others = onward.rev().filter(|&next| Some(next) != preferred);
                pending.extend(others.chain(preferred).map(|next| (before + 1, next)));
            }
            None
        })
    }
}
