//! Chooses the reference and reads it. It is the only path that is held in memory.

use std::collections::BTreeSet;

use hashbrown::HashSet;

use super::Survey;
use crate::graph::{Bases, Lengths, Link, Segment, Side, Sign};
use crate::input::{Details, Heading, Notice, Path, PathName, ReadError, Revisit, Stable, Wanted};
use crate::support::{Bits, Quoted};

/// An unbroken stretch of one reference sequence.
pub struct Piece {
    pub name: Vec<u8>,
    pub start: Bases,
    pub steps: Vec<Side>,
}

#[derive(Default)]
pub struct Reference {
    /// Those of one name stand together, in the order of their starts.
    pub pieces: Vec<Piece>,
    /// Which it is and why, in words.
    pub origin: String,
}

#[derive(Debug, thiserror::Error)]
pub enum ReferenceError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error("no path or sample is named {asked}; the graph has {others}")]
    NoSuchName { asked: Quoted, others: String },
}

impl Survey<'_> {
    /// Reads the lengths, and the reference that is asked for or else the default one.
    pub fn reference(
        &self,
        asked: Option<&[u8]>,
        input: &mut Revisit,
    ) -> Result<(Reference, Lengths, Vec<Notice>), ReferenceError> {
        let sample = asked.map(<[u8]>::to_vec).or_else(|| input.reference_sample());
        let mut headings = input.headings()?;
        let mut choice = self.choose(&headings, sample.as_deref(), asked.is_some());
        let mut details = self.read(&choice, asked, input)?;
        if details.paths.len() < choice.paths.len() {
            // A chosen path has a bad step, so the choice is made again among the valid ones.
            let (valid, _) =
                input.walk(|valid: &mut Vec<_>, heading, _| valid.push(heading.clone()))?;
            headings = valid.concat();
            headings.sort_by_key(|heading| heading.place);
            choice = self.choose(&headings, sample.as_deref(), asked.is_some());
            details = self.read(&choice, asked, input)?;
        }
        let Details { lengths, paths, stable, notices } = details;

        let tagged = self.stable_pieces(&stable, &lengths);
        let name = Quoted::new(sample.as_deref().unwrap_or_default());
        let (pieces, origin) = match (asked, choice.by_name) {
            (Some(_), true) => (path_pieces(paths, &lengths), name.to_string()),
            (None, true) => (path_pieces(paths, &lengths), format!("{name}, from the header")),
            (Some(_), _) if tagged.is_empty() => {
                return Err(what_there_is(name, &headings, &stable));
            }
            (Some(_), _) => (tagged, format!("{name}, from rGFA tags")),
            _ if !tagged.is_empty() => (tagged, "rank 0 of the rGFA tags".into()),
            _ => {
                let pieces = path_pieces(paths, &lengths);
                let origin = match &pieces[..] {
                    [] => "none".into(),
                    [first, ..] if pieces.iter().all(|piece| piece.name == first.name) => {
                        format!("{}, the first path", Quoted::new(&first.name))
                    }
                    [first, ..] => format!(
                        "the first path of each component, such as {}",
                        Quoted::new(&first.name)
                    ),
                };
                (pieces, origin)
            }
        };
        Ok((Reference { pieces, origin }, lengths, notices))
    }

    fn choose<'h>(
        &self,
        headings: &'h [Heading],
        sample: Option<&[u8]>,
        insists: bool,
    ) -> Choice<'h> {
        let named =
            headings.iter().filter(|path| sample.is_some_and(|name| path.name.answers_to(name)));
        let paths: Vec<&Heading> = named.collect();
        if insists || !paths.is_empty() {
            return Choice { by_name: !paths.is_empty(), paths };
        }
        let mut firsts = vec![None; if headings.is_empty() { 0 } else { self.components.count }];
        let is_of_first = |path: &&'h Heading| {
            let sequence = path.name.sequence();
            *firsts[self.components.of(path.first)].get_or_insert(sequence) == sequence
        };
        Choice { by_name: false, paths: headings.iter().filter(is_of_first).collect() }
    }

    fn read(
        &self,
        choice: &Choice,
        asked: Option<&[u8]>,
        input: &mut Revisit,
    ) -> Result<Details, ReadError> {
        let chosen: HashSet<(&PathName, Segment)> =
            choice.paths.iter().map(|path| (&path.name, path.first)).collect();
        let stable = |name: &[u8], rank| match asked {
            Some(asked) => PathName::new(name.to_vec(), 0).answers_to(asked),
            None => rank == Some(0),
        };
        let path = |path: &Heading| chosen.contains(&(&path.name, path.first));
        input.details(Wanted {
            path: &path,
            stable: if choice.by_name { None } else { Some(&stable) },
        })
    }

    /// Segments make one piece for as long as each is linked to the next, and ends where it starts.
    fn stable_pieces(&self, stable: &Stable, lengths: &Lengths) -> Vec<Piece> {
        let follows = |&(at, a): &(u64, Segment), &(next, b): &(u64, Segment)| {
            let link = Link::new(a.side(Sign::Plus), b.side(Sign::Minus));
            (Bases(at) + lengths.of(a)).known().is_none_or(|end| end == next)
                && self.graph.has_link(link)
        };
        let mut pieces = Vec::new();
        for (name, segments) in stable {
            let (name, mut segments) = (PathName::new(name.clone(), 0), segments.clone());
            segments.sort_unstable();
            segments.dedup();
            let start = name.start(segments.iter().map(|&(_, segment)| lengths.of(segment)).sum());
            pieces.extend(segments.chunk_by(follows).map(|run| Piece {
                name: name.sequence().to_vec(),
                start: start + Bases(run[0].0),
                steps: run.iter().map(|(_, segment)| segment.side(Sign::Plus)).collect(),
            }));
        }
        pieces
    }
}

struct Choice<'a> {
    paths: Vec<&'a Heading>,
    /// Otherwise they are the first of each component, and rGFA tags come before them.
    by_name: bool,
}

fn path_pieces(paths: Vec<Path>, lengths: &Lengths) -> Vec<Piece> {
    let mut ranks = hashbrown::HashMap::new();
    let ranked = paths.into_iter().map(|Path { heading, steps }| {
        let (name, next) = (heading.name.sequence().to_vec(), ranks.len());
        let start = heading.name.start(lengths.of_walk(&steps));
        (*ranks.entry(name.clone()).or_insert(next), Piece { name, start, steps })
    });
    let mut ranked: Vec<_> = ranked.collect();
    ranked.sort_by_key(|(rank, piece)| (*rank, piece.start));
    ranked.into_iter().map(|(_, piece)| piece).collect()
}

/// Lists the paths if they are few, and else the samples.
fn what_there_is(asked: Quoted, headings: &[Heading], stable: &Stable) -> ReferenceError {
    const MOST: usize = 20;
    let sequences = headings.iter().map(|path| path.name.sequence());
    let mut names: BTreeSet<&[u8]> = sequences.chain(stable.keys().map(|name| &name[..])).collect();
    if names.len() > MOST {
        names = names.iter().filter_map(|name| name.split(|&byte| byte == b'#').next()).collect();
    }
    let listed: Vec<String> =
        names.iter().take(MOST).map(|name| Quoted::new(name).to_string()).collect();
    let others = match names.len() {
        0 => "no paths".into(),
        1..=MOST => listed.join(", "),
        all => format!("{} and {} more", listed.join(", "), all - MOST),
    };
    ReferenceError::NoSuchName { asked, others }
}

/// The marks that the reference leaves on the graph.
pub struct Trace {
    /// The sides that it leaves segments through.
    exits: Bits,
    /// The segments that a piece passes an odd number of times. A piece that turns back on itself
    /// passes the segments of its detour twice.
    run_along: Bits,
}

impl Trace {
    pub fn new(reference: &Reference, segments: usize) -> Trace {
        let mut trace = Trace { exits: Bits::new(2 * segments), run_along: Bits::new(segments) };
        let mut odd = Bits::new(segments);
        for piece in &reference.pieces {
            piece.steps.iter().for_each(|step| odd.toggle(step.segment().index()));
            for step in &piece.steps {
                trace.exits.insert(step.index());
                if odd.contains(step.segment().index()) {
                    odd.toggle(step.segment().index());
                    trace.run_along.insert(step.segment().index());
                }
            }
        }
        trace
    }

    pub fn leaves_through(&self, side: Side) -> bool {
        self.exits.contains(side.index())
    }

    pub fn visits(&self, segment: Segment) -> bool {
        segment.sides().into_iter().any(|side| self.leaves_through(side))
    }

    pub fn runs_along(&self, segment: Segment) -> bool {
        self.run_along.contains(segment.index())
    }
}
