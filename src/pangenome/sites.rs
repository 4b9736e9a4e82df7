//! The site tree with its places, and the paths' way through it.

use super::{Error, Pangenome};
use crate::graph::Mates;
use crate::haplotypes::{Faults, Paths, SiteTable, Traversals};
use crate::input::{Failure, NoticeKind};
use crate::sites::Topology;
use crate::support::Context;
use crate::view::GraphWithSites;

/// The variant sites of a [`Pangenome`]: the snarls that nest, with their places on the reference.
pub struct Sites<'a> {
    pub(crate) pangenome: &'a Pangenome,
    pub(crate) topology: Topology<'a>,
    pub(crate) table: SiteTable,
    pub(crate) context: Context<'a>,
}

impl Pangenome {
    /// Finds the sites, but for those that are a single link and nothing else.
    pub fn sites(&self) -> Sites<'_> {
        self.find_sites(false, Context::default())
    }

    pub(crate) fn find_sites<'a>(&'a self, trivial: bool, context: Context<'a>) -> Sites<'a> {
        let (topology, snarls) = Topology::with_snarls(&self.graph, context);
        let table = || self.table(&topology, snarls.found, trivial, context);
        // Much of that runs on one thread. If this fails, it fails again for whoever needs it.
        let unpack = || self.keeps_sequences.then(|| self.sequences(Context::default()).is_ok());
        let (table, _) = rayon::join(table, unpack);
        Sites { pangenome: self, topology, table, context }
    }

    pub(super) fn table(
        &self,
        topology: &Topology,
        snarls: Mates,
        trivial: bool,
        context: Context,
    ) -> SiteTable {
        let sites = topology.sites_among(snarls, &self.lengths, &self.reference, trivial, context);
        context.stage("places");
        SiteTable::new(sites, &self.reference, topology.adjacency(), &self.lengths)
    }

    pub(super) fn with_sites<'a>(
        &'a self,
        topology: &'a Topology,
        table: &'a SiteTable,
    ) -> GraphWithSites<'a> {
        let Pangenome { graph, lengths, reference, .. } = self;
        GraphWithSites { graph, topology, lengths, reference, table, ends: table.ends() }
    }
}

impl Sites<'_> {
    /// Fills the table's `traversal_counts`, if there is a path.
    pub(crate) fn count_alleles(&mut self) -> Result<(), Error> {
        let counts = self.without_broken(self.pangenome.haplotype_paths(), |paths| {
            let traversals = Traversals::counted(self.table.ends());
            let faults =
                self.read_paths(paths, |paths| paths.find_crossings(|| (), &traversals, None))?;
            Ok((traversals.counts(), faults))
        })?;
        self.table.traversal_counts = counts.unwrap_or_default();
        Ok(())
    }

    /// What `attempt` makes of some paths, if there are any. If it finds that one is broken, it starts anew
    /// without that.
    pub(crate) fn without_broken<T>(
        &self,
        mut paths: Vec<u32>,
        attempt: impl Fn(&[u32]) -> Result<(T, Faults), Error>,
    ) -> Result<Option<T>, Error> {
        let (mut broken, mut done) = (Vec::new(), None);
        while done.is_none() && !paths.is_empty() {
            self.context.stage("paths");
            let (made, mut faults) = attempt(&paths)?;
            done = faults.broken.is_empty().then_some((made, faults.with_missing_link));
            faults.broken.sort_unstable();
            paths.retain(|path| faults.broken.binary_search(path).is_err());
            broken.extend(faults.broken);
        }
        self.pangenome.note_broken(broken);
        let Some((made, with_missing_link)) = done else { return Ok(None) };
        self.pangenome.note_paths(NoticeKind::MissingLink, &with_missing_link);
        Ok(Some(made))
    }

    /// One more reading of some paths, which are in the order of the file.
    pub(crate) fn read_paths<T>(
        &self,
        paths: &[u32],
        read: impl FnOnce(Paths) -> Result<T, Failure>,
    ) -> Result<T, Error> {
        self.pangenome.revisit_paths(&self.topology, paths, self.context, read)
    }
}
