//! The crossings of one path on their way to the genotypes: as spans of rows, and differences.

use std::ops::Range;

use fixedbitset::FixedBitSet;

/// Some crossings by one path, in any order.
#[derive(Clone, Default)]
pub struct CrossedSites {
    /// A row is in as many as it has crossings.
    pub(super) spans: Vec<Range<u32>>,
    /// Each is a row, and a traversal other than 0.
    pub(super) differences: Vec<(u32, u32)>,
}

impl CrossedSites {
    #[inline(always)]
    pub fn add(&mut self, row: u32, traversal: u32) {
        self.add_traversal(row, traversal);
        self.add_span(row..row + 1);
    }

    /// Half of a crossing. Its row must be added with a span.
    #[inline(always)]
    pub fn add_traversal(&mut self, row: u32, traversal: u32) {
        // No branch could predict whether it is a difference.
        self.differences.push((row, traversal));
        self.differences.truncate(self.differences.len() - usize::from(traversal == 0));
    }

    /// A site is crossed after its children, and may then join their span to the one before.
    #[inline(always)]
    pub fn add_span(&mut self, rows: Range<u32>) {
        let joined = |a: &Range<u32>, b: &Range<u32>| {
            (a.end == b.start || a.start == b.end).then(|| a.start.min(b.start)..a.end.max(b.end))
        };
        if let Some(last) = self.spans.last_mut()
            && let Some(both) = joined(last, &rows)
        {
            *last = both;
            if let [.., before, last] = &mut self.spans[..]
                && let Some(all) = joined(before, last)
            {
                *before = all;
                self.spans.pop();
            }
        } else {
            self.spans.push(rows);
        }
    }

    pub fn clear(&mut self) {
        self.spans.clear();
        self.differences.clear();
    }

    pub(super) fn only(&self, rows: &FixedBitSet) -> CrossedSites {
        let (mut kept, is_kept) = (CrossedSites::default(), |row| rows.contains(row as usize));
        for row in self.spans.iter().cloned().flatten().filter(|&row| is_kept(row)) {
            kept.add_span(row..row + 1);
        }
        kept.differences.extend(self.differences.iter().filter(|&&(row, _)| is_kept(row)));
        kept
    }
}
