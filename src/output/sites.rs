//! The site table, as tab-separated text, JSON Lines and BED.

use std::io;

use itertools::Itertools;
use rayon::prelude::*;
use strum::{IntoStaticStr, VariantArray};

use self::Column::*;
use super::cells::{JSON, RowWriter, TABS, word};
use super::text::{Out, write_in_order};
use crate::graph::paths::Reference;
use crate::graph::{Names, Segment, Side};
use crate::haplotypes::{Crossing, SiteTable};
use crate::sites::{self, Site};
use crate::support::Groups;
use crate::variants::Contigs;

const ROWS_IN_TASK: usize = 1 << 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum Column {
    Id,
    Parent,
    Depth,
    Chain,
    Type,
    Segments,
    Bases,
    MinLength,
    MaxLength,
    RefPath,
    RefStart,
    RefEnd,
    Alleles,
    Class,
    Children,
    Inside,
}

impl Column {
    pub const DEFAULT: &[Column] = Column::VARIANTS.split_at(Alleles as usize + 1).0;

    /// Before BED's score and strand.
    const BED_FIRST: &[Column] = &[RefPath, RefStart, RefEnd, Id];
    /// After them.
    pub const BED_DEFAULT: &[Column] =
        &[Parent, Depth, Chain, Type, Segments, Bases, MinLength, MaxLength, Alleles];

    #[inline(always)]
    pub fn name(self) -> &'static str {
        self.into()
    }
}

pub struct Rows<'a> {
    pub table: &'a SiteTable,
    pub reference: &'a Reference,
    /// The reference's names, if they are shortened.
    pub contigs: Option<&'a Contigs>,
    pub names: &'a Names,
    pub columns: &'a [Column],
    /// What the filters leave of the rows, and of the reference's crossings.
    pub is_shown: Vec<bool>,
    pub is_in_region: Vec<bool>,
    /// These are there only if a column or a filter needs them.
    pub classes: Vec<Option<sites::Class>>,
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
        writeln!(out, "{}", self.columns.iter().map(|column| column.name()).join("\t"))?;
        self.write_rows::<TABS>(out)
    }

    pub fn write_json_lines(&self, out: Out) -> io::Result<()> {
        self.write_rows::<JSON>(out)
    }

    fn write_rows<const FORMAT: bool>(&self, out: Out) -> io::Result<()> {
        let count = self.is_shown.len();
        write_in_order(out, (0..count).step_by(ROWS_IN_TASK), |first, text| {
            for row in (first..count.min(first + ROWS_IN_TASK)).filter(|&row| self.is_shown[row]) {
                let mut line = RowWriter::<FORMAT>::start(text);
                self.cells(self.columns, row, self.table.first_crossing(row as u32), &mut line);
                line.end();
            }
        })
    }

    /// Six standard columns, and then those that were asked for.
    pub fn write_bed(&self, out: Out) -> io::Result<()> {
        let subpaths = 0..self.reference.subpaths.len() as u32;
        let names = subpaths.clone().map(|subpath| self.ref_path(subpath)).sorted().collect_vec();
        let rank = |name: &[u8]| names.partition_point(|&other| other < name);
        let ranks: Vec<usize> = subpaths.map(|subpath| rank(self.ref_path(subpath))).collect();
        let crossings = self.table.crossings.par_iter().zip(&self.is_in_region);
        let placed = crossings.filter_map(|(at, &is_in_region)| {
            (is_in_region && self.is_shown[at.row as usize] && at.end.known().is_some())
                .then_some(at)
        });
        let mut placed: Vec<&Crossing> = placed.collect();
        placed.par_sort_by_key(|at| (ranks[at.subpath as usize], at.start, at.end, at.row));
        write_in_order(out, placed.chunks(ROWS_IN_TASK), |crossings, text| {
            for &crossing in crossings {
                let (row, mut line) = (crossing.row as usize, RowWriter::<TABS>::start(text));
                let is_forward = crossing.entry == self.table.sites[row].ends[0];
                self.cells(Column::BED_FIRST, row, Some(crossing), &mut line);
                line.bare(
                    "score and strand",
                    Some(word(if is_forward { b"0\t+" } else { b"0\t-" })),
                );
                self.cells(self.columns, row, Some(crossing), &mut line);
                line.end();
            }
        })
    }

    #[inline(always)]
    fn cells<const FORMAT: bool>(
        &self,
        columns: &[Column],
        row: usize,
        place: Option<&Crossing>,
        line: &mut RowWriter<FORMAT>,
    ) {
        let SiteTable { sites, traversal_counts, .. } = self.table;
        let site = &sites[row];
        let id = |row| sites.get(row).map(|site| self.id(site));
        let mut cells = Cells { columns, line };
        while !cells.columns.is_empty() {
            cells.text(Id, || id(row));
            cells.text(Parent, || id(site.parent as usize));
            cells.number(Depth, || Some(site.depth));
            cells.number(Chain, || Some(site.chain));
            cells.text(Type, || Some(word(site.kind.name().as_bytes())));
            cells.number(Segments, || Some(site.segments));
            cells.number(Bases, || site.bases.known());
            cells.number(MinLength, || site.walks.known().map(|[least, _]| least));
            cells.number(MaxLength, || site.walks.known().map(|[_, most]| most));
            cells.text(RefPath, || Some(word(self.ref_path(place?.subpath))));
            cells.number(RefStart, || place?.start.known());
            cells.number(RefEnd, || place?.end.known());
            cells.number(Alleles, || traversal_counts.get(row).copied());
            cells.text(Class, || Some(word(self.classes[row]?.name().as_bytes())));
            cells.number(Children, || Some(self.children[row]));
            cells.text(Inside, || self.inside(row));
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

/// The cells that a line still lacks. It is offered every column in turn, again and again, and takes
/// the one that is due. In the usual order one round does it, with no jump that is hard to predict.
/// With a `match` for each cell, those jumps are a third of the table's writing.
struct Cells<'a, 'text, const FORMAT: bool> {
    columns: &'a [Column],
    line: &'a mut RowWriter<'text, FORMAT>,
}

impl<const FORMAT: bool> Cells<'_, '_, FORMAT> {
    #[inline(always)]
    fn text<W: FnOnce(&mut Vec<u8>)>(&mut self, column: Column, value: impl FnOnce() -> Option<W>) {
        if self.take(column) {
            self.line.text(column.name(), value());
        }
    }

    #[inline(always)]
    fn number<N: itoap::Integer>(&mut self, column: Column, value: impl FnOnce() -> Option<N>) {
        if self.take(column) {
            self.line.number(column.name(), value());
        }
    }

    #[inline(always)]
    fn take(&mut self, column: Column) -> bool {
        self.columns.first() == Some(&column) && self.columns.split_off_first().is_some()
    }
}
