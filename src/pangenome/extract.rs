//! A piece of the graph, with what the paths do in it.

use std::sync::Mutex;

use fixedbitset::FixedBitSet;
use hashbrown::HashMap;

use super::{Error, Pangenome, Reason};
use crate::finders::snarls;
use crate::graph::paths::{Region, Subpath};
use crate::graph::{Bases, Segment, Side};
use crate::haplotypes::{Paths, Table};
use crate::input::{CutPath, Texts, Within};
use crate::output::svg::{self, Svg};
use crate::output::title;
use crate::sites::Topology;
use crate::support::{Context, locked, unlocked};
use crate::view::excerpt::{Excerpt, Labels, Origin, Subject, Words};
use crate::view::picture::{GraphWithSites, Haplotypes, Outline, add_reference, number_haplotypes};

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
    /// The reference's subpaths in the excerpt.
    pub reference: Vec<Subpath>,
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
            subject.snarls = found.map_err(|error| self.refuse(Reason::Site, error))?;
        }
        if let Some(region) = region {
            subject.along = self.steps_in(&region)?;
            subject.between =
                self.sites_in(&region, table.get_or_init(|| self.table(&topology, false, context)));
            subject.region = Some(region);
        }
        context.stage("excerpt");
        let excerpt = Excerpt::new(&topology, subject, request.reach);
        let reference = excerpt.subpaths_of_reference(&self.reference, &self.lengths);
        Ok(Extract { pangenome: self, topology, excerpt, reference, table, context })
    }

    fn steps_in(&self, region: &Region) -> Result<Vec<Side>, Error> {
        let mut found = Vec::new();
        for subpath in self.reference.subpaths.iter().filter(|subpath| subpath.name == region.name)
        {
            let steps = subpath.steps.iter().zip(subpath.places(&self.lengths));
            let within =
                steps.filter(|&(_, [start, end])| region.overlaps(&subpath.name, start, end));
            found.extend(within.map(|(step, _)| step));
        }
        match found[..] {
            [] => Err(self.refuse(
                Reason::Region(region.name.clone()),
                region.explain_emptiness(&self.reference, &self.lengths),
            )),
            _ => Ok(found),
        }
    }

    /// What the file says of some segments, which are in order.
    pub(super) fn texts(&self, segments: &[Segment], context: Context) -> Result<Texts, Error> {
        self.revisit(context, |format, reading| format.texts(reading, segments))
    }

    /// What some paths do among some segments, in the order of the file.
    pub(super) fn cut(
        &self,
        topology: &Topology,
        paths: &[u32],
        segments: &[Segment],
        context: Context,
    ) -> Result<Vec<CutPath>, Error> {
        let mut members = FixedBitSet::with_capacity(self.graph.segment_count());
        members.extend(segments.iter().map(|segment| segment.index()));
        let (within, found) =
            (Within { segments: &members, needs_lengths: false }, Mutex::new(Vec::new()));
        let cut = |paths: Paths| paths.subpaths(within, |path| locked(&found).push(path));
        self.note_broken(self.revisit_paths(topology, paths, context, cut)?);
        let mut found = unlocked(found);
        found.sort_unstable_by_key(|path| path.path);
        Ok(found)
    }

    pub(super) fn source<'a>(
        &'a self,
        topology: &'a Topology,
        table: &'a Table,
    ) -> GraphWithSites<'a> {
        let (adjacency, lengths) = (topology.adjacency(), &self.lengths);
        GraphWithSites { adjacency, lengths, sites: &table.sites, ends: table.ends() }
    }

    /// The outermost sites that the reference crosses from one of the region's segments to another.
    fn sites_in(&self, region: &Region, table: &Table) -> Vec<[Side; 2]> {
        let (mut rest, mut sites) = (&table.crossings[..], Vec::new());
        while let Some((crossing, before)) = rest.split_last() {
            let is_within = (Bases(region.start) < crossing.start
                && crossing.end < Bases(region.end))
                && self.reference.subpaths[crossing.subpath as usize].name == region.name;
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

    /// The file's own records, and the subpaths of all paths in its order.
    pub fn read(&self) -> Result<(Texts, Vec<Subpath>), Error> {
        let Extract { pangenome, excerpt, context, .. } = self;
        let Pangenome { path_index, selection, lengths, reference, .. } = pangenome;
        context.stage("paths");
        let paths: Vec<u32> = selection.paths(path_index).map(|(path, _)| path).collect();
        let cut = pangenome.cut(&self.topology, &paths, &excerpt.segments, *context)?;

        let measured: Vec<_> = cut.iter().map(|path| (path.path, path.length)).collect();
        let settled = reference
            .subpaths
            .iter()
            .filter_map(|subpath| Some((subpath.path?, (&subpath.name[..], subpath.start))));
        let settled: HashMap<_, _> = settled.collect();
        let subpaths = cut.iter().zip(path_index.places(&measured)).flat_map(|(path, place)| {
            let (name, start) = settled.get(&path.path).copied().unwrap_or(place);
            let placed = move |subpath: Subpath| Subpath {
                name: name.to_vec(),
                start: start + subpath.start,
                path: Some(path.path),
                ..subpath
            };
            excerpt.cut(&path.subpaths, path.wraps, lengths).into_iter().map(placed)
        });
        Ok((pangenome.texts(&excerpt.segments, *context)?, subpaths.collect()))
    }

    pub fn draw(&self) -> Result<String, Error> {
        let Extract { pangenome, topology, excerpt, .. } = self;
        let Pangenome { graph, lengths, reference, .. } = pangenome;
        let ((outline, texts), sites) = (&self.outline()?, &self.table().sites);
        let classes = &topology.classes(sites);
        let labels = svg::Labels {
            graph,
            lengths,
            reference,
            sites,
            classes,
            texts,
            haplotype: "haplotype",
        };
        let title = title::of_excerpt(&excerpt.subject, &self.reference, graph.names(), lengths);
        Ok(Svg::new(outline, labels, &|segment| excerpt.role(segment), &title.join("; "))
            .to_string())
    }

    /// Of the paths, only the steps beside what is drawn are kept, so a large excerpt takes no more.
    pub fn outline(&self) -> Result<(Outline, Texts), Error> {
        let Extract { pangenome, topology, excerpt, context, .. } = self;
        let Pangenome { path_index, reference, .. } = pangenome;
        let source = pangenome.source(topology, self.table());
        let mut outline = excerpt.outline(source);
        add_reference(std::slice::from_mut(&mut outline), reference, source);

        context.stage("paths");
        let near = outline
            .sides()
            .flat_map(|side| source.adjacency.linked(side).iter().copied().chain([side]));
        let mut near = Vec::from_iter(near.map(Side::segment).chain(outline.segments()));
        near.sort_unstable();
        near.dedup();
        let cut = pangenome.cut(topology, &pangenome.haplotype_paths(), &near, *context)?;

        let numbers = number_haplotypes(path_index);
        for CutPath { path, subpaths, wraps, .. } in &cut {
            let mut haplotype = Haplotypes::default();
            haplotype.insert(numbers[*path as usize]);
            let steps = subpaths
                .iter()
                .flat_map(Subpath::runs)
                .flat_map(|run| run.array_windows().copied());
            let round = subpaths.last().zip(subpaths.first()).filter(|_| *wraps);
            let round =
                round.map(|(last, first)| [last.steps[last.steps.len() - 1], first.steps[0]]);
            let linked = steps.chain(round).filter(|&[from, to]| excerpt.leads(from, to));
            linked.for_each(|steps| outline.add_step(steps, &haplotype));
        }
        Ok((outline, pangenome.texts(&near, *context)?))
    }

    pub fn labels(&self, paths: Vec<Subpath>) -> Labels {
        let Pangenome { graph, lengths, path_index, selection, reference, .. } = self.pangenome;
        Labels::new(
            &self.excerpt,
            paths,
            &self.reference,
            Origin { graph, lengths, path_index, selection, reference },
        )
    }
}
