//! A picture holds all of its excerpt once, counts as the paths do, and draws no node over another.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::gbz;
use super::inputs::{open, small_context};
use super::sample::{NAMINGS, Sample};
use crate::graph::Side;
use crate::pangenome::extract::{Extract, Request};
use crate::view::excerpt::Words;
use crate::view::picture::{Drawing, Figure, NodeContent, Stretch};

/// Some sites, a snarl that may be none, a region, or sites and a region.
fn for_each_picture(seeds: u64, check: impl Fn(&Sample, &Extract, &Drawing, u64)) {
    for seed in 0..seeds {
        let random = &mut Rng::with_seed(seed);
        let size = if seed % 5 == 0 { random.u32(100..900) } else { random.u32(6..40) };
        let (sample, context) = (Sample::cohort(random, size, NAMINGS[0]), small_context(random));
        let file =
            if seed % 3 == 0 { gbz::write(&sample) } else { sample.gfa(random).into_bytes() };
        let pangenome = open(&file, None, random, context);
        let (graph, sites) = (&pangenome.graph, pangenome.sites());
        let mut words = match seed % 4 {
            0 => Vec::new(),
            1 => {
                let mates = crate::finders::snarls::find(graph, context);
                let sides = graph.segments().flat_map(|segment| segment.sides());
                let snarls = sides.filter_map(|side| Some([side, mates.mate(side)?]));
                snarls.map(|ends| ends.map(|end| graph.label(end)).join(" ")).collect()
            }
            _ => Vec::from_iter(sites.iter().map(|site| site.id())),
        };
        random.shuffle(&mut words);
        words.truncate(random.usize(1..4));
        let end = random.u64(1..=sample.length_of(&sample.paths[0]));
        let region = format!("c0:{}-{end}", random.u64(1..=end));
        let request = Request {
            sites: Words::new(words.iter().map(String::as_bytes).collect()).unwrap(),
            region: (words.is_empty() || seed % 7 == 0).then_some(region.as_bytes()),
            reach: random.u32(..4).saturating_sub(1),
        };
        let extract = pangenome.extract(request, context).unwrap();
        check(&sample, &extract, &extract.outline().unwrap().0.draw(&|_| 30), seed);
    }
}

fn nodes(drawing: &Drawing) -> impl Iterator<Item = &Figure> {
    drawing.figures.iter().filter(|figure| !matches!(figure.content, NodeContent::Frame(_)))
}

#[test]
fn each_segment_is_drawn_or_folded_once_and_apart_from_the_others() {
    for_each_picture(600, |_, Extract { excerpt, .. }, drawing, seed| {
        let (mut drawn, mut folded) = (BTreeSet::new(), 0);
        for (index, figure) in nodes(drawing).enumerate() {
            match figure.content {
                NodeContent::Segment(segment) => {
                    assert!(excerpt.contains(segment) && drawn.insert(segment), "seed {seed}")
                }
                NodeContent::Folded(Stretch { segments, .. }) | NodeContent::Rest { segments } => {
                    folded += segments as usize
                }
                NodeContent::Frame(_) | NodeContent::Border => unreachable!(),
            }
            assert!(
                nodes(drawing).take(index).all(|other| !other.rect.overlaps(figure.rect)),
                "seed {seed}"
            );
            if figure.arrival.is_some() {
                assert_eq!(
                    figure.rect.top + figure.rect.bottom,
                    0,
                    "seed {seed}: off the straight line"
                );
            }
        }
        assert_eq!(drawn.len() + folded, excerpt.segments.len(), "seed {seed}");
        assert!(excerpt.segments.len() > 60 || folded == 0, "seed {seed}");
    });
}

#[test]
fn a_segment_has_the_haplotypes_that_take_its_links() {
    for_each_picture(300, |sample, Extract { excerpt, pangenome, .. }, drawing, seed| {
        let segment_of =
            |step: Side| pangenome.graph.index().find(sample.name(step).as_bytes()).unwrap();
        let turned = |&step: &Side| segment_of(step).side(step.sign());
        let paths =
            Vec::from_iter(sample.paths.iter().map(|path| Vec::from_iter(path.iter().map(turned))));
        for figure in nodes(drawing) {
            let NodeContent::Segment(segment) = figure.content else { continue };
            let passes = |steps: &[Side]| {
                steps.windows(2).any(|pair| {
                    pair.iter().any(|step| step.segment() == segment)
                        && excerpt.leads(pair[0], pair[1])
                })
            };
            let owners = (0..paths.len()).filter(|&path| passes(&paths[path])).map(sample.owner);
            let haplotypes = BTreeSet::from_iter(owners.map(|(name, number, _)| (name, number)));
            assert_eq!(figure.haplotypes as usize, haplotypes.len(), "seed {seed}");
            let on_reference =
                pangenome.reference.subpaths.iter().any(|subpath| passes(&subpath.steps));
            assert_eq!(figure.on_reference, on_reference, "seed {seed}");
        }
    });
}
