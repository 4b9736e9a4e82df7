//! Takes all haplotypes, the reference too, through the chosen sites.

use std::io;
use std::sync::Mutex;

use fixedbitset::FixedBitSet;

use super::index::HaplotypeIndex;
use super::places::{CrossingLog, LoggedCrossing, PathPlace};
use crate::graph::paths::{PathIndex, Reference, Subpath};
use crate::graph::{Adjacency, Bases, Lengths};
use crate::haplotypes::{
    CrossedSites, CrossingFinder, Faults, GenotypeWriter, Genotypes, Paths, SiteTable, Traversals,
};
use crate::input::{Failure, PathSubpaths, Within};
use crate::support::{NONE, locked, unlocked};

/// The sites, with the graph that they lie in.
#[derive(Clone, Copy)]
pub struct SiteGraph<'a> {
    pub table: &'a SiteTable,
    pub adjacency: &'a Adjacency,
    pub lengths: &'a Lengths,
    pub path_index: &'a PathIndex,
    pub reference: &'a Reference,
}

/// What the paths do in the chosen sites.
pub struct PathCrossings<'a> {
    graph: SiteGraph<'a>,
    is_chosen: FixedBitSet,
    pub index: HaplotypeIndex<'a>,
    pub traversals: Traversals,
    pub(super) genotypes: Genotypes,
    /// For each of the table's crossings.
    pub(super) reference_traversals: Vec<u32>,
    /// It is there only if places were asked for.
    pub(super) log: Option<CrossingLog>,
    /// With a log: of each path in the path index, and after those, of each subpath of the reference.
    pub(super) path_places: Vec<PathPlace<'a>>,
}

impl<'a> PathCrossings<'a> {
    /// Reads the paths once. It must then be [closed](Self::close).
    pub fn new(
        graph: SiteGraph<'a>,
        paths: Paths,
        is_chosen: &FixedBitSet,
        with_places: bool,
    ) -> Result<(Self, Faults), Failure> {
        let SiteGraph { table, adjacency, path_index, reference, .. } = graph;
        let index = HaplotypeIndex::new(path_index, paths.chosen.paths, reference);
        let (rows, haplotypes) = (table.sites.len(), index.haplotypes.len());
        let context = paths.reading.context;
        let traversals = Traversals::stored(table.ends(), context);
        let kept_rows = (!is_chosen.is_full()).then(|| is_chosen.clone());
        let mut all = PathCrossings {
            reference_traversals: table.number_traversals(reference, &traversals, adjacency),
            genotypes: Genotypes::new(rows, kept_rows, context),
            log: with_places.then(|| CrossingLog::new(rows, haplotypes, context)),
            path_places: Vec::new(),
            is_chosen: is_chosen.clone(),
            graph,
            traversals,
            index,
        };

        all.add_pathless_reference();
        if !with_places {
            let haplotypes =
                Vec::from_iter(all.index.of_path.iter().map(|&own| own..own.saturating_add(1)));
            let writer = GenotypeWriter { genotypes: &all.genotypes, haplotypes: &haplotypes };
            let faults = paths.find_crossings(|| (), &all.traversals, Some(writer))?;
            return Ok((all, faults));
        }
        let rows = Vec::from_iter(is_chosen.ones().map(|row| row as u32));
        let within =
            Within { segments: &table.segments_of(&rows, adjacency), needs_lengths: false };
        let measured = Mutex::new(Vec::new());
        let broken = paths.subpaths(within, |PathSubpaths { path, length, subpaths, wraps }| {
            all.add(path, all.index.of_path[path as usize], &subpaths, wraps);
            locked(&measured).push((path, length));
        })?;
        let with_missing_link = paths.with_missing_link(&all.traversals)?;
        all.path_places = all.place_paths(&unlocked(measured));
        Ok((all, Faults { broken, with_missing_link }))
    }

    /// Fails unless all could be kept.
    pub fn close(&mut self) -> io::Result<()> {
        self.traversals.close()?;
        self.genotypes.check()?;
        self.log.iter().try_for_each(CrossingLog::check)
    }

    /// A reference of rGFA tags is a haplotype too, though it is not among the paths.
    fn add_pathless_reference(&self) {
        let graph = self.graph;
        let is_read = |path: u32| self.index.of_path[path as usize] != NONE;
        for (index, subpath) in graph.reference.subpaths.iter().enumerate() {
            if !subpath.path.is_some_and(is_read) {
                let path = (graph.path_index.paths.len() + index) as u32;
                let from_zero = [Subpath { start: Bases(0), ..subpath.clone() }];
                let haplotype = self.index.of_reference[index];
                self.add(path, haplotype, &from_zero, subpath.is_closed(graph.adjacency));
            }
        }
    }

    /// Adds the crossings of a path's subpaths. If it `wraps`, the last runs on into the first.
    fn add(&self, path: u32, haplotype: u32, subpaths: &[Subpath], wraps: bool) {
        let (mut found, mut crossed) = (Vec::new(), CrossedSites::default());
        for (number, subpath) in (1..).zip(subpaths) {
            let runs_on = wraps && number == subpaths.len();
            let joined = runs_on.then(|| subpath.followed_by(&subpaths[0]));
            let mut finder = CrossingFinder::new(&self.traversals, self.graph.adjacency);
            let steps = joined.as_ref().unwrap_or(subpath);
            finder.for_each_placed(steps, self.graph.lengths, |own, place| {
                if own.first < subpath.steps.len() && self.is_chosen.contains(own.row as usize) {
                    found.push(LoggedCrossing::new(path, own.traversal, place));
                }
            });
        }
        found.sort_by_key(|crossing| crossing.row);
        for crossing in &found {
            crossed.add(crossing.row, crossing.traversal);
        }
        self.genotypes.add(haplotype, &crossed);
        if let Some(log) = &self.log {
            log.add(&found);
        }
    }

    /// From the paths' lengths. The reference's come first, in its own order, and then the others by
    /// haplotype, name and start.
    fn place_paths(&self, measured: &[(u32, Bases)]) -> Vec<PathPlace<'a>> {
        let SiteGraph { path_index, reference, .. } = self.graph;
        let (path_count, HaplotypeIndex { of_path, of_reference, .. }) =
            (path_index.paths.len(), &self.index);
        let mut places = vec![PathPlace::default(); path_count + reference.subpaths.len()];
        let mut others = Vec::new();
        for (&(path, _), (name, start)) in measured.iter().zip(path_index.places(measured)) {
            others.push((of_path[path as usize], name, start, path));
        }
        others.sort_unstable();
        for (rank, (haplotype, name, start, path)) in
            (reference.subpaths.len() as u32..).zip(others)
        {
            places[path as usize] = PathPlace { name, start, haplotype, rank };
        }
        for (index, Subpath { name, start, path, .. }) in reference.subpaths.iter().enumerate() {
            let place = PathPlace {
                name,
                start: *start,
                haplotype: of_reference[index],
                rank: index as u32,
            };
            places[path_count + index] = place;
            if let Some(path) = path {
                places[*path as usize] = place;
            }
        }
        places
    }
}
