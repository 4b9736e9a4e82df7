//! A directed skeleton: whether it has a cycle, and which arcs lie on all of its cycles.

use crate::support::NONE;

#[derive(Clone, Copy)]
struct Vertex {
    /// Its number in the block.
    name: u32,
    /// The start of a linked list of the arcs that leave it.
    first_arc: u32,
    /// Arcs into it that the topological sort has not yet passed.
    waiting: u32,
}

#[derive(Clone, Copy)]
struct Arc {
    tail: u32,
    head: u32,
    next: u32,
}

/// The arcs whose removal leaves no cycle.
#[derive(Debug, PartialEq, Eq)]
pub enum Feedback {
    /// There is no cycle to begin with.
    Any,
    /// By the order in which arcs were given, increasing.
    Only(Vec<u32>),
}

impl Feedback {
    pub fn contains(&self, arc: usize) -> bool {
        match self {
            Feedback::Any => true,
            Feedback::Only(arcs) => arcs.binary_search(&(arc as u32)).is_ok(),
        }
    }
}

/// Scratch space for one small graph after another.
#[derive(Default)]
pub struct Digraph {
    /// From a name less the smallest to a vertex. It is never cleared: an entry counts only if that
    /// vertex has that name.
    places: Vec<u32>,
    vertices: Vec<Vertex>,
    arcs: Vec<Arc>,
    order: Vec<u32>,
}

impl Digraph {
    /// Becomes the graph of these arcs, each a tail and a head.
    pub fn load(&mut self, arcs: impl Iterator<Item = [u32; 2]> + Clone) -> &mut Self {
        let names = arcs.clone().flatten();
        let (low, high) =
            names.fold((NONE, 0), |(low, high), name| (name.min(low), name.max(high)));
        let span = high.saturating_sub(low) as usize + 1;
        if self.places.len() < span {
            self.places = vec![0; span.next_power_of_two()];
        }
        self.vertices.clear();
        self.arcs.clear();
        arcs.for_each(|names| {
            let [tail, head] = names.map(|name| self.vertex(name, low));
            self.add_arc(tail, head);
        });
        self
    }

    fn vertex(&mut self, name: u32, low: u32) -> u32 {
        let place = &mut self.places[(name - low) as usize];
        if self.vertices.get(*place as usize).is_none_or(|vertex| vertex.name != name) {
            *place = self.vertices.len() as u32;
            self.vertices.push(Vertex { name, first_arc: NONE, waiting: 0 });
        }
        *place
    }

    fn add_arc(&mut self, tail: u32, head: u32) {
        let first = &mut self.vertices[tail as usize].first_arc;
        let next = std::mem::replace(first, self.arcs.len() as u32);
        self.arcs.push(Arc { tail, head, next });
        self.vertices[head as usize].waiting += 1;
    }

    /// Sorts the vertices topologically, as far as that goes (Kahn).
    pub fn is_acyclic(&mut self) -> bool {
        let Digraph { vertices, arcs, order, .. } = self;
        order.clear();
        order.extend(
            (0..).zip(&*vertices).filter(|(_, vertex)| vertex.waiting == 0).map(|(v, _)| v),
        );
        let mut done = 0;
        while let Some(&vertex) = order.get(done) {
            for head in heads(arcs, &vertices[vertex as usize]) {
                vertices[head].waiting -= 1;
                if vertices[head].waiting == 0 {
                    order.push(head as u32);
                }
            }
            done += 1;
        }
        done == vertices.len()
    }

    /// All feedback arcs in linear time, after Garey and Tarjan.
    ///
    /// They lie on any one cycle, and the graph less that cycle must be acyclic. An arc of the cycle
    /// is then a feedback arc unless some detour leaves the cycle before it and returns after it.
    pub fn feedback_arcs(&mut self) -> Feedback {
        if self.is_acyclic() {
            return Feedback::Any;
        }
        let cycle = self.find_cycle();
        let mut places = vec![NONE; self.vertices.len()];
        for (place, &arc) in (0..).zip(&cycle) {
            places[self.arcs[arc as usize].tail as usize] = place;
        }
        self.remove_cycle(&cycle, &places);
        if !self.is_acyclic() {
            return Feedback::Only(Vec::new());
        }
        let bypassed = self.bypassed(&places, cycle.len());
        let mut arcs: Vec<u32> =
            cycle.into_iter().zip(bypassed).filter(|(_, by)| !by).map(|(arc, _)| arc).collect();
        crate::support::sort_by_key(&mut arcs, |&arc| arc);
        Feedback::Only(arcs)
    }

    /// The arcs of a cycle, in order. Each vertex that the sort did not reach has an arc from another.
    fn find_cycle(&self) -> Vec<u32> {
        let mut arc_into = vec![NONE; self.vertices.len()];
        let mut at = 0;
        for (number, arc) in (0..).zip(&self.arcs) {
            if self.vertices[arc.tail as usize].waiting > 0 {
                at = arc.head;
                arc_into[at as usize] = number;
            }
        }
        let mut walk = Vec::new();
        while arc_into[at as usize] != NONE {
            let arc = std::mem::replace(&mut arc_into[at as usize], NONE);
            walk.push(arc);
            at = self.arcs[arc as usize].tail;
        }
        let lead_in = walk.iter().take_while(|&&arc| self.arcs[arc as usize].head != at).count();
        walk.drain(lead_in..).rev().collect()
    }

    fn remove_cycle(&mut self, cycle: &[u32], places: &[u32]) {
        for vertex in &mut self.vertices {
            (vertex.first_arc, vertex.waiting) = (NONE, 0);
        }
        for (number, arc) in (0..).zip(std::mem::take(&mut self.arcs)) {
            if cycle.get(places[arc.tail as usize] as usize) != Some(&number) {
                self.add_arc(arc.tail, arc.head);
            }
        }
    }

    /// For each place on the cycle, whether a detour passes the arc that leaves it.
    fn bypassed(&self, places: &[u32], length: usize) -> Vec<bool> {
        // The lowest and highest place that each vertex reaches, itself included.
        let alone = |&place: &u32| (place, if place == NONE { 0 } else { place });
        let mut reach: Vec<(u32, u32)> = places.iter().map(alone).collect();
        for vertex in self.order.iter().rev().map(|&vertex| vertex as usize) {
            for head in heads(&self.arcs, &self.vertices[vertex]) {
                reach[vertex] =
                    (reach[vertex].0.min(reach[head].0), reach[vertex].1.max(reach[head].1));
            }
        }
        // The highest place that reaches each vertex, itself included.
        let mut source: Vec<u32> = places.iter().map(|place| alone(place).1).collect();
        for vertex in self.order.iter().map(|&vertex| vertex as usize) {
            for head in heads(&self.arcs, &self.vertices[vertex]) {
                source[head] = source[head].max(source[vertex]);
            }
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

fn heads<'a>(arcs: &'a [Arc], vertex: &Vertex) -> impl Iterator<Item = usize> + use<'a> {
    let first = arcs.get(vertex.first_arc as usize);
    std::iter::successors(first, |arc| arcs.get(arc.next as usize)).map(|arc| arc.head as usize)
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
            let size = random.u32(2..12);
            let ring = (0..random.u32(..=size)).map(|v| [v, (v + 1) % size]);
            let mut arcs: Vec<[u32; 2]> = ring.collect();
            arcs.extend(
                (0..random.u32(1..9)).map(|_| [random.u32(..size + 3), random.u32(..size + 3)]),
            );
            arcs.retain(|[tail, head]| tail != head);
            random.shuffle(&mut arcs);

            let found = digraph.load(arcs.iter().copied()).feedback_arcs();
            for removed in 0..arcs.len() {
                let rest = (0..arcs.len()).filter(|&i| i != removed).map(|i| arcs[i]);
                assert_eq!(found.contains(removed), !has_cycle(rest), "arc {removed} of {arcs:?}");
            }
            with_some += usize::from(matches!(found, Feedback::Only(arcs) if !arcs.is_empty()));
        }
        assert!(with_some > 2000);
    }
}
