//! The steps of `P` and `W` lines.

use crate::graph::{MAX_NAME, NameIndex, Segment, Side, Sign};

/// How many steps are parsed one by one before the vector instructions are tried again.
const SINGLY: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    /// `1+,2-;3+`
    Listed,
    /// `>1<2`
    Walked,
}

/// A step is no segment.
pub struct Broken;

/// The text after a step, and whether another step follows.
enum Next<'a> {
    Step(&'a [u8]),
    Jump(&'a [u8]),
    End(&'a [u8]),
}

impl Notation {
    /// Whether a step ends here, so that the text before and after can be parsed apart.
    fn is_boundary(self, text: &[u8], at: usize) -> bool {
        match self {
            Notation::Listed => matches!(text[..at], [.., b'+' | b'-', b',']),
            Notation::Walked => matches!(text[at], b'>' | b'<'),
        }
    }

    /// The first boundary from a place on, or else the end.
    pub fn next_boundary(self, text: &[u8], from: usize) -> usize {
        (from..text.len()).find(|&at| self.is_boundary(text, at)).unwrap_or(text.len())
    }

    pub fn last_boundary(self, text: &[u8]) -> Option<usize> {
        (1..text.len()).rfind(|&at| self.is_boundary(text, at))
    }

    /// So much of the steps as surely holds the first, if more follows.
    pub fn first_step(self, text: &[u8]) -> Option<&[u8]> {
        let is_end = |&at: &usize| self.is_boundary(text, at) || text[at - 1] == b'\t';
        (1..text.len()).find(|at| is_end(at) || *at > MAX_NAME + 2).map(|end| &text[..end])
    }

    /// The segment that the steps start at.
    pub fn parse_first(self, text: &[u8], index: NameIndex) -> Option<Segment> {
        self.step(text, index).map(|(step, _)| step.segment())
    }

    #[inline(always)]
    fn step<'t>(self, text: &'t [u8], index: NameIndex) -> Option<(Side, Next<'t>)> {
        match self {
            Notation::Listed => listed_step(text, index),
            Notation::Walked => walked_step(text, index),
        }
    }

    /// Appends the steps of `text`. Returns the fields after them. `jumps` gets the steps that
    /// come after a jump.
    pub fn parse<'t>(
        self,
        mut text: &'t [u8],
        index: NameIndex,
        sides: &mut Vec<Side>,
        jumps: &mut Vec<usize>,
    ) -> Result<&'t [u8], Broken> {
        loop {
            #[cfg(target_arch = "x86_64")]
            {
                let is_walked = self == Notation::Walked;
                text = super::numbered_steps::parse(is_walked, text, index, sides).ok_or(Broken)?;
            }
            for _ in 0..SINGLY {
                if matches!(text, [] | [b'\t' | b' ', ..]) {
                    return Ok(text);
                }
                let (step, next) = self.step(text, index).ok_or(Broken)?;
                sides.push(step);
                text = match next {
                    Next::Step(rest) => rest,
                    Next::Jump(rest) => {
                        jumps.push(sides.len());
                        rest
                    }
                    Next::End(rest) => return Ok(rest),
                };
            }
        }
    }
}

/// Whether the text starts with a sign that may end a step. A name may hold signs and commas too.
#[inline(always)]
fn ends_listed_name(text: &[u8]) -> bool {
    matches!(text, [b'+' | b'-'] | [b'+' | b'-', b',' | b';' | b'\t' | b' ', ..])
}

#[inline(always)]
fn listed_step<'t>(text: &'t [u8], index: NameIndex) -> Option<(Side, Next<'t>)> {
    let scanned = index.scan(text).filter(|(_, rest)| ends_listed_name(rest));
    let (segment, rest) = scanned.or_else(|| listed_name(text, index))?;
    let next = match rest {
        [_, b',' | b';', rest @ ..] if matches!(rest, [] | [b'\t' | b' ', ..]) => Next::End(rest),
        [_, b',', rest @ ..] => Next::Step(rest),
        [_, b';', rest @ ..] => Next::Jump(rest),
        _ => Next::End(&rest[1..]),
    };
    Some((segment.side(Sign::from_byte(rest[0])?), next))
}

/// Where names hold a sign and then `;`, the longest name is meant.
fn listed_name<'t>(text: &'t [u8], index: NameIndex) -> Option<(Segment, &'t [u8])> {
    let mut found = None;
    for end in (0..text.len().min(MAX_NAME + 1)).filter(|&end| ends_listed_name(&text[end..])) {
        found = index.find(&text[..end]).map(|segment| (segment, &text[end..])).or(found);
        if text.get(end + 1) != Some(&b';') || !index.has_jump_in_name() {
            break;
        }
    }
    found
}

#[inline(always)]
fn ends_walked_name(text: &[u8]) -> bool {
    matches!(text, [] | [b'>' | b'<' | b'\t' | b' ', ..])
}

#[inline(always)]
fn walked_step<'t>(text: &'t [u8], index: NameIndex) -> Option<(Side, Next<'t>)> {
    let [arrow @ (b'>' | b'<'), name @ ..] = text else { return None };
    let (segment, rest) = match index.scan(name).filter(|(_, rest)| ends_walked_name(rest)) {
        Some(found) => found,
        None => {
            let end = (0..name.len()).find(|&end| ends_walked_name(&name[end..]));
            let (name, rest) = name.split_at(end.unwrap_or(name.len()));
            (index.find(name)?, rest)
        }
    };
    Some((segment.side(if *arrow == b'>' { Sign::Plus } else { Sign::Minus }), Next::Step(rest)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::GraphBuilder;

    /// Whatever a damaged byte makes of a line, it is the same eight at a time as one at a time.
    #[test]
    fn vector_instructions_change_nothing() {
        let random = &mut fastrand::Rng::with_seed(1);
        for names in [
            0..120,
            99_940..100_060,
            999_940..1_000_060,
            9_999_940..10_000_060,
            999_999_900..1_000_000_020_u64,
        ] {
            let names: Vec<String> = names.map(|name| name.to_string()).collect();
            let lines: String = names.iter().map(|name| format!("S\t{name}\t*\n")).collect();
            let (numbered, mut listed) =
                (crate::read_from(lines.as_bytes()).unwrap(), GraphBuilder::new());
            names.iter().for_each(|name| _ = listed.segment(name));
            let listed = listed.build().unwrap();
            for notation in [Notation::Listed, Notation::Walked].repeat(1000) {
                let (mut text, most) = (Vec::new(), random.usize(1..=names.len()));
                for _ in 0..random.usize(..150) {
                    let (name, sign) = (&names[random.usize(..most)], random.usize(..2));
                    text.extend(match notation {
                        Notation::Listed => format!("{name}{},", ['+', '-'][sign]).into_bytes(),
                        Notation::Walked => format!("{}{name}", ['>', '<'][sign]).into_bytes(),
                    });
                }
                if let Some(byte) = random.choice(&mut text).filter(|_| random.bool()) {
                    *byte = *random.choice(b"019/:*+,-.;<=>\t\xb1").unwrap();
                }
                let [fast, slow] = [&numbered, &listed].map(|graph| {
                    let (mut steps, mut jumps) = Default::default();
                    let rest = notation.parse(&text, graph.index(), &mut steps, &mut jumps).ok();
                    (steps, jumps, rest)
                });
                assert_eq!(fast, slow, "{}", text.escape_ascii());
            }
        }
    }
}
