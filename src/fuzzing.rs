//! What the fuzzer runs. It is built only by `cargo fuzz`.

use std::sync::Once;

use anyhow::Result;

use crate::alleles::Table;
use crate::excerpt::Excerpt;
use crate::input::{Input, Options, Revisit, panics_are_caught};
use crate::output::{gfa::Gfa, sites::Rows};
use crate::sites::Topology;
use crate::support::Context;

/// Reads the bytes in large chunks and in small ones. Both must give the same text or the same error.
pub fn check(bytes: &[u8]) {
    static SETUP: Once = Once::new();
    SETUP.call_once(|| {
        rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
        let abort = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if !panics_are_caught() {
                abort(panic);
            }
        }));
    });
    let outcome = |chunk_bytes| {
        all_output(bytes, Context { chunk_bytes, ..Context::default() })
            .map_err(|error| format!("{error:#}"))
    };
    assert_eq!(outcome(1 << 16), outcome(1 + bytes.len() % 61));
}

fn all_output(bytes: &[u8], context: Context) -> Result<Vec<u8>> {
    let mut input = Input::from_reader(bytes, "graph");
    let loaded = input.load(Options { will_return: true, ..Options::default() }, context)?;
    let (graph, names) = (&loaded.graph, loaded.graph.names());
    let (mut input, topology) =
        (Revisit::new(&mut input, graph, context), Topology::new(graph, context));
    let (reference, lengths, notices) = topology.reference(None, &mut input)?;
    let sites = topology.sites(&lengths, &reference, true, context);
    let mut table = Table::new(sites, &reference, &lengths);
    let more = table.count_alleles(topology.adjacency(), &mut input)?;
    let mut text = format!("{:?}", [loaded.notices, notices, more]).into_bytes();
    Rows { table: &table, is_shown: &|_| true, reference: &reference, names }
        .write_json_lines(&mut text)?;
    if let Some(site) = table.sites.first() {
        let excerpt = &Excerpt::new(&topology, site.ends, 1);
        let paths = &excerpt.pieces_of_paths(&lengths, &mut input)?.0;
        let texts = &input.texts(&|segment| excerpt.contains(segment))?;
        Gfa { excerpt, names, lengths: &lengths, texts, paths, reference_sample: None }
            .write(&mut text)?;
    }
    Ok(text)
}
