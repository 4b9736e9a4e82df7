//! What only some commands need of an input, for which it is read again: lengths, paths, and the
//! text of a few records.

use hashbrown::HashMap;

use super::details::{Details, Findings, Reader, Stable, Wanted};
use super::error::{Failure, Problem, ReadError};
use super::notice::{Notice, Oddities, Oddity};
use super::paths::Heading;
use super::record::{Record, SegmentBody};
use super::text::{Line, LineNumbers, LongLines, Scan};
use super::{Found, Input, gfa};
use crate::graph::{Graph, Lengths, Link, NameIndex, Segment, Side};
use crate::support::{Context, Quoted};

/// An input that was loaded with `will_return`, and its graph.
pub struct Revisit<'a, 'i> {
    input: &'a mut Input<'i>,
    graph: &'a Graph,
    pub index: NameIndex<'a>,
    context: Context<'a>,
}

/// Records as the file has them. A format that has no such record gives none.
#[derive(Default)]
pub struct Texts {
    pub segments: HashMap<Segment, SegmentText>,
    pub links: HashMap<Link, LinkText>,
}

#[derive(Default)]
pub struct SegmentText {
    pub sequence: Option<Vec<u8>>,
    pub tags: Vec<Vec<u8>>,
}

pub struct LinkText {
    /// The side that it is written to leave, and the side that it enters.
    pub sides: [Side; 2],
    pub overlap: Vec<u8>,
    pub tags: Vec<Vec<u8>>,
}

impl<'a, 'i> Revisit<'a, 'i> {
    pub fn new(input: &'a mut Input<'i>, graph: &'a Graph, context: Context<'a>) -> Self {
        Revisit { input, graph, index: NameIndex::new(graph.names()), context }
    }

    pub fn reference_sample(&self) -> Option<Vec<u8>> {
        match &self.input.found {
            Found::Gfa(catalogue) => catalogue.reference_sample(),
            Found::Gbz(gbz) => gbz.reference_sample(),
            Found::NoMore => None,
        }
    }

    /// The paths, in order. Some may yet turn out to have a step that is no segment.
    pub fn headings(&self) -> Result<Vec<Heading>, ReadError> {
        match &self.input.found {
            Found::Gfa(catalogue) => Ok(catalogue.headings(&self.index)),
            Found::Gbz(gbz) => gbz.headings().map_err(|problem| self.error(problem)),
            Found::NoMore => Ok(Vec::new()),
        }
    }

    pub fn details(&mut self, wanted: Wanted) -> Result<Details, ReadError> {
        self.context.stage("read lengths");
        let lengths = Lengths::unknown(self.graph.segment_count());
        let (mut paths, mut stable, mut notices) = (Vec::new(), Stable::new(), Vec::new());
        match &self.input.found {
            Found::Gfa(_) => {
                let index = &self.index;
                let read = |findings: &mut Findings, line: Line, is_gfa1| {
                    Reader { index, lengths: &lengths, wanted, is_gfa1 }.read(line, findings)
                };
                let (all, lines) = scan(self.input, self.context, read)?;
                let oddities = all.into_iter().map(|findings| {
                    paths.extend(findings.paths);
                    for (name, segments) in findings.stable {
                        stable.entry(name).or_default().extend(segments);
                    }
                    findings.oddities
                });
                notices = Oddities::notices(oddities, &lines);
            }
            Found::Gbz(gbz) => {
                paths = gbz.details(&lengths, wanted.path).map_err(|problem| self.error(problem))?
            }
            Found::NoMore => {}
        }
        paths.sort_by_key(|path| path.heading.place);
        let mut unknown =
            self.graph.segments().filter(|&segment| lengths.of(segment).known().is_none());
        if let Some(first) = unknown.next() {
            let name = Some(Quoted::new(&self.graph.name(first)));
            let count = 1 + unknown.count() as u64;
            notices.push(Notice { oddity: Oddity::UnknownLength, count, line: None, name });
        }
        Ok(Details { lengths, paths, stable, notices })
    }

    /// Shows each valid path to `visit`, in parallel, with a state for each thread or task.
    pub fn walk<S: Default + Send>(
        &mut self,
        visit: impl Fn(&mut S, &Heading, &[Side]) + Sync + Send,
    ) -> Result<(Vec<S>, Vec<Notice>), ReadError> {
        match &self.input.found {
            Found::Gfa(catalogue) if catalogue.has_paths => self.context.stage("read paths"),
            Found::Gbz(gbz) => {
                self.context.stage("read paths");
                return Ok((gbz.walk(visit).map_err(|problem| self.error(problem))?, Vec::new()));
            }
            _ => return Ok(Default::default()),
        }
        let index = &self.index;
        let read =
            |(state, steps, oddities): &mut (S, Vec<Side>, Oddities), line: Line, is_gfa1| {
                if !matches!(line.text(), [b'S' | b'L', ..])
                    && let Record::Path(path) = Record::parse(line.text(), is_gfa1)?
                {
                    match path.parse().map(|(name, text)| (name, text.parse(index, steps))) {
                        Some((name, Some(()))) => {
                            visit(
                                state,
                                &Heading { name, first: steps[0].segment(), place: line.place },
                                steps,
                            );
                        }
                        bad => {
                            let name = || bad.map(|(name, _)| Quoted::new(name.sequence()));
                            oddities.add_named(Oddity::BadPath, || (line.place, name()));
                        }
                    }
                }
                Ok(())
            };
        let (all, lines) = scan(self.input, self.context, read)?;
        let (states, oddities): (_, Vec<_>) =
            all.into_iter().map(|(state, _, odd)| (state, odd)).unzip();
        Ok((states, Oddities::notices(oddities, &lines)))
    }

    /// The first record of each wanted segment, and of each link between two of them.
    pub fn texts(
        &mut self,
        wanted: &(impl Fn(Segment) -> bool + Sync),
    ) -> Result<Texts, ReadError> {
        self.context.stage("read sequences");
        let mut texts = Texts::default();
        match &self.input.found {
            Found::Gfa(_) => {}
            Found::Gbz(gbz) => {
                for segment in self.graph.segments().filter(|&segment| wanted(segment)) {
                    let sequence = gbz.sequence(segment).map_err(|problem| self.error(problem))?;
                    texts.segments.insert(
                        segment,
                        SegmentText { sequence: Some(sequence), tags: Vec::new() },
                    );
                }
                return Ok(texts);
            }
            Found::NoMore => return Ok(texts),
        }
        let find = |name: &[u8]| self.index.find(name).filter(|&segment| wanted(segment));
        let read = |(segments, links): &mut (Vec<_>, Vec<_>), line: Line, is_gfa1| {
            match Record::parse(line.text(), is_gfa1)? {
                Record::Segment(name, rest) => segments.extend(find(name).map(|segment| {
                    let body = SegmentBody::parse(rest);
                    let sequence = body.sequence.map(<[u8]>::to_vec);
                    (line.place, segment, SegmentText { sequence, tags: body.tags.tags() })
                })),
                Record::Link(link) => {
                    if let [Some(a), Some(b)] =
                        link.sides.map(|(name, sign)| Some(find(name)?.side(sign)))
                    {
                        let text = LinkText {
                            sides: [a, b],
                            overlap: link.overlap.to_vec(),
                            tags: link.tags.tags(),
                        };
                        links.push((line.place, Link::new(a, b), text));
                    }
                }
                _ => {}
            }
            Ok(())
        };
        let (segments, links) = scan(self.input, self.context, read)?.0.into_iter().unzip();
        Ok(Texts { segments: keep_first(segments), links: keep_first(links) })
    }

    fn error(&self, problem: Problem) -> ReadError {
        Failure::from(problem).in_file(&self.input.name)
    }
}

/// Shows `read` every line, whole, and whether the file is GFA 1.
fn scan<S: Default + Send>(
    input: &mut Input,
    context: Context,
    read: impl Fn(&mut S, Line, bool) -> Result<(), Problem> + Sync + Send,
) -> Result<(Vec<S>, LineNumbers), ReadError> {
    let scanned = input.source.open(context.observer).and_then(|content| {
        let is_gfa1 = gfa::is_gfa1(&content.head);
        let scan = Scan { long_lines: LongLines::Whole, context };
        scan.run(content.body, |state, lines| lines.try_for_each(|line| read(state, line, is_gfa1)))
    });
    scanned.map_err(|failure| failure.in_file(&input.name))
}

fn keep_first<P: Ord + Copy, K: std::hash::Hash + Eq, V>(
    found: Vec<Vec<(P, K, V)>>,
) -> HashMap<K, V> {
    let mut all: Vec<_> = found.into_iter().flatten().collect();
    all.sort_by_key(|&(place, ..)| place);
    all.into_iter().rev().map(|(_, key, value)| (key, value)).collect()
}
