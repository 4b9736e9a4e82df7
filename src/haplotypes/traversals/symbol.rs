//! What a traversal is made of, and the key that it is known by.

use std::hash::BuildHasher;

use bytemuck::NoUninit;
use smallvec::{SmallVec, smallvec};

use crate::graph::Side;

/// A step, a traversal of the child site that the step before enters, or a jump.
#[derive(Clone, Copy, Debug, PartialEq, Eq, NoUninit)]
#[repr(transparent)]
pub struct Symbol(pub(super) u32);

impl Symbol {
    const FIRST_CHILD: u32 = 1 << 30;
    pub const JUMP: Symbol = Symbol((1 << 31) - 2);

    #[inline(always)]
    pub fn step(step: Side) -> Symbol {
        Symbol(step.0)
    }

    #[inline(always)]
    pub fn child(traversal: u32) -> Symbol {
        Symbol(Symbol::FIRST_CHILD + traversal)
    }

    #[inline(always)]
    pub fn as_step(self) -> Option<Side> {
        (self.0 < Symbol::FIRST_CHILD).then_some(Side(self.0))
    }

    /// Of a walk that has nothing but steps.
    pub fn to_steps(walk: &[Symbol]) -> SmallVec<[Side; 4]> {
        let mut steps = smallvec![Side(0); walk.len()];
        steps.iter_mut().zip(walk).for_each(|(step, symbol): (&mut Side, _)| step.0 = symbol.0);
        steps
    }

    #[inline(always)]
    pub fn as_child(self) -> Option<u32> {
        self.0.checked_sub(Symbol::FIRST_CHILD).filter(|_| self != Symbol::JUMP)
    }
}

/// Turns a walk round.
pub fn reverse(walk: &mut [Symbol]) {
    walk.reverse();
    walk.iter_mut().for_each(|symbol| symbol.0 ^= u32::from(symbol.as_step().is_some()));
}

/// A *short* traversal, of up to two steps, is its own key. The top two bits are its *stride*, which counts
/// the step out of the site too. Below them each step has a half, the first the low one, and ones stand
/// for an absent step. The key of any other traversal holds a hash below 2^61. No key is 0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Key(pub(super) u64);

impl Key {
    /// By the stride, the bits that a short key has set. A stride of 0 gives no traversal's key.
    const FILLS: [u64; 4] = [u64::MAX, u64::MAX >> 1, 0xbfff_ffff << 32, 3 << 62];

    #[inline(always)]
    pub(super) fn of(walk: &[Symbol], hasher: &impl BuildHasher) -> Key {
        let step = |at| walk.get(at).map_or(Some(Side(0)), |symbol: &Symbol| symbol.as_step());
        match (step(0), step(1)) {
            (Some(first), Some(second)) if walk.len() <= 2 => {
                Key::short([first, second], walk.len() + 1)
            }
            _ => Key(1 << 61 | hasher.hash_one(bytemuck::cast_slice::<_, u8>(walk)) >> 3),
        }
    }

    /// The two steps start with the traversal. What comes after it does not matter.
    #[inline(always)]
    pub fn short([first, second]: [Side; 2], stride: usize) -> Key {
        Key(u64::from(first.0) | u64::from(second.0) << 32 | Key::FILLS[stride])
    }

    #[inline(always)]
    pub fn stride(self) -> usize {
        (self.0 >> 62) as usize
    }

    /// Two steps that start with the traversal, and how many it has, if it is short.
    #[inline(always)]
    pub(super) fn steps(self) -> Option<([Side; 2], usize)> {
        let steps = [self.0, self.0 >> 32].map(|half| Side(half as u32 & u32::MAX >> 2));
        Some((steps, self.stride().checked_sub(1)?))
    }
}
