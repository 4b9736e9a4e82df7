//! The nodes that lie on one straight line: the reference, or with none, a shortest walk.

use std::collections::VecDeque;

use crate::graph::Sign;
use crate::view::picture::level::{Arrival, Level, Port, node_of, port};

const MOST_PASSAGES: usize = 1000;

/// The nodes by their right ports, from left to right.
pub fn find(level: &Level) -> Vec<Port> {
    let mut backbone: Vec<Port> = Vec::new();
    for walk in reference_walks(level) {
        let is_new = |step: &Port| backbone.iter().all(|old| old.segment() != step.segment());
        if walk.len() > 1 && walk.iter().all(is_new) {
            backbone.extend(walk);
        }
    }
    if backbone.is_empty() {
        backbone = through_anchors(level);
    }
    if level.site.is_some() {
        backbone.retain(|&step| node_of(step) > 1);
        backbone.insert(0, port(0, Sign::Plus));
        backbone.push(port(1, Sign::Plus));
    }
    backbone
}

/// In a site, they lead from the entry to the exit. One that crosses it is enough.
fn reference_walks(level: &Level) -> Vec<Vec<Port>> {
    let walks = level.passages.iter().map(|passage| without_cycles(passage, level.nodes.len()));
    let mut walks = Vec::from_iter(walks.take(MOST_PASSAGES));
    if level.site.is_some() {
        let ends = |walk: &[Port]| [walk[0], walk[walk.len() - 1]].map(node_of);
        for walk in walks.iter_mut().filter(|walk| matches!(ends(walk), [1, _] | [_, 0])) {
            *walk = walk.iter().rev().map(|step| step.opposite()).collect();
        }
        if let Some(crossing) = walks.iter().find(|walk| ends(walk) == [0, 1]) {
            return vec![crossing.clone()];
        }
        walks.sort_by_key(|walk| (ends(walk)[0] != 0, ends(walk)[1] == 1));
    }
    walks
}

/// Keeps the first copy of a repeat, so that coordinates rise along the line.
fn without_cycles(passage: &[Arrival], nodes: usize) -> Vec<Port> {
    let mut first_arrivals = vec![None; nodes];
    for arrival in passage.iter().rev() {
        first_arrivals[node_of(arrival.to)] = Some(arrival);
    }
    first_arrivals[node_of(passage[0].from)] = None;
    let (mut walk, mut node) = (Vec::new(), node_of(passage[passage.len() - 1].to));
    while let Some(arrival) = first_arrivals[node] {
        walk.push(arrival.to.opposite());
        node = node_of(arrival.from);
    }
    walk.push(passage[0].from);
    walk.reverse();
    walk
}

fn through_anchors(level: &Level) -> Vec<Port> {
    let mut backbone: Vec<Port> = Vec::new();
    for &anchor in &level.anchors {
        let between = backbone.last().and_then(|&last| shortest_walk(level, last, anchor));
        for step in between.unwrap_or_default().into_iter().chain([anchor]) {
            if backbone.iter().all(|old| old.segment() != step.segment()) {
                backbone.push(step);
            }
        }
    }
    backbone
}

/// The steps between two others. A link that skips them all is taken only if there is no other way.
fn shortest_walk(level: &Level, from: Port, to: Port) -> Option<Vec<Port>> {
    let mut before = vec![None; 2 * level.nodes.len()];
    let mut waiting = VecDeque::from([from]);
    while let Some(step) = waiting.pop_front() {
        let both_ways =
            level.edges.iter().flat_map(|edge| [edge.ports, [edge.ports[1], edge.ports[0]]]);
        for [_, far] in both_ways.filter(|&[here, _]| here == step) {
            let next = far.opposite();
            if next == to && step != from {
                let back = std::iter::successors(Some(step), |step: &Port| before[step.index()]);
                let mut walk: Vec<Port> = back.take_while(|&step| step != from).collect();
                walk.reverse();
                return Some(walk);
            }
            if ![from, to].contains(&next) && before[next.index()].is_none() {
                before[next.index()] = Some(step);
                waiting.push_back(next);
            }
        }
    }
    None
}
