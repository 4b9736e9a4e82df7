//! Writes the crossings that a sweep finds site by site. Their rows are gathered into each path's spans.

use std::ops::Range;

use crate::haplotypes::{CrossedSites, GenotypeWriter};

pub struct Batch<'a> {
    writer: GenotypeWriter<'a>,
    /// By the sweep's numbers: the paths' numbers in the file, and the spans that are not yet written.
    paths: &'a [u32],
    crossed: Vec<CrossedSites>,
    /// How many additions those have had, and after how many they are written.
    size: usize,
    most: usize,
    /// Rows that the same paths have crossed, one after another. They are in no path's spans yet.
    shared: Option<SharedSpan>,
    shared_by: Vec<u32>,
    /// For each path, whether it is among those.
    shares: Vec<bool>,
}

struct SharedSpan {
    rows: Range<u32>,
    /// See [`Visitor::settle`](crate::input::gbz::Visitor::settle).
    unstarted: Option<usize>,
}

impl<'a> Batch<'a> {
    pub fn new(writer: GenotypeWriter<'a>, paths: &'a [u32], size: usize) -> Self {
        let (crossed, most) = (vec![CrossedSites::default(); paths.len()], size + 8 * paths.len());
        Batch {
            writer,
            paths,
            crossed,
            size: 0,
            most,
            shared: None,
            shared_by: Vec::new(),
            shares: vec![false; paths.len()],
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
            let paths = waiting[among.clone()].iter().map(|&path| self.paths[path as usize]);
            self.writer.add_traversal(row, *traversal, paths);
        }
        let crossers = || traversals.iter().flat_map(|(_, among)| &waiting[among.clone()]);
        let unstarted = unstarted.filter(|_| count == waiting.len());
        match &mut self.shared {
            Some(shared)
                if (shared.rows.end, self.shared_by.len()) == (row, count)
                    && (unstarted.is_some() && unstarted == shared.unstarted
                        || crossers()
                            .fold(true, |all, &path| all & self.shares[path as usize])) =>
            {
                shared.rows.end += 1
            }
            _ => {
                self.end_shared_span();
                self.shared = Some(SharedSpan { rows: row..row + 1, unstarted });
                crossers().for_each(|&path| {
                    self.shared_by.push(path);
                    self.shares[path as usize] = true;
                });
                self.size += count / 8;
            }
        }
        self.size += 1;
        if self.size > self.most {
            self.flush();
        }
    }

    fn end_shared_span(&mut self) {
        if let Some(SharedSpan { rows, .. }) = self.shared.take() {
            for path in self.shared_by.drain(..) {
                self.crossed[path as usize].add_span(rows.clone());
                self.shares[path as usize] = false;
            }
        }
    }

    pub fn flush(&mut self) {
        self.end_shared_span();
        for (&path, crossed) in self.paths.iter().zip(&mut self.crossed) {
            if !crossed.is_empty() {
                self.writer.add(path, crossed);
                crossed.clear();
            }
        }
        self.size = 0;
    }
}
