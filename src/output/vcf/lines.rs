//! The text of records.
//!
//! A record of `n` alleles is written in `2n` *parts*: one for each allele's bases, and one for each
//! allele's walk.

use std::io;
use std::ops::Range;

use wide::u8x16;

use super::fraction::write_fraction;
use super::{encoded_segments, names};
use crate::graph::{Side, write_number};
use crate::support::NONE;
use crate::variants::{Allele, Cohort, Record, Speller};

/// About what a step takes in `AT`.
const STEP_BYTES: u64 = 8;

/// A record, and a part of it.
pub type Cut = [usize; 2];

#[derive(Default)]
pub struct Text {
    pub bytes: Vec<u8>,
    pub ends: Vec<End>,
}

/// Where in some text the header or a record ends.
#[derive(Clone)]
pub struct End {
    pub(super) at: usize,
    /// A record's contig, and the span of its `REF`.
    pub(super) place: Option<(usize, Range<u64>)>,
}

/// What the threads share.
pub struct Lines<'a> {
    cohort: &'a Cohort<'a>,
    /// What stands before each haplotype's allele. Empty if genotypes are not written.
    separators: Vec<u8>,
    encodes_segments: bool,
}

impl<'a> Lines<'a> {
    pub fn new(cohort: &'a Cohort, has_genotypes: bool) -> Self {
        let samples = cohort.genotypes.columns.samples.iter().filter(|_| has_genotypes);
        let separators = samples
            .flat_map(|(_, all)| (0..all.len()).map(|at| if at == 0 { b'\t' } else { b'|' }));
        let encodes_segments = encoded_segments(cohort.graph).next().is_some();
        Lines { cohort, separators: separators.collect(), encodes_segments }
    }

    /// About how many bytes each part of a record has.
    pub fn sizes(&self, Record { alleles, .. }: &Record) -> impl Iterator<Item = u64> {
        let share = (2 * self.separators.len() as u64) >> alleles.len().ilog2();
        let walks = alleles.iter().map(move |allele| STEP_BYTES * (allele.steps + 8) + share);
        alleles.iter().map(|allele| allele.bases).chain(walks)
    }

    /// Starts the text anew with the parts between two cuts.
    pub fn write(&self, records: &[Record], cuts: [Cut; 2], text: &mut Text) -> io::Result<()> {
        let ([[first, from], [last, to]], Text { bytes, ends }) = (cuts, text);
        let mut speller = self.cohort.speller();
        bytes.clear();
        ends.clear();
        for (index, record) in records.iter().enumerate().take(last + 1).skip(first) {
            let count = 2 * record.alleles.len();
            let end = if index == last { to } else { count };
            for part in if index == first { from } else { 0 }..end {
                self.write_part(record, part, &mut speller, bytes)?;
            }
            if end == count {
                let place = (self.cohort.contig(record.crossing), self.cohort.span(record));
                ends.push(End { at: bytes.len(), place: Some(place) });
            }
        }
        Ok(())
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
        let allele = record.alleles[if part < count { part } else { part - count }];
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
        if self.separators.is_empty() {
            return;
        }
        text.extend_from_slice(b"\tGT");
        if record.alleles.len() > 10 {
            for (&separator, allele) in self.separators.iter().zip(record.genotypes()) {
                text.push(separator);
                if allele == NONE { text.push(b'.') } else { write_number(allele.into(), text) }
            }
            return;
        }
        let start = text.len();
        write_digits(&self.separators, &record.cells, record.of_cell.map(digit), text);
        for &[haplotype, allele] in &record.others {
            text[start + 2 * haplotype as usize + 1] = digit(allele);
        }
    }
}

fn digit(allele: u32) -> u8 {
    if allele == NONE { b'.' } else { b'0' + allele as u8 }
}

/// Each separator, and the digit of its cell. A comparison for each kind of cell takes 16 at a time, which
/// a look-up for each would not.
fn write_digits(separators: &[u8], cells: &[u8], digits: [u8; 16], text: &mut Vec<u8>) {
    let (sixteens, rest) = cells.as_chunks::<16>();
    let sixteens = sixteens.iter().zip(separators.as_chunks().0);
    let changes = digits.map(|own| own ^ digit(NONE));
    let kinds = changes.iter().rposition(|&change| change != 0).unwrap_or(0).max(2);
    let [first, second] = [1, 2].map(|cell| [cell, changes[usize::from(cell)]].map(u8x16::splat));
    let others = (3..=kinds).map(|cell| [cell as u8, changes[cell]].map(u8x16::splat));
    text.reserve(2 * cells.len());
    for (&cells, &separators) in sixteens {
        let [cells, separators] = [cells, separators].map(u8x16::from_array);
        let change = |digits, [cell, change]: [u8x16; 2]| digits ^ (cells.simd_eq(cell) & change);
        let digits =
            others.clone().fold(change(change(u8x16::splat(digit(NONE)), first), second), change);
        let pairs = [separators.interleave_low(digits), separators.interleave_high(digits)];
        text.extend_from_slice(bytemuck::bytes_of(&pairs));
    }
    for (&cell, &separator) in rest.iter().zip(&separators[cells.len() - rest.len()..]) {
        text.extend_from_slice(&[separator, digits[usize::from(cell)]]);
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
