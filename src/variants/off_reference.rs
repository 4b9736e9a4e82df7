//! Places the sites that the reference does not cross, such as those inside insertions. Each goes on the
//! path of the first haplotype, by column, that does so with no jump.

use std::io;
use std::sync::Mutex;

use hashbrown::{HashMap, HashSet};
use rayon::prelude::*;

use super::Columns;
use crate::graph::Bases;
use crate::haplotypes::{Crossing, CrossingFinder, Genotypes, Paths, SiteTable, Traversals};
use crate::input::{ChosenPaths, Failure, PathSubpaths, Within};
use crate::support::{NONE, locked, unlocked};

pub struct OffReference {
    /// By row, each with its traversal. A crossing's subpath is an index into `paths`.
    pub crossings: Vec<(Crossing, u32)>,
    /// Those that a crossing lies on, with the other paths of their names.
    pub paths: Vec<PlacedPath>,
}

pub struct PlacedPath {
    pub path: u32,
    pub name: Vec<u8>,
    pub start: Bases,
    pub end: Bases,
}

impl OffReference {
    /// For the sites that have at least so many traversals, which must still be open.
    pub fn new(
        table: &SiteTable,
        paths: Paths,
        (traversals, least): (&Traversals, u32),
        genotypes: &Genotypes,
        columns: &Columns,
    ) -> Result<Self, Failure> {
        let mut rows = Vec::from_iter(0..table.sites.len() as u32);
        rows.retain(|&row| table.first_index(row).is_none() && traversals.count(row) >= least);
        let within = table.segments_of(&rows, paths.chosen.adjacency);
        let within = Within { segments: &within, needs_lengths: true };
        let search = |wanted: &Wanted| find(paths, within, traversals, columns, wanted);

        let mut wanted = first_haplotypes(&rows, genotypes)?;
        let mut found = search(&wanted)?;
        // The first haplotype may cross a site only with a jump, or over its origin. Then all are tried.
        let crossings = found.iter().flat_map(|(.., crossings)| crossings);
        let placed: HashSet<u32> = crossings.map(|(crossing, _)| crossing.row).collect();
        if placed.len() < wanted.len() {
            let unplaced = wanted.iter_mut().filter(|(row, _)| !placed.contains(*row));
            unplaced.for_each(|(_, haplotype)| *haplotype = None);
            found = search(&wanted)?;
        }

        let measured = Vec::from_iter(found.iter().map(|&(path, length, _)| (path, length)));
        let mut placed =
            Vec::from_iter(paths.reading.path_index.places(&measured).into_iter().zip(found));
        placed.sort_unstable_by_key(|&(place, (path, ..))| (place, path));
        let mut all = OffReference { crossings: Vec::new(), paths: Vec::new() };
        for (subpath, ((name, origin), (path, length, crossings))) in (0..).zip(placed) {
            all.paths.push(PlacedPath {
                path,
                name: name.to_vec(),
                start: origin,
                end: origin + length,
            });
            all.crossings.extend(crossings.into_iter().map(|(at, traversal)| {
                let (start, end) = (origin + at.start, origin + at.end);
                (Crossing { subpath, start, end, ..at }, traversal)
            }));
        }
        // Of a haplotype's several crossings, the first on its lowest name stays.
        let haplotype = |subpath: u32| columns.of_path[all.paths[subpath as usize].path as usize];
        all.crossings.sort_by_key(|(crossing, _)| (crossing.row, haplotype(crossing.subpath)));
        all.crossings.dedup_by_key(|(crossing, _)| crossing.row);
        all.drop_unused_paths();
        Ok(all)
    }

    fn drop_unused_paths(&mut self) {
        let name = |at: &Crossing| self.paths[at.subpath as usize].name.clone();
        let used: HashSet<Vec<u8>> = self.crossings.iter().map(|(at, _)| name(at)).collect();
        let kept = (0..).zip(&self.paths).filter(|(_, path)| used.contains(&path.name));
        let kept: Vec<u32> = kept.map(|(index, _)| index).collect();
        for (at, _) in &mut self.crossings {
            at.subpath = kept.partition_point(|&index| index < at.subpath) as u32;
        }
        self.paths.retain(|path| used.contains(&path.name));
    }

    /// The name of each path that starts before the one before it has ended.
    pub fn overlapping(&self) -> impl Iterator<Item = &[u8]> {
        let overlap =
            |[a, b]: &&[PlacedPath; 2]| a.name == b.name && Some(b.start.0) < a.end.known();
        self.paths.array_windows().filter(overlap).map(|[_, path]| &path.name[..])
    }
}

/// For some rows, the one haplotype whose crossings are wanted, unless those of all are.
type Wanted = HashMap<u32, Option<u32>>;

/// A path, its length, and some of its crossings with their traversals.
type CrossingsOfPath = (u32, Bases, Vec<(Crossing, u32)>);

/// Those of the wanted crossings that can be a `REF`, on all paths of the wanted haplotypes.
fn find(
    paths: Paths,
    within: Within,
    traversals: &Traversals,
    columns: &Columns,
    wanted: &Wanted,
) -> Result<Vec<CrossingsOfPath>, Failure> {
    let haplotypes: HashSet<Option<u32>> = wanted.values().copied().collect();
    let mut own = paths.chosen.paths.to_vec();
    own.retain(|&path| match columns.of_path[path as usize] {
        NONE => false,
        haplotype => haplotypes.contains(&Some(haplotype)) || haplotypes.contains(&None),
    });
    let found = Mutex::new(Vec::new());
    let visit = |PathSubpaths { path, length, subpaths, .. }| {
        let (haplotype, mut kept) = (columns.of_path[path as usize], Vec::new());
        for subpath in &subpaths {
            let mut finder = CrossingFinder::new(traversals, paths.chosen.adjacency);
            finder.for_each_placed(subpath, paths.reading.lengths, |own, at| {
                if wanted.get(&own.row).is_some_and(|one| one.is_none_or(|one| one == haplotype))
                    && !subpath.jumps_between(own.first, own.last)
                {
                    kept.push((at, own.traversal));
                }
            });
        }
        locked(&found).push((path, length, kept));
    };
    Paths { chosen: ChosenPaths { paths: &own, ..paths.chosen }, ..paths }
        .subpaths(within, visit)?;
    Ok(unlocked(found))
}

/// For each of these rows that a haplotype crosses.
fn first_haplotypes(rows: &[u32], genotypes: &Genotypes) -> io::Result<Wanted> {
    let firsts = rows.par_iter().with_min_len(1 << 8).map_init(
        || genotypes.reader(),
        |reader, &row| Ok(reader.row(row)?.crossers.first().map(|first| (row, Some(first.start)))),
    );
    Ok(firsts.collect::<io::Result<Vec<_>>>()?.into_iter().flatten().collect())
}
