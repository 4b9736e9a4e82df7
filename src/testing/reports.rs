//! What a report says of a site is what `alleles` and `extract` say.

use base64::prelude::{BASE64_STANDARD, Engine};
use fastrand::Rng;
use serde_json::Value;

use super::inputs::{open, small_context};
use super::sample::{NAMINGS, Sample};
use super::{gbz, on_threads};
use crate::output::html::{self, Invocation};
use crate::pangenome::{AlleleOptions, Pangenome, Request};
use crate::support::Context;
use crate::view::excerpt::Words;

fn page(pangenome: &Pangenome, most: usize, context: Context) -> String {
    let ((sites, stats), mut text) = (pangenome.sites_and_stats(context), Vec::new());
    let report = sites.report(stats, None, Some(most)).unwrap();
    html::write(report, &Invocation::default(), &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

fn data(page: &str, id: &str) -> Vec<Value> {
    let (_, text) =
        page.split_once(&format!("<script id=\"{id}\"")).unwrap().1.split_once('>').unwrap();
    let lines = text.split_once("</script>").unwrap().0.trim().lines();
    lines.map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn unpacked(packed: &Value) -> String {
    let gzip = BASE64_STANDARD.decode(packed.as_str().unwrap()).unwrap();
    std::io::read_to_string(flate2::read::GzDecoder::new(&gzip[..])).unwrap()
}

/// Each site's line in the table, and its details with its picture.
fn entries(page: &str) -> Vec<(Value, Value)> {
    let unpack = |batch: Value| {
        let mut details: Vec<Value> = serde_json::from_str(&unpacked(&batch["details"])).unwrap();
        for (details, svg) in details.iter_mut().zip(unpacked(&batch["pictures"]).split('\0')) {
            details["svg"] = svg.into();
        }
        batch["sites"].as_array().unwrap().clone().into_iter().zip(details)
    };
    data(page, "batches").into_iter().flat_map(unpack).collect()
}

#[test]
fn alleles_and_children_are_those_of_the_graph() {
    let mut compared = 0;
    for seed in 0..70 {
        let random = &mut Rng::with_seed(seed);
        let size = if seed % 4 == 0 { random.u32(200..900) } else { random.u32(6..40) };
        let (sample, context) = (Sample::cohort(random, size, NAMINGS[0]), small_context(random));
        let file =
            if seed % 3 == 0 { gbz::write(&sample) } else { sample.gfa(random).into_bytes() };
        let pangenome = open(&file, None, random, context);
        let (text, all) = (page(&pangenome, 40, context), pangenome.sites());
        let (table, sites) = (&all.table, &all.table.sites);
        let alleles = all.alleles(all.iter(), &AlleleOptions::default()).unwrap();
        let by_row = Vec::from_iter(alleles.iter().map(|site| site.unwrap().alleles));
        assert_eq!(text, on_threads(3, || page(&pangenome, 40, context)), "seed {seed}");
        let entries = entries(&text);
        assert_eq!(entries.len(), sites.len().min(40));
        for (listing, details) in entries {
            let row = listing["row"].as_u64().unwrap() as u32;
            let (shown, alleles) = (details["alleles"].as_array().unwrap(), &by_row[row as usize]);
            assert_eq!(shown.len(), alleles.len(), "seed {seed}");
            for (shown, allele) in shown.iter().zip(alleles) {
                let names = allele.carriers.iter().map(|carrier| {
                    let name =
                        format!("{}#{}", str::from_utf8(carrier.sample).unwrap(), carrier.number);
                    name.trim_end_matches("#0").to_owned()
                });
                assert_eq!(shown["carriers"], Value::from_iter(names), "seed {seed}");
                assert_eq!(shown["length"], allele.length.unwrap());
                assert_eq!(shown["copies"], allele.copies.unwrap());
                assert_eq!(shown["inverted"], allele.inverted.unwrap());
                let text = shown["text"].as_str().unwrap().trim_matches('…');
                let is_spelled = Some(text.as_bytes()) == allele.bases.as_deref();
                assert!(is_spelled || sample.walk(&allele.walk).contains(text), "seed {seed}");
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
        let index: Vec<Vec<Value>> =
            serde_json::from_str(&unpacked(&summary["index"]["packed"])).unwrap();
        assert_eq!(index.iter().filter(|line| line.len() > 3).count(), sites.len());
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
        assert_eq!(shapes(details["svg"].as_str().unwrap()), shapes(&extract.svg().unwrap()));
    }
}
