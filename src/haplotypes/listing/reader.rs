//! Gives the alleles of one site after another.

use std::io;

use itertools::Itertools;

use super::arms::Arms;
use super::crossed::{PathCrossings, SiteGraph};
use super::index::HaplotypeName;
use super::measures::{InvertedSteps, copies, depth};
use super::places::LoggedCrossing;
use crate::graph::{Bases, Sequences};
use crate::haplotypes::{Allele, AlleleNumbering, GenotypeReader, SiteGenotypes};
use crate::input::Depths;
use crate::sites::{Site, SiteKind};
use crate::support::NONE;

/// A task has sites with about so many segments, and no more than so many rows.
const SEGMENTS_IN_TASK: usize = 1 << 13;
const ROWS_IN_TASK: usize = 1 << 10;

pub struct AlleleListing<'a> {
    pub graph: SiteGraph<'a>,
    pub sequences: &'a Sequences,
    pub depths: &'a Depths,
    pub basis: Basis<'a>,
}

/// What the alleles are made from.
pub enum Basis<'a> {
    Paths(Box<PathCrossings<'a>>),
    Arms(Arms<'a>),
}

pub struct ListedSite {
    pub row: u32,
    /// By their numbers.
    pub alleles: Vec<ListedAllele>,
    /// Whether allele 0 is the reference's.
    pub has_reference: bool,
    /// Whether it has more walks than are listed.
    pub has_more: bool,
}

pub struct ListedAllele {
    pub walk: Allele,
    /// How many have it, if the graph has paths.
    pub haplotypes: Option<u32>,
    pub copies: Option<u32>,
    pub inverted: Bases,
    pub depth: Option<f64>,
}

/// One path through the site.
pub struct PlacedCrossing<'a> {
    /// There is none if the path jumps inside.
    pub allele: Option<u32>,
    pub haplotype: HaplotypeName<'a>,
    pub path: &'a [u8],
    /// Of the inside, counted as BED does.
    pub range: [Bases; 2],
    /// Whether it goes in the direction of the site's id.
    pub is_forward: bool,
}

impl<'a> AlleleListing<'a> {
    pub fn crossings(&self) -> Option<&PathCrossings<'a>> {
        match &self.basis {
            Basis::Paths(crossings) => Some(crossings),
            Basis::Arms(_) => None,
        }
    }

    /// By their numbers.
    pub fn haplotypes(&self) -> &[HaplotypeName<'a>] {
        self.crossings().map_or(&[], |crossings| &crossings.index.haplotypes)
    }

    /// For one thread. It is quickest if the rows that it is asked for are near one another.
    pub fn reader(&self) -> AlleleReader<'_> {
        let on_paths = self.crossings().map(|crossings| CrossingReader {
            crossings,
            genotypes: crossings.genotypes.reader(),
            numbering: AlleleNumbering::new(
                &crossings.traversals,
                self.sequences,
                self.graph.lengths,
            ),
            block: None,
        });
        AlleleReader { listing: self, on_paths }
    }

    /// Cuts sorted rows into runs that are each a fair task for one reader.
    pub fn tasks<'r>(&self, rows: &'r [u32]) -> Vec<&'r [u32]> {
        let log = self.crossings().and_then(|crossings| crossings.log.as_ref());
        let block_rows = log.map_or(ROWS_IN_TASK, |log| log.block_rows) as u32;
        let mut tasks = Vec::new();
        for block in rows.chunk_by(|a, b| a / block_rows == b / block_rows) {
            let mut segments = 0;
            tasks.extend(block.split_inclusive(|&row| {
                segments += self.site(row).segments as usize;
                let is_full = segments >= SEGMENTS_IN_TASK;
                if is_full {
                    segments = 0;
                }
                is_full
            }));
        }
        tasks
    }

    fn site(&self, row: u32) -> &'a Site {
        &self.graph.table.sites[row as usize]
    }

    /// `counts` has each allele's haplotypes, if there are any.
    fn measure(&self, row: u32, walks: Vec<Allele>, counts: &[u32]) -> Vec<ListedAllele> {
        let lengths = self.graph.lengths;
        // A walk through an ultrabubble visits no segment twice, and all go the same way.
        let is_plain = self.site(row).kind == SiteKind::Ultrabubble;
        let tangled_zero = walks.first().filter(|_| !is_plain);
        let inverted = tangled_zero.map(|zero| InvertedSteps::new(zero.inner_steps()));
        let measured = walks.into_iter().enumerate().map(|(number, walk)| {
            let steps = walk.inner_steps();
            ListedAllele {
                haplotypes: counts.get(number).copied(),
                copies: match is_plain {
                    true => Some(u32::from(walk.length != Bases(0))),
                    false => copies(steps, lengths),
                },
                inverted: inverted.as_ref().map_or(Bases(0), |all| all.bases_in(steps, lengths)),
                depth: depth(steps, lengths, self.depths),
                walk,
            }
        });
        measured.collect()
    }

    fn arms(&self, row: u32, arms: &Arms) -> ListedSite {
        let site = self.site(row);
        if site.kind != SiteKind::Ultrabubble {
            return ListedSite { row, alleles: Vec::new(), has_reference: false, has_more: false };
        }
        let (walks, has_more) = arms.first_walks(site.ends);
        let walks = walks
            .into_iter()
            .map(|steps| Allele::new(steps.into(), self.sequences, self.graph.lengths));
        ListedSite {
            row,
            alleles: self.measure(row, walks.collect(), &[]),
            has_reference: self.graph.table.first_index(row).is_some(),
            has_more,
        }
    }
}

/// It is turned to a site by [`alleles`](Self::alleles), and its other methods are of that site.
pub struct AlleleReader<'a> {
    listing: &'a AlleleListing<'a>,
    on_paths: Option<CrossingReader<'a>>,
}

struct CrossingReader<'a> {
    crossings: &'a PathCrossings<'a>,
    genotypes: GenotypeReader<'a>,
    numbering: AlleleNumbering<'a>,
    /// The block of the log that was last read, after its number.
    block: Option<(usize, Vec<LoggedCrossing>)>,
}

impl<'a> AlleleReader<'a> {
    pub fn alleles(&mut self, row: u32) -> io::Result<ListedSite> {
        let listing = self.listing;
        if let Basis::Arms(arms) = &listing.basis {
            return Ok(listing.arms(row, arms));
        }
        let CrossingReader { crossings, genotypes, numbering, .. } =
            self.on_paths.as_mut().expect("what has no arms has paths");
        let (genotypes, table) = (genotypes.row(row)?, listing.graph.table);
        let reference = table.first_index(row).and_then(|index| {
            match crossings.reference_traversals[index] {
                // It runs past a circular path's origin, and is known only from its haplotype.
                NONE => {
                    let own = crossings.index.of_reference[table.crossings[index].subpath as usize];
                    let mut all = genotypes.crossings().into_iter();
                    all.find_map(|(haplotype, traversal)| (haplotype == own).then_some(traversal))
                }
                traversal => Some(traversal),
            }
        });
        numbering.gather(row, reference, genotypes);
        numbering.number(listing.site(row).ends[0])?;
        let walks = std::mem::take(&mut numbering.alleles);
        let counts = haplotype_counts(genotypes, numbering, walks.len());
        Ok(ListedSite {
            row,
            alleles: listing.measure(row, walks, &counts),
            has_reference: reference.is_some_and(|own| numbering.allele_of(own).is_some()),
            has_more: false,
        })
    }

    /// The haplotype and the traversal of each crossing, sorted.
    pub fn traversals(&mut self, site: &ListedSite) -> io::Result<Vec<(u32, u32)>> {
        let Some(CrossingReader { genotypes, .. }) = &mut self.on_paths else {
            return Ok(Vec::new());
        };
        Ok(genotypes.row(site.row)?.crossings())
    }

    /// For each allele, the haplotypes that have it, in order.
    pub fn carriers(&mut self, site: &ListedSite) -> io::Result<Vec<Vec<u32>>> {
        Ok(match &mut self.on_paths {
            Some(CrossingReader { genotypes, numbering, .. }) => {
                carriers(genotypes.row(site.row)?, numbering, site.alleles.len())
            }
            None => vec![Vec::new(); site.alleles.len()],
        })
    }

    /// The reference's come first, and then the others by haplotype. There are none unless places were
    /// asked for.
    pub fn crossings(&mut self, site: &ListedSite) -> io::Result<Vec<PlacedCrossing<'a>>> {
        let Some(CrossingReader { crossings, numbering, block, .. }) = &mut self.on_paths else {
            return Ok(Vec::new());
        };
        let PathCrossings { log: Some(log), path_places, index, .. } = *crossings else {
            return Ok(Vec::new());
        };
        let number = log.block_of(site.row);
        let logged = match block.take() {
            Some((last, logged)) if last == number => logged,
            _ => log.read_block(number, path_places)?,
        };
        let (_, logged) = block.insert((number, logged));
        let [start, end] =
            [site.row, site.row + 1].map(|row| logged.partition_point(|at| at.row < row));
        let entry = self.listing.site(site.row).ends[0];
        let placed = logged[start..end].iter().map(|crossing| {
            let path = &path_places[crossing.path as usize];
            PlacedCrossing {
                allele: numbering.allele_of(crossing.traversal),
                haplotype: index.haplotypes[path.haplotype as usize],
                path: path.name,
                range: crossing.range(path),
                is_forward: crossing.entry() == entry,
            }
        });
        // A path may have the name of one of the reference's rGFA sequences, and say the same again.
        let is_tagged = |at: &LoggedCrossing| at.path as usize >= index.of_path.len();
        Ok(match logged[start..end].iter().any(is_tagged) {
            true => placed.unique_by(|own| (own.path, own.range, own.allele)).collect(),
            false => placed.collect(),
        })
    }
}

fn carriers(
    genotypes: SiteGenotypes,
    numbering: &AlleleNumbering,
    alleles: usize,
) -> Vec<Vec<u32>> {
    let mut carriers = vec![Vec::new(); alleles];
    for (haplotype, traversal) in genotypes.crossings() {
        if let Some(allele) = numbering.allele_of(traversal) {
            carriers[allele as usize].push(haplotype);
        }
    }
    carriers.iter_mut().for_each(Vec::dedup);
    carriers
}

/// Where no haplotype crosses twice, it looks only at those that differ from traversal 0.
fn haplotype_counts(
    genotypes: SiteGenotypes,
    numbering: &AlleleNumbering,
    alleles: usize,
) -> Vec<u32> {
    if !genotypes.repeated.is_empty() {
        return carriers(genotypes, numbering, alleles)
            .iter()
            .map(|all| all.len() as u32)
            .collect();
    }
    let mut counts = vec![0; alleles];
    let mut add = |traversal, count| {
        if let Some(allele) = numbering.allele_of(traversal) {
            counts[allele as usize] += count;
        }
    };
    for &(_, traversal) in genotypes.differences {
        add(traversal, 1);
    }
    let crossers: usize = genotypes.crossers.iter().map(ExactSizeIterator::len).sum();
    if crossers > genotypes.differences.len() {
        add(0, (crossers - genotypes.differences.len()) as u32);
    }
    counts
}
