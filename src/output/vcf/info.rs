//! A record's `ID`, `QUAL` and `INFO`, for VCF and BCF alike.

use super::tags::*;
use super::{Header, names};
use crate::graph::Side;
use crate::variants::align::EditKind;
use crate::variants::{EditTags, Nesting, Record, RecordAllele};

/// vg gives every record this `QUAL`.
pub const QUALITY: u8 = 60;

/// How a format takes the value of a tag.
pub trait Values {
    fn integer(&mut self, tag: &Tag, value: i64);
    fn integers(&mut self, tag: &Tag, values: &[u32]);
    /// Each count's share of `all`.
    fn fractions(&mut self, tag: &Tag, counts: &[u32], all: u32);
    fn text(&mut self, tag: &Tag, write: impl FnOnce(&mut Vec<u8>));
}

/// `AT` may be gigabytes, so a format asks for it walk by walk, between the tags before and after it.
pub struct Info<'a> {
    header: &'a Header<'a>,
    encodes_segments: bool,
}

impl<'a> Info<'a> {
    pub fn new(header: &'a Header) -> Self {
        Info { header, encodes_segments: names::encoded_segments(header.graph).next().is_some() }
    }

    pub fn write_id(&self, record: &Record, text: &mut Vec<u8>) {
        self.write_ends(record.ends, text);
        if let Some(edit) = record.edit {
            text.push(b'_');
            itoap::write_to_vec(text, edit.number);
        }
    }

    pub fn before_walks(&self, Record { alleles, calls, .. }: &Record, values: &mut impl Values) {
        let (counts, called) = (calls.allele_counts(alleles.len()), calls.called_count());
        values.integers(&AC, &counts);
        values.fractions(&AF, &counts, called);
        values.integer(&AN, called.into());
    }

    /// One value of `AT`.
    pub fn write_walk(&self, allele: &RecordAllele, text: &mut Vec<u8>) {
        match allele.steps() {
            Some(steps) => self.write_steps(steps, text),
            None => text.push(b'.'),
        }
    }

    pub fn after_walks(&self, record: &Record, values: &mut impl Values) {
        let Record { calls, nesting, edit, .. } = record;
        if !calls.conflicts.is_empty() {
            let samples = calls.samples_in_conflict(self.header.columns).into_iter();
            let names = samples.map(|sample| names::value(&self.header.columns.samples[sample].0));
            values.text(&CONFLICT, |text| text.extend(Vec::from_iter(names).join(&b',')));
        }
        values.integer(&NS, calls.sample_count(self.header.columns) as i64);
        if let Some(nesting) = nesting {
            self.nesting(nesting, values);
        }
        if let Some(edit) = edit {
            edit_tags(record, edit, values);
        }
    }

    fn nesting(&self, nesting: &Nesting, values: &mut impl Values) {
        values.integer(&LV, nesting.level.into());
        if let Some(parent) = nesting.parent {
            values.text(&PS, |text| self.write_ends(parent, text));
        }
        if self.header.rules.off_reference {
            let (contig, [start, end]) = nesting.outermost;
            values.integer(&CH, nesting.contig_changes.into());
            values.text(&RC, |text| {
                text.extend(names::value(&self.header.contigs[contig as usize].0))
            });
            values.integer(&RS, (start + 1) as i64);
            values.integer(&RD, (end + 1) as i64);
        }
    }

    fn write_ends(&self, [entry, exit]: [Side; 2], text: &mut Vec<u8>) {
        self.write_steps(&[entry, exit.opposite()], text);
    }

    #[inline(always)]
    fn write_steps(&self, steps: &[Side], text: &mut Vec<u8>) {
        if !self.encodes_segments {
            return self.header.graph.names().write_walk(steps, text);
        }
        for &step in steps {
            let name_start = text.len() + 1;
            self.header.graph.names().write_step(step, text);
            let name = text.split_off(name_start);
            text.extend(names::value(&name));
        }
    }
}

fn edit_tags(record: &Record, edit: &EditTags, values: &mut impl Values) {
    values.text(&TYPE, |text| text.extend_from_slice(edit.kind.name().as_bytes()));
    if let Some((name, length)) = record.structural_variant() {
        values.text(&SVTYPE, |text| text.extend_from_slice(name.as_bytes()));
        values.integer(&SVLEN, length);
    }
    if edit.kind == EditKind::Inversion {
        values.integer(&END, edit.end as i64);
    }
}

/// The alleles that `AT` lists: all of a record's, if its `REF` is a walk.
pub fn walks(record: &Record) -> &[RecordAllele] {
    if record.alleles[0].steps().is_some() { &record.alleles } else { &[] }
}

/// About how many bytes an allele takes in `AT`.
pub fn walk_size(allele: &RecordAllele) -> u64 {
    const STEP_BYTES: u64 = 8;
    STEP_BYTES * allele.steps().map_or(0, <[Side]>::len) as u64
}
