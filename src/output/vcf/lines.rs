//! The text of records.
//!
//! A record of `n` alleles is written in `2n` *parts*: one for each allele's bases, and one for each
//! allele's walk. So the text of a huge one is never whole in memory.

use std::ops::Range;

use super::fraction::write_fraction;
use super::{Header, encoded_segments, names};
use crate::graph::{Side, write_number};
use crate::variants::{Allele, Calls, Nesting, Record};

/// About what a step takes in `AT`.
const STEP_BYTES: usize = 8;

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
    header: &'a Header<'a>,
    /// All genotypes, if every haplotype is missing and if every one has allele 0. Each takes a separator
    /// and a digit. They are empty if genotypes are not written.
    all_missing: Vec<u8>,
    all_reference: Vec<u8>,
    encodes_segments: bool,
}

impl<'a> Lines<'a> {
    pub fn new(header: &'a Header) -> Self {
        let [all_missing, all_reference] = [b'.', b'0'].map(|digit| {
            let samples = header.columns.samples.iter().filter(|_| header.has_genotypes);
            let places = samples.flat_map(|(_, all)| 0..all.len());
            places.flat_map(|place| [if place == 0 { b'\t' } else { b'|' }, digit]).collect()
        });
        let encodes_segments = encoded_segments(header.graph).next().is_some();
        Lines { header, all_missing, all_reference, encodes_segments }
    }

    /// About how many bytes each part of a record has.
    pub fn sizes(&self, Record { alleles, .. }: &Record) -> impl Iterator<Item = u64> {
        let share = self.all_missing.len() >> alleles.len().ilog2();
        let steps = alleles.iter().map(|allele| allele.steps().map_or(0, <[Side]>::len));
        let walks = steps.map(move |steps| (STEP_BYTES * (steps + 6) + share) as u64);
        alleles.iter().map(Allele::length).chain(walks)
    }

    /// Starts the text anew with the parts between two cuts.
    pub fn write(&self, records: &[Record], cuts: [Cut; 2], Text { bytes, ends }: &mut Text) {
        let [[first, from], [last, to]] = cuts;
        bytes.clear();
        ends.clear();
        for (index, record) in records.iter().enumerate().take(last + 1).skip(first) {
            let count = 2 * record.alleles.len();
            let end = if index == last { to } else { count };
            for part in if index == first { from } else { 0 }..end {
                self.write_part(record, part, bytes);
            }
            if end == count {
                let place = Some((record.contig as usize, record.span()));
                ends.push(End { at: bytes.len(), place });
            }
        }
    }

    fn write_part(&self, record: &Record, part: usize, text: &mut Vec<u8>) {
        let count = record.alleles.len();
        match part {
            0 => self.write_place(record, text),
            1 => text.push(b'\t'),
            _ if part == count => write_counts(record, text),
            _ => text.push(b','),
        }
        match part.checked_sub(count).map(|allele| record.alleles[allele].steps()) {
            None => record.alleles[part].spell(text),
            Some(Some(steps)) => steps.iter().for_each(|&step| self.write_step(step, text)),
            Some(None) => text.push(b'.'),
        }
        if part + 1 == 2 * count {
            self.write_last_tags(record, text);
            self.write_genotypes(record, text);
            text.push(b'\n');
        }
    }

    #[inline(always)]
    fn write_step(&self, step: Side, text: &mut Vec<u8>) {
        let name_start = text.len() + 1;
        self.header.graph.names().write_step(step, text);
        if self.encodes_segments {
            let name = text.split_off(name_start);
            text.extend(names::value(&name));
        }
    }

    fn write_id(&self, [entry, exit]: [Side; 2], text: &mut Vec<u8>) {
        self.write_step(entry, text);
        self.write_step(exit.opposite(), text);
    }

    /// All before `REF`.
    fn write_place(&self, record: &Record, text: &mut Vec<u8>) {
        text.extend_from_slice(&self.header.contigs[record.contig as usize].0);
        text.push(b'\t');
        write_number(record.start + 1, text);
        text.push(b'\t');
        self.write_id(record.ends, text);
        text.push(b'\t');
    }

    /// All of `INFO` after `AT`.
    fn write_last_tags(&self, Record { calls, nesting, .. }: &Record, text: &mut Vec<u8>) {
        let columns = self.header.columns;
        for (index, sample) in calls.samples_in_conflict(columns).into_iter().enumerate() {
            text.extend_from_slice(if index == 0 { b";CONFLICT=" } else { b"," });
            text.extend(names::value(&columns.samples[sample].0));
        }
        write_tag(b";NS=", calls.sample_count(columns) as u64, text);
        let Some(Nesting { level, parent, contig_changes, outermost }) = *nesting else { return };
        write_tag(b";LV=", level.into(), text);
        if let Some(parent) = parent {
            text.extend_from_slice(b";PS=");
            self.write_id(parent, text);
        }
        if self.header.rules.off_reference {
            let (contig, [start, end]) = outermost;
            write_tag(b";CH=", contig_changes.into(), text);
            text.extend_from_slice(b";RC=");
            text.extend(names::value(&self.header.contigs[contig as usize].0));
            write_tag(b";RS=", start + 1, text);
            write_tag(b";RD=", end + 1, text);
        }
    }

    fn write_genotypes(&self, Record { alleles, calls, .. }: &Record, text: &mut Vec<u8>) {
        if !self.header.has_genotypes {
            return;
        }
        text.extend_from_slice(b"\tGT");
        if alleles.len() <= 10 {
            return self.write_digits(calls, text);
        }
        let (pairs, _) = self.all_missing.as_chunks();
        for (&[separator, missing], allele) in pairs.iter().zip(calls.by_haplotype(pairs.len())) {
            text.push(separator);
            match allele {
                Some(allele) => write_number(allele.into(), text),
                None => text.push(missing),
            }
        }
    }

    /// Where each allele is one digit, only those that are not 0 are written one by one.
    fn write_digits(&self, calls: &Calls, text: &mut Vec<u8>) {
        let (start, mut done) = (text.len(), 0);
        for range in &calls.called {
            let [from, to] = [range.start, range.end].map(|haplotype| 2 * haplotype as usize);
            text.extend_from_slice(&self.all_missing[done..from]);
            text.extend_from_slice(&self.all_reference[from..to]);
            done = to;
        }
        text.extend_from_slice(&self.all_missing[done..]);
        let (pairs, _) = text[start..].as_chunks_mut::<2>();
        for &(haplotype, allele) in &calls.alternatives {
            pairs[haplotype as usize][1] = b'0' + allele as u8;
        }
    }
}

#[inline(always)]
fn write_tag(key: &[u8], value: u64, text: &mut Vec<u8>) {
    text.extend_from_slice(key);
    write_number(value, text);
}

/// All between `ALT` and the walks of `AT`.
fn write_counts(Record { alleles, calls, .. }: &Record, text: &mut Vec<u8>) {
    let (counts, called) = (calls.allele_counts(alleles.len()), calls.haplotype_count());
    for (index, &count) in counts.iter().enumerate() {
        write_tag(if index == 0 { b"\t60\t.\tAC=" } else { b"," }, count.into(), text);
    }
    for (index, &count) in counts.iter().enumerate() {
        text.extend_from_slice(if index == 0 { b";AF=" } else { b"," });
        write_fraction(count, called, text);
    }
    write_tag(b";AN=", called.into(), text);
    text.extend_from_slice(b";AT=");
}
