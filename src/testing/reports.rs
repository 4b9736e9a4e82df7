//! What a report says of a site is what its paths do there.

use std::collections::{BTreeMap, BTreeSet};

use base64::prelude::{BASE64_STANDARD, Engine};
use fastrand::Rng;
use serde_json::Value;

use super::inputs::{open, small_context};
use super::sample::{NAMINGS, Sample, reversed};
use super::sites::crossings;
use super::{gbz, on_threads};
use crate::graph::Side;
use crate::output::html::Origin;
use crate::pangenome::{Pangenome, Request};
use crate::support::Context;
use crate::view::excerpt::Words;

fn page(pangenome: &Pangenome, most: usize, context: Context) -> String {
    let (origin, mut text) =
        (Origin { title: Vec::new(), command: Default::default() }, Vec::new());
    pangenome.report(None, Some(most), context).unwrap().write(&origin, &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

fn data(page: &str, id: &str) -> Vec<Value> {
    let (_, text) =
        page.split_once(&format!("<script id=\"{id}\"")).unwrap().1.split_once('>').unwrap();
    let lines = text.split_once("</script>").unwrap().0.trim().lines();
    lines.map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// Each site's line in the table, and its details.
fn entries(page: &str) -> Vec<(Value, Value)> {
    let unpack = |batch: Value| {
        let packed = BASE64_STANDARD.decode(batch["packed"].as_str().unwrap()).unwrap();
        let text = std::io::read_to_string(flate2::read::GzDecoder::new(&packed[..])).unwrap();
        let with_picture = |[json, svg]: &[&str; 2]| {
            let mut details: Value = serde_json::from_str(json).unwrap();
            details["svg"] = (*svg).into();
            details
        };
        let details =
            Vec::from_iter(Vec::from_iter(text.split('\0')).as_chunks().0.iter().map(with_picture));
        batch["sites"].as_array().unwrap().clone().into_iter().zip(details)
    };
    data(page, "batches").into_iter().flat_map(unpack).collect()
}

#[test]
fn alleles_and_children_are_those_of_the_graph() {
    let mut compared = 0;
    for seed in 0..200 {
        let random = &mut Rng::with_seed(seed);
        let size = if seed % 4 == 0 { random.u32(200..900) } else { random.u32(6..40) };
        let (sample, context) = (Sample::cohort(random, size, NAMINGS[0]), small_context(random));
        let file =
            if seed % 3 == 0 { gbz::write(&sample) } else { sample.gfa(random).into_bytes() };
        let pangenome = open(&file, None, random, context);
        let (text, table) = (page(&pangenome, 40, context), pangenome.sites().table);
        let sites = &table.sites;
        assert_eq!(text, on_threads(3, || page(&pangenome, 40, context)), "seed {seed}");
        let entries = entries(&text);
        assert_eq!(entries.len(), sites.len().min(40));
        for (listing, details) in entries {
            let row = listing["row"].as_u64().unwrap() as u32;
            let ends = sites[row as usize].ends;
            let mut carriers: BTreeMap<Vec<Side>, BTreeSet<_>> = BTreeMap::new();
            for (path, steps) in sample.paths.iter().enumerate() {
                let (name, number, _) = (sample.owner)(path);
                for [start, end] in crossings(steps, ends) {
                    let walk = &steps[start + 1..end];
                    let walk = if steps[start] == ends[0] { walk.to_vec() } else { reversed(walk) };
                    carriers.entry(walk).or_default().insert((name.clone(), number));
                }
            }
            assert_eq!(listing["alleles"], carriers.len(), "seed {seed}");
            let alleles = details["alleles"].as_array().unwrap();
            assert_eq!(alleles.len(), carriers.len().min(50));
            for allele in alleles {
                let is_it = |(walk, owners): (&Vec<Side>, &BTreeSet<_>)| {
                    let text = allele["text"].as_str().unwrap();
                    let start = text
                        .strip_suffix('…')
                        .is_some_and(|start| sample.walk(walk).starts_with(start));
                    allele["bases"] == sample.length_of(walk)
                        && allele["haplotypes"] == owners.len()
                        && (start || text == sample.spell(walk) || text == sample.walk(walk))
                };
                assert!(carriers.iter().any(is_it), "seed {seed}: {allele} in {listing}");
                compared += 1;
            }
            assert_eq!(
                details["childCount"],
                sites.iter().filter(|site| site.parent == row).count()
            );
        }
        let [summary] = &data(&text, "summary")[..] else { panic!() };
        let lanes = summary["tracks"]
            .as_array()
            .unwrap()
            .iter()
            .flat_map(|track| track["bins"].as_object().unwrap().values());
        let counts = lanes.flat_map(|bins| bins.as_str().unwrap().split(' ').skip(1).step_by(2));
        let uncrossed = (0..sites.len() as u32).filter(|&row| table.first_crossing(row).is_none());
        assert_eq!(
            counts.map(|count| count.parse::<usize>().unwrap()).sum::<usize>(),
            table.crossings.len() + uncrossed.count()
        );
    }
    assert!(compared > 1000, "{compared}");
}

#[test]
fn where_every_path_crosses_a_site_its_picture_is_that_of_extract() {
    let (random, context) = (&mut Rng::with_seed(0), Context::default());
    let pangenome = open(include_bytes!("../../data/example.gfa"), None, random, context);
    for (listing, details) in entries(&page(&pangenome, 10, context)) {
        let sites = Words::new(vec![listing["id"].as_str().unwrap().as_bytes()]).unwrap();
        let extract =
            pangenome.extract(Request { sites, region: None, reach: 0 }, context).unwrap();
        let shapes = |svg: &str| {
            let (_, drawing) = svg.split_once("font-weight").unwrap();
            drawing.split_once("<g transform").unwrap().0.replace("crossing ", "")
        };
        assert_eq!(shapes(details["svg"].as_str().unwrap()), shapes(&extract.draw().unwrap()));
    }
}

#[test]
fn an_overlap_counts_once_and_a_jump_leaves_the_length_unknown() {
    let gfa = "S\t1\tAAC\nS\t2\tCGGT\nS\t3\tTAA\nL\t1\t+\t2\t+\t1M\nL\t2\t+\t3\t+\t1M\nL\t1\t+\t3\t+\t0M\n\
               P\ta\t1+,2+,3+\t*\nP\tb\t1+;2+,3+\t*\n";
    let (random, context) = (&mut Rng::with_seed(0), Context::default());
    let (_, details) = &entries(&page(&open(gfa.as_bytes(), None, random, context), 1, context))[0];
    let bases =
        details["alleles"].as_array().unwrap().iter().map(|allele| allele["bases"].as_u64());
    assert_eq!(Vec::from_iter(bases), [Some(2), None]);
}
