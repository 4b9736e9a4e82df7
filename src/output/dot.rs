//! An excerpt as a left-to-right picture for Graphviz.
//!
//! Each segment is a box, and a link is attached to the ends of the boxes that it joins. So a link
//! between two left ends or two right ends is one where a walk changes strand. It turns at a circle,
//! which Graphviz can always route, as it cannot a bare curve.

use std::collections::HashMap;
use std::io;

use itertools::Itertools;

use super::palette::{PAINTS, Palette, REFERENCE_LINK, TURNING_LINK};
use super::text::Out;
use super::{escape, title};
use crate::graph::paths::Subpath;
use crate::graph::{Link, Segment, Side, Sign, reverse_complement};
use crate::input::Texts;
use crate::sites::Site;
use crate::support::Grouped;
use crate::view::excerpt::{Excerpt, Role, WholeGraph};
use crate::view::picture::orient;

/// Beyond this, Graphviz takes minutes and the result cannot be read.
pub const MOST_SEGMENTS: usize = 300;
pub const MOST_LINKS: usize = 1000;
/// A longer sequence is shown as its length.
const SHORT: usize = 12;
const TURN: &str = "shape=circle, style=solid, fontsize=9, width=0.2, margin=0";

const PREAMBLE: &str = "digraph site {
  rankdir=LR; nodesep=0.3; ranksep=0.45; pad=0.2; fontname=Helvetica;
  node [shape=box, style=\"rounded,filled\", color=gray40, fontname=Helvetica];
  edge [dir=none, fontname=Helvetica, fontsize=10];";

pub struct Dot<'a> {
    pub excerpt: &'a Excerpt<'a>,
    pub texts: Texts,
    pub paths: Vec<Subpath>,
    /// Parents first.
    pub nested: Vec<(Site, Vec<Segment>)>,
}

impl Dot<'_> {
    pub fn write(&self, out: Out) -> io::Result<()> {
        let (rights, palette) = (self.right_sides(), Palette::new(self.excerpt));
        writeln!(out, "{PREAMBLE}")?;
        for &right in &rights {
            let (segment, label) = (right.segment(), self.label(right));
            let colour = palette.paint(segment).colour;
            writeln!(out, "  n{} [label=\"{label}\", fillcolor=\"{colour}\"];", segment.0)?;
        }
        self.write_boxes(out)?;
        let turns = self.write_links(&rights, out)?;
        self.write_legend(&palette, turns, out)?;
        writeln!(out, "}}")
    }

    /// The side of each segment that is drawn on the right, roughly from left to right. The
    /// reference runs straight, and the rest follows from the links.
    fn right_sides(&self) -> Vec<Side> {
        let only = self.excerpt.subject.only_snarl();
        let mut rights = Vec::from_iter(only.map(|[entry, _]| entry));
        for Subpath { steps, .. } in &self.excerpt.reference {
            let first_end =
                steps.iter().find(|step| self.excerpt.role(step.segment()) == Role::End);
            if first_end
                .zip(only)
                .is_some_and(|(&step, [entry, exit])| step == exit || step == entry.opposite())
            {
                rights.extend(steps.iter().rev().map(|step| step.opposite()));
            } else {
                rights.extend(steps);
            }
        }
        rights.extend(self.excerpt.subject.snarls.iter().map(|&[entry, _]| entry));
        rights.extend(&self.excerpt.subject.along);
        rights.retain(|right| only.is_none_or(|[_, exit]| exit.segment() != right.segment()));
        rights.extend(only.map(|[_, exit]| exit.opposite()));
        orient(rights, &self.excerpt.links)
    }

    /// The name, marked if the segment is drawn reversed, and the bases as they read left to right.
    fn label(&self, right: Side) -> String {
        let WholeGraph { graph, lengths, .. } = self.excerpt.whole;
        let (segment, is_reversed) = (right.segment(), right.sign() == Sign::Minus);
        let name = escape::dot(&graph.name(segment));
        let sequence = self.texts.segments.get(&segment).and_then(|text| text.sequence.as_deref());
        let bases = match sequence.filter(|bases| bases.len() <= SHORT) {
            Some(bases) if is_reversed => {
                Some(escape::dot(&reverse_complement(bases).collect_vec()))
            }
            Some(bases) => Some(escape::dot(bases)),
            None => lengths.of(segment).known().map(|bases| format!("{} bp", Grouped(bases))),
        };
        let bases = bases.map(|bases| format!("\\n{bases}")).unwrap_or_default();
        format!("{name}{}{bases}", if is_reversed { " (reversed)" } else { "" })
    }

    fn write_boxes(&self, out: Out) -> io::Result<()> {
        let mut open: Vec<&[Segment]> = Vec::new();
        for (number, (site, inside)) in self.nested.iter().enumerate() {
            while open.pop_if(|around| !around.contains(&site.ends[0].segment())).is_some() {
                writeln!(out, "  }}")?;
            }
            let id = escape::dot(&title::id(site.ends, self.excerpt.whole.graph.names()));
            let kind = site.kind.name();
            writeln!(out, "  subgraph cluster_{number} {{ label=\"{id}\\n{kind}\"; fontsize=10;")?;
            writeln!(out, "    style=\"rounded,dashed\"; color=gray50; fontcolor=gray30;")?;
            writeln!(out, "    n{};", inside.iter().map(|segment| segment.0).join("; n"))?;
            open.push(inside);
        }
        open.iter().try_for_each(|_| writeln!(out, "  }}"))
    }

    /// Returns whether any changes strand.
    fn write_links(&self, rights: &[Side], out: Out) -> io::Result<bool> {
        let (on_reference, on_paths) =
            (link_counts(&self.excerpt.reference), link_counts(&self.paths));
        let rank = |side: Side| rights.iter().position(|right| right.segment() == side.segment());
        let is_right = |side: Side| rights.contains(&side);
        let mut any_turns = false;
        for link in &self.excerpt.links {
            let mut ends = link.sides();
            ends.sort_by_key(|&side| (!is_right(side), rank(side)));
            let [from, to] = ends.map(|side| {
                format!("n{}:{}", side.segment().0, if is_right(side) { 'e' } else { 'w' })
            });
            let count = on_paths.get(link).map(usize::to_string).unwrap_or_default();
            let turns = is_right(ends[0]) == is_right(ends[1]);
            let style = match (on_reference.contains_key(link), turns) {
                (true, _) => format!("color=\"{REFERENCE_LINK}\", penwidth=3, weight=20"),
                (false, true) => format!("color=\"{TURNING_LINK}\""),
                (false, false) => "color=gray45".into(),
            };
            if turns {
                let turn = format!("t{}_{}", ends[0].0, ends[1].0);
                writeln!(out, "  {turn} [label=\"{count}\", color=\"{TURNING_LINK}\", {TURN}];")?;
                for end in [from, to] {
                    let [from, to] = if is_right(ends[0]) { [&end, &turn] } else { [&turn, &end] };
                    writeln!(out, "  {from} -> {to} [{style}, style=dashed];")?;
                }
            } else {
                writeln!(out, "  {from} -> {to} [{style}, label=\"{count}\"];")?;
            }
            any_turns |= turns;
        }
        Ok(any_turns)
    }

    fn write_legend(&self, palette: &Palette, turns: bool, out: Out) -> io::Result<()> {
        let in_use = |paint: &&_| {
            self.excerpt.segments.iter().any(|&segment| palette.paint(segment) == **paint)
        };
        let swatches = PAINTS.iter().filter(in_use);
        let mut cells: Vec<String> = swatches
            .map(|paint| format!("<td bgcolor=\"{}\">{}</td>", paint.colour, paint.meaning))
            .collect();
        let mut say = |colour: &str, text: &str| {
            cells.push(format!("<td><font color=\"{colour}\">{text}</font></td>"))
        };
        if !self.excerpt.reference.is_empty() {
            say(REFERENCE_LINK, "thick: the reference");
        }
        if turns {
            say(TURNING_LINK, "dashed: turns to the other strand (inversion)");
        }
        if !self.paths.is_empty() {
            say("black", "numbers: how often paths take a link");
        }
        let lines = title::of_excerpt(self.excerpt);
        let title = lines.map(|line| escape::html(line.as_bytes())).join("<br/>");
        writeln!(
            out,
            "  labelloc=t; fontsize=10; label=<<table border=\"0\" cellpadding=\"3\">\
             <tr><td colspan=\"{}\"><font point-size=\"14\">{title}</font></td></tr>\
             <tr>{}</tr></table>>;",
            cells.len(),
            cells.concat()
        )
    }
}

fn link_counts(subpaths: &[Subpath]) -> HashMap<Link, usize> {
    let pairs = subpaths.iter().flat_map(Subpath::runs).flat_map(|run| run.array_windows());
    pairs.counts_by(|&[from, to]| Link::new(from, to.opposite()))
}
