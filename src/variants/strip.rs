//! The form in which crossings are put aside: a *cell* of half a byte for each, along the sites of a block
//! for one haplotype, or along the haplotypes for one site.

use wide::u8x32;

use crate::haplotypes::{RUN, Run};

/// The cell of a haplotype with no crossing. After it come those of the walks 0, 1, 2….
pub const NO_CELL: u8 = 0;
/// The cell of a haplotype with several crossings, or with a walk of a higher number.
pub const LISTED: u8 = 15;

#[derive(Clone, Copy)]
pub enum Along {
    Sites { haplotype: u32 },
    Haplotypes { site: u16 },
}

/// What each strip starts with. Its cells follow, two to a byte, unless it is a single crossing.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Header {
    /// The first site, within the block.
    pub site: u16,
    pub kind: u16,
    pub haplotype: u32,
    /// How many cells it has; or the number of a single crossing's walk.
    pub count: u32,
}

pub const ALONG_SITES: u16 = 0;
pub const ALONG_HAPLOTYPES: u16 = 1;
pub const SINGLE: u16 = 2;

/// Each strip of some bytes, with its pairs of cells.
pub fn read(mut bytes: &[u8]) -> impl Iterator<Item = (Header, &[u8])> {
    std::iter::from_fn(move || {
        let header: Header = bytemuck::pod_read_unaligned(bytes.split_off(..size_of::<Header>())?);
        let pairs = if header.kind == SINGLE { 0 } else { header.count.div_ceil(2) as usize };
        Some((header, bytes.split_off(..pairs).expect("a strip is whole")))
    })
}

/// One that is being filled.
pub struct Strip {
    /// With [`RUN`] to spare at each end, so that a run fits anywhere, and any two make a pair.
    cells: Vec<u8>,
    /// The crossings that fit no cell: where each belongs, and its walk.
    singles: Vec<(usize, u32)>,
    bytes: Vec<u8>,
}

impl Strip {
    pub fn new(size: usize) -> Strip {
        let bytes = Vec::with_capacity(size);
        Strip { cells: vec![NO_CELL; size + 2 * RUN], singles: Vec::new(), bytes }
    }

    #[inline(always)]
    pub fn add(&mut self, at: usize, walk: u32) {
        let cell = &mut self.cells[RUN + at];
        if let Some(new) = cell_of(walk).filter(|_| *cell == NO_CELL) {
            *cell = new;
        } else {
            std::hint::cold_path();
            self.singles.push((at, walk));
        }
    }

    /// Takes a whole run whose lowest row belongs `at`, if each walk fits a cell of its own. Returns whether so.
    #[inline(always)]
    pub fn add_run(&mut self, at: usize, run: &Run) -> bool {
        const { assert!(NO_CELL == 0, "a run's walks are cells as they stand") };
        let start = RUN + at - usize::from(run.offset);
        let room: &mut [u8; RUN] = self.cells[start..].first_chunk_mut().expect("some are spare");
        let [old, new] = [*room, run.walks].map(u8x32::from_array);
        let fits = old.min(new) | new.saturating_sub(u8x32::splat(LISTED - 1)) == u8x32::ZERO;
        if fits {
            *room = (old | new).to_array();
        }
        fits
    }

    /// Gives a walk to the places that have all ones in `mask`, and none to the others, if it fits a cell.
    /// Returns whether so.
    #[inline(always)]
    pub fn set_all(&mut self, mask: &[u8], walk: u32) -> bool {
        let Some(new) = cell_of(walk) else { return false };
        self.cells[RUN..].iter_mut().zip(mask).for_each(|(cell, mask)| *cell = new & mask);
        true
    }

    /// Gives a walk to some places, instead of what their cells hold.
    #[inline(always)]
    pub fn set(&mut self, places: impl Iterator<Item = usize>, walk: u32) {
        let cells = &mut self.cells[RUN..];
        match cell_of(walk) {
            Some(new) => places.for_each(|at| cells[at] = new),
            None => places.for_each(|at| {
                cells[at] = NO_CELL;
                self.singles.push((at, walk));
            }),
        }
    }

    /// Its bytes. It is then empty again.
    pub fn finish(&mut self, along: Along) -> &mut Vec<u8> {
        let header = |at: usize, count| match along {
            Along::Sites { haplotype } => {
                Header { site: at as u16, kind: ALONG_SITES, haplotype, count }
            }
            Along::Haplotypes { site } => {
                Header { site, kind: ALONG_HAPLOTYPES, haplotype: at as u32, count }
            }
        };
        let Strip { cells, singles, bytes } = self;
        let cells = &mut cells[RUN..];
        bytes.clear();
        for (at, walk) in singles.drain(..) {
            bytes.extend_from_slice(bytemuck::bytes_of(&Header {
                kind: SINGLE,
                ..header(at, walk)
            }));
        }
        let (sixteens, _) = cells.as_chunks::<16>();
        let numbered = || sixteens.iter().map(|&some| u128::from_le_bytes(some)).enumerate();
        let is_used = |&(_, some): &(usize, u128)| some != 0;
        if let Some(((low, front), (high, back))) =
            numbered().find(is_used).zip(numbered().rfind(is_used))
        {
            let first = 16 * low + front.trailing_zeros() as usize / 8;
            let last = 16 * high + back.ilog2() as usize / 8;
            let (pairs, _) = cells[first..=last + 1].as_chunks();
            bytes.extend_from_slice(bytemuck::bytes_of(&header(first, (last + 1 - first) as u32)));
            bytes.extend(
                pairs
                    .iter()
                    .map(|&pair| u16::from_le_bytes(pair))
                    .map(|two| (two | two >> 4) as u8),
            );
            cells.fill(NO_CELL);
        }
        bytes
    }
}

#[inline(always)]
fn cell_of(walk: u32) -> Option<u8> {
    (walk < u32::from(LISTED - 1)).then(|| walk as u8 + 1)
}
