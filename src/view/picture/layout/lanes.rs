//! Gives each node and edge its height.
//!
//! The nodes are parted into *rows*, each a walk that is drawn straight. The first is the backbone.
//! Each other row, and each edge that is in none, goes to the nearest free height. The shortest go
//! first, so that longer ones pass around them.

use std::cmp::Reverse;

use itertools::Itertools;

use super::columns::NodeColumns;
use super::curve::{Curve, CurveEnd};
use super::{DirectedEdge, OrientedLevel};
use crate::view::picture::geometry::{Point, Rect};
use crate::view::picture::level::{Course, Port, node_of};

/// The least distance from one thing to the next above it.
const MARGIN: i32 = 5;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Node,
    /// The level part of a link.
    Lane,
    /// The steep part of a link. Other links may cross it.
    Bend,
}

/// Nodes and edges at one height. The first and last edges may come from other heights.
#[derive(Default)]
struct Row {
    nodes: Vec<usize>,
    edges: Vec<usize>,
}

struct Lanes<'a> {
    oriented: &'a OrientedLevel<'a>,
    columns: &'a NodeColumns,
    heights: Vec<Option<i32>>,
    taken: Vec<(Rect, Use)>,
    curves: Vec<(usize, Curve)>,
}

/// The nodes' heights, and the edges' curves.
pub fn place(oriented: &OrientedLevel, columns: &NodeColumns) -> (Vec<i32>, Vec<Curve>) {
    let heights = vec![None; oriented.shapes.len()];
    let mut lanes = Lanes { oriented, columns, heights, taken: Vec::new(), curves: Vec::new() };
    let mut rows = lanes.rows();
    lanes.settle(&rows.remove(0), 0);
    rows.sort_by_cached_key(|row| lanes.length(row));
    while let Some(next) = rows.iter().position(|row| lanes.is_ready(row)) {
        let row = rows.remove(next);
        lanes.settle(&row, lanes.best_height(&row));
    }
    let curves = lanes.curves.into_iter().sorted_by_key(|&(edge, _)| edge).map(|(_, curve)| curve);
    (lanes.heights.into_iter().flatten().collect(), curves.collect())
}

impl Lanes<'_> {
    /// A row's edges lead only to its own nodes and to those of earlier rows.
    fn rows(&self) -> Vec<Row> {
        let (spans, count) = (&self.columns.spans, self.heights.len());
        let nodes_of = |edge: usize| spans[edge].ports.map(node_of);
        let mut forward =
            spans.iter().positions(|span| span.course == Course::Forward).collect_vec();
        forward.sort_by_cached_key(|&edge| {
            let [from, to] = spans[edge].ports.map(|port| self.columns.x(self.oriented, port));
            (Reverse(self.oriented.weight(edge)), to - from)
        });
        // For each node, the edges that leave it and those that reach it, the heaviest first.
        let mut around = vec![[Vec::new(), Vec::new()]; count];
        for &edge in &forward {
            (0..2).for_each(|end| around[nodes_of(edge)[end]][end].push(edge));
        }

        let backbone = &self.oriented.backbone;
        let joining = |pair: &[usize]| {
            around[pair[0]][0].iter().copied().find(|&edge| nodes_of(edge)[1] == pair[1])
        };
        let edges = backbone.windows(2).filter_map(joining).collect();
        let mut rows = vec![Row { nodes: backbone.clone(), edges }];
        let mut is_free: Vec<bool> = (0..count).map(|node| !backbone.contains(&node)).collect();
        for seed in forward.iter().flat_map(|&edge| nodes_of(edge)).chain(0..count) {
            if !std::mem::take(&mut is_free[seed]) {
                continue;
            }
            let mut row = Row { nodes: vec![seed], edges: Vec::new() };
            for (near, far) in [(0, 1), (1, 0)] {
                let mut node = seed;
                while let Some(&edge) =
                    around[node][near].iter().find(|&&edge| is_free[nodes_of(edge)[far]])
                {
                    node = nodes_of(edge)[far];
                    is_free[node] = false;
                    row.nodes.push(node);
                    row.edges.push(edge);
                }
                row.edges.extend(around[node][near].first());
            }
            rows.push(row);
        }

        let mut is_alone = vec![true; spans.len()];
        rows.iter().flat_map(|row| &row.edges).for_each(|&edge| is_alone[edge] = false);
        let alone = (0..spans.len()).filter(|&edge| is_alone[edge]);
        rows.extend(alone.map(|edge| Row { nodes: Vec::new(), edges: vec![edge] }));
        rows
    }

    fn ports(&self, row: &Row) -> impl Iterator<Item = Port> + Clone {
        row.edges.iter().flat_map(|&edge| self.columns.spans[edge].ports)
    }

    fn length(&self, row: &Row) -> i32 {
        let xs = self.ports(row).map(|port| self.columns.x(self.oriented, port));
        xs.clone().max().unwrap_or(0) - xs.min().unwrap_or(0)
    }

    fn is_ready(&self, row: &Row) -> bool {
        let mut nodes = self.ports(row).map(node_of);
        nodes.all(|node| self.heights[node].is_some() || row.nodes.contains(&node))
    }

    fn shape(&self, node: usize, y: i32) -> Rect {
        self.oriented.shapes[node].moved(self.columns.lefts[node], y)
    }

    /// If its row is at height `y`.
    fn curve(&self, edge: usize, y: i32) -> Curve {
        let DirectedEdge { ports, course } = self.columns.spans[edge];
        let ends = ports.map(|port| {
            let y = self.heights[node_of(port)].unwrap_or(y);
            let facing = if self.oriented.faces_right(port) { 1 } else { -1 };
            CurveEnd { at: Point { x: self.columns.x(self.oriented, port), y }, facing }
        });
        if ports[0] == ports[1] { Curve::hairpin(ends[0]) } else { Curve::new(ends, y, course) }
    }

    fn best_height(&self, row: &Row) -> i32 {
        // At a height that no node has, every bend takes its full room.
        const APART: i32 = 1 << 20;
        let lanes = row.edges.iter().map(|&edge| self.curve(edge, APART).lane().moved(0, -APART));
        let nodes = row.nodes.iter().map(|&node| (self.shape(node, 0), Use::Node));
        let blocked = self.blocked(nodes.chain(lanes.map(|lane| (lane, Use::Lane))));

        let held_at: Vec<i32> = self.ports(row).filter_map(|p| self.heights[node_of(p)]).collect();
        let cost = |&y: &i32| {
            let bends = row.edges.iter().flat_map(|&edge| self.curve(edge, y).steep_parts());
            let detour: i32 = held_at.iter().map(|held| (held - y).abs()).sum();
            detour + bends.map(|bend| self.cost_of(bend)).sum::<i32>() + self.bias(row, y)
        };
        let starts = if held_at.is_empty() { &[0][..] } else { &held_at };
        // The free heights nearest to `y`, above and below. Both are `y` if it is free.
        let free_around = |&y: &i32| {
            blocked.iter().copied().find(|&[top, bottom]| top < y && y < bottom).unwrap_or([y, y])
        };
        starts.iter().flat_map(free_around).min_by_key(cost).unwrap_or(0)
    }

    /// The heights at which the parts of a shape would meet what is there, as open ranges.
    fn blocked(&self, parts: impl Iterator<Item = (Rect, Use)>) -> Vec<[i32; 2]> {
        let ranges = parts.flat_map(|(part, kind)| {
            let in_the_way = self.taken.iter().filter(move |&&(other, other_kind)| {
                other.left < part.right
                    && part.left < other.right
                    && (kind, other_kind) != (Use::Lane, Use::Bend)
            });
            in_the_way.map(move |(other, _)| {
                [other.top - part.bottom - MARGIN, other.bottom - part.top + MARGIN]
            })
        });
        let merge = |a: [i32; 2], b: [i32; 2]| {
            if b[0] < a[1] { Ok([a[0], a[1].max(b[1])]) } else { Err((a, b)) }
        };
        ranges.sorted_unstable().coalesce(merge).collect()
    }

    /// How bad it is to draw a bend there, as so many pixels of a detour.
    fn cost_of(&self, bend: Rect) -> i32 {
        let crossed = self.taken.iter().filter(|(other, _)| other.overlaps(bend));
        let cost = |&(_, kind): &(Rect, Use)| match kind {
            Use::Node => 400,
            Use::Lane => 90,
            Use::Bend => 0,
        };
        crossed.map(cost).sum()
    }

    /// A repeat's loop belongs above. Of an inversion's two links, one belongs on either side.
    fn bias(&self, row: &Row, y: i32) -> i32 {
        const WRONG_SIDE: i32 = 80;
        let (&[], &[edge]) = (&row.nodes[..], &row.edges[..]) else { return 0 };
        let DirectedEdge { ports, course } = self.columns.spans[edge];
        let belongs_above = match course {
            Course::Forward => return 0,
            Course::Back => true,
            Course::Turn => self.oriented.faces_right(ports[0]),
        };
        if belongs_above == (y < 0) { 0 } else { WRONG_SIDE }
    }

    fn settle(&mut self, row: &Row, y: i32) {
        for &node in &row.nodes {
            self.heights[node] = Some(y);
            self.taken.push((self.shape(node, y), Use::Node));
        }
        for &edge in &row.edges {
            let curve = self.curve(edge, y);
            self.taken.push((curve.lane(), Use::Lane));
            self.taken.extend(curve.steep_parts().map(|bend| (bend, Use::Bend)));
            self.curves.push((edge, curve));
        }
    }
}
