//! A record's first line: `>7 LN:i:31 L:+:9:-` for a unitig, and `>a:b,c';` in FASTG.

use crate::graph::Sign;
use crate::input::depths::Depth;
use crate::input::error::Problem;
use crate::input::naming::NamedSide;
use crate::input::text::Fields;

pub struct Header<'a> {
    pub name: &'a [u8],
    /// FASTG has a record for each strand, and marks the reverse one with `'`.
    pub is_reversed: bool,
    links: Links<'a>,
}

#[derive(Clone, Copy)]
enum Links<'a> {
    Unitig(Fields<'a>),
    Fastg(&'a [u8]),
}

impl<'a> Header<'a> {
    pub fn of(line: &'a [u8]) -> Option<Header<'a>> {
        let mut fields = Fields::new(Fields::new(line).rest().strip_prefix(b">")?);
        let word = fields.next().unwrap_or_default();
        let Some(fastg) = word.strip_suffix(b";").filter(|_| fields.rest().is_empty()) else {
            return Some(Header { name: word, is_reversed: false, links: Links::Unitig(fields) });
        };
        let mut parts = fastg.splitn(2, |&byte| byte == b':');
        let (name, sign) = strand(parts.next()?);
        let links = Links::Fastg(parts.next().unwrap_or_default());
        Some(Header { name, is_reversed: sign == Sign::Minus, links })
    }

    /// Whether it is of a graph even if that has no link.
    pub fn is_of_graph(&self) -> bool {
        match self.links {
            Links::Unitig(mut fields) => fields.any(|field| field.starts_with(b"LN:i:")),
            Links::Fastg(_) => {
                [b"EDGE_", b"NODE_"].iter().any(|start| self.name.starts_with(*start))
            }
        }
    }

    pub fn depth(&self) -> Option<Depth> {
        match self.links {
            Links::Unitig(fields) => Depth::of_tags(fields),
            Links::Fastg(_) => Depth::of_name(self.name),
        }
    }

    pub fn for_each_link(
        &self,
        mut add: impl FnMut([NamedSide<'a>; 2]) -> Result<(), Problem>,
    ) -> Result<(), Problem> {
        let named = |name: &'a [u8]| match name {
            [] => Err(Problem::bad_field("a record's name", name, "at least one character")),
            _ => Ok(name),
        };
        let own = named(self.name)?;
        let mut link = |from, (to, sign)| add([(own, from), (named(to)?, Sign::opposite(sign))]);
        match self.links {
            Links::Unitig(fields) => {
                let mut links = fields.filter(|field| field.starts_with(b"L:"));
                links.try_for_each(|field| match unitig_link(field) {
                    Some((from, to)) => link(from, to),
                    None => Err(Problem::bad_field("a unitig's link", field, "one like 'L:+:7:-'")),
                })
            }
            Links::Fastg(all) => {
                let from = if self.is_reversed { Sign::Minus } else { Sign::Plus };
                let mut next = all.split(|&byte| byte == b',').filter(|name| !name.is_empty());
                next.try_for_each(|name| link(from, strand(name)))
            }
        }
    }
}

fn strand(text: &[u8]) -> NamedSide<'_> {
    text.strip_suffix(b"'").map_or((text, Sign::Plus), |name| (name, Sign::Minus))
}

fn unitig_link(field: &[u8]) -> Option<(Sign, NamedSide<'_>)> {
    let [b'L', b':', from, b':', name @ .., b':', to] = field else { return None };
    Some((Sign::from_byte(*from)?, (name, Sign::from_byte(*to)?))).filter(|_| !name.is_empty())
}
