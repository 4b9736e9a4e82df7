//! What a user would miss in the records: missing calls, conflicts, and what is left out or lies inside.

use super::align::EditKind;
use super::{Calls, Record};

#[derive(Clone, Default)]
pub struct Summary {
    pub records: u64,
    /// Of all records together: the haplotypes that are called, and those whose crossings differ.
    pub calls: u64,
    pub conflicts: u64,
    /// The records that a length limit left out, and the longest allele among them.
    pub too_long: u64,
    pub longest: u64,
    /// The sites inside the records, if those are not written.
    pub hidden_sites: u64,
    /// The records of each kind of edit, if sites are decomposed.
    pub edits: [u64; EditKind::ALL.len()],
    /// For each haplotype, by how many more records it is called at than the one before it.
    call_steps: Vec<i64>,
    /// For each haplotype, the records at which it is in conflict, and those of them where it is not called.
    conflicted: Vec<[u64; 2]>,
}

impl Summary {
    pub fn new(haplotypes: usize) -> Summary {
        let (call_steps, conflicted) = (vec![0; haplotypes + 1], vec![[0; 2]; haplotypes]);
        Summary { call_steps, conflicted, ..Summary::default() }
    }

    pub(super) fn add(&mut self, records: &[Record], too_long: &[u64], hidden_sites: u64) {
        self.records += records.len() as u64;
        self.too_long += too_long.len() as u64;
        self.longest = too_long.iter().copied().fold(self.longest, u64::max);
        self.hidden_sites += hidden_sites;
        for Record { calls, edit, .. } in records {
            self.calls += u64::from(calls.called_count());
            match edit {
                Some(edit) => self.edits[edit.kind as usize] += 1,
                None => self.add_conflicts(calls),
            }
        }
    }

    /// Conflicts are counted by site, even where the records are edits.
    pub(super) fn add_conflicts(&mut self, calls: &Calls) {
        self.conflicts += calls.conflicts.len() as u64;
        for range in &calls.called {
            self.call_steps[range.start as usize] += 1;
            self.call_steps[range.end as usize] -= 1;
        }
        for &haplotype in &calls.conflicts {
            let [all, uncalled] = &mut self.conflicted[haplotype as usize];
            *all += 1;
            *uncalled += u64::from(!calls.is_called(haplotype));
        }
    }

    pub fn missing_calls(&self) -> u64 {
        self.records * self.conflicted.len() as u64 - self.calls
    }

    /// The haplotypes that are in conflict at most of the records that they cross. Each is probably two.
    pub fn mostly_in_conflict(&self) -> impl Iterator<Item = u32> {
        let called = self.call_steps.iter().scan(0, |sum, step| {
            *sum += step;
            Some(*sum as u64)
        });
        let all = (0..).zip(called.zip(&self.conflicted));
        all.filter(|&(_, (called, &[conflicts, uncalled]))| 2 * conflicts > called + uncalled)
            .map(|(haplotype, _)| haplotype)
    }
}
