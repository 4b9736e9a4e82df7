//! Links: as wide as their haplotypes are many, and coloured by what they mean.

use std::fmt::{Formatter, Result};

use super::labels::text_width;
use super::{FAINT_INK, Svg};
use crate::output::palette::{OTHER_LINK, REFERENCE_LINK, REPEATING_LINK, TURNING_LINK};
use crate::support::counted;
use crate::view::picture::{Course, DrawnEdge, Point};

const THINNEST: f32 = 1.0;
const WIDEST: f32 = 8.0;
/// With no paths to count.
const PLAIN: f32 = 1.6;
/// A link with few haplotypes stays thin, even if no other has more.
const LEAST_SCALE: u32 = 4;
pub const UNUSED: &str = r#" stroke-dasharray="2 3""#;

fn colour(line: &DrawnEdge) -> &'static str {
    match line.course {
        Course::Turn => TURNING_LINK,
        Course::Back => REPEATING_LINK,
        Course::Forward if line.in_reference > 0 => REFERENCE_LINK,
        Course::Forward => OTHER_LINK,
    }
}

impl Svg<'_> {
    pub(super) fn width_for(&self, haplotypes: u32) -> f32 {
        let share = haplotypes as f32 / self.most_haplotypes.max(LEAST_SCALE) as f32;
        THINNEST + (WIDEST - THINNEST) * share
    }

    pub(super) fn write_lines(&self, f: &mut Formatter) -> Result {
        let mut lines = Vec::from_iter(&self.drawing.lines);
        lines.sort_by_key(|line| (line.in_reference > 0, line.course == Course::Forward));
        writeln!(f, r#"<g fill="none" stroke-linecap="round">"#)?;
        for line in &lines {
            write!(f, r#"<path d=""#)?;
            write_shape(line, f)?;
            write!(f, r#"" stroke="{}" stroke-width=""#, colour(line))?;
            if self.most_haplotypes == 0 {
                writeln!(f, r#"{}"/>"#, if line.in_reference > 0 { 2.0 * PLAIN } else { PLAIN })?;
            } else {
                let width = self.width_for(line.haplotypes);
                let dashes = if line.haplotypes == 0 { UNUSED } else { "" };
                let hint = counted(line.haplotypes.into(), "haplotype");
                writeln!(f, r#"{width:.2}"{dashes}><title>{hint}</title></path>"#)?;
            }
        }
        writeln!(f, r#"</g><g text-anchor="middle">"#)?;
        lines.iter().try_for_each(|line| self.write_caption(line, f))?;
        writeln!(f, "</g>")
    }

    /// On the level part: the fullest caption that has room, and an arrow if the link leads back.
    fn write_caption(&self, line: &DrawnEdge, f: &mut Formatter) -> Result {
        let [a, b] = line.bends.map(|bend| bend[3]);
        let (x, y, room) = (a.x.midpoint(b.x), a.y, (a.x - b.x).abs());
        let half = self.width_for(line.haplotypes) as i32 / 2;
        let (ink, overhang) = match line.course {
            Course::Forward => (FAINT_INK, -28),
            _ => (colour(line), if line.course == Course::Back { 44 } else { 24 }),
        };
        let fits = |text: &String| text_width(text, 9) <= room + overhang;
        if let Some(text) = captions(line).into_iter().find(fits) {
            writeln!(f, r#"<text x="{x}" y="{}" fill="{ink}">{text}</text>"#, y - half - 4)?;
        }
        if line.course == Course::Back {
            // A wide link has room for the arrow inside it.
            let (size, fill) = if half >= 3 { (half, "#fff") } else { (half + 3, ink) };
            let (point, base) = (x - size, 2 * size);
            writeln!(f, r#"<path d="M{point} {y}l{base} -{size}v{base}z" fill="{fill}"/>"#)?;
        }
        Ok(())
    }
}

/// From the fullest to the shortest.
fn captions(line: &DrawnEdge) -> Vec<String> {
    let word = match line.course {
        Course::Forward if line.is_counted_at_node || line.haplotypes == 0 => return Vec::new(),
        Course::Forward => return vec![line.haplotypes.to_string()],
        Course::Back => "repeat",
        Course::Turn => "inversion",
    };
    let mut captions = vec![word.to_owned()];
    if line.haplotypes > 0 {
        let counted = format!("{word}: {}", counted(line.haplotypes.into(), "haplotype"));
        captions.extend([format!("{word} ({})", line.haplotypes), counted.clone()]);
        if line.in_reference > 1 {
            captions.push(format!("{counted}, reference ×{}", line.in_reference));
        }
    }
    captions.reverse();
    captions
}

fn write_shape(line: &DrawnEdge, f: &mut Formatter) -> Result {
    let [first, mut second] = line.bends;
    second.reverse();
    let curve = |f: &mut Formatter, [start, a, b, end]: [Point; 4]| {
        if start == end {
            return Ok(());
        }
        write!(f, "C{} {} {} {} {} {}", a.x, a.y, b.x, b.y, end.x, end.y)
    };
    write!(f, "M{} {}", first[0].x, first[0].y)?;
    curve(f, first)?;
    write!(f, "H{}", second[0].x)?;
    curve(f, second)
}
