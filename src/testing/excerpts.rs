//! An excerpt gives its sites the places that the whole graph gave them.

use std::collections::BTreeSet;
use std::fmt::Write;

use fastrand::Rng;

use super::gbz;
use super::inputs::{open, small_context};
use super::sample::{NAMINGS, Sample};
use crate::graph::Sign;
use crate::pangenome::{Pangenome, Request, Sites};
use crate::support::Context;
use crate::view::excerpt::Words;

/// A GFA with some of all that moves a coordinate: overlaps, jumps, circles, and offsets in names.
fn awkward_gfa(sample: &Sample, random: &mut Rng) -> String {
    let (mut text, overlap) = (String::new(), ["0M", "*", "1M"][random.usize(..3)]);
    for (name, bases) in sample.names.iter().zip(&sample.sequences) {
        writeln!(text, "S\t{name}\tC{bases}").unwrap();
    }
    for [a, b] in sample.graph.links().map(|link| link.sides()) {
        let (from, to) = (a.sign(), b.opposite().sign());
        writeln!(text, "L\t{}\t{from}\t{}\t{to}\t{overlap}", sample.name(a), sample.name(b))
            .unwrap();
    }
    let style = random.usize(..5);
    for (i, steps) in sample.paths.iter().enumerate() {
        let name = match style {
            0 => format!("s{}#1#c#{}", i % 3, i / 3),
            1 => format!("s{}#1#c#{}", i % 3, 1000 * i),
            2 => format!("s{}#1#c{i}:500-9000[{i}]", i % 3),
            3 => format!("c[{}]", 1000 * (40 - i)),
            _ => format!("p{i}"),
        };
        let (mut listed, mut junctions) = (String::new(), Vec::new());
        for (at, &step) in steps.iter().enumerate() {
            let jumps = random.u8(..20) == 0;
            if at > 0 {
                listed += if jumps { ";" } else { "," };
                junctions.push(if jumps {
                    format!("{}J", random.u8(..9))
                } else {
                    format!("{}M", random.u8(..2))
                });
            }
            write!(
                listed,
                "{}{}",
                sample.name(step),
                if step.sign() == Sign::Plus { '+' } else { '-' }
            )
            .unwrap();
        }
        let junctions =
            if random.bool() || junctions.is_empty() { "*".into() } else { junctions.join(",") };
        writeln!(
            text,
            "P\t{name}\t{listed}\t{junctions}{}",
            ["", "\tTP:Z:circular"][random.usize(..2)]
        )
        .unwrap();
    }
    text
}

/// For each site, by the names of its ends: where the reference first crosses it.
fn places(sites: &Sites) -> Vec<(BTreeSet<String>, String)> {
    let ends = |site: &crate::Site| site.ends().map(|end| sites.pangenome.graph.label(end)).into();
    sites.iter().map(|site| (ends(&site), format!("{:?}", site.place()))).collect()
}

fn excerpt(pangenome: &Pangenome, request: Request, context: Context) -> Vec<u8> {
    let (extract, mut text) = (pangenome.extract(request, context).unwrap(), Vec::new());
    extract.gfa().unwrap().write(&mut text).unwrap();
    text
}

#[test]
fn sites_of_an_excerpt_lie_where_they_lay() {
    let mut compared = 0;
    for seed in 0..900 {
        let random = &mut Rng::with_seed(seed);
        let sample = Sample::cohort(random, 6 + seed as u32 % 20, NAMINGS[0]);
        let file = match seed % 6 {
            0 => gbz::write(&sample),
            1 => sample.gfa(random).into_bytes(),
            _ => awkward_gfa(&sample, random).into_bytes(),
        };
        let context = small_context(random);
        let names = open(&file, None, random, context).path_index.paths;
        let name =
            String::from_utf8_lossy(random.choice(&names).unwrap().name.written()).into_owned();
        let whole = open(&file, random.bool().then_some(&name), random, context);
        let sites = whole.sites();
        let ids: Vec<String> = sites.iter().map(|site| site.id()).collect();
        let ids =
            random.choose_multiple(ids.iter().map(String::as_bytes), 1 + seed as usize % 5 / 4);
        if ids.is_empty() {
            continue;
        }
        let request =
            Request { sites: Words::new(ids).unwrap(), region: None, reach: random.u32(..3) };
        let text = excerpt(&whole, request, context);
        let (before, after) = (places(&sites), places(&open(&text, None, random, context).sites()));
        for (ends, place) in &after {
            let Some((_, expected)) = before.iter().find(|(other, _)| other == ends) else {
                continue;
            };
            let site = sites
                .iter()
                .nth(before.iter().position(|(other, _)| other == ends).unwrap())
                .unwrap();
            // The rim of an excerpt may cut a site short.
            let inside = super::oracle::Oracle::new(&whole.graph).inside(site.ends());
            let has = |segment| {
                text.windows(whole.graph.name(segment).len() + 4)
                    .any(|line| line == [b"\nS\t", &whole.graph.name(segment)[..], b"\t"].concat())
            };
            if inside.into_iter().all(has) {
                assert_eq!(
                    place,
                    expected,
                    "seed {seed}: {ends:?} in\n{}",
                    String::from_utf8_lossy(&text)
                );
                compared += 1;
            }
        }
    }
    assert!(compared > 500, "{compared}");
}

#[test]
fn a_gbz_gives_the_excerpt_of_its_gfa() {
    for seed in 0..150 {
        let random = &mut Rng::with_seed(seed);
        let (sample, context) = (Sample::cohort(random, 20, NAMINGS[0]), small_context(random));
        let region = format!("c0:1-{}", random.u64(1..=sample.length_of(&sample.paths[0])));
        let [a, b] = [gbz::write(&sample), sample.gfa(random).into_bytes()].map(|file| {
            let request = Request {
                sites: Words::new(Vec::new()).unwrap(),
                region: Some(region.as_bytes()),
                reach: 0,
            };
            let text =
                String::from_utf8(excerpt(&open(&file, None, random, context), request, context))
                    .unwrap();
            // A GBZ keeps neither the direction of a link nor its tags.
            Vec::from_iter(
                text.lines()
                    .map(|line| if line.starts_with('L') { "L".into() } else { line.to_owned() }),
            )
        });
        assert_eq!(a, b, "seed {seed}");
    }
}
