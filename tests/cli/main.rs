//! The binary, end to end.

mod alleles;
mod archives;
mod classic;
mod columns;
mod decompose;
mod extract;
mod files;
mod finders;
mod harness;
mod messages;
mod names;
mod outputs;
mod readme;
mod reference;
mod report;
mod sites;
mod structure;
mod usage;
mod vcf;
