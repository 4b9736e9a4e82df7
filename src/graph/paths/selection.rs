//! Which paths count, and which of them are the reference.

use std::collections::BTreeSet;

use hashbrown::HashSet;

use super::{PathEntry, PathIndex, PathName, StableSegment};
use crate::support::{Quoted, listed};

/// vg's paths for the single alleles of a VCF.
const ALLELE_PREFIX: &[u8] = b"_alt_";

/// What the user has asked for.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    /// Names of paths or samples that are the reference.
    pub names: Vec<Vec<u8>>,
    pub prefixes: Vec<Vec<u8>>,
    /// Prefixes of paths that are left out altogether.
    pub excluded: Vec<Vec<u8>>,
}

/// The reference, by name.
#[derive(Default)]
pub struct Choice {
    /// In the order of the file.
    pub paths: Vec<u32>,
    /// rGFA sequences, as they are written.
    pub sequences: HashSet<Vec<u8>>,
    pub is_rank_zero: bool,
    /// Whether a component that it does not visit takes its own first path.
    pub takes_stand_ins: bool,
    /// Which it is and why, in words.
    pub origin: String,
}

impl Choice {
    /// Whether it holds a segment of an rGFA sequence.
    pub fn takes_stable(&self, sequence: &[u8], at: &StableSegment) -> bool {
        self.is_rank_zero && at.has_rank_zero || self.sequences.contains(sequence)
    }
}

#[derive(Debug, thiserror::Error)]
pub enum Unmatched {
    #[error("no path or sample {how} {asked}; the graph has {others}")]
    Missing { how: &'static str, asked: Quoted, others: String },
    #[error("{0} cannot be the reference: it has a step that is no segment")]
    Broken(Quoted),
    #[error("{0} cannot be the reference: it is left out, as an _alt_ path or by --exclude-prefix")]
    Excluded(Quoted),
}

type Matcher = fn(&PathName, &[u8]) -> bool;

impl Selection {
    pub fn excludes(&self, name: &PathName) -> bool {
        self.excluded.iter().any(|prefix| name.starts_with(prefix))
    }

    pub fn leaves_out(&self, name: &PathName) -> bool {
        self.excludes(name) || name.starts_with(ALLELE_PREFIX)
    }

    /// The paths that count as haplotypes.
    pub fn haplotypes<'a>(
        &'a self,
        path_index: &'a PathIndex,
    ) -> impl Iterator<Item = (u32, &'a PathEntry)> + Clone {
        let all = (0..).zip(&path_index.paths);
        all.filter(|(_, path)| path.first.is_some() && !self.leaves_out(&path.name))
    }

    fn requests(&self) -> impl Iterator<Item = (&[u8], Matcher, &'static str)> {
        let names =
            self.names.iter().map(|name| (&name[..], PathName::answers_to as _, "is named"));
        let by_prefix = PathName::starts_with as Matcher;
        names.chain(self.prefixes.iter().map(move |text| (&text[..], by_prefix, "starts with")))
    }

    pub fn choose(&self, path_index: &PathIndex) -> Result<Choice, Unmatched> {
        if self.requests().next().is_none() {
            return Ok(self.choose_default(path_index));
        }
        let (mut all, mut origins) = (Choice::default(), Vec::new());
        for (text, matches, how) in self.requests() {
            let found = self.by_name(path_index, |name| matches(name, text));
            let found = found.ok_or_else(|| self.why_not(path_index, text, matches, how))?;
            let source = if found.paths.is_empty() { ", from rGFA tags" } else { "" };
            origins.push(format!("{}{source}", Quoted::new(text)));
            all.paths.extend(found.paths);
            all.sequences.extend(found.sequences);
        }
        all.paths.sort_unstable();
        all.paths.dedup();
        Ok(Choice { origin: origins.join(", "), ..all })
    }

    fn choose_default(&self, path_index: &PathIndex) -> Choice {
        let because =
            |origin: &str, paths| Choice { paths, origin: origin.into(), ..<_>::default() };
        if let Some(marked) = &path_index.marked {
            let marked: HashSet<&[u8]> = marked.iter().map(|name| &name[..]).collect();
            let paths = self.those(path_index, |path| marked.contains(path.name.written()));
            return because("the paths that the header marks", paths);
        }
        for sample in &path_index.reference_samples {
            if let Some(found) = self.by_name(path_index, |name| name.answers_to(sample)) {
                return Choice {
                    origin: format!("{}, from the header", Quoted::new(sample)),
                    ..found
                };
            }
        }
        let generic = self.those(path_index, |path| path.is_generic);
        if !generic.is_empty() {
            return because("the GBZ's generic paths", generic);
        }
        if path_index.stable.values().flatten().any(|at| at.has_rank_zero) {
            return Choice { is_rank_zero: true, ..because("rank 0 of the rGFA tags", Vec::new()) };
        }
        let Some((_, PathEntry { name: first, .. })) = self.haplotypes(path_index).next() else {
            return because("none", Vec::new());
        };
        let paths = self.those(path_index, |path| path.name.haplotype() == first.haplotype());
        let is_alone =
            paths.iter().all(|&p| path_index.entry(p).name.sequence() == first.sequence());
        let more = if is_alone { "" } else { ", and the others of its haplotype" };
        let origin = format!("{}, the first path{more}", Quoted::new(first.sequence()));
        Choice { takes_stand_ins: true, ..because(&origin, paths) }
    }

    fn those(&self, path_index: &PathIndex, wanted: impl Fn(&PathEntry) -> bool) -> Vec<u32> {
        self.haplotypes(path_index).filter(|(_, path)| wanted(path)).map(|(at, _)| at).collect()
    }

    /// Paths, or failing those rGFA sequences.
    fn by_name(
        &self,
        path_index: &PathIndex,
        matches: impl Fn(&PathName) -> bool,
    ) -> Option<Choice> {
        let paths = self.those(path_index, |path| matches(&path.name));
        if !paths.is_empty() {
            return Some(Choice { paths, ..Choice::default() });
        }
        let tagged = path_index.stable.keys().filter(|name| matches(&PathName::parse(name)));
        let sequences: HashSet<_> = tagged.cloned().collect();
        (!sequences.is_empty()).then(|| Choice { sequences, ..Choice::default() })
    }

    /// Lists the paths if they are few, and else the samples.
    fn why_not(
        &self,
        all: &PathIndex,
        text: &[u8],
        matches: Matcher,
        how: &'static str,
    ) -> Unmatched {
        const FEW: usize = 20;
        let asked = Quoted::new(text);
        match all.paths.iter().find(|path| matches(&path.name, text)) {
            Some(path) if self.leaves_out(&path.name) => return Unmatched::Excluded(asked),
            Some(_) => return Unmatched::Broken(asked),
            None => {}
        }
        let paths = self.haplotypes(all).map(|(_, path)| path.name.sequence());
        let mut names: BTreeSet<&[u8]> = paths.chain(all.stable.keys().map(|n| &n[..])).collect();
        if names.len() > FEW {
            names = names.iter().map(|name| PathName::split(name).0).collect();
        }
        Unmatched::Missing { how, asked, others: listed(names, text).unwrap_or("no paths".into()) }
    }
}
