//! The paths, lengths and sequences of a GBZ.

use gbz::{GENERIC_SAMPLE, Orientation, REFERENCE_SAMPLES_KEY};
use rayon::prelude::*;

use super::{Gbz, damaged, guarded};
use crate::graph::{Lengths, Segment, Side, Sign};
use crate::input::error::Problem;
use crate::input::paths::{Heading, Path, PathName};
use crate::input::text::Place;

impl Gbz {
    pub fn reference_sample(&self) -> Option<Vec<u8>> {
        let index: &gbz::GBWT = self.gbz.as_ref();
        Some(index.tags().get(REFERENCE_SAMPLES_KEY)?.split_whitespace().next()?.into())
    }

    pub fn headings(&self) -> Result<Vec<Heading>, Problem> {
        guarded(|| Ok((0..self.gbz.paths()).filter_map(|path| self.heading(path)).collect()))
    }

    /// Sets the lengths, and returns the wanted paths.
    pub fn details(
        &self,
        lengths: &Lengths,
        wanted: &(dyn Fn(&Heading) -> bool + Sync),
    ) -> Result<Vec<Path>, Problem> {
        guarded(|| {
            (0..self.firsts.numbers().len() as u32).into_par_iter().map(Segment).for_each(
                |segment| {
                    let bases = self.nodes(segment).filter_map(|node| self.gbz.sequence_len(node));
                    lengths.set(segment, bases.sum::<usize>() as u64);
                },
            );
            let headings =
                (0..self.gbz.paths()).into_par_iter().filter_map(|path| self.heading(path));
            let read = |heading| {
                let mut steps = Vec::new();
                self.read_steps(&heading, &mut steps).map(|()| Path { heading, steps })
            };
            headings.filter(wanted).map(read).collect()
        })
    }

    pub fn walk<S: Default + Send>(
        &self,
        visit: impl Fn(&mut S, &Heading, &[Side]) + Sync,
    ) -> Result<Vec<S>, Problem> {
        let threads = rayon::current_num_threads();
        let share = |thread: usize| {
            let (mut state, mut steps) = (S::default(), Vec::new());
            for heading in
                (thread..self.gbz.paths()).step_by(threads).filter_map(|path| self.heading(path))
            {
                self.read_steps(&heading, &mut steps)?;
                visit(&mut state, &heading, &steps);
            }
            Ok(state)
        };
        guarded(|| (0..threads).into_par_iter().map(share).collect())
    }

    pub fn sequence(&self, segment: Segment) -> Result<Vec<u8>, Problem> {
        guarded(|| {
            Ok(self
                .nodes(segment)
                .filter_map(|node| self.gbz.sequence(node))
                .flatten()
                .copied()
                .collect())
        })
    }

    fn nodes(&self, segment: Segment) -> impl Iterator<Item = usize> {
        self.node_at(segment.side(Sign::Minus))..=self.node_at(segment.side(Sign::Plus))
    }

    /// An empty path has none. Its place holds its number.
    fn heading(&self, path: usize) -> Option<Heading> {
        let (node, orientation) = self.gbz.path(path, Orientation::Forward)?.next()?;
        let first = self.entry(node, orientation)?.segment();
        let name = self.name(path).unwrap_or_else(|| PathName::new(path.to_string().into(), 0));
        Some(Heading { name, first, place: Place { chunk: path, line: 0 } })
    }

    fn name(&self, path: usize) -> Option<PathName> {
        let metadata = self.gbz.metadata()?;
        let name = metadata.path(path)?;
        let (sample, contig) =
            (metadata.sample_name(name.sample()), metadata.contig_name(name.contig()));
        let whole = if sample == GENERIC_SAMPLE {
            contig
        } else {
            format!("{sample}#{}#{contig}", name.phase())
        };
        Some(PathName::new(whole.into(), name.fragment() as u64))
    }

    fn read_steps(&self, heading: &Heading, steps: &mut Vec<Side>) -> Result<(), Problem> {
        let index: &gbz::GBWT = self.gbz.as_ref();
        let mut nodes =
            self.gbz.path(heading.place.chunk, Orientation::Forward).into_iter().flatten();
        let entries =
            nodes.by_ref().take(index.len()).filter_map(|(node, way)| self.entry(node, way));
        steps.clear();
        steps.extend(entries.map(Side::opposite));
        nodes.next().map_or(Ok(()), |_| Err(damaged("a path does not end")))
    }
}
