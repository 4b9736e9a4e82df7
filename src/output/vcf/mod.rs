//! Records as VCF, field for field as `vg deconstruct` writes them.
//!
//! A record of `n` alleles is written in `2n` parts: one for each allele's bases, and one for each
//! allele's walk. A task takes whole parts, so a huge record is shared out like any other text.

mod fraction;
mod header;
mod index;
mod names;

use std::io::{self, Write};
use std::ops::Range;

use self::fraction::write_fraction;
pub use self::index::{Index, IndexFormat};
pub use self::names::{contig, encoded_segments, encodes, encodes_contig};
use crate::alleles::{Allele, Cohort, Record, Speller};
use crate::graph::{Side, write_number};
use crate::support::{NONE, in_order};

const BYTES_IN_TASK: u64 = 1 << 17;
/// About what a step takes in `AT`.
const STEP_BYTES: u64 = 8;

/// Takes the text, in order.
pub trait Sink: Send {
    fn take(&mut self, text: &[u8], ends: &[End]) -> io::Result<()>;
}

impl<W: Write + Send> Sink for W {
    fn take(&mut self, text: &[u8], _: &[End]) -> io::Result<()> {
        self.write_all(text)
    }
}

/// Where in some text the header or a record ends.
#[derive(Clone)]
pub struct End {
    at: usize,
    /// A record's contig, and the span of its `REF`.
    place: Option<(usize, Range<u64>)>,
}

pub struct Vcf<'a> {
    lines: Lines<'a>,
    sink: &'a mut dyn Sink,
    spare: Vec<(Vec<u8>, Vec<End>)>,
}

/// What the threads share.
struct Lines<'a> {
    cohort: &'a Cohort<'a>,
    /// The genotypes of a record in which nobody is called. Empty if they are not written.
    uncalled: Vec<[u8; 2]>,
    encodes_segments: bool,
}

impl<'a> Vcf<'a> {
    /// Writes the header.
    pub fn start(
        cohort: &'a Cohort,
        has_genotypes: bool,
        sink: &'a mut dyn Sink,
    ) -> io::Result<Self> {
        let text = header::text(cohort, has_genotypes);
        sink.take(&text, &[End { at: text.len(), place: None }])?;
        let samples = cohort.genotypes.columns.samples.iter().filter(|_| has_genotypes);
        let uncalled = samples
            .flat_map(|(_, all)| (0..all.len()).map(|at| if at == 0 { *b"\t." } else { *b"|." }));
        let encodes_segments = encoded_segments(cohort.graph).next().is_some();
        Ok(Vcf {
            lines: Lines { cohort, uncalled: uncalled.collect(), encodes_segments },
            sink,
            spare: Vec::new(),
        })
    }

    pub fn write(&mut self, records: Vec<Record>) -> io::Result<()> {
        let (lines, cuts) = (&self.lines, self.lines.cuts(&records));
        let format = |task: usize, (text, ends): &mut (Vec<u8>, Vec<End>)| {
            let ([first, from], [last, to]) = (cuts[task], cuts[task + 1]);
            let mut speller = lines.cohort.speller();
            text.clear();
            ends.clear();
            for (index, record) in records.iter().enumerate().take(last + 1).skip(first) {
                let count = 2 * record.alleles.len();
                for part in
                    if index == first { from } else { 0 }..if index == last { to } else { count }
                {
                    lines.write_part(record, part, &mut speller, text)?;
                    if part + 1 == count {
                        let place =
                            (lines.cohort.contig(record.crossing), lines.cohort.span(record));
                        ends.push(End { at: text.len(), place: Some(place) });
                    }
                }
            }
            Ok(())
        };
        in_order(cuts.len() - 1, &mut self.spare, format, |(text, ends)| self.sink.take(text, ends))
    }
}

impl Lines<'_> {
    /// Where each task starts, and where the last ends: a record, and a part of it.
    fn cuts(&self, records: &[Record]) -> Vec<[usize; 2]> {
        let (mut cuts, mut size) = (vec![[0, 0]], 0);
        for (index, Record { alleles, .. }) in records.iter().enumerate() {
            let bases = alleles.iter().map(|allele| allele.bases);
            let walks = alleles.iter().map(|allele| STEP_BYTES * (allele.steps + 8));
            for (part, bytes) in bases.chain(walks).enumerate() {
                if size >= BYTES_IN_TASK {
                    cuts.push([index, part]);
                    size = 0;
                }
                size += bytes;
            }
            size += 2 * self.uncalled.len() as u64;
        }
        cuts.push([records.len(), 0]);
        cuts
    }

    fn write_part(
        &self,
        record: &Record,
        part: usize,
        speller: &mut Speller,
        text: &mut Vec<u8>,
    ) -> io::Result<()> {
        let (count, ends) = (record.alleles.len(), self.cohort.ends(record.crossing));
        match part {
            0 => self.write_place(record, text),
            1 => text.push(b'\t'),
            _ if part == count => write_counts(record, text),
            _ => text.push(b','),
        }
        let allele = record.alleles[part % count];
        if part < count {
            speller.spell_allele(ends[0], record.anchor, &allele, text)?;
        } else if allele.is_star() {
            text.push(b'.');
        } else {
            self.write_step(ends[0], text);
            speller
                .name_steps(ends[0], allele.walk, text, |step, text| self.write_step(step, text))?;
            self.write_step(ends[1].opposite(), text);
        }
        if part + 1 == 2 * count {
            self.write_last_tags(record, text);
            self.write_genotypes(record, text);
            text.push(b'\n');
        }
        Ok(())
    }

    #[inline(always)]
    fn write_step(&self, step: Side, text: &mut Vec<u8>) {
        let name_start = text.len() + 1;
        self.cohort.graph.names().write_step(step, text);
        if self.encodes_segments {
            let name = text.split_off(name_start);
            text.extend(names::value(&name));
        }
    }

    fn write_id(&self, crossing: u32, text: &mut Vec<u8>) {
        let [entry, exit] = self.cohort.ends(crossing);
        self.write_step(entry, text);
        self.write_step(exit.opposite(), text);
    }

    /// All before `REF`.
    fn write_place(&self, record: &Record, text: &mut Vec<u8>) {
        text.extend_from_slice(&self.cohort.contigs.names[self.cohort.contig(record.crossing)].0);
        text.push(b'\t');
        write_number(self.cohort.span(record).start + 1, text);
        text.push(b'\t');
        self.write_id(record.crossing, text);
        text.push(b'\t');
    }

    /// All of `INFO` after `AT`.
    fn write_last_tags(&self, record: &Record, text: &mut Vec<u8>) {
        let columns = &self.cohort.genotypes.columns;
        let mut conflicted: Vec<usize> =
            record.conflicts.iter().map(|&at| columns.sample_of(at)).collect();
        conflicted.dedup();
        for (index, sample) in conflicted.into_iter().enumerate() {
            text.extend_from_slice(if index == 0 { b";CONFLICT=" } else { b"," });
            text.extend(names::value(&columns.samples[sample].0));
        }
        text.extend_from_slice(b";NS=");
        write_number(record.called_samples(columns) as u64, text);
        if self.cohort.rules.nested {
            text.extend_from_slice(b";LV=");
            write_number(record.level.into(), text);
        }
        if record.parent != NONE {
            text.extend_from_slice(b";PS=");
            self.write_id(record.parent, text);
        }
    }

    fn write_genotypes(&self, record: &Record, text: &mut Vec<u8>) {
        if self.uncalled.is_empty() {
            return;
        }
        text.extend_from_slice(b"\tGT");
        if record.alleles.len() > 10 {
            for (&[separator, none], allele) in self.uncalled.iter().zip(record.genotypes()) {
                text.push(separator);
                if allele == NONE { text.push(none) } else { write_number(allele.into(), text) }
            }
            return;
        }
        let digit = |allele: u32| if allele == NONE { b'.' } else { b'0' + allele as u8 };
        let start = text.len();
        text.extend_from_slice(self.uncalled.as_flattened());
        let (written, _) = text[start..].as_chunks_mut::<2>();
        // A pass for each walk takes many haplotypes at a time, which a look-up for each would not.
        for (cell, &allele) in (0..).zip(&record.of_cell).filter(|&(_, &allele)| allele != NONE) {
            let change = u16::from_le_bytes([0, digit(allele) ^ digit(NONE)]);
            for (pair, &own) in written.iter_mut().zip(&record.cells) {
                *pair = (u16::from_le_bytes(*pair) ^ if own == cell { change } else { 0 })
                    .to_le_bytes();
            }
        }
        for &[haplotype, allele] in &record.others {
            written[haplotype as usize][1] = digit(allele);
        }
    }
}

/// All between `ALT` and the walks of `AT`.
fn write_counts(record: &Record, text: &mut Vec<u8>) {
    let called = record.called_haplotypes();
    let mut list = |key: &[u8], write: &dyn Fn(&Allele, &mut Vec<u8>)| {
        for (index, allele) in record.alleles[1..].iter().enumerate() {
            text.extend_from_slice(if index == 0 { key } else { b"," });
            write(allele, text);
        }
    };
    list(b"\t60\t.\tAC=", &|allele, text| write_number(allele.count.into(), text));
    list(b";AF=", &|allele, text| write_fraction(allele.count, called, text));
    text.extend_from_slice(b";AN=");
    write_number(called.into(), text);
    text.extend_from_slice(b";AT=");
}
