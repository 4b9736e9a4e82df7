//! Steps whose names are plain numbers, eight at a time, on processors with AVX2.
//!
//! One loop finds where the steps start. Another shuffles each step into 16 bytes, with its sign and
//! first digit in front and its digits at the back, and then multiplies and adds neighbouring digits
//! until one number is left. Whatever is unusual is left to the caller.

use std::arch::x86_64::*;

use bytemuck::{cast, pod_read_unaligned};

use super::steps::Notation;
use crate::graph::{NameIndex, Numbers, Side};

/// So many bytes are searched for starts at a time.
const BATCH: usize = 2048;
const LANE: usize = 16;
/// With more, a number and a sign would not fit in 31 bits.
const MOST_DIGITS: usize = 9;

/// Appends the steps that `text` starts with, and returns the text from the first that is left.
pub fn parse<'t>(
    notation: Notation,
    text: &'t [u8],
    index: NameIndex,
    steps: &mut Vec<Side>,
) -> &'t [u8] {
    let is_able = is_x86_feature_detected!("avx2") && is_x86_feature_detected!("bmi1");
    match index.plain_numbers() {
        // SAFETY: the processor has the features that the function is compiled for.
        Some((0, numbers)) if is_able && text.len() > 128 && is_x86_feature_detected!("popcnt") => unsafe {
            parse_batches(notation, text, numbers, steps)
        },
        _ => text,
    }
}

#[target_feature(enable = "avx2,bmi1,popcnt")]
fn parse_batches<'t>(
    notation: Notation,
    mut text: &'t [u8],
    numbers: &Numbers,
    steps: &mut Vec<Side>,
) -> &'t [u8] {
    let (mut starts, mut padded) = ([0; BATCH + 2 * LANE], [0; BATCH + LANE]);
    let (mut sides, layout) = ([[0; 8]; BATCH / 16], &LAYOUTS[notation as usize]);
    loop {
        let batch = text.first_chunk().unwrap_or_else(|| {
            padded.fill(0);
            padded[..text.len()].copy_from_slice(text);
            &padded
        });
        let groups = find_starts(notation, batch, &mut starts).saturating_sub(1) / 8;
        let mut good = 0;
        for (group, sides) in sides.iter_mut().enumerate().take(groups) {
            let starts = starts[8 * group..].first_chunk().expect("there is room for a last group");
            let Some(found) = eight_steps(batch, starts, layout) else { break };
            (*sides, good) = (found, good + 8);
        }
        let good = renumber(&sides.as_flattened()[..good], numbers, steps);
        text = &text[usize::from(starts[good])..];
        if good == 0 || good < 8 * groups {
            return text;
        }
    }
}

/// Returns how many there are. The first is always 0.
#[inline]
#[target_feature(enable = "avx2,bmi1,popcnt")]
fn find_starts(
    notation: Notation,
    batch: &[u8; BATCH + LANE],
    starts: &mut [u16; BATCH + 2 * LANE],
) -> usize {
    // The two arrows differ in one bit. A listed step starts after its comma.
    let (either, mark, after) = match notation {
        Notation::Walked => (b'>' ^ b'<', b'>', 0),
        Notation::Listed => (0, b',', 1),
    };
    let marks = |bytes: &[u8]| {
        let bytes = _mm256_or_si256(pod_read_unaligned(bytes), _mm256_set1_epi8(either as i8));
        u64::from(
            _mm256_movemask_epi8(_mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(mark as i8))) as u32
        )
    };
    let mut count = 1;
    for (block, bytes) in batch.as_chunks::<64>().0.iter().enumerate() {
        let mut bits = marks(&bytes[..32]) | marks(&bytes[32..]) << 32;
        bits &= !u64::from(block == 0 && after == 0);
        let (mut at, first) = (count, 64 * block as u16 + after);
        count += bits.count_ones() as usize;
        // A fixed number of writes, some in vain, costs less than a branch that is hard to predict.
        while at < count {
            for start in &mut starts[at..at + 11] {
                *start = first + bits.trailing_zeros() as u16;
                bits &= bits.wrapping_sub(1);
            }
            at += 11;
        }
    }
    count
}

struct Layout {
    /// By a step's width in bytes, where each byte of its lane comes from.
    shuffles: [[u8; LANE]; LANE],
    /// Less `'0'`.
    signs: [u8; 2],
}

static LAYOUTS: [Layout; 2] = [layout(Notation::Listed), layout(Notation::Walked)];

const fn layout(notation: Notation) -> Layout {
    const ZERO: u8 = 0x80;
    let (mut shuffles, mut digits) = ([[ZERO; LANE]; LANE], 1);
    let is_walked = matches!(notation, Notation::Walked);
    while digits <= MOST_DIGITS {
        let (width, sign, first) =
            if is_walked { (digits + 1, 0, 1) } else { (digits + 2, digits, 0) };
        let (shuffle, mut digit) = (&mut shuffles[width], 0);
        (shuffle[0], shuffle[1]) = (sign as u8, first as u8);
        while digit < digits {
            shuffle[LANE - digits + digit] = (first + digit) as u8;
            digit += 1;
        }
        digits += 1;
    }
    let [plus, minus] = if is_walked { *b"><" } else { *b"+-" };
    Layout { shuffles, signs: [plus.wrapping_sub(b'0'), minus.wrapping_sub(b'0')] }
}

/// Each step as its number above its sign, if all eight are a sign and a number with no leading zero.
#[inline]
#[target_feature(enable = "avx2,bmi1,popcnt")]
fn eight_steps(batch: &[u8; BATCH + LANE], starts: &[u16; 9], layout: &Layout) -> Option<[u32; 8]> {
    let lane = |step: usize| -> [__m128i; 2] {
        let (start, width) =
            (usize::from(starts[step]), usize::from(starts[step + 1] - starts[step]));
        [
            pod_read_unaligned(&batch[start % BATCH..][..LANE]),
            cast(layout.shuffles[width.min(LANE - 1)]),
        ]
    };
    let two = |step: usize| {
        let ([low, low_shuffle], [high, high_shuffle]) = (lane(step), lane(step + 4));
        let values = _mm256_sub_epi8(_mm256_set_m128i(high, low), _mm256_set1_epi8(b'0' as i8));
        _mm256_shuffle_epi8(values, _mm256_set_m128i(high_shuffle, low_shuffle))
    };
    let [a, b, c, d] = [two(0), two(1), two(2), two(3)];

    let by_lane = |front: u32, rest: u32| -> __m256i { cast([[front, rest, rest, rest]; 2]) };
    let fours = |lanes| {
        let twos = _mm256_maddubs_epi16(lanes, by_lane(0, 0x010a_010a));
        _mm256_madd_epi16(twos, _mm256_set1_epi32(0x0001_0064))
    };
    let eights = |first, second| {
        let packed = _mm256_packus_epi32(fours(first), fours(second));
        _mm256_castsi256_ps(_mm256_madd_epi16(packed, _mm256_set1_epi32(0x0001_2710)))
    };
    let (left, right) = (eights(a, b), eights(c, d));
    let high = _mm256_castps_si256(_mm256_shuffle_ps::<0b10_00_10_00>(left, right));
    let low = _mm256_castps_si256(_mm256_shuffle_ps::<0b11_01_11_01>(left, right));
    let numbers = _mm256_add_epi32(_mm256_mullo_epi32(high, _mm256_set1_epi32(100_000_000)), low);

    let fronts = _mm256_unpacklo_epi64(_mm256_unpacklo_epi32(a, b), _mm256_unpacklo_epi32(c, d));
    let has = |mask: i32, value: u8| {
        let field = _mm256_and_si256(fronts, _mm256_set1_epi32(mask));
        _mm256_cmpeq_epi32(field, _mm256_set1_epi32(value.into()))
    };
    let (is_plus, is_minus) = (has(0xff, layout.signs[0]), has(0xff, layout.signs[1]));
    let is_good = _mm256_andnot_si256(has(0xff00, 0), _mm256_or_si256(is_plus, is_minus));
    let greatest = _mm256_max_epu8(_mm256_max_epu8(a, b), _mm256_max_epu8(c, d));
    let excess = _mm256_subs_epu8(greatest, by_lane(u32::MAX, 0x0909_0909));
    (_mm256_movemask_epi8(is_good) == -1 && _mm256_testz_si256(excess, excess) == 1)
        .then(|| cast(_mm256_sub_epi32(_mm256_add_epi32(numbers, numbers), is_minus)))
}

/// Appends the steps up to the first that is no segment, and returns how many those are.
#[inline]
#[target_feature(enable = "avx2,bmi1,popcnt")]
fn renumber(named: &[u32], numbers: &Numbers, steps: &mut Vec<Side>) -> usize {
    let before = steps.len();
    match numbers {
        Numbers::Consecutive(all)
            if named.iter().fold(true, |ok, n| ok & all.contains(&(n >> 1))) =>
        {
            steps.extend(named.iter().map(|named| Side(named - 2 * all.start)))
        }
        _ => steps
            .extend(named.iter().map_while(|n| Some(Side(numbers.place(n >> 1)? << 1 | n & 1)))),
    }
    steps.len() - before
}
