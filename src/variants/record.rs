//! One line of a VCF, before it has a format. The writers and the library take nothing else.

use std::ops::Range;

use super::Calls;
use super::align::EditKind;
use crate::graph::{Sequences, Side};
use crate::haplotypes;

pub struct Record {
    /// An index into the [`Contigs`](super::Contigs).
    pub contig: u32,
    /// Where `REF` starts, counted from 0.
    pub start: u64,
    /// The site's row, and its entry and exit as this record crosses it.
    pub row: u32,
    pub ends: [Side; 2],
    /// `REF`, and then each `ALT`.
    pub alleles: Vec<RecordAllele>,
    pub calls: Calls,
    /// Where nested records are written.
    pub nesting: Option<Nesting>,
    /// Where sites are decomposed.
    pub edit: Option<EditTags>,
}

pub enum RecordAllele {
    /// The bases of a walk through the site, after the `anchor` if the alleles need one. They are spelled
    /// only as they are written, since those of one record may be gigabytes.
    Walk { anchor: Option<u8>, walk: haplotypes::Allele },
    /// That of haplotypes which lack the site.
    Star,
    /// One side of an edit.
    Bases(Vec<u8>),
    /// The symbolic allele `<INV>`.
    Inversion,
}

const INVERSION: &[u8] = b"<INV>";
/// An edit that changes the length by so many bases is a structural variant.
const STRUCTURAL_BASES: u64 = 50;

/// What the record of an edit has beside its alleles.
#[derive(Clone, Copy)]
pub struct EditTags {
    /// `TYPE`.
    pub kind: EditKind,
    /// What follows the site's in its `ID`.
    pub number: u64,
    /// The last base of the reference that it stands for, counted from 1. It is an inversion's `END`.
    pub end: u64,
}

/// A record's place among those around it.
#[derive(Clone, Copy)]
pub struct Nesting {
    /// `LV`: how many lie around it on its own contig.
    pub level: u32,
    /// `PS`: the ends of the nearest.
    pub parent: Option<[Side; 2]>,
    /// `CH`: how often the contig changes on the way out.
    pub contig_changes: u32,
    /// `RC`, `RS` and `RD`: the outermost's contig, and the span of its `REF`.
    pub outermost: (u32, [u64; 2]),
}

impl Record {
    /// Where `REF` lies, and the bases that an inversion turns round, counted as BED does.
    pub fn span(&self) -> Range<u64> {
        self.start..self.edit.map_or_else(|| self.start + self.alleles[0].length(), |edit| edit.end)
    }

    /// `SVTYPE` and `SVLEN`, if it is an inversion or an edit that changes the length by much.
    pub fn structural_variant(&self) -> Option<(&'static str, i64)> {
        let EditTags { kind, end, .. } = self.edit?;
        if kind == EditKind::Inversion {
            return Some(("INV", (end - self.start - 1) as i64));
        }
        let change = self.alleles[1].length() as i64 - self.alleles[0].length() as i64;
        let name = if change > 0 { "INS" } else { "DEL" };
        (change.unsigned_abs() >= STRUCTURAL_BASES).then_some((name, change))
    }
}

impl RecordAllele {
    /// As it is printed.
    pub fn length(&self) -> u64 {
        match self {
            RecordAllele::Walk { anchor, walk } => walk.length.0 + u64::from(anchor.is_some()),
            RecordAllele::Star => 1,
            RecordAllele::Bases(bases) => bases.len() as u64,
            RecordAllele::Inversion => INVERSION.len() as u64,
        }
    }

    /// Appends it as VCF has it.
    #[inline]
    pub fn spell(&self, sequences: &Sequences, out: &mut Vec<u8>) {
        match self {
            RecordAllele::Walk { anchor, walk } => {
                out.extend(anchor);
                sequences.spell_walk(walk.inner_steps(), out);
            }
            RecordAllele::Star => out.push(b'*'),
            RecordAllele::Bases(bases) => out.extend_from_slice(bases),
            RecordAllele::Inversion => out.extend_from_slice(INVERSION),
        }
    }

    /// For `AT`: its walk, with the site's ends.
    pub fn steps(&self) -> Option<&[Side]> {
        match self {
            RecordAllele::Walk { walk, .. } => Some(&walk.steps),
            RecordAllele::Star | RecordAllele::Bases(_) | RecordAllele::Inversion => None,
        }
    }
}
