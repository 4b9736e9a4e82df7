//! The site tree with its places, and the paths' way through it.

use super::{Error, Pangenome};
use crate::graph::paths::PathEntry;
use crate::haplotypes::{Calls, Walks};
use crate::input::{Format, NoticeKind, Reading};
use crate::sites::{Site, Topology};
use crate::support::Context;
use crate::variants::Table;

/// The variant sites of a [`Pangenome`]: the snarls that nest, with their places on the reference.
pub struct Sites<'a> {
    pub(crate) pangenome: &'a Pangenome,
    pub(crate) topology: Topology<'a>,
    pub(crate) table: Table,
    pub(crate) context: Context<'a>,
}

impl Pangenome {
    /// Finds the sites, but for those that are a single link and nothing else.
    pub fn sites(&self) -> Sites<'_> {
        self.find_sites(false, Context::default())
    }

    pub(crate) fn find_sites<'a>(&'a self, trivial: bool, context: Context<'a>) -> Sites<'a> {
        let (topology, snarls) = Topology::with_snarls(&self.graph, context);
        let table = || {
            let Pangenome { lengths, reference, .. } = self;
            let tree = topology.sites_among(snarls.found, lengths, reference, trivial, context);
            self.place(tree, &topology, context)
        };
        // Much of that runs on one thread. If this fails, it fails again for whoever needs it.
        let unpack = || self.keeps_sequences.then(|| self.sequences(Context::default()).is_ok());
        let (table, _) = rayon::join(table, unpack);
        Sites { pangenome: self, topology, table, context }
    }

    pub(super) fn table(&self, topology: &Topology, trivial: bool, context: Context) -> Table {
        self.place(
            topology.sites(&self.lengths, &self.reference, trivial, context),
            topology,
            context,
        )
    }

    pub(super) fn place(&self, sites: Vec<Site>, topology: &Topology, context: Context) -> Table {
        context.stage("places");
        Table::new(sites, &self.reference, topology.adjacency(), &self.lengths)
    }
}

impl Sites<'_> {
    /// Fills the table's `alleles`, if there is a path.
    pub(crate) fn count_alleles(&mut self) -> Result<(), Error> {
        if let Some((walks, ..)) = self.follow(|_| true, |_| Ok(()), |()| None, |_| ())? {
            self.table.alleles = walks.counts();
        }
        Ok(())
    }

    /// Follows the haplotypes that are `wanted` through the sites, if there are any. `listen` is shown
    /// which they are, and makes what `calls` takes the listener from. With a listener, the walks can be
    /// spelled. `beside` runs meanwhile. If a path turns out to be broken, all starts anew without it.
    pub(crate) fn follow<T, B: Send>(
        &self,
        wanted: impl Fn(&PathEntry) -> bool,
        listen: impl Fn(&[u32]) -> Result<T, Error>,
        calls: impl Fn(&T) -> Option<&dyn Calls>,
        beside: impl Fn(&Walks) -> B + Sync,
    ) -> Result<Option<(Walks, T, B)>, Error> {
        let Sites { pangenome, topology, table, context } = self;
        let all = pangenome.selection.haplotypes(&pangenome.path_index);
        let mut paths: Vec<u32> =
            all.filter(|(_, path)| wanted(path)).map(|(path, _)| path).collect();
        let (mut broken, mut followed) = (Vec::new(), None);
        while followed.is_none() && !paths.is_empty() {
            context.stage("paths");
            let listener = listen(&paths)?;
            let walks = Walks::new(table.ends().clone(), calls(&listener).is_some(), *context);
            let route = pangenome.route(&paths, topology);
            let calls = calls(&listener);
            let cross = |format: &dyn Format, reading: Reading| {
                format.crossings(reading, route, &walks, calls)
            };
            let (faults, other) =
                rayon::join(|| pangenome.revisit(*context, cross), || beside(&walks));
            let mut faults = faults?;
            if faults.broken.is_empty() {
                followed = Some((walks, listener, other, faults.astray));
            }
            faults.broken.sort_unstable();
            paths.retain(|path| faults.broken.binary_search(path).is_err());
            broken.extend(faults.broken);
        }
        pangenome.note_broken(broken);
        Ok(followed.map(|(walks, listener, other, astray)| {
            pangenome.note_paths(NoticeKind::MissingLink, &astray);
            (walks, listener, other)
        }))
    }
}
