//! Segments, folded stretches and the frames of open sites.

use std::fmt::{Formatter, Result};

use super::labels::{MAIN_SIZE, SMALL_SIZE, shortened, text_width};
use super::{FAINT_INK, Svg};
use crate::output::escape::Markup;
use crate::output::palette::{self, Paint};
use crate::support::counted;
use crate::view::excerpt::Role;
use crate::view::picture::{Figure, NodeContent, Rect, Stretch};

const OUTLINE: &str = "#4a5463";
pub const FRAME: &str =
    r##"fill="#5b6b85" fill-opacity=".055" stroke="#9aa4b5" stroke-width=".8""##;
/// How far a segment's point sticks out, and how far a second card shows behind a folded stretch.
const POINT: i32 = 5;
const BEHIND: i32 = 3;

impl Svg<'_> {
    pub(super) fn paint(&self, figure: &Figure) -> Paint {
        let role = match figure.content {
            NodeContent::Segment(segment) => (self.roles)(segment),
            _ => Role::Inside,
        };
        palette::paint(role, figure.on_reference, self.has_reference)
    }

    pub(super) fn frames(&self) -> impl Iterator<Item = (u32, Rect)> {
        self.drawing.figures.iter().filter_map(|figure| match figure.content {
            NodeContent::Frame(row) => Some((row, figure.rect)),
            _ => None,
        })
    }

    pub(super) fn write_frames(&self, f: &mut Formatter) -> Result {
        for (row, rect) in self.frames() {
            let Rect { left, top, .. } = rect;
            let (width, height) = (rect.width(), rect.height());
            let (class, id) = (self.labels.class(row), self.labels.id(row));
            let fits = |title: &String| text_width(title, SMALL_SIZE) <= width;
            let title = Some(format!("{class} {}", shortened(&id, 40))).filter(fits);
            writeln!(
                f,
                r#"<g data-site="{row}"><title>{}</title><rect x="{left}" y="{top}" width="{width}" height="{height}" rx="6" {FRAME}/><text x="{}" y="{}" font-size="{SMALL_SIZE}" fill="{FAINT_INK}">{}</text></g>"#,
                Markup(&self.labels.hint(NodeContent::Frame(row))),
                left + 2,
                top - 3,
                Markup(title.as_deref().unwrap_or(class)),
            )?;
        }
        Ok(())
    }

    pub(super) fn write_nodes(&self, f: &mut Formatter) -> Result {
        writeln!(f, r#"<g text-anchor="middle">"#)?;
        for figure in &self.drawing.figures {
            match figure.content {
                NodeContent::Frame(_) => continue,
                NodeContent::Folded(Stretch { sites: 1, first_site: Some(row), .. }) => {
                    write!(f, r#"<g data-site="{row}">"#)?
                }
                _ => write!(f, "<g>")?,
            }
            write!(f, "<title>{}", Markup(&self.labels.hint(figure.content)))?;
            if self.most_haplotypes > 0 {
                write!(f, ", {}", counted(figure.haplotypes.into(), self.labels.haplotype))?;
            }
            write!(f, "</title>")?;
            let colour = self.paint(figure).colour;
            match figure.content {
                NodeContent::Segment(_) => {
                    write_segment(figure.rect, figure.is_reversed, colour, f)?
                }
                _ => write_cards(figure.rect, colour, f)?,
            }
            self.write_text(figure, f)?;
            writeln!(f, "</g>")?;
        }
        writeln!(f, "</g>")
    }

    fn write_text(&self, figure: &Figure, f: &mut Formatter) -> Result {
        let Rect { left, top, right, bottom } = figure.rect;
        let (x, y) = (left.midpoint(right) - 1, top.midpoint(bottom));
        let [main, small] = self.labels.text(figure.content, figure.is_reversed);
        let lines = match (main.is_empty(), small.is_empty()) {
            (false, false) => [Some((main, MAIN_SIZE, y + 1)), Some((small, SMALL_SIZE, y + 10))],
            (false, true) => [Some((main, MAIN_SIZE, y + 4)), None],
            (true, _) => [Some((small, SMALL_SIZE, y + 3)), None],
        };
        for (text, size, y) in lines.into_iter().flatten() {
            write!(f, r#"<text x="{x}" y="{y}" font-size="{size}">{}</text>"#, Markup(&text))?;
        }
        if figure.is_branch && self.most_haplotypes > 0 {
            let y = top
                - if matches!(figure.content, NodeContent::Segment(_)) { 3 } else { 2 + BEHIND };
            write!(f, r#"<text x="{x}" y="{y}" fill="{FAINT_INK}">{}</text>"#, figure.haplotypes)?;
        }
        Ok(())
    }
}

/// It points the way that its sequence reads.
pub fn write_segment(rect: Rect, is_reversed: bool, colour: &str, f: &mut Formatter) -> Result {
    let Rect { left, top, right, bottom } = rect;
    let (tail, neck, point) =
        if is_reversed { (right, left + POINT, left) } else { (left, right - POINT, right) };
    let y = top.midpoint(bottom);
    write!(
        f,
        r#"<path d="M{tail} {top}H{neck}L{point} {y} {neck} {bottom}H{tail}z" fill="{colour}" stroke="{OUTLINE}" stroke-width=".7"/>"#
    )
}

pub fn write_cards(rect: Rect, colour: &str, f: &mut Formatter) -> Result {
    let (width, height) = (rect.width() - BEHIND, rect.height());
    write!(f, r#"<g fill="{colour}" stroke="{OUTLINE}" stroke-width=".7">"#)?;
    for (x, y) in [(rect.left + BEHIND, rect.top - BEHIND), (rect.left, rect.top)] {
        write!(f, r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" rx="3"/>"#)?;
    }
    write!(f, "</g>")
}
