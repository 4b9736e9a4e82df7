//! The alleles of sites, or their crossings, as tab-separated text, JSON Lines and FASTA.

use std::io::{self, Write};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::cells::{Json, Spelling, Tabs, word};
use super::sites::write_id;
use super::text::Out;
use crate::graph::Names;
use crate::haplotypes::listing::{AlleleListing, ListedAllele, PlacedCrossing, SiteAlleles};
use crate::support::{Quoted, in_order};

const ALLELE_COLUMNS: &str = "site\tallele\tlength\thaplotypes\tcopies\tinverted\tdepth\twalk";
const CROSSING_COLUMNS: &str =
    "site\tallele\tsample\thaplotype\tpath\tstart\tend\tstrand\tlength\tcopies\tinverted";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    Table,
    JsonLines,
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
    pub alleles: AtomicU64,
    pub crossings: AtomicU64,
    pub sites_with_no_allele: AtomicU64,
    pub sites_with_more_walks: AtomicU64,
}

impl AlleleRows<'_> {
    pub fn write(&self, layout: Layout, written: &Written, out: Out) -> io::Result<()> {
        if layout == Layout::Table {
            writeln!(out, "{}", if self.by_crossing { CROSSING_COLUMNS } else { ALLELE_COLUMNS })?;
        }
        let make = |rows: &[u32], text: &mut Vec<u8>| {
            text.clear();
            let (mut reader, mut id) = (self.listing.reader(), Vec::new());
            let (mut alleles, mut placed, mut empty, mut cut) = (0, 0, 0, 0);
            for &row in rows {
                let site = reader.alleles(row)?;
                let crossings = reader.crossings(&site)?;
                id.clear();
                write_id(self.listing.graph.table.sites[row as usize].ends, self.names, &mut id);
                match layout {
                    Layout::Table => self.lines::<Tabs>(&id, &site, &crossings, text),
                    Layout::JsonLines => self.lines::<Json>(&id, &site, &crossings, text),
                    Layout::Fasta => self.fasta(&id, &site, &crossings, text)?,
                }
                alleles += site.alleles.len() as u64;
                placed += crossings.len() as u64;
                empty += u64::from(site.alleles.is_empty());
                cut += u64::from(site.has_more);
            }
            written.alleles.fetch_add(alleles, Relaxed);
            written.crossings.fetch_add(placed, Relaxed);
            written.sites_with_no_allele.fetch_add(empty, Relaxed);
            written.sites_with_more_walks.fetch_add(cut, Relaxed);
            Ok(())
        };
        let tasks = self.listing.tasks(self.rows).into_iter();
        in_order(tasks, &mut Vec::new(), make, |text| out.write_all(text))
    }

    fn lines<S: Spelling>(
        &self,
        id: &[u8],
        site: &SiteAlleles,
        crossings: &[PlacedCrossing],
        text: &mut Vec<u8>,
    ) {
        if self.by_crossing {
            crossings.iter().for_each(|crossing| crossing_line::<S>(id, site, crossing, text));
            return;
        }
        for (number, allele) in (0..).zip(&site.alleles) {
            S::start_line(text);
            S::text("site", Some(word(id)), text);
            S::number("allele", Some(number), text);
            S::number("length", allele.walk.length.known(), text);
            S::number("haplotypes", allele.haplotypes.map(u64::from), text);
            S::number("copies", allele.copies.map(u64::from), text);
            S::number("inverted", allele.inverted.known(), text);
            S::bare(
                "depth",
                allele.depth.map(|depth| move |text: &mut Vec<u8>| write_depth(depth, text)),
                text,
            );
            let walk = |text: &mut Vec<u8>| {
                allele.walk.steps.iter().for_each(|&step| self.names.write_step(step, text))
            };
            S::text("walk", Some(walk), text);
            S::end_line(text);
        }
    }

    /// A crossing's bases are in the direction of the site's id, as its allele's are.
    fn fasta(
        &self,
        id: &[u8],
        site: &SiteAlleles,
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
                text.extend_from_slice(b" depth=");
                write_depth(depth, text);
            }
            end_record(b"", bases, text);
        }
        Ok(())
    }

    fn bases(&self, id: &[u8], allele: &ListedAllele) -> io::Result<Vec<u8>> {
        allele.walk.bases(self.listing.sequences, self.listing.graph.lengths).ok_or_else(|| {
            let id = Quoted::new(id);
            io::Error::other(format!(
                "FASTA needs sequences, and site {id} has a segment with none"
            ))
        })
    }
}

fn crossing_line<S: Spelling>(
    id: &[u8],
    site: &SiteAlleles,
    crossing: &PlacedCrossing,
    text: &mut Vec<u8>,
) {
    let PlacedCrossing { haplotype: (sample, haplotype), path, range: [start, end], .. } =
        *crossing;
    let allele = crossing.allele.map(|number| &site.alleles[number as usize]);
    S::start_line(text);
    S::text("site", Some(word(id)), text);
    S::number("allele", crossing.allele.map(u64::from), text);
    S::text("sample", Some(word(sample)), text);
    S::number("haplotype", Some(haplotype), text);
    S::text("path", Some(word(path)), text);
    S::number("start", start.known(), text);
    S::number("end", end.known(), text);
    S::text("strand", Some(word(strand(crossing).as_bytes())), text);
    S::number("length", allele.and_then(|allele| allele.walk.length.known()), text);
    S::number("copies", allele.and_then(|allele| allele.copies).map(u64::from), text);
    S::number("inverted", allele.and_then(|allele| allele.inverted.known()), text);
    S::end_line(text);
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

/// To six digits, as C's `%g` has it.
fn write_depth(depth: f64, text: &mut Vec<u8>) {
    let rounded: f64 = format!("{depth:.5e}").parse().expect("that is a number");
    text.extend_from_slice(rounded.to_string().as_bytes());
}
