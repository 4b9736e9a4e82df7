//! The reference's coordinates, below the nodes that start there. They count as BED does.

use std::fmt::{Formatter, Result};

use itertools::Itertools;

use super::labels::{shortened, text_width};
use super::{FAINT_INK, Svg};
use crate::output::escape::Markup;
use crate::support::Grouped;
use crate::view::picture::NodeContent;

pub const HEIGHT: i32 = 40;

pub struct Tick {
    x: i32,
    /// Where its node ends below.
    top: i32,
    /// Where its text ends.
    pub right: i32,
    coordinate: String,
    /// If it is not that of the tick before.
    contig: Option<String>,
}

impl Svg<'_> {
    /// From left to right: the last, and as many before it as have room.
    pub(super) fn ticks(&self) -> Vec<Tick> {
        let nodes =
            self.drawing.figures.iter().filter(|f| !matches!(f.content, NodeContent::Frame(_)));
        let placed = nodes.filter_map(|figure| {
            let subpath = &self.labels.source.reference.subpaths[figure.arrival?.subpath];
            Some((figure.rect, &subpath.name, figure.arrival?.at.known()?))
        });
        let placed = placed.sorted_by_key(|(rect, ..)| rect.left).collect_vec();
        let (mut ticks, mut named) = (Vec::<Tick>::new(), None);
        for (index, &(rect, name, at)) in placed.iter().enumerate() {
            let coordinate = Grouped(at).to_string();
            let half = text_width(&coordinate, 9) / 2;
            let crowds = |tick: &Tick| tick.right + 26 > rect.left - half;
            if index + 1 == placed.len() {
                ticks.pop_if(|tick| crowds(tick) && tick.contig.is_none());
            }
            if !ticks.last().is_some_and(crowds) {
                let is_new = named.replace(name) != Some(name);
                let contig = is_new.then(|| shortened(&String::from_utf8_lossy(name), 40));
                let (x, top, right) = (rect.left, rect.bottom, rect.left + half);
                ticks.push(Tick { x, top, right, coordinate, contig });
            }
        }
        ticks
    }

    pub(super) fn write_axis(&self, ticks: &[Tick], y: i32, f: &mut Formatter) -> Result {
        if ticks.is_empty() {
            return Ok(());
        }
        let bounds = self.drawing.bounds;
        write!(f, r##"<path stroke="#c3c9d4" stroke-width=".6" stroke-dasharray="2 2" d=""##)?;
        ticks.iter().try_for_each(|tick| write!(f, "M{} {}V{y}", tick.x, tick.top))?;
        write!(f, r#""/><path stroke="{FAINT_INK}" stroke-width=".8" d=""#)?;
        ticks.iter().try_for_each(|tick| write!(f, "M{} {y}v4", tick.x))?;
        writeln!(f, r#"M{} {y}H{}"/>"#, bounds.left, bounds.right)?;
        writeln!(f, r#"<g fill="{FAINT_INK}" text-anchor="middle">"#)?;
        for (index, Tick { x, coordinate, contig, .. }) in ticks.iter().enumerate() {
            writeln!(f, r#"<text x="{x}" y="{}">{coordinate}</text>"#, y + 14)?;
            if let Some(contig) = contig {
                let (x, y) = (if index == 0 { bounds.left } else { *x }, y + 27);
                let contig = Markup(contig);
                writeln!(f, r#"<text x="{x}" y="{y}" text-anchor="start">{contig}</text>"#)?;
            }
        }
        writeln!(f, "</g>")
    }
}
