//! The tags that a header declares.

use crate::variants::Rules;

pub struct Tag {
    pub key: &'static str,
    /// How many values it has: `A` is one for each `ALT`, and `R` one for each allele.
    pub number: &'static str,
    pub kind: &'static str,
    pub meaning: &'static str,
}

const fn tag(
    key: &'static str,
    number: &'static str,
    kind: &'static str,
    meaning: &'static str,
) -> Tag {
    Tag { key, number, kind, meaning }
}

pub const GT: Tag = tag("GT", "1", "String", "Genotype");

pub const AC: Tag =
    tag("AC", "A", "Integer", "Haplotypes that are called with each alternative allele");
pub const AF: Tag =
    tag("AF", "A", "Float", "Share of the called haplotypes that have each alternative allele");
pub const AN: Tag = tag("AN", "1", "Integer", "Haplotypes that are called");
pub const AT: Tag =
    tag("AT", "R", "String", "Each allele's walk through the graph, with the ends of the site");
pub const CONFLICT: Tag = tag(
    "CONFLICT",
    ".",
    "String",
    "Samples with a haplotype that crosses the site with several alleles",
);
pub const NS: Tag = tag("NS", "1", "Integer", "Samples with a haplotype that is called");
pub const LV: Tag = tag("LV", "1", "Integer", "How many records on its CHROM this one lies in");
pub const PS: Tag = tag("PS", "1", "String", "ID of the nearest record that this one lies in");
pub const CH: Tag =
    tag("CH", "1", "Integer", "How often CHROM changes on the way to the outermost record");
pub const RC: Tag =
    tag("RC", "1", "String", "CHROM of the outermost record that this one is or lies in");
pub const RS: Tag = tag("RS", "1", "Integer", "POS of that record");
pub const RD: Tag = tag("RD", "1", "Integer", "POS of that record, plus the length of its REF");
pub const TYPE: Tag = tag("TYPE", "A", "String", "Kind of edit: snp, ins, del, complex or inv");
pub const SVTYPE: Tag =
    tag("SVTYPE", "1", "String", "INV, or INS or DEL if the length changes by 50 or more");
pub const SVLEN: Tag =
    tag("SVLEN", "A", "Integer", "Length of an inversion, or bases gained less bases lost");
pub const END: Tag = tag("END", "1", "Integer", "Last base of an inversion");

/// The tags of `INFO` that records may have under these rules.
pub fn of_info(rules: &Rules) -> Vec<Tag> {
    if rules.decomposes {
        return vec![AC, AF, AN, NS, TYPE, SVTYPE, SVLEN, END];
    }
    let mut tags = vec![AC, AF, AN, AT, CONFLICT, NS];
    if rules.nested {
        tags.extend([LV, PS]);
    }
    if rules.off_reference {
        tags.extend([CH, RC, RS, RD]);
    }
    tags
}
