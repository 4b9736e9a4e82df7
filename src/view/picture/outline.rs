//! A picture's levels, and what the reference and the haplotypes do in them.

use fixedbitset::FixedBitSet;
use hashbrown::HashMap;
use itertools::Itertools;

use super::drawing::Drawing;
use super::level::{Arrival, Level, NodeContent, Stretch, node_of};
use super::{Haplotypes, Scope, detail};
use crate::graph::paths::Junction;
use crate::graph::{Bases, Segment, Side};
use crate::view::GraphWithSites;

/// An edge, as a walk takes it.
#[derive(Clone, Copy)]
struct EdgeStep {
    level: u32,
    edge: u32,
    /// Whether it goes from the edge's first port to its second.
    is_onward: bool,
}

impl EdgeStep {
    fn reversed(self) -> EdgeStep {
        EdgeStep { is_onward: !self.is_onward, ..self }
    }
}

/// The edges that stand for a side's links.
#[derive(Default)]
struct SideEdges {
    into_site: Option<EdgeStep>,
    /// By the far side, sorted.
    links: Vec<(Side, EdgeStep)>,
    into_rest: Option<EdgeStep>,
}

/// A picture before it is laid out.
#[derive(Default)]
pub struct Outline {
    /// Each before those inside it.
    levels: Vec<Level>,
    edges: HashMap<Side, SideEdges>,
}

impl Outline {
    pub fn new(source: GraphWithSites, scope: &Scope) -> Outline {
        let Outline { mut levels, mut edges } = Outline::default();
        for (level, traced) in (0..).zip(detail::levels(source, scope)) {
            let onward = |edge: usize| EdgeStep { level, edge: edge as u32, is_onward: true };
            for (link, (edge, first)) in traced.links {
                let [a, b] = link.sides();
                let second = if a == first { b } else { a };
                edges.entry(first).or_default().links.push((second, onward(edge)));
                if second != first {
                    edges.entry(second).or_default().links.push((first, onward(edge).reversed()));
                }
            }
            for (side, edge) in traced.into_sites {
                edges.entry(side).or_default().into_site = Some(onward(edge));
            }
            for (side, edge) in traced.into_rest {
                edges.entry(side).or_default().into_rest = Some(onward(edge));
            }
            levels.push(traced.level);
        }
        edges.values_mut().for_each(|edges| edges.links.sort_unstable_by_key(|&(far, _)| far));
        Outline { levels, edges }
    }

    /// One site, with nothing around it.
    pub fn of_site(source: GraphWithSites, row: u32) -> Outline {
        let site = source.site(row);
        let scope = Scope {
            anchors: &[site.ends[0], site.ends[1].opposite()],
            open: &[row],
            segments: site.segments + 2,
            has_link: &|_, _| false,
            is_whole: &|other| other == row,
        };
        Outline::new(source, &scope)
    }

    /// Those that are nodes by themselves.
    pub fn segments(&self) -> impl Iterator<Item = Segment> {
        self.levels.iter().flat_map(|level| &level.nodes).filter_map(|node| match node.content {
            NodeContent::Segment(segment) => Some(segment),
            _ => None,
        })
    }

    /// The rows of those that are framed, or folded into a node by themselves.
    pub fn sites(&self) -> impl Iterator<Item = u32> {
        self.levels.iter().flat_map(|level| &level.nodes).filter_map(|node| match node.content {
            NodeContent::Frame(row) => Some(row),
            NodeContent::Folded(Stretch { sites: 1, first_site, .. }) => first_site,
            _ => None,
        })
    }

    /// Those whose links are drawn. A step that touches none leaves no trace.
    pub fn sides(&self) -> impl Iterator<Item = Side> {
        self.edges.keys().copied()
    }

    /// Whether the inside of the site with this end is drawn.
    pub fn opens(&self, end: Side) -> bool {
        let Some(taken) = self.edges.get(&end).and_then(|edges| edges.into_site) else {
            return false;
        };
        let level = &self.levels[taken.level as usize];
        let inner = node_of(level.edges[taken.edge as usize].ports[1]);
        matches!(level.nodes[inner].content, NodeContent::Frame(_))
    }

    /// The edges that a walk takes from one step to the next.
    fn edges_between(&self, [step, next]: [Side; 2]) -> impl Iterator<Item = EdgeStep> + use<> {
        let far = next.opposite();
        let [from, to] = [step, far].map(|side| self.edges.get(&side));
        let link = |SideEdges { links, .. }: &SideEdges| {
            links.binary_search_by_key(&far, |&(far, _)| far).ok().map(|at| links[at].1)
        };
        let in_level = (from.and_then(link))
            .or_else(|| from?.into_rest)
            .or_else(|| to?.into_rest.map(EdgeStep::reversed));
        let [entered, left] = [from, to].map(|edges| edges?.into_site);
        [entered, in_level, left.map(EdgeStep::reversed)].into_iter().flatten()
    }

    /// The steps inside a site that is not open may be left out.
    pub fn add_step(&mut self, steps: [Side; 2], haplotypes: &Haplotypes) {
        for EdgeStep { level, edge, .. } in self.edges_between(steps) {
            self.levels[level as usize].edges[edge as usize].haplotypes.add(haplotypes);
        }
    }

    /// The second step starts `at` that coordinate of one of the reference's subpaths.
    fn add_reference_step(&mut self, steps: [Side; 2], subpath: usize, at: Bases) {
        for taken in self.edges_between(steps) {
            let level = &mut self.levels[taken.level as usize];
            let edge = &mut level.edges[taken.edge as usize];
            edge.in_reference += 1;
            let [from, to] =
                [!taken.is_onward, taken.is_onward].map(|end| edge.ports[usize::from(end)]);
            let arrival = Arrival { from, to, subpath, at };
            level.nodes[node_of(to)].arrival.get_or_insert(arrival);
            let stays_inside = level.nodes[node_of(from)].content != NodeContent::Border;
            let leads_here =
                |last: &Arrival| last.subpath == subpath && node_of(last.to) == node_of(from);
            match level.passages.last_mut() {
                Some(passage) if stays_inside && passage.last().is_some_and(leads_here) => {
                    passage.push(arrival)
                }
                _ => level.passages.push(vec![arrival]),
            }
        }
    }

    /// `width_of` says how much room a node needs for its text.
    pub fn draw(&self, width_of: &dyn Fn(NodeContent) -> i32) -> Drawing {
        Drawing::new(&self.levels, width_of)
    }
}

/// Follows the reference through any number of pictures, in one pass.
pub fn add_reference(outlines: &mut [Outline], source: GraphWithSites) {
    let mut is_drawn = FixedBitSet::with_capacity(2 * source.graph.segment_count());
    let mut drawn_in: Vec<(Side, u32)> = Vec::new();
    for (number, outline) in (0..).zip(&*outlines) {
        drawn_in.extend(outline.sides().map(|side| (side, number)));
    }
    drawn_in.sort_unstable();
    drawn_in.iter().for_each(|(side, _)| is_drawn.insert(side.index()));
    let pictures_of = |side: Side| {
        let from_here = &drawn_in[drawn_in.partition_point(|&(other, _)| other < side)..];
        from_here.iter().take_while(move |&&(other, _)| other == side).map(|&(_, number)| number)
    };

    for (number, subpath) in source.reference.subpaths.iter().enumerate() {
        let mut take = |step: Side, next: Side, at: Bases| {
            for picture in pictures_of(step).merge(pictures_of(next.opposite())).dedup() {
                outlines[picture as usize].add_reference_step([step, next], number, at);
            }
        };
        let nexts = subpath.steps.iter().zip(subpath.places(source.lengths)).enumerate().skip(1);
        for (&step, (index, (&next, [at, _]))) in subpath.steps.iter().zip(nexts) {
            if (is_drawn.contains(step.index()) || is_drawn.contains(next.opposite().index()))
                && !matches!(subpath.junction(index), Some(Junction::Jump(_)))
            {
                take(step, next, at);
            }
        }
        if let Some((&last, &first)) = subpath.steps.last().zip(subpath.steps.first())
            && subpath.is_circular
            && source.topology.adjacency().has_link(last, first.opposite())
        {
            take(last, first, subpath.start);
        }
    }
}
