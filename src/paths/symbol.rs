//! What a walk is made of, and the compact form in which it is put aside.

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

/// The least byte that is followed by a whole symbol. One below it is a step, as its distance from the
/// step before, plus [`NEAR`]. One above it is a walk.
const WHOLE: u8 = 128;
const NEAR: u32 = 64;

/// Nearly every symbol takes one byte.
pub(super) fn pack(symbols: impl ExactSizeIterator<Item = Symbol>) -> Vec<u8> {
    let (mut bytes, mut last) = (Vec::with_capacity(symbols.len() + 16), 0u32);
    for Symbol(symbol) in symbols {
        let (byte, most) = match symbol.checked_sub(Symbol::FIRST_WALK) {
            Some(walk) => (walk + u32::from(WHOLE) + 1, u8::MAX),
            None => ((symbol + NEAR).wrapping_sub(std::mem::replace(&mut last, symbol)), WHOLE - 1),
        };
        if byte <= most.into() {
            bytes.push(byte as u8);
        } else {
            bytes.push(WHOLE);
            bytes.extend(symbol.to_le_bytes());
        }
    }
    bytes
}

/// For each byte, the distance of its step or else its walk. The other is 0.
static MEANINGS: [[u32; 2]; 256] = {
    let (mut all, mut byte) = ([[0; 2]; 256], 0);
    while byte < 256 {
        all[byte as usize] = match byte <= WHOLE as u32 {
            true => [byte.wrapping_sub(NEAR), 0],
            false => [0, Symbol::FIRST_WALK + byte - WHOLE as u32 - 1],
        };
        byte += 1;
    }
    all
};

/// Appends the symbols.
pub(super) fn unpack(mut bytes: &[u8], symbols: &mut Vec<Symbol>) {
    let mut last = 0u32;
    loop {
        let (short, rest) = bytes.split_at(memchr::memchr(WHOLE, bytes).unwrap_or(bytes.len()));
        symbols.extend(short.iter().map(|&byte| {
            let [distance, walk] = MEANINGS[usize::from(byte)];
            last = last.wrapping_add(distance);
            Symbol(last.max(walk))
        }));
        let Some((&[_, whole @ ..], rest)) = rest.split_first_chunk::<5>() else { return };
        let symbol = Symbol(u32::from_le_bytes(whole));
        symbols.push(symbol);
        (last, bytes) = (symbol.as_step().map_or(last, |step| step.0), rest);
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
            let symbol = |_| match random.u8(..20) {
                0 => Symbol::JUMP,
                1..8 => Symbol::walk(random.u32(..300)),
                _ => Symbol::step(Side(first + random.u32(..200))),
            };
            let (walk, mut again) = (Vec::from_iter((0..30).map(symbol)), Vec::new());
            unpack(&pack(walk.iter().copied()), &mut again);
            assert_eq!(walk, again);
        }
    }
}
