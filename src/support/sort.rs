//! Sorting in linear time.

/// Below this length, comparing beats counting.
const SHORT: usize = 256;

/// Sorts stably. Nearly every slice has two or three items, but a hub's has millions.
#[inline(always)]
pub fn sort_by_key<T: Copy>(items: &mut [T], key: impl Fn(&T) -> u32) {
    match items {
        [] | [_] => {}
        [first, second] => {
            if key(first) > key(second) {
                std::mem::swap(first, second);
            }
        }
        _ => sort_more(items, key),
    }
}

fn sort_more<T: Copy>(items: &mut [T], key: impl Fn(&T) -> u32) {
    if items.len() < SHORT { items.sort_by_key(key) } else { radix_sort(items, key) }
}

fn radix_sort<T: Copy>(items: &mut [T], key: impl Fn(&T) -> u32) {
    if items.is_sorted_by_key(&key) {
        return;
    }
    let mut spare = items.to_vec();
    for shift in [0, 16] {
        place_by_byte(items, &mut spare, |item| (key(item) >> shift) as u8);
        place_by_byte(&spare, items, |item| (key(item) >> (shift + 8)) as u8);
    }
}

fn place_by_byte<T: Copy>(from: &[T], to: &mut [T], byte: impl Fn(&T) -> u8) {
    let mut next = [0usize; 256];
    for item in from {
        next[usize::from(byte(item))] += 1;
    }
    let mut total = 0;
    for start in &mut next {
        total += std::mem::replace(start, total);
    }
    for item in from {
        let place = &mut next[usize::from(byte(item))];
        to[*place] = *item;
        *place += 1;
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn agrees_with_a_stable_comparison_sort() {
        let mut random = fastrand::Rng::with_seed(1);
        for length in [0, 1, 2, 3, 255, 256, 5000] {
            for bound in [2, 300, u32::MAX] {
                let mut items: Vec<_> = (0..length).map(|i| (random.u32(..bound), i)).collect();
                let mut expected = items.clone();
                expected.sort();
                super::sort_by_key(&mut items, |item| item.0);
                assert_eq!(items, expected);
            }
        }
    }
}
