//! The alleles of chosen sites, with those who carry them.

use std::io;

use fixedbitset::FixedBitSet;

use super::{Error, Pangenome, Reason, Site, Sites};
use crate::finders::snarls;
use crate::graph::Mates;
use crate::haplotypes::listing::{AlleleListing, ArmLimit, Arms, Basis, PathCrossings, SiteGraph};
use crate::output::alleles::{AlleleFormat, AlleleRows, Written};
use crate::output::title;
use crate::support::{Context, Quoted};
use crate::view::excerpt::Words;

/// What [`Sites::alleles`] lists.
#[derive(Clone, Debug)]
pub struct AlleleOptions {
    pub(super) arms: ArmLimit,
    crossings: bool,
}

impl AlleleOptions {
    pub(crate) const USUAL_WALKS: usize = 100;

    /// In a graph with no paths, lists so many walks of an ultrabubble. The default is 100.
    pub fn max_walks(self, max_walks: usize) -> Self {
        AlleleOptions { arms: ArmLimit { walks: max_walks, ..self.arms }, ..self }
    }

    /// Also finds where each path crosses each site, as `--haplotypes` does.
    pub fn crossings(self, crossings: bool) -> Self {
        AlleleOptions { crossings, ..self }
    }
}

impl Default for AlleleOptions {
    fn default() -> Self {
        let arms = ArmLimit { walks: AlleleOptions::USUAL_WALKS, steps: usize::MAX };
        AlleleOptions { arms, crossings: false }
    }
}

/// The alleles of some sites, ready to be listed or written.
pub struct Alleles<'a> {
    pub(super) sites: &'a Sites<'a>,
    pub(crate) listing: AlleleListing<'a>,
    /// Those of the chosen sites, in order.
    pub(crate) rows: Vec<u32>,
    has_crossings: bool,
}

impl Sites<'_> {
    /// The site with an id such as `>1>4`, which may also be read backward.
    pub fn find(&self, id: impl AsRef<[u8]>) -> Result<Site<'_>, Error> {
        let no_id = || format!("{} is no site's id, such as '>1>4'", Quoted::new(id.as_ref()));
        let words = Words::new(vec![id.as_ref()])
            .ok_or_else(|| self.pangenome.refuse(Reason::Site, no_id()))?;
        Ok(self.site(self.rows_named(&words)?[0]))
    }

    /// Follows all haplotypes through the chosen sites. Where the graph has no paths, an ultrabubble's
    /// alleles are its walks.
    pub fn alleles<'a>(
        &'a self,
        chosen: impl IntoIterator<Item = Site<'a>>,
        options: &AlleleOptions,
    ) -> Result<Alleles<'a>, Error> {
        let Sites { pangenome, topology, table, .. } = self;
        let Pangenome { lengths, path_index, reference, depths, .. } = pangenome;
        if !pangenome.keeps_sequences {
            return Err(pangenome.refuse(
                Reason::Options,
                "alleles are told apart by their sequences, which were not kept",
            ));
        }
        let sequences = pangenome.sequences(Context::default())?;
        let mut is_chosen = FixedBitSet::with_capacity(table.sites.len());
        is_chosen.extend(chosen.into_iter().map(|site| site.index()));

        let graph =
            SiteGraph { table, adjacency: topology.adjacency(), lengths, path_index, reference };
        let paths = pangenome.haplotype_paths();
        let lengths = pangenome.lengths_on(&paths, self.context)?;
        let crossings = self.without_broken(paths, |paths| {
            let mut paths = paths.to_vec();
            paths.retain(|path| reference.twins.binary_search(path).is_err());
            self.read_paths(&paths, |paths| {
                PathCrossings::new(graph, paths, &is_chosen, options.crossings)
            })
        })?;
        let basis = match crossings {
            Some(mut crossings) => {
                crossings.close()?;
                Basis::Paths(Box::new(crossings))
            }
            None if options.crossings => {
                let problem = "the graph has no paths, and so no haplotypes; \
                               without --haplotypes, the alleles are the arms of its bubbles";
                return Err(pangenome.refuse(Reason::Haplotypes, problem));
            }
            None => Basis::Arms(Arms::new(graph.adjacency, reference, options.arms)),
        };
        Ok(Alleles {
            sites: self,
            listing: AlleleListing {
                graph: SiteGraph { lengths, ..graph },
                sequences,
                depths,
                basis,
            },
            rows: is_chosen.ones().map(|row| row as u32).collect(),
            has_crossings: options.crossings,
        })
    }

    /// The rows of the sites that a user has named.
    pub(crate) fn rows_named(&self, words: &Words) -> Result<Vec<u32>, Error> {
        let Sites { pangenome, topology, table, context } = self;
        let site_ends = Mates::new(pangenome.graph.segment_count());
        table.sites.iter().for_each(|site| site_ends.pair(site.ends[0], site.ends[1], false));
        // Only all snarls can tell what is wrong with a pair that is no site.
        let found = words
            .find(topology, &site_ends)
            .or_else(|_| words.find(topology, &snarls::find(&pangenome.graph, *context)))
            .map_err(|error| pangenome.refuse(Reason::Site, error))?;
        let row_of = |ends: [_; 2]| {
            match table.ends().at(ends[0]) {
            Some(site) if site.other == ends[1] => Ok(site.row),
            _ => Err(pangenome.refuse(Reason::Site, format!(
                "{} is a snarl but no site: it is a single link, or does not nest with the others; \
                 'bubblefinder sites' lists the ids",
                Quoted::new(&title::id(ends, pangenome.graph.names()))
            ))),
        }
        };
        found.into_iter().map(row_of).collect()
    }
}

impl Alleles<'_> {
    /// Writes the table of `bubblefinder alleles`; with [`AlleleOptions::crossings`], that of `--haplotypes`.
    pub fn write_table(&self, mut out: impl io::Write + Send) -> io::Result<()> {
        self.write(AlleleFormat::Tsv, &mut out).and_then(|_| out.flush())
    }

    pub(crate) fn write(
        &self,
        format: AlleleFormat,
        out: &mut (dyn io::Write + Send),
    ) -> io::Result<Written> {
        let Alleles { sites, listing, rows, has_crossings } = self;
        let names = sites.pangenome.graph.names();
        AlleleRows { listing, names, rows, by_crossing: *has_crossings }.write(format, out)
    }
}
