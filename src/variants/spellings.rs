//! What the steps of a walk add up to: a size, or a text.

use crate::graph::{Bases, Lengths, Sequences, Side};
use crate::haplotypes::Spelling;

/// A longer text is not remembered.
const LONGEST_PIECE: usize = 1 << 14;

/// Of some steps.
#[derive(Clone, Copy, Default)]
pub struct Size {
    pub bases: u64,
    pub steps: u64,
    /// Of the bases' bytes. It tells most walks of one length apart without spelling them.
    pub sum: u32,
    /// How many steps are of segments that have no sequence.
    pub lacking: u32,
}

pub struct Measuring<'a> {
    pub sequences: &'a Sequences,
    pub lengths: &'a Lengths,
    pub most_bases: u64,
    pub size: Size,
}

impl Measuring<'_> {
    pub fn size_of(&self, step: Side) -> Size {
        let (segment, sum) = (step.segment(), self.sequences.sum(step));
        let bases = self.sequences.of(segment).len() as u64;
        if bases == 0 && self.lengths.of(segment) != Bases(0) {
            let bases = self.lengths.of(segment).known().unwrap_or(0);
            return Size { bases, steps: 1, sum, lacking: 1 };
        }
        Size { bases, steps: 1, sum, lacking: 0 }
    }
}

impl Spelling for Measuring<'_> {
    type Mark = Size;
    type Piece = Size;

    #[inline]
    fn add_step(&mut self, step: Side) {
        self.add_piece(&self.size_of(step), &[]);
    }

    #[inline(always)]
    fn add_piece(&mut self, piece: &Size, _: &[u8]) {
        let Size { bases, steps, sum, lacking } = self.size;
        self.size = Size {
            bases: bases.saturating_add(piece.bases),
            steps: steps + piece.steps,
            sum: sum.wrapping_add(piece.sum),
            lacking: lacking.saturating_add(piece.lacking),
        };
    }

    fn mark(&self) -> Size {
        self.size
    }

    /// A saturated count cannot tell how much was added.
    fn piece_since(&self, mark: Size, _: &mut Vec<u8>) -> Option<Size> {
        let Size { bases, steps, sum, lacking } = self.size;
        (bases < u64::MAX && lacking < u32::MAX).then(|| Size {
            bases: bases - mark.bases,
            steps: steps - mark.steps,
            sum: sum.wrapping_sub(mark.sum),
            lacking: lacking - mark.lacking,
        })
    }

    #[inline(always)]
    fn is_too_long(&self) -> bool {
        self.size.bases > self.most_bases
    }
}

/// Nearly all pieces have at most `USUAL` bytes, and a copy of a fixed size is faster.
pub struct Writing<'a, W, const USUAL: usize> {
    pub out: &'a mut Vec<u8>,
    pub write_step: W,
}

/// Where among the texts a piece starts, and its length.
pub type Text = [u32; 2];

impl<W: Fn(Side, &mut Vec<u8>), const USUAL: usize> Spelling for Writing<'_, W, USUAL> {
    type Mark = usize;
    type Piece = Text;

    #[inline(always)]
    fn add_step(&mut self, step: Side) {
        (self.write_step)(step, self.out);
    }

    #[inline(always)]
    fn add_piece(&mut self, &[start, length]: &Text, texts: &[u8]) {
        let (start, length) = (start as usize, length as usize);
        match texts.get(start..start + USUAL).filter(|_| length <= USUAL) {
            Some(more) => {
                let end = self.out.len() + length;
                self.out.extend_from_slice(more);
                self.out.truncate(end);
            }
            None => self.out.extend_from_slice(&texts[start..start + length]),
        }
    }

    fn mark(&self) -> usize {
        self.out.len()
    }

    fn piece_since(&self, mark: usize, texts: &mut Vec<u8>) -> Option<Text> {
        let text = Some(&self.out[mark..]).filter(|text| text.len() <= LONGEST_PIECE)?;
        texts.extend_from_slice(text);
        Some([(texts.len() - text.len()) as u32, text.len() as u32])
    }
}
