//! The alleles of sites, or their crossings, as tab-separated text, JSON Lines and FASTA.

use std::io::{self, Write};

use super::cells::{JSON, RowWriter, TABS, word};
use super::sites::write_id;
use super::text::Out;
use crate::graph::Names;
use crate::haplotypes::listing::{AlleleListing, ListedAllele, ListedSite, PlacedCrossing};
use crate::support::{Quoted, in_order};

const ALLELE_COLUMNS: &str = "site\tallele\tlength\thaplotypes\tcopies\tinverted\tdepth\twalk";
const CROSSING_COLUMNS: &str =
    "site\tallele\tsample\thaplotype\tpath\tstart\tend\tstrand\tlength\tcopies\tinverted";

#[derive(Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum AlleleFormat {
    #[default]
    Tsv,
    Jsonl,
    #[cfg_attr(feature = "cli", value(alias = "fa", alias = "fna"))]
    Fasta,
}

pub struct AlleleRows<'a> {
    pub listing: &'a AlleleListing<'a>,
    pub names: &'a Names,
    /// Those of the chosen sites, in order.
    pub rows: &'a [u32],
    /// Whether there is a line for each crossing, and not for each allele.
    pub by_crossing: bool,
}

/// What has been written, for the summary.
#[derive(Default)]
pub struct Written {
    pub alleles: u64,
    pub crossings: u64,
    pub sites_with_no_allele: u64,
    pub sites_with_more_walks: u64,
}

impl AlleleRows<'_> {
    pub fn write(&self, format: AlleleFormat, out: Out) -> io::Result<Written> {
        if format == AlleleFormat::Tsv {
            writeln!(out, "{}", if self.by_crossing { CROSSING_COLUMNS } else { ALLELE_COLUMNS })?;
        }
        let make = |rows: &[u32], (text, written): &mut (Vec<u8>, Written)| {
            text.clear();
            *written = Written::default();
            let (mut reader, mut id) = (self.listing.reader(), Vec::new());
            for &row in rows {
                let site = reader.alleles(row)?;
                let crossings = reader.crossings(&site)?;
                id.clear();
                write_id(self.listing.graph.table.sites[row as usize].ends, self.names, &mut id);
                match format {
                    AlleleFormat::Tsv => self.lines::<TABS>(&id, &site, &crossings, text),
                    AlleleFormat::Jsonl => self.lines::<JSON>(&id, &site, &crossings, text),
                    AlleleFormat::Fasta => self.fasta(&id, &site, &crossings, text)?,
                }
                written.alleles += site.alleles.len() as u64;
                written.crossings += crossings.len() as u64;
                written.sites_with_no_allele += u64::from(site.alleles.is_empty());
                written.sites_with_more_walks += u64::from(site.has_more);
            }
            Ok(())
        };
        let (tasks, mut total) = (self.listing.tasks(self.rows).into_iter(), Written::default());
        in_order(tasks, &mut Vec::new(), make, |(text, written)| {
            total.alleles += written.alleles;
            total.crossings += written.crossings;
            total.sites_with_no_allele += written.sites_with_no_allele;
            total.sites_with_more_walks += written.sites_with_more_walks;
            out.write_all(text)
        })?;
        Ok(total)
    }

    fn lines<const FORMAT: bool>(
        &self,
        id: &[u8],
        site: &ListedSite,
        crossings: &[PlacedCrossing],
        text: &mut Vec<u8>,
    ) {
        if self.by_crossing {
            crossings.iter().for_each(|crossing| crossing_line::<FORMAT>(id, site, crossing, text));
            return;
        }
        for (number, allele) in (0..).zip(&site.alleles) {
            let mut line = RowWriter::<FORMAT>::start(text);
            line.text("site", Some(word(id)));
            line.number("allele", Some(number));
            line.number("length", allele.walk.length.known());
            line.number("haplotypes", allele.haplotypes);
            line.number("copies", allele.copies);
            line.number("inverted", allele.inverted.known());
            let depth = allele.depth.map(six_digits);
            line.bare("depth", depth.as_deref().map(str::as_bytes).map(word));
            let walk = |text: &mut _| self.names.write_walk(&allele.walk.steps, text);
            line.text("walk", Some(walk));
            line.end();
        }
    }

    /// A crossing's bases are in the direction of the site's id, as its allele's are.
    fn fasta(
        &self,
        id: &[u8],
        site: &ListedSite,
        crossings: &[PlacedCrossing],
        text: &mut Vec<u8>,
    ) -> io::Result<()> {
        let bases: Vec<_> =
            site.alleles.iter().map(|allele| self.bases(id, allele)).collect::<io::Result<_>>()?;
        if self.by_crossing {
            for crossing in crossings {
                let Some(number) = crossing.allele else { continue };
                text.push(b'>');
                text.extend_from_slice(crossing.path);
                if let [Some(start), Some(end)] = crossing.range.map(|at| at.known()) {
                    write!(text, ":{start}-{end}")?;
                }
                write!(text, " strand={} allele=a{number}_", strand(crossing))?;
                end_record(id, &bases[number as usize], text);
            }
            return Ok(());
        }
        for (number, (allele, bases)) in site.alleles.iter().zip(&bases).enumerate() {
            write!(text, ">a{number}_")?;
            text.extend_from_slice(id);
            write!(text, " length={}", bases.len())?;
            if let Some(count) = allele.haplotypes {
                write!(text, " haplotypes={count}")?;
            }
            if let Some(depth) = allele.depth {
                write!(text, " depth={}", six_digits(depth))?;
            }
            end_record(b"", bases, text);
        }
        Ok(())
    }

    fn bases(&self, id: &[u8], allele: &ListedAllele) -> io::Result<Vec<u8>> {
        allele.walk.bases(self.listing.sequences, self.listing.graph.lengths).ok_or_else(|| {
            let id = Quoted::new(id);
            let problem = format!("FASTA needs sequences, and site {id} has a segment with none");
            io::Error::other(problem)
        })
    }
}

fn crossing_line<const FORMAT: bool>(
    id: &[u8],
    site: &ListedSite,
    crossing: &PlacedCrossing,
    text: &mut Vec<u8>,
) {
    let PlacedCrossing { haplotype: (sample, haplotype), path, range: [start, end], .. } =
        *crossing;
    let allele = crossing.allele.map(|number| &site.alleles[number as usize]);
    let mut line = RowWriter::<FORMAT>::start(text);
    line.text("site", Some(word(id)));
    line.number("allele", crossing.allele);
    line.text("sample", Some(word(sample)));
    line.number("haplotype", Some(haplotype));
    line.text("path", Some(word(path)));
    line.number("start", start.known());
    line.number("end", end.known());
    line.text("strand", Some(word(strand(crossing).as_bytes())));
    line.number("length", allele.and_then(|allele| allele.walk.length.known()));
    line.number("copies", allele.and_then(|allele| allele.copies));
    line.number("inverted", allele.and_then(|allele| allele.inverted.known()));
    line.end();
}

fn strand(crossing: &PlacedCrossing) -> &'static str {
    if crossing.is_forward { "+" } else { "-" }
}

fn end_record(rest_of_header: &[u8], bases: &[u8], text: &mut Vec<u8>) {
    for line in [rest_of_header, bases] {
        text.extend_from_slice(line);
        text.push(b'\n');
    }
}

/// As C's `%g` has it.
fn six_digits(depth: f64) -> String {
    format!("{depth:.5e}").parse::<f64>().expect("that is a number").to_string()
}
