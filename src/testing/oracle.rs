//! The definitions, word for word, with no thought for speed.

use std::collections::BTreeSet;

use crate::graph::{Graph, Segment, Side};

/// Pairs of sides, the smaller first, each with whether it is trivial.
pub type Pairs = BTreeSet<([Side; 2], bool)>;

pub struct Oracle {
    linked: Vec<Vec<Side>>,
}

impl Oracle {
    pub fn new(graph: &Graph) -> Oracle {
        let mut linked = vec![Vec::new(); 2 * graph.segment_count()];
        for [a, b] in graph.links().map(|link| link.sides()) {
            linked[a.index()].push(b);
            if a != b {
                linked[b.index()].push(a);
            }
        }
        Oracle { linked }
    }

    pub fn linked(&self, side: Side) -> &[Side] {
        &self.linked[side.index()]
    }

    fn sides(&self) -> impl Iterator<Item = Side> + use<> {
        (0..self.linked.len() as u32).map(Side)
    }

    fn closure(&self, start: Side, next: impl Fn(Side) -> Vec<Side>) -> BTreeSet<Side> {
        let (mut is_seen, mut todo) = (vec![false; self.linked.len()], vec![start]);
        while let Some(side) = todo.pop() {
            if !std::mem::replace(&mut is_seen[side.index()], true) {
                todo.extend(next(side));
            }
        }
        self.sides().filter(|side| is_seen[side.index()]).collect()
    }

    /// The sides in one piece with `x`, once the segments of `x` and `y` are cut in half.
    fn piece(&self, x: Side, y: Side) -> BTreeSet<Side> {
        self.closure(x, |side| {
            let is_whole = side.segment() != x.segment() && side.segment() != y.segment();
            self.linked(side).iter().copied().chain(is_whole.then(|| side.opposite())).collect()
        })
    }

    pub fn is_separable(&self, x: Side, y: Side) -> bool {
        x.segment() != y.segment() && {
            let piece = self.piece(x, y);
            piece.contains(&y) && !piece.contains(&x.opposite()) && !piece.contains(&y.opposite())
        }
    }

    /// The segments between two separable sides.
    pub fn inside(&self, [x, y]: [Side; 2]) -> BTreeSet<Segment> {
        self.piece(x, y)
            .into_iter()
            .filter(|&side| side != x && side != y)
            .map(Side::segment)
            .collect()
    }

    fn with_triviality(&self, [x, y]: [Side; 2]) -> ([Side; 2], bool) {
        ([x.min(y), x.max(y)], self.linked(x) == [y] && self.linked(y) == [x])
    }

    pub fn is_snarl(&self, x: Side, y: Side) -> bool {
        let parts = |z: Side| self.is_separable(x, z) && self.is_separable(z.opposite(), y);
        self.is_separable(x, y)
            && !self.inside([x, y]).into_iter().flat_map(Segment::sides).any(parts)
    }

    pub fn snarls(&self) -> Pairs {
        let pairs =
            self.sides().flat_map(|x| self.sides().filter(move |&y| x < y).map(move |y| [x, y]));
        pairs.filter(|&[x, y]| self.is_snarl(x, y)).map(|pair| self.with_triviality(pair)).collect()
    }

    /// Snarls with no dead end inside, and no walk inside that returns to a segment.
    pub fn ultrabubbles(&self) -> Pairs {
        let mut snarls = self.snarls();
        snarls.retain(|&([x, y], _)| {
            let inside = self.inside([x, y]);
            let returns = |start: Side| {
                let onward = |side: Side| self.successors(side).into_iter();
                let walk = |side: Side| {
                    let goes_on = side == start || inside.contains(&side.segment());
                    onward(side).filter(|_| goes_on).collect()
                };
                let reached = self.closure(start, walk);
                reached
                    .into_iter()
                    .flat_map(walk)
                    .any(|side: Side| side.segment() == start.segment())
            };
            let sides = || inside.iter().flat_map(|segment| segment.sides());
            sides().all(|side| !self.linked(side).is_empty()) && !sides().chain([x, y]).any(returns)
        });
        snarls
    }

    /// The sides at which a walk that leaves by `start` can arrive. It stops at `ends`.
    pub fn arrivals(&self, start: Side, ends: [Side; 2]) -> BTreeSet<Side> {
        let onward = |side: Side| match ends.contains(&side) {
            true => vec![],
            false => self.linked(side.opposite()).to_vec(),
        };
        self.linked(start).iter().flat_map(|&first| self.closure(first, onward)).collect()
    }

    pub fn is_bridge(&self, segment: Segment) -> bool {
        let [plus, minus] = segment.sides();
        !self.piece(plus, plus).contains(&minus)
    }

    /// Whether a walk goes from end to end, and every inner segment lies on such a walk.
    pub fn is_bibubble(&self, ends: [Side; 2]) -> bool {
        let [from_x, from_y] = ends.map(|end| self.arrivals(end, ends));
        let passes = |side: &Side| from_x.contains(side) && from_y.contains(&side.opposite());
        from_x.contains(&ends[1])
            && self.inside(ends).iter().all(|segment| segment.sides().iter().any(passes))
    }

    /// The sides of bridges with no other bridge behind them, from which a walk can arrive at every
    /// side behind them and back at themselves.
    pub fn hairpins(&self) -> Vec<Side> {
        let is_hairpin = |&x: &Side| {
            self.is_bridge(x.segment())
                && !self.inside([x, x]).into_iter().any(|segment| self.is_bridge(segment))
                && self.arrivals(x, [x, x]) == self.piece(x, x)
        };
        self.sides().filter(is_hairpin).collect()
    }

    /// In the doubled graph, where an oriented segment is the side that it leaves through.
    pub fn successors(&self, vertex: Side) -> Vec<Side> {
        self.linked(vertex).iter().map(|far| far.opposite()).collect()
    }

    /// The vertices of the pair's subgraph, if it has reachability, matching and acyclicity.
    fn superbubbloid(&self, s: Side, t: Side) -> Option<BTreeSet<Side>> {
        let forward = self.closure(s, |v| if v == t { vec![] } else { self.successors(v) });
        let backward =
            self.closure(t, |v| if v == s { vec![] } else { self.linked(v.opposite()).to_vec() });
        if s == t || !forward.contains(&t) || forward != backward {
            return None;
        }
        let within =
            |v| self.successors(v).into_iter().filter(|w| forward.contains(w)).collect::<Vec<_>>();
        let on_cycle =
            |&v: &Side| within(v).into_iter().any(|w| self.closure(w, within).contains(&v));
        (!forward.iter().any(on_cycle)).then_some(forward.clone())
    }

    pub fn superbubbles(&self) -> Pairs {
        let is_superbubble = |s, t| {
            self.superbubbloid(s, t).is_some_and(|vertices| {
                vertices.into_iter().all(|v| v == t || self.superbubbloid(s, v).is_none())
            })
        };
        let pairs = self.sides().flat_map(|s| self.sides().map(move |t| (s, t)));
        let found = pairs.filter(|&(s, t)| is_superbubble(s, t));
        found.map(|(s, t)| self.with_triviality([s, t.opposite()])).collect()
    }
}
