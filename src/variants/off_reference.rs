//! Places the sites that the reference does not cross, such as those inside insertions. Each goes on the
//! path of the first haplotype, by column, that does.

use std::io;
use std::sync::Mutex;

use hashbrown::{HashMap, HashSet};
use rayon::prelude::*;

use super::Columns;
use crate::graph::Bases;
use crate::haplotypes::{Crossing, CrossingFinder, Genotypes, Paths, SiteTable, Traversals};
use crate::input::{CutPath, Failure, Route, Within};
use crate::support::{locked, unlocked};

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
        let (adjacency, lengths) = (paths.route.adjacency, paths.reading.lengths);
        let mut rows = Vec::from_iter(0..table.sites.len() as u32);
        rows.retain(|&row| table.first_index(row).is_none() && traversals.count(row) >= least);
        let first_haplotypes = first_haplotypes(&rows, genotypes)?;
        let wanted: HashSet<u32> = first_haplotypes.values().copied().collect();
        let mut own = paths.route.paths.to_vec();
        own.retain(|&path| wanted.contains(&columns.of_path[path as usize]));

        let found = Mutex::new(Vec::new());
        let visit = |CutPath { path, length, subpaths, .. }| {
            let (haplotype, mut kept) = (columns.of_path[path as usize], Vec::new());
            for subpath in &subpaths {
                CrossingFinder::new(traversals, adjacency).for_each_placed(
                    subpath,
                    lengths,
                    |own, at| {
                        if first_haplotypes.get(&own.row) == Some(&haplotype) {
                            kept.push((at, own.traversal));
                        }
                    },
                );
            }
            locked(&found).push((path, length, kept));
        };
        let within = Within { segments: &table.segments_of(&rows, adjacency), needs_lengths: true };
        Paths { route: Route { paths: &own, ..paths.route }, ..paths }.subpaths(within, visit)?;

        let found = unlocked(found);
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
        all.crossings.sort_by_key(|(crossing, _)| crossing.row);
        all.crossings.dedup_by_key(|(crossing, _)| crossing.row);
        Ok(all)
    }
}

/// For each of these rows that a haplotype crosses.
fn first_haplotypes(rows: &[u32], genotypes: &Genotypes) -> io::Result<HashMap<u32, u32>> {
    let firsts = rows.par_iter().with_min_len(1 << 8).map_init(
        || genotypes.reader(),
        |reader, &row| Ok(reader.row(row)?.crossers.first().map(|first| (row, first.start))),
    );
    Ok(firsts.collect::<io::Result<Vec<_>>>()?.into_iter().flatten().collect())
}
