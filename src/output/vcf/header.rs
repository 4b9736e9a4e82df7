//! The lines before the records.

use super::names;
use crate::graph::{Bases, Graph};
use crate::variants::{Columns, Rules};

/// All that a writer needs beside the records.
pub struct Header<'a> {
    /// For the names of its segments.
    pub graph: &'a Graph,
    /// Each with its length.
    pub contigs: &'a [(Vec<u8>, Bases)],
    pub columns: &'a Columns,
    pub rules: Rules,
    pub has_genotypes: bool,
}

/// The key, how many values it has, their type, and what they mean.
type Tag = [&'static str; 4];

const TAGS: [Tag; 6] = [
    ["AC", "A", "Integer", "Haplotypes that are called with each alternative allele"],
    ["AF", "A", "Float", "Share of the called haplotypes that have each alternative allele"],
    ["AN", "1", "Integer", "Haplotypes that are called"],
    ["AT", "R", "String", "Each allele's walk through the graph, with the ends of the site"],
    [
        "CONFLICT",
        ".",
        "String",
        "Samples with a haplotype that crosses the site with several alleles",
    ],
    ["NS", "1", "Integer", "Samples with a haplotype that is called"],
];
const NESTING_TAGS: [Tag; 2] = [
    ["LV", "1", "Integer", "How many records on its CHROM this one lies in"],
    ["PS", "1", "String", "ID of the nearest record that this one lies in"],
];
const OFF_REFERENCE_TAGS: [Tag; 4] = [
    ["CH", "1", "Integer", "How often CHROM changes on the way to the outermost record"],
    ["RC", "1", "String", "CHROM of the outermost record that this one is or lies in"],
    ["RS", "1", "Integer", "POS of that record"],
    ["RD", "1", "Integer", "POS of that record, plus the length of its REF"],
];

impl Header<'_> {
    pub(super) fn text(&self) -> Vec<u8> {
        let Header { contigs, columns, rules, has_genotypes, .. } = *self;
        let mut text =
            format!("##fileformat=VCFv4.2\n##source=bubblefinder {}\n", env!("CARGO_PKG_VERSION"));
        let mut declare = |kind: &str, [key, number, value, meaning]: &Tag| {
            text += &format!(
                "##{kind}=<ID={key},Number={number},Type={value},Description=\"{meaning}\">\n"
            );
        };
        if has_genotypes {
            declare("FORMAT", &["GT", "1", "String", "Genotype"]);
        }
        let nesting = NESTING_TAGS.iter().filter(|_| rules.nested);
        let off_reference = OFF_REFERENCE_TAGS.iter().filter(|_| rules.off_reference);
        TAGS.iter().chain(nesting).chain(off_reference).for_each(|tag| declare("INFO", tag));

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
