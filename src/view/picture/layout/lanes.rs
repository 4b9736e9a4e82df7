//! Gives each node and edge its height.
//!
//! The nodes are parted into *rows*, each a walk that is drawn straight. The first is the backbone.
//! Each other row, and each edge that is in none, goes to the nearest free height. The shortest go
//! first, so that longer ones pass around them.

use std::cmp::Reverse;

use super::columns::Columns;
use super::curve::{Curve, CurveEnd};
use super::room::{Room, Use, free_around};
use super::{DirectedEdge, Turned};
use crate::view::picture::geometry::Point;
use crate::view::picture::level::{Course, Port, node_of};

/// Nodes and edges at one height. The first and last edges may come from other heights.
#[derive(Default)]
struct Row {
    nodes: Vec<usize>,
    edges: Vec<usize>,
}

struct Lanes<'a> {
    turned: &'a Turned<'a>,
    columns: &'a Columns,
    heights: Vec<Option<i32>>,
    room: Room,
}

/// The nodes' heights, and the edges' curves.
pub fn place(turned: &Turned, columns: &Columns) -> (Vec<i32>, Vec<Curve>) {
    let heights = vec![None; turned.shapes.len()];
    let mut lanes = Lanes { turned, columns, heights, room: Room::default() };
    let mut curves = Vec::new();
    let mut rows = lanes.rows();
    lanes.settle(&rows.remove(0), 0, &mut curves);
    rows.sort_by_cached_key(|row| lanes.length(row));
    while let Some(next) = rows.iter().position(|row| lanes.is_ready(row)) {
        let row = rows.remove(next);
        lanes.settle(&row, lanes.best_height(&row), &mut curves);
    }
    curves.sort_by_key(|&(edge, _)| edge);
    let heights = lanes.heights.into_iter().flatten().collect();
    (heights, curves.into_iter().map(|(_, curve)| curve).collect())
}

impl Lanes<'_> {
    /// A row's edges lead only to its own nodes and to those of earlier rows.
    fn rows(&self) -> Vec<Row> {
        let (spans, count) = (&self.columns.spans, self.heights.len());
        let nodes_of = |edge: usize| spans[edge].ports.map(node_of);
        let mut forward: Vec<usize> =
            (0..spans.len()).filter(|&edge| spans[edge].course == Course::Forward).collect();
        forward.sort_by_cached_key(|&edge| {
            let [from, to] = spans[edge].ports.map(|port| self.columns.x(self.turned, port));
            (Reverse(self.turned.weight(edge)), to - from)
        });
        // For each node, the edges that leave it and those that reach it, the heaviest first.
        let mut around = vec![[Vec::new(), Vec::new()]; count];
        for &edge in &forward {
            (0..2).for_each(|end| around[nodes_of(edge)[end]][end].push(edge));
        }

        let backbone = &self.turned.backbone;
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
        let xs = self.ports(row).map(|port| self.columns.x(self.turned, port));
        xs.clone().max().unwrap_or(0) - xs.min().unwrap_or(0)
    }

    fn is_ready(&self, row: &Row) -> bool {
        let mut nodes = self.ports(row).map(node_of);
        nodes.all(|node| self.heights[node].is_some() || row.nodes.contains(&node))
    }

    /// If its row is at height `y`.
    fn curve(&self, edge: usize, y: i32) -> Curve {
        let DirectedEdge { ports, course } = self.columns.spans[edge];
        let ends = ports.map(|port| {
            let y = self.heights[node_of(port)].unwrap_or(y);
            let facing = if self.turned.faces_right(port) { 1 } else { -1 };
            CurveEnd { at: Point { x: self.columns.x(self.turned, port), y }, facing }
        });
        if ports[0] == ports[1] { Curve::hairpin(ends[0]) } else { Curve::new(ends, y, course) }
    }

    fn best_height(&self, row: &Row) -> i32 {
        // At a height that no node has, every bend takes its full room.
        const APART: i32 = 1 << 20;
        let shape = |&node: &usize| self.turned.shapes[node].moved(self.columns.lefts[node], 0);
        let lanes = row.edges.iter().map(|&edge| self.curve(edge, APART).lane().moved(0, -APART));
        let nodes = row.nodes.iter().map(|node| (shape(node), Use::Node));
        let blocked =
            self.room.blocked(&Vec::from_iter(nodes.chain(lanes.map(|l| (l, Use::Lane)))));

        let held_at: Vec<i32> = self.ports(row).filter_map(|p| self.heights[node_of(p)]).collect();
        let cost = |&y: &i32| {
            let curves: Vec<Curve> = row.edges.iter().map(|&edge| self.curve(edge, y)).collect();
            let bends = curves.iter().flat_map(Curve::steep_parts);
            let detour: i32 = held_at.iter().map(|held| (held - y).abs()).sum();
            detour + bends.map(|bend| self.room.cost_of(bend)).sum::<i32>() + self.bias(row, y)
        };
        let starts = if held_at.is_empty() { &[0][..] } else { &held_at };
        starts.iter().flat_map(|&y| free_around(&blocked, y)).min_by_key(cost).unwrap_or(0)
    }

    /// A repeat's loop belongs above. Of an inversion's two links, one belongs on either side.
    fn bias(&self, row: &Row, y: i32) -> i32 {
        const WRONG_SIDE: i32 = 80;
        let (&[], &[edge]) = (&row.nodes[..], &row.edges[..]) else { return 0 };
        let DirectedEdge { ports, course } = self.columns.spans[edge];
        let belongs_above = match course {
            Course::Forward => return 0,
            Course::Back => true,
            Course::Turn => self.turned.faces_right(ports[0]),
        };
        if belongs_above == (y < 0) { 0 } else { WRONG_SIDE }
    }

    fn settle(&mut self, row: &Row, y: i32, curves: &mut Vec<(usize, Curve)>) {
        for &node in &row.nodes {
            self.heights[node] = Some(y);
            self.room.take(self.turned.shapes[node].moved(self.columns.lefts[node], y), Use::Node);
        }
        for &edge in &row.edges {
            let curve = self.curve(edge, y);
            self.room.take(curve.lane(), Use::Lane);
            curve.steep_parts().for_each(|bend| self.room.take(bend, Use::Bend));
            curves.push((edge, curve));
        }
    }
}
