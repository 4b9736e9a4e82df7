//! Names that are a number in a fixed frame, such as `17` or `utg000017l`.
//!
//! Nearly every file names its segments so. A name is then its number, with no table and no hashing.

/// How many numbers a pattern covers, from its base.
const WINDOW: u64 = 1 << 30;
const MAX_DIGITS: usize = 16;
const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

/// A one-to-one map between some names and the numbers below 2^30.
#[derive(Clone, Debug)]
pub struct Pattern {
    prefix: Box<[u8]>,
    /// Shorter numbers are padded with zeros to this many digits.
    width: usize,
    suffix: Box<[u8]>,
    base: u64,
}

impl Pattern {
    /// All that a name can have for its number.
    pub const NUMBERS: std::ops::Range<u32> = 0..WINDOW as u32;

    /// Plain numbers from 0.
    pub fn plain() -> Pattern {
        Pattern::from_number(0)
    }

    /// Plain numbers from `base`.
    pub fn from_number(base: u64) -> Pattern {
        Pattern { prefix: [].into(), width: 1, suffix: [].into(), base }
    }

    /// The pattern of a sample name, around its last run of digits.
    pub fn of(name: &[u8]) -> Pattern {
        let end = name.iter().rposition(u8::is_ascii_digit).map_or(0, |last| last + 1);
        let start =
            name[..end].iter().rposition(|byte| !byte.is_ascii_digit()).map_or(0, |i| i + 1);
        let (number, digits) = leading_number(&name[start..end]);
        if digits == 0 || digits != end - start || name.len() > 256 || name.contains(&b' ') {
            return Pattern::plain();
        }
        Pattern {
            prefix: name[..start].into(),
            width: if name[start] == b'0' { digits } else { 1 },
            suffix: name[end..].into(),
            base: number.saturating_sub(WINDOW / 2),
        }
    }

    /// What the numbers count from, if a name is a number with no frame and no padding.
    pub fn plain_base(&self) -> Option<u64> {
        (self.prefix.is_empty() && self.suffix.is_empty() && self.width == 1).then_some(self.base)
    }

    /// The number of a whole name.
    pub fn number(&self, name: &[u8]) -> Option<u32> {
        self.scan(name).and_then(|(number, rest)| rest.is_empty().then_some(number))
    }

    /// The number of the name that `text` starts with, and the text after it. The caller checks that
    /// the name ends there.
    #[inline(always)]
    pub fn scan<'a>(&self, text: &'a [u8]) -> Option<(u32, &'a [u8])> {
        self.scan_as::<false>(text)
    }

    /// As [`Pattern::scan`], but quicker with `PLAIN`, which says that it has a [`Pattern::plain_base`].
    #[inline(always)]
    pub fn scan_as<'a, const PLAIN: bool>(&self, text: &'a [u8]) -> Option<(u32, &'a [u8])> {
        let (prefix, width, suffix) =
            if PLAIN { (&[][..], 1, &[][..]) } else { (&*self.prefix, self.width, &*self.suffix) };
        let text = strip(text, prefix)?;
        let (number, digits) = leading_number(text);
        let padded_right = match text.first()? {
            b'1'..=b'9' => PLAIN || digits >= width,
            _ => digits == width,
        };
        let number = number.wrapping_sub(self.base);
        if !padded_right || number >= WINDOW {
            return None;
        }
        Some((number as u32, strip(&text[digits..], suffix)?))
    }

    #[inline(always)]
    pub fn write(&self, number: u32, out: &mut Vec<u8>) {
        let number = self.base + u64::from(number);
        if !self.prefix.is_empty() {
            out.extend_from_slice(&self.prefix);
        }
        if self.width > 1 {
            let digits = number.max(1).ilog10() as usize + 1;
            out.resize(out.len() + self.width.saturating_sub(digits), b'0');
        }
        itoap::write_to_vec(out, number);
        if !self.suffix.is_empty() {
            out.extend_from_slice(&self.suffix);
        }
    }
}

/// Like `strip_prefix`, but with no call to `memcmp` for a frame of a few bytes, or none.
#[inline(always)]
fn strip<'a>(text: &'a [u8], frame: &[u8]) -> Option<&'a [u8]> {
    let (start, rest) = text.split_at_checked(frame.len())?;
    start.iter().zip(frame).all(|(a, b)| a == b).then_some(rest)
}

/// The value and count of the digits that `text` starts with, up to [`MAX_DIGITS`].
#[inline(always)]
fn leading_number(text: &[u8]) -> (u64, usize) {
    let (mut number, mut digits) = leading_eight(text);
    if digits == MAX_DIGITS / 2 {
        while digits < MAX_DIGITS
            && let Some(digit @ b'0'..=b'9') = text.get(digits)
        {
            number = 10 * number + u64::from(digit - b'0');
            digits += 1;
        }
    }
    (number, digits)
}

/// Reads up to eight digits in one word, with no branch on how many there are.
#[inline(always)]
fn leading_eight(text: &[u8]) -> (u64, usize) {
    let word = text.first_chunk().copied().unwrap_or_else(|| padded(text));
    let values = u64::from_le_bytes(word) ^ ZEROS;
    let not_digits = (values.wrapping_add(0x7676_7676_7676_7676) | values) & 0x8080_8080_8080_8080;
    let digits = not_digits.trailing_zeros() / 8;
    let values = values.checked_shl(64 - 8 * digits).unwrap_or(0);
    let pairs = (values.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    (fours.wrapping_mul(10_000 << 32 | 1) >> 32, digits as usize)
}

#[cold]
fn padded(text: &[u8]) -> [u8; 8] {
    let mut word = [0; 8];
    word[..text.len()].copy_from_slice(text);
    word
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_written_and_read_as_the_standard_library_does() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let (number, width) = (random.u64(..) >> random.u32(..64), random.usize(1..=16));
            let mut text = Vec::new();
            Pattern { width, ..Pattern::from_number(number) }.write(0, &mut text);
            assert_eq!(text, format!("{number:0width$}").as_bytes());
            let digits = text.len();
            text.extend([random.u8(b':'..), b'7']);
            if digits <= MAX_DIGITS {
                assert_eq!(leading_number(&text), (number, digits));
            }
        }
    }

    #[test]
    fn a_name_with_a_number_is_the_only_name_with_it() {
        let names =
            ["7", "007", "0", "00", "", "s7", "s07", "s7x", "1007", "12345678901234567", "x"];
        for sample in names {
            let pattern = Pattern::of(sample.as_bytes());
            for name in names {
                if let Some(number) = pattern.number(name.as_bytes()) {
                    let mut written = Vec::new();
                    pattern.write(number, &mut written);
                    assert_eq!(written, name.as_bytes(), "in the pattern of {sample}");
                }
            }
        }
        assert_eq!(Pattern::of(b"utg000001l").number(b"utg000420l"), Some(420));
    }
}
