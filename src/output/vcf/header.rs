//! The lines before the records.

use super::names;
use crate::variants::Cohort;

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
    ["LV", "1", "Integer", "How many records this one lies in"],
    ["PS", "1", "String", "ID of the nearest record that this one lies in"],
];

pub fn text(cohort: &Cohort, has_genotypes: bool) -> Vec<u8> {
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
    let nesting = NESTING_TAGS.iter().filter(|_| cohort.rules.nested);
    TAGS.iter().chain(nesting).for_each(|tag| declare("INFO", tag));

    let mut text = text.into_bytes();
    for (name, length) in &cohort.contigs.names {
        let length = length.known().map(|bases| format!(",length={bases}")).unwrap_or_default();
        text.extend([b"##contig=<ID=", &name[..], length.as_bytes(), b">\n"].concat());
    }
    text.extend_from_slice(b"#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO");
    if has_genotypes {
        text.extend_from_slice(b"\tFORMAT");
        for (name, _) in &cohort.genotypes.columns.samples {
            text.push(b'\t');
            text.extend(names::value(name));
        }
    }
    text.push(b'\n');
    text
}
