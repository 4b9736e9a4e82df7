//! Steps whose names are plain numbers, eight at a time, on processors with AVX2.
//!
//! Neighbouring steps nearly always have as many digits, so the next eight are taken to be as wide as
//! the first. Each is shuffled into a *lane* of 8 bytes if it fits, or else of 16: in front its sign and any
//! comma, and at the back its digits. Those are multiplied and added in pairs until one number is left.
//! Whatever is unusual is left to the caller.

use std::arch::x86_64::*;

use bytemuck::{cast, pod_read_unaligned};

use crate::graph::{NameIndex, Numbers, Side};

/// The bytes of half a vector, which holds two narrow lanes or a wide one.
const HALF: usize = 16;
/// With more, a number and a sign would not fit in 31 bits.
const MOST_DIGITS: usize = 9;

/// Appends the steps that `text` starts with, and returns the text from the first that is left. Fails
/// on a number that is no segment.
pub fn parse<'t>(
    is_walked: bool,
    text: &'t [u8],
    index: NameIndex,
    steps: &mut Vec<Side>,
) -> Option<&'t [u8]> {
    match index.plain_numbers() {
        Some((0, numbers)) if is_x86_feature_detected!("avx2") => {
            // SAFETY: the processor has the feature that the function is compiled for.
            unsafe { parse_eights(is_walked, text, numbers, steps) }
        }
        _ => Some(text),
    }
}

#[target_feature(enable = "avx2")]
fn parse_eights<'t>(
    is_walked: bool,
    mut text: &'t [u8],
    numbers: &Numbers,
    steps: &mut Vec<Side>,
) -> Option<&'t [u8]> {
    let before = steps.len();
    while let Some(layout) = StepLayout::of_first(is_walked, text) {
        let start = steps.len();
        match layout.width <= HALF / 2 {
            true => append_all(text, layout.width, steps, |bytes| layout.narrow_steps(bytes)),
            false => append_all(text, layout.width, steps, |bytes| layout.wide_steps(bytes)),
        }
        // Nothing but the next arrow ends a walked step.
        let is_cut = |count: usize| !matches!(text[count * layout.width], b'<' | b'>');
        let count = steps.len() - start;
        let count = count - usize::from(count > 0 && is_walked && is_cut(count));
        steps.truncate(start + count);
        text = &text[count * layout.width..];
        if count == 0 {
            break;
        }
    }
    let known = numbers.renumber(&mut steps[before..]);
    if before + known < steps.len() {
        steps.truncate(before + known);
        return None;
    }
    Some(text)
}

/// Eight steps, each as its number above its sign, and how many of the first are truly so.
type Eight = ([u32; 8], usize);

/// Appends the steps of one width that the text starts with, but for the last few.
#[inline]
#[target_feature(enable = "avx2")]
fn append_all(mut text: &[u8], width: usize, steps: &mut Vec<Side>, read: impl Fn(&[u8]) -> Eight) {
    while let Some(bytes) = text.first_chunk::<{ 8 * HALF }>() {
        let (eight, good) = read(bytes);
        steps.extend_from_slice(&eight.map(Side));
        if good < 8 {
            return steps.truncate(steps.len() - 8 + good);
        }
        text = &text[8 * (width % HALF)..];
    }
}

/// How to read steps of one width. Each vector holds the same in both halves.
struct StepLayout {
    width: usize,
    /// Where each byte of a lane comes from.
    shuffle: __m256i,
    /// The least that a byte may be, and how far above that. The two signs are 2 apart, as are the two
    /// arrows, so that bit is `free` in their bytes.
    least: __m256i,
    span: __m256i,
    free: __m256i,
    /// What is counted from: the least number with so many digits.
    first_number: __m256i,
    /// Is 1 if the lower sign is the reverse one.
    flip: __m256i,
}

impl StepLayout {
    #[inline]
    #[target_feature(enable = "avx2")]
    fn of_first(is_walked: bool, text: &[u8]) -> Option<StepLayout> {
        let name = text.get(usize::from(is_walked)..)?.iter().take(MOST_DIGITS + 1);
        let digits = name.take_while(|byte| byte.is_ascii_digit()).count();
        let [shuffle, least, span, free] =
            HALVES[usize::from(is_walked)].get(digits.checked_sub(1)?)?.map(|half| cast([half; 2]));
        let [first_number, flip] =
            [10u32.pow(digits as u32 - 1), is_walked.into()].map(|each| cast([each; 8]));
        let width = width(is_walked, digits);
        Some(StepLayout { width, shuffle, least, span, free, first_number, flip })
    }

    /// The lanes from this step on, and from four later, less what they are at least.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn lanes(&self, bytes: &[u8], step: usize) -> __m256i {
        let half = |step: usize| pod_read_unaligned(&bytes[step * (self.width % HALF)..][..HALF]);
        let halves = _mm256_set_m128i(half(step + 4), half(step));
        _mm256_sub_epi8(_mm256_shuffle_epi8(halves, self.shuffle), self.least)
    }

    /// Is 0 in each byte that is as it should be.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn excess(&self, lanes: __m256i) -> __m256i {
        _mm256_subs_epu8(_mm256_andnot_si256(self.free, lanes), self.span)
    }

    /// `fronts` has the first four bytes of each lane.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn steps(&self, numbers: __m256i, fronts: __m256i) -> [u32; 8] {
        let numbers = _mm256_add_epi32(numbers, self.first_number);
        let signs = _mm256_and_si256(_mm256_srli_epi32::<1>(fronts), _mm256_set1_epi32(1));
        let steps = _mm256_add_epi32(_mm256_add_epi32(numbers, numbers), signs);
        cast(_mm256_xor_si256(steps, self.flip))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn narrow_steps(&self, bytes: &[u8]) -> Eight {
        let [a, b] = [self.lanes(bytes, 0), self.lanes(bytes, 2)];
        let numbers = eight_digits([a, b], cast([[0, 1, 10, 1, 10, 1, 10, 1u8]; 4]));
        let steps = self.steps(numbers, every_other::<EVEN>([a, b]));
        let [a, b] = [self.excess(a), self.excess(b)];
        let any = _mm256_or_si256(a, b);
        if _mm256_testz_si256(any, any) == 1 {
            return (steps, 8);
        }
        let faults: [[[u64; 2]; 2]; 2] = cast([a, b]);
        (steps, (0..8).take_while(|step| faults[step / 2 % 2][step / 4][step % 2] == 0).count())
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn wide_steps(&self, bytes: &[u8]) -> Eight {
        let lanes = |step| self.lanes(bytes, step);
        let [a, b, c, d] = [lanes(0), lanes(1), lanes(2), lanes(3)];
        let tens = cast([[0, 0x010a_010a_u32, 0x010a_010a, 0x010a_010a]; 2]);
        let parts = [eight_digits([a, b], tens), eight_digits([c, d], tens)];
        let high = _mm256_mullo_epi32(every_other::<EVEN>(parts), _mm256_set1_epi32(100_000_000));
        let numbers = _mm256_add_epi32(high, every_other::<ODD>(parts));
        let fronts =
            _mm256_unpacklo_epi64(_mm256_unpacklo_epi32(a, b), _mm256_unpacklo_epi32(c, d));
        let steps = self.steps(numbers, fronts);
        let [a, b, c, d] = [self.excess(a), self.excess(b), self.excess(c), self.excess(d)];
        let any = _mm256_or_si256(_mm256_or_si256(a, b), _mm256_or_si256(c, d));
        if _mm256_testz_si256(any, any) == 1 {
            return (steps, 8);
        }
        let faults: [[u128; 2]; 4] = cast([a, b, c, d]);
        (steps, (0..8).take_while(|step| faults[step % 4][step / 4] == 0).count())
    }
}

/// The number that each eight bytes spell. `tens` has each byte's weight in its pair, which is 0 for a sign.
#[inline]
#[target_feature(enable = "avx2")]
fn eight_digits([first, second]: [__m256i; 2], tens: __m256i) -> __m256i {
    let fours = |bytes| {
        _mm256_madd_epi16(_mm256_maddubs_epi16(bytes, tens), _mm256_set1_epi32(0x0001_0064))
    };
    let packed = _mm256_packus_epi32(fours(first), fours(second));
    _mm256_madd_epi16(packed, _mm256_set1_epi32(0x0001_2710))
}

const EVEN: i32 = 0b10_00_10_00;
const ODD: i32 = 0b11_01_11_01;

/// In each half, two words of the first vector and then two of the second.
#[inline]
#[target_feature(enable = "avx2")]
fn every_other<const WHICH: i32>([first, second]: [__m256i; 2]) -> __m256i {
    cast(_mm256_shuffle_ps::<WHICH>(cast(first), cast(second)))
}

const fn width(is_walked: bool, digits: usize) -> usize {
    digits + if is_walked { 1 } else { 2 }
}

/// For `P` lines and then `W` lines, and by the count of digits: the first four vectors of a [`StepLayout`].
static HALVES: [[[[u8; HALF]; 4]; MOST_DIGITS]; 2] = [halves(false), halves(true)];

const fn halves(is_walked: bool) -> [[[u8; HALF]; 4]; MOST_DIGITS] {
    const ZERO: u8 = 0x80;
    let mut all = [[[ZERO; HALF], [0; HALF], [0; HALF], [0; HALF]]; MOST_DIGITS];
    let mut index = 0;
    while index < MOST_DIGITS * HALF {
        let (digits, at) = (index / HALF + 1, index % HALF);
        let width = width(is_walked, digits);
        let lane = if width <= HALF / 2 { HALF / 2 } else { HALF };
        let (source, least, span, free) = match (at % lane, (at % lane + digits).checked_sub(lane))
        {
            (_, Some(0)) => (Some(is_walked as usize), b'1', 8, 0),
            (_, Some(digit)) => (Some(is_walked as usize + digit), b'0', 9, 0),
            (0, _) if is_walked => (Some(0), b'<', 0, 2),
            (0, _) => (Some(digits), b'+', 0, 2),
            (1, _) if !is_walked => (Some(digits + 1), b',', 0, 0),
            _ => (None, 0, 0, 0),
        };
        let own = &mut all[digits - 1];
        (own[1][at], own[2][at], own[3][at]) = (least, span, free);
        if let Some(source) = source {
            own[0][at] = (at / lane * width + source) as u8;
        }
        index += 1;
    }
    all
}
