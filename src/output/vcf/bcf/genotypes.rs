//! Writes `GT`, by section 6.3.3 of the VCF specification. noodles allocates for each sample of each record,
//! which takes 60 µs for 232 samples, and would add a half to the time for such a cohort.
//!
//! Each sample has as many *slots* as the highest ploidy. A slot holds twice one more than the allele, or 0
//! if that is missing, plus 1 if it is phased with the slot before.

use std::io;

use crate::variants::{Calls, Record};

pub struct GenotypeEncoder {
    /// The number of `GT` in the header's dictionary.
    key: u8,
    ploidy: u16,
    /// For each place in the samples' genotypes, its slot. The count of all slots comes last.
    slots: Vec<usize>,
    widths: [Width; 3],
}

/// One of BCF's integer types.
struct Width {
    code: u8,
    bytes: usize,
    /// All slots, if every haplotype is missing and if every one has allele 0.
    all_missing: Vec<u8>,
    all_reference: Vec<u8>,
}

const INT8: u8 = 1;
const INT16: u8 = 2;
const INT32: u8 = 3;

impl GenotypeEncoder {
    pub fn new(key: usize, ploidies: &[usize]) -> Self {
        let ploidy = ploidies.iter().copied().max().unwrap_or(0);
        let slots_of = |(sample, own)| sample * ploidy..sample * ploidy + own;
        let slots = ploidies.iter().copied().enumerate().flat_map(slots_of);
        let widths = [(INT8, 1), (INT16, 2), (INT32, 4)].map(|(code, bytes)| {
            let [all_missing, all_reference] = [0, 2].map(|allele: u32| {
                let end_of_vector = (1 << (8 * bytes - 1)) + 1;
                let value = |slot, own| match slot < own {
                    true => allele + u32::from(slot > 0),
                    false => end_of_vector,
                };
                let slots =
                    ploidies.iter().flat_map(|&own| (0..ploidy).map(move |slot| (slot, own)));
                slots
                    .flat_map(|(slot, own)| value(slot, own).to_le_bytes().into_iter().take(bytes))
                    .collect()
            });
            Width { code, bytes, all_missing, all_reference }
        });
        let slots = slots.chain([ploidies.len() * ploidy]).collect();
        GenotypeEncoder { key: key as u8, ploidy: ploidy as u16, slots, widths }
    }

    /// How many bytes they take in most records.
    pub fn size(&self) -> u64 {
        self.widths[0].all_missing.len() as u64
    }

    /// The bytes from `start` on are a record with no genotypes.
    pub fn add_to_record(
        &self,
        start: usize,
        record: &Record,
        bytes: &mut Vec<u8>,
    ) -> io::Result<()> {
        // Where a record has the length of its samples' fields, and how many fields each has.
        const L_INDIV: usize = 4;
        const N_FMT: usize = 31;
        let width = match 2 * record.alleles.len() + 1 {
            ..=0x7f => &self.widths[0],
            0x80..=0x7fff => &self.widths[1],
            _ => &self.widths[2],
        };
        let shared_end = bytes.len();
        bytes.extend([1 << 4 | INT8, self.key]);
        if self.ploidy < 15 {
            bytes.push((self.ploidy as u8) << 4 | width.code);
        } else {
            bytes.extend([15 << 4 | width.code, 1 << 4 | INT16]);
            bytes.extend(self.ploidy.to_le_bytes());
        }
        self.write_slots(&record.calls, width, bytes);
        let length = u32::try_from(bytes.len() - shared_end).map_err(io::Error::other)?;
        bytes[start + L_INDIV..][..4].copy_from_slice(&length.to_le_bytes());
        bytes[start + N_FMT] = 1;
        Ok(())
    }

    fn write_slots(&self, calls: &Calls, width: &Width, bytes: &mut Vec<u8>) {
        let start = bytes.len();
        bytes.extend_from_slice(&width.all_missing);
        let (all, at) =
            (&mut bytes[start..], |place: u32| self.slots[place as usize] * width.bytes);
        for places in &calls.called {
            let called = at(places.start)..at(places.end);
            all[called.clone()].copy_from_slice(&width.all_reference[called]);
        }
        for &(place, allele) in &calls.alternatives {
            let slot = &mut all[at(place)..][..width.bytes];
            let value = 2 * (allele + 1) + u32::from(slot[0] & 1);
            slot.iter_mut().zip(value.to_le_bytes()).for_each(|(byte, new)| *byte = new);
        }
    }
}
