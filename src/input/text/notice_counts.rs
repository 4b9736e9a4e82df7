//! Counts the cases for notices, while the threads do not yet know their lines' numbers.

use super::lines::{LineNumbers, LinePlace};
use crate::input::notice::{Notice, NoticeKind};
use crate::support::Quoted;

struct Cases {
    kind: NoticeKind,
    count: u64,
    first: LinePlace,
    name: Option<Quoted>,
}

/// Counts cases, and keeps the first of each kind. They are added in the order of the file.
#[derive(Default)]
pub struct NoticeCounts(Vec<Cases>);

impl NoticeCounts {
    pub fn add(&mut self, kind: NoticeKind, place: LinePlace) {
        self.add_named(kind, || (place, None));
    }

    /// `first` is called for the first case only.
    pub fn add_named(
        &mut self,
        kind: NoticeKind,
        first: impl FnOnce() -> (LinePlace, Option<Quoted>),
    ) {
        if let Some(cases) = self.0.iter_mut().find(|cases| cases.kind == kind) {
            cases.count += 1;
        } else {
            let (first, name) = first();
            self.0.push(Cases { kind, count: 1, first, name });
        }
    }

    /// Joins what several threads have seen.
    pub fn notices(
        all: impl IntoIterator<Item = NoticeCounts>,
        lines: &LineNumbers,
    ) -> Vec<Notice> {
        let mut all: Vec<Cases> = all.into_iter().flat_map(|counts| counts.0).collect();
        all.sort_by_key(|cases| (cases.kind, cases.first));
        let kinds = all.chunk_by(|a, b| a.kind == b.kind).map(|kind| Notice {
            kind: kind[0].kind,
            count: kind.iter().map(|cases| cases.count).sum(),
            line: Some(lines.of(kind[0].first)),
            name: kind[0].name.clone(),
        });
        kinds.collect()
    }
}
