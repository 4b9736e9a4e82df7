//! Small graphs with every awkward feature: several components, loops, hairpins, links that differ
//! only in sign, no tips at all, and bubbles within bubbles.

use fastrand::Rng;

use crate::graph::paths::Subpath;
use crate::graph::{Graph, GraphBuilder, Lengths, Segment, Side, Sign};

/// A graph with segments named 1, 2, 3….
pub fn numbered(segments: usize, links: impl IntoIterator<Item = [Side; 2]>) -> Graph {
    let mut builder = GraphBuilder::new();
    for name in 1..=segments {
        builder.segment(name.to_string());
    }
    links.into_iter().for_each(|[a, b]| builder.link(a, b));
    builder.build().unwrap()
}

/// The link that leads forward from one segment to another.
pub fn arc(from: u32, to: u32) -> [Side; 2] {
    [Segment(from).side(Sign::Plus), Segment(to).side(Sign::Minus)]
}

/// A graph of about `size` segments at most.
pub fn graph(random: &mut Rng, size: u32) -> Graph {
    let (mut count, mut links) = (0, Vec::new());
    for _ in 0..[1, 1, 1, 2][random.usize(..4)] {
        let size = random.u32(2..=size);
        let (segments, part) =
            if random.u8(..4) == 0 { tangle(random, size) } else { bubbly(random, size) };
        links.extend(part.into_iter().map(|link| link.map(|side| Side(side.0 + 2 * count))));
        count += segments;
    }
    let mut renamed: Vec<u32> = (0..count).map(|segment| 2 * segment + random.u32(..2)).collect();
    if random.bool() {
        random.shuffle(&mut renamed);
    }
    let rename = |side: Side| Side(renamed[side.segment().index()] ^ (side.0 & 1));
    numbered(count as usize, links.into_iter().map(|link| link.map(rename)))
}

/// A graph whose links mostly lead to one of the next few segments, as in a sorted file.
pub fn sorted(random: &mut Rng, size: u32) -> Graph {
    let (count, mut links) = (random.u32(size / 4..=size), Vec::new());
    for to in 1..count {
        let near = |random: &mut Rng| arc(to.saturating_sub(random.u32(2..=3)), to);
        match random.u8(..200) {
            0 => {}
            1..20 => links.push(near(random)),
            20..60 => links.extend([near(random), arc(to - 1, to)]),
            60..63 => links.extend([arc(to, to - random.u32(..2)), arc(to - 1, to)]),
            _ => links.push(arc(to - 1, to)),
        }
    }
    let forward = random.bool();
    links.extend((0..random.u32(..7)).map(|_| any_link(random, count, forward)));
    numbered(count as usize, links)
}

/// A graph with some hairpins and inversions more, and with most of its dead ends closed by those.
pub fn with_turns(random: &mut Rng, size: u32) -> Graph {
    let plain = graph(random, size);
    let mut links: Vec<[Side; 2]> = plain.links().map(|link| link.sides()).collect();
    for side in plain.segments().flat_map(Segment::sides) {
        let near = random.choice(&links).map_or(side, |link| link[0]);
        match (links.iter().flatten().any(|&linked| linked == side), random.u8(..60)) {
            (true, 0) | (false, ..30) => links.push([side, side]),
            (true, 1) | (false, ..40) => links.push([side, near]),
            _ => {}
        }
    }
    numbered(plain.segment_count(), links)
}

pub fn lengths(graph: &Graph, mut length: impl FnMut() -> u64) -> Lengths {
    let lengths = Lengths::unknown(graph.segment_count());
    graph.segments().for_each(|segment| lengths.set(segment, length()));
    lengths
}

/// A subpath of a reference path, at its start.
pub fn subpath(name: &[u8], steps: Vec<Side>) -> Subpath {
    Subpath { name: name.to_vec(), steps, ..Subpath::default() }
}

fn any_link(random: &mut Rng, segments: u32, forward: bool) -> [Side; 2] {
    if forward {
        arc(random.u32(..segments), random.u32(..segments))
    } else {
        [(); 2].map(|()| Side(random.u32(..2 * segments)))
    }
}

fn tangle(random: &mut Rng, segments: u32) -> (u32, Vec<[Side; 2]>) {
    let forward = random.bool();
    let count = random.u32(segments - 1..=2 * segments);
    (segments, (0..count).map(|_| any_link(random, segments, forward)).collect())
}

/// Grows one link, or a ring of two, by replacing links with larger subpaths; then spoils it a little.
fn bubbly(random: &mut Rng, size: u32) -> (u32, Vec<[Side; 2]>) {
    let mut arcs = vec![(0, 1)];
    if random.u8(..3) == 0 {
        arcs.push((1, 0));
    }
    let mut count = 2;
    while count < size {
        let (from, to) = arcs.swap_remove(random.usize(..arcs.len()));
        let (a, b) = (count, count + 1);
        let subpath: &[_] = match random.u8(..12) {
            0..=3 => &[(from, a), (a, to)],
            4 | 5 => &[(from, a), (a, to), (from, to)],
            6 => &[(from, a), (a, b), (b, to)],
            7 | 8 => &[(from, a), (a, to), (from, b), (b, to)],
            9 | 10 => &[(from, a), (a, to), (from, b), (b, to), (a, b)],
            _ => &[(from, to), (from, a)],
        };
        count += 1 + u32::from(subpath.iter().any(|&(_, head)| head == b));
        arcs.extend(subpath);
    }
    let mut links: Vec<_> = arcs.into_iter().map(|(from, to)| arc(from, to)).collect();
    let forward = random.bool();
    links.extend((0..random.u32(..3 + size / 16)).map(|_| any_link(random, count, forward)));
    (count, links)
}
