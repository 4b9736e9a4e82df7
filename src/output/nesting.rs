//! How ultrabubbles nest, a tree a line, for `--clsd-trees`: `<X,Y>`, or `(child,child)<X,Y>`.

use std::io;

use super::text::{Out, TextWriter};
use crate::graph::Names;
use crate::sites::{Site, SiteKind};

pub fn write(sites: &[Site], names: &Names, out: Out) -> io::Result<()> {
    let mut stream = TextWriter::new(out);
    // Those whose children are being written. All sites in an ultrabubble are ultrabubbles.
    let mut open: Vec<&Site> = Vec::new();
    for (row, site) in
        sites.iter().enumerate().filter(|(_, site)| site.kind == SiteKind::Ultrabubble)
    {
        let next_depth = sites.get(row + 1).map_or(0, |next| next.depth);
        if next_depth > site.depth {
            stream.put("(");
            open.push(site);
            continue;
        }
        write_ends(site, names, &mut stream);
        while let Some(parent) = open.pop_if(|parent| parent.depth >= next_depth) {
            write_ends(parent, names, stream.put(")"));
        }
        if open.is_empty() {
            stream.end_line()?;
        } else {
            stream.put(",");
        }
    }
    stream.finish()
}

fn write_ends(site: &Site, names: &Names, stream: &mut TextWriter) {
    names.write_side(site.ends[0], &mut stream.put("<").text);
    names.write_side(site.ends[1], &mut stream.put(",").text);
    stream.put(">");
}
