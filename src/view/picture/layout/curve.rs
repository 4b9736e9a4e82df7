//! The shape of a link: a bend from each port to its lane, and a level line between the two.

use super::GAP;
use crate::view::picture::geometry::{Point, Rect};
use crate::view::picture::level::Course;

/// How far the handles of a half circle reach.
const HANDLE: i32 = 24;
/// The room for a link's width, and for its number above it.
const BELOW_LANE: i32 = 4;
const ABOVE_LANE: i32 = 11;

#[derive(Clone, Copy)]
pub struct CurveEnd {
    pub at: Point,
    /// 1 if the port faces right, and else -1.
    pub facing: i32,
}

#[derive(Clone, Copy)]
pub struct Curve {
    /// Two cubic Bézier curves, each from a port to the lane.
    pub bends: [[Point; 4]; 2],
    pub course: Course,
}

impl Curve {
    pub fn new([a, b]: [CurveEnd; 2], lane: i32, course: Course) -> Curve {
        let distance = (a.at.x - b.at.x).abs();
        let is_between = (a.at.y - lane).signum() * (b.at.y - lane).signum() < 0;
        if course == Course::Forward && is_between && distance <= 3 * GAP {
            return Curve { bends: [half_step(a.at, b.at), half_step(b.at, a.at)], course };
        }
        let count = [a, b].iter().filter(|end| end.at.y != lane).count().max(1) as i32;
        let reach = if course == Course::Forward { GAP.min(distance / count) } else { GAP };
        let bend = |CurveEnd { at, facing }: CurveEnd, other: CurveEnd| {
            let point = |along: i32, y: i32| Point { x: at.x + facing * along, y };
            if (other.at.x - at.x) * facing < reach {
                [at, point(HANDLE, at.y), point(HANDLE, lane), point(0, lane)]
            } else if at.y == lane {
                [at; 4]
            } else {
                [at, point(reach / 2, at.y), point(reach / 2, lane), point(reach, lane)]
            }
        };
        Curve { bends: [bend(a, b), bend(b, a)], course }
    }

    /// A link from a port to itself.
    pub fn hairpin(CurveEnd { at, facing }: CurveEnd) -> Curve {
        let point = |along: i32, down: i32| Point { x: at.x + facing * along, y: at.y + down };
        let half = |side: i32| [at, point(10, 14 * side), point(22, 12 * side), point(22, 0)];
        Curve { bends: [half(-1), half(1)], course: Course::Turn }
    }

    /// The room that the level line takes.
    pub fn lane(&self) -> Rect {
        let [a, b] = self.bends.map(|bend| bend[3]);
        let (left, right) = (a.x.min(b.x), a.x.max(b.x));
        Rect { left, top: a.y - ABOVE_LANE, right, bottom: a.y + BELOW_LANE }
    }

    /// The room that the steep middle of each bend takes.
    pub fn steep_parts(self) -> impl Iterator<Item = Rect> {
        self.bends.into_iter().filter_map(|[start, first, second, end]| {
            let x = (start.x + 3 * first.x + 3 * second.x + end.x) / 8;
            let top = start.y.min(end.y) + ABOVE_LANE;
            let bottom = start.y.max(end.y) - ABOVE_LANE;
            (top < bottom).then_some(Rect { left: x - 3, top, right: x + 3, bottom })
        })
    }

    pub fn bounds(&self) -> Rect {
        let points = self.bends.as_flattened().iter();
        let rects = points.map(|&Point { x, y }| Rect { left: x, top: y, right: x, bottom: y });
        rects.fold(self.lane(), Rect::union)
    }
}

/// The first half of one smooth step between two ports, for a link that is too short for a lane.
fn half_step(from: Point, to: Point) -> [Point; 4] {
    let eighths = |x: i32, y: i32| Point {
        x: ((8 - x) * from.x + x * to.x) / 8,
        y: ((8 - y) * from.y + y * to.y) / 8,
    };
    [from, eighths(2, 0), eighths(3, 2), eighths(4, 4)]
}
