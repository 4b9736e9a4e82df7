//! The lines before the records.

use super::names;
use super::tags::{self, GT, Tag};
use crate::graph::{Bases, Graph, Sequences};
use crate::variants::{Columns, Rules};

/// All that a writer needs beside the records.
pub struct Header<'a> {
    /// For the names of its segments.
    pub graph: &'a Graph,
    /// For the bases of alleles.
    pub sequences: &'a Sequences,
    /// Each with its length.
    pub contigs: &'a [(Vec<u8>, Bases)],
    pub columns: &'a Columns,
    pub rules: Rules,
    pub has_genotypes: bool,
}

impl Header<'_> {
    pub(super) fn text(&self) -> Vec<u8> {
        let Header { contigs, columns, rules, has_genotypes, .. } = *self;
        let mut text =
            format!("##fileformat=VCFv4.2\n##source=bubblefinder {}\n", env!("CARGO_PKG_VERSION"));
        let mut declare = |field: &str, Tag { key, number, kind, meaning }: &Tag| {
            text += &format!(
                "##{field}=<ID={key},Number={number},Type={kind},Description=\"{meaning}\">\n"
            );
        };
        if has_genotypes {
            declare("FORMAT", &GT);
        }
        tags::of_info(&rules).iter().for_each(|tag| declare("INFO", tag));
        if rules.decomposes {
            text += "##ALT=<ID=INV,Description=\"The bases after POS, up to END, turned round\">\n";
        }

        let mut text = text.into_bytes();
        for (name, length) in contigs {
            let length = length.known().map(|bases| format!(",length={bases}")).unwrap_or_default();
            text.extend([b"##contig=<ID=", &name[..], length.as_bytes(), b">\n"].concat());
        }
        text.extend_from_slice(b"#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO");
        if has_genotypes {
            text.extend_from_slice(b"\tFORMAT");
            for (name, _) in &columns.samples {
                text.push(b'\t');
                text.extend(names::value(name));
            }
        }
        text.push(b'\n');
        text
    }
}
