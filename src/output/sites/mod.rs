//! The site table, as tab-separated text, JSON Lines and BED.

mod cells;
mod column;

use std::io;
use std::ops::Range;

use rayon::prelude::*;

use self::cells::Cells;
pub use self::column::Column;
use super::cells::{Json, Spelling, Tabs, word};
use super::text::{Out, write_in_order};
use crate::graph::paths::Reference;
use crate::graph::{Names, Segment, Side};
use crate::haplotypes::{Crossing, Table};
use crate::sites::{Class, Site};
use crate::support::Groups;
use crate::variants::Contigs;

const ROWS_IN_TASK: usize = 1 << 12;

pub struct Rows<'a> {
    pub table: &'a Table,
    pub reference: &'a Reference,
    /// The reference's names, if they are shortened.
    pub contigs: Option<&'a Contigs>,
    pub names: &'a Names,
    pub columns: &'a [Column],
    /// What the filters leave of the rows, and of the reference's crossings.
    pub is_shown: Vec<bool>,
    pub is_in_region: Vec<bool>,
    /// These are there only if a column or a filter needs them.
    pub classes: Vec<Option<Class>>,
    pub children: Vec<u32>,
    pub insides: Option<Groups<Segment>>,
}

/// Writes a site's id, such as `>1>4`.
#[inline(always)]
pub fn write_id([entry, exit]: [Side; 2], names: &Names, text: &mut Vec<u8>) {
    for step in [entry, exit.opposite()] {
        names.write_step(step, text);
    }
}

fn write_lines(
    out: Out,
    count: usize,
    write: impl Fn(Range<usize>, &mut Vec<u8>) + Sync,
) -> io::Result<()> {
    write_in_order(out, count.div_ceil(ROWS_IN_TASK), |task, text| {
        write(task * ROWS_IN_TASK..count.min((task + 1) * ROWS_IN_TASK), text);
    })
}

impl Rows<'_> {
    /// How many rows are shown, and how many of those lie on the reference.
    pub fn counts(&self) -> [usize; 2] {
        let shown = self.is_shown.iter().filter(|&&is_shown| is_shown).count();
        let is_placed = |&(row, &is_shown): &(usize, &bool)| {
            is_shown && self.table.first_crossing(row as u32).is_some()
        };
        let rows = self.is_shown.par_iter().enumerate().with_min_len(ROWS_IN_TASK);
        [shown, rows.filter(is_placed).count()]
    }

    pub fn write_table(&self, out: Out) -> io::Result<()> {
        let header: Vec<&str> = self.columns.iter().map(|column| column.name()).collect();
        writeln!(out, "{}", header.join("\t"))?;
        self.write_rows::<Tabs>(out)
    }

    pub fn write_json_lines(&self, out: Out) -> io::Result<()> {
        self.write_rows::<Json>(out)
    }

    fn write_rows<S: Spelling>(&self, out: Out) -> io::Result<()> {
        write_lines(out, self.is_shown.len(), |rows, text| {
            for row in rows.filter(|&row| self.is_shown[row]) {
                S::start_line(text);
                self.cells::<S>(self.columns, row, self.table.first_crossing(row as u32), text);
                S::end_line(text);
            }
        })
    }

    /// Six standard columns, and then those that were asked for.
    pub fn write_bed(&self, out: Out) -> io::Result<()> {
        let subpaths = 0..self.reference.subpaths.len() as u32;
        let mut names: Vec<&[u8]> =
            subpaths.clone().map(|subpath| self.ref_path(subpath)).collect();
        names.sort_unstable();
        let rank = |name: &[u8]| names.partition_point(|&other| other < name);
        let ranks: Vec<usize> = subpaths.map(|subpath| rank(self.ref_path(subpath))).collect();
        let crossings = self.table.crossings.par_iter().zip(&self.is_in_region);
        let placed = crossings.filter_map(|(at, &is_in_region)| {
            (is_in_region && self.is_shown[at.row as usize] && at.end.known().is_some())
                .then_some(at)
        });
        let mut placed: Vec<&Crossing> = placed.collect();
        placed.par_sort_by_key(|at| (ranks[at.subpath as usize], at.start, at.end, at.row));
        write_lines(out, placed.len(), |lines, text| {
            for &crossing in &placed[lines] {
                let row = crossing.row as usize;
                let is_forward = crossing.entry == self.table.sites[row].ends[0];
                self.cells::<Tabs>(Column::BED_FIRST, row, Some(crossing), text);
                text.extend_from_slice(if is_forward { b"0\t+\t" } else { b"0\t-\t" });
                self.cells::<Tabs>(self.columns, row, Some(crossing), text);
                text.pop();
                text.push(b'\n');
            }
        })
    }

    #[inline(always)]
    fn cells<S: Spelling>(
        &self,
        columns: &[Column],
        row: usize,
        place: Option<&Crossing>,
        line: &mut Vec<u8>,
    ) {
        let Table { sites, alleles, .. } = self.table;
        let site = &sites[row];
        let id = |row| sites.get(row).map(|site| self.id(site));
        let mut cells = Cells::<S>::new(columns, line);
        while !cells.is_done() {
            cells.text(Column::Id, || id(row));
            cells.text(Column::Parent, || id(site.parent as usize));
            cells.number(Column::Depth, || Some(site.depth.into()));
            cells.number(Column::Chain, || Some(site.chain.into()));
            cells.text(Column::Type, || Some(word(site.kind.name().as_bytes())));
            cells.number(Column::Segments, || Some(site.segments.into()));
            cells.number(Column::Bases, || site.bases.known());
            cells.signed(Column::MinLength, || site.walks.known().map(|[least, _]| least));
            cells.signed(Column::MaxLength, || site.walks.known().map(|[_, most]| most));
            cells.text(Column::RefPath, || Some(word(self.ref_path(place?.subpath))));
            cells.number(Column::RefStart, || place?.start.known());
            cells.number(Column::RefEnd, || place?.end.known());
            cells.number(Column::Alleles, || alleles.get(row).map(|&count| count.into()));
            cells.text(Column::Class, || Some(word(self.classes[row]?.name().as_bytes())));
            cells.number(Column::Children, || Some(self.children[row].into()));
            cells.text(Column::Inside, || self.inside(row));
        }
    }

    fn ref_path(&self, subpath: u32) -> &[u8] {
        match self.contigs {
            Some(contigs) => &contigs.names[contigs.of_subpath[subpath as usize] as usize].0,
            None => &self.reference.subpaths[subpath as usize].name,
        }
    }

    fn id(&self, site: &Site) -> impl FnOnce(&mut Vec<u8>) {
        #[inline(always)]
        move |line| write_id(site.ends, self.names, line)
    }

    fn inside(&self, row: usize) -> Option<impl FnOnce(&mut Vec<u8>)> {
        let (&first, others) = self.insides.as_ref()?.get(row).split_first()?;
        Some(move |line: &mut Vec<u8>| {
            self.names.write(first, line);
            for &segment in others {
                line.push(b',');
                self.names.write(segment, line);
            }
        })
    }
}
