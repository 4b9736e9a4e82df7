//! A skeleton as a directed graph: whether it has a cycle, and which arcs lie on all of its cycles.
//!
//! Its edges have a sign at each end. Each vertex is oriented when it is first reached, and a vertex
//! that is then reached from behind is as bad as a cycle.

use crate::finders::passes::BlockSide;
use crate::graph::{Segment, Side, Sign};
use crate::support::{NONE, sort_by_key};

#[derive(Clone, Copy)]
struct Vertex {
    /// Its number in the block.
    name: u32,
    /// For each sign, the start of a linked list of the arcs that leave there.
    first_arc: [u32; 2],
    /// For each sign, the arcs that arrive there and that the topological sort has not yet passed.
    waiting: [u32; 2],
    /// The sign through which walks leave it, once that is known.
    exit: Option<Sign>,
}

/// One way along an edge. Edge `i` has the arcs `2 * i` and `2 * i + 1`.
#[derive(Clone, Copy)]
struct Arc {
    /// The side that it arrives at, as if vertices were segments.
    head: Side,
    next: u32,
}

/// Scratch space for one connected graph after another.
#[derive(Default)]
pub struct Digraph {
    /// From a name to a vertex. It is never cleared: an entry counts only if that vertex has that name.
    places: Vec<u32>,
    vertices: Vec<Vertex>,
    arcs: Vec<Arc>,
    /// The exits of the vertices, as far as they are sorted.
    order: Vec<Side>,
}

impl Digraph {
    pub fn load(&mut self, edges: impl Iterator<Item = [BlockSide; 2]> + Clone) -> &mut Self {
        let names = edges.clone().flatten().map(|(name, _)| name);
        let (low, high) =
            names.fold((NONE, 0), |(low, high), name| (name.min(low), name.max(high)));
        let span = high.saturating_sub(low) as usize + 1;
        if self.places.len() < span {
            self.places = vec![0; span.next_power_of_two()];
        }
        self.vertices.clear();
        self.arcs.clear();
        self.order.clear();
        edges.for_each(|ends| {
            let [a, b] = ends.map(|(name, sign)| self.vertex(name, low).side(sign));
            self.add_arc(a, b);
            self.add_arc(b, a);
        });
        self
    }

    fn vertex(&mut self, name: u32, low: u32) -> Segment {
        let place = &mut self.places[(name - low) as usize];
        if self.vertices.get(*place as usize).is_none_or(|vertex| vertex.name != name) {
            *place = self.vertices.len() as u32;
            self.vertices.push(Vertex { name, first_arc: [NONE; 2], waiting: [0; 2], exit: None });
        }
        Segment(*place)
    }

    fn add_arc(&mut self, tail: Side, head: Side) {
        let (vertex, sign) = (&mut self.vertices[tail.segment().index()], tail.sign() as usize);
        let next = std::mem::replace(&mut vertex.first_arc[sign], self.arcs.len() as u32);
        vertex.waiting[sign] += 1;
        self.arcs.push(Arc { head, next });
    }

    /// Whether it has no cycle, and all of it can be reached from `source`.
    pub fn is_acyclic_from(&mut self, source: u32) -> bool {
        let place = self.vertices.iter().position(|vertex| vertex.name == source);
        let source = Segment(place.expect("the source has an edge") as u32);
        let vertex = &mut self.vertices[source.index()];
        let sign = Sign::from_bit(u32::from(vertex.waiting[0] == 0));
        vertex.exit = Some(sign);
        self.sort([source.side(sign)].into_iter())
    }

    /// Sorts the vertices topologically (Kahn), from those of `exits` that nothing leads to. Returns
    /// whether that took in all.
    fn sort(&mut self, exits: impl Iterator<Item = Side>) -> bool {
        let Digraph { vertices, arcs, order, .. } = self;
        let is_source = |exit: &Side| {
            vertices[exit.segment().index()].waiting[exit.sign().opposite() as usize] == 0
        };
        order.extend(exits.filter(is_source));
        let mut done = 0;
        while let Some(&exit) = order.get(done) {
            for head in heads(arcs, &vertices[exit.segment().index()], exit.sign()) {
                let vertex = &mut vertices[head.segment().index()];
                if vertex.exit.replace(head.sign().opposite()) == Some(head.sign()) {
                    return false;
                }
                vertex.waiting[head.sign() as usize] -= 1;
                if vertex.waiting[head.sign() as usize] == 0 {
                    order.push(head.opposite());
                }
            }
            done += 1;
        }
        done == vertices.len()
    }

    /// The edges whose removal leaves no cycle, by the order in which they were given, increasing.
    /// Every vertex must have both signs. It takes linear time, after Garey and Tarjan.
    ///
    /// They lie on any one cycle, and the graph less that cycle must be acyclic. An arc of the cycle
    /// is then a feedback arc unless some detour leaves the cycle before it and returns after it.
    pub fn feedback_arcs(&mut self) -> Vec<usize> {
        let Some(cycle) = self.take_cycle() else { return Vec::new() };
        if !self.sort(cycle.iter().map(|&(exit, _)| exit)) {
            return Vec::new();
        }
        let mut places = vec![NONE; self.vertices.len()];
        for (place, (exit, _)) in (0..).zip(&cycle) {
            places[exit.segment().index()] = place;
        }
        let bypassed = self.bypassed(&places, cycle.len());
        let kept = cycle.into_iter().zip(bypassed).filter(|(_, is_bypassed)| !is_bypassed);
        let mut edges: Vec<usize> = kept.map(|((_, arc), _)| arc as usize / 2).collect();
        sort_by_key(&mut edges, |&edge| edge as u32);
        edges
    }

    /// Follows first arcs until a vertex comes again, and removes the cycle. Returns the exit and the
    /// arc of each of its vertices, or nothing if that vertex comes from behind.
    fn take_cycle(&mut self) -> Option<Vec<(Side, u32)>> {
        let (mut walk, mut exit) = (Vec::new(), Side(0));
        while let vertex @ Vertex { exit: None, .. } = &mut self.vertices[exit.segment().index()] {
            vertex.exit = Some(exit.sign());
            let arc = vertex.first_arc[exit.sign() as usize];
            walk.push((exit, arc));
            exit = self.arcs[arc as usize].head.opposite();
        }
        walk.drain(..walk.iter().position(|&(earlier, _)| earlier == exit)?);
        for &(exit, arc) in &walk {
            let vertex = &mut self.vertices[exit.segment().index()];
            vertex.first_arc[exit.sign() as usize] = self.arcs[arc as usize].next;
            vertex.waiting[exit.sign().opposite() as usize] -= 1;
        }
        Some(walk)
    }

    /// For each place on the cycle, whether a detour passes the arc that leaves it.
    fn bypassed(&self, places: &[u32], length: usize) -> Vec<bool> {
        let arcs_from = |exit: &Side| {
            let tail = exit.segment().index();
            let heads = heads(&self.arcs, &self.vertices[tail], exit.sign());
            heads.map(move |head| (tail, head.segment().index()))
        };
        // The lowest and highest place that each vertex reaches, itself included.
        let alone = |&place: &u32| (place, if place == NONE { 0 } else { place });
        let mut reach: Vec<(u32, u32)> = places.iter().map(alone).collect();
        for (tail, head) in self.order.iter().rev().flat_map(arcs_from) {
            reach[tail] = (reach[tail].0.min(reach[head].0), reach[tail].1.max(reach[head].1));
        }
        // The highest place that reaches each vertex, itself included.
        let mut source: Vec<u32> = places.iter().map(|place| alone(place).1).collect();
        for (tail, head) in self.order.iter().flat_map(arcs_from) {
            source[head] = source[head].max(source[tail]);
        }

        // A detour to a lower place goes round the end of the cycle, and passes both its ends.
        let mut passes_up_to = vec![0; length];
        for (vertex, &place) in places.iter().enumerate().filter(|(_, place)| **place != NONE) {
            let (lowest, highest) = reach[vertex];
            let own = &mut passes_up_to[place as usize];
            *own = (*own).max(if lowest < place { length as u32 } else { highest });
            if source[vertex] > place {
                passes_up_to[0] = passes_up_to[0].max(place);
            }
        }
        let mut farthest = 0;
        let passed = (0..).zip(passes_up_to).map(|(place, up_to)| {
            farthest = up_to.max(farthest);
            place < farthest
        });
        passed.collect()
    }
}

fn heads<'a>(arcs: &'a [Arc], tail: &Vertex, sign: Sign) -> impl Iterator<Item = Side> + use<'a> {
    let first = arcs.get(tail.first_arc[sign as usize] as usize);
    std::iter::successors(first, |arc| arcs.get(arc.next as usize)).map(|arc| arc.head)
}

#[cfg(test)]
mod tests {
    use petgraph::algo::is_cyclic_directed;
    use petgraph::graph::DiGraph;

    use super::*;

    fn has_cycle(arcs: impl Iterator<Item = [u32; 2]>) -> bool {
        is_cyclic_directed(&DiGraph::<(), ()>::from_edges(arcs.map(|[tail, head]| (tail, head))))
    }

    #[test]
    fn feedback_arcs_are_those_whose_removal_leaves_no_cycle() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut digraph, mut with_some) = (Digraph::default(), 0);
        for _ in 0..20_000 {
            // A ring, and detours of one arc or two.
            let mut size = random.u32(2..12);
            let mut arcs: Vec<[u32; 2]> = (0..size).map(|v| [v, (v + 1) % size]).collect();
            for _ in 0..random.u32(1..7) {
                let (from, to) = (random.u32(..size), random.u32(..size));
                if from == to || random.bool() {
                    arcs.extend([[from, size], [size, to]]);
                    size += 1;
                } else {
                    arcs.push([from, to]);
                }
            }
            random.shuffle(&mut arcs);
            let flips = random.u32(..);
            let end = |vertex: u32, sign: u32| (vertex, Sign::from_bit(flips >> vertex ^ sign));
            let edges = arcs.iter().map(|&[tail, head]| [end(tail, 0), end(head, 1)]);

            let found = digraph.load(edges.clone()).feedback_arcs();
            let rest = |removed| arcs.iter().zip(0..).filter(move |&(_, i)| i != removed);
            let is_feedback = |&i: &usize| !has_cycle(rest(i).map(|(&arc, _)| arc));
            let expected: Vec<usize> = (0..arcs.len()).filter(is_feedback).collect();
            assert_eq!(found, expected, "{arcs:?}");
            with_some += usize::from(!found.is_empty());

            let inversion = [end(0, 0), end(size - 1, 0)];
            assert_eq!(digraph.load(edges.chain([inversion])).feedback_arcs(), [0usize; 0]);
        }
        assert!(with_some > 2000);
    }
}
