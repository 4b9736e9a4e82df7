//! Steps whose names are plain numbers, eight at a time, on processors with AVX2.
//!
//! Neighbouring steps nearly always have as many digits, so the next eight are taken to be as wide as
//! the first. Each is shuffled into a lane of 16 bytes: in front its sign, its first digit and the byte
//! that ends it, and at the back its digits. Those are multiplied and added in pairs until one number is
//! left. Whatever is unusual is left to the caller.

use std::arch::x86_64::*;

use bytemuck::{cast, pod_read_unaligned};

use super::steps::{Broken, Notation};
use crate::graph::{NameIndex, Numbers, Side};

const LANE: usize = 16;
/// With more, a number and a sign would not fit in 31 bits.
const MOST_DIGITS: usize = 9;

/// Appends the steps that `text` starts with, and returns the text from the first that is left.
pub fn parse<'t>(
    notation: Notation,
    text: &'t [u8],
    index: NameIndex,
    steps: &mut Vec<Side>,
) -> Result<&'t [u8], Broken> {
    match index.plain_numbers() {
        Some((0, numbers)) if is_x86_feature_detected!("avx2") => {
            // SAFETY: the processor has the feature that the function is compiled for.
            unsafe { parse_eights(notation, text, numbers, steps) }
        }
        _ => Ok(text),
    }
}

#[target_feature(enable = "avx2")]
fn parse_eights<'t>(
    notation: Notation,
    mut text: &'t [u8],
    numbers: &Numbers,
    steps: &mut Vec<Side>,
) -> Result<&'t [u8], Broken> {
    let before = steps.len();
    while let Some(layout) = Layout::of_first(notation, text) {
        let mut good = 8;
        while let Some(bytes) = text.get(..7 * layout.width + LANE) {
            let eight;
            (eight, good) = layout.eight_steps(bytes);
            steps.extend_from_slice(&eight.map(Side));
            if good < 8 {
                break;
            }
            text = &text[8 * layout.width..];
        }
        if good < 8 {
            steps.truncate(steps.len() - 8 + good);
            text = &text[good * layout.width..];
        }
        if good % 8 == 0 {
            break;
        }
    }
    renumber(&mut steps[before..], numbers).map(|()| text)
}

/// How to read steps of one width. Each vector holds the same for two lanes.
struct Layout {
    width: usize,
    /// Where each byte of a lane comes from.
    shuffle: __m256i,
    /// The least that a byte may be, and how far above that. The two signs are 2 apart, as are the two
    /// arrows, so that bit is `free` in their bytes.
    least: __m256i,
    span: __m256i,
    free: __m256i,
    /// Is 1 if the lower sign is the reverse one.
    flip: __m256i,
}

impl Layout {
    #[inline]
    #[target_feature(enable = "avx2")]
    fn of_first(notation: Notation, text: &[u8]) -> Option<Layout> {
        let is_walked = notation == Notation::Walked;
        let name = text.get(usize::from(is_walked)..)?.iter().take(MOST_DIGITS + 1);
        let digits = name.take_while(|byte| byte.is_ascii_digit()).count();
        let [shuffle, least, span, free] =
            LANES[usize::from(is_walked)].get(digits.checked_sub(1)?)?.map(|lane| cast([lane; 2]));
        let (width, flip) =
            (digits + if is_walked { 1 } else { 2 }, _mm256_set1_epi32(is_walked.into()));
        Some(Layout { width, shuffle, least, span, free, flip })
    }

    /// Each step as its number above its sign, and how many of the first are truly so.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn eight_steps(&self, bytes: &[u8]) -> ([u32; 8], usize) {
        let lane = |step: usize| pod_read_unaligned(&bytes[step * self.width..][..LANE]);
        let two = |step: usize| {
            let lanes = _mm256_set_m128i(lane(step + 4), lane(step));
            _mm256_sub_epi8(_mm256_shuffle_epi8(lanes, self.shuffle), self.least)
        };
        let [a, b, c, d] = [two(0), two(1), two(2), two(3)];

        let fours = |lanes| {
            let tens = cast([[0, 0x010a_010a_u32, 0x010a_010a, 0x010a_010a]; 2]);
            _mm256_madd_epi16(_mm256_maddubs_epi16(lanes, tens), _mm256_set1_epi32(0x0001_0064))
        };
        let eights = |first, second| {
            let packed = _mm256_packus_epi32(fours(first), fours(second));
            _mm256_castsi256_ps(_mm256_madd_epi16(packed, _mm256_set1_epi32(0x0001_2710)))
        };
        let (left, right) = (eights(a, b), eights(c, d));
        let high = _mm256_castps_si256(_mm256_shuffle_ps::<0b10_00_10_00>(left, right));
        let low = _mm256_castps_si256(_mm256_shuffle_ps::<0b11_01_11_01>(left, right));
        let numbers =
            _mm256_add_epi32(_mm256_mullo_epi32(high, _mm256_set1_epi32(100_000_000)), low);
        let fronts =
            _mm256_unpacklo_epi64(_mm256_unpacklo_epi32(a, b), _mm256_unpacklo_epi32(c, d));
        let signs = _mm256_and_si256(_mm256_srli_epi32::<1>(fronts), _mm256_set1_epi32(1));
        let steps = _mm256_xor_si256(
            _mm256_add_epi32(_mm256_add_epi32(numbers, numbers), signs),
            self.flip,
        );

        let excess = |lanes| _mm256_subs_epu8(_mm256_andnot_si256(self.free, lanes), self.span);
        let (a, b, c, d) = (excess(a), excess(b), excess(c), excess(d));
        let any = _mm256_or_si256(_mm256_or_si256(a, b), _mm256_or_si256(c, d));
        if _mm256_testz_si256(any, any) == 1 {
            return (cast(steps), 8);
        }
        let faults: [[u128; 2]; 4] = cast([a, b, c, d]);
        (cast(steps), (0..8).take_while(|step| faults[step % 4][step / 4] == 0).count())
    }
}

/// For `P` lines and then `W` lines, and by the count of digits: the first four vectors of a [`Layout`].
static LANES: [[[[u8; LANE]; 4]; MOST_DIGITS]; 2] = [lanes(false), lanes(true)];

const fn lanes(is_walked: bool) -> [[[u8; LANE]; 4]; MOST_DIGITS] {
    const ZERO: u8 = 0x80;
    let (mut all, mut digits) = ([[[ZERO; LANE], [0; LANE], [0; LANE], [0; LANE]]; MOST_DIGITS], 1);
    while digits <= MOST_DIGITS {
        let [shuffle, least, span, free] = &mut all[digits - 1];
        let (sign, first) = if is_walked { (0, 1) } else { (digits as u8, 0) };
        (shuffle[0], shuffle[1], shuffle[2]) = (sign, first, digits as u8 + 1);
        [least[0], least[1], least[2]] = if is_walked { *b"<1<" } else { *b"+1," };
        (free[0], span[1], free[2]) = (2, 8, if is_walked { 2 } else { 0 });
        let mut digit = 0;
        while digit < digits {
            let at = LANE - digits + digit;
            (shuffle[at], least[at], span[at]) = (first + digit as u8, b'0', 9);
            digit += 1;
        }
        digits += 1;
    }
    all
}

/// From names to segments.
#[inline]
#[target_feature(enable = "avx2")]
fn renumber(steps: &mut [Side], numbers: &Numbers) -> Result<(), Broken> {
    let Numbers::Consecutive(all) = numbers else {
        return steps.iter_mut().try_for_each(|step| {
            step.0 = numbers.place(step.0 >> 1).ok_or(Broken)? << 1 | step.0 & 1;
            Ok(())
        });
    };
    let mut highest = 0;
    for step in steps.iter_mut() {
        step.0 = step.0.wrapping_sub(2 * all.start);
        highest = highest.max(step.0);
    }
    (steps.is_empty() || highest >> 1 < all.end - all.start).then_some(()).ok_or(Broken)
}
