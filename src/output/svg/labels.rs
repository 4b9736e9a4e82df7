//! The words in a picture, and the room that they take.

use crate::graph::{Bases, Segment, reverse_complement};
use crate::input::Texts;
use crate::output::title;
use crate::sites::Class;
use crate::support::{Grouped, counted};
use crate::view::GraphWithSites;
use crate::view::picture::{NodeContent, Stretch};

pub const MAIN_SIZE: i32 = 11;
pub const SMALL_SIZE: i32 = 8;
/// A longer sequence is shown as its length.
const SHORT: usize = 8;
/// A longer name is cut short: in a node, and in what shows under the pointer.
const NAME_IN_NODE: usize = 16;
const NAME_IN_HINT: usize = 200;

/// What is known of the things in any picture of a graph.
#[derive(Clone, Copy)]
pub struct Labels<'a> {
    pub source: GraphWithSites<'a>,
    pub classes: &'a [Option<Class>],
    /// Of the segments that are [spelled](Labels::spells), at least.
    pub texts: &'a Texts,
    /// What to call those that a link's width counts.
    pub haplotype: &'static str,
}

impl Labels<'_> {
    /// Whether a segment is shown with its sequence.
    pub fn spells(length: Bases) -> bool {
        length <= Bases(SHORT as u64)
    }

    pub fn id(&self, row: u32) -> String {
        lossy(&title::id(self.source.site(row).ends, self.source.graph.names()))
    }

    /// Or its type, if it has no class.
    pub fn class(&self, row: u32) -> &'static str {
        self.classes[row as usize].map_or(self.source.site(row).kind.name(), Class::name)
    }

    fn name(&self, segment: Segment, most: usize) -> String {
        shortened(&String::from_utf8_lossy(&self.source.graph.name(segment)), most)
    }

    /// A node's two lines. Bases read from left to right.
    pub(super) fn text(&self, content: NodeContent, is_reversed: bool) -> [String; 2] {
        match content {
            NodeContent::Segment(segment) => {
                let text = self.texts.segments.get(&segment);
                let sequence = text.and_then(|text| text.sequence.as_deref());
                let bases = match sequence.filter(|bases| bases.len() <= SHORT) {
                    Some(bases) if is_reversed => lossy(&Vec::from_iter(reverse_complement(bases))),
                    Some(bases) => lossy(bases),
                    None => rounded(self.source.lengths.of(segment)),
                };
                [bases, self.name(segment, NAME_IN_NODE)]
            }
            NodeContent::Folded(Stretch { sites: 0, segments, bases, .. }) => {
                [rounded(bases), counted(segments.into(), "segment")]
            }
            NodeContent::Folded(Stretch { sites, tangled: 0, bases, .. }) => {
                [counted(sites.into(), "site"), rounded(bases)]
            }
            NodeContent::Folded(Stretch { sites, tangled, bases, .. }) => {
                let (size, tangled) = (rounded(bases), Grouped(tangled.into()));
                let comma = if size.is_empty() { "" } else { ", " };
                [counted(sites.into(), "site"), format!("{size}{comma}{tangled} tangled")]
            }
            NodeContent::Rest { segments } => {
                [counted(segments.into(), "more segment"), "too many to draw".into()]
            }
            NodeContent::Frame(_) | NodeContent::Border => Default::default(),
        }
    }

    /// What shows under the pointer.
    pub(super) fn hint(&self, content: NodeContent) -> String {
        let size = |bases: Bases| bases.known().map(|bases| format!(", {} bp", Grouped(bases)));
        let site = |row: u32| {
            format!("site {}, {}", shortened(&self.id(row), NAME_IN_HINT), self.class(row))
        };
        match content {
            NodeContent::Segment(segment) => {
                let size = size(self.source.lengths.of(segment)).unwrap_or_default();
                format!("segment {}{size}", self.name(segment, NAME_IN_HINT))
            }
            NodeContent::Folded(Stretch { sites, segments, bases, first_site, .. }) => {
                let what = match first_site {
                    Some(row) if sites == 1 => site(row),
                    _ => counted(sites.into(), "site"),
                };
                let segments = counted(segments.into(), "segment");
                format!("{what}, folded: {segments}{}", size(bases).unwrap_or_default())
            }
            NodeContent::Rest { segments } => counted(segments.into(), "more segment"),
            NodeContent::Frame(row) => site(row),
            NodeContent::Border => String::new(),
        }
    }

    /// A node is as wide as its text, and at least as the logarithm of its length asks.
    pub(super) fn width(&self, content: NodeContent) -> i32 {
        let bases = match content {
            NodeContent::Segment(segment) => self.source.lengths.of(segment),
            NodeContent::Folded(stretch) => stretch.bases,
            _ => Bases::UNKNOWN,
        };
        let doublings = bases.known().and_then(u64::checked_ilog2).unwrap_or(0).min(20) as i32;
        let [main, small] = self.text(content, false);
        let text = text_width(&main, MAIN_SIZE).max(text_width(&small, SMALL_SIZE));
        (text + 14).max(22 + 4 * doublings)
    }
}

fn lossy(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

/// Such as `812 bp` or `6.4 kb`, or nothing.
fn rounded(bases: Bases) -> String {
    match bases.known() {
        None => String::new(),
        Some(bases @ ..1000) => format!("{bases} bp"),
        Some(bases @ ..999_950) => format!("{:.1} kb", bases as f64 / 1e3),
        Some(bases) => format!("{:.1} Mb", bases as f64 / 1e6),
    }
}

/// Names mostly differ at their ends, so the middle is left out.
pub fn shortened(text: &str, most: usize) -> String {
    let count = text.chars().count();
    if count <= most {
        return text.into();
    }
    let (head, tail) = (text.chars().take((most - 1) / 2), text.chars().skip(count - most / 2));
    head.chain(['…']).chain(tail).collect()
}

/// An estimate for Helvetica, which errs on the wide side.
pub fn text_width(text: &str, size: i32) -> i32 {
    let hundredths = |character| match character {
        ' ' | ',' | '.' | ':' | 'i' | 'l' | 'j' | 't' | 'f' | 'r' => 31,
        'm' | 'w' | 'M' | 'W' | '@' | '%' => 90,
        'A'..='Z' => 74,
        ' '..='~' => 57,
        _ => 100,
    };
    text.chars().map(hundredths).sum::<i32>() * size / 100
}
