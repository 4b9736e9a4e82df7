//! Writes the crossings that a sweep finds site by site.
//!
//! Genotypes take each path's spans of rows. Nearly the same paths cross one row and the next, so they are
//! kept as sets for a while, and a path is dealt with only where it joins or leaves those.

use std::ops::Range;

use fixedbitset::FixedBitSet;

use crate::haplotypes::{CrossedSites, GenotypeWriter};
use crate::support::NONE;

pub struct SweepWriter<'a> {
    writer: GenotypeWriter<'a>,
    /// By the sweep's numbers, the paths' numbers in the file.
    paths: &'a [u32],
    /// Likewise each one's haplotype, or [`NONE`] if it has none or several.
    haplotypes: Vec<u32>,
    /// Those that are not yet written, and how many may wait.
    spans: Vec<SharedSpan>,
    most_spans: usize,
    /// For each path. They are only kept for their memory.
    crossed: Vec<CrossedSites>,
}

/// Rows that the same paths have crossed, one after another.
struct SharedSpan {
    rows: Range<u32>,
    paths: FixedBitSet,
    count: usize,
    /// If those are all paths that are under way, how many have not started. See
    /// [`Visitor::settle`](crate::input::gbz::Visitor::settle).
    unstarted: Option<usize>,
}

impl<'a> SweepWriter<'a> {
    /// It holds about so many bytes.
    pub fn new(writer: GenotypeWriter<'a>, paths: &'a [u32], bytes: usize) -> Self {
        let haplotypes = paths.iter().map(|&path| &writer.haplotypes[path as usize]);
        let haplotypes =
            haplotypes.map(|own| if own.len() == 1 { own.start } else { NONE }).collect();
        let most_spans = 8 + bytes / (size_of::<SharedSpan>() + paths.len() / 8);
        SweepWriter {
            writer,
            paths,
            haplotypes,
            spans: Vec::new(),
            most_spans,
            crossed: Vec::new(),
        }
    }

    /// Takes each traversal of a site, with where the paths that take it are among the `waiting`.
    #[inline(always)]
    pub fn add(
        &mut self,
        row: u32,
        traversals: &[(u32, Range<usize>)],
        waiting: &[u32],
        unstarted: Option<usize>,
    ) {
        let mut count = 0;
        for (traversal, among) in traversals {
            count += among.len();
            self.writer.add_traversal(row, *traversal, |carriers| {
                let (before, paths) = (carriers.len(), waiting[among.clone()].iter());
                carriers.extend(paths.clone().map(|&path| self.haplotypes[path as usize]));
                if carriers[before..].contains(&NONE) {
                    let all =
                        |&path: &u32| &self.writer.haplotypes[self.paths[path as usize] as usize];
                    carriers.splice(before.., paths.map(all).cloned().flatten());
                }
            });
        }
        let unstarted = unstarted.filter(|_| count == waiting.len());
        let crossers = traversals.iter().flat_map(|(_, among)| &waiting[among.clone()]);
        if let Some(last) = self.spans.last_mut()
            && (last.rows.end, last.count) == (row, count)
            && (unstarted.is_some() && unstarted == last.unstarted
                || crossers.clone().all(|&path| last.paths.contains(path as usize)))
        {
            return (last.rows.end, last.unstarted) = (row + 1, unstarted);
        }
        let mut paths = FixedBitSet::with_capacity(self.paths.len());
        crossers.for_each(|&path| paths.insert(path as usize));
        self.spans.push(SharedSpan { rows: row..row + 1, paths, count, unstarted });
        if self.spans.len() > self.most_spans {
            self.flush();
        }
    }

    pub fn flush(&mut self) {
        let nobody = FixedBitSet::with_capacity(self.paths.len());
        let crossed = &mut self.crossed;
        crossed.resize_with(self.paths.len(), CrossedSites::default);
        // For each path that crosses the present rows, where its own span has started.
        let (mut starts, mut changing) = (vec![0; self.paths.len()], nobody.clone());
        // A site is crossed after its children, but its row is before theirs.
        self.spans.sort_unstable_by_key(|span| span.rows.start);
        for (index, SharedSpan { rows, paths, .. }) in self.spans.iter().enumerate() {
            let before = self.spans[..index].last().filter(|before| before.rows.end == rows.start);
            let after = self.spans.get(index + 1).filter(|after| after.rows.start == rows.end);
            changing.clone_from(paths);
            changing.difference_with(before.map_or(&nobody, |before| &before.paths));
            changing.ones().for_each(|path| starts[path] = rows.start);
            changing.clone_from(paths);
            changing.difference_with(after.map_or(&nobody, |after| &after.paths));
            changing.ones().for_each(|path| crossed[path].add_span(starts[path]..rows.end));
        }
        self.spans.clear();
        for (&path, own) in self.paths.iter().zip(crossed) {
            self.writer.add(path, own);
            own.clear();
        }
    }
}
