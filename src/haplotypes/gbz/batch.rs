//! Writes the crossings that a sweep finds site by site.
//!
//! Genotypes take each path's spans of rows. Nearly the same paths cross one row and the next, so they are
//! kept as sets for a while, and a path is dealt with only where it joins or leaves those.

use std::ops::Range;

use fixedbitset::FixedBitSet;

use crate::haplotypes::{CrossedSites, GenotypeWriter};

pub struct Batch<'a> {
    writer: GenotypeWriter<'a>,
    /// By the sweep's numbers: the paths' numbers in the file, and their haplotypes.
    paths: &'a [u32],
    haplotypes: Vec<Range<u32>>,
    /// Those that are not yet written, and how many may wait.
    spans: Vec<SharedSpan>,
    most_spans: usize,
}

/// Rows that the same paths have crossed, one after another.
struct SharedSpan {
    rows: Range<u32>,
    paths: FixedBitSet,
    /// If those are all paths that are under way: how many have not started, and how many they are. See
    /// [`Visitor::settle`](crate::input::gbz::Visitor::settle).
    everyone: Option<[usize; 2]>,
}

impl<'a> Batch<'a> {
    /// It holds about so many bytes.
    pub fn new(writer: GenotypeWriter<'a>, paths: &'a [u32], bytes: usize) -> Self {
        let haplotypes =
            paths.iter().map(|&path| writer.haplotypes[path as usize].clone()).collect();
        let most_spans = 8 + bytes / (size_of::<SharedSpan>() + paths.len() / 8);
        Batch { writer, paths, haplotypes, spans: Vec::new(), most_spans }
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
            let carriers =
                waiting[among.clone()].iter().map(|&path| &self.haplotypes[path as usize]);
            self.writer.add_traversal(row, *traversal, carriers);
        }
        let everyone = unstarted.filter(|_| count == waiting.len()).map(|rest| [rest, count]);
        match self.spans.last_mut() {
            Some(last)
                if last.rows.end == row && everyone.is_some() && last.everyone == everyone =>
            {
                last.rows.end += 1
            }
            _ => {
                let mut paths = FixedBitSet::with_capacity(self.paths.len());
                for (_, among) in traversals {
                    waiting[among.clone()].iter().for_each(|&path| paths.insert(path as usize));
                }
                self.push(SharedSpan { rows: row..row + 1, paths, everyone });
            }
        }
    }

    fn push(&mut self, span: SharedSpan) {
        match self.spans.last_mut() {
            Some(last) if last.rows.end == span.rows.start && last.paths == span.paths => {
                (last.rows.end, last.everyone) = (span.rows.end, span.everyone)
            }
            _ => self.spans.push(span),
        }
        if self.spans.len() > self.most_spans {
            self.flush();
        }
    }

    pub fn flush(&mut self) {
        let nobody = FixedBitSet::with_capacity(self.paths.len());
        let mut crossed = vec![CrossedSites::default(); self.paths.len()];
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
        self.paths.iter().zip(&crossed).for_each(|(&path, own)| self.writer.add(path, own));
    }
}
