//! Records as lines of text.
//!
//! Each allele's bases are a part, and so is each walk of `AT`. So the text of a huge record is never whole
//! in memory.

use std::io;

use super::encoder::Encoder;
use super::fraction::write_fraction;
use super::header::Header;
use super::info::{self, Info, QUALITY, Values};
use super::tags::{AT, Tag};
use crate::variants::{Calls, Record};

/// About what a line takes beside its alleles and genotypes.
const LINE_BYTES: usize = 96;

pub struct VcfLines<'a> {
    header: &'a Header<'a>,
    info: Info<'a>,
    /// All genotypes, if every haplotype is missing and if every one has allele 0. Each takes a separator
    /// and a digit. They are empty if genotypes are not written.
    all_missing: Vec<u8>,
    all_reference: Vec<u8>,
}

impl Encoder for VcfLines<'_> {
    fn header(&self) -> io::Result<Vec<u8>> {
        Ok(self.header.text())
    }

    fn part_count(&self, record: &Record) -> usize {
        record.alleles.len() + info::walks(record).len()
    }

    fn part_size(&self, record: &Record, part: usize) -> u64 {
        let own = match record.alleles.get(part) {
            Some(allele) => allele.length(),
            None => info::walk_size(&record.alleles[part - record.alleles.len()]),
        };
        // It counts with the first part, so that a cut mostly falls between two records.
        own + if part == 0 { (LINE_BYTES + self.all_missing.len()) as u64 } else { 0 }
    }

    fn write_part(&self, record: &Record, part: usize, text: &mut Vec<u8>) -> io::Result<()> {
        match part.checked_sub(record.alleles.len()) {
            None => self.write_allele(record, part, text),
            Some(allele) => self.write_walk(record, allele, text),
        }
        if part + 1 == self.part_count(record) {
            self.info.after_walks(record, &mut TagText { text, separator: b';' });
            self.write_genotypes(record, text);
            text.push(b'\n');
        }
        Ok(())
    }
}

impl<'a> VcfLines<'a> {
    pub fn new(header: &'a Header) -> Self {
        let [all_missing, all_reference] = [b'.', b'0'].map(|digit| {
            let samples = header.columns.samples.iter().filter(|_| header.has_genotypes);
            let places = samples.flat_map(|(_, all)| 0..all.len());
            places.flat_map(|place| [if place == 0 { b'\t' } else { b'|' }, digit]).collect()
        });
        VcfLines { header, info: Info::new(header), all_missing, all_reference }
    }

    /// The first comes with all before it, and the last with all up to `AT`.
    fn write_allele(&self, record: &Record, allele: usize, text: &mut Vec<u8>) {
        if allele == 0 {
            text.extend_from_slice(&self.header.contigs[record.contig as usize].0);
            text.push(b'\t');
            itoap::write_to_vec(text, record.start + 1);
            text.push(b'\t');
            self.info.write_id(record, text);
        }
        text.push(if allele < 2 { b'\t' } else { b',' });
        record.alleles[allele].spell(self.header.sequences, text);
        if allele + 1 == record.alleles.len() {
            text.push(b'\t');
            itoap::write_to_vec(text, QUALITY);
            text.extend_from_slice(b"\t.");
            self.info.before_walks(record, &mut TagText { text, separator: b'\t' });
        }
    }

    fn write_walk(&self, record: &Record, allele: usize, text: &mut Vec<u8>) {
        match allele {
            0 => TagText { text, separator: b';' }.start(&AT),
            _ => text.push(b','),
        }
        self.info.write_walk(&record.alleles[allele], text);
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
                Some(allele) => itoap::write_to_vec(text, allele),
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

/// Writes tags as `key=value,value`.
struct TagText<'a> {
    text: &'a mut Vec<u8>,
    /// What stands before the next one.
    separator: u8,
}

impl TagText<'_> {
    #[inline(always)]
    fn start(&mut self, tag: &Tag) {
        self.text.push(std::mem::replace(&mut self.separator, b';'));
        self.text.extend_from_slice(tag.key.as_bytes());
        self.text.push(b'=');
    }

    #[inline(always)]
    fn list(&mut self, tag: &Tag, values: &[u32], write: impl Fn(u32, &mut Vec<u8>)) {
        self.start(tag);
        for &value in values {
            write(value, self.text);
            self.text.push(b',');
        }
        self.text.pop();
    }
}

impl Values for TagText<'_> {
    #[inline(always)]
    fn integer(&mut self, tag: &Tag, value: i64) {
        self.start(tag);
        itoap::write_to_vec(self.text, value);
    }

    #[inline(always)]
    fn integers(&mut self, tag: &Tag, values: &[u32]) {
        self.list(tag, values, |value, text| itoap::write_to_vec(text, value));
    }

    #[inline(always)]
    fn fractions(&mut self, tag: &Tag, counts: &[u32], all: u32) {
        self.list(tag, counts, |count, text| write_fraction(count, all, text));
    }

    #[inline(always)]
    fn text(&mut self, tag: &Tag, write: impl FnOnce(&mut Vec<u8>)) {
        self.start(tag);
        write(self.text);
    }
}
