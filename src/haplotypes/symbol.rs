//! What a walk is made of, and the compact form in which it is put aside.

use wide::u8x32;

use crate::graph::Side;

/// A step, a walk through the child site that the step before enters, or a jump.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Symbol(pub(super) u32);

impl Symbol {
    const FIRST_WALK: u32 = 1 << 30;
    pub(super) const JUMP: Symbol = Symbol((1 << 31) - 2);

    pub(super) fn step(step: Side) -> Symbol {
        Symbol(step.0)
    }

    pub(super) fn walk(number: u32) -> Symbol {
        Symbol(Symbol::FIRST_WALK + number)
    }

    pub(super) fn as_step(self) -> Option<Side> {
        (self.0 < Symbol::FIRST_WALK).then_some(Side(self.0))
    }

    pub(super) fn as_walk(self) -> Option<u32> {
        self.0.checked_sub(Symbol::FIRST_WALK).filter(|_| self != Symbol::JUMP)
    }

    pub(super) fn reversed(self) -> Symbol {
        Symbol(self.0 ^ u32::from(self.0 < Symbol::FIRST_WALK))
    }
}

/// Turns a walk round.
pub(super) fn reverse(walk: &mut [Symbol]) {
    walk.reverse();
    walk.iter_mut().for_each(|symbol| *symbol = symbol.reversed());
}

/// Symbols are packed in *lines*: a base of four bytes, a count, and a *code* of one byte for each.
const LINE: usize = 32;
/// A code below this is added to the base. The others are those of the first walks, but for the last.
const FIRST_WALK_CODE: u32 = 192;
const NO_CODE: u8 = u8::MAX;

impl Symbol {
    #[inline(always)]
    fn code(self, base: u32) -> u8 {
        let (near, walk) = (self.0.wrapping_sub(base), self.0.wrapping_sub(Symbol::FIRST_WALK));
        let far = FIRST_WALK_CODE + walk.min(u32::from(NO_CODE) - FIRST_WALK_CODE);
        (if near < FIRST_WALK_CODE { near } else { far }) as u8
    }

    #[inline(always)]
    fn of_code(code: u8, base: u32) -> Symbol {
        let is_near = u32::from(code) < FIRST_WALK_CODE;
        let base = if is_near { base } else { Symbol::FIRST_WALK - FIRST_WALK_CODE };
        Symbol(base.wrapping_add(code.into()))
    }
}

/// In a sorted graph, a symbol takes little more than a byte.
pub(super) fn pack(mut symbols: &[Symbol]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(symbols.len() + symbols.len() / 4 + 2 * LINE);
    while let [first, ..] = symbols {
        let is_far = |symbol: &&Symbol| symbol.as_step().is_some() || symbol.code(0) == NO_CODE;
        let middle = symbols.iter().take(2).find(is_far).unwrap_or(first);
        let (base, mut codes) = (middle.0.wrapping_sub(FIRST_WALK_CODE / 2), [NO_CODE; LINE]);
        let mut encode = |some: &[Symbol]| {
            codes.iter_mut().zip(some).for_each(|(code, symbol)| *code = symbol.code(base))
        };
        match symbols.first_chunk::<LINE>() {
            Some(line) => encode(line),
            None => encode(symbols),
        }
        let unfit = u8x32::from_array(codes).simd_eq(u8x32::splat(NO_CODE));
        let count = unfit.to_bitmask().trailing_zeros() as usize;
        let [a, b, c, d] = base.to_le_bytes();
        bytes.extend_from_slice(&[a, b, c, d, count as u8]);
        bytes.extend_from_slice(&codes);
        bytes.truncate(bytes.len() - LINE + count);
        symbols = &symbols[count..];
    }
    bytes
}

/// Appends the symbols. A whole line is quicker to decode than its first few codes.
pub(super) fn unpack(mut bytes: &[u8], symbols: &mut Vec<Symbol>) {
    while let Some((&[base @ .., count], rest)) = bytes.split_first_chunk::<5>() {
        let (count, end) = (usize::from(count), symbols.len() + usize::from(count));
        let decode = |&code: &u8| Symbol::of_code(code, u32::from_le_bytes(base));
        match rest.first_chunk::<LINE>() {
            Some(line) => symbols.extend(line.iter().map(decode)),
            None => symbols.extend(rest[..count].iter().map(decode)),
        }
        symbols.truncate(end);
        bytes = &rest[count..];
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packing_loses_nothing() {
        let random = &mut fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let first = random.choice([0, 1000, Symbol::FIRST_WALK - 200]).unwrap();
            let (length, spread) = (random.usize(..100), random.u32(1..=200));
            let symbol = |_| match random.u8(..100) {
                0 => Symbol::JUMP,
                1..40 => Symbol::walk(random.u32(..spread)),
                _ => Symbol::step(Side(first + random.u32(..spread))),
            };
            let (walk, mut again) = (Vec::from_iter((0..length).map(symbol)), Vec::new());
            unpack(&pack(&walk), &mut again);
            assert_eq!(walk, again);
        }
    }
}
