//! Counts what is odd in a text, while the threads do not yet know their lines' numbers.

use super::{LineNumbers, Place};
use crate::input::notice::{Notice, NoticeKind};
use crate::support::Quoted;

struct Cases {
    oddity: NoticeKind,
    count: u64,
    first: Place,
    name: Option<Quoted>,
}

/// Counts oddities, and keeps the first of each kind. They are added in the order of the file.
#[derive(Default)]
pub struct Oddities(Vec<Cases>);

impl Oddities {
    pub fn add(&mut self, oddity: NoticeKind, place: Place) {
        self.add_named(oddity, || (place, None));
    }

    /// `first` is called for the first case only.
    pub fn add_named(
        &mut self,
        oddity: NoticeKind,
        first: impl FnOnce() -> (Place, Option<Quoted>),
    ) {
        if let Some(cases) = self.0.iter_mut().find(|cases| cases.oddity == oddity) {
            cases.count += 1;
        } else {
            let (first, name) = first();
            self.0.push(Cases { oddity, count: 1, first, name });
        }
    }

    /// Joins what several threads have seen.
    pub fn notices(all: impl IntoIterator<Item = Oddities>, lines: &LineNumbers) -> Vec<Notice> {
        let mut all: Vec<Cases> = all.into_iter().flat_map(|oddities| oddities.0).collect();
        all.sort_by_key(|cases| (cases.oddity, cases.first));
        let kinds = all.chunk_by(|a, b| a.oddity == b.oddity).map(|kind| Notice {
            kind: kind[0].oddity,
            count: kind.iter().map(|cases| cases.count).sum(),
            line: Some(lines.of(kind[0].first)),
            name: kind[0].name.clone(),
        });
        kinds.collect()
    }
}
