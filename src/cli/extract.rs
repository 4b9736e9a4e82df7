//! The `extract` command.

use anyhow::{Context as _, Result, bail, ensure};

use super::args::{Extract, ExtractFormat};
use super::run::{Output, Run, size_of};
use super::usage;
use crate::alleles::Table;
use crate::excerpt::{Excerpt, Pair};
use crate::input::{Options, Revisit};
use crate::output::picture::{MOST_LINKS, MOST_SEGMENTS, Picture};
use crate::output::{bandage, gfa::Gfa};
use crate::sites::Topology;
use crate::snarls;
use crate::support::counted;

pub fn run(run: &Run, output: Output, args: &Extract) -> Result<String> {
    let words: Vec<&[u8]> = args.site.iter().map(|word| word.as_encoded_bytes()).collect();
    let Some(pair) = Pair::parse(&words) else {
        bail!(usage::error(
            "the site is an id in quotes, such as '>1>4', or two sides, such as 1+ 4-"
        ));
    };
    let (mut input, loaded) = run.read(Options { will_return: true, ..Options::default() })?;
    let (graph, context) = (&loaded.graph, run.context());
    let mut input = Revisit::new(&mut input, graph, context);
    let topology = Topology::new(graph, context);
    let ends = pair
        .find(&topology, &input.index, &snarls::find(graph, context))
        .context(run.graph_name())?;
    let excerpt = Excerpt::new(&topology, ends, args.context);
    let (segments, links) = (excerpt.segments.len(), excerpt.links.len());
    let size =
        format!("{} and {}", counted(segments as u64, "segment"), counted(links as u64, "link"));
    ensure!(
        args.format != ExtractFormat::Dot || segments <= MOST_SEGMENTS && links <= MOST_LINKS,
        "{size} are too many to draw (the most is {MOST_SEGMENTS} and {MOST_LINKS}); open --format \
         gfa in Bandage, or draw one of the sites that have this one as their parent"
    );

    let (whole_reference, lengths) =
        run.reference(&topology, args.reference.as_deref(), &mut input)?;
    let reference = excerpt.pieces_of_reference(&whole_reference, &lengths);
    let summary = format!("{}: extracted {size}", size_of(graph));
    if args.format == ExtractFormat::Bandage {
        return run
            .write(output, |out| bandage::write(&excerpt, &reference, graph, out))
            .map(|()| summary);
    }
    let (paths, notices) = excerpt.pieces_of_paths(&lengths, &mut input)?;
    run.tell(&notices)?;
    let texts = input.texts(&|segment| excerpt.contains(segment))?;
    let (excerpt, lengths, texts, paths) = (&excerpt, &lengths, &texts, &paths[..]);
    if args.format == ExtractFormat::Dot {
        let sites = topology.sites(lengths, &whole_reference, false, context);
        let nested =
            &excerpt.nested(&topology, &Table::new(sites, &whole_reference, lengths).sites);
        let picture =
            Picture { excerpt, graph, lengths, texts, reference: &reference, paths, nested };
        run.write(output, |out| picture.write(out))?;
    } else {
        let sample = args.reference.clone().map(Vec::from).or_else(|| input.reference_sample());
        let gfa = Gfa {
            excerpt,
            names: graph.names(),
            lengths,
            texts,
            paths,
            reference_sample: sample.as_deref(),
        };
        run.write(output, |out| gfa.write(out))?;
    }
    Ok(summary)
}
