//! Which paths count, and which of them are the reference.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashSet;

use super::name::RangeSyntax;
use super::{PathEntry, PathIndex, PathName, StableSegment};
use crate::support::{Quoted, listed};

/// What the user has asked for.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    /// Names of paths or samples that are the reference.
    pub names: Vec<Vec<u8>>,
    pub prefixes: Vec<Vec<u8>>,
    /// Prefixes of paths that are left out altogether.
    pub excluded: Vec<Vec<u8>>,
    /// New names for paths, by their old ones.
    pub new_names: BTreeMap<Vec<u8>, Vec<u8>>,
    /// Whether names and the reference follow the rules of `vg deconstruct`.
    pub follows_vg: bool,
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
    #[error("{0} cannot be the reference: it is left out by --exclude-prefix")]
    Excluded(Quoted),
}

impl Unmatched {
    pub fn asked(&self) -> &[u8] {
        let (Unmatched::Missing { asked, .. }
        | Unmatched::Broken(asked)
        | Unmatched::Excluded(asked)) = self;
        &asked.0
    }
}

/// One name or prefix that the reference is asked for by.
#[derive(Clone, Copy)]
struct NameQuery<'a> {
    text: &'a [u8],
    is_prefix: bool,
}

impl NameQuery<'_> {
    fn matches(self, name: &PathName) -> bool {
        if self.is_prefix { name.starts_with(self.text) } else { name.answers_to(self.text) }
    }
}

impl Selection {
    /// Settles what the names say of each path: its offsets, its haplotype, and whether it counts.
    pub fn interpret_names(&self, path_index: &mut PathIndex) {
        if self.follows_vg {
            path_index.range_syntax = RangeSyntax::BracketsOnly;
        }
        for PathEntry { name, is_auxiliary, is_excluded, .. } in &mut path_index.paths {
            if self.follows_vg {
                *name = name.rewritten(name.written(), path_index.range_syntax);
            }
            *is_excluded = self.excluded.iter().any(|prefix| name.starts_with(prefix));
            // vg itself gives its path cover columns.
            *is_auxiliary = name.is_auxiliary() || name.is_path_cover() && !self.follows_vg;
        }
        path_index.number_words();
    }

    fn queries(&self) -> impl Iterator<Item = NameQuery<'_>> {
        let names = self.names.iter().map(|text| NameQuery { text, is_prefix: false });
        names.chain(self.prefixes.iter().map(|text| NameQuery { text, is_prefix: true }))
    }

    pub fn choose(&self, path_index: &PathIndex) -> Result<Choice, Unmatched> {
        let Some(first) = self.queries().next() else {
            return Ok(self.choose_default(path_index));
        };
        let (mut all, mut origins) = (Choice::default(), Vec::new());
        for query in self.queries() {
            let found = match self.find(path_index, query) {
                Some(found) => found,
                // For vg it is enough that one prefix matches.
                None if self.follows_vg && query.is_prefix => continue,
                None => return Err(why_not(path_index, query)),
            };
            let source = if found.paths.is_empty() { ", from rGFA tags" } else { "" };
            origins.push(format!("{}{source}", Quoted::new(query.text)));
            all.paths.extend(found.paths);
            all.sequences.extend(found.sequences);
        }
        if origins.is_empty() {
            return Err(why_not(path_index, first));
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
            let paths = paths_where(path_index, |path| marked.contains(path.name.written()));
            return because("the paths that the header marks", paths);
        }
        if self.follows_vg {
            let paths = haplotypes_where(path_index, |path| is_vg_reference(path, path_index));
            if !paths.is_empty() {
                return because("all reference and generic paths", paths);
            }
        }
        let samples = path_index.reference_samples.iter();
        for text in samples.filter(|sample| !PathName::parse(sample).is_auxiliary()) {
            if let Some(found) = self.find(path_index, NameQuery { text, is_prefix: false }) {
                let origin = format!("{}, from the header", Quoted::new(text));
                return Choice { origin, ..found };
            }
        }
        let generic = haplotypes_where(path_index, |path| path.is_generic);
        if !generic.is_empty() && generic.len() < path_index.haplotypes().count() {
            return because("the GBZ's generic paths", generic);
        }
        if path_index.stable.values().flatten().any(|at| at.has_rank_zero) {
            return Choice { is_rank_zero: true, ..because("rank 0 of the rGFA tags", Vec::new()) };
        }
        // vg adds a path cover in indexing a graph, which also loses the order of its paths.
        let is_unordered = path_index.paths.iter().any(|path| path.name.is_path_cover());
        let mut names = path_index.haplotypes().map(|(_, path)| &path.name);
        let (first, order) = match is_unordered {
            true => (names.min_by_key(|name| name.sequence()), " by name"),
            false => (names.next(), ""),
        };
        let Some(first) = first else {
            return because("none", Vec::new());
        };
        let paths = haplotypes_where(path_index, |path| path.name.haplotype() == first.haplotype());
        let is_alone =
            paths.iter().all(|&p| path_index.entry(p).name.sequence() == first.sequence());
        let more = if is_alone { "" } else { ", and the others of its haplotype" };
        let origin = format!("{}, the first path{order}{more}", Quoted::new(first.sequence()));
        Choice { takes_stand_ins: true, ..because(&origin, paths) }
    }

    /// The haplotypes that match; or failing those, auxiliary paths; or else rGFA sequences.
    fn find(&self, path_index: &PathIndex, query: NameQuery) -> Option<Choice> {
        let matches = |path: &PathEntry| query.matches(&path.name);
        let mut paths = Vec::new();
        if self.follows_vg && query.is_prefix {
            paths = haplotypes_where(path_index, |path| {
                matches(path) && is_vg_reference(path, path_index)
            });
        }
        if paths.is_empty() {
            paths = haplotypes_where(path_index, matches);
        }
        if paths.is_empty() {
            paths = paths_where(path_index, matches);
        }
        if !paths.is_empty() {
            return Some(Choice { paths, ..Choice::default() });
        }
        let tagged = path_index.stable.keys();
        let tagged = tagged
            .filter(|name| query.matches(&PathName::parse_with(name, path_index.range_syntax)));
        let sequences: HashSet<_> = tagged.cloned().collect();
        (!sequences.is_empty()).then(|| Choice { sequences, ..Choice::default() })
    }
}

/// In the order of the file. A duplicate stands for the path that it repeats.
fn paths_where(path_index: &PathIndex, wanted: impl Fn(&PathEntry) -> bool) -> Vec<u32> {
    let all = (0..).zip(&path_index.paths);
    let found = all.filter(|(_, path)| path.first.is_some() && !path.is_excluded && wanted(path));
    let found: BTreeSet<u32> = found.map(|(at, path)| path.duplicate_of.unwrap_or(at)).collect();
    found.into_iter().collect()
}

fn haplotypes_where(path_index: &PathIndex, wanted: impl Fn(&PathEntry) -> bool) -> Vec<u32> {
    paths_where(path_index, |path| !path.is_auxiliary && wanted(path))
}

/// Lists the paths if they are few, and else the samples.
fn why_not(all: &PathIndex, query: NameQuery) -> Unmatched {
    const FEW: usize = 20;
    let asked = Quoted::new(query.text);
    match all.paths.iter().find(|path| query.matches(&path.name)) {
        Some(path) if path.is_excluded => return Unmatched::Excluded(asked),
        Some(_) => return Unmatched::Broken(asked),
        None => {}
    }
    let paths = all.haplotypes().map(|(_, path)| path.name.sequence());
    let mut names: BTreeSet<&[u8]> = paths.chain(all.stable.keys().map(|n| &n[..])).collect();
    if names.len() > FEW {
        names = names.iter().map(|name| PathName::split(name).0).collect();
    }
    let how = if query.is_prefix { "starts with" } else { "is named" };
    let others = listed(names, query.text).unwrap_or("no paths".into());
    Unmatched::Missing { how, asked, others }
}

/// Whether vg takes it for a reference or a generic path, and not for a haplotype.
fn is_vg_reference(path: &PathEntry, path_index: &PathIndex) -> bool {
    path.is_generic
        || !path.name.has_haplotype_field()
        || path_index.reference_samples.iter().any(|sample| sample == path.name.sample())
}
