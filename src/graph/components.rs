//! Connected components, by union-find.

use super::{Graph, Segment};

/// Components are numbered in the order of their first segments.
pub struct Components {
    numbers: Vec<u32>,
    pub count: usize,
}

impl Components {
    pub fn new(graph: &Graph) -> Self {
        // A leader is never after its follower, so one sweep at the end settles every segment.
        let mut leaders: Vec<u32> = (0..graph.segment_count() as u32).collect();
        for link in graph.links() {
            let [a, b] = link.sides().map(|side| find(&mut leaders, side.segment().0));
            leaders[a.max(b) as usize] = a.min(b);
        }
        let mut count = 0;
        for segment in 0..leaders.len() {
            let leader = leaders[segment] as usize;
            leaders[segment] = if leader == segment { count } else { leaders[leader] };
            count += u32::from(leader == segment);
        }
        Components { numbers: leaders, count: count as usize }
    }

    pub fn of(&self, segment: Segment) -> usize {
        self.numbers[segment.index()] as usize
    }
}

fn find(leaders: &mut [u32], mut at: u32) -> u32 {
    while leaders[at as usize] != at {
        leaders[at as usize] = leaders[leaders[at as usize] as usize];
        at = leaders[at as usize];
    }
    at
}
