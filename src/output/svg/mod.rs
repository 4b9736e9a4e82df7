//! A picture as SVG. It uses plain attributes and no styles, so that drawing programs open it and a
//! web page can hold it.

mod axis;
mod labels;
mod legend;
mod lines;
mod nodes;

use std::fmt;

use self::labels::text_width;
pub use self::labels::{Labels, shortened};
use self::legend::Legend;
use super::escape::Markup;
use crate::graph::Segment;
use crate::view::excerpt::Role;
use crate::view::picture::{Drawing, Outline};

const MARGIN: i32 = 16;
const TITLE_SIZE: i32 = 14;
const TITLE_HEIGHT: i32 = 32;
const LEAST_WIDTH: i32 = 440;
const INK: &str = "#1d2430";
const FAINT_INK: &str = "#566070";

pub struct Svg<'a> {
    labels: Labels<'a>,
    /// Tells what a segment is to this picture.
    roles: &'a dyn Fn(Segment) -> Role,
    title: String,
    drawing: Drawing,
    /// On one link.
    most_haplotypes: u32,
    has_reference: bool,
}

impl<'a> Svg<'a> {
    pub fn new(
        outline: &Outline,
        labels: Labels<'a>,
        roles: &'a dyn Fn(Segment) -> Role,
        title: &str,
    ) -> Self {
        let drawing = outline.draw(&|content| labels.width(content));
        let most_haplotypes = drawing.lines.iter().map(|line| line.haplotypes).max().unwrap_or(0);
        let has_reference = drawing.lines.iter().any(|line| line.in_reference > 0);
        let title = shortened(title, 120);
        Svg { labels, roles, title, drawing, most_haplotypes, has_reference }
    }
}

impl fmt::Display for Svg<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let bounds = self.drawing.bounds;
        let ticks = self.ticks();
        let drawn = ticks.iter().map(|tick| tick.right).fold(bounds.right, i32::max) - bounds.left;
        let inner = drawn.max(text_width(&self.title, TITLE_SIZE + 1)).max(LEAST_WIDTH);
        let legend = Legend::new(self, inner);
        let axis = bounds.bottom + 12;
        let below = axis + if ticks.is_empty() { 8 } else { axis::HEIGHT };
        let (left, top) = (bounds.left - (inner - drawn) / 2, bounds.top - TITLE_HEIGHT);
        let (width, height) = (inner + 2 * MARGIN, below + legend.height() - top + 2 * MARGIN);

        let (x, y, title) = (left - MARGIN, top - MARGIN, Markup(&self.title));
        writeln!(
            f,
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="{x} {y} {width} {height}" role="img" aria-label="{title}" font-family="Helvetica, Arial, sans-serif" font-size="9" fill="{INK}">
<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="#fff"/>
<text x="{left}" y="{}" font-size="{TITLE_SIZE}" font-weight="bold">{title}</text>"##,
            top + TITLE_SIZE,
        )?;
        self.write_frames(f)?;
        self.write_axis(&ticks, axis, f)?;
        self.write_lines(f)?;
        self.write_nodes(f)?;
        legend.write(left, below, f)?;
        writeln!(f, "</svg>")
    }
}
