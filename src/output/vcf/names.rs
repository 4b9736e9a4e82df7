//! Percent-encodes the characters that VCF forbids in names. A name that has one has `%` encoded too.

use crate::graph::{Graph, Names};

fn breaks_value(_: usize, byte: u8) -> bool {
    byte <= b' ' || b";=,\x7f".contains(&byte)
}

fn breaks_contig(at: usize, byte: u8) -> bool {
    !byte.is_ascii_graphic()
        || b"\\,\"`'()[]{}<>".contains(&byte)
        || at == 0 && b"*=#".contains(&byte)
}

fn has(name: &[u8], is_forbidden: fn(usize, u8) -> bool) -> bool {
    name.iter().enumerate().any(|(at, &byte)| is_forbidden(at, byte))
}

fn encode(name: &[u8], is_forbidden: fn(usize, u8) -> bool) -> Vec<u8> {
    if !has(name, is_forbidden) {
        return name.to_vec();
    }
    let spell = |(at, &byte): (usize, &u8)| match byte == b'%' || is_forbidden(at, byte) {
        true => format!("%{byte:02X}").into_bytes(),
        false => vec![byte],
    };
    name.iter().enumerate().flat_map(spell).collect()
}

/// A sample's or a segment's name, both of which stand in `INFO`.
pub fn value(name: &[u8]) -> Vec<u8> {
    encode(name, breaks_value)
}

pub fn contig(name: &[u8]) -> Vec<u8> {
    encode(name, breaks_contig)
}

pub fn encodes(name: &[u8]) -> bool {
    has(name, breaks_value)
}

pub fn encodes_contig(name: &[u8]) -> bool {
    has(name, breaks_contig)
}

/// The names of those segments that are encoded.
pub fn encoded_segments(graph: &Graph) -> impl Iterator<Item = Vec<u8>> {
    let names = || graph.segments().map(|segment| graph.name(segment));
    // Names of one pattern differ only in their digits.
    let is_plain =
        matches!(graph.names(), Names::Numbered(..)) && !names().take(1).any(|name| encodes(&name));
    names().take_while(move |_| !is_plain).filter(|name| encodes(name))
}
