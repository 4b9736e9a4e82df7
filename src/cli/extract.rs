//! The `extract` command.

use std::io::Write;

use anyhow::{Result, bail, ensure};

use super::args::{self, ExtractFormat};
use super::files::Output;
use super::run::{Run, size_of};
use super::usage;
use crate::input::Options;
use crate::output::dot::{Dot, MOST_LINKS, MOST_SEGMENTS};
use crate::output::{bandage, gfa::Gfa};
use crate::pangenome::{Extract, Pangenome, Request};
use crate::support::counted;
use crate::view::excerpt::Words;

pub fn run(run: &Run, output: Output, args: &args::Extract) -> Result<String> {
    let Some(sites) = Words::new(args.site.iter().map(|word| word.as_encoded_bytes()).collect())
    else {
        bail!(usage::error(
            "a site is an id in quotes, such as '>1>4', or two sides, such as 1+ 4-; a region goes after --region"
        ));
    };
    run.note_other_ending(args.format);
    let pangenome = run.open(&args.paths, Options::default(), false)?;
    let region = args.region.as_ref().map(|text| text.as_encoded_bytes());
    let extract =
        pangenome.extract(Request { sites, region, reach: args.context }, run.context())?;
    let (Pangenome { graph, lengths, path_index, .. }, Extract { excerpt, reference, .. }) =
        (&pangenome, &extract);
    let (segments, links) = (excerpt.segments.len(), excerpt.links.len());
    let size =
        format!("{} and {}", counted(segments as u64, "segment"), counted(links as u64, "link"));
    let read = || -> Result<_> {
        let found = extract.read()?;
        run.tell_news(&pangenome).map(|()| found)
    };
    match args.format {
        ExtractFormat::Gfa => {
            let (texts, paths) = read()?;
            let gfa = Gfa {
                excerpt,
                names: graph.names(),
                lengths,
                texts: &texts,
                labels: &extract.labels(paths),
            };
            run.write(output, |out| gfa.write(out))?;
        }
        ExtractFormat::Dot => {
            ensure!(
                segments <= MOST_SEGMENTS && links <= MOST_LINKS,
                "{size} are too many to draw (the most is {MOST_SEGMENTS} and {MOST_LINKS}); use \
                 --format svg, which folds what is nested, or open --format gfa in Bandage"
            );
            let ((texts, paths), nested) =
                (&read()?, &excerpt.nested(&extract.topology, &extract.table().sites));
            let picture = Dot { excerpt, graph, lengths, texts, reference, paths, nested };
            run.write(output, |out| picture.write(out))?;
        }
        ExtractFormat::Svg => {
            let picture = extract.draw()?;
            run.tell_news(&pangenome)?;
            run.write(output, |out| out.write_all(picture.as_bytes()))?;
        }
        ExtractFormat::Bandage => {
            run.write(output, |out| bandage::write(excerpt, reference, graph, path_index, out))?
        }
    }
    Ok(format!("{}: extracted {size}", size_of(graph)))
}
