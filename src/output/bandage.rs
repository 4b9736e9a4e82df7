//! An excerpt as a table of colours, which Bandage loads over the whole graph.

use std::io;

use itertools::Itertools;

use super::palette::Palette;
use super::text::{Out, TextWriter};
use crate::view::excerpt::{Excerpt, WholeGraph};

pub fn write(excerpt: &Excerpt, out: Out) -> io::Result<()> {
    let WholeGraph { graph, path_index, .. } = excerpt.whole;
    let (mut stream, palette) = (TextWriter::new(out), Palette::new(excerpt));
    let paths = path_index.paths.iter().map(|path| path.name.written()).sorted().collect_vec();
    stream.put("Name,Colour,Role").end_line()?;
    for &segment in &excerpt.segments {
        let name = unmistakable(graph.name(segment), &paths);
        if name.iter().any(|byte| b",\"".contains(byte)) {
            let parts: Vec<&[u8]> = name.split(|&byte| byte == b'"').collect();
            stream.put("\"").put(parts.join(&b"\"\""[..])).put("\"");
        } else {
            stream.put(name);
        }
        let paint = palette.paint(segment);
        stream.put(format!(",{},{}", paint.colour, paint.meaning)).end_line()?;
    }
    stream.finish()
}

/// BandageNG takes a name for all paths that start so, and a last `+` or `-` for a strand. Both are
/// settled by adding the strand. It also drops `NODE_` in front, which keeps a spreadsheet from taking
/// a name for a formula.
fn unmistakable(name: Vec<u8>, sorted_paths: &[&[u8]]) -> Vec<u8> {
    let next_path = sorted_paths.get(sorted_paths.partition_point(|&path| *path < *name));
    match name[..] {
        [b'=' | b'+' | b'-' | b'@', ..] => [b"NODE_", &name[..], b"+"].concat(),
        [.., b'+' | b'-'] => [&name[..], b"+"].concat(),
        _ if next_path.is_some_and(|path| path.starts_with(&name)) => [&name[..], b"+"].concat(),
        _ => name,
    }
}
