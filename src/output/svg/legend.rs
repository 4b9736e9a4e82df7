//! The key to a picture. It explains only what the picture has.

use std::fmt::{Formatter, Result};

use super::labels::text_width;
use super::lines::UNUSED;
use super::nodes::{FRAME, write_cards, write_segment};
use super::{FAINT_INK, Svg};
use crate::output::palette::{OTHER_LINK, PAINTS, REPEATING_LINK, TURNING_LINK};
use crate::support::counted;
use crate::view::picture::{Course, NodeContent, Rect};

const SAMPLE: i32 = 18;
const LINE_HEIGHT: i32 = 17;

enum Sample {
    Segment(&'static str),
    Cards,
    Frame,
    /// Its colour, its width and further attributes.
    Link(&'static str, f32, &'static str),
}

pub struct Legend {
    /// Each with its `x` and the number of its line.
    items: Vec<(Sample, String, i32, i32)>,
}

impl Legend {
    pub fn new(svg: &Svg, width: i32) -> Legend {
        let (mut x, mut line) = (0, 0);
        let place = |(sample, text): (Sample, String)| {
            let room = SAMPLE + 5 + text_width(&text, 9);
            if x + room > width {
                (x, line) = (0, line + 1);
            }
            let left = x;
            x += room + 14;
            (sample, text, left, line)
        };
        Legend { items: samples(svg).into_iter().map(place).collect() }
    }

    pub fn height(&self) -> i32 {
        self.items.last().map_or(0, |&(.., line)| (line + 1) * LINE_HEIGHT - 5)
    }

    pub fn write(&self, left: i32, top: i32, f: &mut Formatter) -> Result {
        writeln!(f, r#"<g transform="translate({left} {top})" fill="{FAINT_INK}">"#)?;
        for &(ref sample, ref text, x, line) in &self.items {
            let y = line * LINE_HEIGHT;
            let rect = Rect { left: x, top: y, right: x + SAMPLE, bottom: y + 10 };
            match *sample {
                Sample::Segment(colour) => write_segment(rect, false, colour, f)?,
                Sample::Cards => write_cards(Rect { top: y + 2, ..rect }, "#fff", f)?,
                Sample::Frame => write!(
                    f,
                    r#"<rect x="{x}" y="{y}" width="{SAMPLE}" height="10" rx="3" {FRAME}/>"#
                )?,
                Sample::Link(colour, width, more) => write!(
                    f,
                    r#"<path d="M{x} {}h{SAMPLE}" stroke="{colour}" stroke-width="{width}"{more}/>"#,
                    y + 5
                )?,
            }
            writeln!(f, r#"<text x="{}" y="{}">{text}</text>"#, x + SAMPLE + 5, y + 8)?;
        }
        writeln!(f, "</g>")
    }
}

fn samples(svg: &Svg) -> Vec<(Sample, String)> {
    let (figures, lines, most) = (&svg.drawing.figures, &svg.drawing.lines, svg.most_haplotypes);
    let nodes = || figures.iter().filter(|figure| !matches!(figure.content, NodeContent::Frame(_)));
    let paints = Vec::from_iter(nodes().map(|figure| svg.paint(figure)));
    let in_use = PAINTS.iter().filter(|paint| paints.contains(paint));
    let mut samples: Vec<_> =
        in_use.map(|paint| (Sample::Segment(paint.colour), paint.meaning.into())).collect();
    let mut add = |is_there: bool, sample, text: &str| {
        samples.extend(is_there.then(|| (sample, text.into())));
    };
    let has = |course| lines.iter().any(|line| line.course == course);
    let is_folded = nodes().any(|figure| !matches!(figure.content, NodeContent::Segment(_)));
    add(svg.frames().next().is_some(), Sample::Frame, "nested site");
    add(is_folded, Sample::Cards, "folded");
    let widest = Sample::Link(OTHER_LINK, svg.width_for(most), "");
    add(most > 0, widest, &counted(most.into(), svg.labels.haplotype));
    let is_unused = most > 0 && lines.iter().any(|line| line.haplotypes == 0);
    add(is_unused, Sample::Link(OTHER_LINK, 1.0, UNUSED), &format!("no {}", svg.labels.haplotype));
    add(has(Course::Turn), Sample::Link(TURNING_LINK, 2.5, ""), "changes strand");
    add(has(Course::Back), Sample::Link(REPEATING_LINK, 2.5, ""), "leads back");
    samples
}
