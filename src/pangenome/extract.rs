//! A piece of the graph, with what the paths do in it.

use hashbrown::HashMap;

use super::{Error, Pangenome};
use crate::alleles::Table;
use crate::excerpt::{Excerpt, Labels, Origin, Subject, Words};
use crate::graph::{Bases, Segment, Side};
use crate::input::Texts;
use crate::paths::{Piece, Region};
use crate::sites::Topology;
use crate::snarls;
use crate::support::Context;

/// What the user has asked to cut out.
pub struct Request<'a> {
    pub sites: Words<'a>,
    pub region: Option<&'a [u8]>,
    /// So many links' reach outside is added.
    pub reach: u32,
}

pub struct Extract<'a> {
    pub pangenome: &'a Pangenome,
    pub topology: Topology<'a>,
    pub excerpt: Excerpt,
    /// The reference's pieces in the excerpt.
    pub reference: Vec<Piece>,
    table: std::cell::OnceCell<Table>,
    context: Context<'a>,
}

impl Pangenome {
    pub(crate) fn extract<'a>(
        &'a self,
        request: Request,
        context: Context<'a>,
    ) -> Result<Extract<'a>, Error> {
        let region = request.region.map(|text| self.region(text)).transpose()?;
        let (topology, table) = (Topology::new(&self.graph, context), std::cell::OnceCell::new());
        let mut subject = Subject::default();
        if !request.sites.is_empty() {
            let found = request.sites.find(&topology, &snarls::find(&self.graph, context));
            subject.snarls = found.map_err(|error| self.refuse(error))?;
        }
        if let Some(region) = region {
            subject.along = self.segments_in(&region)?;
            subject.between =
                self.sites_in(&region, table.get_or_init(|| self.table(&topology, false, context)));
            subject.region = Some(region);
        }
        context.stage("excerpt");
        let excerpt = Excerpt::new(&topology, subject, request.reach);
        let reference = excerpt.pieces_of_reference(&self.reference, &self.lengths);
        Ok(Extract { pangenome: self, topology, excerpt, reference, table, context })
    }

    fn segments_in(&self, region: &Region) -> Result<Vec<Segment>, Error> {
        let mut segments = Vec::new();
        for piece in self.reference.pieces.iter().filter(|piece| piece.name == region.name) {
            let steps = piece.steps.iter().zip(piece.places(&self.lengths));
            let within =
                steps.filter(|&(_, [start, end])| region.overlaps(&piece.name, start, end));
            segments.extend(within.map(|(step, _)| step.segment()));
        }
        match segments[..] {
            [] => Err(self.refuse(region.explain_emptiness(&self.reference, &self.lengths))),
            _ => Ok(segments),
        }
    }

    /// The outermost sites that the reference crosses from one of the region's segments to another.
    fn sites_in(&self, region: &Region, table: &Table) -> Vec<[Side; 2]> {
        let (mut rest, mut sites) = (&table.crossings[..], Vec::new());
        while let Some((crossing, before)) = rest.split_last() {
            let is_within = (Bases(region.start) < crossing.start
                && crossing.end < Bases(region.end))
                && self.reference.pieces[crossing.piece as usize].name == region.name;
            sites.extend(is_within.then(|| table.sites[crossing.row as usize].ends));
            rest = &before[..before.len() - if is_within { crossing.holds as usize } else { 0 }];
        }
        sites.sort_unstable();
        sites.dedup();
        sites
    }
}

impl Extract<'_> {
    /// The sites of the whole graph.
    pub fn table(&self) -> &Table {
        self.table.get_or_init(|| self.pangenome.table(&self.topology, false, self.context))
    }

    /// The file's own records, and the pieces of all paths in its order.
    pub fn read(&self) -> Result<(Texts, Vec<Piece>), Error> {
        let Extract { pangenome, excerpt, context, .. } = self;
        let Pangenome { catalogue, selection, lengths, reference, .. } = pangenome;
        context.stage("paths");
        let all = (0..)
            .zip(&catalogue.paths)
            .filter(|(_, path)| path.first.is_some() && !selection.excludes(&path.name));
        let paths: Vec<u32> = all.map(|(path, _)| path).collect();
        let route = pangenome.route(&paths, &self.topology);
        let mut cut = pangenome
            .revisit(*context, |format, reading| format.cut(reading, route, &excerpt.segments))?;
        pangenome.note_broken(cut.broken);

        cut.paths.sort_unstable_by_key(|path| path.path);
        let measured: Vec<_> = cut.paths.iter().map(|path| (path.path, path.length)).collect();
        let settled = reference
            .pieces
            .iter()
            .filter_map(|piece| Some((piece.path?, (&piece.name[..], piece.start))));
        let settled: HashMap<_, _> = settled.collect();
        let pieces = cut.paths.iter().zip(catalogue.places(&measured)).flat_map(|(path, place)| {
            let (name, start) = settled.get(&path.path).copied().unwrap_or(place);
            let placed = move |piece: Piece| Piece {
                name: name.to_vec(),
                start: start + piece.start,
                path: Some(path.path),
                ..piece
            };
            excerpt.cut(&path.pieces, path.wraps, lengths).into_iter().map(placed)
        });
        Ok((cut.texts, pieces.collect()))
    }

    pub fn labels(&self, paths: Vec<Piece>) -> Labels {
        let Pangenome { graph, lengths, catalogue, selection, reference, .. } = self.pangenome;
        Labels::new(
            &self.excerpt,
            paths,
            &self.reference,
            Origin { graph, lengths, catalogue, selection, reference },
        )
    }
}
