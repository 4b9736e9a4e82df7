//! The site table, as tab-separated text, JSON Lines and BED.

use std::io;

use rayon::prelude::*;

use super::escape;
use super::text::{Out, write_in_order};
use crate::alleles::{Crossing, Table};
use crate::graph::{Names, Side, write_number};
use crate::paths::Reference;
use crate::sites::Site;

const ROWS_IN_TASK: usize = 1 << 12;
const HEADER: &str = "id\tparent\tdepth\tchain\ttype\tsegments\tbases\tmin_length\tmax_length\t\
                      ref_path\tref_start\tref_end\talleles";

pub struct Rows<'a> {
    pub table: &'a Table,
    /// The rows that the filters leave.
    pub is_shown: &'a (dyn Fn(&Site) -> bool + Sync),
    pub reference: &'a Reference,
    pub names: &'a Names,
}

/// Writes a site's id, such as `>1>4`.
#[inline(always)]
pub fn write_id([entry, exit]: [Side; 2], names: &Names, text: &mut Vec<u8>) {
    for step in [entry, exit.opposite()] {
        names.write_step(step, text);
    }
}

/// How a format spells the cells of a row.
trait Cells {
    fn text(&mut self, column: &str, write: Option<impl FnOnce(&mut Vec<u8>)>);
    fn number(&mut self, column: &str, value: Option<u64>);
}

/// Each cell is followed by a tab.
struct Tabs<'a>(&'a mut Vec<u8>);

impl Cells for Tabs<'_> {
    #[inline(always)]
    fn text(&mut self, _: &str, write: Option<impl FnOnce(&mut Vec<u8>)>) {
        match write {
            Some(write) => write(self.0),
            None => self.0.push(b'.'),
        }
        self.0.push(b'\t');
    }

    #[inline(always)]
    fn number(&mut self, column: &str, value: Option<u64>) {
        self.text(column, value.map(|value| move |text: &mut _| write_number(value, text)));
    }
}

/// Each member is followed by a comma.
struct Json<'a>(&'a mut Vec<u8>);

impl Json<'_> {
    #[inline(always)]
    fn member(&mut self, column: &str, write: Option<impl FnOnce(&mut Vec<u8>)>) {
        [&b"\""[..], column.as_bytes(), b"\":"]
            .iter()
            .for_each(|part| self.0.extend_from_slice(part));
        match write {
            Some(write) => write(self.0),
            None => self.0.extend_from_slice(b"null"),
        }
        self.0.push(b',');
    }
}

impl Cells for Json<'_> {
    fn text(&mut self, column: &str, write: Option<impl FnOnce(&mut Vec<u8>)>) {
        self.member(column, write.map(|write| move |text: &mut _| escape::json(text, write)));
    }

    fn number(&mut self, column: &str, value: Option<u64>) {
        self.member(column, value.map(|value| move |text: &mut _| write_number(value, text)));
    }
}

fn word(word: &[u8]) -> impl FnOnce(&mut Vec<u8>) {
    move |text| text.extend_from_slice(word)
}

/// `write` leaves a separator after its last cell, which `end` replaces.
fn write_lines<T: Sync>(
    out: Out,
    items: &[T],
    end: &[u8],
    write: impl Fn(&T, &mut Vec<u8>) + Sync,
) -> io::Result<()> {
    write_in_order(out, items.len().div_ceil(ROWS_IN_TASK), |task, text| {
        for item in items[task * ROWS_IN_TASK..].iter().take(ROWS_IN_TASK) {
            write(item, text);
            text.pop();
            text.extend_from_slice(end);
        }
    })
}

impl Rows<'_> {
    pub fn shown(&self) -> Vec<u32> {
        (0..self.table.sites.len() as u32).filter(|&row| self.shows(row)).collect()
    }

    fn shows(&self, row: u32) -> bool {
        (self.is_shown)(&self.table.sites[row as usize])
    }

    pub fn write_table(&self, out: Out) -> io::Result<()> {
        writeln!(out, "{HEADER}")?;
        write_lines(out, &self.shown(), b"\n", |&row, text| self.row(row, &mut Tabs(text)))
    }

    pub fn write_json_lines(&self, out: Out) -> io::Result<()> {
        write_lines(out, &self.shown(), b"}\n", |&row, text| {
            text.push(b'{');
            self.row(row, &mut Json(text));
        })
    }

    /// Six standard columns, and then the rest of the table's.
    pub fn write_bed(&self, out: Out) -> io::Result<()> {
        let mut names: Vec<&[u8]> =
            self.reference.pieces.iter().map(|piece| &piece.name[..]).collect();
        names.sort_unstable();
        let rank = |name: &[u8]| names.partition_point(|&other| other < name);
        let ranks: Vec<usize> =
            self.reference.pieces.iter().map(|piece| rank(&piece.name)).collect();
        let mut placed: Vec<&Crossing> = self
            .table
            .crossings
            .iter()
            .filter(|at| at.end.known().is_some() && self.shows(at.row))
            .collect();
        placed.par_sort_by_key(|at| (ranks[at.piece as usize], at.start, at.end, at.row));
        write_lines(out, &placed, b"\n", |crossing, text| {
            let (row, cells) = (crossing.row, &mut Tabs(text));
            let is_forward = crossing.entry == self.table.sites[row as usize].ends[0];
            self.place(Some(crossing), cells);
            cells.text("id", self.id(row));
            cells.number("score", Some(0));
            cells.text("strand", Some(word(if is_forward { b"+" } else { b"-" })));
            self.shape(row, cells);
            self.alleles(row, cells);
        })
    }

    #[inline(always)]
    fn row(&self, row: u32, cells: &mut impl Cells) {
        cells.text("id", self.id(row));
        self.shape(row, cells);
        self.place(self.table.first_crossing(row), cells);
        self.alleles(row, cells);
    }

    fn id(&self, row: u32) -> Option<impl FnOnce(&mut Vec<u8>)> {
        let site = self.table.sites.get(row as usize)?;
        Some(|text: &mut _| write_id(site.ends, self.names, text))
    }

    #[inline(always)]
    fn shape(&self, row: u32, cells: &mut impl Cells) {
        let site = &self.table.sites[row as usize];
        cells.text("parent", self.id(site.parent));
        cells.number("depth", Some(site.depth.into()));
        cells.number("chain", Some(site.chain.into()));
        cells.text("type", Some(word(site.kind.name().as_bytes())));
        cells.number("segments", Some(site.segments.into()));
        cells.number("bases", site.bases.known());
        cells.number("min_length", site.walks[0].known());
        cells.number("max_length", site.walks[1].known());
    }

    #[inline(always)]
    fn place(&self, crossing: Option<&Crossing>, cells: &mut impl Cells) {
        cells.text(
            "ref_path",
            crossing.map(|at| word(&self.reference.pieces[at.piece as usize].name)),
        );
        cells.number("ref_start", crossing.and_then(|at| at.start.known()));
        cells.number("ref_end", crossing.and_then(|at| at.end.known()));
    }

    #[inline(always)]
    fn alleles(&self, row: u32, cells: &mut impl Cells) {
        cells.number("alleles", self.table.alleles.get(row as usize).map(|&count| count.into()));
    }
}
