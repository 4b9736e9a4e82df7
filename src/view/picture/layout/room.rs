//! The room that is taken, and the nearest that is free.

use crate::view::picture::geometry::Rect;

/// The least distance from one thing to the next above it.
const MARGIN: i32 = 5;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Use {
    Node,
    /// The level part of a link.
    Lane,
    /// The steep part of a link. Other links may cross it.
    Bend,
}

#[derive(Default)]
pub struct Room {
    taken: Vec<(Rect, Use)>,
}

impl Room {
    pub fn take(&mut self, rect: Rect, kind: Use) {
        self.taken.push((rect, kind));
    }

    /// The heights at which the parts of a shape would meet what is there, as open ranges.
    pub fn blocked(&self, parts: &[(Rect, Use)]) -> Vec<[i32; 2]> {
        let mut ranges = Vec::new();
        for &(part, kind) in parts {
            let in_the_way = self.taken.iter().filter(|&&(other, other_kind)| {
                other.left < part.right
                    && part.left < other.right
                    && (kind, other_kind) != (Use::Lane, Use::Bend)
            });
            ranges.extend(in_the_way.map(|(other, _)| {
                [other.top - part.bottom - MARGIN, other.bottom - part.top + MARGIN]
            }));
        }
        ranges.sort_unstable();
        let mut merged: Vec<[i32; 2]> = Vec::new();
        for [top, bottom] in ranges {
            match merged.last_mut() {
                Some(last) if top < last[1] => last[1] = last[1].max(bottom),
                _ => merged.push([top, bottom]),
            }
        }
        merged
    }

    /// How bad it is to draw a bend there, as so many pixels of a detour.
    pub fn cost_of(&self, bend: Rect) -> i32 {
        let crossed = self.taken.iter().filter(|(other, _)| other.overlaps(bend));
        let cost = |&(_, kind): &(Rect, Use)| match kind {
            Use::Node => 400,
            Use::Lane => 90,
            Use::Bend => 0,
        };
        crossed.map(cost).sum()
    }
}

/// The free heights nearest to `y`, above and below. Both are `y` if it is free.
pub fn free_around(blocked: &[[i32; 2]], y: i32) -> [i32; 2] {
    blocked.iter().copied().find(|&[top, bottom]| top < y && y < bottom).unwrap_or([y, y])
}
