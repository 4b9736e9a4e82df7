//! Chooses the reference and reads it. It is the only path that is held in memory.

use std::collections::BTreeSet;

use hashbrown::HashSet;

use crate::graph::{Bases, Lengths, Link, Segment, Side, Sign};
use crate::input::{
    Details, Heading, Notice, Oddity, Path, PathName, ReadError, Revisit, Stable, Wanted,
};
use crate::paths::{Piece, Reference};
use crate::sites::Topology;
use crate::support::Quoted;

#[derive(Debug, thiserror::Error)]
pub enum ReferenceError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error("no path or sample is named {asked}; the graph has {others}")]
    NoSuchName { asked: Quoted, others: String },
    #[error("{0} cannot be the reference: it has a step that is no segment")]
    Broken(Quoted),
}

impl Topology<'_> {
    /// Reads the lengths, and the reference that is asked for or else the default one.
    pub fn reference(
        &self,
        asked: Option<&[u8]>,
        input: &mut Revisit,
    ) -> Result<(Reference, Lengths, Vec<Notice>), ReferenceError> {
        let sample = asked.map(<[u8]>::to_vec).or_else(|| input.reference_sample());
        let name = Quoted::new(sample.as_deref().unwrap_or_default());
        let (all, mut valid) = (input.headings()?, Vec::new());
        let mut choice = self.choose(&all, sample.as_deref(), asked.is_some());
        let mut details = self.read(&choice, asked, input)?;
        if details.paths.len() < choice.paths.len() {
            // A chosen path has a bad step, so the choice is made again among the valid ones.
            valid.extend(
                input
                    .walk(|valid: &mut Vec<_>, heading, _| valid.push(heading.clone()))?
                    .0
                    .concat(),
            );
            valid.sort_by_key(|heading| heading.place);
            choice = self.choose(&valid, sample.as_deref(), asked.is_some());
            details = self.read(&choice, asked, input)?;
        }
        let Details { lengths, paths, stable, mut notices } = details;
        let is_misfit = |path: &&Path| {
            lengths.of_walk(&path.steps).known().is_some_and(|bases| !path.heading.name.fits(bases))
        };
        notices.extend(Notice::of_paths(
            Oddity::WrongRange,
            paths.iter().filter(is_misfit).map(|path| &path.heading),
        ));

        let (tagged, pieces) =
            (self.stable_pieces(&stable, &lengths), path_pieces(paths, &lengths));
        let (origin, pieces) = match (asked, choice.by_name) {
            (Some(_), true) => (name.to_string(), pieces),
            (None, true) => (format!("{name}, from the header"), pieces),
            (Some(asked), _) if tagged.is_empty() => return Err(why_not(asked, &all, &stable)),
            (Some(_), _) => (format!("{name}, from rGFA tags"), tagged),
            _ if !tagged.is_empty() => ("rank 0 of the rGFA tags".into(), tagged),
            _ => (describe_firsts(&pieces), pieces),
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
        let mut firsts = vec![None; if headings.is_empty() { 0 } else { self.components().count }];
        let is_of_first = |path: &&'h Heading| {
            let sequence = path.name.sequence();
            *firsts[self.components().of(path.first)].get_or_insert(sequence) == sequence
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

fn describe_firsts(pieces: &[Piece]) -> String {
    let Some(first) = pieces.first() else { return "none".into() };
    if pieces.iter().all(|piece| piece.name == first.name) {
        format!("{}, the first path", Quoted::new(&first.name))
    } else {
        format!("the first path of each component, such as {}", Quoted::new(&first.name))
    }
}

/// Lists the paths if they are few, and else the samples. Those like the name come first.
fn why_not(name: &[u8], headings: &[Heading], stable: &Stable) -> ReferenceError {
    const MOST: usize = 20;
    let asked = Quoted::new(name);
    if headings.iter().any(|path| path.name.answers_to(name)) {
        return ReferenceError::Broken(asked);
    }
    let sequences = headings.iter().map(|path| path.name.sequence());
    let mut names: BTreeSet<&[u8]> = sequences.chain(stable.keys().map(|name| &name[..])).collect();
    if names.len() > MOST {
        names = names.iter().filter_map(|name| name.split(|&byte| byte == b'#').next()).collect();
    }
    let mut names = Vec::from_iter(names);
    names.sort_by_cached_key(|other| {
        let shared = other.iter().zip(name).take_while(|(a, b)| a.eq_ignore_ascii_case(b));
        std::cmp::Reverse(shared.count())
    });
    let listed: Vec<String> =
        names.iter().take(MOST).map(|name| Quoted::new(name).to_string()).collect();
    let others = match names.len() {
        0 => "no paths".into(),
        1..=MOST => listed.join(", "),
        all => format!("{} and {} more", listed.join(", "), all - MOST),
    };
    ReferenceError::NoSuchName { asked, others }
}
