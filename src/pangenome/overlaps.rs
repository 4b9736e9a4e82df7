//! The overlaps that `P` lines state for links that have none.

use super::{Error, Pangenome, Reason};
use crate::graph::paths::Junction;
use crate::graph::{Lengths, Overlap};
use crate::support::{Context, Quoted};

impl Pangenome {
    /// If one of these paths states an overlap where its link does not, all that list overlaps. Otherwise none.
    /// It holds no path, so a graph with no such overlap takes no memory for them.
    pub(super) fn paths_with_overlaps(
        &self,
        paths: &[u32],
        context: Context,
    ) -> Result<Vec<u32>, Error> {
        if !self.lengths.overlaps.has_unstated() {
            return Ok(Vec::new());
        }
        let listing = self.revisit(context, |format, reading| {
            let lists = |&path: &u32| {
                let may_list = format.paths().may_list_overlaps(reading, path);
                may_list.map(|may_list| may_list.then_some(path)).transpose()
            };
            paths.iter().filter_map(lists).collect::<Result<Vec<u32>, _>>()
        })?;
        let overlapping =
            self.read_whole(&listing, context, |_, subpath| subpath?.has_overlaps().then_some(()))?;
        Ok(if overlapping.is_empty() { Vec::new() } else { listing })
    }

    /// The lengths with the overlaps that these paths state. Fails unless they agree.
    pub(super) fn lengths_on(&self, paths: &[u32], context: Context) -> Result<&Lengths, Error> {
        let (own, paths) = (&self.lengths, self.paths_with_overlaps(paths, context)?);
        if paths.is_empty() {
            return Ok(own);
        }
        let mut overlaps = own.overlaps.clone();
        for (_, subpath) in self.read_whole(&paths, context, |_, subpath| subpath)? {
            for (at, &[from, next]) in (1..).zip(subpath.steps.array_windows()) {
                let to = next.opposite();
                let bases = match subpath.junction(at) {
                    Some(Junction::Overlap(bases)) => bases,
                    None if own.overlaps.of(from, to) == Overlap::UNSTATED => 0,
                    _ => continue,
                };
                if overlaps.of(from, to).entered().is_some_and(|earlier| earlier != bases) {
                    let [from, to] = [from, to].map(|side| Quoted(self.graph.name(side.segment())));
                    let problem = format!(
                        "the paths give the link between {from} and {to} different overlaps; \
                         state one on its L line"
                    );
                    return Err(self.refuse(Reason::Overlaps, problem));
                }
                overlaps.set([from, to], Overlap([bases; 2]));
            }
        }
        overlaps.settle(self.graph.links().len());
        Ok(self.lengths_on_paths.get_or_init(|| own.with_overlaps(overlaps)))
    }
}
