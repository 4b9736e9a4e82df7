//! From a walk's number to what its steps spell.
//!
//! The alleles of a large site are made of the same few walks through its children. So what each of
//! those spells is remembered as a *piece*, and most of an allele is one piece after another.

use std::io;

use hashbrown::HashMap;

use super::Walks;
use super::symbol::Symbol;
use crate::graph::Side;

/// Walks through deeper descendants are not remembered, which bounds how often a step is copied.
const MOST_DEPTH: usize = 3;
/// How many pieces are found with no hashing.
const AT_HAND: usize = 1 << 12;
/// The most bytes that are remembered, and the most that are kept for the next site.
const MOST_BYTES: usize = 1 << 24;
const KEPT_BYTES: usize = 1 << 15;

/// Why a walk was not spelled out.
#[derive(Debug)]
pub enum Unspelled {
    /// It holds a jump, whose bases no file gives.
    Jump,
    /// The spelling is too long.
    Stopped,
    Io(io::Error),
}

/// What steps are added to, one after another. `texts` is for the bytes of pieces that have some.
pub trait Spelling {
    type Mark: Copy;
    type Piece: Copy + Default;

    fn add_step(&mut self, step: Side);

    fn add_piece(&mut self, piece: &Self::Piece, texts: &[u8]);

    /// How far it has come.
    fn mark(&self) -> Self::Mark;

    /// All that was added since a mark, if that is worth remembering.
    fn piece_since(&self, mark: Self::Mark, texts: &mut Vec<u8>) -> Option<Self::Piece>;

    fn is_too_long(&self) -> bool {
        false
    }
}

/// The walk through a child site, above the step out of it: two symbols, as they lie on the stack.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key(u64);

impl Key {
    /// No two symbols are this.
    const NONE: Key = Key(u64::MAX);

    #[inline(always)]
    fn new([exit, walk]: [Symbol; 2]) -> Key {
        Key(u64::from(walk.0) << 32 | u64::from(exit.0))
    }

    /// A sorted graph has a site's segments just before its exit, and most sites have no more walks than
    /// segments. So the pieces of a chain lie in order, and seldom share a place.
    #[inline(always)]
    fn place_at_hand(self) -> usize {
        (self.0 >> 1).wrapping_sub(self.0 >> 32) as usize % AT_HAND
    }
}

/// One thread's, for one way of spelling a step. Its parameters are that way's mark and piece.
#[derive(Default)]
pub struct Unfolder<M, P> {
    entry: Option<Side>,
    pieces: Pieces<P>,
    /// What is still to be spelled, the last first.
    stack: Vec<Symbol>,
    /// The children that are being spelled, the outermost first.
    open: Vec<Child<M>>,
}

struct Child<M> {
    key: Key,
    start: M,
    /// Of the stack, once the step out of the child is taken off it.
    height: usize,
}

impl<M: Copy, P: Copy + Default> Unfolder<M, P> {
    /// Adds the steps between the ends of a walk, as taken from `entry`.
    #[inline]
    pub fn add_walk(
        &mut self,
        walks: &Walks,
        (entry, number): (Side, u32),
        spelling: &mut impl Spelling<Mark = M, Piece = P>,
    ) -> Result<(), Unspelled> {
        let Unfolder { pieces, stack, open, .. } = self;
        if self.entry.replace(entry) != Some(entry) && pieces.bytes() > KEPT_BYTES {
            pieces.forget();
        }
        stack.clear();
        open.clear();
        walks.unfold(entry, number, stack).map_err(Unspelled::Io)?;
        loop {
            let floor = open.last().map_or(0, |child| child.height);
            if spelling.is_too_long() {
                return Err(Unspelled::Stopped);
            }
            match stack[floor..] {
                [] => {
                    let Some(child) = open.pop() else { return Ok(()) };
                    pieces.remember(child, spelling);
                }
                [.., next] if let Some(step) = next.as_step() => {
                    spelling.add_step(step);
                    stack.pop();
                }
                [.., exit, next] if let Some(number) = next.as_walk() => {
                    let left = floor + pieces.add_known(&stack[floor..], spelling);
                    if left < stack.len() {
                        stack.truncate(left);
                        continue;
                    }
                    if open.len() < MOST_DEPTH {
                        open.push(Child {
                            key: Key::new([exit, next]),
                            start: spelling.mark(),
                            height: left - 2,
                        });
                    }
                    stack.pop();
                    let exit = exit.as_step().expect("a step leaves a child");
                    let entry = walks.site(exit.opposite()).other;
                    walks.unfold(entry, number, stack).map_err(Unspelled::Io)?;
                }
                _ => return Err(Unspelled::Jump),
            }
        }
    }
}

#[derive(Default)]
struct Pieces<P> {
    all: HashMap<Key, P>,
    /// Those that were last used. It is empty until the first is remembered.
    at_hand: Vec<(Key, P)>,
    texts: Vec<u8>,
}

impl<P: Copy + Default> Pieces<P> {
    fn bytes(&self) -> usize {
        self.texts.len() + self.all.len() * size_of::<(Key, P)>()
    }

    /// Keeps the memory, unless it is much.
    fn forget(&mut self) {
        if self.bytes() > 4 * KEPT_BYTES {
            (self.all, self.texts) = Default::default();
        }
        self.all.clear();
        self.texts.clear();
        self.at_hand.clear();
    }

    fn remember<S: Spelling<Piece = P>>(&mut self, child: Child<S::Mark>, spelling: &S) {
        if self.bytes() < MOST_BYTES
            && let Some(piece) = spelling.piece_since(child.start, &mut self.texts)
        {
            self.all.insert(child.key, piece);
            self.at_hand.resize(AT_HAND, (Key::NONE, P::default()));
            self.at_hand[child.key.place_at_hand()] = (child.key, piece);
        }
    }

    /// Adds pieces from the end of `symbols` for as long as they are known. Returns how many symbols
    /// are left.
    #[inline(never)]
    fn add_known(
        &mut self,
        mut symbols: &[Symbol],
        spelling: &mut impl Spelling<Piece = P>,
    ) -> usize {
        let Some(at_hand) = self.at_hand.first_chunk_mut::<AT_HAND>() else { return symbols.len() };
        let texts = &self.texts[..];
        while let Some((rest, &two)) = symbols.split_last_chunk() {
            let key = Key::new(two);
            let near = &mut at_hand[key.place_at_hand()];
            if near.0 != key {
                let Some(&piece) = two[1].as_walk().and_then(|_| self.all.get(&key)) else { break };
                *near = (key, piece);
            }
            spelling.add_piece(&near.1, texts);
            symbols = rest;
        }
        symbols.len()
    }
}
