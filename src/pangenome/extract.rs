//! A piece of the graph, with what the paths do in it.

use std::cell::{LazyCell, OnceCell};
use std::sync::Mutex;

use fixedbitset::FixedBitSet;
use hashbrown::{HashMap, HashSet};
use itertools::Itertools;

use super::{Error, Pangenome, Reason};
use crate::finders::snarls;
use crate::graph::paths::{Region, Subpath};
use crate::graph::{Bases, Segment, Side};
use crate::haplotypes::{Crossing, Paths, SiteTable};
use crate::input::{NoticeKind, PathSubpaths, Texts, Within};
use crate::output::dot::Dot;
use crate::output::gfa::ExcerptGfa;
use crate::output::svg::{Labels, Svg};
use crate::output::title;
use crate::sites::Topology;
use crate::support::{Context, locked, unlocked};
use crate::view::excerpt::{Excerpt, Subject, WholeGraph, Words};
use crate::view::picture::{Haplotypes, Outline, add_reference, number_haplotypes};

/// What the user has asked to cut out.
pub struct Request<'a> {
    pub sites: Words<'a>,
    pub region: Option<&'a [u8]>,
    /// So many links' reach outside is added.
    pub reach: u32,
}

pub struct Extract<'a> {
    pub pangenome: &'a Pangenome,
    pub excerpt: Excerpt<'a>,
    topology: Topology<'a>,
    table: OnceCell<SiteTable>,
    context: Context<'a>,
}

impl Pangenome {
    pub(crate) fn extract<'a>(
        &'a self,
        request: Request,
        context: Context<'a>,
    ) -> Result<Extract<'a>, Error> {
        let region = request.region.map(|text| self.region(text)).transpose()?;
        let (topology, table) = (Topology::new(&self.graph, context), OnceCell::new());
        let mut subject = Subject::default();
        if !request.sites.is_empty() {
            let found = request.sites.find(&topology, &snarls::find(&self.graph, context));
            subject.snarls = found.map_err(|error| self.refuse(Reason::Site, error))?;
        }
        if let Some(region) = region {
            subject.along = self.steps_in(&region)?;
            let table = table.get_or_init(|| self.find_table(&topology, context));
            subject.between = self.sites_in(&region, &subject.along, table);
            subject.region = Some(region);
        }
        context.stage("excerpt");
        let Pangenome { graph, lengths, path_index, selection, reference, .. } = self;
        let whole = WholeGraph { graph, lengths, path_index, selection, reference };
        let excerpt = Excerpt::new(whole, &topology, subject, request.reach);
        Ok(Extract { pangenome: self, excerpt, topology, table, context })
    }

    fn find_table(&self, topology: &Topology, context: Context) -> SiteTable {
        self.table(topology, snarls::find(&self.graph, context), false, context)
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
        if found.is_empty() {
            let why = region.explain_emptiness(&self.reference, &self.lengths);
            return Err(self.refuse(Reason::Region(region.name.clone()), why));
        }
        Ok(found)
    }

    /// The outermost sites that the reference crosses from one of its steps in the region to another.
    fn sites_in(&self, region: &Region, along: &[Side], table: &SiteTable) -> Vec<[Side; 2]> {
        let subpaths = &self.reference.subpaths;
        let origin = |subpath: &Subpath| subpath.is_circular.then(|| subpath.end(&self.lengths));
        let origins = subpaths.iter().map(origin).collect_vec();
        let segments: LazyCell<HashSet<Segment>, _> =
            LazyCell::new(|| along.iter().map(|step| step.segment()).collect());
        let lies_within = |crossing: &Crossing, ends: [Side; 2]| {
            let subpath = crossing.subpath as usize;
            if subpaths[subpath].name != region.name {
                return false;
            }
            // Where its place is unknown or past the origin, the segments at its ends decide.
            if crossing.end >= origins[subpath].unwrap_or(Bases::UNKNOWN) {
                return ends.iter().all(|end| segments.contains(&end.segment()));
            }
            Bases(region.start) < crossing.start && crossing.end < Bases(region.end)
        };
        let (mut rest, mut sites) = (&table.crossings[..], Vec::new());
        while let Some((crossing, before)) = rest.split_last() {
            let ends = table.sites[crossing.row as usize].ends;
            let is_within = lies_within(crossing, ends);
            sites.extend(is_within.then_some(ends));
            rest = &before[..before.len() - if is_within { crossing.holds as usize } else { 0 }];
        }
        sites.into_iter().sorted_unstable().dedup().collect()
    }
}

impl Extract<'_> {
    pub fn gfa(&self) -> Result<ExcerptGfa<'_>, Error> {
        let (excerpt, paths) = (&self.excerpt, self.subpaths()?);
        Ok(ExcerptGfa {
            excerpt,
            texts: self.texts(&excerpt.segments)?,
            named: excerpt.name_paths(paths),
        })
    }

    pub fn dot(&self) -> Result<Dot<'_>, Error> {
        let (excerpt, paths) = (&self.excerpt, self.subpaths()?);
        let texts = self.texts(&excerpt.segments)?;
        Ok(Dot {
            excerpt,
            texts,
            paths,
            nested: excerpt.nested(&self.topology, &self.table().sites),
        })
    }

    /// The sites of the whole graph.
    fn table(&self) -> &SiteTable {
        self.table.get_or_init(|| self.pangenome.find_table(&self.topology, self.context))
    }

    /// What the file says of some segments, which are in order.
    fn texts(&self, segments: &[Segment]) -> Result<Texts, Error> {
        self.pangenome.revisit(self.context, |format, reading| format.texts(reading, segments))
    }

    /// What some paths do among some segments, in the order of the file.
    fn cut(&self, paths: &[u32], segments: &[Segment]) -> Result<Vec<PathSubpaths>, Error> {
        let Extract { pangenome, topology, context, .. } = self;
        context.stage("paths");
        let mut members = FixedBitSet::with_capacity(pangenome.graph.segment_count());
        members.extend(segments.iter().map(|segment| segment.index()));
        let (within, found) =
            (Within { segments: &members, needs_lengths: false }, Mutex::new(Vec::new()));
        let cut = |paths: Paths| paths.subpaths(within, |path| locked(&found).push(path));
        pangenome.note_broken(pangenome.revisit_paths(topology, paths, *context, cut)?);
        Ok(unlocked(found).into_iter().sorted_unstable_by_key(|path| path.path).collect())
    }

    /// Those of all paths, in the order of the file.
    fn subpaths(&self) -> Result<Vec<Subpath>, Error> {
        let Pangenome { path_index, reference, .. } = self.pangenome;
        let paths = path_index.kept().map(|(path, _)| path).collect_vec();
        let cut = self.cut(&paths, &self.excerpt.segments)?;

        let lacks_link = |subpath: &Subpath| subpath.has_missing_link(self.topology.adjacency());
        let unlinked = cut.iter().filter(|path| path.subpaths.iter().any(lacks_link));
        self.pangenome.note_paths(
            NoticeKind::CutAtMissingLink,
            &unlinked.map(|path| path.path).collect_vec(),
        );

        let measured: Vec<_> = cut.iter().map(|path| (path.path, path.length)).collect();
        let settled: HashMap<_, _> = (reference.subpaths.iter())
            .filter_map(|subpath| Some((subpath.path?, (&subpath.name[..], subpath.start))))
            .collect();
        let subpaths = cut.iter().zip(path_index.places(&measured)).flat_map(|(path, place)| {
            let (name, start) = settled.get(&path.path).copied().unwrap_or(place);
            let placed = move |subpath: Subpath| Subpath {
                name: name.to_vec(),
                start: start + subpath.start,
                path: Some(path.path),
                ..subpath
            };
            self.excerpt.cut(&path.subpaths, path.wraps).into_iter().map(placed)
        });
        Ok(subpaths.collect())
    }

    pub fn svg(&self) -> Result<String, Error> {
        let Extract { pangenome, topology, excerpt, .. } = self;
        let ((outline, texts), table) = (&self.outline()?, self.table());
        let (source, classes) =
            (pangenome.with_sites(topology, table), &topology.classes(&table.sites));
        let labels = Labels { source, classes, texts, haplotype: "haplotype" };
        let title = title::in_one_line(excerpt);
        Ok(Svg::new(outline, labels, &|segment| excerpt.role(segment), &title).to_string())
    }

    /// Of the paths, only the steps beside what is drawn are kept, so a large excerpt takes no more.
    pub fn outline(&self) -> Result<(Outline, Texts), Error> {
        let Extract { pangenome, topology, excerpt, .. } = self;
        let source = pangenome.with_sites(topology, self.table());
        let mut outline = excerpt.outline(source);
        add_reference(std::slice::from_mut(&mut outline), source);

        let near =
            outline.sides().flat_map(|side| source.linked(side).iter().copied().chain([side]));
        let near = near.map(Side::segment).chain(outline.segments());
        let near = near.sorted_unstable().dedup().collect_vec();
        let cut = self.cut(&pangenome.haplotype_paths(), &near)?;

        let numbers = number_haplotypes(&pangenome.path_index);
        for PathSubpaths { path, subpaths, wraps, .. } in &cut {
            let mut haplotype = Haplotypes::default();
            haplotype.insert(numbers[*path as usize]);
            let runs = subpaths.iter().flat_map(Subpath::runs);
            let steps = runs.flat_map(|run| run.array_windows().copied());
            let round = subpaths.last().zip(subpaths.first()).filter(|_| *wraps);
            let round =
                round.map(|(last, first)| [last.steps[last.steps.len() - 1], first.steps[0]]);
            let linked = steps.chain(round).filter(|&[from, to]| excerpt.leads(from, to));
            linked.for_each(|steps| outline.add_step(steps, &haplotype));
        }
        Ok((outline, self.texts(&near)?))
    }
}
