//! An excerpt as a table of colours, which Bandage loads over the whole graph.

use std::io;

use super::palette::Palette;
use super::text::{Out, Stream};
use crate::excerpt::Excerpt;
use crate::graph::Graph;
use crate::paths::Piece;

pub fn write(excerpt: &Excerpt, reference: &[Piece], graph: &Graph, out: Out) -> io::Result<()> {
    let (mut stream, palette) = (Stream::new(out), Palette::new(excerpt, reference));
    stream.put("Name,Colour,Role").end_line()?;
    for &segment in &excerpt.segments {
        let name = graph.name(segment);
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
