//! What the fuzzer runs. It is built only with the feature `fuzzing`.

use std::sync::Once;

use anyhow::Result;

use crate::graph::Bases;
use crate::graph::paths::{PathName, Region, Selection};
use crate::input::{Input, Options, Plan};
use crate::pangenome::{Pangenome, Request, VcfOptions};
use crate::support::Context;
use crate::view::excerpt::Words;

/// Reads a graph in large chunks and in small ones. Both must give the same text or the same error.
pub fn check(bytes: &[u8]) {
    static SETUP: Once = Once::new();
    SETUP.call_once(|| {
        rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
    });
    let outcome = |chunk_bytes, sites_in_block| {
        let mut text = Vec::new();
        let done = write_all(
            bytes,
            Context { chunk_bytes, sites_in_block, ..Context::default() },
            &mut text,
        );
        (text, done.map_err(|error| format!("{error:#}")))
    };
    assert_eq!(outcome(1 << 16, 1 << 10), outcome(7 + bytes.len() % 61, 1));
}

fn write_all(bytes: &[u8], context: Context, text: &mut Vec<u8>) -> Result<()> {
    let open = |plan| {
        let input = Input::from_reader(bytes, "graph");
        Pangenome::read(input, Options::default(), plan, Selection::default(), context)
    };
    let pangenome = open(Plan::TEXTS)?;
    let mut sites = pangenome.find_sites(true, context);
    sites.count_alleles()?;
    text.extend(format!("{:?} {:?}", sites.table.crossings, sites.table.traversal_counts).bytes());
    if let Some(id) = sites.iter().next().map(|site| site.id()) {
        // An id names no site where a segment's name holds an arrow.
        if let Some(words) = Words::new(vec![id.as_bytes()])
            && let Ok(extract) =
                pangenome.extract(Request { sites: words, region: None, reach: 1 }, context)
        {
            extract.gfa()?.write(text)?;
        }
    }
    text.extend(format!("{:?}", pangenome.take_notices()).bytes());

    let pangenome = open(Plan::SEQUENCES)?;
    let (sites, options) = (pangenome.find_sites(true, context), VcfOptions::default);
    for options in [
        options().nested(true).star_allele(true),
        options().off_reference(true),
        options().decompose(true),
    ] {
        sites.variants(&options)?.write_vcf(&mut *text)?;
    }
    Ok(())
}

/// Takes a path's name, and after a line end a region on that path.
pub fn check_names(bytes: &[u8]) {
    let mut lines = bytes.splitn(2, |&byte| byte == b'\n');
    let (written, region) = (lines.next().unwrap_or_default(), lines.next().unwrap_or_default());
    let (name, length) = (PathName::parse(written), Bases(bytes.len() as u64));
    assert!(name.answers_to(written) && name.sequence().starts_with(name.sample()));
    assert!(name.stated_length().is_none_or(|[least, most]| least <= most));
    let end = name.start(length) + length;
    if let Ok(region) = Region::parse(region, &[(name.sequence(), end), (b"other", length)]) {
        assert!(
            region.start < region.end
                && region.overlaps(&region.name, Bases(0), Bases(u64::MAX - 1))
                || region.start > 1 << 63
        );
    }
}
