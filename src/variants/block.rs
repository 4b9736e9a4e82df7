//! The crossings of neighbouring sites, read back from their strips into a table of one byte for each.

use wide::u8x16;

use super::strip::{self, ALONG_HAPLOTYPES, ALONG_SITES, Header, LISTED, NO_CELL};
use crate::support::sort_by_key;

/// A table is transposed in squares of this size.
const SQUARE: usize = 16;

pub struct Block {
    haplotypes: usize,
    /// Site by site, a cell for each haplotype.
    table: Table,
    /// Each crossing of the cells that are [`LISTED`], sorted: site, haplotype and walk.
    listed: Vec<[u32; 3]>,
}

impl Block {
    /// Strips are laid down as they run, so those along the sites go to a table that is then turned.
    pub fn new(sites: usize, haplotypes: usize, strips: &[u8]) -> Block {
        assert!(u32::try_from(sites * haplotypes).is_ok(), "a block has fewer than 2^32 cells");
        let (mut turned, mut listed) = (None, Vec::new());
        for (Header { site, haplotype, .. }, pairs) in
            strip::read(strips).filter(|(header, _)| header.kind == ALONG_SITES)
        {
            let table = turned.get_or_insert_with(|| Table::new(haplotypes, sites));
            table.add_pairs([haplotype, site.into()], pairs, &mut listed);
        }
        listed.iter_mut().for_each(|crossing| crossing.swap(0, 1));
        let mut table = turned.map_or_else(|| Table::new(sites, haplotypes), Table::transposed);
        for (Header { site, kind, haplotype, count }, pairs) in strip::read(strips) {
            match kind {
                ALONG_SITES => {}
                ALONG_HAPLOTYPES => table.add_pairs([site.into(), haplotype], pairs, &mut listed),
                _ => table.list([site.into(), haplotype], count, &mut listed),
            }
        }
        sort_by_key(&mut listed, |&[site, haplotype, _]| site * haplotypes as u32 + haplotype);
        Block { haplotypes, table, listed }
    }

    /// A site's cells, and the crossings of those that are listed.
    pub fn site(&self, site: usize) -> (&[u8], &[[u32; 3]]) {
        let before = |site| self.listed.partition_point(|&[other, ..]| (other as usize) < site);
        let cells = &self.table.cells[site * self.table.width..][..self.haplotypes];
        (cells, &self.listed[before(site)..before(site + 1)])
    }
}

/// Row by row, and filled up to whole squares. A place is a row and a column.
struct Table {
    width: usize,
    cells: Vec<u8>,
}

impl Table {
    fn new(rows: usize, columns: usize) -> Table {
        let [height, width] = [rows, columns].map(|count| count.next_multiple_of(SQUARE));
        Table { width, cells: vec![NO_CELL; height * width] }
    }

    fn index(&self, [row, column]: [u32; 2]) -> usize {
        row as usize * self.width + column as usize
    }

    /// Adds a crossing to the list, and with it the one that its cell has held.
    fn list(&mut self, place @ [row, column]: [u32; 2], walk: u32, listed: &mut Vec<[u32; 3]>) {
        let at = self.index(place);
        match std::mem::replace(&mut self.cells[at], LISTED) {
            NO_CELL | LISTED => {}
            earlier => listed.push([row, column, u32::from(earlier - 1)]),
        }
        listed.push([row, column, walk]);
    }

    fn add_pairs(
        &mut self,
        place @ [row, first]: [u32; 2],
        pairs: &[u8],
        listed: &mut Vec<[u32; 3]>,
    ) {
        let start = self.index(place);
        if let Some(room) = self.cells.get_mut(start..start + 2 * pairs.len())
            && room.iter().fold(NO_CELL, |any, cell| any | cell) == NO_CELL
        {
            for (two, &pair) in room.as_chunks_mut().0.iter_mut().zip(pairs) {
                *two = ((u16::from(pair) | u16::from(pair) << 4) & 0x0f0f).to_le_bytes();
            }
            return;
        }
        let cells = (first..).zip(pairs.iter().flat_map(|pair| [pair & 15, pair >> 4]));
        for (column, new) in cells.filter(|&(_, new)| new != NO_CELL) {
            match &mut self.cells[start + (column - first) as usize] {
                cell @ &mut NO_CELL => *cell = new,
                _ => self.list([row, column], u32::from(new - 1), listed),
            }
        }
    }

    fn transposed(self) -> Table {
        let height = self.cells.len() / self.width;
        let mut turned = Table::new(self.width, height);
        let (from, to) = (self.cells.as_chunks().0, turned.cells.as_chunks_mut().0);
        let [across, down] = [self.width, height].map(|count| count / SQUARE);
        for (y, x) in (0..down).flat_map(|y| (0..across).map(move |x| (y, x))) {
            let (mut rows, mut other) = ([u8x16::ZERO; SQUARE], [u8x16::ZERO; SQUARE]);
            for (row, cells) in rows.iter_mut().enumerate() {
                *cells = u8x16::from_array(from[(y * SQUARE + row) * across + x]);
            }
            for _ in 0..2 {
                shuffle(&rows, &mut other);
                shuffle(&other, &mut rows);
            }
            for (row, cells) in rows.iter().enumerate() {
                to[(x * SQUARE + row) * down + y] = cells.to_array();
            }
        }
        turned
    }
}

/// Interleaves a square's two halves. Four times that transposes it.
#[inline(always)]
fn shuffle(from: &[u8x16; SQUARE], to: &mut [u8x16; SQUARE]) {
    let (uppers, lowers) = from.split_at(SQUARE / 2);
    for ((upper, &lower), two) in uppers.iter().zip(lowers).zip(to.as_chunks_mut().0) {
        *two = [upper.interleave_low(lower), upper.interleave_high(lower)];
    }
}
